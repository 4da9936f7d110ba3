"""Compare's ranges and its sentence."""

import numpy as np
import pytest

import sunfleck as sf
from sunfleck_dashboard.charts.style import scheme_style
from sunfleck_dashboard.exports.numbers import as_csv
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.words import signed, unmarked


def report(options, **canopy):
    session = Session()
    session.load({"page": "compare", **canopy} | {f"compare.{key}": value for key, value in options.items()})
    assert session.store.notices == ()
    return session.page().report()


def reaches(shown):
    return {chart.key: chart.plot.image.scale.high for chart in shown.charts}


@pytest.mark.parametrize(
    ("measure", "expected"), [("absolute", (0.005, 0.02, 0.1)), ("relative", (4, 20, 40))], ids=["absolute", "relative"]
)
def test_the_fixed_ranges_do_not_follow_the_data(measure, expected):
    for name, reach in zip(("narrow", "medium", "wide"), expected, strict=True):
        found = reaches(report({"measure": measure, "range": name}, band="near-infrared"))
        assert found["first-albedo"] == found["second-albedo"] == reach
        assert found["first-transmittance"] == found["second-absorptance"] == 2.5 * reach


@pytest.mark.parametrize("measure", ["absolute", "relative"])
@pytest.mark.parametrize("band", ["visible", "near-infrared"])
def test_the_rows_share_a_range_and_the_worst_absolute_error_is_on_it(measure, band):
    shown = report({"measure": measure}, band=band)
    found = reaches(shown)
    assert all(found[f"first-{x}"] == found[f"second-{x}"] for x in ("albedo", "transmittance", "absorptance"))
    for image in (chart.plot.image for chart in shown.charts):
        assert sum(image.values.min() < level < image.values.max() for level in image.contours) >= 2
        assert measure == "relative" or np.abs(image.values).max() <= image.scale.high


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"view": "curves", "light": "diffuse"}, "in this sun’s visible beam, none of the 5 albedo errors exceeds"),
        ({"view": "ranking", "light": "diffuse"}, "in diffuse visible light, 2 of the 10 albedo errors exceed"),
    ],
)
def test_the_verdict_says_which_errors_it_counts(options, said):
    assert f"For this one canopy {said}" in report(options).answer


def test_a_scheme_against_itself_has_no_error_to_report():
    shown = report({"first": "exact", "second": "exact"})
    assert "against itself is 0 everywhere" in shown.answer
    assert "off by" not in shown.answer
    assert {chart.plot.image.remark for chart in shown.charts} == {"0 everywhere"}
    assert unmarked(report({"second": "sellers"}).answer).count("Sellers") == 1


@pytest.mark.parametrize(
    ("options", "light", "share"),
    [
        ({"view": "curves", "share": "transmittance", "light": "diffuse"}, "direct", "transmittance"),
        ({"view": "ranking", "light": "diffuse", "share": "absorptance"}, "diffuse", "albedo"),
    ],
    ids=["curves", "ranking"],
)
def test_the_sentence_is_about_what_the_view_shows(options, light, share):
    options = options | {"drawn": sf.schemes.names(live=True)}
    canopy = sf.Canopy.uniform(3, sf.Leaf(0.45, 0.25), "chi:0.25", soil_albedo=0.2)
    values = {x: float(getattr(getattr(sf.solve(canopy, 0.7, x), light), share)) for x in sf.schemes.names(live=True)}
    errors = [value - values["exact"] for name, value in values.items() if name != "exact"]
    answer = unmarked(report(options, band="near-infrared").answer)
    assert f"{light} {share} of {values['exact']:.4f}" in answer
    assert f"by {signed(max(errors, key=abs), 4)}." in answer
    assert (f"{sum(abs(x) > 0.02 for x in errors)} of the {len(errors)}" in answer) == (share == "albedo")


def test_the_sector_edge_view_marks_the_present_edge():
    canopy = sf.Canopy.uniform(3, sf.Leaf(0.1, 0.05), "chi:0.25", soil_albedo=0.1)
    own, exact = (sf.solve(canopy, 0.7, x).direct.albedo for x in (sf.schemes.FourStream(0.81), "exact"))
    shown = report({"view": "edge", "reference": "sellers"}, mu_s=0.81)
    assert shown.charts[0].plot.dots[0].y == pytest.approx([own - exact])
    assert signed(own - exact, 4) in shown.answer


@pytest.mark.parametrize("view", ["maps", "curves", "ranking", "split", "edge"])
def test_each_sentence_about_one_band_names_it(view):
    answer = report({"view": view}, band="near-infrared").answer
    assert answer.startswith("In the near-infrared, ")
    assert "visible" not in answer


def test_a_scheme_keeps_its_colour_beside_your_model_which_has_its_own():
    plot = next(chart.plot for chart in report({"view": "yours"}).charts if chart.key == "yours-rank")
    colours = {name: bar.colour for name, bar in zip(plot.y.names, plot.bars, strict=True)}
    assert colours["Sellers (CLM)"] == scheme_style("sellers")[0]
    assert colours["Your model"] not in {scheme_style(name)[0] for name in sf.schemes.names()}


def test_the_ranking_shows_time_and_its_download_still_says_cost():
    shown = report({"view": "ranking"})
    table = next(card for card in shown.cards if card.key == "ranking")
    assert "cost" not in f"{shown.answer} {table.headers} {table.footnote} {shown.charts[0].plot.x.label}".lower()
    saved = as_csv(shown, {}).decode()
    assert all(f",{name}," in saved for name in ("Cost", "Cost of a case (Sellers = 1)"))
