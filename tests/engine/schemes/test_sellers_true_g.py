"""Sellers' closure with the true G, where its answer is known."""

import numpy as np
import pytest
from scipy.integrate import quad

import sunfleck as sf
from sunfleck.schemes.sellers_true_g import SellersTrueG, as_sellers_sees

SUNS = np.array([0.001, 0.02, 0.3, 0.7, 1])


def shares(canopy, scheme, mu0=SUNS):
    result = sf.solve(canopy, mu0, scheme)
    return np.array([[x.albedo, x.transmittance, x.absorptance] for x in (result.direct, result.diffuse)])


def test_it_is_sellers_where_the_straight_line_is_exact():
    canopy = sf.Canopy.uniform(3, sf.Leaf(0.45, 0.25), "spherical", soil_albedo=0.3)
    np.testing.assert_allclose(shares(canopy, SellersTrueG()), shares(canopy, "sellers"), atol=1e-8)


@pytest.mark.parametrize(
    ("angles", "K"), [("horizontal", SUNS**0), ("vertical", 2 / np.pi * np.sqrt(1 - SUNS**2) / SUNS)]
)
def test_black_leaves_pass_the_true_beam(angles, K):
    passed = sf.solve(sf.Canopy.uniform(2, sf.Leaf(0, 0), angles), SUNS, SellersTrueG()).direct.transmittance
    np.testing.assert_allclose(passed, np.exp(-2 * K), atol=1e-12)


def test_two_streams_are_exact_for_flat_leaves_under_the_sky():
    canopy = sf.Canopy.uniform(3, sf.Leaf(0.6, 0.1), "horizontal", soil_albedo=0.3)
    np.testing.assert_allclose(shares(canopy, SellersTrueG())[1], shares(canopy, "exact")[1], atol=1e-6)


def test_upright_leaves_let_an_overhead_sun_through_and_dim_the_rest_at_their_mean_rate():
    canopy = sf.Canopy.uniform(2, sf.Leaf(0, 0), "vertical", soil_albedo=0.5)
    gap = np.exp(-2 / (np.pi / 2))  # μ̄ = π/2
    np.testing.assert_allclose(shares(canopy, SellersTrueG(), 1)[:, :2], [[0.5 * gap, 1], [0.5 * gap**2, gap]])


@pytest.mark.parametrize("angles", ["chi:-0.8", "planophile", "fixed:70"])
def test_a_deep_dark_canopy_has_the_single_scattering_albedo_of_its_true_g(angles):
    G, omega, mu0 = sf.angles.get(angles).g_function, 1e-5, 0.6
    a_s = omega / 2 * quad(lambda mu: mu * G(mu0) / (mu * G(mu0) + mu0 * G(mu)), 0, 1)[0]
    canopy = sf.Canopy.uniform(60, sf.Leaf(omega / 2, omega / 2), angles)
    assert sf.solve(canopy, mu0, SellersTrueG()).direct.albedo == pytest.approx(a_s, rel=1e-4)


def test_sellers_sees_the_mean_face_and_no_scattering_law():
    seen = as_sellers_sees(sf.Canopy([sf.Layer(2, sf.Leaf(0.5, 0.25, 0.25, 0.25), "chi:0.3", "hg:0.5", 0.8)], 0.2))
    assert seen == sf.Canopy([sf.Layer(2, sf.Leaf(0.375, 0.25), "chi:0.3", clumping=0.8)], 0.2)
