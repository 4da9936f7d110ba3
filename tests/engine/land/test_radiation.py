import numpy as np
import pytest
import xarray as xr

import sunfleck as sf
from sunfleck import land
from tests.flat_leaves import flat_leaves
from tests.support import land_inputs

pytestmark = pytest.mark.filterwarnings("ignore:Plant types from 16 up")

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


def test_no_light_is_lost_by_night_and_missing_cells_stay_missing():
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
    ("scheme", "flags"), [("beer", [0, 8]), ("goudriaan", [0, 8]), ("norman", [0, 0]), ("pinty", [1, 1])]
)
def test_a_schemes_flaws_are_flagged_in_the_cells_that_have_leaves(scheme, flags):
    out = land.radiation(xr.Dataset(CELL | {"plant_type": 7, "lai": ("cell", [0, 2])}), scheme)
    assert out.notes.values.tolist() == flags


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


@pytest.mark.parametrize("mu0", [0.6, -0.2])
def test_every_output_of_flat_leaves_over_two_soils(mu0):
    leaves = {"vis": (0.1, 0.05), "nir": (0.4, 0.3)}
    plant = land.Plant(*(sf.Canopy.uniform(1, sf.Leaf(*leaf), "horizontal") for leaf in leaves.values()))
    cell = CELL | {"lai": 1.2, "mu0": mu0, "soil_albedo_direct_vis": 0.5, "soil_albedo_direct_nir": 0.7}
    out = land.radiation(xr.Dataset(cell), "exact", {"BET tropical": plant})

    fates = {"reflected": "albedo", "canopy_absorbed": "absorptance", "ground_absorbed": "soil_absorptance"}
    expected = dict.fromkeys(fates, 0) | {"leaf_area_index": 1.2, "notes": 0 if mu0 > 0 else 4}
    for band, leaf in leaves.items():
        lights = flat_leaves(1.2, leaf, None, cell[f"soil_albedo_{band}"], cell[f"soil_albedo_direct_{band}"])
        for light, outputs in lights.items():
            expected[f"albedo_{light}_{band}"] = outputs["albedo"] if mu0 > 0 or light == "diffuse" else np.nan
            for flux, share in fates.items():
                expected[flux] += cell[f"{light}_{band}"] * lights[light if mu0 > 0 else "diffuse"][share]
    expected["surface_albedo"] = expected["reflected"] / 770
    assert {name: out[name].item() for name in out} == pytest.approx(expected, rel=1e-6, nan_ok=True)


def test_stems_mix_into_both_faces():
    stand = sf.Canopy.uniform(1, sf.Leaf(0.4, 0.2, 0.2, 0.4), "horizontal")
    plant = land.Plant(stand, stand, (sf.Leaf(0.2, 0), sf.Leaf(0.8, 0)))
    out = land.radiation(xr.Dataset(CELL | {"lai": 1.5, "stem_area": 0.5}), "exact", {4: plant})
    assert out.albedo_diffuse_vis == pytest.approx(flat_leaves(2, (0.35, 0.15), (0.2, 0.3), 0.1)["diffuse"]["albedo"])
    assert out.albedo_diffuse_nir == pytest.approx(flat_leaves(2, (0.5, 0.15), (0.35, 0.3), 0.2)["diffuse"]["albedo"])


def test_a_packed_valid_range_is_unpacked():
    lai = xr.Variable("x", [3.0, 10.0, 10.1, 0.9], {"valid_range": [0, 90]}, {"scale_factor": 0.1, "add_offset": 1})
    assert land.radiation(xr.Dataset(CELL | {"lai": lai})).reflected.isnull().values.tolist() == [
        False,
        False,
        True,
        True,
    ]


@pytest.mark.parametrize(("lai", "stem_area"), [(0.3, 0.1), (0, 0.2)])
def test_a_sparse_canopy_mixes_its_stems_by_area_too(lai, stem_area):
    stand = sf.Canopy.uniform(1, sf.Leaf(0.4, 0), "horizontal")
    plant = land.Plant(stand, stand, (sf.Leaf(0, 0), sf.Leaf(0, 0)))
    out = land.radiation(xr.Dataset(CELL | {"lai": lai, "stem_area": stem_area}), "exact", {4: plant})
    expected = flat_leaves(lai + stem_area, (0.4 * lai / (lai + stem_area), 0), soil=0.1)
    assert out.albedo_diffuse_vis == pytest.approx(expected["diffuse"]["albedo"])


def test_codes_without_meanings_are_the_plain_ones_and_a_lacking_input_is_named():
    coded = xr.Dataset(CELL | {"plant_type": ((), 4, {"flag_values": [4]})})
    assert land.radiation(coded).reflected == land.radiation(xr.Dataset(CELL)).reflected
    with pytest.raises(ValueError, match="the inputs lack mu0;"):
        land.radiation(coded.drop_vars("mu0"))


def test_a_cell_with_no_plant_name_is_missing_and_darkness_has_no_albedo():
    out = land.radiation(xr.Dataset(CELL | {"plant_type": ("x", np.array(["c3 grass", "", None, np.nan], object))}))
    assert out.reflected.notnull().values.tolist() == [True, False, False, False]
    fluxes = ("direct_vis", "diffuse_vis", "direct_nir", "diffuse_nir")
    dim = land.radiation(xr.Dataset(CELL | {name: ("x", [0, CELL[name] / 1e4]) for name in fluxes}))
    np.testing.assert_allclose(dim.surface_albedo, [np.nan, land.radiation(xr.Dataset(CELL)).surface_albedo])
