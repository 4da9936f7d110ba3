import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from sunfleck import halfspace
from sunfleck.basics.arrays import gauss
from sunfleck.halfspace.ambartsumian import multiple_scattering
from tests.support import DATA

VIEWS = np.array([1, 0.8, 0.6, 0.4, 0.2])


def chandrasekhar_h(mu):
    """The conservative isotropic H-function, from its integral form."""

    def integrand(t):
        return np.log(t**2 / 3 if t < 1e-4 else 1 - t / np.tan(t)) / (np.cos(t) ** 2 + (mu * np.sin(t)) ** 2)

    return np.exp(-mu / np.pi * quad(integrand, 0, np.pi / 2, limit=200)[0])


def test_the_reference_table():
    table = pd.read_csv(DATA / "halfspace.csv")
    ours = {f"harmonic{m}": halfspace.harmonic(m, table.mu, table.mu0, table.g) for m in range(4)}
    ours |= {f"rho_phi{x}": halfspace.reflection(table.mu, table.mu0, x, table.g) for x in (0, 90, 180)}
    for name, values in ours.items():
        assert values == pytest.approx(table[name].to_numpy(), rel=1e-3, abs=5e-4)


def test_isotropic_scattering_gives_the_h_function():
    mu = np.array([0.05, 0.3, 1])
    h = np.array([chandrasekhar_h(x) for x in mu])
    np.testing.assert_allclose(
        halfspace.reflection(mu, mu[:, None], 70, g=0), np.outer(h, h) / 4 / (mu + mu[:, None]), rtol=1e-6
    )
    np.testing.assert_allclose(halfspace.escape(mu, g=0), np.sqrt(3) / 4 * h, rtol=1e-6)


@pytest.mark.parametrize("g", [-0.6, 0.5, 0.9])
def test_all_the_light_comes_back_and_more_nodes_change_nothing(g):
    mu, weights = gauss(60)
    assert halfspace.harmonic(0, mu, [[0.1], [0.7]], g) @ (2 * mu * weights) == pytest.approx(1, abs=1e-5)
    assert halfspace.escape(mu, g) @ (2 * mu * weights) == pytest.approx(1, abs=1e-5)
    cosines = np.array([0.05, 0.2, 0.9])
    coarse, fine = (multiple_scattering(cosines, cosines, g, refine=x).sum(axis=0) for x in (1, 2))
    np.testing.assert_allclose(coarse, fine, rtol=3e-4)


def test_two_orders_of_isotropic_scattering_have_a_closed_form():
    mu, mu0 = 0.3, 0.8
    expected = sum(x * np.log(1 + 1 / x) for x in (mu, mu0)) / (8 * (mu + mu0))
    assert halfspace.harmonic(0, mu, mu0, 0, order=2) == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore::sunfleck.halfspace.FitRangeWarning")
@pytest.mark.parametrize(
    ("method", "printed"),
    [
        ("isotropic", [0.975, 0.981, 0.990, 1.002, 1.021]),
        ("ci", [0.944, 0.965, 0.993, 1.035, 1.099]),
        ("la", [0.919, 0.944, 0.978, 1.028, 1.106]),
    ],
)
def test_the_fits_give_table_6(method, printed):
    assert halfspace.harmonic(0, VIEWS, 0.5, 0.85, method) == pytest.approx(printed, abs=0.007)


def test_use_outside_a_fits_range_is_flagged():
    with pytest.warns(halfspace.FitRangeWarning, match="g from 0.3 to 0.9") as warned:
        halfspace.reflection(0.5, 0.5, g=0.1, method="pf")
    assert warned[0].filename == __file__
    assert halfspace.notes(0.5, 0.5, 0.85, "pf") == halfspace.notes(0.9, 0.5, 0.85, "ls") == []
    assert "azimuth" in halfspace.notes(0.5, 0.5, 0.85, "ci")[0]
    assert [halfspace.recommended(0.9, 0.3), halfspace.recommended(0.3, 0.9), halfspace.recommended(0.8, 0.3)] == [
        "ci",
        "ci",
        "pf",
    ]
    with pytest.raises(ValueError, match="valid names are exact, isotropic"):
        halfspace.reflection(1, 1, method="mie")


def test_both_retrievals_of_the_shadow_parameter():
    def seen(mu0, mu, r=0.02):  # the asymptotic law of a thick layer that lets 0.4 through
        return halfspace.reflection(mu, mu0, 90, 0, shadow=r) - 0.4 * halfspace.escape(
            mu0, 0, shadow=r
        ) * halfspace.escape(mu, 0)

    assert halfspace.shadow_from_reciprocity(
        seen(0.67, 1), seen(1, 0.67), seen(0.67, 0.67), 0.67, 1, 0
    ) == pytest.approx(0.02, rel=0.03)
    assert halfspace.shadow_from_thickness([9, 10, 11, 10]) == pytest.approx(0.05)


# Tables 1 and 2 as the paper prints them: a, b, c and the limit of μ.
PRINTED = """2.051g + 0.508 | -1.420g + 0.831 | 0.930g + 0.023 | 1
1.821g - 0.558 | -1.413g + 0.387 | 1.150g - 0.239 | 0.80
2.227g - 0.669 | -1.564g + 0.481 | 1.042g - 0.293 | 0.55
62.00g^3 - 90.28g^2 + 42.42g - 6.26 | -15.24g^3 + 19.70g^2 - 8.73g + 1.25 | 2.75g^2 - 2.03g + 0.39 | 0.50
105.26g^3 - 155.06g^2 + 72.93g - 10.76 | -30.30g^3 + 43.04g^2 - 19.83g + 2.89 | 3.70g^2 - 3.20g + 0.65 | 0.45
120.63g^3 - 177.60g^2 + 83.48g - 12.32 | -25.84g^3 + 35.15g^2 - 15.61g + 2.22 | 3.23g^2 - 2.75g + 0.55 | 0.35
144.92g^3 - 202.16g^2 + 90.48g - 12.85 | -32.60g^3 + 43.88g^2 - 19.15g + 2.67 | 3.90g^2 - 3.41g + 0.70 | 0.35"""


@pytest.mark.parametrize("m", range(7))
def test_the_fits_are_tables_1_and_2(m):
    g, mu0 = 0.8, 0.2
    a, b, c, mu = (eval(x.replace("g", f"*{g}").replace("^", "**")) for x in PRINTED.splitlines()[m].split("|"))
    assert halfspace.coefficients(m, g, "pf") == pytest.approx([a, b, c])
    method = "pf" if m else "la"
    assert halfspace.harmonic(m, mu, mu0, g, method) == pytest.approx((a * mu * mu0 + c) / (mu + mu0) + b)
    if m:
        assert halfspace.harmonic(m, [mu + 0.01, mu0], [mu0, mu + 0.01], g, "pf").tolist() == [0, 0]


@pytest.mark.parametrize(("method", "count"), [("isotropic", 1), ("ci", 1), ("la", 3), ("pf", 7)])
@pytest.mark.filterwarnings("ignore::sunfleck.halfspace.FitRangeWarning")
def test_a_fit_sums_its_harmonics_by_equation_1(method, count):
    series = np.array([halfspace.harmonic(m, 0.3, 0.25, 0.8, method) for m in range(8)])
    assert np.count_nonzero(series) == count
    expected = series[0] + 2 * series[1:] @ np.cos(np.radians(40) * np.arange(1, 8))
    assert halfspace.reflection(0.3, 0.25, 40, 0.8, method, shadow=0.1) == pytest.approx(0.9 * expected + 0.1)


def test_the_fitted_escape_functions_are_equations_7_and_8():
    assert halfspace.escape(0.4, 0.5, "la") == pytest.approx(0.825 * 0.4 + 0.4285)
    assert halfspace.escape(0.4, 0.5, "ci", shadow=0.2) == pytest.approx(0.8 * (0.817 * 0.4 + 0.4435) + 0.2)


def test_ls_has_the_azimuth_dependence_of_single_scattering_alone():
    mu, mu0, g = 0.9, 0.5, 0.6
    cosines = -mu * mu0 + np.sqrt((1 - mu**2) * (1 - mu0**2)) * np.array([1, -1])
    once = (1 - g**2) / (1 + g**2 - 2 * g * cosines) ** 1.5 / (4 * (mu + mu0))
    around = halfspace.reflection(mu, mu0, np.linspace(0, 360, 73), g, "ls")
    assert around[0] - around[36] == pytest.approx(once[0] - once[1])
    assert around[:-1].mean() == pytest.approx(halfspace.harmonic(0, mu, mu0, g))


def test_the_exact_coefficients_fit_the_exact_harmonic():
    a, b, c = halfspace.coefficients(0, 0)
    assert (a * 0.3 * 0.8 + c) / 1.1 + b == pytest.approx(chandrasekhar_h(0.3) * chandrasekhar_h(0.8) / 4.4, rel=0.005)


@pytest.mark.parametrize(
    ("method", "inside", "outside", "words"),
    [
        ("pf", (0.15, 0.9, 0.5), (0.14, 0.9, 0.5), "0.15 or more"),
        ("la", (0.9, 0.15, 0.5), (0.9, 0.14, 0.5), "0.15 or more"),
        ("isotropic", (0.25, 0.9, 0), (0.24, 0.9, 0), "0.25 or more"),
        ("la", (0.9, 0.9, 0.3), (0.9, 0.9, 0.29), "from 0.3 to 0.9"),
        ("ci", (0.9, 0.9, 0.9), (0.9, 0.9, 0.91), "from 0 to 0.9"),
        ("ls", (0.81, 0.5, 0.5), (0.8, 0.5, 0.5), "azimuth"),
    ],
)
def test_each_limit_of_a_fit_is_where_the_paper_puts_it(method, inside, outside, words):
    assert halfspace.notes(*inside, method) == []
    assert [words in note for note in halfspace.notes(*outside, method)] == [True]


def test_the_default_is_the_papers_cloud():
    assert halfspace.reflection(0.2, 1) == halfspace.harmonic(0, 0.2, 1) == pytest.approx(0.708, abs=2e-3)  # Table 6
    first, second = halfspace.escape([0.3, 1], 0.85)
    assert halfspace.escape(0.3) == pytest.approx(first)
    assert halfspace.shadow_from_reciprocity(0.6, 0.7, 0.5, 0.3, 1) == pytest.approx(-0.2 * first / (first - second))


def test_the_first_two_orders_of_a_faint_harmonic():
    # For small g the phase function is 1 + 3g cos Θ, whose first harmonic is 1.5g sin θ sin θ′.
    g, mu, mu0 = 1e-4, 0.6, 0.8
    once = 1.5 * g * 0.8 * 0.6 / (4 * (mu + mu0))
    assert halfspace.harmonic(1, mu, mu0, g, order=1) == pytest.approx(once, rel=1e-3)
    twice = sum(x / 2 * quad(lambda t, x=x: (1 - t**2) / (t + x), 0, 1)[0] for x in (mu, mu0)) * 1.5 * g * once
    assert halfspace.harmonic(1, mu, mu0, g, order=2) == pytest.approx(twice, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: halfspace.coefficients(7, 0.5), "m is 7, but must be from 0 to 6"),
        (lambda: halfspace.reflection(0, 0), "both 0"),
        (lambda: halfspace.harmonic(0, 1, 1, method="ci", order=1), "belongs to the exact method"),
        (lambda: halfspace.shadow_from_reciprocity(0.6, 0.7, 0.5, 0.3, 0.3), "two different cosines"),
        (lambda: halfspace.shadow_from_reciprocity(0.6, 0.7, 1, 0.3, 0.4), "other than 1"),
        (lambda: halfspace.shadow_from_thickness([3]), "2 or more views"),
    ],
)
def test_what_has_no_answer_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
