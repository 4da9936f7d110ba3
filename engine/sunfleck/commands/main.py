"""The `sunfleck` command."""

from __future__ import annotations

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from sunfleck import __version__, land, presets, schemes
from sunfleck.commands.cases import COLUMNS, REQUIRED, Cases
from sunfleck.commands.grid import run_grid
from sunfleck.files.decoding import MAX_BYTES
from sunfleck.files.table import read_table
from sunfleck.files.writing import replacing, write_csv
from sunfleck.schemes.registry import load_plugin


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

    grid = commands.add_parser("grid", help="solve a land-model grid", description="Solve a NetCDF grid, in chunks.")
    grid.add_argument("input", type=Path, metavar="in.nc")
    grid.add_argument("output", type=Path, metavar="out.nc")
    grid.add_argument("--scheme", default="sellers", help="a scheme's text form (default: sellers)")
    grid.add_argument("--source", default="clm5", help="the plant types: clm5 (default) or ctsm5.4")
    grid.add_argument(
        "--layers",
        action="append",
        default=[],
        metavar="NAME=ANGLES/…",
        help="give a plant type equal layers, as in 'BET tropical=fixed:40/fixed:20/fixed:10'; may be repeated",
    )
    grid.add_argument("--scheduler", metavar="ADDRESS", help="a running Dask cluster (default: this machine's cores)")
    grid.set_defaults(command=_grid)

    for command in (run, grid):
        command.add_argument(
            "--plugin",
            action="append",
            default=[],
            metavar="FILE",
            help="a Python file that registers schemes of your own; may be repeated",
        )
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


def _grid(options: argparse.Namespace) -> None:
    plants: dict[int | str, land.Plant] = {}
    for text in options.layers:
        name, _, angles = text.partition("=")
        plants[name] = land.layered(presets.plant_type(name, options.source), *angles.split("/"))
    settings = {"scheme": schemes.get(options.scheme), "plant_types": plants, "source": options.source}
    run_grid(options.input, options.output, options.scheduler, **settings)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = _parser().parse_args(arguments)
    try:
        for path in options.plugin:
            load_plugin(path)
    except ValueError as error:
        print(f"sunfleck: {error}", file=sys.stderr)
        return 1
    try:
        output = options.output
        if output and output.is_file() and options.input.is_file() and output.samefile(options.input):
            raise ValueError("the output would overwrite the input; choose another name")
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"sunfleck: {message}", file=sys.stderr)
            options.command(options)
    except ValueError as error:
        print(f"sunfleck: {options.input}: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
