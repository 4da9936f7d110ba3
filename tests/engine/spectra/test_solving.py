"""Each wavelength is a canopy of its own, whichever way the spectrum is solved."""

import pickle
import warnings
from itertools import count

import numpy as np
import pytest
import xarray as xr

import sunfleck as sf
from sunfleck import spectra
from sunfleck.schemes.streams import StreamScheme
from sunfleck.spectra import LeafSpectrum, SoilSpectrum, solving
from tests.support import LAYERED, shares

BLACK = sf.Leaf(0, 0)
USUAL = {"leaf": "green", "soil": "dry"}
FOREST = sf.Canopy.uniform(4, BLACK)
GREEN, DRY = spectra.leaf("green"), spectra.soil("dry")
ALL = ("albedo", "transmittance", "absorptance", "soil_absorptance")
SOME = slice(None, None, 70)
NM = GREEN.wavelength
WHITENING = LeafSpectrum(NM, np.linspace(0, 0.5, len(NM)), np.linspace(0, 0.5, len(NM)))


def one_by_one(layers, mu0, leaf=GREEN, soil=DRY, scheme="exact"):
    """`sf.solve` at some of the wavelengths, for layers given as (LAI, angles, law, clumping)."""
    optics = sf.Leaf(leaf.reflectance[SOME], leaf.transmittance[SOME])
    return sf.solve(sf.Canopy([sf.Layer(lai, optics, *rest) for lai, *rest in layers], soil.albedo[SOME]), mu0, scheme)


@pytest.mark.parametrize(
    ("layers", "leaf", "soil"),
    [
        ([(4, "spherical")], GREEN, DRY),
        ([(0, "spherical")], GREEN, DRY),
        ([(1, "erectophile", "hg:0.3", 0.7), (2, "planophile")], spectra.leaf("red"), SoilSpectrum(NM, 0.95)),
        ([(3, "spherical", "linear")], GREEN, DRY),
        ([(9, "horizontal")], spectra.leaf("young"), DRY),
        ([(40, "spherical")], GREEN, DRY),
        ([(3, "horizontal")], LeafSpectrum(NM, np.linspace(0, 0.97, len(NM)), np.linspace(0.6, 0, len(NM))), DRY),
        ([(3, "spherical")], WHITENING, SoilSpectrum(NM, 1)),
        ([(60, "chi:0.3")], WHITENING, SoilSpectrum(NM, 1)),
    ],
)
def test_the_short_cut_gives_what_solving_each_wavelength_does(layers, leaf, soil):
    canopy = sf.Canopy([sf.Layer(lai, BLACK, *rest) for lai, *rest in layers])
    result = spectra.solve(canopy, [0.1, 0.9, -0.2], leaf=leaf, soil=soil)
    expected = one_by_one(layers, np.c_[[0.1, 0.9, -0.2]], leaf, soil)
    got, wanted = shares(result, ALL)[..., SOME], shares(expected, ALL)
    np.testing.assert_allclose(got, wanted, atol=3e-6, rtol=0)
    np.testing.assert_allclose(got[:, 1], wanted[:, 1], rtol=0.01)  # however dim the floor
    assert result.notes == expected.notes


def test_exact_solves_far_fewer_leaves_than_wavelengths(monkeypatch):
    solved, outcome = [], StreamScheme._outcome

    def counted(scheme, canopy, mu0):
        solved.append(np.size(canopy.layers[0].leaf.reflectance))
        return outcome(scheme, canopy, mu0)

    monkeypatch.setattr(StreamScheme, "_outcome", counted)
    spectra.solve(FOREST)
    assert 0 < sum(solved) < len(NM) / 10


def test_sunlit_absorption_comes_by_wavelength_and_by_band_even_after_pickling():
    result = pickle.loads(pickle.dumps(spectra.solve(FOREST, 0.6)))
    expected = one_by_one([(4,)], 0.6)
    assert shares(result, ["absorbed_sunlit"])[..., SOME] == pytest.approx(shares(expected, ["absorbed_sunlit"]))
    assert result.band((819.99, 820.01), 0.3).absorbed_sunlit == pytest.approx(
        expected.all_sky(0.3).absorbed_sunlit[6], abs=1e-5
    )


class Mirror(sf.schemes.Hemispheric):
    """A user's scheme that takes one case at a time."""

    name = "mirror"
    abilities = frozenset({"layers", "sunlit"})


@pytest.mark.parametrize(
    "scheme", [*(x for x in sf.schemes.names() if x != "monte-carlo"), "monte-carlo:200", Mirror()]
)
def test_any_scheme_solves_a_spectrum(scheme):
    result = spectra.solve(FOREST.with_lai(1), 0.4, scheme, wavelength=NM[:421:210])
    optics = sf.Leaf(GREEN.reflectance[420], GREEN.transmittance[420])
    expected = sf.solve(sf.Canopy.uniform(1, optics, soil_albedo=DRY.albedo[420]), 0.4, scheme)
    assert shares(result, ALL)[..., -1] == pytest.approx(shares(expected, ALL))
    assert set(result.notes) >= set(expected.notes)
    if expected.direct.standard_error:
        error = result.band((819.99, 820)).standard_error["albedo"]
        assert error == pytest.approx(expected.direct.standard_error["albedo"], rel=1e-3)


def test_a_slow_scheme_takes_fewer_wavelengths_and_warns_before_it_starts(monkeypatch):
    class Slow(sf.schemes.Hemispheric):
        name = "slow"
        live = False

    monkeypatch.setattr(solving, "perf_counter", count().__next__)  # a second a case
    few = len(spectra.COARSE_GRID)
    with pytest.warns(UserWarning, match=f"slow has {2 * few} cases to solve, which may take 9 minutes"):
        result = spectra.solve(FOREST, [0.3, 0.6], Slow(), **USUAL)
    assert result.notes == (f"slow is slow, so it solves {few} wavelengths in place of 2101.",)
    with warnings.catch_warnings(action="error"):
        assert spectra.solve(FOREST, 0.5, Slow(), **USUAL, wavelength=[500, 800]).notes == ()
        thermal = {"leaf": LeafSpectrum([8000, 9000, 14000], 0.03, 0), "soil": SoilSpectrum([8000, 14000], 0.05)}
        assert spectra.solve(FOREST, 0.5, Slow(), **thermal).wavelength.tolist() == [8000, 9000, 14000]


def test_labels_and_missing_cells_come_before_wavelength():
    lai = xr.DataArray([1, np.nan, 3], {"site": ["a", "b", "c"]})
    result = spectra.solve(FOREST.with_lai(lai), xr.DataArray([0.3, 0.9], {"hour": [7, 12]}), **USUAL)
    albedo = result.to_xarray().albedo
    assert albedo.dims == ("light", "site", "hour", "wavelength")
    expected = one_by_one([(3,)], 0.3).direct.albedo
    assert albedo.sel(light="direct", site="c", hour=7, wavelength=NM[SOME]).values == pytest.approx(expected, abs=1e-6)
    assert result.notes == ("lai is missing in 2 of 6 cells, so their results are NaN.",)
    fraction = xr.DataArray([0.2, 0.6], {"hour": [12, 7]})
    single = spectra.solve(FOREST.with_lai(3), 0.3)
    for mean in ("band", "averaged_first"):
        labelled = getattr(result, mean)("near-infrared", fraction).to_xarray().albedo
        assert labelled.sel(site="c", hour=7) == pytest.approx(getattr(single, mean)("near-infrared", 0.6).albedo)
        assert labelled.sel(site="b").isnull().all()


def test_each_layer_may_have_its_own_leaf():
    canopy, red = sf.Canopy([sf.Layer(1, BLACK), sf.Layer(2, BLACK)]), spectra.leaf("red")
    result = spectra.solve(canopy, leaf=["red", GREEN], wavelength=spectra.COARSE_GRID)
    top, bottom = (sf.Leaf(x.reflectance[160], x.transmittance[160]) for x in (red, GREEN))
    expected = sf.solve(sf.Canopy([sf.Layer(1, top), sf.Layer(2, bottom)], DRY.albedo[160]))
    at_560 = result.to_xarray().sel(wavelength=560)
    assert at_560.albedo.values == pytest.approx(shares(expected)[:, 0])
    assert at_560.leaf_transmittance.values.tolist() == [top.transmittance, bottom.transmittance]
    (top, soil), (bottom, _) = (spectra.band_optics(x, DRY, "visible") for x in (red, GREEN))
    assert result.averaged_first("visible") == sf.solve(sf.Canopy([sf.Layer(1, top), sf.Layer(2, bottom)], soil)).direct


def test_notes_say_what_the_spectra_replaced():
    canopy = sf.Canopy(LAYERED.layers, 0.2, 0.4)
    result = spectra.solve(canopy, **USUAL, wavelength=[500, 800])
    assert [" ".join(note.split()[:5]) for note in result.notes] == [
        "The layers' leaves differ, but",
        "The leaves have two faces,",
        "The soil has its own",
    ]
    assert result.averaged_first((500, 800)).notes == result.notes
    banded = sf.Canopy.uniform(4, sf.Leaf([0.1, 0.4, 0.5], 0.2), soil_albedo=[0.1, 0.2, 0.3])
    assert np.shape(spectra.solve(banded, wavelength=[500, 800]).direct.albedo) == (2,)


def test_a_canopy_with_spectra_goes_to_other_functions():
    expected = one_by_one([(np.c_[[1, 3]],)], 0.5).direct.albedo
    for lai in ([1, 3], xr.DataArray([1, 3], dims="site")):
        canopy = spectra.with_spectra(FOREST.with_lai(lai), "green", "dry", NM[SOME])
        albedo = sf.solve(canopy).direct.to_xarray().albedo
        assert albedo.sel(wavelength=820).values == pytest.approx(expected[:, 6])
    assert sf.solve(spectra.with_spectra(FOREST.with_lai(3), GREEN, DRY, 820)).direct.albedo == pytest.approx(
        expected[1, 6]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"wavelength": [350, 500]}, "wavelength is 350 nm, but the leaf is known only from 400 to 2500 nm"),
        ({"wavelength": [500, 900], "soil": SoilSpectrum([400, 800], 0.1)}, "900 nm, but the soil is known only"),
        ({"wavelength": [800, 500]}, "must keep rising"),
        ({"soil": SoilSpectrum([3000, 9000], 0.1)}, "must overlap"),
        ({"soil": 0.2}, "must be a SoilSpectrum or one of dry, wet"),
        ({"leaf": DRY}, "must be a LeafSpectrum"),
        ({"leaf": ["green", "red"]}, r"one for each layer \(1\)"),
        ({"mu0": xr.DataArray([0.2, 0.4], dims="wavelength")}, "rename it"),
    ],
)
def test_what_cannot_be_solved_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        spectra.solve(FOREST, **options)


def test_a_canopys_own_spectra_are_solved_unless_others_are_given():
    own = spectra.with_spectra(FOREST, "yellow", "wet", spectra.COARSE_GRID)
    result = spectra.solve(own, 0.7)
    assert result.direct.albedo == pytest.approx(sf.solve(own, 0.7).direct.albedo, abs=1e-5)
    assert result.notes == ()
    assert spectra.solve(own, 0.7, leaf="green").ndvi() > 0.8 > 0.4 > result.ndvi()


def test_spectra_that_were_not_asked_for_are_named():
    first, second = spectra.solve(FOREST, scheme="sellers").notes
    assert "the green leaf takes the place" in first
    assert "the dry soil takes the place" in second


def test_a_canopy_with_spectra_warns_of_what_it_cannot_note():
    guessed = spectra.LeafSpectrum([500, 510], 0.1, 0.1, notes="The transmittance is assumed.")
    with pytest.warns(UserWarning, match="assumed|Only 500 to 510 nm") as said:
        spectra.with_spectra(FOREST, guessed, "dry")
    assert len(said) == 2


@pytest.mark.parametrize("index", ["ndvi", "red_to_far_red"])
def test_an_index_from_too_few_wavelengths_warns(index):
    with pytest.warns(UserWarning, match="too few"):
        getattr(spectra.solve(FOREST, scheme="sellers", wavelength=range(400, 2501, 100)), index)()


def test_labelled_values_pair_with_their_wavelengths():
    labelled = xr.DataArray([0.3, 0.1, 0.2], {"wavelength": [800, 500, 600]})
    assert spectra.SoilSpectrum([600, 800, 500], labelled).albedo.tolist() == [0.1, 0.2, 0.3]
    with pytest.raises(ValueError, match="other wavelengths"):
        spectra.SoilSpectrum([500, 600, 900], labelled)


@pytest.mark.parametrize(
    ("ask", "advice"),
    [
        (lambda: spectra.solve(FOREST, soil=0.2), r"SoilSpectrum\(\[400, 2500\], 0.2\)"),
        (lambda: spectra.solve(FOREST, leaf="maple.txt"), "read_leaf reads a file"),
        (lambda: spectra.colour([400, 700], [4, 15]), "percentages"),
    ],
)
def test_a_likely_slip_gets_its_remedy(ask, advice):
    with pytest.raises(ValueError, match=advice):
        ask()
