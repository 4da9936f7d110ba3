"""`python -m tests.leaf_model` computes the shipped leaves and soils again. It needs the `leaves` extra."""

from typing import NamedTuple

import numpy as np
import xleaf

from tests.support import ROOT

TABLE = ROOT / "engine/sunfleck/spectra/shipped.csv"


class Traits(NamedTuple):
    """PROSPECT-D's inputs, in the order of its Fortran."""

    layers: float
    chlorophyll: float  # µg/cm², as are the next two
    carotenoids: float
    anthocyanins: float
    brown: float  # it has no unit
    water: float  # cm
    dry_matter: float  # g/cm²


LEAVES = {
    "green": Traits(1.5, 40, 8, 0.5, 0, 0.01, 0.009),
    "young": Traits(1.2, 15, 4, 0.5, 0, 0.008, 0.003),
    "dark": Traits(2.1, 80, 15, 1, 0, 0.025, 0.018),
    "yellow": Traits(1.6, 1, 8, 0.5, 0.1, 0.008, 0.005),
    "red": Traits(1.6, 1.5, 6, 20, 0.1, 0.008, 0.005),
    "dry": Traits(2.5, 0.5, 2, 1, 1.5, 0.0005, 0.007),
}
SOIL_DRYNESS = {"dry": 1, "wet": 0}


def main():
    columns = {"wavelength": np.round(xleaf.wavelengths * 1000)}
    for name, traits in LEAVES.items():
        # `simulate_leaf` wraps this, but holds the brown pigments at 0, and a dead leaf needs them.
        rho, tau = xleaf.prosail.prospect_db(*traits).T
        assert min(rho.min(), tau.min()) >= 0
        assert (rho + tau).max() < 1
        columns |= {f"{name}_reflectance": rho, f"{name}_transmittance": tau}
    default = xleaf.simulate_leaf(transmittance=True)
    assert np.array_equal(default, [columns["green_reflectance"], columns["green_transmittance"]])
    for name, dryness in SOIL_DRYNESS.items():
        columns[f"{name}_albedo"] = xleaf.simulate_canopy(lai=0, soil_dryness=dryness)
    formats = ["%d"] + ["%.4f"] * (len(columns) - 1)
    np.savetxt(TABLE, np.column_stack(list(columns.values())), formats, ",", header=",".join(columns), comments="")


main()
