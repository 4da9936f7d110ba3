"""The variables that go into a land model's shortwave call, and those that come out."""

import numpy as np

from sunfleck.basics.bounds import Bounds
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy.leaf import SHORT_BANDS

FLUX = Bounds("flux", low=-1e-3, high=3000)  # archived fluxes can be rounded just below 0
REQUIRED = {
    "lai": QUANTITIES["lai"],
    "mu0": QUANTITIES["mu0"],
    **{f"soil_albedo_{band}": QUANTITIES["soil_albedo"] for band in SHORT_BANDS},
    **{f"{light}_{band}": FLUX for light in ("direct", "diffuse") for band in SHORT_BANDS},
}
OPTIONAL = {
    "stem_area": QUANTITIES["lai"],
    "canopy_snow": QUANTITIES["snow"],
    **{f"soil_albedo_direct_{band}": QUANTITIES["soil_albedo"] for band in SHORT_BANDS},
}
#: The flags in the output ``notes``.
SIMPLIFIED, UNPHYSICAL, SUN_DOWN = 1, 2, 4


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
        "flag_masks": np.array([SIMPLIFIED, UNPHYSICAL, SUN_DOWN], dtype=np.int8),
        "flag_meanings": "input_simplified_or_clamped result_unphysical sun_below_horizon",
    },
}
