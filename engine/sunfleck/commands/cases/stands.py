"""Which of a table's cases are stands of crowns, and the method that solves each."""

from collections import defaultdict
from typing import Any

import numpy as np

from sunfleck import crowns, schemes
from sunfleck.basics.arrays import Array
from sunfleck.basics.naming import choose, plain
from sunfleck.canopy import Canopy
from sunfleck.commands.cases.columns import Columns
from sunfleck.commands.cases.extras import likely_slip
from sunfleck.commands.cases.geometry import GEOMETRY
from sunfleck.files.account import joined
from sunfleck.schemes import Exact, MonteCarlo

#: The methods that follow the light among the crowns themselves, and so use no scheme.
WITHOUT_SCHEME = ("regions", "monte-carlo")


class Stands:
    """Each row's geometry and method, checked. `scheme_cells` are the table's, and `first_of` each row's top layer."""

    def __init__(self, columns: Columns, scheme_cells: list[str], first_of: Array) -> None:
        self._columns, self._first_of = columns, first_of
        self._is_top = first_of == np.arange(columns.count)
        #: As (cover radius depth height, row), in metres.
        self._geometry = np.array([columns.numbers(role) for role in GEOMETRY])
        treeless = (self._geometry[0] == 0) & ~(np.nan_to_num(self._geometry[1:]) != 0).any(axis=0)
        self._geometry[:, treeless] = np.nan  # so inventories write a grassland
        columns.notice(np.flatnonzero(treeless), "The cover is 0 and the crowns have no size, so the leaves are even.")
        self._check_geometry()
        #: Whether each row is the first of a stand.
        self.has_crowns: Array = self._is_top & ~np.isnan(self._geometry[0])
        #: Each row's scheme, without the methods that were written in its column.
        self.schemes = list(scheme_cells)
        #: The method of each stand's first row. It is empty where the leaves are solved as a plain canopy.
        self.methods = [""] * columns.count
        asked = self._asked()
        for (method, scheme, has_crowns), indices in _alike(asked, self.schemes, self.has_crowns.tolist()).items():
            tops = [index for index in indices if self._is_top[index]]
            if tops and has_crowns:
                self._choose(tops, method, scheme)
            elif method:
                columns.notice(tops, f"The case has no crowns, so the method {method} was not used.")

    def stand(self, canopy: Canopy, tops: Array | int) -> crowns.Stand:
        """One case's canopy in its crowns, or several that differ only in their numbers."""
        return crowns.Stand(canopy, *self._geometry[:, tops])

    def _check_geometry(self) -> None:
        columns, geometry = self._columns, self._geometry
        blank = np.isnan(geometry)
        for index in np.flatnonzero(self._is_top & blank.any(axis=0) & ~blank.all(axis=0))[:1]:
            lacking = [role for role, lacks in zip(GEOMETRY, blank[:, index], strict=True) if lacks]
            raise columns.fault(
                index,
                f"{joined(lacking)} {'are' if len(lacking) > 1 else 'is'} missing; a stand needs all of "
                f"{joined(list(GEOMETRY))}, and a plain canopy none",
            )
        for index in np.flatnonzero((geometry[0] < 0) | (geometry[0] > 1))[:1]:
            cover = geometry[0, index]
            fault = f"cover is {cover:.12g}, but must be from 0 to 1{likely_slip('cover', cover)}"
            raise columns.fault(index, fault, "cover")
        for role, values in zip(GEOMETRY, geometry, strict=True):
            for index in np.flatnonzero(~np.isnan(values) & (values != values[self._first_of]))[:1]:
                fault = f"{role} is not that of this case's first row, but a canopy's layers share their crowns"
                raise columns.fault(index, fault, role)

    def _asked(self) -> list[str]:
        """The method that each row names, in its own column or in the scheme's."""
        columns = self._columns
        asked = [""] * columns.count
        for (method, scheme), indices in _alike(columns.cells("method"), self.schemes).items():
            moved = scheme if is_only_a_method(scheme) else ""
            try:
                named = {_method(text) for text in (method, moved) if text}
            except ValueError as error:
                raise columns.fault(indices[0], str(error), *["method"] * bool(method)) from None
            if len(named) > 1:
                raise columns.fault(indices[0], f"method is {method}, but scheme names another method, {scheme}")
            if moved and "cover" not in columns.where:
                needed = joined(list(GEOMETRY))
                raise columns.fault(indices[0], f"{scheme} is a method for crowns, and needs the columns {needed}")
            for index in indices if named else ():
                asked[index], self.schemes[index] = next(iter(named)), "" if moved else scheme
        for index in np.flatnonzero(~self._is_top).tolist():
            if asked[index] not in ("", asked[self._first_of[index]]):
                raise columns.fault(index, "the method is not that of this case's first row, but its layers share one")
        return asked

    def _choose(self, tops: list[int], method: str, scheme_text: str) -> None:
        """Settle the method of some stands that ask for the same."""
        try:
            scheme = schemes.get(scheme_text or "exact")
        except ValueError as error:
            raise self._columns.fault(tops[0], str(error)) from None
        if isinstance(scheme, MonteCarlo) and method in ("", "monte-carlo"):
            method = _method(scheme_text)
        elif not method and not isinstance(scheme, Exact):
            self._columns.notice(
                tops,
                f"The scheme {scheme_text} knows no crowns, so the leaves were spread evenly. For crowns, give the "
                "row a method, such as regions or clumping, or leave its scheme blank.",
            )
        else:
            method = method or "regions"
            if method.startswith(WITHOUT_SCHEME) and scheme != Exact() and str(scheme) != method:
                self._columns.notice(tops, f"The method {method} uses no scheme, so {scheme_text} was not used.")
        for top in tops:
            self.methods[top] = method


def _alike(*columns: list[Any]) -> dict[tuple[Any, ...], list[int]]:
    """The rows that have each combination of cells."""
    rows = defaultdict(list)
    for index, cells in enumerate(zip(*columns, strict=True)):
        rows[cells].append(index)
    return rows


def is_only_a_method(text: str) -> bool:
    """Whether a text form is a method's and no scheme's. A plugin's scheme may have a method's name, and keeps it."""
    name = plain(text.partition(":")[0])
    return name in map(plain, crowns.METHODS) and name not in map(plain, schemes.names())


def _method(text: str) -> str:
    """A method's text form, checked, and spelt one way."""
    head, _, options = text.partition(":")
    name = choose("method", head.strip(), crowns.METHODS)
    if not options.strip():
        return name
    if name != MonteCarlo.name:
        raise ValueError(f"method {text!r} must be written {name}, with no number")
    return str(schemes.get(text))
