"""What Fortran prints, and no spreadsheet does."""

import re
from dataclasses import replace

from sunfleck.files.cells import NUMBER
from sunfleck.files.table import Table

# It writes D for double precision, and drops the E from an exponent of three digits.
_EXPONENT = re.compile(r"(?<=[\d.])(?:[dDqQ](?=[-+]?\d+$)|(?=[-+]\d{3}$))")
_ANY_EXPONENT = re.compile(r"[-+dDqQ](?<=[\d.].)[-+]?\d")


def as_usually_written(table: Table) -> Table:
    """The table with a value in each cell, and with everyone else's exponents."""
    table = _spread(table)
    columns = [[*map(_usual, cells)] if _ANY_EXPONENT.search(" ".join(cells)) else cells for cells in table.columns]
    return replace(table, columns=columns)


def _usual(cell: str) -> str:
    written = _EXPONENT.sub("e", cell, count=1) if "." in cell else cell
    return written if NUMBER.fullmatch(written) else cell


def _spread(table: Table) -> Table:
    """``print *, trim(line), results`` leaves the results in the line's last cell, with spaces between them."""
    last = max((i for i, cells in enumerate(table.columns) if any(cells)), default=0)
    headers = " ".join(table.headers[last:]).split()
    rows = [cell.split() for cell in table.columns[last]]
    fits = all(len(row) == len(headers) and NUMBER.fullmatch(_usual(row[0])) for row in rows)
    if table.delimiter != "," or len(headers) < 2 or not fits or not NUMBER.fullmatch(_usual(rows[0][1])):
        return table
    table.account.note(f"The columns from {headers[0]} onwards are parted by spaces, and the others by commas.")
    columns = [*table.columns[:last], *map(list, zip(*rows, strict=True))]
    return replace(table, headers=[*table.headers[:last], *headers], columns=columns, all_headers=[])
