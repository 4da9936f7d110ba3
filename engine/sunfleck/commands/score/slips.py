"""Mix-ups that make one of our schemes look like another, or like none."""

from collections.abc import Mapping, Sequence
from itertools import permutations

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.commands.score.headers import label
from sunfleck.commands.score.likeness import Match, allowance
from sunfleck.commands.score.wording import counted, joined

_NAMED = 2


def swapped_optics(
    values: Array, rounding: Array, schemes: Mapping[str, Array], swapped: Mapping[str, Array]
) -> Match | None:
    """The scheme that a model is, once ρ and τ change places."""
    support = {x: _support(values, schemes[x], own, allowance(x, rounding)) for x, own in swapped.items()}
    best = max(support, key=support.__getitem__)
    slip = "have leaf reflectance and transmittance (rho and tau) swapped: it agrees with that scheme once they are"
    return Match(best, "near", slip=slip) if support[best] else None


def crossed_columns(
    values: Array, rounding: Array, schemes: Mapping[str, Array], results: Sequence[str], cases: Array
) -> Match | None:
    """The scheme that a model is, in these cases, if some of its columns hold another column's result."""
    values, rounding, pairs = values[cases].T, rounding[cases].T, list(permutations(range(len(results)), 2))
    support = {}
    for name, everywhere in schemes.items():
        own, allowed = everywhere[cases].T, allowance(name, rounding)
        support[name] = [_support(values[i], own[i], own[j], allowed[i]) for i, j in pairs]
    best = max(support, key=lambda name: sum(support[name]))
    crossed = [
        f"its {label(results[i])} is that scheme's {label(results[j])}"
        for (i, j), found in zip(pairs, support[best], strict=True)
        if found
    ]
    more = [f"likewise in {counted(len(crossed) - _NAMED, 'more column')}"] * (len(crossed) > _NAMED)
    slip = f"have results in the wrong columns: {joined(crossed[:_NAMED] + more)}"
    return Match(best, "near", slip=slip) if crossed else None


def _support(values: Array, right: Array, slipped: Array, allowed: Array) -> int:
    """How many values show a slip, or 0 unless that is several, and most of those in which it would show."""
    telling = (np.abs(slipped - right) > 10 * allowed) & ~np.isnan(values)
    found = int((np.abs(values - slipped) <= allowed)[telling].sum())
    return found if found >= max(4, 0.8 * telling.sum()) else 0
