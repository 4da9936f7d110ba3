"""What `reflectance` takes, refuses and gives back."""

from dataclasses import dataclass

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings

import sunfleck as sf
from tests.support import LAYERED, canopies, number

CANOPY = sf.Canopy.uniform(3, sf.Leaf(0.45, 0.25), "chi:0.25", 0.2)


@pytest.mark.parametrize("law", ["bi-lambertian", "hg"])
def test_every_input_broadcasts(law):
    values = [(1, 4), (0.2, 0.5), (0.1, 0.4), (0.1, 0.6), (0.3, 0.9), (0.5, 0.9), (20, 180), (0, 0.2)]

    def found(lai, rho, rho_under, soil, *view):
        canopy = sf.Canopy.uniform(lai, sf.Leaf(rho, 0.3, rho_under, 0.2), soil_albedo=soil, scattering=law)
        return sf.reflectance(canopy, *view[:3], hot_spot=view[3])

    together = found(*np.meshgrid(*values, indexing="ij", sparse=True))
    for index in np.eye(len(values), dtype=int) ^ [0, 1, 0, 1, 1, 1, 1, 1]:
        alone = found(*(pair[i] for pair, i in zip(values, index, strict=True)))
        assert isinstance(alone, float)
        assert together[tuple(index)] == pytest.approx(alone, abs=1e-6)


def test_a_long_list_is_cut_into_blocks_and_keeps_its_order():
    mu, azimuth = np.linspace(0.1, 1, 4100), np.linspace(0, 180, 4100)
    together = sf.reflectance(CANOPY, 0.6, mu, azimuth, "sail")
    assert together[::800] == pytest.approx(sf.reflectance(CANOPY, 0.6, mu[::800], azimuth[::800], "sail"))
    assert sf.reflectance(CANOPY, mu=[]).shape == (0,)


def test_labels_come_back_and_missing_cells_and_night_give_nan():
    lai = xr.DataArray([3, np.nan], coords={"site": ["wood", "lake"]})
    mu0 = xr.DataArray([0.5, -0.2], coords={"hour": [12, 23]})
    found = sf.reflectance(CANOPY.with_lai(lai), mu0, azimuth=xr.DataArray([0, 180], dims="side"))
    assert found.sel(site="wood", hour=12, side=1) == pytest.approx(sf.reflectance(CANOPY))
    assert found.count() == 2
    assert "lai is missing" in found.notes


def test_left_and_right_of_the_sun_look_alike():
    assert sf.reflectance(CANOPY, azimuth=[-130, 230, -230]) == pytest.approx(sf.reflectance(CANOPY, azimuth=130))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"mu": -0.2}, "mu is -0.2, but must be from 0 to 1"),
        ({"mu0": 30}, "mu0 is 30, but must be from -1 to 1"),
        ({"azimuth": np.nan}, "azimuth is nan, but must be from -360 to 360"),
        ({"hot_spot": 2}, "hot_spot is 2, but must be from 0 to 1"),
        ({"hot_spot": True}, "must be leaf size over canopy height"),
        ({"method": "sellers"}, "unknown method 'sellers'; valid names are exact, sail"),
        ({"mu": [0.1, 0.2], "azimuth": [0, 1, 2]}, r"mu \(2,\), azimuth \(3,\)"),
    ],
)
def test_impossible_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        sf.reflectance(CANOPY, **arguments)


def test_a_law_that_says_nothing_of_azimuth_is_refused():
    @dataclass(frozen=True)
    class Own(sf.scattering.BiLambertian):
        def from_beam(self, *arguments):
            return super().from_beam(*arguments)

    with pytest.raises(ValueError, match="cannot follow the scattering law Own"):
        sf.reflectance(sf.Canopy.uniform(1, sf.Leaf(0.1, 0.1), scattering=Own()))


def test_a_phase_function_that_goes_negative_is_warned_of():
    with pytest.warns(UserWarning, match="negative in some directions"):
        sf.reflectance(sf.Canopy.uniform(1, sf.Leaf(0.1, 0.1), scattering="linear:0.6"))


def test_a_peak_too_sharp_to_resolve_is_blunted_with_a_warning():
    def found(law):
        return sf.reflectance(sf.Canopy.uniform(1, sf.Leaf(0.9, 0), "horizontal", scattering=law), method="sail")

    with pytest.warns(UserWarning, match="taken as 0.95"):
        assert found("hg") == found("hg:-0.95")


@pytest.mark.parametrize("hot_spot", [0, 0.1])
def test_the_horizon_is_the_limit_of_low_views(hot_spot):
    at, near = sf.reflectance(LAYERED, 0.5, [0, 1e-14], 120, hot_spot=hot_spot)
    assert at == pytest.approx(near, rel=1e-5)


@settings(max_examples=25)
@given(canopies(), number(0.01, 1), number(0, 1))
def test_round_numbers_give_a_finite_brightness(canopy, mu0, hot_spot):
    found = sf.reflectance(canopy, mu0, [[0], [mu0], [1]], [0, 180], hot_spot=hot_spot)
    assert np.isfinite(found).all()
    assert (found >= 0).all()
