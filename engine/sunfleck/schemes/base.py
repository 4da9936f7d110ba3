"""What a scheme is, and what the stream schemes share."""

from abc import ABC, abstractmethod
from dataclasses import astuple, dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.naming import text_form
from sunfleck.canopy import Canopy, Layer
from sunfleck.transport.coefficients import Coefficients, on_directions
from sunfleck.transport.column import Column
from sunfleck.transport.directions import Directions, sectors
from sunfleck.transport.fluxes import Field, Totals
from sunfleck.transport.segments import ModalSegment, Segment


@dataclass(frozen=True)
class Scheme(ABC):
    """A way to solve the transfer equation. Its fields are its options, in the order of its text form."""

    name: ClassVar[str]
    label: ClassVar[str]
    #: One sentence on what the scheme assumes, its paper, and its defining equations in TeX.
    closure: ClassVar[str]
    reference: ClassVar[str]
    equations: ClassVar[tuple[str, ...]]
    #: Whether it is fast enough to follow a slider.
    live: ClassVar[bool] = True
    #: Whether its streams are intensities in known directions, and not just two fitted fluxes.
    directional: ClassVar[bool] = False

    def __str__(self) -> str:
        if self == type(self)():
            return self.name
        return text_form(self.name, *astuple(self))

    def _notes(self, canopy: Canopy) -> list[str]:
        """What the scheme has to simplify or clamp in this canopy."""
        return [note for x in canopy.layers for note in x.scattering.notes(x.leaf, x.angles)]

    @abstractmethod
    def _width(self, canopy: Canopy) -> int:
        """The size of each case's matrices, or 0 if the scheme takes one case at a time."""

    @abstractmethod
    def _totals(self, canopy: Canopy, mu0: Array) -> tuple[Totals, list[str]]:
        """The results for μ0 > 0, and any notes that arise in reaching them."""

    @abstractmethod
    def _absorbed_sunlit(self, canopy: Canopy, mu0: Array, direct: bool) -> Values: ...

    @abstractmethod
    def _fields(self, canopy: Canopy, mu0: Array, depth: Array) -> tuple[Field, Field, list[str]]:
        """Direct and diffuse light by depth, in a single canopy, and any notes that arise."""


@dataclass(frozen=True)
class StreamScheme(Scheme):
    """A scheme of n downward and n upward fluxes. It states its directions, its coefficients, or both."""

    def _directions(self, canopy: Canopy) -> Directions:
        return sectors(0, 1, smooth=canopy._smooth)

    def _coefficients(self, layer: Layer, mu0: Array, directions: Directions) -> Coefficients:
        return on_directions(layer, mu0, directions)

    def _segments(self, coefficients: Coefficients, thickness: Array) -> list[Segment]:
        return [ModalSegment(coefficients, thickness)]

    def _column(self, canopy: Canopy, mu0: Array) -> Column:
        # One canopy is often asked for its totals, its sunlit share and its profile in turn.
        small = not mu0.ndim and not canopy._shape() and len(canopy.layers) * self._width(canopy) ** 2 <= 5000
        return _remembered_column(self, canopy, float(mu0)) if small else self._new_column(canopy, mu0)

    def _new_column(self, canopy: Canopy, mu0: Array) -> Column:
        directions = self._directions(canopy)
        layers = [
            self._segments(self._coefficients(layer, mu0, directions), layer.effective_lai) for layer in canopy.layers
        ]
        return Column(canopy, layers, directions.sky, axes=len(canopy._shape(mu0=mu0)))

    def _width(self, canopy: Canopy) -> int:
        directions = self._directions(canopy)
        # A phase function that differs from case to case is tabled on all the nodes, for each.
        tabled = any(layer.scattering.follows_leaf for layer in canopy.layers)
        return len(directions.mu) if tabled else directions.streams

    def _totals(self, canopy: Canopy, mu0: Array) -> tuple[Totals, list[str]]:
        return self._column(canopy, mu0).totals, []

    def _absorbed_sunlit(self, canopy: Canopy, mu0: Array, direct: bool) -> Values:
        return self._column(canopy, mu0).absorbed_sunlit(direct)

    def _fields(self, canopy: Canopy, mu0: Array, depth: Array) -> tuple[Field, Field, list[str]]:
        column = self._column(canopy, np.asarray(mu0))
        return column.field(True, depth), column.field(False, depth), []


@lru_cache(maxsize=16)
def _remembered_column(scheme: StreamScheme, canopy: Canopy, mu0: float) -> Column:
    return scheme._new_column(canopy, np.asarray(mu0))


def one_face_notes(scheme: Scheme, canopy: Canopy) -> list[str]:
    """The note of a scheme that cannot tell a leaf's faces apart."""
    if any(layer.leaf.two_faced for layer in canopy.layers):
        return [f"{scheme.label} cannot see two leaf faces, so it takes their mean."]
    return []
