"""`sunfleck score`: the standard cases out, or a table of results in and its score out."""

import argparse
import io
import math
import sys
from contextlib import suppress
from pathlib import Path

from sunfleck import schemes
from sunfleck.commands import tables
from sunfleck.commands.score.findings import Score
from sunfleck.commands.score.headers import RESULTS, label
from sunfleck.commands.score.likeness import OF_EXACT
from sunfleck.commands.score.report import error_rows, report, wrapped
from sunfleck.commands.score.scoring import score
from sunfleck.commands.score.standard import VERSIONS, standard_cases
from sunfleck.files.writing import csv_bytes, replacing

#: Unreadable input is 1, as in every command, and argparse has 2.
FAILED = 3
_NEXT_STEP = (
    "Run your model on each row, and add any of these columns, as shares of the incoming light: direct_albedo, "
    "direct_transmittance, direct_absorptance and direct_absorbed_sunlit, and the same four for diffuse_. "
    "Transmittance is all the light that falls on the soil, and absorptance is the leaves'. CLM's albd, albi, fabd "
    "and fabi will do too. Then run: sunfleck score results.csv"
)


def add_to(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "score",
        help="score your own model's results",
        description="Score your own model against the exact answer and our schemes. --cases writes the standard "
        f"cases, but any case table without crowns will do. {_NEXT_STEP}",
        epilog=f"Exit status: 0, or 1 if the table cannot be read, or {FAILED} if it fails the tolerance.",
    )
    parser.add_argument("input", type=Path, nargs="?", metavar="results", help=f"cases with results: {tables.KINDS}")
    parser.add_argument("--cases", action="store_true", help="write the standard cases, and score nothing")
    parser.add_argument(
        "-o", "--output", type=Path, help="a CSV file for each case's errors, or with --cases for the cases"
    )
    parser.add_argument(
        "--tolerance",
        type=_tolerance,
        metavar="X",
        help="fail if any error is larger, or there is a NaN, a value out of range, a broken energy budget, "
        "an empty column or a missing standard case",
    )
    parser.add_argument(
        "--against", default="exact", metavar="SCHEME", help="measure errors from this (default: exact)"
    )
    tables.add_flags(parser, "an input or a result", "direct_albedo=alb1")
    parser.set_defaults(command=_run, refuse=parser.error)
    return parser


def _tolerance(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (value := float(text.lower().replace("d", "e"))) < math.inf:
            return value
    raise argparse.ArgumentTypeError(f"{text!r} is not a share of the light, such as 0.01 or 1e-6")


def _run(options: argparse.Namespace) -> int:
    if options.cases:
        return _write_cases(options)
    if not options.input:
        options.refuse("give a table of results to score, or --cases to write the standard cases")
    try:
        schemes.get(options.against)
    except ValueError as error:
        options.refuse(f"argument --against: {error}")
    tables.require_csv(options.output)
    with tables.reading(options, RESULTS) as (table, named):
        found = score(table, named, options.band, options.against, every_sunlit=False)
    passes, outcome = (True, "") if options.tolerance is None else _judged(found, options.tolerance)
    # Whoever stops reading early must not change the exit status.
    if options.output:
        with suppress(BrokenPipeError), replacing(options.output) as draft:
            draft.write_bytes(csv_bytes(error_rows(found)))
    try:
        tables.tell(options.input, table.account, without=found.cautions)
    except BrokenPipeError:
        tables.drop(sys.stderr)
    try:
        tables.write_out(report(found, outcome).encode())
    except BrokenPipeError:
        tables.drop(sys.stdout)
    return 0 if passes else FAILED


def _judged(found: Score, tolerance: float) -> tuple[bool, str]:
    """Whether a score passes, and a sentence that says why."""
    worst, reasons = found.overall, [*(fault.brief for fault in found.faults if fault.fails), *found.omissions]
    error = f"{abs(worst.worst):.3g}"
    if abs(worst.worst) > tolerance:
        place = f"{label(found.results[worst.result])}, row {found.rows[worst.case]}"
        reasons.insert(0, f"an error of {error} ({place})")
    test = f"the tolerance of {tolerance:g} against {found.against}"
    if reasons:
        unsure = found.against == "exact" and tolerance < abs(worst.worst) <= OF_EXACT
        limit = f" But exact itself is good only to {OF_EXACT:g}." * unsure
        return False, f"FAILED {test}: {'; '.join(dict.fromkeys(reasons))}.{limit}"
    return True, f"PASSED {test}: the worst error is {error}."


def _write_cases(options: argparse.Namespace) -> int:
    if options.tolerance is not None or (options.input and options.output):
        options.refuse("--cases only writes the standard cases, to one file; to score a table, leave it out")
    data, path = standard_cases(), options.output or options.input
    if path:
        tables.require_csv(path)
        _keep_results(path, data, is_flagged=bool(options.output))
        with replacing(path) as draft:
            draft.write_bytes(data)
    elif isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.flush()
        sys.stdout.buffer.write(data)  # as text, its lines would end otherwise on Windows
        sys.stdout.flush()
    else:
        tables.write_out(data)
    count = data.count(b"\n") - 1
    said = f"wrote the {count} cases of {VERSIONS[-1]}{f' to {path}' * bool(path)}. {_NEXT_STEP}"
    print("\n".join(wrapped(said, "sunfleck: ")), file=sys.stderr)
    return 0


def _keep_results(path: Path, cases: bytes, is_flagged: bool) -> None:
    """A file named after -o is replaced, as in any command, unless it holds these cases with more. No other is."""
    if not path.is_file():
        return
    with path.open("rb") as file:
        held = file.read(2 * len(cases))
    if held not in (b"", cases) and (not is_flagged or b"std1-" in held):
        raise ValueError(f"--cases would overwrite {path}; choose another name, or leave out --cases to score it")
