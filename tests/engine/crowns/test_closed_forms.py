"""What both methods that know crowns must give. Photons are allowed four standard errors."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import sunfleck as sf
from tests.stands import RAMI, rami_errors, reference_errors, rms, stand
from tests.support import LAYERED, shares

PHOTONS = "monte-carlo:20000"
both = pytest.mark.parametrize("method", ["regions", PHOTONS])
needs_rami = pytest.mark.skipif(not RAMI.exists(), reason="RAMI4PILPS is not ours to ship")


def near(expected, light, name, floor=1e-6):
    return pytest.approx(expected, abs=floor + (4 * light.standard_error[name] if light.standard_error else 0))


def gap_fraction(central):
    """Of a spheroid with this optical thickness through its centre, by rings of its shadow."""
    return quad(lambda rho: 2 * rho * np.exp(-central * np.sqrt(1 - rho**2)), 0, 1)[0]


@both
@pytest.mark.parametrize(("lai", "cover"), [(0.002, 0.5), (0.1, 0.1), (1.5, 0.3), (6, 0.5)])
def test_an_overhead_sun_passes_one_crowns_gap_fraction(method, lai, cover):
    light = sf.crowns.solve(stand(lai, (0, 0), 0, cover, 2, 14, 9), 1, method).direct
    expected = 1 - cover + cover * gap_fraction(0.5 * 1.5 * lai / cover)
    assert light.transmittance == near(expected, light, "transmittance")


@pytest.mark.parametrize(("method", "cover", "rel"), [("regions", 1e-6, 1e-4), ("monte-carlo:400000", 0.01, 0.04)])
@pytest.mark.parametrize(("depth", "mu0", "angles"), [(2, 0.3, "spherical"), (12, 0.6, "horizontal")])
def test_a_lone_crown_stops_its_shadow_less_its_gaps(method, cover, rel, depth, mu0, angles):
    radius, own_lai, sine = 2, 4, np.sqrt(1 - mu0**2)
    density = own_lai / (2 * depth / 3)
    chord = 2 / np.hypot(sine / radius, mu0 / (depth / 2))
    shadow = np.hypot(radius * mu0, depth / 2 * sine) / (radius * mu0)
    stopped = shadow * (1 - gap_fraction((0.5 if angles == "spherical" else mu0) * density * chord))
    lone = stand(own_lai * cover, (0, 0), 0, cover, radius, depth, angles=angles)
    assert sf.crowns.solve(lone, mu0, method).direct.absorptance == pytest.approx(cover * stopped, rel=rel)


@both
@pytest.mark.parametrize("cover", [0.004, 0.5, 0.7, 0.95])
def test_opaque_crowns_shade_just_their_cover(method, cover):
    light = sf.crowns.solve(stand(400, (0, 0), 0, cover), 1, method).direct
    assert light.transmittance == near(1 - cover, light, "transmittance", floor=1e-4)


@both
@pytest.mark.parametrize("cover", [0.2, 0.8])
def test_white_leaves_absorb_nothing(method, cover):
    result = sf.crowns.solve(stand(1, (0.6, 0.4), 0.5, cover), 0.5, method)
    assert shares(result, ["absorptance", "absorbed_sunlit"]) == pytest.approx(0, abs=1e-8)
    assert result.notes == ()


@both
def test_white_leaves_over_white_soil_leave_an_even_sky_even(method):
    sky = sf.crowns.solve(stand(1, (0.3, 0.7), 1), 0.5, method).diffuse
    assert sky.transmittance == near(1, sky, "transmittance")


@pytest.mark.parametrize("method", [PHOTONS if x == "monte-carlo" else x for x in sf.crowns.METHODS])
@pytest.mark.parametrize("cover", [0, 0.3, 1])
def test_bare_soil_shows_its_own_albedos(method, cover):
    result = sf.crowns.solve(stand(0, soil=0.2, cover=cover, soil_albedo_direct=0.7), 0.4, method)
    assert shares(result) == pytest.approx(np.array([[0.7, 1, 0], [0.2, 1, 0]]), abs=1e-8)


@pytest.mark.parametrize("method", [PHOTONS if x == "monte-carlo" else x for x in sf.crowns.METHODS])
@pytest.mark.parametrize(("cover", "floor"), [(1, 1e-4), (0.9999, 0.002)])
def test_full_cover_is_the_canopy_with_no_jump(method, cover, floor):
    result, even = sf.crowns.solve(sf.crowns.Stand(LAYERED, cover, 5, 10, 9), 0.6, method), sf.solve(LAYERED, 0.6)
    for light, expected in ((result.direct, even.direct), (result.diffuse, even.diffuse)):
        for name in ("albedo", "transmittance", "absorptance"):
            assert getattr(light, name) == near(getattr(expected, name), light, name, floor)
        assert light.absorbed_sunlit == near(expected.absorbed_sunlit, light, "absorptance", floor)


@both
def test_only_the_crowns_proportions_matter(method):
    small, large = (stand(radius=2 * x, depth=8 * x, height=6 * x) for x in (1, 16))
    assert shares(sf.crowns.solve(small, 0.4, method)) == pytest.approx(shares(sf.crowns.solve(large, 0.4, method)))


@both
def test_the_canopys_own_clumping_acts_within_the_crowns(method):
    bunched, thinned = stand(3, clumping=0.5), stand(1.5)
    expected = shares(sf.crowns.solve(thinned, 0.4, method))
    assert shares(sf.crowns.solve(bunched, 0.4, method)) == pytest.approx(expected, abs=1e-7)


def test_layers_share_a_crown_by_volume():
    """Under a layer that catches nothing, black leaves fill the cap below z = −½, which is 5/32 of a sphere."""
    layers = [sf.Layer(27, sf.Leaf(0, 0), clumping=0), sf.Layer(5, sf.Leaf(0, 0))]
    capped = sf.crowns.Stand(sf.Canopy(layers).with_lai(8), 0.4, 1, 2, 3)
    extinction = 0.5 * (8 / 0.4) * 3 / 4
    stopped = quad(lambda rho: -2 * rho * np.expm1(-extinction * (np.sqrt(1 - rho**2) - 0.5)), 0, np.sqrt(0.75))[0]
    light = sf.crowns.solve(capped, 1, PHOTONS).direct
    assert light.absorptance == near(0.4 * stopped, light, "absorptance")


def test_regions_and_photons_agree_on_unlike_layers_and_on_sunlit_leaves():
    layered = sf.crowns.Stand(LAYERED, 0.45, 3, 9, 8)
    names = ("albedo", "transmittance", "absorptance", "absorbed_sunlit")
    regions, photons = (shares(sf.crowns.solve(layered, 0.6, x), names) for x in ("regions", "monte-carlo:50000"))
    assert regions == pytest.approx(photons, abs=0.02)
    upside_down = replace(layered, canopy=replace(LAYERED, layers=LAYERED.layers[::-1]))
    assert np.abs(shares(sf.crowns.solve(upside_down, 0.6), names) - photons).max() > 0.025


@pytest.mark.parametrize(("method", "most"), [("regions", 0.004), (PHOTONS, 0.006)])
def test_the_reference_stands(method, most):
    assert rms(reference_errors(method)).max() < most


@needs_rami
@pytest.mark.parametrize(("method", "most"), [("regions", 0.008), ("monte-carlo:10000", 0.01)])
def test_rami4pilps(method, most):
    assert rms(rami_errors(method)).max() < most


@needs_rami
@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("uniform", (0.098, 0.145)),
        ("tiles", (0.155, 0.241)),
        ("clumping", (0.05, 0.111)),
        ("recollision", (0.041, 0.047)),
    ],
)
def test_the_short_cuts_miss_rami4pilps_by_as_much_as_a_separate_coding_does(method, expected):
    assert rms(rami_errors(method)) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(("cover", "radius", "mu0"), [(0.4, 5, 0.5), (0.3, 2, 1)])
def test_shrubs_on_snow_shade_the_light_that_slips_under_their_rims(cover, radius, mu0):
    shrubs = stand(2, (0.07, 0.05), 0.96, cover, radius, 4, 2)
    regions, photons = (shares(sf.crowns.solve(shrubs, mu0, x), ["albedo"]) for x in ("regions", "monte-carlo:50000"))
    assert regions == pytest.approx(photons, abs=0.02)


def test_high_crowns_hide_the_snow_twice_over_and_each_time_by_chance():
    """What the snow reflects has moved far aside before it meets the crowns again, so it finds the sky's gaps."""
    over_snow, over_black = (stand(3, (0, 0), soil, 0.4, 3, 2, 200) for soil in (1, 0))
    light, passed = sf.crowns.solve(over_snow, 1, PHOTONS).direct, sf.crowns.solve(over_black, 1, PHOTONS)
    expected = passed.direct.transmittance * passed.diffuse.transmittance
    assert light.albedo == near(expected, light, "albedo", floor=0.005)


def test_regions_and_photons_agree_on_merged_crowns_under_a_slanting_sun():
    merged = stand(2.5, (0, 0), 0, 0.8, 3, 9, 6)
    regions, photons = (shares(sf.crowns.solve(merged, 0.6, x)) for x in ("regions", "monte-carlo:50000"))
    assert regions == pytest.approx(photons, abs=0.008)
