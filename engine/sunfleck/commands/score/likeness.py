"""Which of our schemes a model is, or is closest to, and where it departs from that one."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.commands.score.findings import Likeness
from sunfleck.commands.score.headers import label
from sunfleck.commands.score.ranking import by_case, cases_with, statistics, worst_first
from sunfleck.commands.score.regions import Map
from sunfleck.commands.score.wording import counted, joined, size

#: Two codings of one scheme agree to this, even in single precision. `exact` promises less.
_AGREEMENT, OF_EXACT = 1e-5, 1e-4
_FINEST = 1e-7
#: The share of the telling values in which a model must agree with a scheme, to be that scheme with a fault.
_MOSTLY = 0.2
#: So many values must tell a scheme from the others.
_ENOUGH = 5


class Match(NamedTuple):
    scheme: str
    kind: Literal["same", "mostly", "near", "none"]
    twins: tuple[str, ...] = ()
    #: A mix-up that makes it that scheme, as it follows "seems to".
    slip: str = ""
    #: Whether it agrees in so few values, or so roughly, that another model might do as well.
    is_doubtful: bool = False


def closest(values: Array, rounding: Array, schemes: Mapping[str, Array], where: Array) -> Match:
    """By the geometric mean of the differences, which rewards exact agreement and hardly feels a few wild values."""
    theirs, blur = values[where], rounding[where]
    ours = {name: np.nan_to_num(own[where], nan=1e3) for name, own in schemes.items()}
    gaps = {name: np.abs(theirs - own) for name, own in ours.items()}
    agree = {name: gap <= allowance(name, blur) for name, gap in gaps.items()}
    distance = {name: float(np.exp(np.log(gap + blur + _FINEST).mean())) for name, gap in gaps.items()}
    best, *others = sorted(gaps, key=lambda name: (not agree[name].all(), distance[name]))
    if agree[best].all():
        evidence = min((gaps[name] > 2 * allowance(name, blur)).sum() for name in others)
        twins = tuple(name for name in others if agree[name].all())
        return Match(best, "same", twins, is_doubtful=bool(evidence < _ENOUGH))

    # Most schemes agree on bare soil or under a deep canopy, so agreement there shows nothing.
    apart = np.median([np.abs(ours[name] - ours[best]) for name in others], axis=0)
    telling = apart > 3 * allowance(best, blur)
    rivals = max((agree[name][telling].mean() for name in others if telling.any() and name != "exact"), default=0)
    chance = 2 * allowance(best, blur)[telling] / apart[telling]
    if telling.sum() >= _ENOUGH and agree[best][telling].mean() >= max(_MOSTLY + chance.mean(), rivals):
        return Match(best, "mostly")
    typical = {name: float(np.median(gap)) for name, gap in gaps.items()}
    spread = float(np.median(apart))
    stands_out = typical[best] < 0.5 * min(typical[name] for name in others) and typical[best] < 0.5 * spread
    return Match(best, "near" if stands_out or typical[best] < 0.25 * spread else "none")


def allowance(scheme: str, rounding: Array) -> Array:
    return np.asarray(rounding + (OF_EXACT if scheme == "exact" else _AGREEMENT))


def likeness(
    match: Match, gaps: Array, rounding: Array, labels: Mapping[str, str], results: Sequence[str], cases: Map
) -> Likeness:
    """`gaps` are the user's values less the matched scheme's, in every case and result."""
    known = ~np.isnan(gaps)
    name, kind = labels[match.scheme], match.kind
    typical, found = float(np.median(np.abs(gaps[known]))), statistics(gaps, known)
    allowed = allowance(match.scheme, rounding)
    departs = np.abs(gaps) > (np.maximum(allowed, 10 * typical) if kind == "near" and not match.slip else allowed)
    departs &= kind != "none"
    departures = worst_first(by_case(np.where(departs, gaps, np.nan)), cases_with(departs))
    if kind == "same" and departures:  # outside the sample, or in a result that not every scheme gives
        kind = "mostly"
    agreement = _within(abs(found.worst))
    worst, twins = size(abs(found.worst)), tuple(labels[twin] for twin in match.twins)
    how_close = f"typically differ by {size(typical)} ({size(found.rms)} rms, and {worst} at worst)"
    cases_text = f"{len(departures):,} of {counted(int(cases_with(known).sum()), 'case')}"

    if kind == "same" and match.is_doubtful:
        rivals = f"tell it from {joined(twins, 'or')}" if twins else "be sure which scheme it is"
        sentences = [
            f"It is closest to {name}: every number agrees {agreement}. But there are too few cases or "
            f"digits to {rivals}."
        ]
    elif kind == "same":
        sentences = [f"It is closest to {name}, and is that scheme: every number agrees {agreement}."]
    elif kind == "mostly":
        agreed = known & ~departs
        rest = _within(float(np.abs(gaps[agreed]).max(initial=0)))
        sentences = [
            f"It is closest to {name}: {agreed.sum():,} of its {known.sum():,} numbers agree {rest}. "
            f"But it departs from that scheme in {cases_text}, by up to {worst}."
        ]
    elif match.slip:
        sentences = [
            f"It is closest to {name}, but seems to {match.slip}. As it is, it departs in {cases_text}, "
            f"by up to {worst}."
        ]
    elif kind == "near":
        sentences = [f"It is closest to {name}, and may be a variant of it: they {how_close}."]
        sentences += [f"It departs much further in {cases_text}."] * bool(departures)
    else:
        sentences = [f"It is like none of our schemes. The closest is {name}, but they {how_close}."]
    if departures and not match.slip:
        sentences.append(cases.where(departures, cases_with(known)))
        sentences.append(_which_results(departs, results, others_agree=kind == "mostly"))
    return Likeness(match.scheme, name, kind, typical, found, departures, twins, tuple(filter(None, sentences)))


def _within(gap: float) -> str:
    return "exactly" if size(gap) == "0" else f"to within {size(gap)}"


def _which_results(departs: Array, results: Sequence[str], others_agree: bool) -> str:
    """A corner in which every result departs must not hide a bug that is in just a few of them."""
    counts = departs.sum(axis=0)
    chief = counts > 0.2 * counts.max()
    named = joined([label(result) for result, x in zip(results, chief, strict=True) if x])
    if chief.all():
        return ""
    if others_agree and not counts[~chief].any():
        return f"Only the {named} depart{'s' * int(chief.sum() == 1)}."
    return f"The departures are mostly in the {named}."
