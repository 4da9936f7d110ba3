"""From a column of heights or depths to the edges of layers."""

import re

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.basics.naming import choose
from sunfleck.files.account import Account
from sunfleck.files.cells import METRES
from sunfleck.measured.profiles.finding import NUMBERING, SHARE, words

_AXES = {"up": "from the ground", "down": "from the top of the canopy"}
_MARKS = {
    "top": "each is the top of its layer",
    "middle": "each is the middle of its layer",
    "bottom": "each is the bottom of its layer",
    "slice": "each is the middle of a slice as thick as the smallest step, and slices with no row are empty",
    "point": "the density changes linearly from each to the next",
}
_MARK_WORDS = {
    "top": {"top", "upper", "max"},
    "middle": {"mid", "middle", "midpoint", "centre", "center"},
    "bottom": {"bottom", "bot", "lower", "min", "base"},
}
_ORIGIN = re.compile(r"(?i)(from|below|above)[\W_]*(the|canopy|crown)?[\W_]*(top|bottom|base)")
_TALLEST_TREE = 130  # m


def _only_numbers(header: str) -> bool:
    return bool(words(header)) and words(header) <= NUMBERING | {"no", "nr", "number", "id", "canopy"}


def choose_axis(header: str, ranges: bool, account: Account, axis: str | None) -> str:
    """Whether the numbers count ``up`` from the ground or ``down`` from the top."""
    if axis is None and not ranges and _only_numbers(header):
        question = f"{header} could count up from the ground or down from the top; say which"
        raise account.ask("axis", "Counted", _AXES, question)
    origin = _ORIGIN.search(header)
    depth = "depth" in words(header) or (origin and origin[3].casefold() == "top")
    axis = choose("axis", axis or ("down" if depth else "up"), _AXES)
    account.take("axis", "Counted", axis, _AXES, _AXES[axis])
    return axis


def metres_in_unit(header: str, heights: Array, account: Account) -> float | None:
    """None for heights that are relative, that only number the layers, or whose unit is unknown."""
    said = words(header)
    if said & (SHARE | {"norm", "normalised", "normalized"}) or re.search(r"(?i)\b[zh]\s*/\s*[zh]", header):
        return None
    if unit := next((unit for unit in METRES if unit in said), None):
        return METRES[unit]
    if heights.shape[1] == 1 and _only_numbers(header):
        return None
    if np.ptp(heights) > _TALLEST_TREE:
        account.note(f"{header} spans {np.ptp(heights):g}, too much for metres; put its unit in the header, as (cm).")
        return None
    return 1.0


def is_even(steps: Array) -> bool:
    """Whether steps are equal but for the rounding of the heights."""
    return not len(steps) or bool(np.ptp(steps) <= 0.05 * steps.max())


def choose_marks(header: str, levels: Array, account: Account, marks: str | None, usual: str, density: bool) -> str:
    """Where in its layer each of these rising heights lies. Only an unevenly spaced density depends on that."""
    options = [x for x in _MARKS if density or x != "point"]
    said = [x for x, own in _MARK_WORDS.items() if own & words(_ORIGIN.sub("", header))]
    if marks is None and len(said) != 1 and density and not is_even(np.diff(levels)):
        question = f"{header} is unevenly spaced, so a layer's leaf area depends on where in it that height lies"
        raise account.ask("marks", "Each height marks", options, f"{question}; say where")
    marks = choose("marks", marks or (said[0] if len(said) == 1 else usual), options)
    account.take("marks", "Each height marks", marks, options, _MARKS[marks])
    return marks


def usual_marks(levels: Array, amounts: Array, axis: str) -> str:
    """The reading that starts the layers at the ground or, for depths, at the top."""
    near, far = ("bottom", "top") if axis == "up" else ("top", "bottom")
    distances, first = (levels, amounts[0]) if axis == "up" else (-levels[::-1], amounts[-1])
    start, step = distances[0], distances[1] - distances[0]
    if start == 0:
        return near if first > 0 else far
    if np.isclose(start, step, rtol=0.05):
        return far
    return near if 0 < start < 0.45 * step else "middle"


def edges(levels: Array, marks: str, axis: str) -> tuple[Array, Array]:
    """The bottom and top of the layer at each rising height. Depths come as negative heights."""
    if axis == "down":
        near, far = edges(-levels[::-1], {"top": "bottom", "bottom": "top"}.get(marks, marks), "up")
        return -far[::-1], -near[::-1]
    steps = np.diff(levels)
    if marks == "slice":
        return levels - steps.min() / 2, levels + steps.min() / 2
    if marks == "bottom":
        bounds = np.append(levels, levels[-1] + steps[-1])
    elif marks == "top":
        bounds = np.append(0 if 0 < levels[0] <= steps.max() else levels[0] - steps[0], levels)
    else:
        # Layers that stand on the ground are fixed by their middles. Others meet halfway between them.
        signs = (-1.0) ** np.arange(len(levels))
        bounds = np.append(0, 2 * signs * np.cumsum(signs * levels))
        if is_even(steps) or (np.diff(bounds) <= 0).any():
            halfway = levels[:-1] + steps / 2
            bounds = np.concatenate([[levels[0] - steps[0] / 2], halfway, [levels[-1] + steps[-1] / 2]])
        if levels[0] >= 0:
            bounds = bounds.clip(0)
    return bounds[:-1], bounds[1:]
