import numpy as np
import pytest

import sunfleck as sf
from sunfleck.transport.turning import turning


@pytest.mark.parametrize(
    ("law", "g"),
    [("isotropic", 0), ("linear:0.3", 0.3), ("linear:-0.9", -1 / 3), ("linear:0.9", 1 / 3), ("hg:0.8", 0.8)],
)
def test_photons_turn_by_the_laws_own_moments(law, g):
    cosine = turning(sf.Layer(1, sf.Leaf(0.3, 0.3), scattering=law))(np.linspace(-1, 1, 20_001)[1::2])
    second = g**2 if law.startswith("hg") else 0
    assert (cosine.mean(), (1.5 * cosine**2 - 0.5).mean()) == pytest.approx((g, second), abs=1e-4)


@pytest.mark.parametrize(
    ("law", "scheme", "words"),
    [
        ("hg:0.94", "hemispheric", None),
        ("hg:-0.96", "hemispheric", "narrower than the directions"),
        ("linear:0.33", "exact", None),
        ("linear:-0.34", "exact", "negative in some directions"),
        ("linear:0.5", "eddington", None),
        ("linear:0.33", "monte-carlo:50", None),
        ("linear:0.34", "monte-carlo:50", "clamps a linear |g| to 1/3"),
    ],
)
def test_a_law_beyond_its_reach_has_a_note(law, scheme, words):
    notes = sf.solve(sf.Canopy.uniform(1, sf.Leaf(0.45, 0.45), scattering=law), 0.5, scheme).notes
    assert [words in note for note in notes] == ([True] if words else [])


def test_a_law_with_no_number_takes_zhangs_asymmetry():
    def albedo(law):
        return sf.solve(sf.Canopy.uniform(2, sf.Leaf(0.1, 0.7, 0.3, 0.5), "chi:0.4", scattering=law)).direct.albedo

    assert albedo("hg") == pytest.approx(albedo("hg:0.3"))  # (2 · ¾ − 1)(1 + 2 · 0.4)/3
    assert sf.scattering.names() == ("bi-lambertian", "isotropic", "hg", "linear")
