"""One result of a user's model, case by case."""

from dataclasses import replace

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.commands import score
from sunfleck_dashboard.cards import Chart
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Bars, Dots, Plot
from sunfleck_dashboard.charts.style import MAGENTA, crown_style, scheme_style
from sunfleck_dashboard.pages.compare.yours.digest import ACROSS, Digest

_SUBJECTS = {"lai": "leaf area", "mu0": "the sun", "omega": "leaf albedo"}
#: A value that is further than this from the exact one has blown up, and would flatten all the others.
_WILD = 2
#: Differences below this are the rounding of single precision, and must not look like a pattern.
_LEAST_REACH = 1e-5
#: No scheme has the colour of what is the visitor's own.
_YOURS = crown_style("yours")[0]


def charts(found: Digest, result: str, across: str) -> list[Chart]:
    """The departures from the closest scheme are drawn against the input `across`."""
    column, name = found.results.index(result), score.label(result)
    values, exact = found.values[:, column], found.exact[:, column]
    wanted = ~np.isnan(exact)  # there is no beam at night
    kinds = {
        "A case": (wanted & (np.abs(values - exact) <= _WILD), _YOURS),
        "Off the chart (drawn at 0)": (np.abs(values - exact) > _WILD, "ink"),
        "Not a number (drawn at 0)": (wanted & np.isnan(values), MAGENTA),
    }

    def dots(x: Array, y: Array) -> tuple[Dots, ...]:
        (label, (sound, colour)), *unsound = kinds.items()
        sound = sound & ~np.isnan(y)
        drawn = [Dots(label, x[sound], y[sound], colour, 7)]
        drawn += [Dots(label, x[at], np.zeros(at.sum()), colour, 10, "guide") for label, (at, colour) in unsound]
        return tuple(some for some in drawn if np.size(some.x))

    def against(key: str, label: str, gaps: Array) -> Plot:
        shown = dots(found.inputs[key], gaps)
        y = build.fitted(label, [[-_LEAST_REACH, _LEAST_REACH], *(some.y for some in shown)], least=0)
        return build.curves(build.fitted(ACROSS[key], [found.inputs[key]]), y, [], shown)

    pairs = dots(exact, values)
    x = build.fitted("Exact (–)", [*(some.x for some in pairs), *(some.y for some in pairs)])
    agreement = replace(build.guide([x.low, x.high], [x.low, x.high]), label="Equal")
    upper = {"exact": (name.capitalize(), Plot(x, replace(x, label="Yours (–)"), (agreement,), pairs))}
    if found.closest:
        label, ours = found.closest
        upper["closest"] = (f"Departure from {label}", against(across, "Departure (–)", values - ours[:, column]))
        upper["rank"] = ("Its rank, by RMS error", _rank(found))
    lower = {
        key: (f"Error against {x}", against(key, "Yours less exact (–)", values - exact))
        for key, x in _SUBJECTS.items()
    }
    return [
        Chart(f"yours-{key}", plot, title=title, span=4, look="named" * (key == "rank"))
        for key, (title, plot) in (upper | lower).items()
    ]


def _rank(found: Digest) -> Plot:
    lines = found.ranking
    sizes = np.nan_to_num([line.statistics.rms for line in lines])
    x = build.fitted("RMS error (–)", [[size for size in sizes if size <= _WILD]])
    looks = [(scheme_style(line.scheme)[0], 0.35) if line.scheme else (_YOURS, 0.95) for line in lines]
    bars = [Bars("", [i], [min(sizes[i], x.high)], colour, width=width) for i, (colour, width) in enumerate(looks)]
    remarks = (" (fails)" if x.statistics.failed else " (cut off)" * (x.statistics.rms > _WILD) for x in lines)
    names = tuple(line.label + remark for line, remark in zip(lines, remarks, strict=True))
    return Plot(x, Axis("", len(lines) - 0.5, -0.5, names), bars=tuple(bars))
