import numpy as np
import pytest

import sunfleck as sf

LEAF = sf.Leaf(0.45, 0.25)


def test_snow_covers_the_upper_face_and_blocks_both_ways():
    leaf = sf.Leaf(0.1, 0.06, 0.2).with_snow(0.5, "visible")
    assert (*leaf.upper, *leaf.lower) == pytest.approx((0.45, 0.03, 0.2, 0.03))
    assert LEAF.with_snow(1, "nir").reflectance == pytest.approx(0.4)


def test_each_face_has_its_albedo_and_transmitted_share():
    leaf = sf.Leaf(0.3, 0.1, underside_transmittance=0.5)
    assert (leaf.upper.omega, leaf.upper.sigma, leaf.lower.omega, leaf.lower.sigma) == pytest.approx(
        (0.4, 0.25, 0.8, 0.625)
    )
    assert leaf.mean == pytest.approx((0.3, 0.3))
    assert sf.Leaf(0, 0).upper.sigma == 0.5
    np.testing.assert_allclose(sf.Leaf([0, 0.3], [0, 0.1]).upper.sigma, [0.5, 0.25])
    assert (leaf.two_faced, LEAF.two_faced, sf.Leaf(0.3, 0.1, 0.3, 0.1).two_faced) == (True, False, False)


def test_single_precision_cannot_make_light_on_either_face():
    leaf = sf.Leaf(*np.float32([0.6, 0.4, 0.4, 0.6]))
    assert (leaf.upper.omega, leaf.lower.omega) == (1, 1)
    with pytest.raises(ValueError, match="must be from 0 to 1"):
        sf.Leaf(0.6, 0.400001)
