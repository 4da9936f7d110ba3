"""xarray inputs pair by dimension name and coordinate. Black leaves give Beer's law to check against."""

import copy
import pickle

import numpy as np
import pytest
import xarray as xr

import sunfleck as sf

BLACK = sf.Leaf(0, 0)


def by_site(**values):
    return xr.DataArray(list(values.values()), {"site": list(values)})


LAI = by_site(a=1, b=6)
MAP = xr.DataArray([[1.0, 2], [3, 4]], {"y": [10, 20], "x": [0.1, 0.2]})
#: The same map, transposed and with both axes reversed.
TURNED = MAP.T[::-1, ::-1]


def passed(canopy, mu0=0.5, scheme="exact"):
    return sf.solve(canopy, mu0, scheme).to_xarray().transmittance.sel(light="direct", drop=True)


@pytest.mark.parametrize("scheme", ["exact", "sellers", "sosa"])
def test_sites_in_another_order_pair_by_name(scheme):
    result = sf.solve(sf.Canopy.uniform(LAI, BLACK), by_site(b=0.2, a=1), scheme)
    assert type(result.direct.transmittance) is np.ndarray
    np.testing.assert_allclose(result.direct.transmittance, np.exp([-0.5, -15]))
    labelled = pickle.loads(pickle.dumps(result)).to_xarray(sunlit=True)
    assert (labelled.albedo.dims, labelled.scheme) == (("light", "site"), scheme)
    assert labelled.absorbed_sunlit.sel(light="direct", site="a") == pytest.approx(1 - np.exp(-0.5))


def test_different_dimensions_broadcast_even_at_the_same_length():
    mu0 = xr.DataArray([0.25, 1], {"time": np.array(["2025-01-01", "2025-07-01"], "datetime64[ns]")})
    xr.testing.assert_allclose(passed(sf.Canopy.uniform(LAI, BLACK), mu0), np.exp(-0.5 * LAI / mu0))


def test_the_input_with_all_the_dimensions_sets_their_order():
    result = sf.solve(sf.Canopy.uniform(MAP.isel(y=0, drop=True), BLACK), MAP / 4)
    np.testing.assert_allclose(result.direct.transmittance, np.exp(-2 * np.array([[1, 1], [1 / 3, 1 / 2]])))


@pytest.mark.parametrize(
    ("build", "expected"),
    [
        (lambda: passed(sf.Canopy.uniform(MAP, BLACK), TURNED / 4), np.exp(-2 + 0 * MAP)),
        (lambda: passed(sf.Canopy.uniform(MAP, BLACK), MAP.T.variable / 4), np.exp(-2 + 0 * MAP)),
        (lambda: passed(sf.Canopy.uniform(MAP, BLACK, clumping=TURNED / 4)), np.exp(-(MAP**2) / 4)),
        (lambda: passed(sf.Canopy([sf.Layer(MAP, BLACK), sf.Layer(TURNED, BLACK)])), np.exp(-2 * MAP)),
        (lambda: passed(sf.Canopy.uniform(MAP, BLACK).with_lai(TURNED)), np.exp(-MAP)),
        (lambda: sf.Canopy([sf.Layer(MAP, BLACK), sf.Layer(1, BLACK)]).with_lai(TURNED + 1).layers[0].lai, MAP),
        (lambda: sf.Canopy([sf.Layer(MAP, BLACK), sf.Layer(TURNED, BLACK)]).lai, 2 * MAP),
        (lambda: sf.Layer(MAP, BLACK, clumping=TURNED / 4).effective_lai, MAP**2 / 4),
        (lambda: sf.Leaf(MAP / 10, 0).with_snow(TURNED / 4, "visible").reflectance, MAP / 10 * (1 - MAP / 4) + MAP / 5),
        (lambda: sf.Leaf(MAP / 4, 1 - TURNED / 4).upper.omega, 1 + 0 * MAP),
        (lambda: sf.presets.soil_albedo(1, "visible", MAP / 20), 0.36 - 0.02 * MAP),
    ],
)
def test_a_transposed_and_reversed_array_is_the_same_array(build, expected):
    built = build()
    xr.testing.assert_allclose(built if isinstance(built, xr.DataArray) else built.to_xarray(), expected)


def test_the_sky_pairs_with_the_result_and_may_add_dimensions():
    result = sf.solve(sf.Canopy.uniform(0, BLACK, soil_albedo=MAP / 4, soil_albedo_direct=0))
    np.testing.assert_allclose(result.all_sky(TURNED / 4).albedo, (MAP.values / 4) ** 2)
    hourly = xr.DataArray([0, 0.5, 1], dims="hour")
    xr.testing.assert_allclose(result.all_sky(hourly).to_xarray(sunlit=True).albedo, MAP / 4 * hourly)
    with pytest.raises(ValueError, match="do not broadcast"):
        result.all_sky([0, 0.5, 1])


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: sf.halfspace.reflection(a, b, g=0.3),
        lambda a, b: sf.halfspace.harmonic(1, a, b, g=0.3),
        lambda a, b: sf.halfspace.escape(a, 0.3, shadow=b),
        lambda a, b: sf.halfspace.shadow_from_reciprocity(a, b / 2, 0.5, 0.3, 1, g=0.3),
        lambda a, b: sf.phase.spherical_leaves(90 * a, b),
        lambda a, b: sf.phase.henyey_greenstein(90 * a, b),
        lambda a, b: sf.phase.asymmetry_zhou(a, b),
        lambda a, b: sf.phase.asymmetry_exact(a, "planophile", b),
        lambda a, b: sf.sensitivity.Study(sf.Canopy.uniform(1, sf.Leaf(0.3, 0.2))).evaluate(lai=a, chi=b),
    ],
)
def test_the_other_functions_pair_their_arrays_and_keep_missing_cells(function):
    expected = function(MAP.values / 5, MAP.values / 5)
    np.testing.assert_allclose(function(MAP / 5, TURNED / 5), expected)
    np.testing.assert_allclose(function(MAP / 5, TURNED.where(TURNED != 2) / 5), np.where(MAP == 2, np.nan, expected))


def test_measured_leaves_pair_with_their_weights():
    assert sf.measured.Measured(by_site(a=20, b=60), by_site(b=1, a=3)).mean_angle == pytest.approx(30)
    edges = by_site(a=10, b=50), by_site(b=70, a=30)
    assert sf.measured.Measured.from_histogram(*edges, by_site(b=1, a=3)).mean_angle == pytest.approx(30)


def test_labels_that_differ_only_by_rounding_are_the_same():
    assert passed(sf.Canopy.uniform(MAP[:, :1], BLACK), MAP[:, :1].assign_coords(x=np.float32([0.1])) / 4).x == 0.1
    single = TURNED.assign_coords(x=TURNED.x.astype("float32"))
    xr.testing.assert_allclose(passed(sf.Canopy.uniform(MAP, BLACK), single / 4), np.exp(-2 + 0 * MAP))


def test_plain_arrays_go_by_position_beside_labelled_ones_that_line_up():
    shares = passed(sf.Canopy.uniform(LAI, BLACK, clumping=[1, 0.5]), [[0.5], [1], [0.25]])
    assert shares.dims == ("dim_0", "site")
    np.testing.assert_allclose(shares.sel(site="b"), np.exp([-3, -1.5, -6]))
    assert passed(sf.Canopy.uniform([1, 2], BLACK)).dims == ("dim_0",)


def test_coordinates_come_back_and_single_values_that_disagree_do_not():
    lai = LAI.assign_coords(lat=("site", [50, 60]), year=2025, band="red")
    shares = passed(sf.Canopy.uniform(lai, BLACK), by_site(b=0.2, a=1).assign_coords(band="blue"))
    assert (shares.lat.values.tolist(), shares.year, "band" in shares.coords) == ([50, 60], 2025, False)


@pytest.mark.parametrize(
    ("mu0", "soil", "message"),
    [
        (by_site(a=1, c=1), 0, "mu0 has site c, but lai does not"),
        (by_site(a=1), 0, "lai has site b, but mu0 does not"),
        (xr.DataArray([1, 1], {"site": ["b", "b"]}), 0, "mu0 has site b twice"),
        (xr.DataArray([1, 1, 1], dims="site"), 0, "mu0 has 3 values along site, but lai has 2"),
        (by_site(b=1, a=1), [0, 1], "soil_albedo has no labels"),
        (xr.DataArray([1, 1], dims="time"), [0, 1], "soil_albedo has no labels"),
        (by_site(b=1, a=1), xr.DataArray([0, 1], dims="site"), "soil_albedo has no coordinate along site"),
        (by_site(a=1, b=1).assign_coords(lat=("site", [60.0, 50])), 0, "differ in their coordinate lat"),
        (by_site(b=2, a=1), 0, "mu0 is 2 at site b, but must be from -1 to 1"),
    ],
)
def test_what_cannot_be_paired_is_refused_by_name(mu0, soil, message):
    with pytest.raises(ValueError, match=message):
        sf.solve(sf.Canopy.uniform(LAI.assign_coords(lat=("site", [50.0, 60])), BLACK, soil_albedo=soil), mu0)


@pytest.mark.parametrize("name", ["light", "albedo"])
def test_a_dimension_may_not_take_a_results_name(name):
    with pytest.raises(ValueError, match=f"coordinate {name}, a name that results need"):
        sf.solve(sf.Canopy.uniform(LAI.rename(site=name), BLACK)).to_xarray()


@pytest.mark.parametrize("count", [1, 2])
def test_days_are_not_mistaken_for_rounding(count):
    lai, mu0 = (xr.DataArray(np.ones(count), {"day": 2460000.5 + x + np.arange(count)}) for x in (0, 2))
    with pytest.raises(ValueError, match="mu0 has day 2460002"):
        sf.solve(sf.Canopy.uniform(lai, BLACK), mu0)


def test_a_labelled_input_is_a_frozen_copy():
    lai = LAI.astype(float)
    layer = sf.Layer(lai, BLACK)
    lai[0] = -1
    assert layer.lai[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        layer.lai[0] = 5


def test_a_canopys_inputs_read_as_numpy_arrays_and_keep_their_labels_when_copied():
    canopy = sf.Canopy.uniform(LAI, BLACK)
    assert (canopy.lai.tolist(), canopy.lai[:, None].shape, type(2 * canopy.lai)) == ([1, 6], (2, 1), np.ndarray)
    for same in (copy.deepcopy(canopy), pickle.loads(pickle.dumps(canopy)), sf.Canopy.uniform(canopy.lai, BLACK)):
        np.testing.assert_allclose(passed(same, by_site(b=0.2, a=1)), np.exp([-0.5, -15]))
    np.testing.assert_allclose(passed(sf.Canopy.uniform(canopy.lai[::-1], BLACK)), np.exp([-6, -1]))


def test_new_labels_cannot_shuffle_what_a_plain_array_was_paired_with():
    canopy = sf.Canopy([sf.Layer([1, 0], BLACK), sf.Layer([0, 1], BLACK)], by_site(a=0, b=0))
    with pytest.raises(ValueError, match="lai has no labels"):
        canopy.with_lai(by_site(b=3, a=3))
    with pytest.raises(ValueError, match="leaf_reflectance has no labels"):
        sf.Leaf([0.1, 0.2], by_site(a=0, b=0)).with_snow(by_site(b=0, a=1), "visible")
