"""A stand: a canopy's leaves, gathered into crowns."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Values
from sunfleck.basics.cells import Cells
from sunfleck.basics.labels import Named, pair
from sunfleck.basics.printing import Summary, Tabular, brief
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy import Canopy, Layer
from sunfleck.crowns.geometry import Crowns
from sunfleck.solving.solve import require_canopy

_BOUNDS = [replace(QUANTITIES.get(f"crown_{name}", QUANTITIES["cover"]), name=name) for name in Crowns._fields]
_DENSEST = 1e5  # leaf area over the ground that crowns cover


@dataclass(frozen=True, init=False, repr=False)
class Stand(Tabular):
    """A canopy's leaves, put evenly into spheroidal crowns that stand at random.

    Crowns do not overlap up to a cover of 0.5. Beyond it they merge, until at 1 the stand is the canopy itself.
    Any number may be an array, and pairs up with the canopy's as they do with each other.

    Parameters
    ----------
    canopy : Canopy
        The leaves and the soil. Its leaf area index stays the mean over all the ground. Its layers are stacked
        within each crown, and its clumping index acts there, as that of needles in shoots does.
    cover : array_like
        The share of the ground that lies straight under a crown: up to 1. It can be 0 only with no leaves.
    radius : array_like
        A crown's horizontal radius, in metres.
    depth : array_like
        A crown's full depth, from its bottom to its top, in metres.
    height : array_like
        The height of a crown's centre, in metres. It is at least half the depth.

    Raises
    ------
    ValueError
        If the geometry is impossible.

    Examples
    --------
    >>> import sunfleck as sf
    >>> canopy = sf.Canopy.uniform(lai=1.5, leaf=sf.Leaf(0.07, 0.06), soil_albedo=0.96)
    >>> sf.crowns.Stand(canopy, cover=0.3, radius=5, depth=10, height=9)
    Canopy of LAI 1.5 over soil of albedo 0.96
    layer  lai  reflectance  transmittance     angles
    1      1.5         0.07           0.06  spherical
    In crowns of cover 0.3, radius 5 m and depth 10 m, centred at a height of 9 m
    """

    canopy: Canopy
    cover: Values
    radius: Values
    depth: Values
    height: Values

    def __init__(
        self, canopy: Canopy, cover: ArrayLike, radius: ArrayLike, depth: ArrayLike, height: ArrayLike
    ) -> None:
        given = zip(_BOUNDS, (cover, radius, depth, height), strict=True)
        vars(self).update({bounds.name: bounds.check_cells(x) for bounds, x in given}, canopy=require_canopy(canopy))
        _require_possible(self._planted)

    @cached_property
    def _planted(self) -> Planted:
        canopy, crowns = self.canopy, Crowns(self.cover, self.radius, self.depth, self.height)
        return Planted(canopy.layers, canopy.soil_albedo, canopy.soil_albedo_direct, crowns)

    def _summary(self) -> Summary:
        title, rows, remarks = self.canopy._summary()
        cover, radius, depth, height = map(brief, self._planted.crowns)
        said = f"In crowns of cover {cover}, radius {radius} m and depth {depth} m, centred at a height of {height} m"
        return Summary(title, rows, [*remarks, said])


@dataclass(frozen=True, init=False, repr=False)
class Planted(Canopy):
    """A stand as the methods see it. As a canopy with four more numbers, it is paired and cut into blocks like one.

    Users never get one, since a scheme would solve it with no regard for its crowns.
    """

    crowns: Crowns = Crowns(1.0, 1.0, 1.0, 1.0)  # noqa: RUF009

    def __init__(
        self, layers: Iterable[Layer], soil_albedo: Values, soil_albedo_direct: Values | None, crowns: Crowns
    ) -> None:
        vars(self)["crowns"] = Crowns(*(x if np.ndim(x) else float(x) for x in crowns))
        super().__init__(layers, soil_albedo, soil_albedo_direct)

    @cached_property
    def even(self) -> Canopy:
        """The same leaves, spread evenly."""
        return Canopy(self.layers, self.soil_albedo, self.soil_albedo_direct)

    @cached_property
    def _arrays(self) -> Named:
        return [*self.even._arrays, *((name, x) for name, x in self.crowns._asdict().items() if np.ndim(x))]

    def _with_arrays(self, arrays: Iterable[Values]) -> Planted:
        remaining = iter(arrays)
        even = self.even._with_arrays(remaining)
        crowns = Crowns(*(next(remaining) if np.ndim(x) else x for x in self.crowns))
        return Planted(even.layers, even.soil_albedo, even.soil_albedo_direct, crowns)

    def _known_cells(self, mu0: Values, **others: Values) -> tuple[Cells, Planted, Values]:
        return cast(tuple[Cells, Planted, Values], super()._known_cells(mu0, **others))


def planted(stand: object) -> Planted:
    if not isinstance(stand, Stand):
        shown = "a Canopy" if isinstance(stand, Canopy) else repr(stand)
        raise ValueError(f"stand is {shown}, but must be a Stand(canopy, cover, radius, depth, height)")
    return stand._planted


def _require_possible(stand: Planted) -> None:
    inputs = [("lai", stand.lai), *stand.crowns._asdict().items()]
    lai, cover, _, depth, height = map(np.ravel, np.broadcast_arrays(*pair(inputs)[0]))
    for i in np.flatnonzero(height < depth / 2 * (1 - 1e-7))[:1]:  # single precision may round it below
        raise ValueError(
            f"height is {height[i]:.12g}, but must be at least half the depth of {depth[i]:.12g}: it is that of a "
            "crown's centre, and the crown would reach below the ground"
        )
    for i in np.flatnonzero(lai > _DENSEST * cover)[:1]:
        raise ValueError(
            f"cover is {cover[i]:.12g}, but must be from {lai[i] / _DENSEST:.3g} to 1 for the crowns to hold a leaf "
            f"area index of {lai[i]:.12g}"
        )
