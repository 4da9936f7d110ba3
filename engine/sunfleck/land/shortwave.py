"""The physics of a land model's shortwave call, for a list of cells that share a plant type."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy, Layer, Leaf
from sunfleck.canopy.leaf import BANDS, SHORT_BANDS
from sunfleck.land.plants import Plant
from sunfleck.land.variables import FLAWED, SIMPLIFIED, SUN_DOWN, UNPHYSICAL
from sunfleck.schemes import Scheme
from sunfleck.solving.results import Light
from sunfleck.solving.solve import solve

#: Each flux, and the share of the light that it is.
_FATES = {"reflected": "albedo", "canopy_absorbed": "absorptance", "ground_absorbed": "soil_absorptance"}


def shortwave(scheme: Scheme, plant: Plant | None, cells: Mapping[str, Array]) -> dict[str, Array]:
    """The outputs by name. The `plant` is None for bare ground."""
    day = cells["mu0"] > 0
    outputs = {flux: np.zeros(len(day)) for flux in _FATES}
    notes = np.where(day, 0, SUN_DOWN)
    for short in SHORT_BANDS:
        canopy = _canopy(plant, short, cells)
        result = solve(canopy, np.where(day, cells["mu0"], 0), scheme)
        outputs[f"albedo_direct_{short}"] = np.where(day, result.direct.albedo, np.nan)
        outputs[f"albedo_diffuse_{short}"] = np.asarray(result.diffuse.albedo)
        for flux, share in _FATES.items():
            of_sky = getattr(result.diffuse, share)
            of_sun = np.where(day, getattr(result.direct, share), of_sky)  # light after sunset counts as diffuse
            outputs[flux] += cells[f"direct_{short}"] * of_sun + cells[f"diffuse_{short}"] * of_sky
        unphysical = (day & _unphysical(result.direct)) | _unphysical(result.diffuse)
        notes[unphysical] |= UNPHYSICAL
        if scheme._notes(canopy):
            notes |= SIMPLIFIED
        for where in result._flaws.values():
            notes[where & ~unphysical] |= FLAWED
    incoming = sum(cells[f"{light}_{short}"] for light in ("direct", "diffuse") for short in SHORT_BANDS)
    surface_albedo = outputs["reflected"] / np.where(incoming > 0, incoming, np.nan)
    return outputs | {"surface_albedo": surface_albedo, "leaf_area_index": cells["lai"], "notes": notes}


def _unphysical(light: Light) -> Array:
    """Where a share is below 0 or NaN, or they do not sum to 1."""
    fates = np.array([getattr(light, share) for share in _FATES.values()])
    return np.asarray(~((fates >= 0).all(axis=0) & (np.abs(fates.sum(axis=0) - 1) < 1e-7)))


def _canopy(plant: Plant | None, short: str, cells: Mapping[str, Array]) -> Canopy:
    soil = cells[f"soil_albedo_{short}"], cells.get(f"soil_albedo_direct_{short}")
    if plant is None:
        return Canopy([Layer(0, Leaf(0, 0))], *soil)
    band = SHORT_BANDS[short]
    stem_area, snow = cells.get("stem_area", 0.0), cells.get("canopy_snow", 0.0)
    area = cells["lai"] + stem_area

    def optics(leaf: Leaf) -> Leaf:
        if plant.stems and np.any(stem_area):
            leaf = _with_stems(leaf, plant.stems[BANDS.index(band)], stem_area / np.where(area > 0, area, 1))
        return leaf.with_snow(snow, band) if np.any(snow) else leaf

    stand = plant.visible if band == "visible" else plant.near_infrared
    layers, clumping = stand.with_lai(area).layers, cells.get("clumping", 1.0)
    return Canopy([replace(x, leaf=optics(x.leaf), clumping=x.clumping * clumping) for x in layers], *soil)


def _with_stems(leaf: Leaf, stem: Leaf, w_stem: Array) -> Leaf:
    """Leaf and stem optics mixed by area (CLM5 technical note, eqs. 3.11 and 3.12)."""
    upper = [own + w_stem * (bark - own) for own, bark in zip(leaf.upper, stem.upper, strict=True)]
    if not (leaf.two_faced or stem.two_faced):
        return Leaf(*upper)
    lower = [own + w_stem * (bark - own) for own, bark in zip(leaf.lower, stem.lower, strict=True)]
    return Leaf(*upper, *lower)
