import pickle

import numpy as np
import pytest

import sunfleck as sf
from tests.flat_leaves import OUTPUTS, flat_leaves
from tests.support import LAYERED, shares

LEAF = sf.Leaf(0.45, 0.25)
CANOPY = sf.Canopy.uniform(3, LEAF, "chi:0.25", 0.2)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda: sf.Leaf(0.7, 0.4),
            r"leaf_reflectance \+ leaf_transmittance is 0.7 \+ 0.4 = 1.1, but must be from 0 to 1",
        ),
        (lambda: sf.Leaf(0.1, 0.4, 0.9), "underside_reflectance"),
        (lambda: sf.Leaf(np.nan, 0), "leaf_reflectance is nan, but must be from 0 to 1"),
        (lambda: sf.Leaf(None, 0), "leaf_reflectance is None"),
        (lambda: sf.Layer([1, -2], LEAF), "lai is -2 at index 1, but must be from 0"),
        (lambda: sf.Layer("thick", LEAF), "lai is 'thick', but must be a number"),
        (lambda: sf.Layer(1, LEAF, scattering="mie"), "bi-lambertian, isotropic, hg, linear"),
        (lambda: sf.Layer(1, LEAF, scattering="hg:1"), "g is 1, but must be above -1 and below 1"),
        (lambda: sf.Canopy([]), "0 layers"),
        (lambda: sf.Canopy([LEAF]), "list of Layer objects"),
        (lambda: sf.Layer(1, (0.1, 0.1)), "must be a Leaf"),
        (lambda: sf.Leaf([0, 0], [0, 0, 0]), r"shapes \(2,\) and \(3,\)"),
        (lambda: sf.solve(LEAF), "must be a Canopy"),
        (lambda: sf.profile(CANOPY, [0.5, 1]), "a profile needs inputs that are single numbers"),
        (lambda: sf.schemes.FourStream([0.5]), "must be one number"),
        (lambda: sf.sweep(CANOPY, lai=[[1]]), "must be a number or a list"),
        (lambda: sf.sweep(CANOPY, sigma=[1], leaf_transmittance=0), "vary either omega and sigma"),
        (lambda: sf.Canopy([sf.Layer(1, LEAF)] * 201), "201 layers, but must have from 1 to 200"),
        (lambda: sf.Canopy.uniform([1, 2], LEAF, soil_albedo=[0, 0, 0]), r"lai \(2,\), soil_albedo \(3,\)"),
        (lambda: sf.solve(CANOPY, 30), "mu0 is 30, but must be from -1 to 1"),
        (lambda: sf.solve(CANOPY, scheme="delta"), "unknown scheme 'delta'; valid names are exact, sellers"),
        (lambda: sf.schemes.FourStream(1), "mu_s is 1"),
        (lambda: sf.schemes.Exact(7), "even number"),
        (lambda: sf.solve(CANOPY).all_sky(1.5), "diffuse_fraction is 1.5"),
        (lambda: sf.sweep(CANOPY, height=[1]), "unknown sweep axis 'height'"),
        (lambda: sf.sweep(CANOPY, mu_s=[0.3]), "belongs to the four-stream"),
        (lambda: sf.profile(CANOPY, depth=[4]), "depth is 4 at index 0, but must be from 0 to 3"),
        (lambda: sf.presets.plant_type("oak"), "NET Temperate"),
    ],
)
def test_bad_input_names_the_cause(build, message):
    with pytest.raises(ValueError, match=message):
        build()


@pytest.mark.parametrize("scheme", sf.schemes.names(live=True))
@pytest.mark.parametrize("law", ["bi-lambertian", "hg", "isotropic"])
def test_every_input_broadcasts(scheme, law):
    lai, rho, under, soil, mu0 = np.ix_([0.5, 3], [0.2, 0.4], [0.2, 0.3], [0, 0.5], [0.2, 0.6, 1])
    names = ["albedo", "transmittance", "absorbed_sunlit"]
    grid = sf.Canopy.uniform(lai, sf.Leaf(rho, 0.3, under), "planophile", soil, scattering=law)
    point = sf.Canopy.uniform(3, sf.Leaf(0.2, 0.3, 0.3), "planophile", 0.5, scattering=law)
    everywhere = shares(sf.solve(grid, mu0, scheme), names)
    np.testing.assert_allclose(everywhere[:, :, 1, 0, 1, 1, 1], shares(sf.solve(point, 0.6, scheme), names), atol=1e-10)


@pytest.mark.parametrize("scheme", ["sellers", "four-stream"])
def test_a_large_batch_is_cut_into_blocks_without_mixing_cases(scheme):
    lai, rho, mu0 = np.random.default_rng(1).uniform(0.01, 0.7, (3, 30_001))
    result = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(rho, 0.2)), np.array([mu0, mu0 / 2]), scheme)
    for i in (0, 12_345, 30_000):
        point = sf.solve(sf.Canopy.uniform(lai[i], sf.Leaf(rho[i], 0.2)), mu0[i] / 2, scheme)
        np.testing.assert_allclose(shares(result)[..., 1, i], shares(point), atol=1e-10)


def test_single_precision_and_masked_inputs():
    white = sf.Leaf(np.float32(0.6), np.float32(0.4))
    result = sf.solve(sf.Canopy.uniform(np.ma.array([1, 8]), white))
    assert result.notes == ()
    np.testing.assert_allclose(result.direct.absorptance, 0, atol=1e-9)


def test_no_cases_give_no_results():
    assert sf.solve(CANOPY, np.zeros(0)).direct.absorbed_sunlit.shape == (0,)


def test_all_sky_mixes_the_two_lights_and_survives_pickling():
    result = pickle.loads(pickle.dumps(sf.solve(CANOPY)))
    sky = result.all_sky(0.3)
    assert sky.absorbed_sunlit == pytest.approx(
        0.7 * result.direct.absorbed_sunlit + 0.3 * result.diffuse.absorbed_sunlit
    )
    assert sky.albedo == pytest.approx(0.7 * result.direct.albedo + 0.3 * result.diffuse.albedo)


def test_notes_say_what_was_simplified_and_nothing_is_clipped():
    assert sf.solve(CANOPY).notes == ()
    said = " ".join(sf.solve(LAYERED, scheme="sellers").notes)
    assert all(words in said for words in ("two leaf faces", "ignores the scattering law hg:0.4"))
    assert "from 1 to 0.6" in sf.solve(sf.Canopy.uniform(1, sf.Leaf(0, 0), "horizontal"), scheme="sellers").notes[0]
    dark = sf.solve(sf.Canopy.uniform(20, sf.Leaf(0.05, 0.05)), scheme="eddington")
    assert dark.diffuse.albedo == pytest.approx(-0.045, abs=1e-3)
    assert "negative diffuse albedo" in dark.notes[0]


@pytest.mark.parametrize(
    ("scheme", "within"), [("exact", 1e-7), ("four-stream", 1e-7), ("sosa", 2e-5), ("monte-carlo", 5e-3)]
)
def test_every_output_of_flat_leaves(scheme, within):
    canopy = sf.Canopy.uniform(1.5, sf.Leaf(0.5, 0.1, 0.2, 0.4), "horizontal", 0.3, soil_albedo_direct=0.8)
    result, expected = sf.solve(canopy, 0.3, scheme), flat_leaves(1.5, (0.5, 0.1), (0.2, 0.4), 0.3, 0.8)
    expected["mixed"] = {x: 0.75 * expected["direct"][x] + 0.25 * expected["diffuse"][x] for x in OUTPUTS}
    for light, outputs in zip((result.direct, result.diffuse, result.all_sky(0.25)), expected.values(), strict=True):
        assert {name: getattr(light, name) for name in OUTPUTS} == pytest.approx(outputs, abs=within)


def test_the_standard_error_of_a_count_is_binomial_and_the_lights_add_in_squares():
    result = sf.solve(sf.Canopy.uniform(1, sf.Leaf(0, 0), "horizontal"), scheme="monte-carlo:10000")
    one = np.sqrt(np.exp(-1) * (1 - np.exp(-1)) / 10_000)
    assert result.direct.standard_error["transmittance"] == pytest.approx(one, rel=0.02)
    assert result.all_sky(0.25).standard_error["absorptance"] == pytest.approx(np.hypot(0.75, 0.25) * one, rel=0.02)
    assert result.to_xarray().albedo_standard_error.values.tolist() == [0, 0]


def test_rounding_below_zero_is_reported_as_zero():
    white = sf.Canopy.uniform(np.linspace(0, 8, 200), sf.Leaf(0.3, 0.7), soil_albedo=0.4)
    for scheme in (x for x in sf.schemes.names(live=True) if x != "pinty"):  # whose white leaves really go below 0
        assert shares(sf.solve(white, [[0.1], [1]], scheme), ["absorptance", "absorbed_sunlit"]).min() >= 0

    class Rounded(sf.schemes.FormulaScheme):
        def direct(self, canopy, mu0):
            return sf.schemes.Shares(-1e-9, -1e-9, 1 + 2e-9, -1e-9)

        diffuse = direct

    assert shares(sf.solve(CANOPY, 0.5, Rounded()), ["albedo", "transmittance"]).tolist() == [[0, 0], [0, 0]]


def test_light_that_piles_up_has_a_note():
    valve = sf.Leaf(0, 1, underside_reflectance=1, underside_transmittance=0)
    shallow, deep = (sf.solve(sf.Canopy.uniform(lai, valve, "horizontal", 1)) for lai in (9, 9.4))
    assert (shallow.diffuse.transmittance, shallow.notes) == (pytest.approx(np.exp(9), rel=1e-4), ())
    assert "piles up" in deep.notes[-1]


def test_photons_that_wander_too_long_are_owned_up_to(monkeypatch):
    monkeypatch.setattr("sunfleck.schemes.monte_carlo._MOST_FLIGHTS", 1)
    canopy = sf.Canopy.uniform(0, LEAF, soil_albedo=0.25, soil_albedo_direct=0)
    assert "gave up on 0.25 of the light" in sf.solve(canopy, 0.5, "monte-carlo:10").notes[0]
