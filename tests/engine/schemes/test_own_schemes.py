"""A user's own schemes, starting from the file that the docs tell them to write."""

import math
import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sunfleck as sf
from sunfleck.commands.main import main
from sunfleck.schemes import FormulaScheme, Inside, Shares, StreamScheme
from sunfleck.schemes.registry import BUILT_IN, forget_users_schemes, load_plugin
from tests.support import DATA, SHARES, example_schemes, land_inputs, shares

CANOPY = sf.Canopy.uniform(2, sf.Leaf(0.3, 0.3), soil_albedo=0.2, scattering="isotropic")
GAP = np.exp(-2)
ONE_BOUNCE = 0.3 * (1 - GAP) + 0.2 * GAP**2


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "my_schemes.py").write_text(example_schemes(), encoding="utf-8")
    return str(tmp_path / "my_schemes.py")


def formula(direct, diffuse=None, **declared):
    return type("Mine", (FormulaScheme,), {"name": "mine", "direct": direct, "diffuse": diffuse or direct, **declared})


def test_the_docs_example_gives_its_closed_forms(plugin):
    assert " _" not in example_schemes()
    load_plugin(plugin)
    assert sf.schemes.names()[-3:] == ("six-stream", "even-split", "one-bounce")
    expected = [ONE_BOUNCE, GAP, 1 - ONE_BOUNCE - 0.8 * GAP]
    np.testing.assert_allclose(shares(sf.solve(CANOPY, 0.5, "One Bounce")), [expected] * 2)
    deep = sf.solve(CANOPY.with_lai(60), 0.5, "even-split").diffuse.albedo
    assert deep == pytest.approx((1 - np.sqrt(0.4)) / (1 + np.sqrt(0.4)))
    black = sf.sweep(sf.Canopy.uniform(2, sf.Leaf(0, 0)), "even-split:0.25")
    assert (black.transmittance[1], black.scheme) == (pytest.approx(np.exp(-4)), "even-split:0.25")
    four, six = (
        np.abs(shares(sf.solve(CANOPY, 0.5, x)) - shares(sf.solve(CANOPY))).max() for x in ("four-stream", "six-stream")
    )
    assert six < four / 1.5


def test_streams_on_a_quadrature_converge_to_disort():
    class DoubleGauss(StreamScheme):
        def directions(self, canopy):
            nodes, weights = np.polynomial.legendre.leggauss(12)
            return sf.schemes.quadrature((1 - nodes) / 2, weights)

    row = pd.read_csv(DATA / "peers.csv").query("scheme == 'exact'").iloc[0]
    leaf = sf.Leaf(row.leaf_reflectance, row.leaf_transmittance)
    canopy = sf.Canopy.uniform(row.lai, leaf, row.angles, row.soil_albedo, scattering=row.scattering)
    expected = [[row[f"expected_{light}_{name}"] for name in SHARES] for light in ("direct", "diffuse")]
    np.testing.assert_allclose(shares(sf.solve(canopy, row.mu0, DoubleGauss())), expected, atol=1e-4)


def test_a_formula_is_known_by_name_everywhere_and_refuses_what_it_cannot_give(plugin):
    load_plugin(plugin)
    assert sf.sensitivity.Study(CANOPY, scheme="one-bounce").evaluate() == pytest.approx(ONE_BOUNCE)
    run = sf.site.simulate(CANOPY, CANOPY, sf.site.clear_sky(45, "2025-06-21"), "one-bounce")
    np.testing.assert_allclose(run.white_sky_albedo, ONE_BOUNCE)
    assert np.isnan(sf.solve(CANOPY, [0.5, 1], "one-bounce").all_sky(0.3).absorbed_shaded).tolist() == [True, True]
    with pytest.raises(ValueError, match="One bounce gives only totals, so it has no profile"):
        sf.profile(CANOPY, 0.5, "one-bounce")
    with pytest.raises(ValueError, match="One bounce gives only totals"):
        sf.sensitivity.Study(CANOPY, scheme="one-bounce", output="absorbed_sunlit")


def test_the_commands_load_a_plugin_and_each_case_has_its_own_notes(plugin, tmp_path):
    rows = ["lai,mu0,leaf_reflectance,leaf_transmittance,soil_albedo,soil_albedo_direct,scheme"]
    rows += [f"2,0.5,0.3,0.3,0.2,{direct},one-bounce" for direct in ("", 0.9)]
    (tmp_path / "cases.csv").write_text("\n".join(rows))
    assert main(["run", str(tmp_path / "cases.csv"), "-o", str(tmp_path / "out.csv"), "--plugin", plugin]) == 0
    out = pd.read_csv(tmp_path / "out.csv")
    np.testing.assert_allclose(out.direct_albedo, ONE_BOUNCE)
    assert out.notes.str.contains("ignores soil_albedo_direct").tolist() == [False, True]

    land_inputs().to_netcdf(tmp_path / "in.nc")
    assert (
        main(["grid", str(tmp_path / "in.nc"), str(tmp_path / "out.nc"), "--scheme", "one-bounce", "--plugin", plugin])
        == 0
    )
    assert xr.load_dataset(tmp_path / "out.nc").scheme == "one-bounce"


@pytest.mark.parametrize(
    ("text", "message"),
    [(None, "is not a file"), ("x = 1", "registers no scheme"), ("\n1 / 0", "failed at line 2: ZeroDivisionError")],
)
def test_a_bad_plugin_is_explained(text, message, tmp_path, capsys):
    if text:
        (tmp_path / "mine.py").write_text(text)
    assert main(["run", "cases.csv", "--plugin", str(tmp_path / "mine.py")]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("top", [[0, 1, 2], [1, 1, 1]], ids=["in proportion", "differing"])
def test_layers_are_merged_cell_by_cell(plugin, top):
    load_plugin(plugin)
    top, below = np.array(top), np.array([0, 3, 6])
    canopy = sf.Canopy([sf.Layer(top, sf.Leaf(0.5, 0, 0.1), "horizontal"), sf.Layer(below, sf.Leaf(0.1, 0))])
    result = sf.solve(canopy, 0.25, "one-bounce").direct
    gap = np.exp(-top - 2 * below)
    np.testing.assert_allclose(result.transmittance, gap)
    np.testing.assert_allclose(result.albedo * (top + below), (0.3 * top + 0.1 * below) * (1 - gap))


def test_a_formula_without_arrays_gets_numbers_and_may_give_sunlit_absorption():
    def direct(self, canopy, mu0):
        gap = math.exp(-canopy.lai / mu0) if canopy.lai < 5 else 0
        return Shares(0, gap, absorbed_sunlit=1 - gap)

    scheme = formula(direct, lambda *_: Shares(0, 0, absorbed_sunlit=0.25), abilities={"sunlit"})
    result = sf.solve(CANOPY.with_lai([1, 6]), 0.5, scheme)
    np.testing.assert_allclose(shares(result, ["absorbed_sunlit"])[:, 0], [[1 - GAP, 1], [0.25, 0.25]])


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        (Shares(0.5, 0.5, absorptance=0.5), "mine does not conserve energy"),
        (Shares(np.nan, 0.5), "not a finite number"),
        (Shares(-0.1, 0.5), "negative direct albedo (-0.1)"),
        (Shares(1.2, 0), "direct albedo above 1 (1.2)"),
    ],
)
def test_a_formulas_flaws_are_flagged_and_not_mended(stated, words):
    result = sf.solve(CANOPY, 0.5, formula(lambda *_: stated)())
    np.testing.assert_equal(result.direct.albedo, stated.albedo)
    assert result.direct.soil_absorptance == pytest.approx(0.8 * stated.transmittance)
    assert words in " ".join(result.notes)


def test_registering_again_replaces_ones_own_scheme():
    for albedo, name in ((0.1, "my-own"), (0.2, "My_Own")):
        sf.schemes.register(formula(lambda *_, x=albedo: Shares(x, 0), name=name))
        assert sf.solve(CANOPY, 0.5, "myown").direct.albedo == albedo
    assert sf.schemes.names()[-2:] == (BUILT_IN[-1].name, "My_Own")


@pytest.mark.parametrize("name", ["beer", "Norman", "goudriaan", "pinty", "matched"])
def test_ones_own_scheme_may_hide_one_of_these_until_it_is_forgotten(name):
    before, built_in = sf.schemes.names(), sf.schemes.get(name)
    with pytest.warns(UserWarning, match=f"hides the built-in {name.lower()}"):
        sf.schemes.register(formula(lambda *_: Shares(0.125, 0), name=name))
    assert sf.solve(CANOPY, 0.5, name.lower()).direct.albedo == 0.125
    assert (sf.schemes.names()[-1], len(sf.schemes.names())) == (name, len(before))
    forget_users_schemes()
    assert (sf.schemes.names(), sf.schemes.get(name)) == (before, built_in)


def test_the_commands_run_a_plugins_scheme_that_hides_a_built_in_one(tmp_path):
    (tmp_path / "mine.py").write_text(example_schemes().replace('"one-bounce"', '"beer"'), encoding="utf-8")
    (tmp_path / "in.csv").write_text(
        "lai,mu0,leaf_reflectance,leaf_transmittance,soil_albedo,scheme\n2,.5,.3,.3,.2,beer"
    )
    with pytest.warns(UserWarning, match="hides"):
        main(["run", str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv"), "--plugin", str(tmp_path / "mine.py")])
    assert pd.read_csv(tmp_path / "out.csv").diffuse_albedo[0] == pytest.approx(ONE_BOUNCE)


def test_a_formulas_own_profile_fades_by_its_own_k_and_its_flaws_are_named_where_they_hold():
    def direct(self, canopy, mu0):
        gap = np.exp(-2 * canopy.layers[0].effective_lai)
        flaws = {"The sun is high.": mu0 > 0.8}
        return Shares(0, gap, profile=lambda depth: Inside(0, 0, 0, np.exp(-depth)), flaws=flaws)

    scheme = formula(
        direct, lambda *_: Shares(0, 0, profile=lambda _: Inside(0, 0, 0)), abilities={"arrays", "profile"}
    )
    scheme.beam_extinction = lambda *_: 2.0
    inside = sf.profile(sf.Canopy.uniform(2, sf.Leaf(0, 0), clumping=0.5), 1, scheme, [0, 1]).sel(light="direct")
    expected = np.outer([1, 0.5, 1], [1, np.exp(-1)])
    np.testing.assert_allclose([inside.beam, inside.sunlit_share, inside.absorption_sunlit], expected)
    said = ["The sun is high." in sf.solve(CANOPY, suns, scheme).notes for suns in (0.5, [0.5, 1], [0.5, -1])]
    assert said == [False, True, False]


def test_schemes_that_hold_different_values_never_share_a_result():
    class Edge(StreamScheme):
        def __init__(self, edge):
            self.edge = edge

        def directions(self, canopy):
            return sf.schemes.sectors(0, self.edge, 1)

    for edge in (0.2, 0.8):
        np.testing.assert_allclose(
            shares(sf.solve(CANOPY, 0.5, Edge(edge))), shares(sf.solve(CANOPY, 0.5, f"four-stream:{edge}")), atol=1e-7
        )


@dataclass(frozen=True)
class NoDefault(StreamScheme):
    name = "no-default"
    width: float


def streams(**members):
    return type("Mine", (StreamScheme,), {"name": "mine", **members})


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: sf.schemes.register(sf.schemes.Sellers()), "must be a class"),
        (lambda: sf.schemes.register(streams(name="Four Stream")), "must be up to 40 letters"),
        (lambda: sf.schemes.register(streams(name="FourStream")), "is a built-in scheme"),
        (lambda: sf.schemes.register(streams(name="")), "its name is ''"),
        (lambda: sf.schemes.register(streams(colour="red;")), "#rrggbb"),
        (lambda: sf.schemes.register(streams(__init__=lambda _: None)), "dataclass"),
        (lambda: sf.schemes.register(NoDefault), "its option width has no default"),
        (
            lambda: sf.schemes.register(type("Mine", (FormulaScheme,), {})),
            "lacks the method diffuse and the method direct",
        ),
        (lambda: sf.schemes.register(type("Mine", (sf.schemes.Scheme,), {})), "subclass of StreamScheme or"),
        (lambda: sf.schemes.register(streams(direction=lambda *_: 0)), "it has direction, which is never called"),
        (lambda: streams(abilities={"layer"}), "did you mean 'layers'"),
        (lambda: streams(invariants={"beauty"}), "unknown invariant 'beauty'"),
        (lambda: sf.profile(CANOPY, 0.5, formula(lambda *_: Shares(0, 1), abilities={"profile"})), "gives no profile"),
        (lambda: sf.schemes.register(type("Thin", (sf.schemes.Norman,), {})), "norman is a built-in scheme"),
        (lambda: sf.solve(CANOPY, 0.5, formula(lambda *_: (0, 1))), "must return Shares"),
        (
            lambda: sf.solve(CANOPY, 0.5, formula(lambda *_: Shares(0, 1), abilities={"two-soils"})),
            "no soil_absorptance",
        ),
        (
            lambda: (
                sf.solve(CANOPY, 0.5, formula(lambda *_: Shares(0, 1), abilities={"sunlit"})).direct.absorbed_sunlit
            ),
            "no absorbed_sunlit",
        ),
        (lambda: sf.solve(CANOPY, 0.5, streams(directions=lambda *_: [0, 1])), "must come from sectors"),
        (lambda: sf.solve(CANOPY, 0.5, streams(coefficients=lambda *_: None)), "two_stream makes them"),
        (lambda: sf.schemes.sectors(0, 0.7, 0.3, 1), "rise from 0 to 1"),
        (lambda: sf.schemes.quadrature([0.5], [1, 1]), "1 cosines and 2 weights"),
    ],
)
def test_a_mistake_is_named(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()


def test_a_scheme_that_is_edited_between_calls_is_solved_afresh():
    scheme = streams(directions=lambda self, _: sf.schemes.sectors(0, self.edge, 1))
    for scheme.edge in (0.1, 0.9):
        expected = sf.solve(CANOPY, 0.5, f"four-stream:{scheme.edge}").diffuse.albedo
        assert sf.solve(CANOPY, 0.5, scheme).diffuse.albedo == pytest.approx(expected)


def test_a_subclass_of_a_built_in_scheme_stays_itself():
    class Black(sf.schemes.FourStream):
        def coefficients(self, layer, mu0, directions):
            return super().coefficients(sf.Layer(1, sf.Leaf(0, 0)), mu0, directions)

        def notes(self, canopy):
            return "It paints the leaves black."

    maps = sf.sweep(CANOPY, Black(), mu_s=[0.3], soil_albedo=0)
    assert (maps.scheme, maps.notes) == ("Black", "It paints the leaves black.")
    assert float(maps.albedo.max()) == pytest.approx(0, abs=1e-15)


def test_an_option_that_counts_arrives_as_a_whole_number():
    @sf.schemes.register
    @dataclass(frozen=True)
    class Even(StreamScheme):
        name = "even"
        count: int = 3

        def directions(self, canopy):
            return sf.schemes.sectors(*np.linspace(0, 1, self.count + 1))

    np.testing.assert_allclose(
        shares(sf.solve(CANOPY, 0.5, "even:2")), shares(sf.solve(CANOPY, 0.5, "four-stream:0.5"))
    )


def test_a_formula_sees_white_leaves_as_exactly_white():
    scheme = formula(lambda _, canopy, mu0: Shares(1 - np.sqrt(1 - canopy.layers[0].leaf.upper.omega), 0))
    leaf = sf.Leaf(np.arange(11) / 10, np.arange(11)[::-1] / 10)
    white = sf.Canopy([sf.Layer(1, leaf), sf.Layer(np.arange(1, 8)[:, None], leaf)])
    assert (sf.solve(white, 0.5, scheme).direct.albedo == 1).all()


def test_a_formula_that_cannot_take_arrays_is_told_what_to_declare():
    with pytest.raises(TypeError) as raised:
        sf.solve(CANOPY, [0.5, 1], formula(lambda _, canopy, mu0: Shares(0, math.exp(-1 / mu0))))
    assert "abilities = set()" in raised.value.__notes__[0]


@pytest.mark.parametrize(
    ("stated", "flag"),
    [(Shares(0.2, 0.5), 0), (Shares(1.4, 0.1, 0.1, 0.1), 2), (Shares(np.nan, 0), 2), (Shares(0.1, 0.2, 1, -0.1), 2)],
)
def test_a_grid_flags_a_formulas_flaws(stated, flag):
    inputs, scheme = land_inputs().assign(plant_type=1, mu0=0.5, canopy_snow=0), formula(lambda *_: stated)
    assert np.unique(sf.land.radiation(inputs, scheme).notes).tolist() == [flag]
    assert (len(sf.solve(CANOPY.with_lai(1), 0.5, scheme).notes) > 2) == bool(flag)


def test_a_plugin_may_import_a_file_beside_it(plugin, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    (tmp_path / "my_edges.py").write_text("EDGE = 0.3")
    (tmp_path / "both.py").write_text(f"import my_edges\n{example_schemes()}", encoding="utf-8")
    load_plugin(tmp_path / "both.py")
    assert "six-stream" in sf.schemes.names()
