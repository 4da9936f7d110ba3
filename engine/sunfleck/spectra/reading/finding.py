"""The spectra in a table: one in each column, one in each row, or one below another."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.files.account import Account
from sunfleck.files.cells import MISSING, NUMBER, UNIT_IN_HEADER
from sunfleck.files.table import Table
from sunfleck.spectra.reading import headings
from sunfleck.spectra.reading.bands import are_edges
from sunfleck.spectra.reading.headings import ABSORPTANCE, REFLECTANCE, TRANSMITTANCE, Said, said_by
from sunfleck.spectra.reading.opening import ungrouped, wavelengths_along

_WAVELENGTH = ("wavelength", "Wavelength")
_MOST_SPECTRA = 50_000
_WITH_UNIT = re.compile(r"[\d.,]+\s*[^\W\d]+")


@dataclass(frozen=True)
class Series:
    """One spectrum as the file has it, before any unit is settled."""

    name: str
    said: Said
    wavelength: Array
    #: Its cells, as a table of one column. A file may hold thousands of spectra, so only those chosen are made.
    cells: Callable[[], Table]
    #: The header of its wavelengths, if they are in a column.
    axis: str = ""
    #: Whether its wavelengths are bands' edges, with each band's cell given twice.
    banded: bool = False


def spectra_in(table: Table, account: Account, wavelength: str | None = None) -> dict[str, Series]:
    """Each spectrum, by a name of its own. `wavelength` is the header of the wavelengths' column."""
    headers = [x or f"column {i}" for i, x in enumerate(table.headers, start=1)]
    table = replace(table, headers=_distinct(headers, "in column", range(1, len(headers) + 1)))
    runs = {} if wavelength or not table.has_header else wavelengths_along(headers)
    # Plots may be numbered 400, 500, 600…, beside a column of wavelengths.
    if runs and not (headings.names_wavelengths(headers[0]) and _holds_numbers(table.columns[0])):
        found = _in_rows(table, account, runs)
    else:
        found = _in_columns(table, account, wavelength)
    if not found:
        raise ValueError("the table has wavelengths, but no column of values beside them")
    above = headings.said_above(table.titles)
    letters = [headings.by_letter(x.name) for x in found]
    held = [x.said.quantity or y for x, y in zip(found, letters, strict=True)]
    # A is the absorptance only if it cannot be one of several samples.
    if REFLECTANCE in held and held.count("") == 1 and headings.sample_of(found[held.index("")].name) == "a":
        letters[held.index("")] = held[held.index("")] = ABSORPTANCE
    # R and T may be plots or treatments, unless they come together or there is nothing else.
    lettered = REFLECTANCE in held and (TRANSMITTANCE in held or ABSORPTANCE in held)
    named = {}
    for series, letter in zip(found, letters, strict=True):
        alone = len(found) == 1 and not headings.sample_of(series.name)
        quantity = series.said.quantity or (letter if lettered or alone else "") or above.quantity
        said = Said(quantity, series.said.scale or above.scale, series.said.unit or above.unit)
        named[series.name] = replace(series, said=said)
    return named


def name_wavelengths(series: Series, account: Account) -> None:
    """Of several columns of wavelengths, the account names that of the spectrum that was chosen."""
    if series.axis:
        account.choices["wavelength"] = account.choices["wavelength"]._replace(taken=series.axis)


def _distinct(names: list[str], place: str, numbers: Sequence[int]) -> list[str]:
    repeats = Counter(names)
    return [f"{x} {place} {i}".strip() if repeats[x] > 1 or not x else x for x, i in zip(names, numbers, strict=True)]


def _holds_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.casefold() not in MISSING][:200]
    return 2 * sum(bool(NUMBER.fullmatch(ungrouped(cell))) for cell in filled) > len(filled)


def _one_column(table: Table, name: str, cells: list[str], rows: list[int]) -> Table:
    """The name loses its unit, or the table would divide by 100 a percentage that the caller may overrule."""
    column = replace(table, headers=[UNIT_IN_HEADER.sub("", name).strip()], columns=[cells], rows=rows)
    vars(column)["decimal_mark"] = table.decimal_mark  # the whole table shows it better than one column does
    return column


def _in_rows(table: Table, account: Account, runs: dict[str, dict[int, float]]) -> list[Series]:
    spectral = {column for run in runs.values() for column in run}
    others = [i for i in range(len(table.headers)) if i not in spectral]
    texts = [i for i in others if not _holds_numbers(table.columns[i]) and any(table.columns[i])]
    # A row is called by the first column that tells most rows apart, and by any that says what was measured.
    kinds = [i for i in texts if all(said_by(x).quantity or x in ("R", "T") for x in set(table.columns[i]))][:1]
    names = [i for i in texts or others if i not in kinds]
    labels = sorted(names, key=lambda i: -min(len(set(table.columns[i])), len(table.rows) // 2 + 1))[:1] + kinds
    called = [" / ".join(filter(None, (table.columns[i][row] for i in labels))) for row in range(len(table.rows))]
    called = _distinct(called, "in row" if any(called) else "row", table.rows)
    corner = said_by(table.headers[0]) if 0 in others else Said()
    account.take(*_WAVELENGTH, "the header", detail="each row is a spectrum")
    account.unused = [table.headers[i] for i in others if i not in labels and i not in table.row_names]
    among = [i for i in others if any(min(run) < i < max(run) for run in runs.values())]
    account.leave_out(len(among), "among the wavelengths, but not headed by one", "column")

    def cells(name: str, row: int, run: dict[int, float]) -> Table:
        return _one_column(table, name, [table.columns[i][row] for i in run], [table.rows[row]] * len(run))

    found = []
    for text, run in runs.items():
        wavelength, prefix = np.array(list(run.values())), said_by(text)
        for row, label in enumerate(called):
            name = f"{label} / {text}" if len(runs) > 1 and text else label
            own = said_by(name)
            said = Said(*(next(filter(None, x), "") for x in zip(own._replace(unit=""), prefix, corner, strict=True)))
            found.append(Series(name, said, wavelength, partial(cells, name, row, run)))
    return found


def _in_columns(table: Table, account: Account, asked: str | None) -> list[Series]:
    numeric = [i for i, cells in enumerate(table.columns) if _holds_numbers(cells)]
    named = [i for i in numeric if headings.names_wavelengths(table.headers[i])]
    for i, header in enumerate(table.headers if not asked else []):
        # Passed over as text, a band's edge such as "400 nm" would leave its other edge to stand for the band.
        if i not in numeric and headings.names_wavelengths(header) and _WITH_UNIT.fullmatch(table.columns[i][0]):
            table.numbers(i)  # refuses it, and names the cell
    edges = _band_edges(table, numeric, named)
    bands = " to ".join(table.headers[i] for i in edges)
    options = [bands] * bool(edges) + [table.headers[i] for i in numeric]
    if banded := bool(edges) and (not asked or asked == bands):
        account.take(*_WAVELENGTH, bands, options, "the edges of bands")
        axes = edges[:1]
    else:
        axes = _wavelength_columns(table, account, numeric, named, asked, options)
    wavelengths = {i: table.numbers(i) for i in axes}
    labels, groups = _stacked(table, wavelengths[axes[0]], [*axes, *edges], banded)
    besides = {*axes, *edges, *named, *labels, *table.row_names}
    columns = [i for i in numeric if i not in besides and not _counts_rows(table.columns[i])]
    # Only beside a spectrum is "SE" an error, and not a plot.
    columns = [i for i in columns if not headings.names_no_spectrum(table.headers[i])] or columns
    used = {*(edges if banded else axes), *labels, *columns, *table.row_names}
    account.unused = [x for i, x in enumerate(table.headers) if i not in used]
    ends = table.numbers(edges[1]) if banded else None
    if len(columns) * len(groups) > _MOST_SPECTRA:
        raise ValueError(f"the file holds {len(columns) * len(groups):,} spectra, but the limit is {_MOST_SPECTRA:,}")

    def cells(name: str, column: int, rows: list[int]) -> Table:
        return _one_column(table, name, [table.columns[column][i] for i in rows], [table.rows[i] for i in rows])

    found = []
    for label, rows in groups.items():
        grids = {axis: wavelength[rows] for axis, wavelength in wavelengths.items()}
        if ends is not None:
            grids = {axis: np.c_[starts, ends[rows]].ravel() for axis, starts in grids.items()}
        lines = np.repeat(rows, 2).tolist() if banded else rows
        for column in columns:
            axis = max((i for i in axes if i < column), default=axes[0])  # each spectrum may have its own, on its left
            header = table.headers[column]
            telling = len(columns) > 1 or headings.by_letter(header)
            name = f"{label} / {header}" if label and telling else label or header
            own, kind, corner = said_by(header), said_by(label), said_by(table.headers[axis])
            said = Said(kind.quantity or own.quantity or corner.quantity, own.scale or kind.scale, corner.unit)
            source = bands if banded else table.headers[axis]
            found.append(Series(name, said, grids[axis], partial(cells, name, column, lines), source, banded))
    return found


def _band_edges(table: Table, numeric: list[int], named: list[int]) -> list[int]:
    """The columns of the bands' lower and upper edges, if the table has them."""
    first = [i for i in numeric[:5] if i not in table.row_names and not said_by(table.headers[i]).quantity]
    # A centre may stand between the edges, but no spectrum may.
    pairs = [(a, b) for a, b in combinations(first, 2) if set(range(a + 1, b)) <= set(named)]
    found = []
    for pair in pairs if len(numeric) > 2 else []:
        try:
            numbers = {i: replace(table, account=Account()).numbers(i) for i in pair}
        except ValueError:  # told later, if the column is needed
            continue
        for low, high in (pair, pair[::-1]):
            both = {low, high} <= set(named)
            likely = low in named or (not named and _could_be_wavelengths(np.unique(numbers[low])))
            if likely and are_edges(numbers[low], numbers[high], both):
                found.append((np.nansum(numbers[high] - numbers[low]), [low, high]))
    return max(found)[1] if found else []  # the widest, since a band's centre may be given too


def _counts_rows(cells: list[str]) -> bool:
    first = cells[:50]
    return len(first) > 2 and any(first == [str(start + i) for i in range(len(first))] for start in (0, 1))


def _wavelength_columns(
    table: Table, account: Account, numeric: list[int], named: list[int], asked: str | None, options: list[str]
) -> list[int]:
    if not numeric:
        raise ValueError("the table has no column of numbers, so it is no spectrum")
    if len(table.headers) == 1:
        raise ValueError("the table has one column, but a spectrum needs its wavelengths beside its values")
    account.take(*_WAVELENGTH, "", options)
    lengths = [i for i in named if said_by(table.headers[i]).unit != headings.WAVENUMBERS]
    axes = [table.position(str(asked))] if asked else lengths or named
    detail = ""
    if not axes:
        unnamed = [i for i in numeric[:4] if i == 0 or not said_by(table.headers[i]).quantity]
        likely = [i for i in unnamed if not _counts_rows(table.columns[i]) and _could_be_wavelengths(table.numbers(i))]
        # pandas saves the wavelengths as row names, if they are its index.
        axes = ([i for i in likely if i not in table.row_names and np.nanmin(table.numbers(i)) >= 200] or likely)[:1]
        detail = "by its values"
    if not axes:
        raise account.ask(*_WAVELENGTH, options, "no column looks like wavelengths in nm or µm; say which holds them")
    # Side by side, they cannot each have a spectrum. The same wavelengths in two units leave no doubt.
    for later in [i for i in axes if i - 1 in axes]:
        a, b = table.numbers(later - 1), table.numbers(later)
        if not any(np.allclose(a, b * factor, rtol=1e-3, equal_nan=True) for factor in (1, 1e3, 1e-3)):
            pair = " and ".join(table.headers[later - 1 : later + 1])
            question = f"{pair} could each be the wavelengths, and are not the edges of separate bands; say which"
            raise account.ask(*_WAVELENGTH, options, question)
    axes = [i for i in axes if i - 1 not in axes]
    if len(axes) > 1:
        detail = "each spectrum takes the nearest such column on its left"
    account.take(*_WAVELENGTH, table.headers[axes[0]], options, detail)
    return axes


def _could_be_wavelengths(numbers: Array) -> bool:
    numbers = numbers[np.isfinite(numbers)]
    if numbers.size < 2:
        return False
    steps = np.diff(numbers)
    rising, falling = np.sum(steps > 0), np.sum(steps < 0)
    in_order = max(rising, falling) >= max(0.8 * (rising + falling), 1)
    # Wavenumbers pass too, to be refused by name.
    return bool(in_order and (150 <= numbers.min() < 30_000 or (0.15 <= numbers.min() < 3 and (numbers % 1).any())))


def _stacked(table: Table, wavelength: Array, axes: list[int], banded: bool) -> tuple[list[int], dict[str, list[int]]]:
    """The columns that label spectra that stand one below another, and the rows of each."""
    rows = np.flatnonzero(np.isfinite(wavelength))
    distinct = len(set(wavelength[rows]))
    few = [i for i, x in enumerate(table.columns) if i not in axes and 1 < len(set(x)) <= len(x) / 2]
    joins = not banded and (len(rows) < 1.25 * distinct or len(rows) < distinct + 3)  # detectors repeat a few
    if joins or len(rows) == distinct:
        return [], {"": list(range(len(wavelength)))}
    texts = [i for i in few if not _holds_numbers(table.columns[i])]
    codes = [i for i in few if all(re.fullmatch(r"\d+", x) for x in set(table.columns[i]))]
    for labels in filter(None, [*([i] for i in texts), texts, *([i, *texts] for i in codes)]):
        groups = defaultdict(list)
        for row in rows.tolist():
            cells = (f"{table.headers[i]} " * (i in codes) + (table.columns[i][row] or "(blank)") for i in labels)
            groups[" / ".join(cells)].append(row)
        if all(len(x) < 1.1 * len(set(wavelength[x])) for x in groups.values()) and len(groups) <= len(rows) / 2:
            return labels, groups
    steps = np.diff(wavelength[rows])
    blocks = np.split(rows, np.flatnonzero(abs(steps) > np.ptp(wavelength[rows]) / 2) + 1)
    if len(blocks) == 1 or min(map(len, blocks)) < 2:
        raise ValueError(
            f"the table has {len(rows):,} rows but only {distinct:,} different wavelengths, and no column tells its "
            "spectra apart; give each spectrum a column of its own"
        )
    return [], {f"rows {table.rows[x[0]]} to {table.rows[x[-1]]}": x.tolist() for x in blocks}
