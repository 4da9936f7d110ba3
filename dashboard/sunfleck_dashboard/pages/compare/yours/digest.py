"""What the page keeps of a score. A long table's whole score would go to a worker with each of Compare's reports."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.commands import score
from sunfleck.commands.score import Rank, Score, Statistics
from sunfleck.commands.score.ranking import by_case, worst_first
from sunfleck.commands.score.wording import size
from sunfleck.files.account import Account
from sunfleck_dashboard.cards import Cell, Row, Table

#: Of a longer table, this many cases are drawn from all through it, and this many more of each notable kind.
_MOST_DRAWN, _NOTABLE = 400, 20
_LISTED = 5
#: The inputs that results can be drawn against.
ACROSS = {
    "mu0": QUANTITIES["mu0"].axis,
    "lai": QUANTITIES["lai"].axis,
    "omega": "Leaf albedo ω = ρ + τ (–)",
    "chi": QUANTITIES["chi"].axis,
    "soil_albedo": QUANTITIES["soil_albedo"].axis,
}
_INPUTS = {"lai": "LAI", "mu0": "μ₀", "leaf_reflectance": "ρ", "leaf_transmittance": "τ", "chi": "χL"}
_INPUTS["soil_albedo"] = "Soil"
_STATISTICS = ("Bias", "RMS", "Worst", "In row", "Not numbers")
#: A score is written in ASCII, for a terminal.
_SYMBOLS = {"mu0": "μ₀", "chi_L": "χL", "rho": "ρ", "tau": "τ", "<=": "≤", ">=": "≥", "-": "−"}
_SPELT = re.compile(r"\b(?:mu0|chi_L|rho|tau)\b|[<>]=|(?<= )-(?=[\d ])")


@dataclass(frozen=True, eq=False)
class Digest:
    """Its arrays hold only the cases that are drawn, and run over those or are (case, result)."""

    cases: int
    results: tuple[str, ...]
    inputs: dict[str, Array]
    values: Array
    exact: Array
    #: The closest of our schemes, by its label, and its values. Without a number to compare, there is none.
    closest: tuple[str, Array] | None
    #: The result that shows a fault best, and the input along which the departures gather. They are drawn first.
    telling_result: str
    telling_input: str
    ranking: tuple[Rank, ...]
    verdict: tuple[str, ...]
    faults: tuple[str, ...]
    tables: tuple[Table, ...]
    numbers: dict[str, float]


def read(data: bytes, account: Account, **keywords: Any) -> Digest:
    found = score.read(data, account, **keywords)
    drawn, like = _drawn(found), found.likeness
    return Digest(
        cases=len(found.rows),
        results=found.results,
        inputs={name: values[drawn] for name, values in found.inputs.items()},
        values=found.values[drawn],
        exact=found.exact[drawn],
        closest=(like.label, found.schemes[like.scheme][drawn]) if like else None,
        telling_result=_telling_result(found),
        telling_input=_telling_input(found),
        ranking=found.ranking,
        verdict=tuple(map(_typeset, found.verdict)),
        faults=tuple(_typeset(fault.sentence) for fault in found.faults),
        tables=tuple(table for table in _tables(found) if table.rows),
        numbers={f"{name} rms": x.rms for name, x in found.statistics.items() if x.compared},
    )


def _typeset(text: str) -> str:
    return _SPELT.sub(lambda spelt: _SYMBOLS[spelt[0]], text)


def _telling_result(found: Score) -> str:
    if (like := found.likeness) and like.departures:
        case = like.departures[0]
        return found.results[np.nanargmax(np.abs(found.values[case] - found.schemes[like.scheme][case]))]
    return max(found.results, key=lambda name: found.statistics[name].failed)


def _telling_input(found: Score) -> str:
    departs = np.isin(np.arange(len(found.rows)), found.likeness.departures if found.likeness else ())

    def correlation(name: str) -> float:
        values = found.inputs[name]
        return abs(np.corrcoef(values, departs)[0, 1]) if np.ptp(values) and departs.std() else 0

    return max(ACROSS, key=correlation)


def _worst(gaps: Array) -> tuple[int, ...]:
    sizes = by_case(gaps)
    return worst_first(sizes, sizes > 0)


def _drawn(found: Score) -> list[int]:
    """The worst, the faulty and those that depart are never thinned away."""
    spread = np.linspace(0, len(found.rows) - 1, _MOST_DRAWN).round().astype(int).tolist()
    notable = [_worst(found.errors[:, [i]]) for i in range(len(found.results))] + [x.cases for x in found.faults]
    notable += [found.likeness.departures] if found.likeness else []
    return sorted({*spread, *(case for cases in notable for case in cases[:_NOTABLE])})


def _tables(found: Score) -> Iterator[Table]:
    like = found.likeness
    if like and like.scheme != "exact":
        yield _cases("departures", f"Where it departs most from {like.label}", found, like.departures, like.scheme)
    by_result = {score.label(name).capitalize(): x for name, x in found.statistics.items()}
    by_result |= {"All": found.overall} if len(by_result) > 1 else {}
    footnote = "Yours less exact, as shares of the incoming light. RMS is the root mean square."
    yield Table(
        "statistics", ["Result", *_STATISTICS], _rows(found, by_result), footnote, title="Errors by result", span=7
    )
    yield _ranking(found)
    yield _cases("worst", "The worst cases against Exact", found, _worst(found.errors), "exact")
    regions = {_typeset(name[0].upper() + name[1:]): x for name, x in found.regions.items() if x.compared or x.failed}
    yield Table(
        "regions",
        ["Cases", *_STATISTICS],
        _rows(found, regions),
        _typeset(" ".join(found.pattern)),
        title="Where the errors lie",
    )


def _error(value: float, sign: str = "") -> Cell | str:
    return "–" if np.isnan(value) else Cell(float(value), size(value, sign).replace("-", "−"))


def _failed(count: int) -> Cell:
    return Cell(count, f"{count:,}", "bad" if count else "")


def _rows(found: Score, statistics: dict[str, Statistics]) -> list[Row]:
    def row(name: str, x: Statistics) -> Row:
        where = str(found.rows[x.case]) if x.compared else "–"
        return [name, _error(x.bias, "+"), _error(x.rms), _error(x.worst, "+"), where, _failed(x.failed)]

    return [row(*entry) for entry in statistics.items()]


def _ranking(found: Score) -> Table:
    rows: list[Row] = [
        [
            Cell(x.label, x.label, "" if x.scheme else "good"),
            Cell(x.place, str(x.place)),
            _error(x.statistics.rms),
            _error(abs(x.statistics.worst)),
        ]
        for x in found.ranking
    ]
    footnote = "By RMS error. Whatever fails to give a number comes last."
    if len(found.ranked) < len(found.results):
        footnote += " Sunlit and shaded absorption are left out, since some schemes lack them."
    if not found.sampled.all():
        footnote += f" It rests on {found.sampled.sum():,} cases from all through the table."
    return Table("places", ["Model", "Place", "RMS", "Worst"], rows, footnote, title="Its rank among ours", span=5)


def _cases(key: str, title: str, found: Score, cases: Sequence[int], scheme: str) -> Table:
    """Each case with its inputs, and the result in which it is farthest from a scheme."""

    def number(value: float, digits: int = 3) -> Cell:
        return Cell(float(value), f"{value:.{digits}g}".replace("-", "−"))

    def row(case: int) -> Row:
        gaps = found.values[case] - found.schemes[scheme][case]
        result = int(np.nanargmax(np.abs(gaps)))
        about = ", ".join(filter(None, [found.names[case][:40], found.kinds[case]]))
        return [
            f"{found.rows[case]} ({about})" if about else str(found.rows[case]),
            *(number(found.inputs[name][case]) for name in _INPUTS),
            score.label(found.results[result]),
            number(found.values[case, result], 4),
            _error(gaps[result], "+"),
        ]

    headers = ["Row", *_INPUTS.values(), "Result", "Yours", "Off by"]
    footnote = "ρ and τ are the leaves’ reflectance and transmittance, χL their Ross index, and μ₀ the sun’s cosine."
    return Table(key, headers, [row(case) for case in cases[:_LISTED]], footnote, title=title)
