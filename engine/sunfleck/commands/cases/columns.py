"""Which of a case table's columns plays which role."""

from collections import defaultdict
from collections.abc import Mapping
from difflib import get_close_matches

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.basics.naming import choose
from sunfleck.commands.cases.extras import EXTRAS, Extra, bounds, likely_slip, something_else, values_in
from sunfleck.commands.cases.geometry import GEOMETRY, MEANINGS, columns_for, measures, names_another_length
from sunfleck.files.account import Question, joined, names
from sunfleck.files.cells import MISSING
from sunfleck.files.table import Table, key

REQUIRED = ("lai", "mu0", "leaf_reflectance", "leaf_transmittance")
OPTIONAL = ("soil_albedo", "soil_albedo_direct", "underside_reflectance", "underside_transmittance", "clumping", "mu_s")
TEXT = {"case": "", "scheme": "exact", "angles": "spherical", "scattering": "bi-lambertian"}
COLUMNS = (*REQUIRED, *OPTIONAL, *TEXT)
OF_STANDS = (*GEOMETRY, "method")
ROLES = (*COLUMNS, *EXTRAS, *OF_STANDS)
_IN_PAIRS = ("beta", "verhoef", "measured", "montecarlo")
ZENITHS = ("sza", "tts", "zenith", "solarzenith", "solarzenithangle", "zenithangle")
_MISTAKEN = {
    **dict.fromkeys(("chi", "chi_l", "xl", "leaf_angle", "lad"), "angles"),
    **dict.fromkeys(("soil", "rsoil", "soil_reflectance", "ground_albedo"), "soil_albedo"),
    **dict.fromkeys(("mean_angle", "mean_tilt", "mean_leaf_angle", "mla", "mta", "alia"), "ALA"),
    **dict.fromkeys(("esai", "tsai", "wai", "wood_area_index"), "stem_area"),
    **dict.fromkeys(("skyl", "fdiff", "diffuse"), "diffuse_fraction"),
    **dict.fromkeys(("snow_cover", "snow_fraction", "fcansno"), "snow"),
    "method": "scheme",
    "clumping_index": "clumping",
}


def spellings(role: str) -> list[str]:
    """The keys of the headers that are taken for a role unasked, in order of precedence."""
    return [key(name) for name in (role, *EXTRAS.get(role, Extra()).aliases)]


class Columns:
    """A table's columns by role. `named` gives a role's header, its number from 1, or ``none``."""

    def __init__(self, table: Table, named: Mapping[str, str]) -> None:
        self.table, self.account, self.count = table, table.account, len(table.rows)
        self.named = {choose("--column name", role, ROLES): header for role, header in named.items()}
        self.where: dict[str, int] = {}
        #: Sentences for the output's notes, by the index of their row.
        self.notes: dict[int, list[str]] = defaultdict(list)
        #: The columns that need not be listed as unused.
        self.explained: set[int] = set()
        self._numbers: dict[str, Array] = {}
        for role, header in self.named.items():
            if header.casefold() != "none":
                self._claim(role, self.position(header))
            elif role in REQUIRED:
                raise ValueError(f"{role} is required, so its column cannot be none")
        for role in (role for role in (*COLUMNS, *EXTRAS) if role not in self.named):
            if role in EXTRAS:
                self._take_first(role, self._spelt_as(role))
            else:
                self._take(role)
        self._take_geometry()

    def position(self, header: str) -> int:
        """The column with this header, or with this number from 1."""
        headers = self.table.headers
        if headers.count(header) == 1:
            return headers.index(header)
        if header.isdecimal() and 1 <= int(header) <= len(headers):
            return int(header) - 1
        return self.table.require(header)

    def _claim(self, role: str, column: int) -> None:
        for other, taken in self.where.items():
            if taken == column:
                raise ValueError(f"the column {self.header(other)!r} cannot be both {other} and {role}")
        self.where[role] = column

    def _take(self, role: str) -> None:
        column = self.table.find(role)
        if column is not None and (role in REQUIRED or column not in self.where.values()):
            self._claim(role, column)
        elif role in REQUIRED:
            listed = names(self.table.headers, 40)
            if not self.table.has_header:
                raise ValueError(
                    f"the file has no header row, so say which of its {len(self.table.headers)} columns is {role}, "
                    f"as in --column {role}=1"
                )
            if any(key(cell) == key(role) for cells in self.table.columns[:2] for cell in cells[:200]):
                raise ValueError("the inputs are named down the side of the table; transpose it, to have a case a row")
            advice = f"name it with --column {role}=HEADER"
            if role == "mu0" and (zenith := next((x for x in self.table.headers if key(x) in ZENITHS), None)):
                advice = f"mu0 is the cosine of the zenith angle, so add a column with the cosine of {zenith}"
            raise ValueError(f"the table has no column {role}; its columns are {listed} ({advice})")

    def _spelt_as(self, role: str) -> list[int]:
        """The free columns that have one of a role's names, in order of precedence."""
        headers = self.table.headers
        if role in GEOMETRY:
            found = columns_for(role, headers)
        else:
            found = [i for spelling in spellings(role) for i, x in enumerate(headers) if key(x) == spelling]
        return [i for i in found if i not in self.where.values()]

    def _take_first(self, role: str, found: list[int]) -> None:
        found = sorted(found, key=lambda i: not any(self.table.columns[i]))  # an empty column hides no other
        if found:
            self.where[role] = found[0]
        for other in found[1:]:
            self._explain(other, f"{self.header(role)!r} is taken for {role}")

    def _take_geometry(self) -> None:
        """Take all four columns or none, since a `height` or a `method` on its own may be of anything."""
        found = {role: self._spelt_as(role) for role in OF_STANDS if role not in self.named}
        lacking = [role for role in GEOMETRY if role not in self.where and not found.get(role)]
        if not lacking:
            for role, columns in found.items():
                self._take_first(role, columns)
            return
        why = f"a stand needs {joined(list(GEOMETRY))}, and no column is taken for {joined(lacking, 'or')}"
        if named := [role for role in OF_STANDS if role in self.where]:
            raise ValueError(f"--column names {joined(named)}, but {why}")
        if present := [column for role in GEOMETRY for column in found.get(role, ())]:
            headers = self.table.headers
            hints = [
                f" {header} is not taken for {role}, which is {MEANINGS[role]}."
                for role in lacking
                for header in headers
                if names_another_length(role, header) and len(present) > 1
            ]
            sentence = f"Crowns were not used, so the leaves were spread evenly: {why}.{''.join(hints)}"
            self.note([i for i in range(self.count) if any(self.table.columns[x][i] for x in present)], sentence)
            (self.account.warn if len(present) > 1 else self.account.note)(sentence)

    def header(self, role: str) -> str:
        return self.table.headers[self.where[role]]

    def unit(self, role: str) -> str:
        return self.table.unit(self.where[role]) if role in self.where else ""

    def cells(self, role: str) -> list[str]:
        if role not in self.where:
            return [""] * self.count
        cells = self.table.columns[self.where[role]]
        if role in ("scheme", "angles", "scattering", "band", "method"):
            cells = ["" if x.casefold() in MISSING else x for x in cells]
            return [_with_point(x) for x in cells] if self.table.decimal_mark == "," else cells
        return cells

    def numbers(self, role: str) -> Array:
        """A role's values, with NaN where there are none. An extra column that holds something else is set aside."""
        if role in self.where and role not in self._numbers:
            if role in GEOMETRY:
                self._numbers[role] = measures(self.table, self.where[role], role)
            else:
                self._numbers[role] = self._extra(role) if role in EXTRAS else self.table.numbers(self.where[role])
        return self._numbers[role] if role in self.where else np.full(self.count, np.nan)

    def _extra(self, role: str) -> Array:
        column, allowed = self.where[role], bounds(role)
        try:
            if role not in self.named and (why := something_else(self.table, column, role)):
                self.set_aside(role, why)
                return np.full(self.count, np.nan)
            values = values_in(self.table, column, role)
        except Question:
            raise
        except ValueError as error:
            raise ValueError(f"{error}{self._way_out(role)}") from None
        for index in np.flatnonzero(~allowed.allows(values) & ~np.isnan(values))[:1]:
            value = values[index]
            raise self.fault(
                index, f"{role} is {value:.12g}, but must be {allowed.limits}{likely_slip(role, value)}", role
            )
        if role in ("stem_area", "snow"):
            cells = self.cells(role)
            for index in (index for index in np.flatnonzero(np.isnan(values)) if cells[index]):
                self.note([int(index)], f"{role} is missing ({cells[index]}); its default was used.")
        return values

    def fault(self, index: int, what: str, *roles: str) -> ValueError:
        """The refusal of a row for what it has in these extra columns."""
        return ValueError(f"row {self.table.rows[index]}: {what}{self._way_out(*roles)}")

    def _way_out(self, *roles: str) -> str:
        flags = [f"--column {role}=none" for role in roles if role in self.where and role not in self.named]
        return f" (to leave the column{'s' * (len(flags) > 1)} unused, give {' '.join(flags)})" if flags else ""

    def set_aside(self, role: str, why: str) -> None:
        """Leave out a column that would have changed the results, and say so in each case that has a value."""
        filled = [i for i, cell in enumerate(self.cells(role)) if cell]
        self.note(filled, f"{self.header(role)} was not used: {why}.")
        self.pass_over(role, why)

    def pass_over(self, role: str, why: str) -> None:
        """Leave out a column that has nothing to add."""
        if role in self.where:
            self._explain(self.where.pop(role), why)

    def _explain(self, column: int, why: str) -> None:
        self.explained.add(column)
        self.account.note(f"The column {self.table.headers[column]!r} is not used, only copied: {why}.")

    def note(self, indices: Array | list[int], sentence: str) -> None:
        """Give some rows a sentence in the output's notes."""
        for index in np.asarray(indices, dtype=int).tolist():
            self.notes[index].append(sentence)

    def notice(self, indices: Array | list[int], sentence: str) -> None:
        """As `note`, and tell the account too."""
        if len(indices):
            self.note(indices, sentence)
            self.account.note(f"{self.rows(indices)}: {sentence}")

    def rows(self, indices: Array | list[int]) -> str:
        """Such as ``Rows 2, 3``."""
        listed = ", ".join(str(self.table.rows[index]) for index in indices[:4])
        return f"Row{'s' * (len(indices) > 1)} {listed}" + f" and {len(indices) - 4:,} more" * (len(indices) > 4)

    def report_unused(self) -> None:
        """List the columns that are only copied, and ask after any that looks like a misspelt one."""
        known = {*self.where.values(), *self.explained}
        self.account.unused += [x for i, x in enumerate(self.table.headers) if i not in known and x]
        present = {key(header) for header in self.table.headers}
        absent = [role for role in ROLES if role not in (*self.where, *self.named) and key(role) not in present]
        spelt = {key(role): role for role in absent if role != "method" or "cover" in self.where}
        mistaken = {key(alias): role for alias, role in _MISTAKEN.items() if role in absent}
        for header in self.account.unused:
            close = [spelt[match] for match in get_close_matches(key(header), spelt, n=1, cutoff=0.85)]
            if meant := mistaken.get(key(header)) or next(iter(close), None):
                self.account.note(f"The column {header!r} is only copied. Did you mean {meant}?")


def _with_point(text: str) -> str:
    """A text form with one number, whose decimal comma becomes a point. In ``beta:2,1`` it parts two numbers."""
    one_number = text.count(",") == 1 and "." not in text and key(text.partition(":")[0]) not in _IN_PAIRS
    return text.replace(",", ".") if one_number else text
