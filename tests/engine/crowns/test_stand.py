import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
import xarray as xr

import sunfleck as sf
from tests.stands import stand
from tests.support import shares

METHODS = ["monte-carlo:200" if x == "monte-carlo" else x for x in sf.crowns.METHODS]
ALL = ("albedo", "transmittance", "absorptance", "absorbed_sunlit")


@pytest.mark.parametrize(
    ("geometry", "said"),
    [
        ({"cover": 30}, "cover is 30, but must be from 0 to 1"),
        ({"cover": 0}, "cover is 0, but .* leaf area index of 1.5"),
        ({"cover": np.nan}, "cover is nan"),
        ({"radius": 0}, "^radius is 0"),
        ({"depth": -1}, "^depth is -1"),
        ({"height": 4.9}, "height is 4.9, but must be at least half the depth of 10"),
        ({"height": [9, 3]}, "height is 3"),
        ({"height": "tall"}, "height is 'tall'"),
        ({"lai": [1, 2, 3], "cover": [0.1, 0.2]}, r"lai \(3,\), cover \(2,\)"),
    ],
)
def test_an_impossible_geometry_is_refused_by_name(geometry, said):
    with pytest.raises(ValueError, match=said):
        stand(**geometry)


def test_a_stand_and_a_canopy_are_not_taken_for_each_other():
    with pytest.raises(ValueError, match="must be a Stand"):
        sf.crowns.solve(stand().canopy)
    with pytest.raises(ValueError, match="takes a Stand"):
        sf.solve(stand())
    with pytest.raises(ValueError, match="did you mean 'regions'"):
        sf.crowns.solve(stand(), method="region")


def test_a_stand_is_a_frozen_value():
    assert {stand(): 1}[pickle.loads(pickle.dumps(replace(stand(cover=0.5), cover=0.3)))] == 1
    with pytest.raises(FrozenInstanceError):
        stand().cover = 0.5


@pytest.mark.parametrize("method", METHODS)
def test_arrays_give_what_single_cases_do(method):
    soil, cover, mu0 = np.array([0.1, 0.9])[:, None, None], np.c_[[0.2, 0.7]], np.array([-0.1, 0.6])
    together = shares(sf.crowns.solve(stand(soil=soil, cover=cover), mu0, method), ALL)
    for i, j, k in np.ndindex(2, 2, 2):
        alone = shares(sf.crowns.solve(stand(soil=soil[i].item(), cover=cover[j].item()), mu0[k], method), ALL)
        assert together[..., i, j, k] == pytest.approx(alone, abs=1e-9, nan_ok=True)
    assert np.isnan(together[0, ..., 0]).all()


def test_many_stands_are_cut_into_blocks_and_put_back():
    cover, height = np.linspace(0.1, 1, 450), np.linspace(20, 5, 450)
    together = shares(sf.crowns.solve(stand(cover=cover, height=height)))
    assert together[..., 333] == pytest.approx(shares(sf.crowns.solve(stand(cover=cover[333], height=height[333]))))


@pytest.mark.parametrize("method", METHODS)
def test_labels_pair_up_and_a_missing_cell_stays_missing(method):
    lai = xr.DataArray([1.0, 2.0, 3.0], coords={"site": ["a", "b", "c"]})
    cover = xr.DataArray([0.6, np.nan, 0.2], coords={"site": ["c", "b", "a"]})
    mu0 = xr.DataArray([0.3, 0.9], coords={"hour": [8, 12]})
    result = sf.crowns.solve(stand(lai, cover=cover), mu0, method)
    labelled, alone = result.to_xarray(sunlit=True), sf.crowns.solve(stand(3, cover=0.6), 0.3, method).direct
    for name in ALL:
        assert labelled[name].sel(light="direct", site="c", hour=8) == pytest.approx(getattr(alone, name))
        assert labelled[name].sel(site="b").isnull().all()
    assert "cover is missing in 2 of 6 cells" in result.notes[-1]


def test_a_scheme_that_plays_no_part_is_not_ignored_in_silence():
    assert sf.crowns.solve(stand(), scheme="sellers").notes == (
        "The method regions takes no scheme, so sellers was not used.",
    )
