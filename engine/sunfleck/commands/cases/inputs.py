"""A case table's rows, checked, as canopies."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sunfleck import angles, scattering, schemes
from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy import Canopy, Layer
from sunfleck.canopy.leaf import LEAF_FIELDS, Leaf
from sunfleck.commands.cases.columns import OPTIONAL, REQUIRED, TEXT, Columns
from sunfleck.commands.cases.cover import with_snow, with_stems
from sunfleck.commands.cases.extras import likely_slip
from sunfleck.commands.cases.stands import WITHOUT_SCHEME, Stands
from sunfleck.commands.cases.tilts import leaf_angles
from sunfleck.schemes import FourStream, Scheme

_OF_THE_CANOPY = ("scheme", "mu0", "soil_albedo", "soil_albedo_direct", "mu_s")
# What R, pandas and Excel write for a case with no name. A case may well be called "none".
_NAMELESS = ("NA", "<NA>", "nan", "NaN", "#N/A")


class Inputs:
    """Each row's numbers and text forms, with defaults filled in. Adjacent rows with one case name are one canopy."""

    def __init__(self, columns: Columns, band: str | None) -> None:
        self.columns = columns
        self.text = {name: columns.cells(name) for name in TEXT}
        self.numbers = {name: columns.numbers(name) for name in (*REQUIRED, *OPTIONAL)}
        firsts, count = self._first_rows(), columns.count
        #: Each case's first row, and the row after its last.
        self.spans = list(pairwise([*firsts, count]))
        self.firsts = np.array(firsts)
        self.first_of = np.repeat(self.firsts, np.diff([*firsts, count]))
        self._check_cells()
        self.stands = Stands(columns, self.text["scheme"], self.first_of)
        self.text["scheme"] = self.stands.schemes
        self._check_layers_agree()
        self._fill_defaults()
        self.text["angles"] = leaf_angles(columns)
        self._bare = np.array([self.numbers[name] for name in LEAF_FIELDS])
        self._area, optics = with_stems(columns, self.numbers["lai"], self._bare)
        #: What the light meets, as (ρ τ ρ′ τ′, row): the leaves with their stems and snow.
        self.optics = with_snow(columns, optics, self.first_of, band)
        self._covered = not np.array_equal(self.optics, self._bare)
        self.diffuse_fraction = self._diffuse_fraction()

    def _first_rows(self) -> list[int]:
        names = self.text["case"]
        repeats = [i for i in range(1, len(names)) if names[i] and names[i] == names[i - 1]]
        nameless = [i for i in repeats if names[i] in _NAMELESS]
        self.columns.notice(nameless, "The case's name is missing, so the row is a canopy of its own, and not a layer.")
        return sorted(set(range(len(names))) - (set(repeats) - set(nameless)))

    @contextmanager
    def at(self, index: int) -> Iterator[None]:
        """Name the row in any refusal."""
        try:
            yield
        except ValueError as error:
            case, row = self.text["case"][index], self.columns.table.rows[index]
            raise ValueError(f"row {row}{f' (case {case!r})' if case else ''}: {error}") from None

    def _check_cells(self) -> None:
        for name in (name for name in self.numbers if name in self.columns.where):
            values, quantity, cells = self.numbers[name], QUANTITIES[name], self.columns.cells(name)
            for index in np.flatnonzero(~quantity.allows(values)).tolist():
                inherited = name in _OF_THE_CANOPY and index != self.first_of[index]
                value = values[index]
                with self.at(index):
                    if name in REQUIRED and not inherited and np.isnan(value):
                        shown = f" ({cells[index]})" if cells[index] else ""
                        raise ValueError(f"{name} is missing{shown}, but must be a number {quantity.limits}")
                    if not np.isnan(value) or cells[index].casefold() == "nan":
                        raise ValueError(
                            f"{name} is {value:.12g}, but must be {quantity.limits}{likely_slip(name, value)}"
                        )
                if cells[index] and not inherited:
                    self.columns.note([index], f"{name} is missing ({cells[index]}); its default was used.")

    def _check_layers_agree(self) -> None:
        for index in np.flatnonzero(self.first_of != np.arange(self.columns.count)).tolist():
            for name in _OF_THE_CANOPY:
                with self.at(index):
                    own, top = self._setting(name, index), self._setting(name, self.first_of[index])
                    if own is not None and own != top:
                        raise ValueError(
                            f"{name} is {own}, but it is {'not set' if top is None else top} in this case's first "
                            "row; adjacent rows with one case name are layers of one canopy, and must agree on it"
                        )

    def _setting(self, name: str, index: int) -> object:
        if name == "scheme":
            return schemes.get(text) if (text := self.text[name][index]) else None
        return None if np.isnan(value := self.numbers[name][index]) else value

    def _fill_defaults(self) -> None:
        values = self.numbers
        for name, default in (
            ("soil_albedo", 0),
            ("soil_albedo_direct", np.nan_to_num(values["soil_albedo"])),
            ("underside_reflectance", values["leaf_reflectance"]),
            ("underside_transmittance", values["leaf_transmittance"]),
            ("clumping", 1),
        ):
            values[name] = np.where(np.isnan(values[name]), default, values[name])

    def _diffuse_fraction(self) -> Array:
        """Each case's, or NaN."""
        values = self.columns.numbers("diffuse_fraction")
        for index in np.flatnonzero(~np.isnan(values) & (values != values[self.first_of]))[:1]:
            differ = "diffuse_fraction is not that of this case's first row, but a canopy's layers share one sky"
            raise self.columns.fault(index, differ, "diffuse_fraction")
        return np.asarray(values[self.firsts])

    def scheme(self, index: int) -> Scheme:
        is_unused = self.stands.methods[index].startswith(WITHOUT_SCHEME)
        text = TEXT["scheme"] if is_unused else self.text["scheme"][index] or TEXT["scheme"]
        scheme, edge = schemes.get(text), self.numbers["mu_s"][index]
        return replace(scheme, mu_s=edge) if isinstance(scheme, FourStream) and ":" not in text and edge > 0 else scheme

    def layer(self, rows: Array | int, tilts: str = "") -> Layer:
        """The layer in one row, or in several that share their law and their angles, unless `tilts` replaces those."""
        first = int(np.ravel(rows)[0])
        if self._covered:
            Leaf(*self._bare[:, rows])  # dark stems must not hide an impossible leaf
        return Layer(
            self._area[rows],
            Leaf(*self.optics[:, rows]),
            angles.get(tilts or self.text["angles"][first]),
            scattering.get(self.text["scattering"][first] or TEXT["scattering"]),
            self.numbers["clumping"][rows],
        )

    def canopy(self, cases: Array | int, tilts: str = "") -> Canopy:
        """One case, or several that differ only in their numbers."""
        tops, (top, stop) = self.firsts[cases], self.spans[int(np.ravel(cases)[0])]
        layers = [self.layer(tops + step, tilts) for step in range(stop - top)]
        canopy = Canopy(layers, self.numbers["soil_albedo"][tops], self.numbers["soil_albedo_direct"][tops])
        if self.stands.has_crowns[top]:
            self.stands.stand(canopy, tops)  # an impossible geometry is refused before anything is solved
        return canopy

    def blame(self, cases: Array) -> None:
        """Find the first row at fault among cases that make no canopy, by halving, and raise its error."""
        with self.at(self.firsts[cases[0]]):
            self.scheme(self.firsts[cases[0]])
        while len(cases) > 1:
            half = cases[: len(cases) // 2]
            try:
                self.canopy(half)
                cases = cases[len(half) :]
            except ValueError:
                cases = half
        top, stop = self.spans[cases[0]]
        for index in range(top, stop):
            with self.at(index):
                self.layer(index)
        with self.at(top):
            self.canopy(cases[0])
