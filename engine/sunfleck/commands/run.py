"""`sunfleck run`: a table of cases in, a table of results out."""

import argparse
from pathlib import Path

from sunfleck import crowns, schemes
from sunfleck.commands import tables
from sunfleck.commands.cases import REQUIRED, Cases
from sunfleck.commands.cases.columns import OF_STANDS, ROLES
from sunfleck.files.writing import csv_bytes, replacing


def add_to(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> argparse.ArgumentParser:
    run = commands.add_parser(
        "run",
        help="solve a table of canopies",
        description=f"Solve a table of canopies. Required columns: {', '.join(REQUIRED)}. "
        f"Optional: {', '.join(x for x in ROLES if x not in (*REQUIRED, *OF_STANDS))}. "
        f"Schemes: {', '.join(schemes.names())}. "
        "A row with cover (0 to 1), radius, depth and height has its leaves in crowns. Lengths are in metres; depth is "
        f"a crown's full depth, and height is its centre's. Its optional method is one of {', '.join(crowns.METHODS)}. "
        "The first is the default, and the last four use the scheme.",
    )
    run.add_argument("input", type=Path, metavar="cases", help=tables.KINDS)
    run.add_argument("-o", "--output", type=Path, help="the CSV file to write (default: standard output)")
    tables.add_flags(run, "an input", "lai=LAI_total")
    run.set_defaults(command=_run)
    return run


def _run(options: argparse.Namespace) -> None:
    tables.require_csv(options.output)
    with tables.reading(options) as (table, named):
        cases = Cases(table, named, options.band)
    if cases.has_layers:
        table.account.note(
            "The output keeps only the top row of a layered case, with its areas summed. Run or scored again, that "
            "row is another canopy."
        )
    tables.tell(options.input, table.account)
    if options.output:
        with replacing(options.output) as draft:
            draft.write_bytes(csv_bytes(cases.results()))
    else:
        tables.write_out(csv_bytes(cases.results()))
