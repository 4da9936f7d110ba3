"""A score as plain text, and as a table of each case's errors."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.commands.score.findings import Score, Statistics
from sunfleck.commands.score.headers import label
from sunfleck.commands.score.ranking import by_case, worst_first
from sunfleck.commands.score.standard import ORDINARY
from sunfleck.commands.score.wording import counted, size

_WIDTH, _LISTED = 100, 5
_INPUTS = {
    "lai": "LAI",
    "mu0": "mu0",
    "leaf_reflectance": "rho",
    "leaf_transmittance": "tau",
    "soil_albedo": "soil",
    "chi": "chi_L",
}


def report(score: Score, outcome: str = "") -> str:
    """The verdict first, after the `outcome` of any tolerance."""
    table = f" of the table {score.version}" * bool(score.version)
    title = f"Score of {counted(len(score.results), 'result')} in {counted(len(score.rows), 'case')}{table}"
    sections = [
        wrapped(outcome),
        [title, *_points(score.verdict)],
        _section("Take care", _points(score.cautions)),
        _section("Faults", _points(fault.sentence for fault in score.faults)),
        _departures(score),
        _section(f"Errors against {score.against}: yours less ours, as shares of the incoming light", _errors(score)),
        _section("Where the errors lie", _regions(score)),
        *_worst(score),
        _ranking(score),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"


def wrapped(text: str, first: str = "") -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=first, subsequent_indent=" " * len(first), break_on_hyphens=False)


def _points(sentences: Iterable[str]) -> list[str]:
    return [line for sentence in sentences for line in wrapped(sentence, "  - ")]


def _section(title: str, lines: list[str]) -> list[str]:
    return [*wrapped(title), *lines] if lines else []


def _table(rows: Sequence[Sequence[str]], left: Sequence[int] = (0,)) -> list[str]:
    """Columns of numbers to the right, and those in `left` to the left. One with nothing under its head is left out."""
    columns = [(i, max(map(len, cells))) for i, cells in enumerate(zip(*rows, strict=True)) if any(cells[1:])]
    lines = ("  ".join(row[i].ljust(n) if i in left else row[i].rjust(n) for i, n in columns) for row in rows)
    indented = (f"  {line}".rstrip() for line in lines)
    return [line if len(line) <= _WIDTH else f"{line[: _WIDTH - 2]}.." for line in indented]  # a long name comes last


_STATISTICS = ("bias", "rms", "worst", "in row", "values", "NaN")


def _cells(score: Score, found: Statistics) -> list[str]:
    row = str(score.rows[found.case]) if found.compared else "-"
    failed = f"{found.failed:,}" if found.failed else ""
    return [size(found.bias, "+"), size(found.rms), size(found.worst, "+"), row, f"{found.compared:,}", failed]


def _errors(score: Score) -> list[str]:
    rows = [[label(result), *_cells(score, found)] for result, found in score.statistics.items()]
    rows += [["all", *_cells(score, score.overall)]] * (len(rows) > 1)
    return _table([["result", *_STATISTICS], *rows])


def _regions(score: Score) -> list[str]:
    rows = [
        [name if name in ("all", ORDINARY, "corners") else f"  {name}", *_cells(score, found)]
        for name, found in score.regions.items()
        if found.compared or found.failed
    ]
    return [*_points(score.pattern), *_table([["cases", *_STATISTICS], *rows])] if len(rows) > 1 else []


def _cases(score: Score, cases: Sequence[int], scheme: str) -> list[str]:
    """Some cases, each with its inputs and the result in which it is farthest from a scheme."""
    ours, rows = score.schemes[scheme], []
    for case in cases[:_LISTED]:
        gaps = score.values[case] - ours[case]
        result = int(np.nanargmax(np.abs(gaps)))
        kind = "" if score.kinds[case] == ORDINARY else score.kinds[case]
        rows.append(
            [
                str(score.rows[case]),
                *(f"{score.inputs[name][case]:.3g}" for name in _INPUTS),
                label(score.results[result]).replace(" absorption", "").replace("soil absorptance", "soil abs."),
                f"{score.values[case, result]:.4g}",
                size(gaps[result], "+"),
                " ".join((kind if score.version else score.names[case] or kind).split()),
            ]
        )
    head = ["row", *_INPUTS.values(), "result", "yours", "off by", "kind" if score.version else "case"]
    return _table([head, *rows], left=(7, 10)) if rows else []


def _departures(score: Score) -> list[str]:
    like = score.likeness
    if not like or like.scheme == score.against:
        return []
    return _section(f"Where it departs most from {like.label}", _cases(score, like.departures, like.scheme))


def _worst(score: Score) -> Iterator[list[str]]:
    sizes = by_case(score.errors)
    groups: dict[str, Array] = {"": np.ones(len(sizes), dtype=bool)}
    if "corners" in score.regions:
        ordinary = np.equal(score.kinds, ORDINARY)
        groups = {"ordinary ": ordinary, "corner ": ~ordinary}
    for name, inside in groups.items():
        cases = worst_first(sizes, inside & (sizes > 0))
        yield _section(f"The worst {name}cases against {score.against}", _cases(score, cases, score.against))


def _ranking(score: Score) -> list[str]:
    places, rows = [line.place for line in score.ranking], []
    for place, scheme, name, found in score.ranking:
        tie = "=" if places.count(place) > 1 else " "
        failed = f"{found.failed:,}" if found.failed else ""
        rows.append(
            [
                f"{place}{tie}",
                name[:40] if scheme else f"> {name}",
                scheme,
                size(found.rms),
                size(abs(found.worst)),
                failed,
            ]
        )
    title = "Ranking by rms error against exact"
    if len(score.ranked) < len(score.results):
        title += ", without sunlit and shaded absorption"
    if not score.sampled.all():
        title += f", on {score.sampled.sum():,} cases spread through the table"
    return _section(title, _table([["place", "model", "scheme", "rms", "worst", "NaN"], *rows], left=(1, 2)))


def error_rows(score: Score) -> Iterator[list[object]]:
    """The header, then each case's inputs, values and errors."""
    like = score.likeness if score.likeness and score.likeness.scheme != score.against else None
    columns: dict[str, Sequence[object]] = {"row": score.rows, "case": score.names, "kind": score.kinds}
    columns |= {"angles": score.angles} | {name: score.inputs[name].tolist() for name in (*_INPUTS, "layers")}
    errors = score.errors
    for index, result in enumerate(score.results):
        columns[result] = score.values[:, index].tolist()
        columns[f"{result}_{score.against}"] = score.schemes[score.against][:, index].tolist()
        columns[f"{result}_error"] = errors[:, index].tolist()
    columns["worst_error"] = by_case(errors).tolist()
    if like:
        columns[f"departure_from_{like.scheme}"] = by_case(score.values - score.schemes[like.scheme]).tolist()
    faults: list[list[str]] = [[] for _ in score.rows]
    for fault in score.faults:
        for case in fault.cases:
            faults[case].append(fault.kind)
    columns["faults"] = [" ".join(dict.fromkeys(kinds)) for kinds in faults]
    yield list(columns)
    yield from map(list, zip(*columns.values(), strict=True))
