"""What a paper claims, and the verdict that the engine's numbers give."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from sunfleck.files.account import joined
from sunfleck_dashboard.papers.checks import NEARLY, NEARLY_ZERO, PERCENT, Agreement, Check


class Verdict(Enum):
    """Each has a label, its meaning for the key, and what is said of one such claim and of several."""

    HOLDS = "Holds", "Our numbers bear it out, as the paper words it.", "holds", "hold"
    NEARLY = (
        "Nearly",
        f"Ours misses by no more than the paper's rounding and {100 * NEARLY:g}{PERCENT} of its figure.",
        "nearly holds",
        "nearly hold",
    )
    MISPRINT = "Misprint", "It holds once a slip in the printing is put right.", "is misprinted", "are misprinted"
    SETTING = (
        "Open setting",
        "The paper leaves a setting open. It fails with our choice, and holds or nearly holds with another.",
        "depends on an open setting",
        "depend on an open setting",
    )
    BENCHMARK = (
        "Benchmark",
        "The paper's reference model is a little off ours. Allowing for that, it holds or nearly holds.",
        "depends on the benchmark",
        "depend on the benchmark",
    )
    NEAR_ZERO = (
        "Near zero",
        f"It misses, but its worst per cent is of something under {NEARLY_ZERO}{PERCENT} of the whole. Judge it by "
        "the error as a share of the whole.",
        "misses, most where a value is nearly zero",
        "miss, most where a value is nearly zero",
    )
    DIFFERS = (
        "Differs",
        "Our numbers do not bear it out, even with the allowances that we could justify.",
        "differs",
        "differ",
    )

    def __init__(self, label: str, meaning: str, of_one: str, of_several: str) -> None:
        self.label, self.meaning, self.of_one, self.of_several = label, meaning, of_one, of_several


class Cause(NamedTuple):
    """A reason for a miss, and the claim checked again with that reason allowed for."""

    verdict: Verdict
    why: str
    check: Check


@dataclass(frozen=True)
class Claim:
    """What a paper says at some place, in our words, beside what the engine gives."""

    where: str
    said: str
    check: Check
    cause: Cause | None = None
    #: What else we found about a miss, and what is still unknown. It gives measurements, so that it stays true.
    finding: str = ""

    @property
    def verdict(self) -> Verdict:
        if self.check.agreement is Agreement.MET:
            return Verdict.HOLDS
        if self.check.agreement is Agreement.NEAR:
            return Verdict.NEARLY
        if self.cause and self.cause.check.agreement is not Agreement.MISSED:
            return self.cause.verdict
        return Verdict.DIFFERS

    @property
    def why(self) -> str:
        """A line on why it does not plainly hold."""
        tried = self.cause.why if self.cause else ""
        match self.verdict:
            case Verdict.HOLDS:
                parts = []
            case Verdict.NEARLY:
                parts = [f"Our {', and '.join(self.check.near)}.", self.finding]
            case Verdict.DIFFERS:
                parts = [tried and f"{tried} That alone does not account for it.", self.finding]
                parts = parts if any(parts) else ["We do not know why."]
            case _:
                parts = [tried, self.finding]
        return " ".join(filter(None, parts))


def summary(claims: Sequence[Claim]) -> str:
    """A sentence that counts the claims by verdict, with **stars** for bold."""
    counts = Counter(claim.verdict for claim in claims)
    if len(claims) == 1:
        return f"The one claim checked **{claims[0].verdict.of_one}**."
    if len(counts) == 1:
        subject = "Both" if len(claims) == 2 else f"All {len(claims)}"
        return f"{subject} claims checked **{claims[0].verdict.of_several}**."
    parts = [f"**{counts[x]} {x.of_one if counts[x] == 1 else x.of_several}**" for x in Verdict if counts[x]]
    return f"Of {len(claims)} claims checked, {joined(parts)}."
