import numpy as np
import pytest
import xarray as xr

import sunfleck as sf
from tests.stands import stand
from tests.support import shares

FATES = ("albedo", "absorptance", "soil_absorptance")
#: A sphere of mean optical thickness 2.5 stops 1 − 2(1 − (1 + τ)e^−τ)/τ², with τ = 3.75.
INDEX = (1 - 2 * (1 - 4.75 * np.exp(-3.75)) / 3.75**2) / 2.5


@pytest.mark.parametrize(
    ("method", "passed"),
    [("uniform", np.exp(-1.5)), ("tiles", 0.7 + 0.3 * np.exp(-5)), ("clumping", np.exp(-1.5 * INDEX))],
)
def test_black_leaves_follow_beers_law(method, passed):
    assert sf.crowns.solve(stand(1.5, (0, 0), 0), 0.5, method).direct.transmittance == pytest.approx(passed)


def test_the_index_is_one_crowns_and_reaches_1_as_crowns_merge():
    cover = np.array([0.1, 0.5, 0.75, 1])
    assert sf.crowns.clumping_index(stand(5 * cover, cover=cover)) == pytest.approx([INDEX, INDEX, (1 + INDEX) / 2, 1])
    assert sf.crowns.clumping_index(stand(0)) == pytest.approx(1)


def test_recollision_darkens_each_face_by_the_light_that_is_caught_again():
    def darker(rho, tau):
        return [x * INDEX * sum(((1 - INDEX) * (rho + tau)) ** n for n in range(99)) for x in (rho, tau)]

    even = sf.Canopy.uniform(1.5, sf.Leaf(*darker(0.5, 0.3), *darker(0.2, 0.3)), soil_albedo=0.2, clumping=INDEX)
    result = sf.crowns.solve(stand(leaf=(0.5, 0.3, 0.2, 0.3)), 0.5, "recollision", scheme="four-stream")
    assert shares(result) == pytest.approx(shares(sf.solve(even, 0.5, "four-stream")))


def test_a_short_cut_passes_on_its_schemes_notes_and_errors():
    assert "clamp" in sf.crowns.solve(stand(angles="chi:0.9"), 0.5, "tiles", scheme="sellers").notes[0]
    tiled = sf.crowns.solve(stand(1.5, (0, 0), 0), 1, "tiles", scheme="monte-carlo:2000").direct
    passed = np.exp(-2.5)
    assert tiled.standard_error["transmittance"] == pytest.approx(0.3 * np.sqrt(passed * (1 - passed) / 2000), rel=0.1)


def test_for_black_leaves_the_best_index_gives_the_stands_gap_fraction():
    black, mu0 = stand(1.5, (0, 0), 0), np.array([0.2, 0.6, 1])
    fit = sf.crowns.best_clumping(black, mu0)
    gap = sf.crowns.solve(black, mu0).direct.transmittance
    assert fit.clumping == pytest.approx(-np.log(gap) / (0.75 / mu0), rel=0.003)
    assert fit.error["absorptance"] == pytest.approx(0, abs=0.001)
    assert fit.uniform_error["absorptance"] == pytest.approx(gap - np.exp(-0.75 / mu0))


@pytest.mark.parametrize("scheme", ["exact", "sellers", "beer"])
def test_no_other_index_does_better(scheme):
    crowns, indices = stand(soil=0.6, clumping=0.8), np.geomspace(0.01, 1, 400)
    fit = sf.crowns.best_clumping(crowns, 0.4, scheme, diffuse_fraction=0.3)
    truth = sf.crowns.solve(crowns, 0.4).all_sky(0.3)

    def errors(index):
        light = sf.solve(stand(soil=0.6, clumping=0.8 * index).canopy, 0.4, scheme).all_sky(0.3)
        return np.array([getattr(light, name) - getattr(truth, name) for name in FATES])

    assert [fit.error[name] for name in FATES] == pytest.approx(errors(fit.clumping))
    assert np.linalg.norm(errors(fit.clumping)) < np.linalg.norm(errors(indices), axis=0).min() + 5e-4


@pytest.mark.parametrize("crowns", [stand(8, cover=1), stand(0), stand(2, (0.5, 0.5), 1)])
def test_where_crowns_change_nothing_the_index_is_1(crowns):
    assert sf.crowns.best_clumping(crowns, 0.3).clumping == pytest.approx(1)


def test_the_fit_keeps_labels_and_has_no_index_for_a_beam_at_night():
    mu0 = xr.DataArray([-0.2, 0.5], coords={"hour": [3, 9]})
    sky = xr.DataArray([0, 1, np.nan], coords={"day": ["clear", "grey", "lost"]})
    fit = sf.crowns.best_clumping(stand(), mu0, diffuse_fraction=sky).to_xarray()
    assert fit.clumping.isnull().transpose("hour", "day").values.tolist() == [[True, False, True], [False, False, True]]
    assert fit.clumping.sel(hour=9, day="clear") == pytest.approx(sf.crowns.best_clumping(stand(), 0.5).clumping)


def test_an_index_at_the_end_of_its_range_gets_a_note():
    fit = sf.crowns.best_clumping(stand(8, (0, 0), cover=0.005), 1)
    assert fit.clumping == pytest.approx(0.01)
    assert "end of the range" in fit.notes[-1]


@pytest.mark.parametrize("index_of", [sf.crowns.clumping_index, lambda x: sf.crowns.best_clumping(x).clumping])
def test_an_index_goes_back_into_a_canopy_with_its_labels_and_its_missing_cells(index_of):
    cover = xr.DataArray([0.1, 0.9, np.nan], coords={"site": ["savanna", "forest", "sea"]})
    mu0 = xr.DataArray([0.5, 0.5, 0.5], coords={"site": ["sea", "forest", "savanna"]})
    passed = sf.solve(stand(1.5, (0, 0), 0, clumping=index_of(stand(cover=cover))).canopy, mu0).direct.to_xarray()
    assert passed.transmittance.sel(site="savanna") == pytest.approx(np.exp(-1.5 * index_of(stand(cover=0.1))))
    assert passed.transmittance.sel(site="sea").isnull()
    assert index_of(stand(cover=np.ma.masked_invalid(cover.values))).mask.tolist() == [False, False, True]


def test_the_best_index_follows_the_sun_without_a_jump():
    savanna = stand(0.6, soil=0.35, cover=0.15, depth=4, height=7, angles="chi:0.01")
    assert np.abs(np.diff(sf.crowns.best_clumping(savanna, np.linspace(0.15, 1, 86)).clumping)).max() < 0.02


def test_only_the_leafy_tile_has_sunlit_leaves():
    light = sf.crowns.solve(stand(1.5, (0, 0), 0), 0.5, "tiles").direct
    assert light.absorbed_sunlit == pytest.approx(0.3 * (1 - np.exp(-5)))
