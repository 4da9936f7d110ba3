"""The inputs that a fit can vary: their ranges, and the canopies that their values make."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sunfleck.angles.ellipsoidal import from_ross_index
from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.labels import combine
from sunfleck.basics.naming import choose
from sunfleck.canopy import Canopy, Leaf
from sunfleck.canopy.leaf import SHORT_BANDS


class Input(NamedTuple):
    """An input's name in plain words, and the range in which it is sought."""

    label: str
    low: float
    high: float


INPUTS = {
    "lai": Input("Leaf area index", 0, 15),
    "clumping": Input("Clumping index", 0.05, 2),
    "chi": Input("Leaf angles, χL", -0.9, 0.9),
    **{
        f"{name}_{short}": Input(f"{label}, {band}", 0, high)
        for name, label, high in (
            ("leaf_reflectance", "Leaf reflectance", 0.99),
            ("leaf_transmittance", "Leaf transmittance", 0.99),
            ("soil_albedo", "Soil albedo", 1),
        )
        for short, band in SHORT_BANDS.items()
    },
}
LAI_FACTOR = Input("Factor on the dated LAI", 0, 5)


def chosen(inputs: Iterable[str] | str) -> list[str]:
    names = [choose("input", name, tuple(INPUTS)) for name in ([inputs] if isinstance(inputs, str) else inputs)]
    if not names:
        raise ValueError(f"inputs is empty, but must name some of {', '.join(INPUTS)}")
    return list(dict.fromkeys(names))


def in_band(values: Mapping[str, float], short: str) -> dict[str, float]:
    """The values that bear on one band, without its suffix."""
    named = {name.removesuffix(f"_{short}"): value for name, value in values.items()}
    return {name: value for name, value in named.items() if not name.endswith(tuple(SHORT_BANDS))}


def with_values(canopy: Canopy, values: Mapping[str, float]) -> Canopy:
    """A canopy with one band's values, each the same in all layers. `lai_factor` multiplies its leaf area."""
    angles = from_ross_index(values["chi"]) if "chi" in values else None
    layers = [
        replace(
            layer,
            lai=combine(np.multiply, lai=layer.lai, factor=values.get("lai_factor", 1.0)),
            leaf=replace(
                layer.leaf,
                reflectance=values.get("leaf_reflectance", layer.leaf.reflectance),
                transmittance=values.get("leaf_transmittance", layer.leaf.transmittance),
            ),
            angles=angles or layer.angles,
            clumping=values.get("clumping", layer.clumping),
        )
        for layer in canopy.layers
    ]
    soil = (values["soil_albedo"],) if "soil_albedo" in values else (canopy.soil_albedo, canopy.soil_albedo_direct)
    canopy = Canopy(layers, *soil)
    return canopy.with_lai(values["lai"]) if "lai" in values else canopy


def _flat(values: Iterable[Values]) -> Array:
    return np.concatenate([np.ma.masked_invalid(np.ravel(x)).compressed() for x in values])


def _present(name: str, canopies: Mapping[str, Canopy]) -> Array:
    """Every value that an input has in the starting canopies, through their layers and through time."""
    base, _, short = name.rpartition("_")
    layers = [layer for canopy in canopies.values() for layer in canopy.layers]
    if base == "soil_albedo":
        return _flat(canopies[short].soil_albedos)
    if base:
        return _flat(getattr(layer.leaf, base.removeprefix("leaf_")) for layer in canopies[short].layers)
    if name == "lai":
        return _flat(canopy.lai for canopy in canopies.values())
    return _flat(layer.angles.effective_chi if name == "chi" else layer.clumping for layer in layers)


class Space:
    """The chosen inputs as a unit box, in which every point is a possible canopy.

    A leaf's transmittance is a share of what its reflectance leaves over, so that ρ + τ ≤ 1 needs only bounds.
    LAI's side is logarithmic, since albedo levels off and a long step would strand the search there.
    """

    def __init__(self, names: list[str], canopies: Mapping[str, Canopy], dated: bool) -> None:
        self.names, self._canopies, self.notes = names, canopies, list[str]()
        self.inputs = {name: LAI_FACTOR if name == "lai" and dated else INPUTS[name] for name in names}
        self.start: dict[str, float] = {}
        for name in names:
            present = np.ones(1) if self.inputs[name] is LAI_FACTOR else _present(name, canopies)
            self.start[name] = float(present.mean())
            if np.ptp(present) > 1e-12:
                self.notes.append(
                    f"{name} runs from {present.min():.3g} to {present.max():.3g} in the starting canopy. "
                    "The fit puts one value in place of them all."
                )

    def _range(self, name: str, values: Mapping[str, float]) -> tuple[float, float]:
        _, low, high = self.inputs[name]
        if name.startswith("leaf_"):
            _, field, short = name.split("_")
            other = "transmittance" if field == "reflectance" else "reflectance"
            leaves: list[Leaf] = [layer.leaf for layer in self._canopies[short].layers]
            partner = f"leaf_{other}_{short}"
            taken = [values.get(partner, 0.0)] if partner in self.names else [getattr(x, other) for x in leaves]
            # An underside with only one value of its own follows the upper face in the other.
            own = (getattr(x, f"underside_{other}") for x in leaves if getattr(x, f"underside_{field}") is None)
            high = min(high, 1 - _flat([*taken, *(x for x in own if x is not None)]).max())
        return low, high

    def _in_order(self) -> list[tuple[int, str]]:
        return sorted(enumerate(self.names), key=lambda x: "transmittance" in x[1])

    def values(self, point: Array) -> dict[str, float]:
        values: dict[str, float] = {}
        for index, name in self._in_order():
            low, high = self._range(name, values)
            value = np.expm1(point[index] * np.log1p(high)) if name == "lai" else low + point[index] * (high - low)
            values[name] = float(value)
        return {name: values[name] for name in self.names}

    def _point(self, wanted: Mapping[str, float]) -> Array:
        """Kept off the bounds, where an input may have no slope or may hide another's."""
        point = np.zeros(len(self.names))
        for index, name in self._in_order():
            low, high = self._range(name, self.values(point))
            if high - low < 1e-6:
                raise ValueError(f"{name} has no room to vary, since a leaf's reflectance and transmittance sum to 1")
            share = np.log1p(wanted[name]) / np.log1p(high) if name == "lai" else (wanted[name] - low) / (high - low)
            point[index] = np.clip(share, 0.01, 0.99)
        return point

    def starts(self) -> list[Array]:
        """The user's canopy first. A thin canopy and a thick one can have one albedo, so both are tried too."""
        others = []
        if "lai" in self.names:
            others = [{"lai": x} for x in ((0.3, 2) if self.inputs["lai"] is LAI_FACTOR else (0.5, 5))]
        elif "clumping" in self.names:
            others = [{"clumping": x} for x in (0.2, 1.6)]
        if "chi" in self.names:
            others = [x | {"chi": chi} for x, chi in zip(others or [{}, {}], (-0.3, 0.4), strict=True)]
        return [self._point(self.start | x) for x in ({}, *others)]

    def stretch(self, point: Array) -> Array:
        """The slope of each value along each side of the box."""
        steps = 1e-6 * np.eye(len(point))
        high, low = (np.array([[*self.values(point + sign * x).values()] for x in steps]) for sign in (1, -1))
        return np.asarray((high - low).T / 2e-6)
