"""From a file to a table, past the preamble of a spectral library or of an instrument."""

import re
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from functools import partial

import numpy as np

from sunfleck.files.account import Account, names
from sunfleck.files.cells import is_value
from sunfleck.files.decoding import Source, decode, load, opening
from sunfleck.files.headers import Row
from sunfleck.files.layout import Hints, Layout, rank_member
from sunfleck.files.table import Table, read_table
from sunfleck.spectra.reading.headings import field, held_in_sheets, names_wavelengths, subjects_of

_FEWEST_IN_A_ROW, _LONGEST_PREAMBLE = 4, 300
# Such as 350, X350.5 as R has it, Wave_350, R350 or 0,35 µm.
_WAVELENGTH = re.compile(r"([^\d]{0,24}?)[ _.]?(\d+(?:[.,]\d+)?(?:[eE][-+]\d\d?)?)[ _.]?[(\[]?(nm|[µμu]m)?[)\]]?")
_END_OF_PREAMBLE = re.compile(r"(?i)\W*(data\s*[:=]|begin (processed )?spectral data)\W*")
_LEGEND = re.compile(r"(?i)\W*column (\d+)\s*[:=]\s*(.*?)(~~\d+)?\s*")  # as ENVI names its columns
_PARTS = {"sheet": "The workbook has several sheets", "member": "Of the archive's"}  # how their notes start
_NUMBERS, _TWO_NUMBERS = re.compile(r'[-+\d.,eE\s;|"%]+'), re.compile(r'\d[\s,;|"]+[-+.\d]')


def open_table(
    source: Source,
    account: Account,
    quantity: str,
    subject: str,
    encoding: str | None,
    layout: Mapping[str, str] | None,
    max_bytes: int,
) -> Table:
    """The table, with any preamble among its titles. What is wanted helps to choose a sheet or an archive's file."""
    expected = {"wavelength", "wavelengthnm", "wl", "wvl", "lambda", quantity}
    given = Layout.of(layout)
    data = load(source, max_bytes, account, given.member, partial(rank_member, expected))
    if re.match(rb"(ASD|as[1-9]).{0,480}\0{4}", data, re.DOTALL):
        raise ValueError("the file is an ASD spectrometer's binary file; export its reflectance as text, and give that")
    length = _preamble(opening(data).split("\n")[:_LONGEST_PREAMBLE])
    if given.header:
        length = min(length, given.header - 1)
    preamble = re.split(r"\r\n|\r|\n", decode(data, encoding), maxsplit=length)[:length] if length else []
    if field(preamble, "x units"):
        account.kind = "an ECOSTRESS or ASTER spectrum"
    else:
        account.leave_out([i for i, line in enumerate(preamble, start=1) if line.strip()], "text above the table")
    hints = Hints(length, _row_of_wavelengths, several_columns=True)
    read = partial(read_table, data, expected, encoding=encoding, max_bytes=max_bytes, account=account, hints=hints)
    before = deepcopy(account)
    table = read(layout=layout)
    if not given.sheet and (better := _better_sheet(account, quantity, subject)):
        vars(account).update(vars(before))
        table = read(layout={**(layout or {}), "sheet": better})
        tell_of_parts(account, {"sheet": better})
    if not table.has_header and (legend := {int(x[1]): x[2] for x in map(_LEGEND.fullmatch, preamble) if x}):
        table = replace(table, headers=[legend.get(i) or x for i, x in enumerate(table.headers, start=1)])
    promised = field(preamble, "number of x values")
    if promised.isdecimal() and int(promised) != len(table.rows):
        account.warn(f"The file says that it has {promised} wavelengths, but it has {len(table.rows)}.")
    titles = [*(x for x in preamble if not _LEGEND.fullmatch(x)), *table.titles]
    if sheet := account.choices.get("layout.sheet"):
        titles += [sheet.taken, held_in_sheets([sheet.taken, *sheet.options])[sheet.taken]]
    return replace(table, titles=tuple(titles))


def _better_sheet(account: Account, quantity: str, subject: str) -> str | None:
    """A sheet that is named for what is wanted, if the one that was read is named for something else."""
    if not (sheet := account.choices.get("layout.sheet")) or not sheet.options:
        return None
    held = held_in_sheets(sheet.options)
    fitting = [x for x in held if held[x] in ("", quantity) and subject in (subjects_of(x) or [subject])]
    if sheet.taken in fitting:
        return None
    return next((x for x in fitting if held[x] or subjects_of(x)), None)


def tell_of_parts(account: Account, layout: Mapping[str, str]) -> None:
    """Say anew which sheets, or files of an archive, were not read, now that the one in `layout` has been."""
    for part, start in _PARTS.items():
        if part in layout and (choice := account.choices.get(f"layout.{part}")):
            account.notes[:] = [x for x in account.notes if not x.startswith(start)]
            if unread := [repr(x) for x in choice.options if x not in (choice.taken, layout[part])]:
                whole = f"{start};" if part == "sheet" else f"{start} files,"
                account.note(f"{whole} {names(unread, 5)} {'was' if len(unread) == 1 else 'were'} not read.")


def _preamble(lines: list[str]) -> int:
    """How many lines come before the table, if their free text could pass for a header or hide the separator."""
    for above, line in enumerate(lines):
        if above and _END_OF_PREAMBLE.fullmatch(line):
            return above + 1
        if not (_NUMBERS.fullmatch(line) and _TWO_NUMBERS.search(line)):
            continue
        if field(lines[:above], "(?:[xy] units|column 1)"):
            last = max(i for i in range(above) if re.search("[:=]", lines[i]))
            # What follows the last field is a header if it names the wavelengths, and else that field's second line.
            return next((i for i in range(last + 1, above) if names_wavelengths(lines[i][:10])), above)
        return above if _has_spare_words(lines[:above], line) else 0
    return 0


def _has_spare_words(above: list[str], numbers: str) -> bool:
    """Where spaces part the columns, a header such as ``wavelength leaf reflectance`` cannot be matched to them."""
    header = next((line for line in reversed(above) if line.strip()), "")
    words = re.sub(r"^#+|(?<=\w)\s*[(\[][^)\]]*[)\]]", "", re.sub(r'"[^"]*"', "name", header)).split()
    return not re.search(r"[\t;|]|,\s", numbers) and "\t" not in header and 1 < len(numbers.split()) < len(words)


def wavelengths_along(cells: list[str]) -> dict[str, dict[int, float]]:
    """The wavelengths in a row, by their columns, for each text round them: ``R`` and ``T`` for R400… and T400…"""
    runs: dict[str, dict[int, str]] = {}
    for column, cell in enumerate(cells):
        if found := _WAVELENGTH.fullmatch(ungrouped(cell)):
            runs.setdefault(f"{found[1]} {found[3] or ''}".strip(), {})[column] = found[2].replace(",", ".")
    named, wavelengths = any(map(names_wavelengths, cells[:1])), {}
    for text, run in runs.items():
        # After 950, the mark in 1,000 or 1.000 can only group thousands.
        grouped = sum(bool(re.fullmatch(r"\d{3}", x)) for x in run.values()) > 1
        numbers = [
            float(x.replace(".", "") if grouped and re.fullmatch(r"[12]\.\d{3}", x) else x) for x in run.values()
        ]
        if _are_wavelengths(numbers, named or bool(text)):
            blocks = _blocks(dict(zip(run, numbers, strict=True)))
            for block in blocks:
                place = f"columns {min(block) + 1} to {max(block) + 1}" * (len(blocks) > 1)
                wavelengths[f"{text} {place}".strip()] = block
    return wavelengths


def _blocks(run: dict[int, float]) -> list[dict[int, float]]:
    """Where the wavelengths start again, so does another spectrum. A stray number, such as a year, is in none."""
    numbers = np.array(list(run.values()))
    steps = np.diff(numbers)
    back = -steps * np.sign(np.median(steps)) > np.ptp(numbers) / 2
    blocks = np.split(np.array(list(run)), np.flatnonzero(back) + 1)
    return [{i: run[i] for i in x.tolist()} for x in blocks if len(x) >= _FEWEST_IN_A_ROW]


def ungrouped(cell: str) -> str:
    """``1 000`` as ``1000``."""
    return re.sub(r"(?<=\d)[\s'’](?=\d{3})", "", cell)


def _are_wavelengths(numbers: list[float], labelled: bool) -> bool:
    if len(numbers) < _FEWEST_IN_A_ROW:
        return False
    steps, low, high = np.diff(numbers), min(numbers), max(numbers)
    in_order = max(np.mean(steps > 0), np.mean(steps < 0)) >= 0.9
    # A row of reflectances may happen to rise too, but stays below 1, or in percent takes long steps.
    micrometres = 0.2 <= low < 1 and np.median(abs(steps)) <= 0.25 and (labelled or high > 1.05 or len(numbers) > 30)
    return bool(in_order and (micrometres or (low >= 200 and high - low >= 100)))


def _row_of_wavelengths(head: list[Row]) -> Row | None:
    """The header of a table that has a spectrum in each row. No row of numbers comes before it."""
    for row in head[:-1]:
        if wavelengths_along(row.names):
            return row
        if not row.comment and sum(map(is_value, row.filled)) >= _FEWEST_IN_A_ROW:
            break
    return None
