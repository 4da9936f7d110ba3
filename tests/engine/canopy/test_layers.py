from dataclasses import FrozenInstanceError

import numpy as np
import pytest

import sunfleck as sf

LEAF = sf.Leaf(0.45, 0.25)


def test_inputs_are_frozen_copies():
    lai = np.array([1.0, 2.0])
    layer = sf.Layer(lai, LEAF)
    lai[0] = -1
    assert layer.lai[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        layer.lai[0] = 5
    with pytest.raises(FrozenInstanceError):
        layer.lai = 5


def test_layers_keep_their_shares_and_bare_ones_share_equally():
    stack = sf.Canopy([sf.Layer([0, 1], LEAF), sf.Layer([0, 3], LEAF)]).with_lai(6)
    np.testing.assert_allclose([layer.lai for layer in stack.layers], [[3, 1.5], [3, 4.5]])


def test_a_uniform_canopy_weighs_layers_by_the_leaf_area_that_light_meets():
    top = sf.Layer(1, sf.Leaf(0.5, 0.1, 0.3, 0.3), "fixed:70", "hg:0.2")
    flat = sf.as_uniform(sf.Canopy([top, sf.Layer(6, sf.Leaf(0.2, 0.6), "fixed:10", clumping=0.5)], 0.2, 0.3))
    (layer,) = flat.layers  # the weights are ¼ and ¾
    assert (layer.lai, layer.clumping, layer.angles.mean_angle) == pytest.approx((7, 4 / 7, 25))
    assert (*layer.leaf.upper, *layer.leaf.lower) == pytest.approx((0.25, 0.5, 0.25, 0.5))
    assert (str(layer.scattering), flat.soil_albedos) == ("hg:0.2", (0.3, 0.2))


def test_a_uniform_canopy_pools_distributions_and_so_casts_the_same_shadow():
    (layer,) = sf.as_uniform(sf.Canopy([sf.Layer(1, LEAF, "horizontal"), sf.Layer(3, LEAF, "spherical")])).layers
    assert layer.angles.g_function(0.2) == pytest.approx(0.25 * 0.2 + 0.75 * 0.5)
    assert layer.angles.mean_angle == pytest.approx(0.75 * np.degrees(1))
    assert layer.angles.cumulative(60) == pytest.approx(0.25 + 0.75 * 0.5)


def test_a_pooled_distribution_has_the_pooled_density_and_the_same_gaps():
    canopy = sf.Canopy([sf.Layer(1, sf.Leaf(0, 0), "uniform"), sf.Layer(3, sf.Leaf(0, 0), "spherical")])
    flat = sf.as_uniform(canopy)
    assert flat.layers[0].angles.density(30) == pytest.approx(0.25 * 2 / np.pi + 0.75 * 0.5)
    # The count is given so that both canopies are solved on the same directions.
    pooled, layered = (sf.solve(x, scheme="exact:32").diffuse.transmittance for x in (flat, canopy))
    assert pooled == pytest.approx(layered)
