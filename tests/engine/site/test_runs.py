import numpy as np
import pytest
import xarray as xr

import sunfleck as sf
from sunfleck import site
from tests.flat_leaves import flat_leaves
from tests.support import tower_file

BANDS = (
    sf.Canopy.uniform(3, sf.Leaf(0.1, 0.05), "fixed:30", 0.1),
    sf.Canopy.uniform(3, sf.Leaf(0.45, 0.25), "fixed:30", 0.2),
)
BARE = (sf.Canopy.uniform(0, sf.Leaf(0, 0), soil_albedo=x) for x in (0.1, 0.4))
PLACE = {"latitude": 40, "longitude": -75, "utc_offset": -5}


def test_the_solstice_sun_and_the_polar_night():
    assert site.clear_sky(50, "2025-06-21", minutes=2).mu0.max() == pytest.approx(
        np.cos(np.radians(50 - 23.44)), abs=1e-3
    )
    dark = site.simulate(*BANDS, site.clear_sky(85, "2025-12-21"))
    assert (dark.reflected == 0).all()
    assert dark.all_sky_albedo.isnull().all()


def test_a_year_equals_its_single_intervals():
    year = site.simulate(*BANDS, forcing := site.clear_sky(60, "2025-01-01", days=365))
    some = site.simulate(*BANDS, forcing.isel(time=slice(None, None, 37)))
    np.testing.assert_allclose(year.black_sky_albedo[:, ::37], some.black_sky_albedo, atol=1e-5)
    np.testing.assert_allclose(year.canopy_absorbed[::37], some.canopy_absorbed, atol=0.01)
    np.testing.assert_allclose(year.ground_absorbed[::37], some.ground_absorbed, atol=0.01)
    noon = forcing.isel(time=8184)
    light = sf.solve(BANDS[0], noon.mu0.item()).all_sky((noon.diffuse / noon.incoming).item())
    assert year.fapar[8184] == pytest.approx(light.absorptance, abs=1e-5)
    june = year.sel(time="2025-06")
    assert site.monthly_albedo(year).modelled[5] == pytest.approx(june.reflected.sum() / june.incoming.sum())


def test_a_tower_file_is_placed_split_and_compared():
    forcing = site.read_tower(tower_file().encode(), **PLACE)
    assert str(forcing.time[0].values).startswith("2021-03-31T00:15")
    assert str(forcing.mu0[:48].idxmax().values)[11:16] == "12:15"  # solar noon is at 12:04
    assert all(words in forcing.notes for words in ("Erbs", "set to 0", "SW_IN_1_1_1"))
    run = site.simulate(*BARE, forcing)
    assert site.skill(run)[:2] == pytest.approx((0.05, 0.05))
    np.testing.assert_allclose(site.monthly_albedo(run).to_dataarray(), [[0.25, 0.25], [0.2, 0.2]])


def test_light_at_night_counts_as_diffuse_and_is_queried():
    forcing = site.read_tower(tower_file().encode(), **PLACE | {"longitude": 75})
    run = site.simulate(*BANDS, forcing).where((forcing.mu0 < 0) & (forcing.incoming > 0), drop=True)
    np.testing.assert_allclose(run.reflected, run.incoming * run.white_sky_albedo.sel(band="broadband"))
    assert "longitude's sign" in run.notes


def made_up(incoming, mu0=0.5, **more):
    columns = {"incoming": incoming, "diffuse": np.multiply(incoming, 0.25), "mu0": mu0} | more
    time = np.datetime64("2025-06-01T10", "ns") + np.arange(len(incoming)) * np.timedelta64(1, "h")
    return xr.Dataset({name: ("time", np.broadcast_to(x, len(time))) for name, x in columns.items()}, {"time": time})


def test_every_output_of_flat_leaves_with_unequal_bands():
    bands = [((0.1, 0.05), 0.1, 0.5), ((0.45, 0.3), 0.25, 0.7)]
    canopies = [sf.Canopy([sf.Layer(1.3, sf.Leaf(*leaf), "horizontal")], *soils) for leaf, *soils in bands]
    run = site.simulate(*canopies, made_up([800.0]), visible_share=0.4).squeeze()

    def by_band(name, diffuse_fraction):
        lights = [flat_leaves(1.3, leaf, None, *soils) for leaf, *soils in bands]
        seen, unseen = (
            (1 - diffuse_fraction) * x["direct"][name] + diffuse_fraction * x["diffuse"][name] for x in lights
        )
        return [seen, unseen, 0.4 * seen + 0.6 * unseen]

    assert run.band.values.tolist() == ["visible", "near-infrared", "broadband"]
    for name, expected in {
        "black_sky_albedo": by_band("albedo", 0),
        "white_sky_albedo": by_band("albedo", 1),
        "all_sky_albedo": by_band("albedo", 0.25),
        "fapar": by_band("absorptance", 0.25)[0],
        "reflected": 800 * by_band("albedo", 0.25)[2],
        "canopy_absorbed": 800 * by_band("absorptance", 0.25)[2],
        "ground_absorbed": 800 * by_band("soil_absorptance", 0.25)[2],
    }.items():
        np.testing.assert_allclose(run[name], expected, rtol=1e-6, err_msg=name)


def test_dim_light_and_a_low_sun_are_not_scored():
    bare = sf.Canopy.uniform(0, sf.Leaf(0, 0), soil_albedo=0.2)
    forcing = made_up([100.0, 50, 49, 100], [0.5, 0.1, 0.5, 0.09], reflected=[10.0, 25, 49, 100])
    assert site.skill(site.simulate(bare, bare, forcing)) == pytest.approx((-0.1, np.sqrt(0.05), 2))


def test_a_seasonal_lai_pairs_with_the_forcing_by_time_and_may_have_gaps():
    forcing = made_up([100.0, 200, 300])
    lai = xr.DataArray([1, np.nan, 3], {"time": forcing.time.values})[::-1]
    black = sf.Canopy.uniform(lai, sf.Leaf(0, 0), "horizontal")
    run = site.simulate(black, black, forcing)
    np.testing.assert_allclose(run.ground_absorbed, [100 / np.e, np.nan, 300 / np.e**3])
    assert "lai is missing in 1 of 3" in run.notes
    with pytest.raises(ValueError, match="along time"):
        site.simulate(*[black.with_lai(xr.DataArray([1, 2, 3], dims="site"))] * 2, forcing)


def test_skill_finds_the_broadband_by_its_label():
    bare = [sf.Canopy.uniform(0, sf.Leaf(0, 0), soil_albedo=x) for x in (0.1, 0.5)]
    run = site.simulate(*bare, made_up([100.0, 200], reflected=[10.0, 20]))
    for arranged in (run, run.sortby("band"), run.transpose(), run.sel(band="broadband")):
        assert site.skill(arranged) == pytest.approx((0.2, 0.2, 2))
    with pytest.raises(ValueError, match="no broadband"):
        site.skill(run.sel(band="visible"))


def test_gaps_and_too_much_diffuse_light_in_a_forcing_are_told():
    bare = sf.Canopy.uniform(0, sf.Leaf(0, 0), soil_albedo=0.2, soil_albedo_direct=0.6)
    run = site.simulate(bare, bare, made_up([np.nan, 100, 100], [0.5, np.nan, 0.5], diffuse=150.0))
    np.testing.assert_allclose(run.reflected, [np.nan, np.nan, 20])
    assert all(words in run.notes for words in ("missing in 2 of 3 intervals", "passed the total in 1 "))


def test_sunlit_and_shaded_black_leaves_follow_their_closed_forms():
    """Flat leaves have K = 1 for both lights, so a share e^(−L) of them is sunlit where e^(−L) of the sky arrives."""
    black = sf.Canopy([sf.Layer(x, sf.Leaf(0, 0), "horizontal") for x in (0.5, 1.5)])
    run = site.simulate(black, black, made_up([800.0, 8], [0.5, -0.01]), visible_share=0.4)
    caught = 1 - np.exp(-2)
    sunlit = 600 * caught + 200 * (1 - np.exp(-4)) / 2
    np.testing.assert_allclose(run.sunlit_absorbed, [sunlit, 0], rtol=1e-6)
    np.testing.assert_allclose(run.shaded_absorbed, [800 * caught - sunlit, 8 * caught], rtol=1e-6)
    np.testing.assert_allclose(run.visible_sunlit_absorbed, 0.4 * run.sunlit_absorbed)
    np.testing.assert_allclose(run.visible_shaded_absorbed, 0.4 * run.shaded_absorbed)
    np.testing.assert_allclose([run.sunlit_lai, run.lai], [[caught, 0], [2, 2]], rtol=1e-6)
    assert "sunlit_absorbed" not in site.simulate(black, black, made_up([800.0]), sunlit=False)


@pytest.mark.parametrize(("scheme", "clumping"), [("exact", 0.6), ("sellers", 1.5)])
def test_the_sunlit_leaves_are_those_of_the_schemes_own_profile(scheme, clumping):
    bands = [sf.Canopy.uniform(3, x.layers[0].leaf, "planophile", 0.2, clumping=clumping) for x in BANDS]
    run = site.simulate(*bands, made_up([800.0], 0.3), scheme).squeeze()
    inside = sf.profile(bands[0], 0.3, scheme, np.linspace(0, 3, 601))
    assert run.sunlit_lai == pytest.approx(inside.sunlit_lai[-1].item())
    assert run.visible_sunlit_absorbed == pytest.approx(
        inside.absorption_sunlit.integrate("depth").values @ [300, 100], rel=1e-4
    )


@pytest.mark.parametrize(
    ("scheme", "K"),
    [*((x, 0.321125 / 0.3 + 0.31374675) for x in ("beer", "norman", "goudriaan")), ("pinty", 0.5 / 0.3)],
)
def test_a_formulas_sunlit_area_follows_its_own_extinction_and_has_the_leading_clumping(scheme, K):
    canopy = sf.Canopy.uniform(3, sf.Leaf(0.1, 0.1), "chi:0.25", 0.2, clumping=0.6)  # φ1 = 0.321, φ2 = 0.314
    run = site.simulate(canopy, canopy, made_up([800.0], 0.3), scheme)
    assert run.sunlit_lai.item() == pytest.approx((1 - np.exp(-K * 0.6 * 3)) / K)


def test_a_long_record_follows_upright_leaves_to_the_zenith():
    mu0 = np.cos(np.linspace(0, 0.1, 1100))
    black = sf.Canopy.uniform(3, sf.Leaf(0, 0), "vertical")
    run = site.simulate(black, black, made_up(np.ones(1100), mu0, diffuse=0.0), "hemispheric", sunlit=False)
    np.testing.assert_allclose(run.ground_absorbed, np.exp(-3 * 2 / np.pi * np.tan(np.arccos(mu0))), atol=3e-5)


@pytest.mark.parametrize("dated", [False, True])
def test_a_long_records_sunlit_area_follows_its_closed_form(dated):
    forcing, canopy = site.clear_sky(50, "2021-06-01", days=30), sf.Canopy.uniform(3, sf.Leaf(0.1, 0.1))
    lai = xr.DataArray(np.linspace(0, 8, forcing.time.size), {"time": forcing.time}) if dated else None
    run = site.simulate(canopy, canopy, forcing, "sellers", lai=lai).where(forcing.mu0 > 0, drop=True)
    np.testing.assert_allclose(run.sunlit_lai, 2 * run.mu0 * (1 - np.exp(-run.lai / 2 / run.mu0)), atol=1e-4)
