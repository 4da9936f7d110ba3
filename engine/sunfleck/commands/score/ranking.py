"""Statistics of errors, and a model's place among our schemes."""

from collections.abc import Mapping

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.commands.score.findings import Rank, Statistics
from sunfleck.commands.score.wording import counted, joined, ordinal

YOURS = "Your model"
#: Two rms errors are tied if they differ by less than this share, or by less than `exact` itself is good for.
_TIED_SHARE, _TIED_SIZE = 0.005, 1e-5


def statistics(errors: Array, where: Array) -> Statistics:
    """Of the errors, as (case, result), where there should be a number."""
    known = where & ~np.isnan(errors)
    failed = int(where.sum() - known.sum())
    if not known.any():
        return Statistics(np.nan, np.nan, np.nan, 0, 0, 0, failed)
    case, result = np.unravel_index(np.where(known, np.abs(errors), -1).argmax(), errors.shape)
    own = errors[known]
    rms = float(np.sqrt(np.mean(own**2)))
    return Statistics(float(own.mean()), rms, float(errors[case, result]), int(case), int(result), len(own), failed)


def by_case(errors: Array) -> Array:
    """The size of each case's largest error, or NaN if it has none."""
    return np.asarray(np.fmax.reduce(np.abs(errors), axis=1))


def cases_with(marked: Array) -> Array:
    return np.asarray(marked.any(axis=1))


def results_with(marked: Array) -> Array:
    return np.asarray(marked.any(axis=0))


def worst_first(sizes: Array, among: Array) -> tuple[int, ...]:
    cases = np.flatnonzero(among)
    return tuple(cases[np.argsort(-np.nan_to_num(sizes[cases]), kind="stable")].tolist())


def ranking(errors: Mapping[str, Array], labels: Mapping[str, str], where: Array, rounding: float) -> tuple[Rank, ...]:
    """`errors` are by scheme, with the user's under "". Failures count first, so that a NaN never buys a place."""
    found = {name: statistics(own, where) for name, own in errors.items()}
    lines: list[Rank] = []
    for name in sorted(found, key=lambda name: (found[name].failed, found[name].rms, not name)):
        own, place = found[name], len(lines) + 1
        if lines:
            leader = lines[lines[-1].place - 1]
            # Printing blurs the user's values, and none of ours.
            blur = rounding if "" in (name, leader.scheme) else 0
            margin = max(_TIED_SHARE * own.rms, _TIED_SIZE, blur)
            if own.failed == leader.statistics.failed and own.rms - leader.statistics.rms <= margin:
                place = leader.place
        lines.append(Rank(place, name, labels.get(name, YOURS), own))
    return tuple(lines)


def rank_sentence(lines: tuple[Rank, ...], without_failures: tuple[Rank, ...]) -> str:
    own = next(line for line in lines if not line.scheme)
    if not own.statistics.failed:
        return f"By rms error against the exact answer, it ranks {_place(lines)}."
    sentence = f"It ranks {_place(lines, False)}, since it fails in {counted(own.statistics.failed, 'value')}"
    return (
        f"{sentence}. On the rest it would be {_place(without_failures)}."
        if own.statistics.compared
        else f"{sentence}."
    )


def _place(lines: tuple[Rank, ...], with_neighbours: bool = True) -> str:
    own = next(line for line in lines if not line.scheme)
    tied = [line.label for line in lines if line.place == own.place and line.scheme]
    place = f"{'joint ' * bool(tied)}{ordinal(own.place)} of {len(lines)}"
    if not with_neighbours:
        return place
    if tied:
        return f"{place}, tied with {joined(tied)}"
    ahead = [f"behind {line.label}" for line in lines if line.place < own.place][-1:]
    behind = [f"ahead of {line.label}" for line in lines if line.place > own.place][:1]
    return f"{place}, {joined(ahead + behind)}"
