"""The table of runs: canopies that a visitor has kept, to compare. It lives in the page's address."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count
from typing import NamedTuple

from sunfleck_dashboard.state.packing import DAMAGED, Entries, as_entries, pack, unpack

MOST_RUNS, LONGEST_NAME = 20, 60


class Run(NamedTuple):
    name: str
    canopy: Entries


@dataclass(frozen=True)
class Runs:
    kept: tuple[Run, ...] = ()
    #: The place of the one that the others are compared with.
    chosen: int = 0

    def adding(self, name: str, canopy: Entries) -> "Runs":
        if len(self.kept) == MOST_RUNS:
            raise ValueError(f"the table holds {MOST_RUNS} runs; download it, and remove some")
        spare = next(x for number in count(len(self.kept) + 1) if (x := f"Run {number}") not in self.names)
        return replace(self, kept=(*self.kept, Run(self._unused(name or spare), canopy)))

    def joined(self, other: "Runs") -> "Runs":
        runs = self
        for run in (run for run in other.kept if run not in self.kept):
            names = chain([run.name], (f"{run.name} ({number})" for number in count(2)))
            runs = runs.adding(next(name for name in names if name not in runs.names), run.canopy)
        return runs if self.kept else other

    def renaming(self, name: str) -> "Runs":
        if not name:
            raise ValueError("type the new name in the box first")
        kept = list(self.kept)
        kept[self.chosen] = self.baseline._replace(name=self._unused(name))
        return replace(self, kept=tuple(kept))

    def removing(self) -> "Runs":
        return Runs(tuple(run for run in self.kept if run is not self.baseline))

    @property
    def baseline(self) -> Run:
        if not self.kept:
            raise ValueError("the table has no runs")
        return self.kept[self.chosen]

    @property
    def names(self) -> list[str]:
        return [run.name for run in self.kept]

    def _unused(self, name: str) -> str:
        if name in self.names:
            raise ValueError(f"there is a run called {name} already")
        return name

    @cached_property
    def packed(self) -> str:
        return pack([self.chosen, [[run.name, dict(run.canopy)] for run in self.kept]])

    @classmethod
    def unpacked(cls, packed: object) -> "Runs":
        try:
            chosen, listed = unpack(packed)
            kept = tuple(Run(str(name)[:LONGEST_NAME], as_entries(canopy)) for name, canopy in listed)
        except (TypeError, ValueError):
            raise ValueError(DAMAGED) from None
        if len(kept) > MOST_RUNS or chosen not in range(len(kept)):
            raise ValueError(DAMAGED)
        return cls(kept, int(chosen))
