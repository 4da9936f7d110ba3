"""What several test files share."""

from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import sunfleck as sf

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
SHARES = ("albedo", "transmittance", "absorptance")

LAYERED = sf.Canopy(
    [
        sf.Layer(1.23, sf.Leaf(0.5, 0.3, 0.2, 0.1), "fixed:50", clumping=0.8),
        sf.Layer(0, sf.Leaf(0.1, 0.1)),
        sf.Layer(1, sf.Leaf(0.3, 0.5), "planophile", "hg:0.4"),
        sf.Layer(0.5, sf.Leaf(0.3, 0.5, 0.6, 0.1), "erectophile", "linear:-0.3"),
    ],
    soil_albedo=0.3,
    soil_albedo_direct=0.6,
)


def shares(result, names=SHARES):
    """A result as (light, share, …)."""
    return np.array([[getattr(light, name) for name in names] for light in (result.direct, result.diffuse)])


def number(low, high):
    """Any value in a range, with the round ones that sliders give made likely."""
    return st.floats(low, high) | st.sampled_from(np.linspace(low, high, 9).tolist())


angles = st.one_of(
    st.sampled_from(["spherical", "planophile", "erectophile", "extremophile", "cosine:3", "horizontal", "vertical"]),
    number(-1, 1).map("chi:{}".format),
    number(0, 90).map("fixed:{}".format),
)
laws = st.sampled_from(["bi-lambertian", "bi-lambertian", "isotropic", "hg:0.4", "linear:-0.3"])


@st.composite
def leaves(draw, omega):
    faces = [(draw(omega), draw(number(0, 1))) for _ in range(draw(st.integers(1, 2)))]
    return sf.Leaf(*(value for w, sigma in faces for value in (w * (1 - sigma), w * sigma)))


ANY_SHARE, THIN = number(0, 1), number(0, 2)


def canopies(omega=ANY_SHARE, lai=THIN):
    layer = st.builds(sf.Layer, lai, leaves(omega), angles, laws)
    return st.builds(sf.Canopy, st.lists(layer, min_size=1, max_size=3), number(0, 1), st.none() | number(0, 1))
