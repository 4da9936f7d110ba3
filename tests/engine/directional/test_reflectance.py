"""Reflectance by direction, against the table, closed forms, invariants, photons and the thick layer."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import sunfleck as sf
from sunfleck.basics.arrays import gauss
from sunfleck.transport.photons import fly
from tests.flat_leaves import flat_leaves
from tests.support import DATA, LAYERED

METHODS = ("exact", "sail")
MU, AZIMUTH = np.array([[0.1], [0.45], [0.8], [1]]), [0, 50, 140, 180]
TWO_FACED = sf.Canopy(
    [
        sf.Layer(0.8, sf.Leaf(0.6, 0.1, 0.15, 0.5), "erectophile"),
        sf.Layer(2, sf.Leaf(0.3, 0.6), "fixed:35", clumping=0.7),
    ],
    soil_albedo=0.4,
    soil_albedo_direct=0.1,
)


def flux(canopy, mu0, cosines=(0, 1), azimuths=(0, 180), count=24):
    """The share of the sunlight that leaves through some of the sky, on both sides of the sun's plane."""
    (mu, across), (azimuth, around) = gauss(count, *cosines), gauss(count, *azimuths)
    return (2 * mu * across) @ sf.reflectance(canopy, mu0, mu[:, None], azimuth) @ around / 180


@pytest.mark.parametrize(
    ("method", "hot_spot", "column", "tolerance"),
    [
        ("exact", 0, "expected_exact", {"abs": 1e-4}),
        ("sail", 0, "expected_sail", {"abs": 2e-4}),
        ("sail", 0.1, "expected_sail_hot_spot", {"rel": 0.005}),
    ],
)
def test_it_matches_the_table(method, hot_spot, column, tolerance):
    for angles, rows in pd.read_csv(DATA / "directional.csv").groupby("angles"):
        leaf = sf.Leaf(rows.leaf_reflectance, rows.leaf_transmittance)
        canopy = sf.Canopy.uniform(rows.lai, leaf, angles, rows.soil_albedo)
        found = sf.reflectance(canopy, rows.mu0, rows.mu, rows.azimuth, method, hot_spot)
        assert found == pytest.approx(rows[column].to_numpy(), **tolerance)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("hot_spot", [0, 0.2])
def test_sun_and_viewer_can_change_places(method, hot_spot):
    layers = [sf.Layer(1, sf.Leaf(0.5, 0.3), "fixed:70"), sf.Layer(2, sf.Leaf(0.2, 0.6), "planophile", clumping=0.6)]
    found = sf.reflectance(sf.Canopy(layers, 0.4), MU[..., None], MU, AZIMUTH, method, hot_spot)
    assert found == pytest.approx(found.swapaxes(0, 1), abs=1e-7)


@pytest.mark.parametrize("canopy", [LAYERED, TWO_FACED])
def test_all_views_together_give_the_albedo(canopy):
    found = flux(canopy, 0.6, cosines=(0, 0.05, 0.3, 0.6, 1))
    assert found == pytest.approx(sf.solve(canopy, 0.6).direct.albedo, abs=1e-4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("hot_spot", [0, 0.3])
def test_bare_soil_looks_the_same_from_everywhere(method, hot_spot):
    found = sf.reflectance(LAYERED.with_lai(0), 0.45, [[0], [0.45], [1]], AZIMUTH, method, hot_spot)
    assert found == pytest.approx(LAYERED.soil_albedo_direct, abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_so_do_flat_leaves(method):
    canopy = sf.Canopy.uniform(2, sf.Leaf(0.5, 0.3, 0.2, 0.4), "horizontal", 0.3, soil_albedo_direct=0.5)
    albedo = flat_leaves(2, (0.5, 0.3), (0.2, 0.4), 0.3, 0.5)["direct"]["albedo"]
    assert sf.reflectance(canopy, 0.6, MU, AZIMUTH, method) == pytest.approx(albedo, abs=1e-8)


@pytest.mark.parametrize("canopy", [LAYERED, TWO_FACED])
def test_our_photons_leave_the_same_way(canopy):
    count, mu0 = 200_000, 0.5
    cosines, azimuths = [0, 0.4, 0.75, 1], [0, 60, 120, 180]
    counted = np.zeros((3, 3))
    for flights in fly(canopy, mu0, count, np.random.default_rng(0)):
        x, y, z = flights.heading[:, flights.escaped]
        azimuth = np.degrees(np.abs(np.arctan2(y, x)))
        counted += np.histogram2d(z, azimuth, [cosines, azimuths], weights=flights.weight[flights.escaped])[0]
    expected = np.array([[flux(canopy, mu0, m, a, 6) for a in pairwise(azimuths)] for m in pairwise(cosines)])
    assert (np.abs(counted / count - expected) < 4 * np.sqrt(expected / count)).all()


@pytest.mark.parametrize(("law", "g"), [("isotropic", 0), ("hg:0.85", 0.85), ("hg:-0.4", -0.4)])
def test_deep_white_scatterers_give_the_thick_layer(law, g):
    canopy = sf.Canopy.uniform(1e6, sf.Leaf(0.5, 0.5), scattering=law)
    expected = sf.halfspace.reflection(MU, 0.6, AZIMUTH, g)
    assert sf.reflectance(canopy, 0.6, MU, AZIMUTH) == pytest.approx(expected, abs=1e-4)


def test_a_few_two_faced_leaves_look_as_their_normals_say():
    lai, mu0, tilt, (rho, tau, rho_under, tau_under) = 1e-7, 0.3, np.radians(65), (0.5, 0.1, 0.2, 0.35)
    t = np.radians(np.arange(0.05, 360, 0.1))
    mu, facing = MU[..., None], np.radians(AZIMUTH)[:, None]
    lit = mu0 * np.cos(tilt) + np.sqrt(1 - mu0**2) * np.sin(tilt) * np.cos(t)
    seen = mu * np.cos(tilt) - np.sqrt(1 - mu**2) * np.sin(tilt) * np.cos(t - facing)
    share = np.where(lit > 0, np.where(seen > 0, rho, tau), np.where(seen > 0, tau_under, rho_under))
    expected = (share * np.abs(lit * seen)).mean(axis=-1) / (mu0 * MU)
    canopy = sf.Canopy.uniform(lai, sf.Leaf(rho, tau, rho_under, tau_under), "fixed:65")
    assert sf.reflectance(canopy, mu0, MU, AZIMUTH) / lai == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("mu", "azimuth"), [(0.6, 180), (0.65, 175), (0.2, 180), (1, 0), (0.6, 0)])
def test_the_hot_spot_is_kuusks(method, mu, azimuth):
    lai, omega, soil, mu0, q = 2.5, 0.6, 0.3, 0.6, 0.15
    K, k, tan0, tan = 0.5 / mu0, 0.5 / mu, np.tan(np.arccos(mu0)), np.tan(np.arccos(mu))
    alpha = 2 * np.sqrt(max(tan**2 + tan0**2 + 2 * tan * tan0 * np.cos(np.radians(azimuth)), 1e-30)) / (q * (K + k))

    def gained(x):
        return np.exp(-(K + k) * lai * x) * np.expm1(-np.sqrt(K * k) * lai * np.expm1(-alpha * x) / alpha)

    expected = omega * K / (4 * mu) * lai * quad(gained, 0, 1)[0] + soil * gained(1)
    canopy = sf.Canopy.uniform(lai, sf.Leaf(0.3, 0.3), soil_albedo=soil, scattering="isotropic")
    without, with_it = sf.reflectance(canopy, mu0, mu, azimuth, method, hot_spot=[0, q])
    assert with_it - without == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_cutting_a_layer_in_three_or_clumping_more_leaves_changes_nothing(method):
    whole = sf.Canopy.uniform(3, sf.Leaf(0.45, 0.25), "erectophile", 0.3)
    cut = replace(whole, layers=[replace(whole.layers[0], lai=lai, clumping=0.5) for lai in (0.4, 0, 3.6, 2)])
    found, expected = (sf.reflectance(canopy, 0.8, MU, AZIMUTH, method, 0.2) for canopy in (cut, whole))
    assert found == pytest.approx(expected, abs=1e-9)
