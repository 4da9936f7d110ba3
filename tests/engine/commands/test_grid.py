import pytest
import xarray as xr
from distributed import LocalCluster

import sunfleck as sf
from sunfleck import land
from sunfleck.commands.grid import run_grid
from sunfleck.commands.main import main
from tests.support import land_inputs

TROPICAL = sf.presets.plant_type("BET tropical")


@pytest.fixture
def files(tmp_path):
    land_inputs().to_netcdf(tmp_path / "in.nc", encoding={"plant_type": {"dtype": "i2", "_FillValue": -1}})
    return tmp_path / "in.nc", tmp_path / "out.nc"


def test_chunks_give_the_in_memory_result_as_cf(files):
    run_grid(*files, cells=70)
    out = xr.load_dataset(files[1])
    xr.testing.assert_allclose(out, land.radiation(land_inputs()), rtol=1e-6)
    assert [out[x].standard_name for x in ("surface_albedo", "leaf_area_index")] == [
        "surface_albedo",
        "leaf_area_index",
    ]
    assert out.lat.units == "degrees_north"


def test_the_command_on_a_real_cluster(files, capsys):
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster:
        flags = [
            "--scheduler",
            cluster.scheduler_address,
            "--scheme",
            "grts",
            "--layers",
            "bet tropical=fixed:40/fixed:10",
        ]
        assert main(["grid", *map(str, files), *flags]) == 0
        assert cluster.scheduler.n_tasks
    expected = land.radiation(land_inputs(), "grts", {4: land.layered(TROPICAL, "fixed:40", "fixed:10")})
    xr.testing.assert_allclose(xr.load_dataset(files[1]), expected, rtol=1e-6)
    assert "100%" in capsys.readouterr().err


def test_a_failed_run_leaves_the_old_output(files, capsys):
    inputs = land_inputs()
    inputs["lai"][-1, -1] = -2
    inputs.to_netcdf(files[0])
    files[1].write_text("precious")
    assert main(["grid", *map(str, files)]) == 1
    assert files[1].read_text() == "precious"
    assert "lai is -2" in capsys.readouterr().err
