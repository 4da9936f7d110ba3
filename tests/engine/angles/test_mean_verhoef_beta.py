import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import beta

import sunfleck as sf
from sunfleck import angles
from tests.engine.angles.test_families import shadow

EDGES = [
    *("mean:0", "mean:0.01", "mean:57", "mean:89.9", "mean:90"),
    *("verhoef:1,0", "verhoef:-1,0", "verhoef:0,1", "verhoef:0,-1", "verhoef:-0.7,0.3", "verhoef:-0.35,-0.15"),
    *("beta:0.001,0.001", "beta:0.433,0.433", "beta:0.05,5", "beta:2.77,1.172", "beta:400,700", "beta:1000000,1"),
]


def forest(tilts):
    return sf.Canopy([sf.Layer(3, sf.Leaf(0.45, 0.25), tilts)], 0.2)


@pytest.mark.parametrize("text", EDGES)
def test_g_averages_one_half_and_agrees_with_leaves_at_the_quantiles(text):
    family = angles.get(text)
    mu, weights = np.polynomial.legendre.leggauss(400)
    assert family.g_function((mu + 1) / 2) @ weights == pytest.approx(1, abs=1e-6)
    tilts = family.quantile((np.arange(4000) + 0.5) / 4000)
    assert tilts.mean() == pytest.approx(family.mean_angle, abs=2e-3)
    assert family.mean_cos2 == pytest.approx(np.mean(np.cos(np.radians(tilts)) ** 2), abs=2e-5)
    ends = [2 / np.pi * np.sin(np.radians(tilts)).mean(), np.cos(np.radians(tilts)).mean()]
    assert family.g_function([0, 1]) == pytest.approx(ends, abs=2e-5)
    assert family.cumulative(90) == pytest.approx(1)
    assert (family.density([0, 45, 90]) >= 0).all()
    assert (family.lndf([0, 45, 90]) >= 0).all()
    assert angles.get(str(family)) == family
    assert str(family) == {"mean:0": "fixed:0", "mean:90": "fixed:90"}.get(text, text)


@pytest.mark.parametrize(("p", "q"), [(0.433, 0.433), (0.2, 3), (1.101, 1.93), (8, 12)])
def test_beta_agrees_with_an_integral_that_takes_its_infinite_ends_as_a_weight(p, q):
    family = angles.get(f"beta:{p},{q}")
    ends = {"weight": "alg", "wvar": (q - 1, p - 1), "epsabs": 1e-9 * beta(p, q)}
    for mu in (0.05, 0.5, 0.9):
        found = quad(lambda t, mu=mu: shadow(mu, t * np.pi / 2), 0, 1, limit=200, **ends)
        assert family.g_function(mu) == pytest.approx(found[0] / beta(p, q), abs=1e-7)
    density = (2 / 3) ** (p - 1) * (1 / 3) ** (q - 1) / beta(p, q) * 2 / np.pi
    assert (family.density(30), family.lndf(30)) == pytest.approx((density, 2 * density))


@pytest.mark.parametrize(("a", "b"), [(1, 0), (-1, 0), (0, 1), (0, -1), (0.5, -0.5), (-0.35, -0.15)])
def test_verhoef_agrees_with_the_iteration_that_defines_it(a, b):
    edges = np.linspace(0, np.pi / 2, 1002)
    x = 2 * edges
    for _ in range(1500):
        y = a * np.sin(x) + b * np.sin(2 * x) / 2
        x += (y - x + 2 * edges) / 2
    below, middles = 2 * (edges + y) / np.pi, (edges[1:] + edges[:-1]) / 2
    family = angles.get(f"verhoef:{a},{b}")
    np.testing.assert_allclose(family.cumulative(np.degrees(edges)), below, atol=1e-6)
    assert family.density(np.degrees(middles[300])) == pytest.approx(np.diff(below)[300] / edges[1], rel=1e-4)
    assert family.g_function(0.6) == pytest.approx(np.diff(below) @ [shadow(0.6, x) for x in middles], abs=2e-5)


@pytest.mark.parametrize(
    ("text", "tilt"),
    [
        *[("verhoef:1,0", 8.52), ("verhoef:-1,0", 81.48), ("verhoef:0,-1", 45), ("verhoef:-0.35,-0.15", 57.77)],
        *[("beta:2.77,1.172", 26.76), ("beta:1.172,2.77", 63.24), ("beta:1.101,1.93", 57.31), ("mean:20", 20)],
    ],
)
def test_known_mean_tilts(text, tilt):
    family = angles.get(text)
    steeper = 1 - family.cumulative(np.arange(0.005, 90, 0.01))
    assert (family.mean_angle, 90 * steeper.mean()) == pytest.approx((tilt, tilt), abs=0.006)


def test_each_has_a_classic_among_its_members():
    mu = [0.1, 0.5, 1]
    assert angles.get(f"mean:{np.degrees(1)}").g_function(mu) == pytest.approx(0.5)
    for text in ("verhoef:0,0", "beta:1,1"):
        assert angles.get(text).g_function(mu) == pytest.approx(angles.get("uniform").g_function(mu))
    assert angles.get("verhoef:0.7,0.3").density(0) == angles.get("verhoef:0,-1").density(45) == np.inf


@pytest.mark.parametrize("text", ["verhoef:0,1", "beta:0.2,0.5", "beta:400,100"])
def test_photons_agree_with_the_exact_scheme(text):
    exact, photons = (sf.solve(forest(text), 0.8, scheme).direct for scheme in ("exact", "monte-carlo:40000"))
    assert (photons.albedo, photons.transmittance) == pytest.approx((exact.albedo, exact.transmittance), abs=0.008)


@pytest.mark.parametrize("scheme", ["exact", "four-stream", "hemispheric"])
def test_a_very_narrow_beta_is_one_fixed_angle(scheme):
    narrow, fixed = (sf.solve(forest(x), 0.8, scheme).direct.albedo for x in ("beta:1e6,5e5", "fixed:30"))
    assert narrow == pytest.approx(fixed, abs=1e-6)


@pytest.mark.parametrize(
    "text", ["beta:3300,5700", "beta:3200,5800", "verhoef:0,-1", "fixed:57", "fixed:58", "measured:35,1,72,2"]
)
def test_chi_stands_for_them_by_their_mean_tilt(text):
    alike = angles.get(f"mean:{angles.get(text).mean_angle}")
    assert abs(angles.get(text).ross_index - alike.ross_index) > 0.1
    assert angles.get(text).effective_chi == pytest.approx(alike.ross_index)
    own, expected = (sf.solve(forest(x), 0.8, "sellers") for x in (text, alike))
    assert (own.direct.albedo, own.notes) == (pytest.approx(expected.direct.albedo), expected.notes)
    law, leaf = sf.scattering.get("hg"), sf.Leaf(0.4, 0.1)
    assert law.asymmetry(leaf, angles.get(text)) == pytest.approx(law.asymmetry(leaf, alike))


def test_pooled_layers_keep_that_rule_and_other_families_their_ross_index():
    layers = [sf.Layer(1, sf.Leaf(0.1, 0.1), x) for x in ("beta:3500,5500", "beta:3100,5900")]
    assert sf.as_uniform(sf.Canopy(layers)).layers[0].angles.effective_chi == pytest.approx(0, abs=0.01)
    assert angles.get("planophile").effective_chi == pytest.approx(0.5267, abs=1e-4)
    bare_below = sf.Canopy([sf.Layer(lai, sf.Leaf(0.1, 0.1), x) for lai, x in ((1, "planophile"), (0, "fixed:80"))])
    assert sf.as_uniform(bare_below).layers[0].angles.effective_chi == pytest.approx(0.5267, abs=1e-4)


def test_flat_and_upright_leaves_keep_their_ends_and_the_ross_index_stays_true():
    assert [angles.get(f"fixed:{x}").effective_chi for x in (0, 90)] == [1, -1]
    assert [angles.get(f"fixed:{x}").ross_index for x in (0, 57, 58, 90)] == [1, 1, -1, -1]
    assert angles.Fixed(np.degrees(1)).effective_chi == pytest.approx(0, abs=1e-8)  # the mean tilt of a sphere


def pooled(tilt):
    """Flat leaves over upright ones, in the shares that give about this mean tilt."""
    layers = [sf.Layer(lai, sf.Leaf(0, 0), x) for lai, x in ((90 - tilt, "mean:10"), (tilt, "mean:80"))]
    return sf.as_uniform(sf.Canopy(layers)).layers[0].angles


@pytest.mark.parametrize(
    ("leaves", "scheme", "tilts"),
    [
        (angles.Fixed, "sellers", range(91)),
        (angles.Fixed, "eddington", range(55, 61)),
        (lambda x: sf.measured.Measured([x - 3, x + 3]), "sellers", range(55, 61)),
        (lambda x: sf.measured.Measured.from_histogram([x - 5], [x + 5], [1]), "sellers", range(55, 61)),
        (pooled, "sellers", range(55, 70)),
    ],
)
def test_a_degree_of_tilt_makes_no_leap_in_albedo(leaves, scheme, tilts):
    albedos = [sf.solve(forest(leaves(x)), 0.7, scheme).direct.albedo for x in tilts]
    assert np.abs(np.diff(albedos)).max() < 0.005  # by the Ross index, Sellers' would leap by 0.07


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mean:91", "mean leaf angle is 91, but must be from 0 to 90"),
        ("verhoef:0.8,-0.3", r"\|a\| \+ \|b\| = 1.1, but it must be 1 or less"),
        ("verhoef:0.5", "must be written verhoef:a,b"),
        ("beta:0,1", "beta p is 0, but must be from 0.001"),
    ],
)
def test_bad_numbers_name_the_cause(text, message):
    with pytest.raises(ValueError, match=message):
        angles.get(text)


def test_a_note_on_a_clamp_says_where_its_chi_came_from():
    notes = {x: sf.solve(forest(x), 0.7, "sellers").notes[0] for x in ("fixed:10", "mean:10")}
    assert notes["fixed:10"] == f"{notes['mean:10']} That χL comes from the leaves’ mean tilt."
