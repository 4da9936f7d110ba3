import numpy as np
import pytest
from scipy.integrate import quad

from sunfleck import phase


def moment(function, power):
    return quad(lambda c: float(function(np.degrees(np.arccos(c)))) * c**power / 2, -1, 1)[0]


@pytest.mark.parametrize("sigma", [0, 0.2, 0.5, 1])
def test_the_spherical_phase_function_has_unit_mean_and_the_exact_asymmetry(sigma):
    assert moment(lambda x: phase.spherical_leaves(x, sigma), 0) == pytest.approx(1)
    g = 4 / 9 * (2 * sigma - 1)
    assert moment(lambda x: phase.spherical_leaves(x, sigma), 1) == pytest.approx(g, abs=1e-8)
    assert phase.asymmetry_exact(sigma, "planophile") == pytest.approx(g)
    assert phase.asymmetry_exact(sigma, "spherical", mu=0.3) == pytest.approx(g, abs=1e-6)


def test_flat_leaves_under_an_overhead_sun_scatter_like_one_lambertian_plate():
    assert phase.asymmetry_exact(1, "horizontal", mu=1) == pytest.approx(2 / 3)


@pytest.mark.parametrize("g", [-0.6, 0, 0.85])
def test_the_azimuth_mean_of_henyey_greenstein(g):
    mu, mu_in = 0.3, -0.7
    azimuth = (np.arange(2000) + 0.5) * np.pi / 2000
    cosine = mu * mu_in + np.sqrt((1 - mu**2) * (1 - mu_in**2)) * np.cos(azimuth)
    expected = phase.henyey_greenstein(np.degrees(np.arccos(cosine)), g).mean()
    assert phase.mean_henyey_greenstein(mu, mu_in, g) == pytest.approx(expected)
    assert moment(lambda x: phase.henyey_greenstein(x, g), 1) == pytest.approx(g, abs=1e-8)


def test_the_fitted_asymmetry_factors():
    assert phase.asymmetry_zhang([1, 0, 0.5, 1, 1], [1, 1, 0.3, 0, -1]) == pytest.approx([1, -1, 0, 1 / 3, 0])
    assert phase.asymmetry_zhou([0, 0.5], 0) == pytest.approx([2 / 3, 1 / 2])
