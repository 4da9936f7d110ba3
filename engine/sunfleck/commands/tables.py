"""What the commands that read a case table share: their flags, the account, and the standard output."""

import argparse
import codecs
import io
import os
import re
import stat
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from sunfleck.basics.naming import plain
from sunfleck.commands.cases import COLUMNS
from sunfleck.files.account import Account, Question
from sunfleck.files.decoding import MAX_BYTES
from sunfleck.files.table import Table, read_table

KINDS = f"CSV, TSV or xlsx, plain or in a zip or gzip archive, up to {MAX_BYTES // 10**6} MB"
_LAYOUT = {
    "sheet": ("NAME", "the workbook's sheet"),
    "member": ("NAME", "the file within a zip archive"),
    "separator": ("NAME", "comma, semicolon, tab, spaces and so on"),
    "decimal": ("MARK", "point or comma"),
    "header": ("ROW", "the header's row number, or none"),
    "hidden": ("WHAT", "skip or read a workbook's hidden rows"),
}


def add_flags(command: argparse.ArgumentParser, what: str, example: str) -> None:
    """`what` a column can be named for, and an `example` of that."""
    command.add_argument("--band", help="visible or near-infrared, for the snow of rows that name neither")
    flags = command.add_argument_group("to correct how the file is read")
    flags.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="NAME=HEADER",
        help=f"take {what} from this header or column number, or from none, as in {example}; may be repeated",
    )
    flags.add_argument("--encoding", help="the input's code page, if it is not Unicode (default: cp1252)")
    for name, (metavar, help) in _LAYOUT.items():
        flags.add_argument(f"--{name}", metavar=metavar, help=help)


@contextmanager
def reading(options: argparse.Namespace, expected: Collection[str] = ()) -> Iterator[tuple[Table, dict[str, str]]]:
    """The input, and the columns that were named. A question that arises meanwhile says which flag answers it."""
    named = _named(options.column)
    headers = [header for header in named.values() if not header.isdecimal() and header.casefold() != "none"]
    layout = {name: getattr(options, name) for name in _LAYOUT}
    try:
        yield (
            read_table(options.input, [*COLUMNS, *expected, *headers], encoding=options.encoding, layout=layout),
            named,
        )
    except Question as error:
        advice = str(error).removeprefix(error.question)
        raise ValueError(error.question + re.sub(r"layout=\{'(\w+)': …\}", r"--\1", advice, count=1)) from None


def tell(path: Path, account: Account, without: Collection[str] = ()) -> None:
    """Give the account on standard error, without the lines that are said elsewhere."""
    lines = [line for line in str(account).split("\n") if line not in without]
    print(f"sunfleck: {path}: " + "\n  ".join(lines), file=sys.stderr)


def require_csv(output: Path | None) -> None:
    if output and output.suffix.lower() in (".xlsx", ".xls"):
        raise ValueError(f"the output is CSV, so it cannot be named {output.name}")


def _named(flags: list[str]) -> dict[str, str]:
    named: dict[str, str] = {}
    for flag in flags:
        role, _, header = (part.strip() for part in flag.partition("="))
        if not role or not header:
            raise ValueError(f"--column is {flag!r}, but must be NAME=HEADER, as in lai=LAI_total or snow=none")
        if plain(role) in map(plain, named):
            raise ValueError(f"--column names {role} twice")
        named[role] = header
    return named


def write_out(data: bytes) -> None:
    """A byte-order mark is for Excel, so it goes only at the start of a file, and never into a pipe."""
    if not _at_start_of_file():
        data = data.removeprefix(codecs.BOM_UTF8)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # notes hold Greek letters, which a code page may lack
    sys.stdout.write(data.decode())
    sys.stdout.flush()


def _at_start_of_file() -> bool:
    try:
        sys.stdout.flush()
        status = os.fstat(sys.stdout.fileno())
    except (OSError, ValueError):
        return False
    return stat.S_ISREG(status.st_mode) and status.st_size == 0  # a file that is appended to starts at position 0 too


def drop(stream: TextIO) -> None:
    """Spare Python's last flush of a stream from failing again."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())
