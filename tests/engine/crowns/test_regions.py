from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.integrate import quad

import sunfleck as sf
from sunfleck.basics.arrays import gauss
from sunfleck.crowns.cylinders import Cylinders, over_thickest
from sunfleck.crowns.geometry import chords
from tests.stands import stand
from tests.support import canopies, number, shares

ALL = ("albedo", "transmittance", "absorptance", "absorbed_sunlit")


@pytest.mark.parametrize("cover", [0.1, 0.5, 0.8])
def test_the_sky_is_the_sum_of_all_suns(cover):
    mu, weights = gauss(40)
    result = sf.crowns.solve(stand(2, soil=0.7, cover=cover, depth=16, angles="chi:0.3"), mu)
    direct, diffuse = shares(result)
    assert direct @ (2 * mu * weights) == pytest.approx(diffuse[:, 0], abs=2e-4)


def test_cutting_a_layer_changes_nothing():
    whole = stand(2, (0.5, 0.3, 0.3, 0.1), 0.6, clumping=1.4)
    (layer,) = whole.canopy.layers
    cut = replace(whole, canopy=replace(whole.canopy, layers=[replace(layer, lai=x) for x in (0.1, 0, 1.2, 0.7)]))
    assert shares(sf.crowns.solve(cut, 0.3), ALL) == pytest.approx(shares(sf.crowns.solve(whole, 0.3), ALL), abs=1e-7)


def test_sunlit_leaves_keep_their_cap_at_full_cover():
    regular = stand(3, cover=1, clumping=1.8)
    expected = shares(sf.solve(regular.canopy, 0.7), ALL)
    assert shares(sf.crowns.solve(regular, 0.7), ALL) == pytest.approx(expected, abs=1e-4)


def test_needle_thin_crowns_are_an_even_canopy():
    needles = stand(2, radius=0.001, depth=100, height=60)
    assert shares(sf.crowns.solve(needles, 0.5)) == pytest.approx(shares(sf.solve(needles.canopy, 0.5)), abs=1e-3)


def test_a_wide_flat_crown_is_many_tiles():
    """Light cannot get from one ring of it to another, so a crown of thin leaves stops what its rings do."""
    flat = stand(0.6, (0, 0), 0, radius=1000, depth=0.01, height=0.005)
    rings = quad(lambda rho: -2 * rho * np.expm1(-0.5 / 0.4 * 3 * np.sqrt(1 - rho**2)), 0, 1)[0]
    assert sf.crowns.solve(flat, 0.4).direct.absorptance == pytest.approx(0.3 * rings, abs=0.002)


@pytest.mark.parametrize("cover", [0.3, 0.8])
def test_the_cylinders_hold_the_crowns_volume(cover):
    level, weights = gauss(40)
    apart, section = min(cover, 0.5), 1 - level**2
    filled = 1 - (1 - apart * section) * ((1 - cover) / (1 - apart)) ** section
    length, share = chords(cover)
    assert cover * share @ length == pytest.approx(filled @ weights)


def test_clear_crowns_narrow_to_eight_ninths():
    """Only then is the mean square chord that of a sphere."""
    assert Cylinders(stand(0, cover=0.45)._planted).area == pytest.approx(0.4, abs=1e-4)


@settings(max_examples=40, deadline=None)
@given(canopies(), number(0.04, 1), number(0.5, 8.5), number(1, 17), number(0, 8), number(0.04, 1))
def test_round_numbers_are_finite_and_smooth(canopy, cover, radius, depth, trunk, mu0):
    nudge = np.array([1, 1 - 1e-7])
    crowns = sf.crowns.Stand(canopy, cover * nudge, radius, depth, depth / 2 + trunk)
    at, beside = np.moveaxis(shares(sf.crowns.solve(crowns, mu0 * nudge), ("albedo", "absorptance")), -1, 0)
    assert at == pytest.approx(beside, abs=1e-3)
    assert at.min() > -1e-5
    assert at.max() < 1 + 1e-5


@pytest.mark.parametrize("lai", [0, 1e-12, 1e-4, 3, 50])
@pytest.mark.parametrize("angles", ["spherical", "horizontal", "vertical"])
def test_the_ends_of_every_range_keep_the_light(lai, angles):
    cover, mu0 = np.array([0.02, 0.5, 1 - 1e-9, 1]), np.c_[[1e-60, 0.02, 0.5, 1]]
    result = sf.crowns.solve(stand(lai, (0.5, 0.5), 1, cover, 0.5, 30, 30, angles=angles), mu0)
    assert shares(result, ["albedo"]) == pytest.approx(1, abs=1e-4)


def test_no_step_in_cover_makes_a_jump():
    def over_snow(cover):
        return shares(sf.crowns.solve(stand(3, (0.1, 0.05), 0.9, cover), 1))

    assert np.abs(np.diff(over_snow(np.linspace(0.4, 0.99, 296)))).max() < 0.003
    # The last dimples between the treetops fill up as 1/ln²(1 − cover).
    left = np.abs(over_snow(1 - np.logspace(-2, -12, 6)) - over_snow([1])).max(axis=(0, 1))
    assert (left < 0.3 / np.log(np.logspace(-2, -12, 6)) ** 2).all()


def test_the_albedo_has_no_cusp_at_the_zenith():
    """A shadow moves in proportion to the zenith angle, but either way is alike, so the change is quadratic."""
    albedo = sf.crowns.solve(stand(1.5, (0.1, 0.05), 0.9), np.cos(np.radians([0, 1, 2]))).direct.albedo
    assert (albedo[2] - albedo[0]) / (albedo[1] - albedo[0]) == pytest.approx(4, rel=0.02)


def test_bright_crowns_under_a_grazing_sun_get_a_note():
    assert "so low a sun" in sf.crowns.solve(stand(), 0.05).notes[0]
    for crowns, mu0 in ((stand(), 0.1), (stand(leaf=(0.1, 0.05)), 0.05), (stand(cover=1), 0.05), (stand(0), 0.05)):
        assert sf.crowns.solve(crowns, mu0).notes == ()


@pytest.mark.parametrize("omega", [0.15, 0.7, 0.95])
def test_the_thickest_crown_reflects_as_an_endless_canopy_does(omega):
    endless = sf.solve(sf.Canopy.uniform(200, sf.Leaf(omega, 0), scattering="isotropic")).diffuse.albedo
    assert omega / (1 + (1 - omega) / over_thickest(omega)) == pytest.approx(endless, abs=0.003)


def test_the_densest_crowns_do_not_turn_black():
    packed = stand(8, cover=0.03, radius=1, depth=12)
    regions, photons = (shares(sf.crowns.solve(packed, 0.2, x), ["albedo"]) for x in ("regions", "monte-carlo:20000"))
    assert regions == pytest.approx(photons, abs=0.02)


def test_dense_crowns_of_bright_upright_leaves_get_a_note():
    assert "upright" in sf.crowns.solve(stand(2, cover=0.1, angles="vertical")).notes[0]
    assert sf.crowns.solve(stand(2, cover=0.3, angles="vertical")).notes == ()
    assert sf.crowns.solve(stand(2, cover=0.1)).notes == ()
