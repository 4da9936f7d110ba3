import numpy as np
import pytest

import sunfleck as sf
from sunfleck.sensitivity import Study, sobol_indices
from tests.support import LAYERED

BLACK = Study(sf.Canopy.uniform(2, sf.Leaf(0, 0)), mu0=0.5, output="transmittance")


def test_the_ishigami_functions_known_indices():
    def ishigami(x, y, z):
        return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)

    ranges = dict.fromkeys("xyz", (-np.pi, np.pi))
    found = sobol_indices(ishigami, ranges, samples=4096)
    for name, known in (("first_order", [0.3139, 0.4424, 0]), ("total", [0.5576, 0.4424, 0.2437])):
        np.testing.assert_allclose(found[name], known, atol=0.015)
        low, high = found[f"{name}_interval"].values
        assert (low < known).all()
        assert (high > known).all()
    assert found.spread == pytest.approx(np.sqrt(13.845), rel=0.01)
    assert found.identical(sobol_indices(ishigami, ranges, samples=4096))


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
