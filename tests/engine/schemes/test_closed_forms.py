"""Closed forms and independent solutions."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy.linalg import expm
from scipy.special import expn

import sunfleck as sf
from sunfleck.transport.coefficients import on_directions
from tests.support import LAYERED, canopies, number, shares

STREAM_SCHEMES = sf.schemes.names(live=True)


def test_dickinsons_single_scattering_limit():
    omega, mu0 = 1e-5, np.array([0.05, 0.3, 1])
    result = sf.solve(sf.Canopy.uniform(60, sf.Leaf(omega / 2, omega / 2), scattering="isotropic"), mu0)
    np.testing.assert_allclose(result.direct.albedo, omega / 2 * (1 - mu0 * np.log(1 + 1 / mu0)), rtol=3e-5)
    np.testing.assert_allclose(result.diffuse.albedo, omega * 2 / 3 * (1 - np.log(2)), rtol=3e-5)


def test_black_leaves_pass_the_exponential_integral_of_the_sky():
    lai = np.geomspace(1e-3, 30, 40)
    passed = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(0, 0))).diffuse.transmittance
    np.testing.assert_allclose(passed, 2 * expn(3, lai / 2), atol=1e-6)


@pytest.mark.parametrize("scheme", ["exact", "four-stream", "hemispheric"])
@pytest.mark.parametrize("angles", ["horizontal", "fixed:1e-4"])
@pytest.mark.parametrize("rho", [0, 1e-6, 0.6, 1])
def test_flat_white_leaves_are_a_pile_of_plates(scheme, angles, rho):
    lai = np.array([0.5, 8, 100])
    result = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(rho, 1 - rho), angles), 0.3, scheme)
    np.testing.assert_allclose(shares(result)[:, 1], [1 / (1 + rho * lai)] * 2, atol=1e-8)


@pytest.mark.parametrize("tilt", [5, 15, 30])
def test_a_kink_in_g_does_not_spoil_the_two_stream(tilt):
    # ∫G dμ is ½ for any leaves, so isotropic black ones pass exp(−LAI) of the sky.
    canopy = sf.Canopy.uniform(1, sf.Leaf(0, 0), f"fixed:{tilt}")
    assert sf.solve(canopy, scheme="hemispheric").diffuse.transmittance == pytest.approx(np.exp(-1), abs=1e-6)


def test_zhangs_equation_30_gives_direct_light_from_diffuse():
    omega, g, lai, mu0 = 0.8, -0.2, 2.5, 0.6
    result = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(0.4, 0.4), scattering=f"linear:{g}"), mu0, "eddington")
    u, v, k, beta = 0.375 * (1 - omega * g), (1 - omega) / 2, 0.5 / mu0, 0.5 - 0.75 * g * mu0
    zeta, eta = np.linalg.solve([[u + v + k, v - u], [v - u, u + v - k]], omega * k * np.array([beta, 1 - beta]))
    r, t, beam = result.diffuse.albedo, result.diffuse.transmittance, np.exp(-k * lai)
    assert result.direct.albedo == pytest.approx(zeta - eta * r - zeta * t * beam, abs=1e-9)
    assert result.direct.transmittance == pytest.approx((eta - zeta * r + 1) * beam - t * eta, abs=1e-9)


@given(canopy=canopies(lai=number(0, 1)), mu0=number(0.1, 1))
def test_soil_by_adding_equals_soil_as_a_boundary(canopy, mu0):
    # The same coefficients, but shot through with a matrix exponential: no modes, no adding.
    directions = sf.schemes.FourStream().directions(canopy)
    across = np.eye(5)
    for layer in canopy.layers:
        x = on_directions(layer, np.asarray(mu0), directions)
        slope = np.block(
            [
                [-x.down.loss, x.up.back, x.beam.forward[:, None]],
                [-x.down.back, x.up.loss, -x.beam.back[:, None]],
                [np.zeros((1, 4)), -x.beam_extinction],
            ]
        )
        across = expm(slope * layer.lai) @ across
    soil_direct, soil = canopy.soil_albedos
    boundary = (np.eye(5)[2:4] - np.outer(directions.sky, [soil, soil, 0, 0, soil_direct])) @ across
    expected = []
    for top in (np.eye(5)[4], np.array([*directions.sky, 0, 0, 0])):
        top[2:4] = np.linalg.solve(boundary[:, 2:4], -boundary @ top)
        expected.append([top[2:4].sum(), (across @ top)[[0, 1, 4]].sum()])
    np.testing.assert_allclose(shares(sf.solve(canopy, mu0, "four-stream"))[:, :2], expected, atol=1e-8)


@pytest.mark.parametrize("scheme", STREAM_SCHEMES)
@pytest.mark.parametrize("step", [1e-9, 1e-7, 2e-6, 1e-5])
def test_results_are_smooth_where_the_beam_meets_an_eigenvalue(scheme, step):
    # Two streams with ω = 0.64 decay at √(1 − ω) = 0.6, which is K at μ0 = 5/6.
    mu0 = 5 / 6 + step * np.arange(-6, 7)
    result = sf.solve(sf.Canopy.uniform(3, sf.Leaf(0.32, 0.32), soil_albedo=0.2), mu0, scheme)
    assert np.abs(np.diff(shares(result, ["albedo", "transmittance", "absorbed_sunlit"]), 2)).max() < 2e-9


@pytest.mark.parametrize("scheme", STREAM_SCHEMES)
def test_results_are_continuous_in_lai(scheme):
    edges = np.array([1e-9, 1e-6, 0.1, 0.3, 1, 4.7])[:, None] + [-1e-9, 0, 1e-9]
    result = sf.solve(sf.Canopy.uniform(edges, sf.Leaf(0.45, 0.25), soil_albedo=0.2), 0.2, scheme)
    assert np.abs(np.diff(shares(result))).max() < 1e-8


@given(canopy=canopies(lai=number(0, 3) | number(0, 0.02)), mu0=number(0.001, 1) | number(0.001, 0.03))
def test_the_default_exact_is_within_1e_4_of_many_streams(canopy, mu0):
    fine = shares(sf.solve(canopy, mu0, sf.schemes.Exact(streams=160)))
    np.testing.assert_allclose(shares(sf.solve(canopy, mu0)), fine, atol=1e-4, rtol=0)


@given(canopy=canopies(lai=number(0, 1.5)), mu0=number(0.001, 1))
def test_sosa_converges_to_exact(canopy, mu0):
    names = ["albedo", "transmittance", "absorbed_sunlit"]
    expected = shares(sf.solve(canopy, mu0), names)
    np.testing.assert_allclose(shares(sf.solve(canopy, mu0, "sosa"), names), expected, atol=2e-5)


def test_orders_sum_to_the_result_and_scale_with_the_leaf_albedo():
    dark, bright = (sf.orders(sf.Canopy.uniform(3, sf.Leaf(0.2 * k, 0.1 * k)), 0.6) for k in (1, 2))
    np.testing.assert_allclose(bright.albedo[:, :6], dark.albedo[:, :6] * 2 ** np.arange(6), rtol=1e-9)
    result = sf.solve(LAYERED, 0.6)
    np.testing.assert_allclose(sf.orders(LAYERED, 0.6).sum("order").to_dataarray().T, shares(result)[:, :2], atol=1e-5)


def test_sosa_says_when_it_has_not_converged():
    assert "not converged" in sf.solve(LAYERED, scheme=sf.schemes.SOSA(max_orders=3)).notes[0]


@pytest.mark.parametrize(
    "canopy",
    [
        LAYERED,
        sf.Canopy(
            [
                sf.Layer(1, sf.Leaf(0.35, 0.3).with_snow(0.6, "visible"), "chi:-0.5"),
                sf.Layer(2, sf.Leaf(0.5, 0.1, 0.3, 0.4), "fixed:10", clumping=0.6),
            ],
            0.8,
        ),
    ],
)
def test_monte_carlo_agrees_with_exact_within_sampling_error(canopy):
    sample, exact = sf.solve(canopy, 0.35, "monte-carlo:200000,1"), sf.solve(canopy, 0.35)
    for counted, solved in ((sample.direct, exact.direct), (sample.diffuse, exact.diffuse)):
        for name, error in counted.standard_error.items():
            assert 0 < error < 0.003
            assert getattr(counted, name) == pytest.approx(getattr(solved, name), abs=4 * error)
        assert counted.absorbed_sunlit == pytest.approx(solved.absorbed_sunlit, abs=0.004)


def test_monte_carlo_standard_errors_match_the_scatter_between_seeds():
    runs = [sf.solve(LAYERED, 0.5, sf.schemes.MonteCarlo(500, seed)).direct for seed in range(60)]
    assert np.std([x.albedo for x in runs]) == pytest.approx(runs[0].standard_error["albedo"], rel=0.3)


def test_photon_paths_end_where_their_fate_says_and_in_the_right_shares():
    paths, exact = sf.schemes.MonteCarlo().paths(LAYERED, 0.5, count=8000), sf.solve(LAYERED, 0.5).direct
    for fate, share in (("sky", exact.albedo), ("leaf", exact.absorptance), ("soil", exact.soil_absorptance)):
        assert np.mean([path.fate == fate for path in paths]) == pytest.approx(share, abs=0.02)
    assert {path.depth[-1] for path in paths if path.fate == "sky"} == {0}
    assert {path.depth[-1] for path in paths if path.fate == "soil"} == {LAYERED.lai}
    assert [path.x[1] / path.depth[1] for path in paths[:9]] == pytest.approx([np.sqrt(3)] * 9)


@pytest.mark.parametrize("angles", ["spherical", "planophile", "fixed:50"])
def test_grts_approaches_exact_as_its_slices_thin(angles):
    canopy = sf.Canopy.uniform(3, sf.Leaf(0.5, 0.1, 0.3), angles, 0.2)
    coarse, fine = (
        np.abs(shares(sf.solve(canopy, 0.6, f"grts:{x}")) - shares(sf.solve(canopy, 0.6))) for x in (0.1, 1e-3)
    )
    assert fine.max() < min(0.002, coarse.max() / 3)


def test_intensity_is_the_sky_at_the_top_and_beers_law_below():
    profile = sf.profile(sf.Canopy.uniform(2, sf.Leaf(0, 0)), depth=[0, 1]).sel(light="diffuse")
    expected = np.where(profile.mu < 0, np.exp(-0.5 * np.array([[0], [1]]) / np.abs(profile.mu.values)), 0)
    np.testing.assert_allclose(profile.intensity, expected, atol=1e-9)


def test_two_hundred_layers_equal_one():
    layer = sf.Layer(0.02, sf.Leaf(0.5, 0.3, 0.2), "chi:0.3")
    stack, one = sf.Canopy([layer] * 200, 0.2), sf.Canopy([replace(layer, lai=4)], 0.2)
    np.testing.assert_allclose(shares(sf.solve(stack)), shares(sf.solve(one)), atol=1e-9)


def test_the_layer_with_the_sharpest_peak_sets_the_streams():
    canopy = sf.Canopy([sf.Layer(0.01, sf.Leaf(0.1, 0.1)), sf.Layer(3, sf.Leaf(0.5, 0.5), scattering="hg:0.94")])
    np.testing.assert_allclose(
        shares(sf.solve(canopy, 0.9)), shares(sf.solve(canopy, 0.9, "exact:300")), atol=1e-4, rtol=0
    )


def test_orders_stop_where_they_are_told_to():
    assert sf.orders(LAYERED, max_orders=3).order.values.tolist() == [0, 1, 2, 3]


def test_a_large_seed_is_its_own():
    first, second = (sf.solve(LAYERED, 0.5, sf.schemes.MonteCarlo(200, 20261220 + x)).direct.albedo for x in (0, 1))
    assert first != second


@pytest.mark.parametrize("text", ["monte-carlo", "monte-carlo:500,0", "monte-carlo:100000,7", "sosa:1", "exact:8"])
def test_a_schemes_text_form_reads_back(text):
    assert str(sf.schemes.get(text)) == text
