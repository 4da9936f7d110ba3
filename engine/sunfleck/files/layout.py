"""Where a file's table lies: its sheet, separator and header, as the evidence or the caller has it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import chain, dropwhile
from typing import NamedTuple, Self

from sunfleck.basics.naming import choose
from sunfleck.files.account import Account, Preview, names
from sunfleck.files.body import Body
from sunfleck.files.cells import UNCALCULATED, is_value
from sunfleck.files.decoding import decode, opening, stored_as
from sunfleck.files.headers import ROW_NAMES, Row, Rows, data_rows, find_header, first_rows, read_header, usual_width
from sunfleck.files.recognising import SPECTRUM_BYTES, not_a_table
from sunfleck.files.separators import SEPARATORS, Reading, best_readings, read_as, split
from sunfleck.files.workbooks import Sheet, Workbook

DECIMAL_MARKS = {"point": ".", "comma": ","}
_HIDDEN = ("skip", "read")
_STORAGE = {"comma": "CSV", "semicolon": "CSV with semicolons", "tab": "TSV", "none": "one column of text"}
_NAMES = {separator: name for name, separator in SEPARATORS.items()}
_OFFERED_ROWS, _RANKED_LINES = 12, 80


class Layout(NamedTuple):
    """What the caller says of a file. None leaves it to the reader."""

    member: str | None = None
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    #: The header's row, or 0 if there is none.
    header: int | None = None
    hidden: str | None = None

    @classmethod
    def of(cls, layout: Mapping[str, object] | None) -> Self:
        given = {
            choose("layout key", name, cls._fields): str(x) for name, x in (layout or {}).items() if x not in (None, "")
        }

        def mark(name: str, marks: Mapping[str, str]) -> str | None:
            text = given.get(name)
            return text if text is None or text in marks.values() else marks[choose(name, text, list(marks))]

        header = given.get("header", "").strip().casefold()
        if not re.fullmatch(r"|none|[1-9]\d{0,8}", header):
            raise ValueError(f"the header is {header[:40]!r}, but must be a row number from 1 up, or none")
        return cls(
            given.get("member"),
            given.get("sheet"),
            mark("separator", SEPARATORS),
            mark("decimal", DECIMAL_MARKS),
            int(header.replace("none", "0")) if header else None,
            choose("hidden", given["hidden"], _HIDDEN) if "hidden" in given else None,
        )


class Hints(NamedTuple):
    """What the reader of one kind of file knows of it, besides the headers that it expects."""

    #: The lines at the top of a text that it has read itself. They are passed over.
    preamble: int = 0
    #: Finds a header that would be taken for data, such as a row of wavelengths.
    header: Callable[[list[Row]], Row | None] = lambda head: None
    #: Whether one column would be no use, so that the comma in 400,5 can only be a separator.
    several_columns: bool = False


@dataclass
class Opened:
    """A table whose header is settled, and whose rows are still to be read."""

    #: Empty for a workbook.
    separator: str
    has_header: bool
    names: list[str]
    #: How many of the expected headers it has.
    known: int
    #: The header's row, with its titles and units.
    above: list[list[str]]
    rows: Rows
    #: The first lines, to tell a file of another kind by.
    top: str = ""
    sheet: Sheet | None = None
    #: The lines of text above the header, or above the data if there is none.
    titles: tuple[str, ...] = ()

    def report(self, body: Body, given: Layout, account: Account) -> None:
        """Tell what only the whole table shows."""
        if self.separator == " " and body.short_rows:
            account.note(
                f"A cell is lacking in {len(body.short_rows):,} of the rows, from row {body.short_rows[0]}. "
                "Spaces do not show which, so the last columns were taken as blank."
            )
        if self.sheet is None:
            return
        if self.sheet.hidden_rows:
            account.take("layout.hidden", "Hidden rows", given.hidden or "skip", _HIDDEN)
        kept = [(i, self.names[i], column) for i, column in zip(body.kept, body.columns, strict=True) if any(column)]
        if hidden := [name for i, name, _ in kept if any(i in span for span in self.sheet.hidden_columns)]:
            account.note(f"Hidden columns were read like the others: {names(hidden)}.")
        if scaled := [name for i, name, _ in kept if i in self.sheet.scaled_columns]:
            account.note(f"Numbers shown in thousands or millions were read as shown: {names(scaled)}.")
        if waiting := [name for _, name, cells in kept if any(x.startswith(UNCALCULATED) for x in cells)]:
            account.note(f"Formulas that were never calculated have no values: {names(waiting)}.")


def rank_member(wanted: set[str], name: str, head: bytes) -> int:
    """How much a file in an archive looks like the table that is wanted."""
    if name.casefold().endswith((".xlsx", ".xlsm")):
        return 2
    if not_a_table(head):
        return 0
    try:
        reading = best_readings("\n".join(opening(head).split("\n")[:_RANKED_LINES]), wanted)[0]
    except ValueError:
        return 1
    if 2 * len(data_rows(reading.head, reading.header)) < len(reading.head) - 20 or not data_rows(reading.head):
        return 1
    return 2 + (reading.header.known(wanted) if reading.header else 0) - ("readme" in name.casefold())


def open_text(
    data: bytes, encoding: str | None, wanted: set[str], given: Layout, hints: Hints, account: Account
) -> Opened:
    text = decode(data, encoding, account)
    if hints.preamble:  # blank lines keep the rows' numbers
        text = "\n" * hints.preamble + re.split(r"\r\n|\r|\n", text, maxsplit=hints.preamble)[-1]
    choice = ("layout.separator", "Separator")
    if given.sheet:
        account.note(f"The file is not a workbook, so it has no sheet {given.sheet!r}.")
    if given.separator:
        account.take(*choice, _NAMES[given.separator], SEPARATORS)
        reading = read_as(text, given.separator, wanted, given.header)
    else:
        reading, *rivals = best_readings(text, wanted, given.header)
        if rivals and (given.decimal == "." or hints.several_columns):
            reading = rivals[0]
        elif rivals and not given.decimal:
            _preview(reading.head, account)
            row = data_rows(reading.head, reading.header)[0]
            question = (
                f"row {row.number} is {row.cells[0]!r}, which could be two cells or one number with a decimal comma; "
                "say whether the separator is a comma or none"
            )
            raise account.ask(*choice, ("comma", "none"), question)
    name = _NAMES[reading.separator]
    account.take(*choice, name, SEPARATORS)
    stored_as(account, _STORAGE.get(name, f"text with {name.removesuffix('s')}s between its columns"))
    if given.header is None and (header := hints.header(reading.head)):
        reading = reading._replace(header=header, short=reading.short and header is reading.header)
    opened = _settle(reading, split(text, reading.separator), wanted, given, account)
    opened.top = opening(data, SPECTRUM_BYTES)
    return opened


def open_workbook(
    data: bytes, wanted: set[str], given: Layout, hints: Hints, max_bytes: int, account: Account
) -> Opened:
    sheets = Workbook(data, max_bytes).sheets
    stored_as(account, "xlsx")
    choice, options = ("layout.sheet", "Sheet"), [sheet.name for sheet in sheets]
    if given.sheet:
        if not (sheets := [x for x in sheets if x.name.strip().casefold() == given.sheet.strip().casefold()]):
            raise account.ask(*choice, options, f"the workbook has no sheet {given.sheet!r}")
    elif not (sheets := [sheet for sheet in sheets if sheet.visible]):
        raise ValueError("the workbook has no visible sheet")
    filled = []
    for sheet in sheets:
        if head := first_rows(rows := sheet.rows()):
            header = hints.header(head) or find_header(head, wanted)
            rank = (header.known(wanted) if header else 0, bool(data_rows(head, header)), header.width if header else 0)
            filled.append((rank, sheet, Reading("", head, header), rows))
    if not filled:
        account.take(*choice, sheets[0].name, options * (len(options) > 1))
        raise ValueError(f"the sheet {sheets[0].name!r} is empty" if given.sheet else "the workbook is empty")
    _, sheet, reading, rows = max(filled, key=lambda x: x[0])
    account.take(*choice, sheet.name, options * (len(options) > 1), f"one of {len(options)}" * (len(options) > 1))
    if len(filled) > 1:
        others = names([repr(x.name) for _, x, _, _ in filled if x is not sheet], 5)
        account.note(f"The workbook has several sheets; {sheet.name!r} was read, and not {others}.")
    if given.header is not None:
        reading = reading._replace(header=next((row for row in reading.head if row.number == given.header), None))
    opened = _settle(reading, chain(((row.number, row.cells) for row in reading.head), rows), wanted, given, account)
    opened.sheet, opened.top = sheet, "\n".join("\t".join(row.filled) for row in reading.head)
    return opened


def _settle(reading: Reading, rows: Rows, wanted: set[str], given: Layout, account: Account) -> Opened:
    """Name the columns, and count the rows above the data."""
    separator, head, header, short = reading
    if not head:
        raise ValueError("the file is empty")
    _preview(head, account)
    near = [row.number for row in head[:_OFFERED_ROWS]] + ([header.number] if header else [])
    choice, options = ("layout.header", "Header row"), [*map(str, sorted(set(near))), "none"]
    if given.header and header is None:
        raise account.ask(*choice, options, f"row {given.header} is blank or too far down to be the header")
    if header:
        columns, unit_rows = read_header(head, header, short)
        if not separator:  # a sheet's rows have no set length
            columns += [""] * (max(row.width for row in head if row.number >= header.number) - len(columns))
        start = max([header.number, *unit_rows]) + 1
        details = [f"units in row{'s' * (len(unit_rows) > 1)} {names([*map(str, unit_rows)])}"] * bool(unit_rows)
        details += ["the first column holds row names"] * (ROW_NAMES in columns)
        account.take(*choice, str(header.number), options, "; ".join(details))
        titles = [row.number for row in head if row.number < header.number]
        account.leave_out(titles, "a title or comment above the header")
        if short:
            account.note("The header is one cell shorter than its rows, so their first cells were taken as row names.")
        below = [row for row in head if row.number >= start][:1]
        if header.filled[0].startswith("//") and header.width > 1 and below and below[0].width == 1:
            account.leave_out([below[0].number], "CloudCompare's count of the points")
            start = below[0].number + 1
    else:
        data = data_rows(head) or [row for row in head if not row.comment]
        if not data:
            raise ValueError("the file holds only comments")
        width = usual_width(data)
        # Narrower rows at the top are titles, such as "Latitude, 50", unless they hold numbers alone.
        start = next(row.number for row in data if row.width >= width or all(map(is_value, row.filled)))
        columns = [f"column {i + 1}" for i in range(max(row.width for row in data if row.number >= start))]
        account.take(*choice, "none", options, "the columns are numbered")
        account.leave_out([row.number for row in head if row.number < start], "a title or comment above the data")
    above = [row.cells for row in head if (header.number if given.header and header else 0) <= row.number < start]
    above += [header.names] if header else []
    known = header.known(wanted) if header else 0
    body = dropwhile(lambda row: row[0] < start, rows)
    lines = tuple(" ".join(row.filled) for row in head if row.number < (header.number if header else start))
    return Opened(separator, header is not None, columns, known, above, body, titles=lines)


def _preview(head: list[Row], account: Account) -> None:
    """Show the top of the file as it is, until its header is settled."""
    top = head[:6]
    width = max((row.width for row in top), default=0)
    cells = [(row.cells + [""] * width)[:width] for row in top]
    account.preview = Preview([f"column {i + 1}" for i in range(width)], [row.number for row in top], cells)
