import numpy as np
import pytest

import sunfleck as sf
from tests.flat_leaves import OUTPUTS, flat_leaves
from tests.support import LAYERED

FLAT = sf.Canopy.uniform(2, sf.Leaf(0.4, 0.1), "horizontal", 0.2)


def test_a_sweep_keeps_its_axes_in_order_and_scales_layers_together():
    maps = sf.sweep(
        LAYERED, "four-stream", mu0=[0.3, 0.9], mu_s=[0.3, 0.6, 0.8], lai=[2 * LAYERED.lai], soil_albedo=0.1
    )
    assert maps.albedo.dims == ("light", "mu0", "mu_s", "lai")
    doubled = [sf.Layer(2 * x.lai, x.leaf, x.angles, x.scattering, x.clumping) for x in LAYERED.layers]
    expected = sf.solve(sf.Canopy(doubled, 0.1, 0.6), 0.9, "four-stream:0.6").direct.albedo
    assert maps.albedo.sel(light="direct", mu0=0.9, mu_s=0.6).item() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("axes", "expected"),
    [
        ({"sigma": [0.9]}, {"upper": (0.05, 0.45)}),
        ({"omega": [0.8]}, {"upper": (0.64, 0.16)}),
        ({"omega": 0.6, "sigma": [0.25]}, {"upper": (0.45, 0.15)}),
        ({"leaf_reflectance": [0.7]}, {"upper": (0.7, 0.1)}),
        ({"leaf_transmittance": [0.5]}, {"upper": (0.4, 0.5)}),
        ({"underside_reflectance": [0.1]}, {"lower": (0.1, 0.1)}),
        ({"underside_transmittance": [0.5]}, {"lower": (0.4, 0.5)}),
        ({"soil_albedo": [0.7]}, {"soil": 0.7}),
        ({"soil_albedo_direct": [0.7]}, {"soil_direct": 0.7}),
        ({"lai": [0.5]}, {"lai": 0.5}),
    ],
)
def test_each_axis_sets_its_own_input(axes, expected):
    maps = sf.sweep(FLAT, sunlit=True, **axes).squeeze()
    for light, outputs in flat_leaves(**{"lai": 2, "upper": (0.4, 0.1), "soil": 0.2} | expected).items():
        assert {name: maps[name].sel(light=light).item() for name in OUTPUTS} == pytest.approx(outputs, abs=1e-7)


def test_the_sun_the_angles_and_clumping_follow_beers_law():
    maps = sf.sweep(sf.Canopy.uniform(2, sf.Leaf(0, 0)), chi=[0, 1], clumping=[0.5], mu0=[0.25]).sel(light="direct")
    np.testing.assert_allclose(maps.transmittance.squeeze(), np.exp([-2, -1]))
    assert sf.sweep(sf.Canopy.uniform(2, sf.Leaf(0, 0))).transmittance[0] == pytest.approx(np.exp(-2))


@pytest.mark.parametrize(
    ("name", "value", "upper", "lower"),
    [
        ("omega", 0, (0, 0), (0, 0)),
        ("omega", 0.7, (0.56, 0.14), (0.45, 0.15)),
        ("sigma", 0.45, (0.275, 0.225), (0.2, 0.2)),
        ("sigma", 1, (0, 0.5), (0, 0.4)),
    ],
)
def test_omega_and_sigma_move_both_faces_in_a_sweep_as_in_a_study(name, value, upper, lower):
    canopy = sf.Canopy.uniform(2, sf.Leaf(0.4, 0.1, underside_reflectance=0.3), "horizontal", 0.2)
    expected = flat_leaves(2, upper, lower, soil=0.2)["diffuse"]["albedo"]
    maps = sf.sweep(canopy, **{name: [value]})
    assert maps.albedo.sel(light="diffuse").item() == pytest.approx(expected, abs=1e-7)
    assert sf.sensitivity.Study(canopy, diffuse_fraction=1).evaluate(**{name: value}) == pytest.approx(
        expected, abs=1e-7
    )
    assert "underside" in maps.notes
