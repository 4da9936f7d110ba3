import numpy as np
import pytest
import xarray as xr
from distributed import LocalCluster

import sunfleck as sf
from sunfleck import land
from sunfleck.commands.grid import run_grid
from sunfleck.commands.main import main
from tests.support import land_inputs

CELL = {"plant_type": "BET tropical", "lai": 3.0, "mu0": 0.6, "soil_albedo_vis": 0.1, "soil_albedo_nir": 0.2}
CELL |= {"direct_vis": 300.0, "diffuse_vis": 80.0, "direct_nir": 350.0, "diffuse_nir": 40.0}
TROPICAL = sf.presets.plant_type("BET tropical")


@pytest.mark.parametrize(
    ("changes", "lai", "leaf"),
    [
        ({"plant_type": 4}, 3, sf.Leaf(0.45, 0.25)),
        ({"stem_area": 1.0}, 4, sf.Leaf(0.75 * 0.45 + 0.25 * 0.39, 0.75 * 0.25 + 0.25 * 0.001)),
        ({"lai": 0.0, "stem_area": 1.0}, 1, sf.Leaf(0.39, 0.001)),
        ({"canopy_snow": 0.5}, 3, sf.Leaf(0.425, 0.125, 0.45, 0.125)),
        ({"plant_type": 0}, 0, sf.Leaf(0, 0)),
    ],
)
def test_a_cell_is_the_canopy_that_its_inputs_describe(changes, lai, leaf):
    out = land.radiation(xr.Dataset(CELL | changes), "exact")
    expected = sf.solve(sf.Canopy.uniform(lai, leaf, "chi:0.1", 0.2), 0.6)
    assert (out.albedo_direct_nir, out.albedo_diffuse_nir) == pytest.approx(
        (expected.direct.albedo, expected.diffuse.albedo)
    )
    weighted = sum(
        out[f"albedo_{x}"].item() * CELL[x] for x in ("direct_vis", "diffuse_vis", "direct_nir", "diffuse_nir")
    )
    assert (out.reflected, out.surface_albedo) == pytest.approx((weighted, weighted / 770))


def test_a_plant_type_may_be_layered():
    angles = ("fixed:40", "fixed:20", "fixed:10")
    out = land.radiation(xr.Dataset(CELL), "grts", {4: land.layered(TROPICAL, *angles)})
    forest = sf.Canopy([sf.Layer(1, TROPICAL.leaf("visible"), x) for x in angles], 0.1)
    assert out.albedo_direct_vis == pytest.approx(sf.solve(forest, 0.6, "grts").direct.albedo)


def test_the_budget_closes_by_night_too_and_missing_cells_stay_missing():
    inputs = land_inputs()
    inputs["lai"][0, 0] = np.nan
    out, known = land.radiation(inputs), inputs.lai.notnull() & inputs.plant_type.notnull()
    incoming = inputs.direct_vis + inputs.diffuse_vis + inputs.direct_nir + inputs.diffuse_nir
    xr.testing.assert_allclose(out.reflected + out.canopy_absorbed + out.ground_absorbed, incoming.where(known))
    assert (out.albedo_direct_vis.notnull() == (known & (inputs.mu0 > 0))).all()
    xr.testing.assert_allclose(land.radiation(inputs.chunk(lat=2)).compute(), out)


def test_plant_types_may_be_a_dimension_and_notes_are_flags():
    inputs = xr.Dataset({name: x for name, x in CELL.items() if name != "plant_type"}, {"plant_type": [1, 16]})
    assert land.radiation(inputs).notes.values.tolist() == [0, 1]  # maize has χL = −0.5
    assert land.radiation(inputs, "eddington").notes.values.tolist() == [2, 2]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stem_area": -1.0}, "stem_area is -1"),
        ({"lai": "3"}, ("must hold numbers")),
        ({"direct_nir": ((), 1, {"units": "J m-2"})}, "must be in W m-2"),
        ({"plant_type": 99}, "plant_type is 99"),
    ],
)
def test_bad_cells_are_explained(changes, message):
    with pytest.raises(ValueError, match=message):
        land.radiation(xr.Dataset(CELL | changes))


def test_a_variables_attributes_are_honoured():
    expected = land.radiation(xr.Dataset(CELL | {"canopy_snow": 0.5, "stem_area": 1})).reflected.item()
    inputs = xr.Dataset(
        CELL
        | {
            "plant_type": ((), 7, {"flag_values": "0, 7", "flag_meanings": "bare_ground BET_tropical"}),
            "lai": ("x", [3, 255, 3], {"valid_range": [0, 10]}),
            "direct_vis": ("x", [300, 300, 9.97e36], {"units": "W m**-2"}),
            "canopy_snow": ((), 50, {"units": "%"}),
            "stem_area_index": 1,
            "lat": ("x", [1, 2, 3]),
        }
    )
    out = land.radiation(inputs)
    np.testing.assert_allclose(out.reflected, [expected, np.nan, np.nan])
    assert "lat" in out.coords
    assert land.radiation(inputs.isel(x=slice(0))).reflected.size == 0
    with pytest.warns(UserWarning, match="Did you mean canopy_snow"):
        land.radiation(inputs.rename(canopy_snow="snow"))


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
