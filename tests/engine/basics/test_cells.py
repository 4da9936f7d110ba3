"""A missing cell stays missing, and changes no other."""

import numpy as np
import pytest
import xarray as xr

import sunfleck as sf
from tests.flat_leaves import OUTPUTS, flat_leaves
from tests.support import shares

BLACK = sf.Leaf(0, 0)
KINDS = {"labelled": lambda x: xr.DataArray(x, dims="cell"), "masked": np.ma.masked_invalid}
CELL = {"lai": 2, "rho": 0.4, "tau": 0.1, "under": 0.2, "clumping": 1, "soil": 0.3, "direct": 0.6, "mu0": 0.5}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", CELL)
def test_any_input_may_have_an_ocean(kind, name):
    x = CELL | {name: KINDS[kind]([np.nan, CELL[name], np.nan])}
    layer = sf.Layer(x["lai"], sf.Leaf(x["rho"], x["tau"], x["under"]), "horizontal", clumping=x["clumping"])
    result = sf.solve(sf.Canopy([layer], x["soil"], x["direct"]), x["mu0"])
    expected = [list(light.values()) for light in flat_leaves(2, (0.4, 0.1), (0.2, 0.1), 0.3, 0.6).values()]
    np.testing.assert_allclose(shares(result, OUTPUTS), np.multiply.outer(expected, [np.nan, 1, np.nan]), atol=1e-7)
    (note,) = result.notes
    assert "is missing in 2 of 3 cells" in note


@pytest.mark.parametrize("scheme", sf.schemes.names())
def test_every_scheme_skips_missing_cells_with_no_other_note(scheme):
    leaf = sf.Leaf(np.ma.masked_equal([0.3, -9999], -9999), 0.2, 0.3)
    scheme = {"monte-carlo": "monte-carlo:500"}.get(scheme, scheme)
    result, point = (sf.solve(sf.Canopy.uniform(1, x), 0.5, scheme) for x in (leaf, sf.Leaf(0.3, 0.2)))
    np.testing.assert_allclose(shares(result, OUTPUTS), np.multiply.outer(shares(point, OUTPUTS), [1, np.nan]))
    assert result.notes == (*point.notes, "leaf_reflectance is missing in 1 of 2 cells, so their results are NaN.")
    if result.direct.standard_error:
        assert np.isnan(result.diffuse.standard_error["albedo"]).tolist() == [False, True]


def test_gaps_along_different_axes_land_in_their_own_places():
    random = np.random.default_rng(0)
    lai = xr.DataArray(random.uniform(0, 3, (3, 4)), dims=("y", "x")).where(lambda x: x > 1)
    mu0 = xr.DataArray(random.uniform(0.2, 1, (3, 2, 4, 5)), dims=("y", "band", "x", "time"))
    for clumping in (1, xr.DataArray([1, 0.5, np.nan, 1, 1], dims="time")):
        result = sf.solve(sf.Canopy.uniform(lai, BLACK, clumping=clumping), mu0)
        np.testing.assert_allclose(result.direct.transmittance, np.exp(-0.5 / mu0 * lai * clumping))


@pytest.mark.parametrize("size", [1, 3])
def test_a_map_that_is_all_ocean(size):
    result = sf.solve(sf.Canopy.uniform(np.ma.masked_all(size), BLACK), [[0.5], [1]])
    assert shares(result, OUTPUTS).shape == (2, 6, 2, size)
    assert np.isnan(shares(result, OUTPUTS)).all()


@pytest.mark.parametrize("kind", KINDS)
def test_gaps_pass_through_scaling_snow_and_the_sky(kind):
    def gap(place, value):
        return KINDS[kind](np.where(np.arange(4) == place, np.nan, value))

    leaf = BLACK.with_snow(gap(0, 0.5), "visible")
    canopy = sf.Canopy([sf.Layer(1, leaf, "horizontal"), sf.Layer(3, leaf, "horizontal")]).with_lai(gap(1, 2))
    sky = sf.solve(canopy).all_sky(gap(2, 1))
    np.testing.assert_allclose(sky.albedo, [np.nan] * 3 + [flat_leaves(2, (0.4, 0), (0, 0))["diffuse"]["albedo"]])
    assert [note.split(" is missing in ")[1][:6] for note in sky.notes] == ["2 of 4", "1 of 4"]


@pytest.mark.parametrize("lone", [np.nan, [1, np.nan], np.array([np.nan]), xr.DataArray(np.nan), np.ma.masked])
def test_a_nan_without_labels_or_a_mask_is_refused(lone):
    with pytest.raises(ValueError, match="lai is nan"):
        sf.Canopy.uniform(lone, BLACK)


@pytest.mark.parametrize("kind", KINDS)
def test_a_gap_hides_no_impossible_value(kind):
    with pytest.raises(ValueError, match=r"lai is inf at (cell|index) 1"):
        sf.Layer(
            xr.DataArray([np.nan, np.inf], dims="cell")
            if kind == "labelled"
            else np.ma.array([1, np.inf], mask=[1, 0]),
            BLACK,
        )
    with pytest.raises(ValueError, match=r"0.9 \+ 0.2 = 1.1"):
        sf.Leaf(KINDS[kind]([np.nan, 0.9]), 0.2)


def test_an_input_that_is_the_same_in_every_cell_still_broadcasts():
    lai, mu0 = np.ma.masked_invalid([1, np.nan, 3]), np.array([[0.5], [1]])
    np.testing.assert_allclose(
        sf.solve(sf.Canopy.uniform(lai, BLACK), mu0).direct.transmittance, np.exp(-lai.filled(np.nan) / 2 / mu0)
    )
