"""A canopy: a stack of layers over soil."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from sunfleck import angles as families
from sunfleck import scattering as laws
from sunfleck.angles import LeafAngles
from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.cells import Cells
from sunfleck.basics.labels import Named, combine, common_shape, is_plain, pair
from sunfleck.basics.printing import Summary, Tabular, brief, extent
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy.leaf import LEAF_FIELDS, Leaf
from sunfleck.scattering import BiLambertian, Law

MAX_LAYERS = 200
_PRINTED_LAYERS, _PRINTED_LETTERS = 8, 24


@dataclass(frozen=True, init=False)
class Layer:
    """A horizontally uniform layer of small flat leaves.

    Parameters
    ----------
    lai : array_like
        Leaf area index, in m²/m².
    leaf : Leaf
        The leaves' optics.
    angles : LeafAngles or str, default "spherical"
        A leaf-angle distribution or its text form, such as ``chi:0.25``. See `sunfleck.angles.get`.
    scattering : Law or str, default "bi-lambertian"
        A scattering law or its text form, such as ``hg:0.3``. See `sunfleck.scattering.get`.
    clumping : array_like, default 1
        Ω, from 0 to 2, which multiplies the leaf area wherever light is intercepted.

    Examples
    --------
    >>> import sunfleck as sf
    >>> float(sf.Layer(lai=4, leaf=sf.Leaf(0.1, 0.05), angles="planophile", clumping=0.5).effective_lai)
    2.0
    """

    lai: Values
    leaf: Leaf
    angles: LeafAngles
    scattering: Law
    clumping: Values

    def __init__(
        self,
        lai: ArrayLike,
        leaf: Leaf,
        angles: LeafAngles | str = "spherical",
        scattering: Law | str = "bi-lambertian",
        clumping: ArrayLike = 1.0,
    ) -> None:
        if not isinstance(leaf, Leaf):
            raise ValueError(f"leaf is {leaf!r}, but must be a Leaf(reflectance, transmittance)")
        vars(self).update(
            lai=QUANTITIES["lai"].check_cells(lai),
            leaf=leaf,
            angles=families.get(angles),
            scattering=laws.get(scattering),
            clumping=QUANTITIES["clumping"].check_cells(clumping),
        )

    @property
    def effective_lai(self) -> Array:
        """The leaf area that light meets, Ω · LAI, in m²/m²."""
        area = combine(np.multiply, lai=self.lai, clumping=self.clumping)
        return np.asarray(area) if isinstance(area, float) else area


@dataclass(frozen=True, init=False, repr=False)
class Canopy(Tabular):
    """Layers of leaves, top first, over Lambertian soil.

    Any number in a canopy may be an array. Plain arrays broadcast by position, and xarray's pair up by
    dimension name and coordinate. A labelled or masked array may have missing cells.

    Parameters
    ----------
    layers : list of Layer
        From 1 to 200 layers.
    soil_albedo : array_like, default 0
        The share of the light on the ground that it reflects.
    soil_albedo_direct : array_like, optional
        The soil's albedo for the unscattered beam, if that differs.

    See Also
    --------
    Canopy.uniform : A canopy of one layer.

    Examples
    --------
    >>> import sunfleck as sf
    >>> leaf = sf.Leaf(0.45, 0.25)
    >>> sf.Canopy([sf.Layer(1, leaf, "fixed:50"), sf.Layer(2.5, leaf, "planophile")], soil_albedo=0.2)
    Canopy of LAI 3.5 over soil of albedo 0.2
    layer  lai  reflectance  transmittance      angles
    1        1         0.45           0.25    fixed:50
    2      2.5         0.45           0.25  planophile
    """

    layers: tuple[Layer, ...]
    soil_albedo: Values
    soil_albedo_direct: Values | None = None

    def __init__(
        self, layers: Iterable[Layer], soil_albedo: ArrayLike = 0.0, soil_albedo_direct: ArrayLike | None = None
    ) -> None:
        stack = tuple(layers) if isinstance(layers, Iterable) else (layers,)
        if not 1 <= len(stack) <= MAX_LAYERS:
            raise ValueError(f"the canopy has {len(stack)} layers, but must have from 1 to {MAX_LAYERS}")
        if not all(isinstance(layer, Layer) for layer in stack):
            raise ValueError("layers must be a list of Layer objects, top first")
        if soil_albedo_direct is not None:
            soil_albedo_direct = QUANTITIES["soil_albedo_direct"].check_cells(soil_albedo_direct)
        soil_albedo = QUANTITIES["soil_albedo"].check_cells(soil_albedo)
        vars(self).update(layers=stack, soil_albedo=soil_albedo, soil_albedo_direct=soil_albedo_direct)
        self._shape()  # refuses arrays that cannot be paired

    @classmethod
    def uniform(
        cls,
        lai: ArrayLike,
        leaf: Leaf,
        angles: LeafAngles | str = "spherical",
        soil_albedo: ArrayLike = 0.0,
        *,
        soil_albedo_direct: ArrayLike | None = None,
        scattering: Law | str = "bi-lambertian",
        clumping: ArrayLike = 1.0,
    ) -> Canopy:
        """Make a canopy of one layer.

        Parameters
        ----------
        lai : array_like
            Leaf area index, in m²/m².
        leaf : Leaf
            The leaves' optics.
        angles : LeafAngles or str, default "spherical"
            A leaf-angle distribution or its text form, such as ``chi:0.25``.
        soil_albedo : array_like, default 0
            The share of the light on the ground that it reflects.
        soil_albedo_direct : array_like, optional
            The soil's albedo for the unscattered beam, if that differs.
        scattering : Law or str, default "bi-lambertian"
            A scattering law or its text form, such as ``hg:0.3``.
        clumping : array_like, default 1
            Ω, from 0 to 2, which multiplies the leaf area wherever light is intercepted.

        Returns
        -------
        Canopy
            That layer over that soil.

        Examples
        --------
        >>> import sunfleck as sf
        >>> sf.Canopy.uniform(lai=[1, 3, 6], leaf=sf.Leaf(0.1, 0.05), angles="chi:0.25", soil_albedo=0.1)
        Canopy of LAI 1 to 6 over soil of albedo 0.1, in 3 cells
        layer     lai  reflectance  transmittance    angles
        1      1 to 6          0.1           0.05  chi:0.25
        """
        return cls([Layer(lai, leaf, angles, scattering, clumping)], soil_albedo, soil_albedo_direct)

    @property
    def lai(self) -> Values:
        """The leaf area index of all layers together, in m²/m²."""
        total = self.layers[0].lai
        for layer in self.layers[1:]:
            total = combine(lambda above, own: above + own, above=total, lai=layer.lai)
        return total

    @property
    def soil_albedos(self) -> tuple[Values, Values]:
        """The soil's albedo for the unscattered beam, then for all other light."""
        direct = self.soil_albedo if self.soil_albedo_direct is None else self.soil_albedo_direct
        return direct, self.soil_albedo

    def with_lai(self, lai: ArrayLike) -> Canopy:
        """Scale the layers together to a new leaf area index.

        Parameters
        ----------
        lai : array_like
            The new total, in m²/m².

        Returns
        -------
        Canopy
            The same canopy, with each layer keeping its share. If it had no leaves, the layers share them equally.

        Examples
        --------
        >>> import sunfleck as sf
        >>> leaf = sf.Leaf(0.1, 0.05)
        >>> [layer.lai for layer in sf.Canopy([sf.Layer(1, leaf), sf.Layer(3, leaf)]).with_lai(2).layers]
        [0.5, 1.5]
        """
        wanted, total = QUANTITIES["lai"].check_cells(lai), self.lai
        if not is_plain(wanted):
            pair([*self._arrays, ("the new lai", wanted)])  # refuses labels that would shuffle a plain array's partners

        def scaled(own: Values, total: Values, wanted: Values) -> Values:
            bare = total == 0
            return wanted * np.where(bare, 1 / len(self.layers), own / np.where(bare, 1, total))

        layers = [replace(x, lai=combine(scaled, lai=x.lai, total=total, new_lai=wanted)) for x in self.layers]
        return replace(self, layers=tuple(layers))

    @property
    def _smooth(self) -> bool:
        return all(layer.angles.smooth for layer in self.layers)

    def _require_single(self, purpose: str, **others: Values) -> None:
        if shape := self._shape(**others):
            raise ValueError(f"{purpose} needs inputs that are single numbers, but they have shape {shape}")

    def _locate(self, depth: Array) -> tuple[Array, Array]:
        """The layer that holds each depth, and the leaf area above it within that layer."""
        lai = np.array([layer.lai for layer in self.layers])
        tops = np.cumsum(lai) - lai
        leafy = np.flatnonzero(lai) if lai.any() else np.zeros(1, dtype=int)
        owner = leafy[np.searchsorted(tops[leafy], depth, side="right").clip(1) - 1]
        return owner, np.clip(depth - tops[owner], 0, lai[owner])

    def _clumping_at(self, depth: Array) -> Array:
        return np.asarray(np.array([layer.clumping for layer in self.layers])[self._locate(depth)[0]])

    @cached_property
    def _arrays(self) -> Named:
        """The inputs that are arrays, in the order that `_with_arrays` takes them."""
        inputs: list[tuple[str, Values | None]] = []
        for layer in self.layers:
            inputs.append(("lai", layer.lai))
            inputs += [(name, getattr(layer.leaf, field)) for name, field in LEAF_FIELDS.items()]
            inputs.append(("clumping", layer.clumping))
        inputs += [("soil_albedo", self.soil_albedo), ("soil_albedo_direct", self.soil_albedo_direct)]
        return [(name, value) for name, value in inputs if _is_array(value)]

    def _with_arrays(self, arrays: Iterable[Values]) -> Canopy:
        """This canopy with other values in place of its arrays."""
        remaining = iter(arrays)

        def new(old: Values) -> Values:
            return next(remaining) if _is_array(old) else old

        def layer(old: Layer) -> Layer:
            lai, leaf = new(old.lai), Leaf(*(new(getattr(old.leaf, field)) for field in LEAF_FIELDS.values()))
            return Layer(lai, leaf, old.angles, old.scattering, new(old.clumping))

        layers, soil = [layer(old) for old in self.layers], new(self.soil_albedo)
        return Canopy(layers, soil, None if self.soil_albedo_direct is None else new(self.soil_albedo_direct))

    def _shape(self, **others: Values) -> tuple[int, ...]:
        """The shape that all inputs broadcast to."""
        inputs = [*self._arrays, *others.items()]
        if not all(is_plain(value) for _, value in inputs):
            inputs = list(zip((name for name, _ in inputs), pair(inputs)[0], strict=True))
        return common_shape(inputs)

    def _known_cells(self, mu0: Values, **others: Values) -> tuple[Cells, Canopy, Values]:
        """The canopy and a sun as plain arrays that line up, without their missing cells.

        Any other inputs are the last of the cells' `known`.
        """
        cells = Cells([*self._arrays, ("mu0", mu0), *others.items()])
        *arrays, sun = cells.known[: len(self._arrays) + 1]
        unchanged = all(new is old for new, (_, old) in zip(arrays, self._arrays, strict=True))
        return cells, self if unchanged else self._with_arrays(arrays), sun

    def _summary(self) -> Summary:
        def short(text: object) -> str:
            return str(text) if len(str(text)) <= _PRINTED_LETTERS else f"{str(text)[: _PRINTED_LETTERS - 1]}…"

        columns: dict[str, Callable[[Layer], str]] = {
            "lai": lambda x: brief(x.lai),
            "reflectance": lambda x: brief(x.leaf.reflectance),
            "transmittance": lambda x: brief(x.leaf.transmittance),
            "angles": lambda x: short(x.angles),
        }
        if any(x.leaf.two_faced for x in self.layers):
            columns["underside ρ′, τ′"] = lambda x: ", ".join(map(brief, x.leaf.lower))
        if any(x.scattering != BiLambertian() for x in self.layers):
            columns["scattering"] = lambda x: short(x.scattering)
        if any(brief(x.clumping) != "1" for x in self.layers):
            columns["clumping"] = lambda x: brief(x.clumping)
        shown = islice(enumerate(self.layers, start=1), _PRINTED_LAYERS)
        rows = [[str(number), *(cell(layer) for cell in columns.values())] for number, layer in shown]

        title = f"Canopy of LAI {brief(self.lai)} over soil of albedo {brief(self.soil_albedo)}"
        if self.soil_albedo_direct is not None:
            title += f" ({brief(self.soil_albedo_direct)} for the beam)"
        if shape := self._shape():
            title += f", in {extent(shape, list(pair(self._arrays)[1].sizes))} cells"
        remarks = [f"… down to layer {len(self.layers)}"] if len(self.layers) > len(rows) else []
        return Summary(title, [["layer", *columns], *rows], remarks)


def _is_array(value: object) -> bool:
    return value is not None and not isinstance(value, float)
