"""The case table: a canopy a row (or a layer a row) in, results out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from sunfleck.basics.quantities import LIGHTS
from sunfleck.canopy.leaf import band_name
from sunfleck.commands.cases.batches import OUTPUTS, gathered, solved
from sunfleck.commands.cases.columns import COLUMNS, REQUIRED, TEXT, Columns, spellings
from sunfleck.commands.cases.doubts import doubt
from sunfleck.commands.cases.extras import EXTRAS, PERCENT, RADIANS
from sunfleck.commands.cases.geometry import GEOMETRY, columns_for, scale
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.commands.cases.telling import tell
from sunfleck.files.table import Table, key
from sunfleck.solving.results import mix

__all__ = ["COLUMNS", "REQUIRED", "RESULTS", "Cases"]

RESULTS = (*(f"{light}_{name}" for light in LIGHTS for name in OUTPUTS), "notes")
#: These follow `notes`, so that every other column has the same place with or without them.
_ALL_SKY = tuple(f"all_sky_{name}" for name in OUTPUTS)


class Cases:
    """A table's canopies, all checked before any is solved. The table's account is told how they were read."""

    def __init__(self, table: Table, columns: Mapping[str, str] | None = None, band: str | None = None) -> None:
        band = band_name(band) if band else None
        self._table, self._columns = table, Columns(table, columns or {})
        self._inputs = Inputs(self._columns, band)
        self._batches = gathered(self._inputs)
        doubt(self._columns, self._inputs.text["angles"])
        tell(self._inputs, band)

    @property
    def warnings(self) -> list[str]:
        """What was left out or assumed, and what looks wrong."""
        return self._table.account.notices

    @property
    def has_layers(self) -> bool:
        return len(self._inputs.spans) < self._columns.count

    def results(self) -> Iterator[list[object]]:
        """The header, then a row for each canopy."""
        inputs, with_sky = self._inputs, "diffuse_fraction" in self._columns.where
        values, solver_notes = solved(inputs, self._batches or gathered(inputs))
        notes: list[list[str]] = [[] for _ in inputs.spans]
        for index in sorted(self._columns.notes):
            notes[np.searchsorted(inputs.firsts, index, side="right") - 1] += self._columns.notes[index]
        fractions = inputs.diffuse_fraction
        all_sky = np.asarray(mix(values[:, 0], values[:, 1], fractions[:, None])).astype(object)
        all_sky[np.isnan(fractions)] = ""

        outputs = [*RESULTS, *_ALL_SKY * with_sky]
        roles = {column: role for role, column in self._columns.where.items()}
        yield [*self._headers(roles, outputs), *outputs]
        echoed = [self._echo(column, roles.get(column)) for column in range(len(self._table.headers))]
        rows = zip(*echoed, values.reshape(len(notes), -1).tolist(), notes, solver_notes, all_sky, strict=True)
        for *cells, row, own, said, mixed in rows:
            yield [*cells, *row, " ".join([*dict.fromkeys(own), *said]), *(mixed if with_sky else ())]

    def _headers(self, roles: Mapping[int, str], outputs: list[str]) -> list[str]:
        """The input's headers, changed so that the output reads back as the same cases."""
        columns = self._columns
        taken = {*map(key, outputs), *(spelling for role in columns.named for spelling in spellings(role))}
        renamed = (x for x in GEOMETRY if x in columns.named or (x in columns.where and not self._keeps_header(x)))
        rivals = {column for role in renamed for column in columns_for(role, self._table.headers)}
        headers = []
        for column, header in enumerate(self._table.headers):
            if role := roles.get(column):
                header = header if self._keeps_header(role) else role
            elif key(header) in taken or column in rivals:
                header = f"input_{header}"
                while header in self._table.headers:
                    header = f"input_{header}"
            headers.append(header)
        return headers

    def _keeps_header(self, role: str) -> bool:
        """Whether a column that may go by other names was found unasked, and is written in the unit it came in."""
        columns = self._columns
        if role in columns.named:
            return False
        if role in GEOMETRY:
            return scale(role, columns.header(role)) == 1
        return role in EXTRAS and columns.unit(role) not in PERCENT + RADIANS

    def _echo(self, column: int, role: str | None) -> list[object]:
        """A column of first rows, with areas summed. Numbers stay as they were typed, if they were typed plainly."""
        firsts = self._inputs.firsts
        cells = self._columns.cells(role) if role else self._table.columns[column]
        if role is None or role in (*TEXT, "band", "method"):
            return [cells[top] for top in firsts]
        values = self._columns.numbers(role)
        totals = values[firsts]
        if role in ("lai", "stem_area"):
            given = np.logical_or.reduceat(~np.isnan(values), firsts)
            totals = np.where(given, np.add.reduceat(np.nan_to_num(values), firsts), np.nan)
        return [_plain(cells[top], total) for top, total in zip(firsts, totals.tolist(), strict=True)]


def _plain(cell: str, value: float) -> object:
    try:
        if float(cell) == value:
            return cell
    except ValueError:
        pass
    return "" if np.isnan(value) else f"{value:.15g}"
