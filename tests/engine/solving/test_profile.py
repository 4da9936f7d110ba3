import numpy as np
import pytest

import sunfleck as sf
from tests.support import LAYERED

FLUXES = ["beam", "down", "up"]


@pytest.mark.parametrize(("scheme", "within"), [("sosa", 5e-5), ("grts:0.001", 3e-3), ("monte-carlo:60000", 0.015)])
def test_independent_schemes_see_the_same_light_inside(scheme, within):
    depth = [0, 0.6, 1.7, 2.5]
    own, exact = (sf.profile(LAYERED, 0.6, x, depth) for x in (scheme, "exact"))
    names = [*FLUXES, "sunlit_share", "absorption", "absorption_sunlit", "absorption_shaded"]
    if scheme.startswith("monte"):  # it counts absorption over a window, which is one-sided at the top
        own, exact = own.isel(depth=slice(1, None)), exact.isel(depth=slice(1, None))
    np.testing.assert_allclose(own[names].to_dataarray(), exact[names].to_dataarray(), atol=within)


def test_within_one_grts_slice_light_is_scattered_once():
    # Flat leaves intercept dL of diffuse light, and 1 − exp(−dL) of the beam.
    rho, tau, soil, dL = 0.5, 0.2, 0.6, 0.08
    profile = sf.profile(sf.Canopy.uniform(dL, sf.Leaf(rho, tau), "horizontal", soil), 0.5, "grts", [0, dL / 4, dL])
    caught, passed = 1 - np.exp(-dL), 1 - dL * (1 - tau)
    for light, sky, sun in (("direct", 0, 1), ("diffuse", 1, 0)):
        falling = sky * passed + sun * tau * caught
        from_soil = soil * (falling + sun * np.exp(-dL)) / (1 - soil * rho * dL)
        down = [sky, falling + rho * dL * from_soil]
        up = [sky * rho * dL + sun * rho * caught + passed * from_soil, from_soil]
        for name, ends in (("down", down), ("up", up)):
            np.testing.assert_allclose(profile[name].sel(light=light), np.interp([0, 0.25, 1], [0, 1], ends), atol=1e-8)


def test_at_night_only_the_diffuse_light_has_a_profile_and_orders():
    night, day = (sf.profile(LAYERED, mu0) for mu0 in (-0.1, 0.5))
    assert night[FLUXES].sel(light="direct").to_dataarray().isnull().all()
    np.testing.assert_allclose(night.absorption_shaded.sel(light="diffuse"), day.absorption.sel(light="diffuse"))
    assert (night.sunlit_share == 0).all()
    assert night.depth.values.tolist() == pytest.approx(np.linspace(0, 2.73, 101))
    assert sf.orders(LAYERED, 0).to_dataarray().isnull().all("order").values.tolist() == [[True, False]] * 2


def test_a_depth_on_a_boundary_takes_the_lower_layers_absorption():
    canopy = sf.Canopy(
        [sf.Layer(1, sf.Leaf(0, 1), "horizontal"), sf.Layer(1, sf.Leaf(0, 0), "horizontal", clumping=0.5)]
    )
    np.testing.assert_allclose(
        sf.profile(canopy, depth=[0.5, 1, 2]).absorption, [[0, 0.5, 0.5 * np.exp(-0.5)]] * 2, atol=1e-8
    )
