"""The matched streams, in `matched` and in `exact`. docs/matched.md codes the scheme again from its constants."""

import doctest
import itertools

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import expn

import sunfleck as sf
from tests.support import ORDINARY_ANGLES, ROOT, random_canopies, shares

OUTPUTS = ("albedo", "transmittance", "absorptance", "absorbed_sunlit")


@pytest.fixture(scope="module", params=[1, 3], ids=["one layer", "two-faced layers"])
def ordinary(request):
    cases = random_canopies(ORDINARY_ANGLES, 30 if request.param == 1 else 4, request.param)

    def solved(scheme):
        return np.concatenate([shares(sf.solve(canopy, mu0, scheme), OUTPUTS) for canopy, mu0 in cases], axis=-1)

    truth = solved("exact:32")  # discrete ordinates, which the reference tables vouch for
    return lambda scheme: np.abs(solved(scheme) - truth)


@pytest.mark.parametrize(
    ("scheme", "albedo", "any_share"),
    [("matched", 0.006, 0.016), ("matched:6", 0.002, 0.002), ("matched:12", 1e-4, 1e-4)],
)
def test_ordinary_canopies_are_within_the_stated_errors(ordinary, scheme, albedo, any_share):
    errors = ordinary(scheme)
    assert errors[:, 0].max() < albedo
    assert errors.max() < any_share


def test_four_matched_streams_have_a_fifth_of_tians_error_at_most(ordinary):
    assert np.mean(ordinary("matched") ** 2) < np.mean(ordinary("four-stream") ** 2) / 25


@pytest.mark.parametrize(("streams", "error"), [(2, 0.09), (4, 0.005), (6, 0.001), (12, 2e-5), (40, 1e-7), (512, 1e-7)])
def test_black_spherical_leaves_converge_on_the_exponential_integral(streams, error):
    lai = np.geomspace(0.01, 20, 5 if streams > 100 else 30)
    passed = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(0, 0)), 0.5, f"matched:{streams}").diffuse.transmittance
    np.testing.assert_allclose(passed, 2 * expn(3, lai / 2), atol=error)


@pytest.mark.parametrize("scheme", ["matched:2", "matched", "matched:6", "matched:30"])
@pytest.mark.parametrize("angles", ["horizontal", "fixed:1e-7", "fixed:0.001", "chi:0.999999"])
def test_flat_leaves_are_exact_on_any_number_of_streams(scheme, angles):
    lai, rho, tau = 2.0, 0.5, 0.3
    loss, rate = 1 - tau, np.sqrt((1 - tau) ** 2 - rho**2)  # Kubelka and Munk
    denominator = loss * np.sinh(rate * lai) + rate * np.cosh(rate * lai)
    result = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(rho, tau), angles), 0.4, scheme)
    expected = [rho * np.sinh(rate * lai) / denominator, rate / denominator]
    np.testing.assert_allclose(shares(result, OUTPUTS[:2]), [expected] * 2, atol=2e-6)


@pytest.mark.parametrize("scheme", ["matched:2", "matched", "matched:8"])
@pytest.mark.parametrize("angles", ["spherical", "vertical", "fixed:40"])
def test_an_even_sky_stays_even_among_white_leaves_on_white_soil(scheme, angles):
    inside = sf.profile(sf.Canopy.uniform(3, sf.Leaf(0.7, 0.3), angles, 1), 0.5, scheme).sel(light="diffuse")
    np.testing.assert_allclose(inside.intensity, 1, atol=1e-8)
    assert inside.mu.size == sf.schemes.get(scheme).streams


def test_four_streams_reflect_as_much_once_scattered_beam_as_six():
    canopy, mu0 = sf.Canopy.uniform(60, sf.Leaf(5e-5, 5e-5), scattering="isotropic"), np.array([0.05, 0.3, 1])
    four, six = (sf.solve(canopy, mu0, scheme).direct.albedo for scheme in ("matched", "matched:6"))
    np.testing.assert_allclose(four, six, rtol=2e-5)
    np.testing.assert_allclose(four, 5e-5 * (1 - mu0 * np.log1p(1 / mu0)), rtol=0.005)  # Chandrasekhar


@pytest.mark.parametrize("angles", ["horizontal", "fixed:50"])
def test_a_phase_function_is_resolved_where_leaves_dim_all_directions_alike(angles):
    canopy = sf.Canopy.uniform(2, sf.Leaf(0.5, 0.4), angles, 0.3, scattering="hg:0.5")
    matched, ordinates = (shares(sf.solve(canopy, 0.9, scheme)) for scheme in ("matched:32", "exact:64"))
    np.testing.assert_allclose(matched, ordinates, atol=1e-4)


@pytest.mark.parametrize("scheme", ["matched", "matched:6", "four-stream", "exact"])
def test_many_cases_equal_each_alone(scheme):
    ((canopy, mu0),) = random_canopies(["chi:0.25"], 900)  # enough for the paths that are kept for many
    together = shares(sf.solve(canopy, mu0, scheme), OUTPUTS)
    (layer,) = canopy.layers
    for i in (0, 450, 899):
        leaf = sf.Leaf(layer.leaf.reflectance[i], layer.leaf.transmittance[i])
        alone = sf.solve(sf.Canopy.uniform(layer.lai[i], leaf, "chi:0.25", canopy.soil_albedo[i]), mu0[i], scheme)
        np.testing.assert_allclose(together[..., i], shares(alone, OUTPUTS), atol=1e-11)


@pytest.mark.parametrize(
    ("angles", "law"),
    [
        *((x, "bi-lambertian") for x in ("spherical", "chi:-0.47", "fixed:60", "fixed:78", "chi:-0.8", "vertical")),
        *(("spherical", "hg:0.5"), ("chi:0", "hg:-0.5"), ("planophile", "hg:0.5"), ("fixed:30", "isotropic")),
    ],
)
def test_exact_keeps_its_accuracy_on_the_hardest_canopies(angles, law):
    leaf = sf.Leaf(*np.array([[0, 1, 0, 0.5], [0, 0, 1, 0.499]])[..., None, None, None])
    lai = np.array([0.003, 0.03, 0.3, 4, 40])[:, None, None]
    canopy = sf.Canopy.uniform(lai, leaf, angles, np.c_[[0, 1]], scattering=law)
    default, fine = (shares(sf.solve(canopy, [0.001, 0.01, 0.1, 1], x), OUTPUTS) for x in ("exact", "exact:64"))
    np.testing.assert_allclose(default, fine, atol=5e-5)


@pytest.mark.parametrize("angles", ["spherical", "fixed:60.6", "chi:-0.47"])
def test_exact_resolves_a_grazing_sun_on_a_film_of_bright_leaves_over_black_ones(angles):
    film = sf.Layer(np.geomspace(1e-4, 1e-2, 9), sf.Leaf(0, 1), angles)
    canopy = sf.Canopy([film, sf.Layer(0.003, sf.Leaf(0, 0), angles)])
    default, fine = (shares(sf.solve(canopy, 1e-5, x), OUTPUTS) for x in ("exact", "exact:96"))
    np.testing.assert_allclose(default, fine, atol=1e-4)


@pytest.mark.parametrize("lai", [100, 5000, 1e4, 1e6])
def test_exact_keeps_an_even_sky_under_deep_white_leaves_or_says_that_it_cannot(lai):
    result = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(0.5, 0.5), soil_albedo=1))
    assert (abs(result.diffuse.transmittance - 1) > 1e-4) == any("white leaves" in note for note in result.notes)


def test_exact_gives_the_intensity_along_each_direction_where_one_stream_carries_the_flux():
    # Flat leaves that scatter isotropically send ω/2μ of their light along μ, and each direction fades alike.
    inside = sf.profile(sf.Canopy.uniform(1, sf.Leaf(0.4, 0.4), "horizontal", scattering="isotropic"), 0.5, depth=[0])
    rising = inside.intensity.sel(light="direct", mu=slice(0.2, 1))[0]
    np.testing.assert_allclose(rising * rising.mu, float(inside.up[0, 0]) / 2, rtol=0.03)


def test_the_constants_keep_the_moments_of_the_leaves():
    tree = sf.presets.plant_type("BDT temperate")
    c, angles = sf.schemes.Matched(8).constants(tree), sf.angles.get(tree.angles)
    assert c.sizes == {"stream": 4, "source": 4, "mu0": 91}
    assert float(c.sky @ c.extinction) == pytest.approx(1)  # 2∫G dμ
    np.testing.assert_allclose(c.even.sum("stream"), c.extinction / 2)
    np.testing.assert_allclose(c.beam_even.sum("stream"), 0.5)
    np.testing.assert_allclose(angles.g_function(c.mu) / c.mu, c.extinction, rtol=1e-4)
    pole = (0.5 + 0.7 * float(angles.g_function(1))) * np.sqrt(1.3 / 4)
    escaping = quad(lambda mu: 2 * mu**2 / (angles.g_function(mu) + pole * mu), 0, 1)[0]
    assert float(c.sky @ (1 / (c.extinction + pole))) == pytest.approx(escaping, rel=1e-4)


def test_the_constants_reach_the_horizon():
    sphere, flat = (sf.schemes.Matched().constants(angles) for angles in ("spherical", "horizontal"))
    np.testing.assert_allclose(sphere.elevation, np.arange(91), atol=1e-12)
    np.testing.assert_allclose(sphere.g_function, 0.5)
    np.testing.assert_allclose(flat.g_function, flat.mu0, atol=1e-12)
    np.testing.assert_allclose(flat.beam_even, 0.5)


@pytest.fixture(scope="module")
def four_streams():
    """The program that the manual gives a land modeller."""
    names = {}
    for example in doctest.DocTestParser().get_examples((ROOT / "docs/matched.md").read_text(encoding="utf-8")):
        exec(example.source, names)
    return names["four_streams"]


@pytest.mark.parametrize("angles", ["spherical", "chi:0.6", "vertical", "horizontal"])
def test_the_manuals_program_holds_at_round_numbers_and_between_tabled_suns(four_streams, angles):
    leaves = [(0, 0), (0.5, 0.5), (0, 1), (0.375, 0.375)]  # black flat leaves put the beam on their one mode
    cases = itertools.product([(0, 0), (5, 1), (0.3, 0.2)], leaves, [0.003, 0.9999, 1])
    rows = np.array([(lai, *leaf, soil, mu0) for (lai, soil), leaf, mu0 in cases])
    constants, (lai, rho, tau, soil, mu0) = sf.schemes.Matched().constants(angles), rows.T
    ours = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(rho, tau), angles, soil, clumping=0.8), mu0, "matched")
    theirs = np.array([four_streams(constants, *row, clumping=0.8) for row in rows])
    np.testing.assert_allclose(theirs.T, shares(ours, ("albedo", "transmittance", "absorbed_sunlit")), atol=2e-4)


@pytest.mark.parametrize(
    ("text", "words"), [("matched:5", "even number"), ("matched:0", "streams is 0"), ("matched:2.5", "whole")]
)
def test_an_impossible_number_of_streams_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        sf.schemes.get(text)


@pytest.mark.parametrize("angles", ["planophile", "beta:0.3,0.3"])
@pytest.mark.parametrize("law", ["hg:0.5", "hg:0.7"])
def test_many_suns_get_what_one_does_from_series_or_without(angles, law):
    canopy, mu0 = sf.Canopy.uniform(1, sf.Leaf(0.6, 0.3), angles, scattering=law), np.geomspace(1e-4, 1, 1000)
    own_law = type("Own", (sf.scattering.HenyeyGreenstein,), {})(float(law[3:]))  # which is never tabled
    alone = sf.solve(sf.Canopy.uniform(1, sf.Leaf(0.6, 0.3), angles, scattering=own_law), mu0[::111], "matched")
    np.testing.assert_allclose(shares(sf.solve(canopy, mu0, "matched"))[..., ::111], shares(alone), atol=1e-9)
