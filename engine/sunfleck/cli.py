"""The `sunfleck` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from sunfleck import __version__, schemes
from sunfleck.cases import COLUMNS, REQUIRED, Cases
from sunfleck.files.decoding import MAX_BYTES
from sunfleck.files.table import read_table
from sunfleck.files.writing import replacing, write_csv


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sunfleck", description="Sunlight in plant canopies.")
    parser.add_argument("--version", action="version", version=f"sunfleck {__version__}")
    commands = parser.add_subparsers(required=True, metavar="command")

    run = commands.add_parser(
        "run",
        help="solve a table of canopies",
        description=f"Solve a table of canopies. Required columns: {', '.join(REQUIRED)}. "
        f"Optional: {', '.join(COLUMNS[len(REQUIRED) :])}. Schemes: {', '.join(schemes.names())}.",
    )
    run.add_argument("input", type=Path, metavar="cases", help=f"CSV, TSV or xlsx, up to {MAX_BYTES // 10**6} MB")
    run.add_argument("-o", "--output", type=Path, help="the CSV file to write (default: standard output)")
    run.add_argument("--encoding", help="the input's code page, if it is not Unicode (default: cp1252)")
    run.set_defaults(command=_run)
    return parser


def _run(options: argparse.Namespace) -> None:
    if options.output and options.output.suffix.lower() in (".xlsx", ".xls"):
        raise ValueError(f"the output is CSV, so it cannot be named {options.output.name}")
    cases = Cases(read_table(options.input, COLUMNS, encoding=options.encoding))
    for warning in cases.warnings:
        print(f"sunfleck: {warning}", file=sys.stderr)
    if options.output:
        with replacing(options.output) as draft, draft.open("w", encoding="utf-8", newline="") as file:
            write_csv(file, cases.results())
    else:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # notes hold Greek letters, which a code page may lack
        write_csv(sys.stdout, cases.results())
        sys.stdout.flush()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = _parser().parse_args(arguments)
    try:
        output = options.output
        if output and output.is_file() and options.input.is_file() and output.samefile(options.input):
            raise ValueError("the output would overwrite the input; choose another name")
        options.command(options)
    except ValueError as error:
        print(f"sunfleck: {options.input}: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
