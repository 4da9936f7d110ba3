"""The Layers page, against a calculator."""

import re
from dataclasses import replace

import numpy as np
import pytest

from sunfleck_dashboard.cards import Chart, Table
from tests.dashboard.test_pages import ODD, opened, run_the_python
from tests.flat_leaves import flat_leaves

VIEWS = ["overview", "sun-and-shade"]
BLACK = {"leaf_reflectance": 0, "leaf_transmittance": 0, "soil_albedo": 0}


def layers(view="sun-and-shade", light="all-sky", flux=400, unit="watts", **link):
    options = {"view": view, "light": light, "flux": flux, "unit": unit}
    return opened(page="layers", **{f"layers.{key}": value for key, value in options.items()}, **link)


def cards(session):
    return {card.key: card for card in session.page().report().cards}


def curves(chart):
    return {line.label: (np.asarray(line.x), np.asarray(line.y)) for line in chart.plot.lines if line.role != "guide"}


def test_clumped_black_leaves_have_the_textbooks_numbers():
    # Spherical leaves under a sun at 60° have K = 1, so a black sunlit leaf absorbs the whole flux.
    session = layers(light="direct", flux=500, angles="spherical", lai=4, clumping=0.6, mu0=0.5, **BLACK)
    report, shown = session.page().report(), cards(session)
    expected = {"sunlit_lai": 0.909, "shaded_lai": 3.091, "watts_per_sunlit_leaf": 500, "watts_per_shaded_leaf": 0}
    assert {name: report.numbers[name] for name in expected} == pytest.approx(expected, abs=5e-4)
    assert "**0.909** is sunlit" in report.answer
    assert [cell.text for cell in shown["totals"].rows[0][1:]] == ["0.909", "454.6", "500.0", "2285.0"]
    share, depth = curves(shown["sunlit"])["Sunlit"]
    np.testing.assert_allclose(share, 0.6 * np.exp(-0.6 * depth))
    np.testing.assert_allclose(curves(shown["fluxes"])["Beam"][0], 500 * np.exp(-0.6 * depth))
    np.testing.assert_allclose(curves(shown["per-leaf"])["Sunlit"][0], 500, rtol=1e-6)


def test_flat_leaves_in_sun_and_sky_have_the_two_flux_solution_in_photons():
    session = layers(unit="photons", angles="fixed:0", lai=2, diffuse_fraction=0.25, soil_albedo=0.3)
    known, numbers = flat_leaves(2, (0.1, 0.05), soil=0.3), session.page().report().numbers
    photons = {name: 4.57 * (300 * known["direct"][name] + 100 * known["diffuse"][name]) for name in known["direct"]}
    sunlit = 1 - np.exp(-2)
    assert numbers["micromoles_per_sunlit_leaf"] == pytest.approx(photons["absorbed_sunlit"] / sunlit)
    assert numbers["micromoles_per_shaded_leaf"] == pytest.approx(photons["absorbed_shaded"] / (2 - sunlit))
    beam, down, up = ([cell.value for cell in row[1:]] for row in cards(session)["budget"].rows)
    assert [beam[0], down[0], up[0]] == pytest.approx([1371, 457, photons["albedo"]])
    assert beam[1] + down[1] == pytest.approx(photons["transmittance"])


def test_photons_are_counted_only_in_the_visible():
    report = layers(unit="photons", band="near-infrared").page().report()
    assert "mol" not in repr((report.answer, report.cards, report.numbers))


@pytest.mark.parametrize("link", [{}, ODD, {"lai": 0}, {"light": "diffuse"}, {"clumping": 1.2, "lai": 0.05}])
def test_the_python_gives_the_numbers_in_watts(link):
    run_the_python(layers(**link))


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("link", [{"diffuse_fraction": 1}, {"light": "diffuse"}])
def test_with_no_beam_no_leaf_is_called_sunlit(view, link):
    page = layers(view, preset="snowy-conifer", **link, **{"pin.lai": 1}).page()
    report = page.report()
    shown = [replace(card, key="") for card in report.cards if isinstance(card, Chart | Table)]
    assert not re.search("sunlit", repr((report.answer, report.notes, shown, page.equations(), report.python())), re.I)
    assert "every leaf is in shade" in report.answer


def test_the_pin_keeps_its_own_sky():
    lines = curves(cards(layers(diffuse_fraction=0.9, **{"pin.diffuse_fraction": 0.5}))["fluxes"])
    assert (lines["Beam"][0][0], lines["Beam (pinned)"][0][0]) == pytest.approx((40, 200))


def test_a_beam_brighter_than_the_sun_is_pointed_out():
    assert "16000 W/m²" in layers(mu0=0.02).page().report().notes[0]
    assert not layers(mu0=0.02, flux=20).page().report().notes


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    ("link", "said"),
    [
        ({"lai": 0}, {"No leaves"}),
        ({"lai": 8, "mu0": 0.02, "angles": "fixed:90", "clumping": 1.2}, set()),
        ({"mu0": 1, "angles": "fixed:90"}, set()),
        ({"light": "direct", **BLACK}, {"None goes up", "No diffuse light here"}),
        ({"leaf_reflectance": 0.5, "leaf_transmittance": 0.5, "soil_albedo": 1}, {"None is absorbed"}),
    ],
)
def test_at_the_ends_every_line_is_on_its_axes_and_an_empty_plot_says_why(view, link, said):
    charts = layers(view, **link).page().report().charts
    for plot in (chart.plot for chart in charts):
        for x in (np.asarray(line.x) for line in plot.lines):
            assert plot.x.low - 1e-5 <= x.min() <= x.max() <= plot.x.high + 1e-5
    if view == "sun-and-shade":
        said = said - {"None goes up", "No diffuse light here"}
    assert {text.text for chart in charts for text in chart.plot.texts if text.text.startswith("No")} == said


@pytest.mark.parametrize(("streams", "chi", "count"), [(2, 0, 2), (12, 0, 12), (8, 1, 2)])
def test_the_polar_plot_has_one_dot_for_each_matched_stream(streams, chi, count):
    top = {"layers.depth": 0, "layers.light": "diffuse"}
    (dots,) = cards(opened(page="layers", streams=streams, chi=chi, **top, **BLACK))["intensity"].plot.dots
    assert (len(dots.x), dots.label.split()[0]) == (count, str(count))
    radius = np.hypot(dots.x, dots.y)  # an even sky goes down, and black leaves send nothing up
    np.testing.assert_allclose(radius, np.repeat([radius[0], 0], count // 2), atol=1e-9)
    assert (dots.x[: count // 2] > 0).all()
