import numpy as np
import pytest

import sunfleck as sf
from sunfleck.sensitivity import Study
from tests.support import LAYERED

BLACK = Study(sf.Canopy.uniform(2, sf.Leaf(0, 0)), mu0=0.5, output="transmittance")


def test_derivatives_and_tornado_follow_beers_law():
    slopes = BLACK.derivatives()
    assert [slopes[x] for x in ("lai", "mu0", "clumping")] == pytest.approx(
        np.exp(-2) * np.array([-1, 4, -2]), rel=1e-6
    )
    bars = BLACK.tornado({"soil_albedo": (0, 1), "chi": (0, 1), "lai": (1, 3)})
    assert bars.input[0] == "lai"
    assert (bars.low[0], bars.high[0], bars.swing[1]) == pytest.approx((np.exp(-1), np.exp(-3), 0), abs=1e-9)


def test_a_heatmap_takes_any_two_inputs():
    grid = BLACK.heatmap(chi=[0, 1], mu0=[0.25, 0.5, 1])
    np.testing.assert_allclose(grid, np.exp(-np.array([[4, 2, 1], [2, 2, 2]])))


def test_one_input_has_all_the_variance_and_a_constant_has_none():
    assert BLACK.sobol({"lai": (1, 3)}, 256).total.item() == pytest.approx(1, abs=0.02)
    assert BLACK.sobol({"soil_albedo": (0, 1), "sigma": (0, 1)}, 16).total.values.tolist() == [0, 0]


def test_the_widest_ranges_stay_valid_on_a_layered_two_faced_canopy():
    study = Study(LAYERED, 0.4, 0.3, "sellers", "absorbed_sunlit")
    assert study.evaluate() == pytest.approx(sf.solve(LAYERED, 0.4, "sellers").all_sky(0.3).absorbed_sunlit)
    found = study.sobol({"omega": (0, 1), "sigma": (0, 1), "chi": (-1, 1)}, 64)
    assert found.total.idxmax() == "omega"
    assert "ellipsoidal" in study.notes[-1]


def test_the_schemes_error_over_a_point_is_its_error_there():
    canopy = sf.Canopy.uniform(3, sf.Leaf(0.45, 0.25))
    gap = sf.solve(canopy, 0.5, "sellers").direct.albedo - sf.solve(canopy, 0.5).direct.albedo
    assert Study(canopy, scheme="sellers").scheme_error({"lai": (3, 3)}) == pytest.approx(abs(gap))


@pytest.mark.parametrize(
    ("ranges", "message"),
    [({"lai": (3, 1)}, "low, high"), ({"omega": (0, 2)}, "omega is 2"), ({"rho": (0, 1)}, "valid names")],
)
def test_bad_ranges_are_explained(ranges, message):
    with pytest.raises(ValueError, match=message):
        BLACK.tornado(ranges)


def test_faint_light_has_indices_but_the_solvers_own_noise_has_none():
    deep = Study(sf.Canopy.uniform(30, sf.Leaf(0, 0)), mu0=0.5, output="transmittance")
    assert deep.sobol({"lai": (29, 31)}, 64).total.item() == pytest.approx(1, abs=0.05)
    white = Study(sf.Canopy.uniform(3, sf.Leaf(0.5, 0.5)), output="absorptance")
    assert "does not vary" in white.sobol({"lai": (1, 5)}, 16).notes


def test_other_layers_and_the_direct_soil_move_by_the_same_amount():
    layers = [sf.Layer(1, sf.Leaf(0, 0), "horizontal", clumping=x) for x in (0.8, 0.5)]
    study = Study(sf.Canopy(layers, 0.1, 0.4))
    assert study.evaluate(clumping=0.9, soil_albedo=0.3) == pytest.approx(0.6 * np.exp(-2 * (0.9 + 0.6)))
    assert study.evaluate(soil_albedo=0.3, diffuse_fraction=1) == pytest.approx(0.3 * np.exp(-2 * 1.3))


def test_the_default_ranges_surround_the_present_values_within_their_limits():
    ranges = Study(sf.Canopy.uniform(4, sf.Leaf(0.3, 0.1), "chi:0.25", 0.02), 0.95, 0.3).ranges()
    assert ranges == {
        "lai": (2.95, 5.05),
        "omega": (0.35, 0.45),
        "sigma": (0.15, 0.35),
        "chi": (0, 0.5),
        "soil_albedo": (0, 0.07),
        "clumping": (0.9, 1.1),
        "mu0": (0.85, 1),
        "diffuse_fraction": (0.2, 0.4),
    }


def test_a_swing_is_the_gap_between_the_ends():
    assert BLACK.tornado({"lai": (1, 3)}).swing.item() == pytest.approx(np.exp(-1) - np.exp(-3))


@pytest.mark.parametrize(("tilt", "chi"), [(0, 1), (np.degrees(1), 0), (90, -1)])
def test_fixed_leaves_start_from_the_chi_of_their_tilt(tilt, chi):
    study = Study(sf.Canopy.uniform(2, sf.Leaf(0, 0), sf.angles.Fixed(tilt)))
    assert study.base["chi"] == pytest.approx(chi, abs=1e-8)
    assert bool(study.notes) == (abs(chi) < 1)  # flat and upright leaves need no stand-in


def test_the_bar_of_chi_leaves_out_the_step_from_the_real_leaves_to_their_stand_in():
    study = Study(sf.Canopy.uniform(2, sf.Leaf(0, 0), sf.angles.Fixed(np.degrees(1))), 1, output="transmittance")
    bars = study.tornado({"chi": (-0.01, 0.01), "lai": (1, 3)})
    real, spherical = np.exp(-2 * np.cos(1)), np.exp(-1)
    assert bars.start.sel(input=["lai", "chi"]).values == pytest.approx([real, spherical])
    chi = bars.sel(input="chi")
    assert chi.low > chi.start > chi.high > chi.base
