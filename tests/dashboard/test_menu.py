"""The menu of pages, and the buttons beside a page's question."""

import pytest

from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.views.header import header
from sunfleck_dashboard.views.tools import tools


@pytest.mark.parametrize("screen", ["wide", "compact"])
def test_every_page_is_in_the_menu(screen):
    controls = [x for x in header(Session().store)[0].controls if {"tabs", screen} <= set(x.look.split())]
    listed = {(choice.value, choice.label) for control in controls for choice in control.choices}
    assert listed >= {(key, page.title) for key, page in PAGES.items()}


@pytest.mark.parametrize(("page", "offered"), [("explore", True), ("thick", False)])
def test_runs_are_offered_where_there_is_a_canopy_to_keep(page, offered):
    shown = Session().page(page)
    assert ("runs" in [control.key for control in tools(shown, shown.report()).controls]) == offered


@pytest.mark.parametrize(("page", "view"), [("compare", "costs"), ("crowns", "maps")])
def test_reset_keeps_the_view(page, view):
    session = Session()
    session.load({"page": page, f"{page}.view": view, "compare.light": "diffuse", "lai": 1})
    session.handle("reset")
    assert (session.store.options, session.store.scenario.lai) == ({f"{page}.view": view}, 3)


@pytest.mark.parametrize("screen", ["wide", "compact"])
@pytest.mark.parametrize(("label", "view"), [("Four short cuts", "costs"), ("Your model", "yours")])
def test_the_menu_leads_to_two_of_compares_views_and_out_again(screen, label, view):
    session = Session()
    controls = [x for x in header(session.store)[0].controls if screen in x.look.split()]
    (value,) = (choice.value for control in controls for choice in control.choices if choice.label == label)
    session.handle("page", value)
    assert (session.store.page, session.page()["view"]) == ("compare", view)
    assert header(session.store)[0].values == {"page": value}
    session.handle("page", "compare")
    assert session.page()["view"] == "maps"
