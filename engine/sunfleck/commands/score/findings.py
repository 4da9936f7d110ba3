"""What a score holds: plain arrays, tuples and text, so that it can be pickled."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array


class Statistics(NamedTuple):
    """The errors of some values. With no number among those, the first three are NaN."""

    bias: float
    rms: float
    #: The error of the largest size, with its sign.
    worst: float
    #: The indices of its case and its result.
    case: int
    result: int
    #: How many values were compared, and how many more should have been numbers, but were not.
    compared: int
    failed: int


class Rank(NamedTuple):
    """A line of the ranking, by rms error against ``exact``. Whatever fails in some values follows all that do not."""

    #: From 1. Ties share a place.
    place: int
    #: The scheme's text form, or empty for the user's model.
    scheme: str
    label: str
    statistics: Statistics


class Likeness(NamedTuple):
    """Which of our schemes the user's model is closest to."""

    scheme: str
    label: str
    #: It agrees in every value; in many, but not in all; in few, but is much the nearest; or is only the least far.
    kind: Literal["same", "mostly", "near", "none"]
    #: The median size of the differences from it, and their statistics.
    typical: float
    statistics: Statistics
    #: The indices of the cases that depart from it, the farthest first.
    departures: tuple[int, ...]
    #: Other schemes that these cases cannot tell from it, by label.
    twins: tuple[str, ...]
    sentences: tuple[str, ...]


class Fault(NamedTuple):
    """One kind of thing that is wrong, whatever the true answer is."""

    kind: Literal["missing", "range", "budget"]
    #: The indices of its cases, the worst first.
    cases: tuple[int, ...]
    #: Such as ``3 values that are not numbers``, and then the whole story.
    brief: str
    sentence: str
    #: Whether it fails a tolerance. A flaw that the `against` scheme shares does not.
    fails: bool


@dataclass(frozen=True, eq=False)
class Score:
    """A model's results beside ours. Arrays run over the cases, or are (case, result)."""

    #: Each case's first row in the file, its name or "", its kind or "", and its top layer's leaf angles.
    rows: tuple[int, ...]
    names: tuple[str, ...]
    kinds: tuple[str, ...]
    angles: tuple[str, ...]
    #: ``lai`` (all layers'), ``mu0``, ``soil_albedo``, ``layers``, and the top layer's ``leaf_reflectance``,
    #: ``leaf_transmittance``, ``omega``, ``chi`` and ``clumping``.
    inputs: dict[str, Array]
    #: The version of the standard table, such as ``standard-1``, or "" for any other table.
    version: str

    #: The results that the table has, such as ``direct_albedo``, in the order of `RESULTS`.
    results: tuple[str, ...]
    #: The user's values, with NaN for whatever is not a usable number.
    values: Array
    #: Each scheme's values, by its text form, with ``exact`` among them. They are NaN where there is no beam, where
    #: the scheme gives no such result, and outside `sampled` except for ``exact``, `against` and the closest scheme.
    schemes: dict[str, Array]
    #: The cases that the ranking rests on: all, unless the table is long.
    sampled: Array
    #: The scheme that `errors`, `overall`, `statistics` and `regions` are measured against.
    against: str

    overall: Statistics
    #: By result, and by kind of case, such as ``low sun``.
    statistics: dict[str, Statistics]
    regions: dict[str, Statistics]
    #: The best first, with the user's model among them. It rests on the `ranked` results.
    ranking: tuple[Rank, ...]
    ranked: tuple[str, ...]
    #: None if the table has no number to compare.
    likeness: Likeness | None
    faults: tuple[Fault, ...]

    #: Whole sentences of plain text: the size of the errors, the closest scheme, the rank, and any faults.
    verdict: tuple[str, ...]
    #: Where the errors are largest.
    pattern: tuple[str, ...]
    #: What qualifies the score, such as edited or missing cases. These are in the table's account too.
    cautions: tuple[str, ...]
    #: The standard cases and the empty columns that the model left out, each with the flag that would excuse it.
    omissions: tuple[str, ...] = ()

    @property
    def exact(self) -> Array:
        return self.schemes["exact"]

    @property
    def errors(self) -> Array:
        """The user's values less those of `against`."""
        return np.asarray(self.values - self.schemes[self.against])

    @property
    def rank(self) -> Rank:
        """The user's line of the ranking."""
        return next(line for line in self.ranking if not line.scheme)
