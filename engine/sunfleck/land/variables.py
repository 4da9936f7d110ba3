"""The variables that go into a land model's shortwave call, and those that come out."""

from typing import NamedTuple

import numpy as np

from sunfleck.basics.bounds import Bounds
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy.leaf import SHORT_BANDS


class Input(NamedTuple):
    """An input's name for a person, its range, and what else a file may call it, best first."""

    label: str
    bounds: Bounds | None
    also_named: tuple[str, ...] = ()


FLUX = Bounds("flux", high=3000)
#: A leaf or stem area above this is more likely a code than a canopy.
DENSEST = 20
_AREA, _SHARE = QUANTITIES["lai"], Bounds("share")

FLUXES = tuple(f"{light}_{band}" for band in SHORT_BANDS for light in ("direct", "diffuse"))
SOILS = tuple(f"soil_albedo_{band}" for band in SHORT_BANDS)
DIRECT_SOILS = tuple(f"soil_albedo_direct_{band}" for band in SHORT_BANDS)
#: The names in capitals are CLM's. Its SNOW is snowfall, and must never be among them.
INPUTS = {
    "plant_type": Input("Plant type", None, ("pfts1d_itype_veg", "pftname", "pft")),
    "lai": Input("Leaf area index", _AREA, ("leaf_area_index", "ELAI", "TLAI")),
    "stem_area": Input("Stem area index", _AREA, ("stem_area_index", "sai", "ESAI", "TSAI")),
    "clumping": Input("Clumping index", QUANTITIES["clumping"], ("clumping_index",)),
    "canopy_snow": Input("Share of the canopy under snow", _SHARE, ("FCANSNO",)),
    "mu0": Input("Sun cosine", QUANTITIES["mu0"], ("COSZEN",)),
    "latitude": Input("Latitude", QUANTITIES["latitude"], ("pfts1d_lat", "lat", "LATIXY")),
    "longitude": Input("Longitude", Bounds("longitude", low=-360, high=360), ("pfts1d_lon", "lon", "LONGXY")),
    "soil_albedo_vis": Input("Soil albedo, visible", _SHARE, ("ALBGRI", "ALBGRD")),
    "soil_albedo_nir": Input("Soil albedo, near-infrared", _SHARE, ("ALBGRI", "ALBGRD")),
    "soil_albedo_direct_vis": Input("Soil albedo for the beam, visible", _SHARE, ("ALBGRD",)),
    "soil_albedo_direct_nir": Input("Soil albedo for the beam, near-infrared", _SHARE, ("ALBGRD",)),
    "soil_colour": Input("Soil colour", Bounds("soil colour", low=1, high=20), ("SOIL_COLOR",)),
    "soil_water": Input("Soil water", _SHARE, ("H2OSOI",)),
    "direct_vis": Input("Direct visible light", FLUX, ("FSDSVD",)),
    "diffuse_vis": Input("Diffuse visible light", FLUX, ("FSDSVI",)),
    "direct_nir": Input("Direct near-infrared light", FLUX, ("FSDSND",)),
    "diffuse_nir": Input("Diffuse near-infrared light", FLUX, ("FSDSNI",)),
    "incoming": Input("Incoming shortwave", FLUX, ("FSDS", "SWdown", "rsds")),
    "visible_share": Input("Visible share", _SHARE),
    "diffuse_fraction": Input("Diffuse fraction", _SHARE),
    "land_unit": Input("Land unit", None, ("pfts1d_itype_lunit",)),
}
#: The flags in the output ``notes``.
SIMPLIFIED, UNPHYSICAL, SUN_DOWN, FLAWED = 1, 2, 4, 8


def _attributes(long_name: str, units: str = "1", standard_name: str = "") -> dict[str, object]:
    return {"long_name": long_name, "units": units} | ({"standard_name": standard_name} if standard_name else {})


OUTPUTS: dict[str, dict[str, object]] = {
    **{
        f"albedo_{light}_{short}": _attributes(f"surface albedo for {light} {band} light")
        for short, band in SHORT_BANDS.items()
        for light in ("direct", "diffuse")
    },
    "surface_albedo": _attributes("albedo of canopy and ground together", standard_name="surface_albedo"),
    "reflected": _attributes("reflected shortwave", "W m-2", "surface_upwelling_shortwave_flux_in_air"),
    "canopy_absorbed": _attributes("shortwave absorbed by leaves, stems and their snow", "W m-2"),
    "ground_absorbed": _attributes("shortwave absorbed by the ground", "W m-2"),
    "leaf_area_index": _attributes("leaf area index", standard_name="leaf_area_index"),
    "notes": {
        "long_name": "what the scheme has to say of the cell",
        "flag_masks": np.array([SIMPLIFIED, UNPHYSICAL, SUN_DOWN, FLAWED], dtype=np.int8),
        "flag_meanings": "input_simplified_or_clamped result_unphysical sun_below_horizon known_flaw_of_scheme",
    },
}
