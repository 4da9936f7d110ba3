import numpy as np
import pytest
from scipy.integrate import quad

from sunfleck import angles

SMOOTH = [
    *("spherical", "uniform", "planophile", "erectophile", "plagiophile", "extremophile"),
    *(f"cosine:{n}" for n in range(7)),
    *("trigonometric:2,0.3,-0.2,0.25,0.1,-0.3,0.15", "ellipsoidal:0.3", "ellipsoidal:1", "ellipsoidal:12", "chi:-0.7"),
]


def over_inclination(family, function, kink=None):
    def integrand(theta):
        return float(family.density(np.degrees(theta))) * function(theta)

    return quad(integrand, 0, np.pi / 2, points=kink and [kink], epsabs=1e-11, limit=200)[0]


def shadow(mu, theta):
    """The mean of |Ω·n| over azimuth, in its textbook form."""
    a, b = mu * np.cos(theta), np.sqrt(1 - mu**2) * np.sin(theta)
    phi = np.arccos(np.clip(-a / b, -1, 1)) if b else np.pi
    return (2 * (a * phi + b * np.sin(phi)) / np.pi) - a


@pytest.mark.parametrize("text", SMOOTH)
def test_closed_forms_agree_with_quadrature(text):
    family = angles.get(text)
    assert over_inclination(family, lambda _: 1) == pytest.approx(1, abs=1e-9)
    assert np.radians(family.mean_angle) == pytest.approx(over_inclination(family, lambda x: x), abs=1e-9)
    assert family.mean_cos2 == pytest.approx(over_inclination(family, lambda x: np.cos(x) ** 2), abs=1e-9)
    assert family.cumulative(40) == pytest.approx(
        over_inclination(family, lambda x: x < np.radians(40), np.radians(40))
    )
    gap = quad(lambda x: abs(np.sin(x) - family.density(np.degrees(x))), 0, np.pi / 2, limit=200)[0]
    assert abs(family.ross_index) == pytest.approx(gap / 2, abs=2e-6)
    for mu in (0, 0.01, 0.3, 0.8, 1):
        expected = over_inclination(family, lambda theta, mu=mu: shadow(mu, theta), np.arcsin(mu))
        assert family.g_function([mu, -mu]) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("text", [*SMOOTH, "fixed:0", "fixed:35", "fixed:90", "chi:0.999", "chi:-0.999"])
def test_g_averages_one_half_and_the_text_form_reads_back(text):
    family = angles.get(text)
    assert quad(lambda mu: float(family.g_function(mu)), 0, 1, limit=200)[0] == pytest.approx(0.5, abs=1e-7)
    assert angles.get(str(family)) == family


@pytest.mark.parametrize(
    ("text", "index"), [("planophile", 0.5267), ("erectophile", -0.1154), ("ellipsoidal:2", 0.354)]
)
def test_published_ross_indices(text, index):
    assert angles.get(text).ross_index == pytest.approx(index, abs=5e-4)


def test_the_ends_of_chi_are_single_angles():
    assert angles.get("chi:1") == angles.get("horizontal") == angles.Fixed(0)
    assert angles.get("chi:-1") == angles.get("Vertical") == angles.Fixed(90)


def test_the_lndf_is_the_density_over_the_sine():
    assert angles.get("cosine:2").lndf([0, 60, 90]) == pytest.approx([3, 0.75, 0])
    assert angles.get("planophile").lndf(0) == np.inf


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("planofile", "did you mean 'planophile'.*spherical"),
        ("chi:2", "chi is 2, but must be from -1 to 1"),
        ("chi", "must be written chi:chi"),
        ("fixed:nan", "inclination is nan"),
        ("cosine:1.5", "whole number from 0 to 6"),
        ("spherical:3", "with no number"),
        ("trigonometric:1,0,2", "LNDF of -1 at 90°"),
        ("ellipsoidal:0", "axis ratio is 0"),
    ],
)
def test_bad_angles_name_the_cause(text, message):
    with pytest.raises(ValueError, match=message):
        angles.get(text)


def test_a_single_angle_is_a_spike():
    fixed = angles.Fixed(30)
    assert fixed.density([29, 30]).tolist() == [0, np.inf]
    assert (fixed.cumulative([29, 30]).tolist(), fixed.quantile(0.7)) == ([0, 1], pytest.approx(30))
    assert (fixed.mean_cos2, repr(fixed)) == (pytest.approx(0.75), "<leaf angles fixed:30>")


def test_the_quantile_undoes_the_cumulative_share():
    assert angles.get("spherical").quantile([0.5, 1 - np.sqrt(0.75)]) == pytest.approx([60, 30], abs=1e-3)


def test_measured_leaves_have_ten_degree_classes():
    leaves = angles.get("measured:5,1,15,2,90,1")
    np.testing.assert_allclose(leaves.density([0, 19, 50, 90]) * np.radians(10), [0.25, 0.5, 0, 0.25])
    assert leaves.ross_index == pytest.approx(1 - (1 - np.cos(np.radians(20))) - np.cos(np.radians(80)))
    assert angles.get("measured:85,1").ross_index == pytest.approx(np.cos(np.radians(80)) - 1)
    assert leaves.quantile([0.2, 0.3, 0.8]) == pytest.approx([5, 15, 90])
    assert str(angles.get("measured:10,1,12,3,50,4").pooled(5)) == "measured:11.5,0.5,50,0.5"


@pytest.mark.parametrize("text", ["trigonometric:0", "trigonometric:1,inf"])
def test_a_series_with_no_shape_is_refused(text):
    with pytest.raises(ValueError, match="finite coefficients that are not all 0"):
        angles.get(text)
