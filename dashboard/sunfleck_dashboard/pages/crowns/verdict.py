"""The page's sentence, which keeps a scheme's own error apart from that of the crowns, and its button."""

from dataclasses import dataclass

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.controls import Control, button
from sunfleck_dashboard.state import crowns
from sunfleck_dashboard.state.clumping import is_clumped, own_index
from sunfleck_dashboard.state.crowns import Index, largest
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import fixed, percent, plain

#: An error under this rounds to nothing in the sentence, and is within the doubt of the stand's own answer.
_SLIGHT = 0.005


def _size(error: float) -> str:
    return f"**{fixed(abs(error), 2)}**" if abs(error) >= _SLIGHT else f"under **{_SLIGHT}**"


def _up_to(error: float) -> str:
    return f"up to {_size(error)}" if error >= _SLIGHT else _size(error)


@dataclass(frozen=True)
class Verdict:
    """Errors are of an even canopy less the stand, in `results.FATES`."""

    scenario: Scenario
    #: With no clumping index: solved exactly, and by the chosen scheme.
    spreading: Array
    even: Array
    #: The largest with the canopy's own index.
    own: float
    best: Index

    @classmethod
    def of(cls, scenario: Scenario) -> "Verdict":
        even = scenario.with_clumping(1.0)
        spreading, own = crowns.even_errors(even, "exact"), largest(crowns.even_errors(scenario))
        return cls(scenario, spreading, crowns.even_errors(even), own, crowns.best_index(scenario))

    @property
    def crowns_matter(self) -> bool:
        """If they do not, a fitted index would only be hiding the scheme's own error."""
        return self.scenario.crowns.cover < 1 and largest(self.spreading) >= _SLIGHT

    @property
    def can_do_better(self) -> bool:
        return self.crowns_matter and self.own - self.best.error >= _SLIGHT

    @property
    def offer(self) -> float | None:
        """The index that the button gives: the best, or else none, so that a second press undoes the first."""
        if self.can_do_better:
            return self.best.value
        return 1.0 if is_clumped(self.scenario) else None

    def buttons(self) -> list[Control]:
        if self.offer is None:
            return []
        if self.offer == 1:
            return [button("clump", "Put Ω back to 1", "Take the clumping index off the canopy, on every page.")]
        help = "Set the canopy's clumping index to this, on every page. The trees stay as they are."
        return [button("clump", f"Give the canopy Ω = {fixed(self.offer, 2)}", help, "primary")]

    def sentence(self) -> str:
        in_band, rest = f"the {self.scenario.band}", " ".join(filter(None, (self._scheme(), self._clumping())))
        if no_crowns := self._no_crowns():
            return f"{no_crowns} {rest.removesuffix('.')} in {in_band}." if rest else no_crowns
        return f"In {in_band}, {self._spreading()} {rest}".rstrip()

    def _no_crowns(self) -> str:
        """What holds in either band."""
        if self.scenario.lai == 0:
            return "With no leaves, the crowns change nothing."
        if self.scenario.crowns.cover == 1:
            return "At full cover the crowns merge, and the leaves are spread evenly already."
        return ""

    def _spreading(self) -> str:
        if not self.crowns_matter:
            return f"spreading these leaves evenly changes each share of the light by under **{_SLIGHT}**."
        albedo, leaves, soil = self.spreading
        by_leaves = abs(leaves) >= _SLIGHT
        absorb = self._absorbed(1 if by_leaves else 2)
        if abs(albedo) < _SLIGHT:
            would = "would" if by_leaves else "would let the soil"
            return f"these leaves spread evenly {would} absorb {absorb}; the albedo hardly changes."
        shade = "bright" if albedo > 0 else "dark"
        said = f"spreading these leaves evenly makes the forest too {shade} by **{fixed(abs(albedo))}** in albedo"
        who = "they absorb" if by_leaves else "the soil absorbs"
        return f"{said}, and {who} {absorb}." if by_leaves or abs(soil) >= _SLIGHT else f"{said}."

    def _absorbed(self, place: int) -> str:
        """The even canopy's share and the stand's, in per cent as the drawing has it."""
        true = crowns.shares(self.scenario)[place]
        return f"**{percent(true + self.spreading[place])}** of the light, not **{percent(true)}**"

    @property
    def _scheme_errs(self) -> bool:
        return not np.array_equal(self.even, self.spreading)

    def _scheme(self) -> str:
        own = _up_to(largest(self.even - self.spreading))
        return f"{plain(self.scenario.label())} itself is off by {own}." if self._scheme_errs else ""

    def _clumping(self) -> str:
        scenario, (best, left) = self.scenario, self.best
        index = f"**{fixed(best, 2)}**"
        total = "total " * self._scheme_errs
        error = "a total error" if total else "an error"
        if not is_clumped(scenario):
            if not self.crowns_matter:
                return ""
            if not self.can_do_better:
                return "No clumping index below 1 would do much better."
            return f"A clumping index of {index} would leave {error} of {_up_to(left)}."
        yours = f"clumping index of **{own_index(scenario)}**"
        if not self.crowns_matter:
            return f"Your {yours} is not needed here, and leaves {error} of {_up_to(self.own)}."
        said = f"With your {yours}, the {total}error is {_up_to(self.own)}"
        if self.can_do_better:
            return f"{said}; an index of {index} would leave {_size(left)}."
        return f"{said}, about the least that an index can leave." if self.own >= _SLIGHT else f"{said}."
