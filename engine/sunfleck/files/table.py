"""One tolerant reader for CSV, TSV and xlsx. It never guesses at a number in silence."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.files.account import Account, names
from sunfleck.files.body import Body
from sunfleck.files.cells import (
    ERROR,
    MISSING,
    NUMBER,
    UNCALCULATED,
    UNIT_IN_HEADER,
    WITH_COMMA,
    is_irradiance,
    is_value,
    key,
)
from sunfleck.files.decoding import MAX_BYTES, Source, is_workbook, load
from sunfleck.files.headers import ROW_NAMES
from sunfleck.files.layout import DECIMAL_MARKS, Hints, Layout, Opened, open_text, open_workbook, rank_member
from sunfleck.files.recognising import not_a_table, spectrum

__all__ = ["Table", "is_irradiance", "key", "read_table"]

_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_DECIMAL = ("layout.decimal", "Decimal mark")


@dataclass(frozen=True)
class Table:
    """A table's cells as text, a list for each column. `rows` are the row numbers in the file."""

    headers: list[str]
    columns: list[list[str]]
    rows: list[int]
    #: Empty for a workbook.
    delimiter: str = ","
    #: A file with no header row has the headers ``column 1``, ``column 2``…
    has_header: bool = True
    #: The file's headers, with those of the columns that were not kept.
    all_headers: list[str] = field(default_factory=list)
    #: The decimal mark, if the caller gave it.
    given_mark: str | None = None
    #: The reader's account, which also holds the question if a number proves ambiguous.
    account: Account = field(default_factory=Account, compare=False, repr=False)
    #: The lines of text above the table.
    titles: tuple[str, ...] = ()

    @property
    def row_names(self) -> list[int]:
        """The columns in which R or pandas labelled the rows. They are not data."""
        return [i for i, header in enumerate(self.headers) if re.fullmatch(rf"{ROW_NAMES}( \d+)?", header)]

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that is present."""
        for name in names:
            exact = [i for i, header in enumerate(self.headers) if header == name]
            found = [i for i, header in enumerate(self.headers) if key(header) == key(name)]
            if len(exact) == 1 and UNIT_IN_HEADER.search(name):
                return self._calculated(exact[0])
            if len(found) > 1:
                raise ValueError(f"the table has {len(found)} columns named {name}; keep one")
            if found:
                return self._calculated(found[0])
        return None

    def require(self, name: str) -> int:
        """As `find`, for a column that must be there."""
        column = self.find(name)
        if column is not None:
            return column
        listed = names(self.all_headers or self.headers, 40)
        if not self.has_header:
            raise ValueError(f"the file has no header row that names its columns, so it has no column {name}")
        raise ValueError(f"the table has no column {name}; its columns are {listed}")

    def position(self, name: str) -> int:
        """The column with this header, as it is written or else as it is spelt."""
        return self.headers.index(name) if name in self.headers else self.require(name)

    def _calculated(self, column: int) -> int:
        """The column, unless a formula in it has no value. Formulas in columns that nobody asks for do no harm."""
        if not self.delimiter and (cell := next((x for x in self.columns[column] if x.startswith(UNCALCULATED)), "")):
            raise ValueError(
                f"cell {cell.removeprefix(UNCALCULATED)} ({self.headers[column]}) holds a formula that was never "
                "calculated; open the workbook in a spreadsheet program, recalculate it (Ctrl+Shift+F9 in "
                "LibreOffice) and save it again"
            )
        return column

    def unit(self, column: int) -> str:
        """What the header holds in brackets, in lower case."""
        found = UNIT_IN_HEADER.search(self.headers[column])
        return found[1].strip().casefold() if found else ""

    @cached_property
    def decimal_mark(self) -> str | None:
        """The decimal mark that the cells show beyond doubt, if they do."""
        if self.given_mark:
            return self.given_mark
        cells = [cell for column in self.columns for cell in column[:2000] if NUMBER.fullmatch(cell)]
        with_comma = [cell for cell in cells if WITH_COMMA.fullmatch(cell)]
        if any(not _GROUPED[","].fullmatch(cell) for cell in with_comma):
            return ","
        if any(cell.count(".") == 1 and not _GROUPED["."].fullmatch(cell) for cell in cells):
            return "," if cells and all(cell.rfind(",") > cell.rfind(".") for cell in cells if "." in cell) else "."
        return "," if with_comma and self.delimiter == ";" else None

    def is_numeric(self, column: int) -> bool:
        """Whether most of a column's first filled cells are numbers. Row names never are."""
        cells = [cell for cell in self.columns[column][:200] if cell.casefold() not in MISSING]
        numbers = sum(bool(NUMBER.fullmatch(cell) or ERROR.fullmatch(cell)) for cell in cells)
        return 2 * numbers > len(cells) and column not in self.row_names

    def numbers(self, column: int) -> Array:
        """A column as floats, with NaN for missing cells and −9999. A percentage becomes a fraction."""
        cells = self.columns[self._calculated(column)]
        try:
            if self.decimal_mark == ",":
                raise ValueError
            values = np.array(cells, dtype=float)
        except ValueError:
            values = np.array([self._number(column, index) for index in range(len(cells))])
        values[(values <= -9999) & (values > -10000)] = np.nan
        if self.unit(column) in ("%", "percent", "per cent"):
            return np.where([cell.endswith("%") for cell in cells], values, values / 100)
        return values

    def _number(self, column: int, index: int) -> float:
        cell = self.columns[column][index]
        if cell.casefold() in MISSING:
            return np.nan
        text = re.sub(r"(?<=\d)[\s'’](?=\d{3})|[\s%°]+$|^'", "", cell.replace("−", "-").replace("．", "."))
        place = f"row {self.rows[index]}: {self.headers[column]} is {cell[:40]!r}"
        other = "." if self.decimal_mark == "," else ","
        if "," in text and "." in text:
            grouping, decimal = sorted(",.", key=text.rfind)
            if _GROUPED[grouping].fullmatch(text.rpartition(decimal)[0]):
                text = text.replace(grouping, "")
        elif other in text and (self.delimiter or other == ","):  # a workbook's own numbers always have points
            if _GROUPED[other].fullmatch(text):
                if not self.given_mark:
                    question = f"{place}, which could hold thousands or decimals; write it without grouping"
                    raise self.account.ask(*_DECIMAL, DECIMAL_MARKS, f"{question}, or say which the decimal mark is")
                text = text.replace(other, "")
            elif self.given_mark:
                raise ValueError(f"{place}, but the decimal mark was given as {self.given_mark!r}")
        try:
            return float(text.replace(",", ".") + ("e-2" if cell.endswith("%") else ""))
        except ValueError:
            cause = "a spreadsheet's error and not a number" if ERROR.fullmatch(cell) else "not a number"
            raise ValueError(f"{place}, which is {cause}") from None


def read_table(
    source: Source,
    expected: Collection[str] = (),
    *,
    keep: Callable[[str], bool] | None = None,
    encoding: str | None = None,
    layout: Mapping[str, str] | None = None,
    max_bytes: int = MAX_BYTES,
    account: Account | None = None,
    hints: Hints | None = None,
) -> Table:
    """Read a file or its bytes, and tell the account how.

    `expected` headers help to find the header, the sheet and the file in an archive. `keep` picks the columns to hold.
    `layout` overrules the choice of ``member``, ``sheet``, ``separator``, ``decimal``, ``header`` or ``hidden``.
    """
    account, given, wanted = account or Account(), Layout.of(layout), {key(name) for name in expected} - {""}
    data = load(source, max_bytes, account, given.member, partial(rank_member, wanted))
    if refusal := not_a_table(data):
        raise ValueError(refusal)
    if is_workbook(data):
        opened = open_workbook(data, wanted, given, hints or Hints(), max_bytes, account)
    else:
        opened = open_text(data, encoding, wanted, given, hints or Hints(), account)
    unexpected = wanted and not opened.known and given.header is None and "wavelength" not in wanted
    if unexpected and (refusal := spectrum(opened.top)):
        raise ValueError(refusal)
    table = _gather(opened, keep, given, account)
    mark = next(name for name, mark in DECIMAL_MARKS.items() if mark == (table.decimal_mark or "."))
    account.take(*_DECIMAL, mark, DECIMAL_MARKS, "as in 0,5" * (mark == "comma"))
    return table


def _gather(opened: Opened, keep: Callable[[str], bool] | None, given: Layout, account: Account) -> Table:
    headers, sheet = opened.names, opened.sheet
    kept = [i for i, x in enumerate(headers) if keep is None or keep(x) or keep(UNIT_IN_HEADER.sub("", x).strip())]
    body = Body(headers, kept, account, in_sheet=bool(sheet))
    hidden = sheet.hidden_rows if sheet and given.hidden != "read" else ()
    body.gather(opened.rows, opened.above, hidden, sheet.summary_rows if sheet else ())
    opened.report(body, given, account)
    if not body.rows and 2 * sum(map(is_value, headers)) > len(headers):
        raise ValueError("the values run along a row; transpose the table, so that they run down a column")
    if not body.rows:
        raise ValueError("the table has a header but no rows" + " on show" * bool(account.rows))
    used: list[tuple[str, list[str]]] = []
    for index, column in zip(kept, body.columns, strict=True):
        # A header that is merged across two columns names one.
        merged = sheet and used and used[-1][0] == headers[index] and (used[-1][1] == column or not any(column))
        if (headers[index] or any(column)) and not merged:
            used.append((headers[index], column))
    return Table(
        [header for header, _ in used],
        [column for _, column in used],
        body.rows,
        opened.separator,
        opened.has_header,
        [header for header, _ in used] if keep is None else [header for header in headers if header],
        given.decimal,
        account,
        opened.titles,
    )
