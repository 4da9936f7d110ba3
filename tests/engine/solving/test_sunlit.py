"""Which leaves are sunlit, above all in a clumped or an evenly spaced canopy."""

import numpy as np
import pytest

import sunfleck as sf

SCHEMES = ["exact", "sellers", "eddington", "hemispheric", "four-stream", "grts", "sosa"]
LEAF = sf.Leaf(0.4, 0.3)


def stand(*clumpings):
    return sf.Canopy([sf.Layer(0.73, LEAF, "planophile", clumping=x) for x in clumpings], 0.4)


@pytest.mark.parametrize("scheme", ["exact", "sellers", "sosa", "monte-carlo:2000"])
def test_a_clumped_canopy_has_the_textbooks_sunlit_lai(scheme):
    inside = sf.profile(sf.Canopy.uniform(4, LEAF, "spherical", clumping=0.6), 0.5, scheme, [0, 4])
    assert inside.sunlit_share[0] == pytest.approx(0.6)
    assert inside.sunlit_lai.values == pytest.approx([0, 0.909], abs=5e-4)
    assert inside.beam.sel(light="direct")[0] == 1


@pytest.mark.parametrize("scheme", SCHEMES)
def test_k_times_the_sunlit_lai_is_the_beam_that_is_intercepted(scheme):
    canopy = stand(0.3, 1, 0.6)
    inside = sf.profile(canopy, 0.4, scheme, [0.1, 1, canopy.lai]).sel(light="direct")
    K = -np.log(inside.beam[0]) / (0.3 * 0.1)
    np.testing.assert_allclose(K * inside.sunlit_lai, 1 - inside.beam, rtol=1e-9)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_totals_are_the_profiles_integrals_also_where_the_share_is_capped(scheme):
    canopy, cells = stand(1.25, 0.4, 2), 4380  # no cell straddles a layer's edge
    step = canopy.lai / cells
    inside = sf.profile(canopy, 0.8, scheme, (np.arange(cells) + 0.5) * step)
    share, result = inside.sunlit_share, sf.solve(canopy, 0.8, scheme)
    assert share.max() == 1
    assert sf.profile(canopy, 0.8, scheme, canopy.lai).sunlit_lai.item() == pytest.approx(
        share.sum().item() * step, abs=1e-6
    )
    for kind, area in (("sunlit", share), ("shaded", 1 - share)):
        totals = [getattr(light, f"absorbed_{kind}") for light in (result.direct, result.diffuse)]
        summed = (inside[f"absorption_per_{kind}_leaf"] * area).sum("depth") * step
        np.testing.assert_allclose(summed, totals, atol=2e-5)


@pytest.mark.parametrize("scheme", ["exact", "grts"])
def test_arrays_of_clumping_agree_with_single_canopies(scheme):
    clumpings, suns = np.array([0.5, 1, 1.1, 2]), np.array([[0.2], [1]])
    together = sf.solve(stand(clumpings, 1.9), suns, scheme).direct.absorbed_sunlit
    apart = [[sf.solve(stand(x, 1.9), sun, scheme).direct.absorbed_sunlit for x in clumpings] for sun in suns[:, 0]]
    np.testing.assert_allclose(together, apart, atol=1e-10)


@pytest.mark.parametrize(("scheme", "within"), [("exact", 1e-8), ("sosa", 1e-6), ("monte-carlo:40000", 0.008)])
@pytest.mark.parametrize("clumping", [0.5, 1.6])
def test_black_flat_leaves_share_the_sky_as_they_share_the_sun(scheme, within, clumping):
    # Both lights fade as t = exp(−ΩL), so sunlit leaves take ∫ min(1, Ωt) dt of the sky's.
    lowest, cap = np.exp(-2 * clumping), min(1, 1 / clumping)
    canopy = sf.Canopy.uniform(2, sf.Leaf(0, 0), "horizontal", clumping=clumping)
    expected = 1 - cap + clumping * (cap**2 - lowest**2) / 2
    assert sf.solve(canopy, 0.6, scheme).diffuse.absorbed_sunlit == pytest.approx(expected, abs=within)


def test_a_sunlit_leaf_takes_the_same_beam_at_any_depth_until_none_is_left():
    canopy = sf.Canopy.uniform(8, sf.Leaf(0, 0), "spherical", clumping=0.5)
    inside = sf.profile(canopy, 0.001, depth=[0, 2, 8]).sel(light="direct")
    np.testing.assert_allclose(inside.absorption_per_sunlit_leaf, [500, 500, np.nan])
    assert inside.sunlit_lai[-1] == pytest.approx(1 / 500)
