"""Cases that differ only in their numbers, gathered to be solved in one call."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sunfleck import crowns
from sunfleck.basics.arrays import Array
from sunfleck.basics.naming import text_form
from sunfleck.basics.quantities import LIGHTS
from sunfleck.canopy import Canopy
from sunfleck.canopy.uniform import merges_alike
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.crowns.regions import Regions
from sunfleck.schemes import FormulaScheme, MonteCarlo, Scheme, StreamScheme
from sunfleck.schemes.registry import BUILT_IN
from sunfleck.solving.results import Result
from sunfleck.solving.solve import result_notes, solve

OUTPUTS = ("albedo", "transmittance", "absorptance", "absorbed_sunlit")
_NOTHING = np.zeros((len(LIGHTS), len(OUTPUTS)))
#: Each leaf-angle distribution costs milliseconds. A table with more mean tilts than these steps is solved on them.
_TILT_STEPS = 4500
_MANY_BATCHES = 10_000


class Batch(NamedTuple):
    cases: Array
    canopy: Canopy
    scheme: Scheme
    #: What this batch adds to each case's result: all of it, unless the case lies between two steps of mean tilt.
    weights: Array
    #: How the cases' crowns are solved. It is empty for plain canopies.
    method: str


def gathered(inputs: Inputs, only: Sequence[int] = ()) -> list[Batch]:
    """Every case, or `only` some, checked and ready to solve."""
    optics, text = inputs.optics, inputs.text
    two_faced = (optics[:2] != optics[2:]).any(axis=0).tolist()
    kinds = list(zip(text["scattering"], two_faced, strict=True))
    edges = np.nan_to_num(inputs.numbers["mu_s"]).tolist()
    groups: dict[object, dict[object, list[int]]] = defaultdict(lambda: defaultdict(list))
    for case in only or range(len(inputs.spans)):
        top, stop = inputs.spans[case]
        how = (text["scheme"][top], edges[top], inputs.stands.methods[top], inputs.stands.has_crowns[top])
        groups[*how, *kinds[top:stop]][tuple(text["angles"][top:stop])].append(case)

    found: list[Batch] = []
    for by_angles in groups.values():
        alike = [np.array(cases) for cases in by_angles.values()]
        tilts = np.array([_mean_tilt(inputs, cases[0]) for cases in alike])
        stepped = ~np.isnan(tilts)
        if stepped.sum() > _TILT_STEPS and _is_steady(first := _batch(inputs, alike[stepped.argmax()])):
            members = [cases for cases, on_steps in zip(alike, stepped, strict=True) if on_steps]
            if type(first.scheme) in BUILT_IN:
                found += _on_steps(inputs, np.concatenate(members), np.repeat(tilts[stepped], [*map(len, members)]))
                alike = [cases for cases, on_steps in zip(alike, stepped, strict=True) if not on_steps]
        for cases in alike:
            batch = _batch(inputs, cases)
            found += [batch] if _is_steady(batch) or len(cases) == 1 else [_batch(inputs, x) for x in cases[:, None]]
    if len(found) > _MANY_BATCHES:
        inputs.columns.account.note(
            f"The cases need {len(found):,} separate solutions, which takes minutes. Rows that share their leaf angles "
            "and a fast scheme are solved together, so rounding LIDFa and LIDFb, say, saves time."
        )
    return found


def _batch(inputs: Inputs, cases: Array, tilts: str = "", weights: Array | None = None) -> Batch:
    top = inputs.firsts[cases[0]]
    try:
        scheme, canopy = inputs.scheme(top), inputs.canopy(cases, tilts)
    except ValueError:
        inputs.blame(cases)
        raise
    return Batch(cases, canopy, scheme, np.ones(len(cases)) if weights is None else weights, inputs.stands.methods[top])


def _is_steady(batch: Batch) -> bool:
    """Slow schemes, laws whose g follows the leaf, and merged angles have notes that differ from case to case."""
    if batch.method.startswith(MonteCarlo.name):
        return False
    if "layers" not in batch.scheme.abilities and not merges_alike(batch.canopy):
        return False
    return batch.scheme.live and not any(layer.scattering.follows_leaf for layer in batch.canopy.layers)


def _mean_tilt(inputs: Inputs, case: int) -> float:
    """The d of a case that is one layer of ``mean:d`` leaves, or else NaN. Results bend sharply near the ends."""
    top, stop = inputs.spans[case]
    name, _, number = inputs.text["angles"][top].partition(":")
    try:
        return float(number) if name == "mean" and stop == top + 1 and 1 <= float(number) <= 89 else np.nan
    except ValueError:
        return np.nan


def _on_steps(inputs: Inputs, cases: Array, tilts: Array) -> Iterator[Batch]:
    """Solve each case at the steps of mean tilt on either side of its own, and draw a line between them."""
    inputs.columns.account.note(
        f"There are over {_TILT_STEPS:,} different mean tilts, so results were interpolated between tilts "
        f"{90 / _TILT_STEPS:g}° apart."
    )
    below, part = np.divmod(tilts * _TILT_STEPS / 90, 1)
    steps, weights = np.append(below, below + 1), np.append(1 - part, part)
    order = np.argsort(steps, kind="stable")
    order = order[weights[order] > 0]
    for members in np.split(order, np.flatnonzero(np.diff(steps[order])) + 1):
        tilt = text_form("mean", steps[members[0]] * 90 / _TILT_STEPS)
        yield _batch(inputs, cases[members % len(cases)], tilt, weights[members])


def solved(inputs: Inputs, waiting: list[Batch]) -> tuple[Array, list[Sequence[str]]]:
    """Results as (case, light, output), and each case's notes. It empties `waiting`, so that memory is freed."""
    values = np.zeros((len(inputs.spans), *_NOTHING.shape))
    notes: list[Sequence[str]] = [()] * len(inputs.spans)
    waiting.reverse()
    while waiting:
        batch = waiting.pop()
        suns = inputs.numbers["mu0"][inputs.firsts[batch.cases]]
        result = _solve(inputs, batch, batch.cases, batch.canopy)
        by_light = [[getattr(light, name) for name in OUTPUTS] for light in (result.direct, result.diffuse)]
        own = np.transpose(by_light, (2, 0, 1))
        values[batch.cases] += batch.weights[:, None, None] * own
        for case, weight, said in zip(
            batch.cases, batch.weights, _notes(inputs, batch, result, suns, own), strict=True
        ):
            if weight >= 0.5:
                notes[case] = said
    return values, notes


def _solve(inputs: Inputs, batch: Batch, cases: Array | int, canopy: Canopy) -> Result:
    """A batch's cases, or one of them."""
    tops = inputs.firsts[cases]
    suns = inputs.numbers["mu0"][tops]
    if not batch.method:
        return solve(canopy, suns, batch.scheme)
    return crowns.solve(inputs.stands.stand(canopy, tops), suns, batch.method, scheme=batch.scheme)


def _notes(inputs: Inputs, batch: Batch, result: Result, suns: Array, values: Array) -> list[Sequence[str]]:
    """A batch's notes, each given to just the cases that it is about."""
    cases, scheme = batch.cases, Regions() if batch.method == Regions.name else batch.scheme
    is_ours = type(scheme) in (*BUILT_IN, Regions)
    shared = list(dict.fromkeys(scheme._notes(batch.canopy))) if is_ours else []
    if len(cases) == 1 or list(result.notes) == shared + result_notes(scheme, _NOTHING, _NOTHING, night=False):
        return [result.notes for _ in cases]
    if isinstance(scheme, StreamScheme | FormulaScheme) and is_ours:
        flaws = ([note for note, where in result._flaws.items() if where[case]] for case in range(len(cases)))
        rows = zip(flaws, values, suns, strict=True)
        return [shared + own + result_notes(scheme, x, x, sun <= 0) for own, x, sun in rows]
    # Any of another scheme's notes may depend on a case's numbers.
    return [_solve(inputs, batch, case, inputs.canopy(case)).notes for case in cases]
