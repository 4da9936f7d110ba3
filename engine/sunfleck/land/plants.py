"""Plant types, and the catalogue that finds one by its code or name."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from sunfleck import presets
from sunfleck.basics.naming import choose, plain
from sunfleck.canopy import Canopy, Layer, Leaf
from sunfleck.canopy.leaf import BANDS
from sunfleck.presets import PlantType


class Plant(NamedTuple):
    """A plant type of your own: its canopy in each band, and its stems' optics in each.

    Parameters
    ----------
    visible, near_infrared : Canopy
        The layers and their shares of the leaf area. Their total LAI and their soil are not used.
    stems : tuple of two Leaf, optional
        The stems' optics in the visible and the near-infrared. By default stems look like the leaves.
    """

    visible: Canopy
    near_infrared: Canopy
    stems: tuple[Leaf, Leaf] | None = None


Plants: TypeAlias = Mapping[int | str, Plant | PlantType]


def layered(plant: PlantType, *angles: str) -> Plant:
    """Give a preset plant type equal layers, each with its own leaf angles.

    Parameters
    ----------
    plant : PlantType
        From `sunfleck.presets.plant_type`.
    *angles : str
        Each layer's leaf angles in text form, top first. With none, the plant keeps its own, in one layer.

    Returns
    -------
    Plant
        For the `plant_types` of `radiation`.

    Examples
    --------
    >>> import sunfleck as sf
    >>> tropical = sf.presets.plant_type("BET tropical")
    >>> len(sf.land.layered(tropical, "fixed:40", "fixed:20", "fixed:10").visible.layers)
    3
    """
    visible, near_infrared = (
        Canopy([Layer(1, plant.leaf(band), x) for x in angles or [plant.angles]]) for band in BANDS
    )
    return Plant(visible, near_infrared, (plant.stem(BANDS[0]), plant.stem(BANDS[1])))


class Catalogue:
    """Plant types by code or name. Unless a file has its own `codes`, 0 is bare ground and 1, 2… follow the source."""

    def __init__(self, source: str, own: Plants, codes: Mapping[int, str] | None) -> None:
        table = presets.plant_types(source)
        self._plants: dict[str, Plant | PlantType | None] = {"bare ground": None, **{x.name: x for x in table}}
        self._codes = dict(enumerate(self._plants) if codes is None else codes)
        for key, plant in own.items():
            name = key if isinstance(key, str) else self._codes.setdefault(int(key), f"type {key}")
            self._plants[next((known for known in self._plants if plain(known) == plain(name)), name)] = plant

    def find(self, key: str | int) -> Plant | None:
        """The plant with this name or code, or None for bare ground."""
        if not isinstance(key, str):
            if key not in self._codes:
                raise ValueError(f"plant_type is {key:g}, but must be one of {', '.join(map(str, self._codes))}")
            key = self._codes[key]
        plant = self._plants[choose("plant type", key, self._plants)]
        return layered(plant) if isinstance(plant, PlantType) else plant
