"""Photons follow a user's subclass of a law, or refuse it. They never take it for another."""

import numpy as np
import pytest

import sunfleck as sf
from sunfleck.scattering import BiLambertian, HenyeyGreenstein, Isotropic, Linear


def albedo(law, scheme):
    return sf.solve(sf.Canopy.uniform(3, sf.Leaf(0.6, 0.3), scattering=law), 0.5, scheme).direct.albedo


@pytest.mark.parametrize(
    ("law", "g"), [(HenyeyGreenstein, [0.8]), (Linear, [0.3]), (Isotropic, []), (BiLambertian, [])]
)
def test_an_empty_subclass_is_its_parent(law, g):
    mine = type("Mine", (law,), {})(*g)
    assert albedo(mine, "monte-carlo:40000") == pytest.approx(albedo(law(*g), "exact"), abs=0.008)


def test_a_phase_function_of_ones_own_is_drawn_from():
    class TwoLobes(HenyeyGreenstein):
        def mean_phase(self, mu, mu_in, g):
            return 0.7 * super().mean_phase(mu, mu_in, g) + 0.3 * super().mean_phase(mu, mu_in, -g)

    expected = albedo(TwoLobes(0.8), "exact")
    assert expected > albedo("hg:0.8", "exact") + 0.1
    assert albedo(TwoLobes(0.8), "monte-carlo:40000") == pytest.approx(expected, abs=0.008)


def test_what_photons_cannot_follow_is_refused():
    class Backward(BiLambertian):
        def from_beam(self, *arguments):
            return super().from_beam(*arguments)[::-1]

    class Negative(Isotropic):
        def mean_phase(self, mu, mu_in, g):
            return np.asarray(1 + 2 * mu * mu_in)

    with pytest.raises(ValueError, match="cannot draw from the scattering law Backward"):
        albedo(Backward(), "monte-carlo")
    with pytest.raises(ValueError, match="Negative, whose phase function is not positive"):
        albedo(Negative(), "monte-carlo")
