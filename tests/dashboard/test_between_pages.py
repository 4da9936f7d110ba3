"""What must agree from one page to the next, and the buttons that lead between them."""

import pytest

from sunfleck_dashboard.charts.style import scheme_style
from sunfleck_dashboard.exports import as_file
from sunfleck_dashboard.views.sheet import sheet
from tests.dashboard.test_pages import opened


def cards(session):
    return {card.key: card for card in sheet(session.page())}


@pytest.mark.parametrize(
    "link",
    [
        {"page": "crowns"},
        {"page": "crowns", "cover": 1},
        {"page": "layers"},
        {"page": "layers", "layers.view": "sun-and-shade"},
        {"page": "layers", "layers.view": "sun-and-shade", "diffuse_fraction": 1},
        {"page": "sensitivity"},
        {"page": "sensitivity", "sensitivity.view": "map"},
    ],
)
def test_a_sentence_for_one_band_names_it(link):
    answer = opened(**link, band="near-infrared", scheme="sellers").page().report().answer
    assert ("near-infrared" in answer, "visible" in answer) == (True, False)


@pytest.mark.parametrize(
    ("page", "leads_to", "view"),
    [*((x, "compare", "costs") for x in ("layers", "crowns", "spectrum")), ("basics", "lessons", None)],
)
def test_the_button_at_the_foot_leads_on_with_the_same_canopy(page, leads_to, view):
    session = opened(page=page, lai=2)
    session.handle(sheet(session.page())[-1].controls[0].key)
    store = session.store
    assert (store.page, store.options.get("compare.view"), store.scenario.lai) == (leads_to, view, 2)


def test_a_lesson_has_no_such_button_even_away_from_its_step():
    session = opened(lesson="sunflecks")
    session.handle("page", "layers")
    assert "answer" in cards(session)
    assert "onward" not in cards(session)


@pytest.mark.parametrize(
    ("page", "shown", "saved"),
    [("site", "'Soil'", ",Ground,"), ("layers", "title='What one layer loses'", "\nWhat a uniform canopy loses,")],
)
def test_downloads_keep_a_name_that_the_page_has_changed(page, shown, saved):
    report = opened(page=page).page().report()
    csv = as_file(report, "csv", {}).decode()
    assert (shown in repr(report.cards), saved in csv, ",Soil," in csv) == (True, True, False)


def test_a_colour_means_one_thing():
    fluxes, energy = cards(opened(page="site"))["fluxes"].plot, cards(opened(page="spectrum"))["energy"].plot
    assert {x.label: x.colour for x in fluxes.lines} == {x.label: x.colour for x in (*energy.lines, *energy.areas)}
    lines = [x for chart in opened(page="layers").page().report().charts for x in chart.plot.lines]
    (shaded,) = (x for x in lines if x.label == "Shaded")
    assert shaded.colour != scheme_style("sellers")[0]


def test_site_lists_the_formats_while_it_waits_for_a_file():
    assert "AmeriFlux" in cards(opened(**{"page": "site", "site.source": "tower"}))["formats"].html
