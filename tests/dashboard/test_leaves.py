"""The Leaves page, against a calculator."""

import numpy as np
import pytest
from scipy.special import expn

import sunfleck as sf
from sunfleck_dashboard.views.markup import key
from tests.dashboard.test_pages import opened, run_the_python


def report(**link):
    return opened(page="leaves", **link).page().report()


def table(**link):
    return next(card for card in report(**link).cards if card.key == "by-hand")


def test_the_ross_goudriaan_row_is_what_a_calculator_gives():
    shown = table(chi=0.25, mu0=0.5, lai=2)
    row = {header: cell.text for header, cell in zip(shown.headers[1:], shown.rows[1][1:], strict=True)}
    assert [row[name] for name in ("φ₁", "φ₂", "G", "K", "τb")] == ["0.3211", "0.3137", "0.4780", "0.9560", "0.1478"]
    assert "fitted" not in shown.footnote


def test_a_textbooks_nine_angles_give_its_sky_but_for_the_sum_of_their_weights():
    zenith = np.radians(np.arange(5, 90, 10))
    printed = 2 * np.sum(np.exp(-0.5 * 3 / np.cos(zenith)) * np.sin(zenith) * np.cos(zenith)) * np.radians(10)
    assert printed / report(angles="spherical").numbers["tau_d_ross_goudriaan"] == pytest.approx(1.005, abs=2e-4)


def test_outside_its_range_the_line_is_the_one_that_sellers_uses_and_says_so():
    session = opened(page="leaves", chi=-0.8, clumping=0.5)
    beam = sf.profile(session.store.scenario.canopy, 0.7, "sellers").beam.sel(light="direct")[-1]
    assert session.page().report().numbers["tau_b_ross_goudriaan"] == pytest.approx(float(beam))
    assert "so it is given −0.4" in table(chi=-0.8).footnote


@pytest.mark.parametrize(("lai", "clumping"), [(0.05, 1), (3, 1), (8, 0.5)])
def test_spherical_leaves_pass_twice_the_third_exponential_integral_of_the_sky(lai, clumping):
    numbers, gap = report(angles="spherical", lai=lai, clumping=clumping).numbers, 2 * expn(3, clumping * lai / 2)
    assert (numbers["tau_d"], numbers["Kd"]) == pytest.approx((gap, -np.log(gap) / (clumping * lai)), abs=1e-6)


@pytest.mark.parametrize("angles", ["fixed:0", "fixed:40", "fixed:90", "planophile"])
@pytest.mark.parametrize("lai", [0, 1e-9])
def test_with_no_leaves_kd_is_1_whatever_their_angles(angles, lai):
    assert report(angles=angles, lai=lai).numbers["Kd"] == pytest.approx(1, abs=2e-5)


def test_in_a_stack_the_numbers_are_the_chosen_layers_alone():
    link = {"preset": "rainforest", "layer": 2, "layer2.angles": "fixed:0"}
    shown = report(**link)
    assert shown.numbers["tau_d"] == pytest.approx(np.exp(-2))
    assert "that layer’s leaf area index (LAI) of 2." in shown.answer
    run_the_python(opened(page="leaves", **link))


@pytest.mark.parametrize("angles", ["fixed:0", "fixed:90", "chi:0.98", "chi:-0.98", "planophile", "ellipsoidal:10"])
@pytest.mark.parametrize("mu0", [0.02, 1])
def test_the_sun_and_every_curve_are_on_the_axes_unless_the_plot_says_why(angles, mu0):
    for chart in report(angles=angles, mu0=mu0, leaf_transmittance=0).charts:
        plot = chart.plot
        words = key(plot, legend=True)
        assert all(dots.y[0] <= plot.y.high for dots in plot.dots), chart.key
        fits = all(np.abs(line.y).max() <= plot.y.high for line in plot.lines)
        assert fits or (chart.key != "density" and "off the" in words), chart.key
