import re
import subprocess
import sys

import numpy as np
import pytest

import sunfleck as sf
from sunfleck import site
from tests.support import tower_file

BANDS = (
    sf.Canopy.uniform(3, sf.Leaf(0.1, 0.05), "fixed:30", 0.1),
    sf.Canopy.uniform(3, sf.Leaf(0.45, 0.25), "fixed:30", 0.2),
)
BARE = (sf.Canopy.uniform(0, sf.Leaf(0, 0), soil_albedo=x) for x in (0.1, 0.4))
PLACE = {"latitude": 40, "longitude": -75, "utc_offset": -5}


def test_slow_libraries_are_imported_only_when_needed():
    code = "import sys, sunfleck; print({'pvlib', 'panel', 'bokeh', 'scipy.stats'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_solstice_sun_and_the_polar_night():
    assert site.clear_sky(50, "2025-06-21", minutes=2).mu0.max() == pytest.approx(
        np.cos(np.radians(50 - 23.44)), abs=1e-3
    )
    dark = site.simulate(*BANDS, site.clear_sky(85, "2025-12-21"))
    assert (dark.reflected == 0).all()
    assert dark.all_sky_albedo.isnull().all()


def test_a_year_equals_its_single_intervals_and_the_budget_closes():
    year = site.simulate(*BANDS, forcing := site.clear_sky(60, "2025-01-01", days=365))
    some = site.simulate(*BANDS, forcing.isel(time=slice(None, None, 37)))
    np.testing.assert_allclose(year.black_sky_albedo[:, ::37], some.black_sky_albedo, atol=1e-5)
    np.testing.assert_allclose(year.reflected + year.canopy_absorbed + year.ground_absorbed, year.incoming, atol=1e-9)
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


def test_a_surfrad_file_knows_its_place():
    rows = [f" 2016 173 6 21 19 {i} 19.0 15.0 900.0 0 180.0 {int(i == 1)} 800.0 0 -9999.9 1 300.0 0" for i in range(3)]
    forcing = site.read_tower("\n".join([" Nowhere", "  37.70  105.92 2317 m version 1", *rows]).encode())
    assert (forcing.longitude, forcing.utc_offset, str(forcing.time[0].values)[11:19]) == (-105.92, -7, "11:59:30")
    assert forcing.mu0[0] == pytest.approx(np.cos(np.radians(37.7 - 23.44)), abs=2e-3)
    assert np.isnan(forcing.reflected).values.tolist() == [False, True, False]


def test_a_tower_file_from_a_european_spreadsheet():
    text = (
        re.sub(r"(2021)(\d\d)(\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:\5", tower_file()).replace(",", ";").replace(".", ",")
    )
    assert site.read_tower(text.encode("utf-16"), **PLACE).equals(site.read_tower(tower_file().encode(), **PLACE))


@pytest.mark.parametrize(
    ("old", "new", "place", "message"),
    [
        ("", "", {"latitude": 40}, "give its longitude, utc_offset"),
        ("202103310000", "2.02103E+11", PLACE, "row 3: TIMESTAMP_START.*spreadsheet has rounded"),
        ("202103310000", "01/02/2021 00:00", PLACE, "must be written"),
        ("SW_IN_1_1_1", "SW_IN (kW m-2)", PLACE, "must be in W/m²"),
        ("SW_IN_1_1_1", "PPFD_IN", PLACE, "no values of SW_IN"),
        ("TIMESTAMP_START,TIMESTAMP_END", "TIMESTAMP,X", PLACE, "no TIMESTAMP_START"),
    ],
)
def test_a_tower_files_faults_are_named(old, new, place, message):
    with pytest.raises(ValueError, match=message):
        site.read_tower(tower_file().replace(old, new).encode(), **place)
