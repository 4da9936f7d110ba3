"""A canopy: a stack of layers over soil."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sunfleck import angles as families
from sunfleck import scattering as laws
from sunfleck.angles import LeafAngles
from sunfleck.basics.arrays import Array, Labelled, Values
from sunfleck.basics.quantities import QUANTITIES, check_fields
from sunfleck.canopy.leaf import LEAF_FIELDS, Leaf
from sunfleck.scattering import Law

MAX_LAYERS = 200


@dataclass(frozen=True, init=False)
class Layer:
    """A horizontally uniform layer of small flat leaves.

    Parameters
    ----------
    lai
        Leaf area index, in m²/m². A number or an array.
    leaf
        The leaves' optics.
    angles
        A leaf-angle distribution or its text form, such as ``chi:0.25``.
    scattering
        A scattering law or its text form, such as ``hg:0.3``.
    clumping
        Ω, which multiplies the leaf area wherever light is intercepted.
    """

    lai: Values
    leaf: Leaf
    angles: LeafAngles
    scattering: Law
    clumping: Values

    def __init__(
        self,
        lai: Values,
        leaf: Leaf,
        angles: LeafAngles | str = "spherical",
        scattering: Law | str = "bi-lambertian",
        clumping: Values = 1.0,
    ) -> None:
        if not isinstance(leaf, Leaf):
            raise ValueError(f"leaf is {leaf!r}, but must be a Leaf(reflectance, transmittance)")
        vars(self).update(
            lai=QUANTITIES["lai"].check(lai),
            leaf=leaf,
            angles=families.get(angles),
            scattering=laws.get(scattering),
            clumping=QUANTITIES["clumping"].check(clumping),
        )

    @property
    def effective_lai(self) -> Array:
        """The leaf area that light meets: Ω · LAI."""
        return np.asarray(self.lai * self.clumping)


@dataclass(frozen=True, init=False)
class Canopy:
    """Layers of leaves, top first, over Lambertian soil.

    Parameters
    ----------
    layers
        From 1 to 200 layers.
    soil_albedo
        The soil's albedo. A number or an array.
    soil_albedo_direct
        Its albedo for the unscattered beam, if that differs.
    """

    layers: tuple[Layer, ...]
    soil_albedo: Values
    soil_albedo_direct: Values | None = None

    def __init__(
        self, layers: Iterable[Layer], soil_albedo: Values = 0.0, soil_albedo_direct: Values | None = None
    ) -> None:
        stack = tuple(layers) if isinstance(layers, Iterable) else (layers,)
        if not 1 <= len(stack) <= MAX_LAYERS:
            raise ValueError(f"the canopy has {len(stack)} layers, but must have from 1 to {MAX_LAYERS}")
        if not all(isinstance(layer, Layer) for layer in stack):
            raise ValueError("layers must be a list of Layer objects, top first")
        vars(self).update(layers=stack, soil_albedo=soil_albedo, soil_albedo_direct=soil_albedo_direct)
        check_fields(self, soil_albedo="soil_albedo", soil_albedo_direct="soil_albedo_direct")
        self._shape()

    @classmethod
    def uniform(
        cls,
        lai: Values,
        leaf: Leaf,
        angles: LeafAngles | str = "spherical",
        soil_albedo: Values = 0.0,
        *,
        soil_albedo_direct: Values | None = None,
        scattering: Law | str = "bi-lambertian",
        clumping: Values = 1.0,
    ) -> "Canopy":
        """A canopy of one layer."""
        return cls([Layer(lai, leaf, angles, scattering, clumping)], soil_albedo, soil_albedo_direct)

    @property
    def lai(self) -> Values:
        """The leaf area index of all layers together."""
        return sum((layer.lai for layer in self.layers[1:]), start=self.layers[0].lai)

    @property
    def soil_albedos(self) -> tuple[Values, Values]:
        """The soil's albedo for the unscattered beam, then for all other light."""
        direct = self.soil_albedo if self.soil_albedo_direct is None else self.soil_albedo_direct
        return direct, self.soil_albedo

    def with_lai(self, lai: Values) -> "Canopy":
        """This canopy with its layers scaled together to a new total. Bare layers share it equally."""
        lai = QUANTITIES["lai"].check(lai)
        total = self.lai
        bare = total == 0
        layers = [
            replace(layer, lai=lai * ((layer.lai + bare / len(self.layers)) / (total + bare))) for layer in self.layers
        ]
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

    def _inputs(self) -> Iterator[tuple[str, Values | None]]:
        for layer in self.layers:
            yield from (("lai", layer.lai), ("clumping", layer.clumping))
            yield from ((name, getattr(layer.leaf, field)) for name, field in LEAF_FIELDS.items())
        yield from (("soil_albedo", self.soil_albedo), ("soil_albedo_direct", self.soil_albedo_direct))

    @cached_property
    def _arrays(self) -> list[tuple[str, tuple[int, ...]]]:
        return list(dict.fromkeys((name, x.shape) for name, x in self._inputs() if isinstance(x, np.ndarray)))

    def _shape(self, **others: Values) -> tuple[int, ...]:
        """The shape that all inputs broadcast to."""
        shapes = [*self._arrays, *((name, np.shape(value)) for name, value in others.items() if np.ndim(value))]
        try:
            return np.broadcast_shapes(*(shape for _, shape in shapes)) if shapes else ()
        except ValueError:
            listed = ", ".join(f"{name} {shape}" for name, shape in shapes)
            raise ValueError(f"the inputs' shapes do not broadcast together: {listed}") from None

    def _check_labels(self, **others: Values) -> None:
        """Arrays pair up by position, so xarray inputs must have their dimensions in the same places."""
        named = {x.dims: name for name, x in (*self._inputs(), *others.items()) if isinstance(x, Labelled)}
        widest = max(named, key=len, default=())
        for dims, name in named.items():
            if dims != widest[len(widest) - len(dims) :]:
                raise ValueError(
                    f"{name} has dimensions {dims} and {named[widest]} has {widest}, but inputs pair up by "
                    "position; line them up with xarray.broadcast, or use sweep"
                )

    def _map(self, change: Callable[[Array], Values]) -> "Canopy":
        """This canopy with every array input passed through `change`, such as to take a part of it."""

        def apply(value: Values) -> Values:
            return change(value) if isinstance(value, np.ndarray) else value

        def leaf(old: Leaf) -> Leaf:
            return Leaf(*(apply(getattr(old, field)) for field in LEAF_FIELDS.values()))

        return Canopy(
            [replace(x, lai=apply(x.lai), leaf=leaf(x.leaf), clumping=apply(x.clumping)) for x in self.layers],
            apply(self.soil_albedo),
            None if self.soil_albedo_direct is None else apply(self.soil_albedo_direct),
        )
