"""A column of results as numbers. Whatever a model printed in place of one is kept as a finding."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.commands.cases.extras import PERCENT
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.commands.score.headers import meaning
from sunfleck.commands.score.wording import listed_rows
from sunfleck.files.cells import NUMBER
from sunfleck.files.table import Table

_DIGITS = re.compile(r"[-+−]?(\d*)[.,]?(\d*)(?:[eE]([-+]?\d{1,3}))?\s*(%?)")
_PLAIN = re.compile(r"[-+.0-9eE]*")
_FILLS = (-99, -99.9, -99.99, -999, -999.9, -999.99, -99999, -999999, 999, 999.9, 9999, 99999)
_HUGE = 1e19  # the fills 1e20, 1e36 and 9.97e36, and what has overflowed
_COARSEST, _SAMPLED = 0.005, 2000


class Printed(NamedTuple):
    """A result in each case."""

    #: NaN for anything but a usable number.
    values: Array
    #: How far printing may have moved each value.
    rounding: Array
    cells: list[str]


def printed(inputs: Inputs, result: str, source: tuple[int, ...], exact: Array) -> Printed:
    """The sum of these columns. `exact` only helps to tell percentages that are not marked as such."""
    parts = [_column(inputs, column) for column in source]
    values, rounding = sum(x.values for x in parts), sum(x.rounding for x in parts)
    cells = [*map("+".join, zip(*(x.cells for x in parts), strict=True))]
    table = inputs.columns.table
    header = table.headers[source[0]]
    marked = table.unit(source[0]) in PERCENT or "%\n" in "\n".join([*cells, ""])
    scale = 1
    if not marked and getattr(meaning(header), "in_percent", False):
        scale = 100
    elif not marked and _look_like_percentages(np.asarray(values), exact):
        scale = 100
        table.account.warn(f"{header} is about 100 times the true share, so it was taken as per cent.")
    if marked or scale > 1:
        argument = f"columns.{result}"
        table.account.choices[argument] = table.account.choices[argument]._replace(detail="in per cent")
    return Printed(np.asarray(values) / scale, np.asarray(rounding) / scale, cells)


def _look_like_percentages(values: Array, exact: Array) -> bool:
    telling = (exact > 0.02) & ~np.isnan(values)
    return bool(telling.any() and 40 < np.median(values[telling] / exact[telling]) < 250)


def _column(inputs: Inputs, column: int) -> Printed:
    table = inputs.columns.table
    cells = table.columns[column]
    values = _numbers(table, column)
    values[~(np.abs(values) < _HUGE) | np.isin(values, _FILLS)] = np.nan
    usable = [cells[index] for index in np.flatnonzero(~np.isnan(values))[:_SAMPLED]]
    rounding = _rounding(usable, values, in_percent=table.unit(column) in PERCENT)
    rows = _rows(inputs, column, values)
    return Printed(values[rows], rounding[rows], [cells[row] for row in rows.tolist()])


def _numbers(table: Table, column: int) -> Array:
    """As `Table.numbers`, but what is no number is NaN, and is not refused."""
    cells = table.columns[column]
    if _PLAIN.fullmatch("".join(cells)):  # most columns need no look at each cell
        with suppress(ValueError):
            np.array(cells, dtype=float)
            return table.numbers(column)
    numerals = [cell if _is_numeral(cell) else "" for cell in cells]
    return replace(table, columns=[*table.columns[:column], numerals, *table.columns[column + 1 :]]).numbers(column)


def _is_numeral(cell: str) -> bool:
    # Two fields that ran together, as in 0.120.34, are no number.
    return bool(NUMBER.fullmatch(cell)) and cell.count(".") < 2 and cell.count(",") < 2


def _rows(inputs: Inputs, column: int, values: Array) -> Array:
    """The row that holds each case's result. Of a layered case's rows, that is the first that is not blank."""
    table, rows, differing = inputs.columns.table, inputs.firsts.copy(), []
    for case, (top, stop) in enumerate(inputs.spans):
        if stop > top + 1 and (filled := [row for row in range(top, stop) if table.columns[column][row]]):
            numbers = [row for row in filled if not np.isnan(values[row])]
            rows[case] = (numbers or filled)[0]
            differing += [table.rows[top]] * (len(set(values[numbers])) > 1)
    if differing:
        table.account.warn(
            f"{table.headers[column]} differs between the layers of a case ({listed_rows(differing)}). "
            "A result is the whole canopy's, so the first was taken."
        )
    return rows


def _rounding(cells: list[str], values: Array, in_percent: bool) -> Array:
    """Half a unit of the last digit. Zeros may have been trimmed, so the column's longest numbers show its format."""
    decimals, significant = 0, 1
    for found in filter(None, map(_DIGITS.fullmatch, cells)):
        whole, fraction, exponent, percent = found.groups()
        decimals = max(decimals, len(fraction) - int(exponent or 0) + 2 * bool(percent or in_percent))
        significant = max(significant, len((whole + fraction).lstrip("0")))
    with np.errstate(divide="ignore"):
        floating = 10.0 ** (np.floor(np.log10(np.abs(values))) + 1 - significant)
    coarsest = _COARSEST * np.fmax(np.abs(values), 1)
    return np.asarray(np.fmin(np.fmax(floating, 10.0**-decimals) / 2, coarsest))
