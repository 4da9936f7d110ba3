"""Where among the cases something happens, found and put in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.commands.score.standard import ORDINARY
from sunfleck.commands.score.wording import joined, listed_rows, size

_WORDS = {
    "mu0": "mu0",
    "lai": "LAI",
    "omega": "leaf albedo (rho + tau)",
    "chi": "chi_L",
    "soil_albedo": "soil albedo",
    "contrast": "|rho - tau|",
    "clumping": "clumping",
    "layers": "number of layers",
}
_BRIGHT_LEAVES = 0.35  # ω is under 0.25 in the visible, and over 0.4 in the near-infrared
_MOST_KINDS, _MOST_REGIONS, _FEWEST_IN_RANGE = 30, 4, 5
#: A region is told only if as good a one would seldom be found by chance. This is its χ², after a search of hundreds.
_SIGNIFICANT = 18
_NEARLY_ALL = 0.9
#: Errors below this are the rounding of single precision, whatever pattern they have.
_ROUNDING = 1e-5


class Region(NamedTuple):
    #: As it follows "the cases".
    words: str
    inside: Array


class Map:
    """The cases' inputs and labels. `kinds` and `bands` are "" where the table gives none."""

    def __init__(
        self, rows: Sequence[int], inputs: Mapping[str, Array], kinds: Sequence[str], bands: Sequence[str]
    ) -> None:
        self.rows, self._inputs = rows, inputs
        contrast = np.abs(inputs["leaf_reflectance"] - inputs["leaf_transmittance"])
        self._numbers = {name: np.round({**inputs, "contrast": contrast}[name], 9) for name in _WORDS}
        self._kinds, self._bands = _members(kinds), _members(bands)
        #: Where errors are sought apart from the corners.
        self.ordinary: Array = self._kinds.get(ORDINARY, np.ones(len(rows), dtype=bool))

    def groups(self) -> dict[str, Array]:
        """The usual ways to divide the cases. All but the kinds are among the ordinary ones."""
        mu0, lai, soil, omega = (self._inputs[name] for name in ("mu0", "lai", "soil_albedo", "omega"))
        bands = self._bands or {
            f"dark leaves (rho + tau < {_BRIGHT_LEAVES})": omega < _BRIGHT_LEAVES,
            "bright leaves": omega >= _BRIGHT_LEAVES,
        }
        parts = bands | {
            "low sun (mu0 < 0.3)": (mu0 > 0) & (mu0 < 0.3),
            "high sun (mu0 > 0.7)": mu0 > 0.7,
            "sparse (LAI < 1)": lai < 1,
            "dense (LAI > 4)": lai > 4,
            "bright soil (albedo > 0.4)": soil > 0.4,
            "layered": self._inputs["layers"] > 1,
        }
        whole = {ORDINARY if ORDINARY in self._kinds else "all": self.ordinary}
        parts = {name: inside & self.ordinary for name, inside in parts.items()}
        parts = {name: inside for name, inside in parts.items() if 0 < inside.sum() < self.ordinary.sum()}
        corners = {"corners": ~self.ordinary} if not self.ordinary.all() else {}
        return whole | parts | corners | {kind: x for kind, x in self._kinds.items() if kind != ORDINARY}

    def where(self, cases: Sequence[int], among: Array) -> str:
        """A sentence on where these cases lie, among those in which they could have."""
        left, among = np.isin(np.arange(len(among)), cases), among.copy()
        if (left | ~among).all():
            return "That is every case." if len(cases) > 1 else ""
        if left.sum() > _NEARLY_ALL * among.sum():  # bounds would only describe the few others, and badly
            region = self._split(left.astype(float), among)
            if not region or (region.inside != left).any():
                return "That is nearly every case."
        parts: list[str] = []
        for _ in range(_MOST_REGIONS):
            region = self._best(left.astype(float), among, most=3) if left.any() else None
            if not region or (found := int((region.inside & left).sum())) < max(2, 0.4 * region.inside.sum()):
                break
            parts.append(f"{_share(found, int(region.inside.sum()))} {'other ' * bool(parts)}cases {region.words}")
            left, among = left & ~region.inside, among & ~region.inside
        rest = [self.rows[case] for case in cases if left[case]]
        if not parts:
            return f"See {listed_rows(rest)}."
        return f"They are {', and '.join(parts + [listed_rows(rest)] * bool(rest))}."

    def largest(self, errors: Array) -> str:
        """A sentence on where the errors of ordinary cases are largest, or "" if they are much alike."""
        known = ~np.isnan(errors)
        among = self.ordinary & known.any(axis=1)
        squares = np.where(known, errors**2, 0).sum(axis=1) / np.maximum(known.sum(axis=1), 1)
        # Ranks, so that one wild case does not pass for a pattern.
        region = self._best(np.searchsorted(np.sort(squares), squares).astype(float), among, most=2)
        if not region:
            return ""
        inside, outside = (float(np.sqrt(squares[x].mean())) for x in (region.inside, among & ~region.inside))
        if inside < max(1.3 * outside, _ROUNDING):
            return ""
        lead = "Errors" if self.ordinary.all() else "Corners apart, errors"
        return (
            f"{lead} are largest in the {region.inside.sum():,} cases {region.words}: {size(inside)} rms, "
            f"against {size(outside)} in the others."
        )

    def _best(self, target: Array, among: Array, most: int) -> Region | None:
        """The few conditions under which the target is most plainly higher."""
        conditions: dict[str, str] = {}
        for _ in range(most):
            if region := self._split(target, among):
                # By all but its number, so that a tighter bound takes the place of a looser one.
                conditions[region.words.rpartition("=")[0] or region.words], among = region.words, region.inside
        labels = [words for words in conditions.values() if not words.startswith("with ")]
        bounds = [words.removeprefix("with ") for words in conditions.values() if words not in labels]
        words = " ".join(labels + [f"with {joined(_as_ranges(bounds))}"] * bool(bounds))
        return Region(words, among) if conditions else None

    def _split(self, target: Array, among: Array) -> Region | None:
        count, best, found = int(among.sum()), float(_SIGNIFICANT), None
        if count < 2 or not (variance := target[among].var()):
            return None
        excess = np.where(among, target - target[among].mean(), 0)
        for region in self._conditions(excess, among):
            number, total = int(region.inside.sum()), excess[region.inside].sum()
            if (
                0 < number < count
                and total > 0
                and (fit := total**2 * count / (number * (count - number)) / variance) > best * 1.000001
            ):
                best, found = fit, region
        return found

    def _conditions(self, excess: Array, among: Array) -> Iterator[Region]:
        """Each label, and each number's best bound from above and from below. Of equals, the first is told."""
        yield from (Region(f"of the kind {x}", inside & among) for x, inside in self._kinds.items() if x != ORDINARY)
        yield from (Region(f"in the band {band}", inside & among) for band, inside in self._bands.items())
        yield Region("with black or white leaves (rho + tau = 0 or 1)", among & np.isin(self._numbers["omega"], (0, 1)))
        for name, numbers in self._numbers.items():
            levels, index, counts = np.unique(numbers[among], return_inverse=True, return_counts=True)
            if len(levels) < 2:
                continue
            below, totals = np.cumsum(counts)[:-1], np.cumsum(np.bincount(index, excess[among]))[:-1]
            fits = totals / np.sqrt(below * (counts.sum() - below))
            high, low = levels[fits.argmax()], levels[fits.argmin() + 1]
            yield Region(
                f"with {_WORDS[name]} {'<=' if high > levels[0] else '='} {high:.4g}", among & (numbers <= high)
            )
            yield Region(f"with {_WORDS[name]} {'>=' if low < levels[-1] else '='} {low:.4g}", among & (numbers >= low))
            # Neither bound of a range need stand out alone. A few cases would lie close together by chance.
            over = numbers[excess > 0]
            if len(over) >= _FEWEST_IN_RANGE and levels[0] < (low := over.min()) < (high := over.max()) < levels[-1]:
                inside = among & (numbers >= low) & (numbers <= high)
                if inside.sum() == len(over):
                    yield Region(f"with {_WORDS[name]} from {low:.4g} to {high:.4g}", inside)
            if levels[0] < 0 < levels[-1]:  # codes often treat χL = 0 apart
                for near in (0, 0.01):
                    words = f"|{_WORDS[name]}| <= {near}" if near else f"{_WORDS[name]} = 0"
                    yield Region(f"with {words}", among & (np.abs(numbers) <= near))


def _as_ranges(bounds: Sequence[str]) -> list[str]:
    """Two bounds on one input read as ``LAI from 1 to 4``."""
    lows, highs = (
        {x.partition(sign)[0]: x.partition(sign)[2] for x in bounds if sign in x} for sign in (" >= ", " <= ")
    )
    ranges = {name: f"{name} from {lows[name]} to {highs[name]}" for name in lows if name in highs}
    return list(dict.fromkeys(ranges.get(bound.rsplit(" ", 2)[0], bound) for bound in bounds))


def _share(found: int, total: int) -> str:
    if found < total:
        return f"{found:,} of the {total:,}"
    return "both" if total == 2 else f"all {total:,}"


def _members(labels: Sequence[str]) -> dict[str, Array]:
    found = [label for label in dict.fromkeys(labels) if label]
    return {label: np.array(labels) == label for label in found} if len(found) <= _MOST_KINDS else {}
