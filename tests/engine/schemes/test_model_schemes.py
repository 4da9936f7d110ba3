"""Beer, Norman, Goudriaan and Pinty: their references, their limits and their flaws."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.special import expn

import sunfleck as sf
from sunfleck.basics.arrays import gauss
from sunfleck.commands.main import main
from sunfleck.site.fates import fates
from tests.norman import ZENITHS, norman
from tests.support import DATA, SHARES, shares

SCHEMES = ["beer", "norman", "goudriaan", "pinty"]
OUTPUTS = (*SHARES, "absorbed_sunlit")
WEIGHTS = np.sin(2 * ZENITHS) / np.sin(2 * ZENITHS).sum()
GREEN, WHITE = sf.Leaf(0.1, 0.05), sf.Leaf(0.5, 0.5)


@pytest.mark.parametrize(("name", "within"), [("norman", 1e-9), ("goudriaan", 0.005)])
def test_the_textbooks_program_is_matched(name, within):
    names = ("albedo", "absorptance", "soil_absorptance", "absorbed_sunlit", "absorbed_shaded")
    for row in pd.read_csv(DATA / f"{name}_textbook.csv").query("mu0 > 0.01").itertuples():  # it caps K at 20
        leaf = sf.Leaf(row.leaf_reflectance, row.leaf_transmittance)
        layer = sf.Layer(row.lai, leaf, f"chi:{row.chi}", clumping=row.clumping)
        scheme = f"norman:{row.lai / row.layers},1" if name == "norman" else "goudriaan:1"
        result = sf.solve(sf.Canopy([layer], row.soil_albedo, row.soil_albedo_direct), row.mu0, scheme)
        expected = np.array([[getattr(row, f"{light}_{x}") for x in names] for light in ("direct", "diffuse")])
        np.testing.assert_allclose(shares(result, names), expected, rtol=0, atol=within)
        np.testing.assert_allclose(shares(result, names)[:, [0, 2]], expected[:, [0, 2]], rtol=0, atol=1e-9)
        assert "sum to 1.005" in result.notes[0]


@pytest.mark.parametrize(("slice_lai", "textbook"), [(0.1, 0), (0.37, 0), (0.1, 1), (0.004, 1)])
def test_norman_equals_a_loop_over_its_slices(slice_lai, textbook):
    random = np.random.default_rng(1)
    for _ in range(3 if slice_lai < 0.01 else 15):
        choices = [0, 0.03, 0.3, 0.7, 1.234], [0, 0.2, 0.8, 1], [0, 0.3, 0.6, 1], [-0.4, 0, 0.5], [0, 0.4, 1, 1.3, 2]
        lais, omega, sigma, chis, clumpings = (random.choice(x, size=3) for x in choices)
        layers = list(zip(lais, omega * (1 - sigma), omega * sigma, chis, clumpings, strict=True))
        mu0, soils = random.choice([0.01, 0.4, 1]), random.choice([0, 0.3, 1], size=2)
        stack = [sf.Layer(lai, sf.Leaf(rho, tau), f"chi:{chi}", clumping=x) for lai, rho, tau, chi, x in layers]
        result = sf.solve(sf.Canopy(stack, *soils), mu0, sf.schemes.Norman(slice_lai, textbook))
        expected = [norman(layers, mu0, *soils, direct, slice_lai, not textbook) for direct in (1, 0)]
        np.testing.assert_allclose(shares(result, OUTPUTS), expected, atol=1e-9)


def test_norman_holds_where_the_beam_fades_as_diffuse_light_does():
    caught = 1 - WEIGHTS @ np.exp(-0.05 / np.cos(ZENITHS))
    back, on = 0.2 * caught, 1 - 0.9 * caught
    mu0 = 0.05 / np.arccosh((1 + on**2 - back**2) / (2 * on))
    result = sf.solve(sf.Canopy.uniform(3.05, sf.Leaf(0.2, 0.1), soil_albedo=0.2), mu0, "norman")
    expected = norman([(3.05, 0.2, 0.1, 0, 1)], mu0, 0.2, 0.2, direct=1)
    np.testing.assert_allclose(shares(result, OUTPUTS)[0], expected, atol=1e-9)


@pytest.mark.parametrize("singular", ["sun", "sky"])
def test_pinty_is_smooth_where_a_beam_meets_its_eigenvalue(singular):
    rho = 0.375 if singular == "sun" else brentq(lambda x: 1 - 2 * x - 0.705**2, 0, 1, xtol=1e-16)
    rho = rho + np.array([-1e-5, 0, 1e-5])
    low, on, high = shares(sf.solve(sf.Canopy.uniform(3, sf.Leaf(rho, rho), soil_albedo=0.2), 1, "pinty"), OUTPUTS).T
    np.testing.assert_allclose(on, (low + high) / 2, atol=1e-8)


def test_beer_catches_light_once_each_way():
    canopy = sf.Canopy.uniform(2, sf.Leaf(0.3, 0.4), soil_albedo=0.2, soil_albedo_direct=0.5, clumping=0.5)
    t, a = np.array([np.exp(-0.5 / 0.8), WEIGHTS @ np.exp(-0.5 / np.cos(ZENITHS))]), np.array([0.5, 0.2])
    caught = (1 - t) * (1 + a * t)
    np.testing.assert_allclose(shares(sf.solve(canopy, 0.8, "beer")).T, [0.3 * caught + a * t**2, t, 0.7 * caught])


def test_goudriaans_sky_fades_by_the_mean_k_in_a_thin_canopy_and_the_least_in_a_deep_one():
    K = 0.5 / np.cos(ZENITHS)
    sky = sf.solve(sf.Canopy.uniform([1e-7, 1e6], sf.Leaf(0.5, 0.25)), 0.5, "goudriaan").diffuse
    assert sky.absorptance[0] == pytest.approx(0.5 * WEIGHTS @ K * 1e-7, rel=1e-5)
    assert sky.albedo[1] == pytest.approx(WEIGHTS @ (2 * K / (K + K[0])) / 3, rel=1e-5)


def test_pintys_white_leaves_absorb_the_gap_between_its_two_skies():
    lai = np.array([1, 6])
    result = sf.solve(sf.Canopy.uniform(lai, WHITE), 0.5, "pinty")
    np.testing.assert_allclose(result.diffuse.absorptance, np.exp(-0.705 * lai) - 2 * expn(3, lai / 2))
    np.testing.assert_allclose(result.direct.absorptance, 0, atol=1e-14)
    assert "negative diffuse absorptance" in " ".join(result.notes)


@pytest.mark.parametrize("scheme", [*SCHEMES, "beer:1", "goudriaan:1"])
def test_every_round_number_gives_a_finite_result(scheme):
    lai, soil, clumping, mu0, rho = np.ix_(
        [0, 1e-300, 1e-12, 3, 100, 1e6], [0, 1], [0, 1, 2], [1e-300, 0.001, 0.5, 1], [0, 1, 0, 0.5, 0.375, 0.6]
    )
    leaf = sf.Leaf(rho, [0, 0, 1, 0.5, 0.375, 0])
    for angles in ("spherical", "horizontal", "vertical"):
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            values = shares(
                sf.solve(sf.Canopy.uniform(lai, leaf, angles, soil, clumping=clumping), mu0, scheme), OUTPUTS
            )
        assert np.isfinite(values).all()
        if scheme in SCHEMES:
            bare = np.moveaxis(values[:, :, :, 1, 0], 1, -1)  # with Ω = 0, over white soil
            np.testing.assert_allclose(bare, np.broadcast_to([1, 1, 0, 0], bare.shape), atol=1e-12)


@pytest.mark.parametrize("clumping", [0.6, 1.7])
@pytest.mark.parametrize("leaf", [sf.Leaf(0.45, 0.25), WHITE], ids=["leaf", "white"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_profile_closes_the_budget_at_every_depth(scheme, leaf, clumping):
    canopy = sf.Canopy.uniform(1.55, leaf, "chi:0.3", 0.4, soil_albedo_direct=0.7, clumping=clumping)
    edges = np.append(np.arange(16) / 10, 1.55)  # of Norman's slices
    depth, weights = gauss(40, *edges)
    inside, ends = (sf.profile(canopy, 0.7, scheme, x) for x in (depth, edges))
    result = sf.solve(canopy, 0.7, scheme)
    net = (ends.beam + ends.down - ends.up).values
    np.testing.assert_allclose(
        (inside.absorption.values * weights).reshape(2, 16, 40).sum(-1), -np.diff(net), atol=1e-7
    )
    found = [ends.up[:, 0], (ends.beam + ends.down)[:, -1], net[:, -1], inside.absorption_sunlit.values @ weights]
    expected = shares(result, ["albedo", "transmittance", "soil_absorptance", "absorbed_sunlit"]).T
    np.testing.assert_allclose(found, expected, atol=1e-6)  # the cap on the sunlit share is a kink


FLAWS = [
    ("beer", "ignores leaf transmittance", {}, [{"leaf_transmittance": 0}, {"lai": 0}]),
    ("beer", "clamps the Ross index", {"angles": "horizontal"}, [{}]),
    ("norman", "ignores the scattering law", {"scattering": "isotropic"}, [{}]),
    ("norman:0.1,1", "more diffuse light than enters", {"lai": 2.001}, [{}]),
    ("goudriaan", "soil absorbs as if", {}, [{"lai": 0}]),
    (
        "goudriaan",
        "negative direct absorption by shaded",
        {"lai": 0.2, "soil_albedo": 0.9},
        [{}, {"lai": 0.2, "mu0": 0}],
    ),
    ("goudriaan", "direct albedo above 1", {"leaf_reflectance": 0.94, "mu0": 0.02}, [{}]),
    ("goudriaan", "cannot see white leaves", {"leaf_reflectance": 0.95}, [{}]),
    ("pinty", "negative diffuse absorption by shaded", {"leaf_reflectance": 0.95, "lai": 8}, [{"lai": 8}]),
    ("pinty", "ignores the leaf angles", {"angles": "planophile"}, [{}, {"angles": "chi:0"}]),
    ("pinty", "does not conserve energy", {"leaf_reflectance": 0.95}, [{}, {"leaf_reflectance": 0.95, "lai": 0}]),
]


def test_each_row_of_a_table_has_just_its_own_flaws(tmp_path):
    usual = {"lai": 2, "mu0": 0.5, "leaf_reflectance": 0.1, "leaf_transmittance": 0.05, "soil_albedo": 0.2}
    usual |= {"angles": "spherical", "scattering": "bi-lambertian"}
    cases = pd.DataFrame(
        usual | changes | {"scheme": scheme, "words": words, "flawed": changes is flawed}
        for scheme, words, flawed, sound in FLAWS
        for changes in (flawed, *sound)
    )
    cases.drop(columns=["words", "flawed"]).to_csv(tmp_path / "in.csv", index=False)
    assert main(["run", str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv")]) == 0
    for x, said in zip(cases.itertuples(), pd.read_csv(tmp_path / "out.csv").notes.fillna(""), strict=True):
        assert (x.words in said) == x.flawed, x
        leaf = sf.Leaf(x.leaf_reflectance, x.leaf_transmittance)
        alone = sf.Canopy.uniform(x.lai, leaf, x.angles, x.soil_albedo, scattering=x.scattering)
        assert said == " ".join(sf.solve(alone, x.mu0, x.scheme).notes)


@pytest.mark.parametrize("scheme", ["beer", "goudriaan"])
def test_a_scheme_of_one_layer_notes_the_clamp_of_the_merged_one(scheme, tmp_path):
    layers = [("mixed", 1, 10), ("mixed", 1, 90), ("flat", 7, 10), ("flat", 1, 90)]  # which merge to 50° and 20°
    rows = [f"{case},{lai},fixed:{tilt},{scheme},0.5,0.1,0.05" for case, lai, tilt in layers]
    header = "case,lai,angles,scheme,mu0,leaf_reflectance,leaf_transmittance"
    (tmp_path / "in.csv").write_text("\n".join([header, *rows]))
    assert main(["run", str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv")]) == 0
    mixed, flat = pd.read_csv(tmp_path / "out.csv").notes
    assert (mixed.count("clamps"), flat.count("clamps")) == (0, 1)
    assert sf.solve(sf.Canopy.uniform(8, GREEN, "fixed:20"), 0.5, scheme).notes[0] in flat
    both = sf.Canopy([sf.Layer([1, 7], GREEN, "fixed:10"), sf.Layer(1, GREEN, "fixed:90")])
    assert "χL wherever it is outside -0.4 to 0.6" in " ".join(sf.solve(both, 0.5, scheme).notes)


@pytest.mark.parametrize("rho", [0.5, [0.1, 0.39, 0.48, 0.5]], ids=["all white", "some"])
def test_pinty_flags_just_the_cases_with_a_negative_part_whatever_else_is_solved(rho):
    lai, mu0, rho = np.ix_([0, 0.5, 3, 6, 20], [0, 0.1, 1], np.atleast_1d(rho))
    result = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(rho, 0.5), soil_albedo=0.3), mu0, "pinty")
    for light in ("direct", "diffuse"):
        for kind in ("sunlit", "shaded"):
            note = f"Pinty gives a negative {light} absorption by {kind} leaves, which is unphysical."
            negative = (getattr(getattr(result, light), f"absorbed_{kind}") < -1e-8) & (mu0 > 0)
            np.testing.assert_array_equal(result._flaws.get(note, False), negative)
    assert any("by shaded" in note for note in result.notes)


def test_a_profile_says_where_goudriaans_shaded_leaves_absorb_less_than_nothing():
    for lai, soil, negative in ((0.5, 0, False), (0.5, 0.9, True), (1.4, 0.9, True)):  # the last only near its top
        inside = sf.profile(sf.Canopy.uniform(lai, GREEN, soil_albedo=soil), 0.5, "goudriaan")
        assert (inside.absorption_shaded.min() < 0) == inside.notes.count("by shaded leaves") == negative


def test_a_long_record_with_a_dated_lai_keeps_the_edges_of_normans_slices():
    canopy, mu0, lai = sf.Canopy.uniform(3, sf.Leaf(0.45, 0.25)), np.linspace(0.01, 1, 2000), np.linspace(0, 7, 2000)
    found = fates(canopy, mu0, lai, sf.schemes.Norman(), ("albedo",))
    np.testing.assert_allclose(found.direct[0], sf.solve(canopy.with_lai(lai), mu0, "norman").direct.albedo)
