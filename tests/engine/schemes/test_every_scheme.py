"""Invariants that every registered scheme must keep."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sunfleck as sf
from tests.support import LAYERED, canopies, number, shares

pytestmark = pytest.mark.parametrize("name", sf.schemes.names())
suns = number(0.001, 1)


def solve(canopy, mu0, name):
    return sf.solve(canopy, mu0, {"monte-carlo": "monte-carlo:1500"}.get(name, name))


def tolerance(*results):
    """Rounding for a closed form, the mesh and cut-off for SOSA, and five standard errors for a sample."""
    if results[0].direct.standard_error:
        return (
            5 * max(x for r in results for light in (r.direct, r.diffuse) for x in light.standard_error.values()) + 5e-3
        )
    return 1e-7


def slack(name, *results):
    return 2e-5 if name == "sosa" else tolerance(*results)


@given(canopy=canopies(omega=st.just(1.0), lai=number(0, 1)), mu0=suns)
def test_white_leaves_absorb_nothing(name, canopy, mu0):
    absorbed = shares(solve(canopy, mu0, name), ["absorptance", "absorbed_sunlit"])
    np.testing.assert_allclose(absorbed, 0, atol=2e-7 if name == "sosa" else 2e-8)


@given(canopy=canopies(), mu0=suns, tenths=st.integers(0, 20))
def test_splitting_a_layer_changes_nothing(name, canopy, mu0, tenths):
    top, *rest = canopy.layers
    upper = min(tenths, int(top.lai * 10)) / 10  # on a boundary between GRTS's slices
    halves = [replace(top, lai=upper), replace(top, lai=max(top.lai - upper, 0))]
    whole, split = solve(canopy, mu0, name), solve(replace(canopy, layers=halves + rest), mu0, name)
    names = ["albedo", "transmittance", "absorbed_sunlit"]
    np.testing.assert_allclose(shares(split, names), shares(whole, names), atol=slack(name, whole, split))


@given(canopy=canopies(), mu0=suns, clumping=number(0.2, 1))
def test_clumping_acts_as_less_leaf_area(name, canopy, mu0, clumping):
    clumped = solve(replace(canopy, layers=[replace(x, clumping=clumping) for x in canopy.layers]), mu0, name)
    thinned = solve(canopy.with_lai(canopy.lai * clumping), mu0, name)
    np.testing.assert_allclose(shares(clumped), shares(thinned), atol=slack(name, clumped, thinned))


@given(canopy=canopies(), mu0=suns)
def test_soil_adds_as_in_tians_equation_12(name, canopy, mu0):
    # The equation needs a canopy that looks the same from below: one-faced leaves, and whole GRTS slices.
    top = canopy.layers[0]
    layer = replace(top, lai=round(top.lai, 1), leaf=sf.Leaf(*top.leaf.upper))
    soil = canopy.soil_albedo
    black, bright = (solve(sf.Canopy([layer], albedo), mu0, name) for albedo in (0, soil))
    bounces = 1 / (1 - soil * black.diffuse.albedo)
    for over_black, over_bright in ((black.direct, bright.direct), (black.diffuse, bright.diffuse)):
        transmittance = over_black.transmittance * bounces
        albedo = over_black.albedo + soil * transmittance * black.diffuse.transmittance
        margin = slack(name, black, bright) * bounces
        assert (over_bright.albedo, over_bright.transmittance) == pytest.approx((albedo, transmittance), abs=margin)


@given(canopy=canopies(), lai=number(0, 3), mu0=suns)
def test_a_map_equals_its_points(name, canopy, lai, mu0):
    scheme = {"monte-carlo": "monte-carlo:200"}.get(name, name)
    maps = sf.sweep(canopy, scheme, sunlit=True, lai=[0.4, lai], mu0=[mu0, 0.5, 1])
    names = ["albedo", "transmittance", "absorptance", "absorbed_sunlit"]
    point = shares(sf.solve(canopy.with_lai(lai), mu0, scheme), names)
    np.testing.assert_allclose(maps[names].isel(lai=1, mu0=0).to_dataarray().T, point, atol=1e-7)


def test_bare_soil_shows_its_own_albedos(name):
    result = solve(LAYERED.with_lai(0), 0.3, name)
    np.testing.assert_allclose(shares(result), [[0.6, 1, 0], [0.3, 1, 0]], atol=1e-10)


def test_black_leaves_follow_beers_law(name):
    result = solve(sf.Canopy.uniform(1.7, sf.Leaf(0, 0), "horizontal" if name == "grts" else "spherical"), 0.5, name)
    assert result.direct.transmittance == pytest.approx(np.exp(-1.7), abs=tolerance(result))
    assert result.direct.absorbed_sunlit == pytest.approx(result.direct.absorptance, abs=1e-9)


def test_the_profile_closes_the_budget(name):
    result = solve(LAYERED, 0.4, name)
    depth = np.linspace(0, LAYERED.lai, 2731)
    profile = sf.profile(LAYERED, 0.4, {"monte-carlo": "monte-carlo:1500"}.get(name, name), depth)
    from_profile = [
        profile.up.isel(depth=0),
        (profile.down + profile.beam).isel(depth=-1),
        *(profile[f"absorption{part}"].integrate("depth") for part in ("", "_sunlit", "_shaded")),
    ]
    totals = shares(result, ["albedo", "transmittance", "absorptance", "absorbed_sunlit", "absorbed_shaded"]).T
    np.testing.assert_allclose(from_profile[:2], totals[:2], atol=1e-5)
    # The trapezoid rule steps over the jumps between layers, and Monte Carlo counts over a window.
    np.testing.assert_allclose(from_profile[2:], totals[2:], atol=1e-2 if name == "monte-carlo" else 2e-4)


def test_without_a_sun_only_the_diffuse_result_stands(name):
    result = solve(LAYERED, [-0.2, 0, 0.5], name)
    assert np.isnan(result.direct.albedo).tolist() == [True, True, False]
    assert result.diffuse.absorbed_sunlit[0] == 0
    assert result.all_sky(1).albedo == pytest.approx(result.diffuse.albedo[2], abs=tolerance(solve(LAYERED, 1, name)))
    assert any("horizon" in note for note in result.notes)
