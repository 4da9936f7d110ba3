import numpy as np
import pytest
from playwright.sync_api import expect

import sunfleck as sf
from sunfleck_dashboard.pages import PAGES
from tests.servers import panel_serve
from tests.support import tower_file

UNNAMED = "all => all.filter(x => !(x.ariaLabel || x.textContent.trim()) || x.tabIndex < 0).map(x => x.outerHTML)"
SPILLING = """cards => cards.filter(x => x.scrollWidth > x.clientWidth + 2 && x.clientWidth).map(x => x.dataset.card)"""


@pytest.mark.parametrize("size", [(1366, 768), (820, 1180)])
def test_every_page_fits_and_names_its_controls(visit, size):
    tab = visit("dark=true" if size[0] < 1000 else "", size)
    for page in PAGES.values():
        expect(tab.go(page.title).card("question")).to_have_text(page.question)
        expect(tab.card("waiting")).to_have_count(0, timeout=60_000)
        tab.settle()
        expect(tab.card("failure")).to_have_count(0)
        assert tab.page.locator("input:visible, select:visible, button:visible").evaluate_all(UNNAMED) == []
        assert tab.page.locator("[data-card]").evaluate_all(SPILLING) == []
        assert tab.page.locator(".slot").evaluate_all("x => x.every(a => a.firstChild.clientHeight > 120)")


def test_the_keyboard_alone_works_a_slider_and_a_tab(visit):
    tab = visit()
    tab.page.get_by_role("slider", name="Leaf area index").focus()
    for _ in range(4):
        tab.page.keyboard.press("ArrowRight")
    assert tab.settle().source("albedo", "marker")["x"][-1] == 3.2
    tab.page.get_by_role("button", name="Explore").focus()
    tab.page.keyboard.press("Tab")
    tab.page.keyboard.press("Enter")
    expect(tab.card("question")).to_contain_text("How wrong")


def test_the_thick_layer_plots_the_engines_reflection(visit):
    tab = visit("page=thick").slide("Asymmetry factor", 0.6).slide("Sun cosine", 0.3).slide("Shadow parameter", 0.1)
    zenith, values = tab.line("plane", "Exact")
    expected = sf.halfspace.reflection(np.cos(np.radians(zenith)), 0.3, np.where(zenith < 0, 180, 0), 0.6, shadow=0.1)
    np.testing.assert_allclose(values, expected, rtol=1e-5)


def test_a_papers_figure_opens_in_explore(visit):
    tab = visit("page=papers")
    tab.page.get_by_role("listbox", name="Figure").select_option("qiu-6")
    expect(tab.card("claims")).to_contain_text("0.051, 0.044", timeout=60_000)
    expect(tab.click("Open in Explore").card("scene")).to_contain_text("50°")


def test_a_bad_link_is_named_as_text_and_the_rest_loads(visit):
    tab = visit("lai=<img src=x>&mu0=0.3")
    expect(tab.card("notices")).to_contain_text("lai is <img src=x>")
    assert tab.value("Sun cosine") == 0.3


def test_a_scenario_is_saved_and_opened_and_a_figure_downloads(visit):
    tab = visit("preset=rainforest&lai=5.5")
    with tab.page.expect_download() as saved:
        tab.click("Save")
    tab.click("Reset").upload("open", "mine.toml", saved.value.path().read_bytes())
    expect(tab.page.get_by_role("spinbutton", name="Leaf area index")).to_have_value("5.5")
    assert tab.download("pdf").path().read_bytes().startswith(b"%PDF")


def test_sobol_shows_progress_and_can_be_cancelled(visit):
    tab = visit("page=sensitivity&sensitivity.view=sobol&preset=snowy-conifer").click("Run Sobol")
    expect(tab.page.get_by_role("progressbar")).to_be_visible()
    expect(tab.click("Cancel").page.get_by_role("progressbar")).to_have_count(0)
    tab.choose("Plant type", "tian").choose("Scheme", "sellers").click("Run Sobol")
    expect(tab.card("spread")).to_be_visible(timeout=90_000)
    study = sf.sensitivity.Study(sf.Canopy.uniform(3, sf.Leaf(0.05, 0.05), soil_albedo=0.9), 0.7, 0.2, "sellers")
    assert tab.settle().source("indices", "bars")["right"][8] == pytest.approx(
        study.sobol().total.max().item(), abs=1e-6
    )


def test_uploads_arrive_whole_and_names_stay_text(visit):
    tab = visit("page=measured")
    tab.upload("measured.file", "<b>x.csv", "angle\n" + "20\n40\n" * 200_000)  # more than one piece
    expect(tab.card("answer")).to_contain_text("In <b>x.csv, the leaves tilt 30.0°", timeout=60_000)
    expect(tab.card("groups")).to_contain_text("400000")
    tab.go("Site").click("Tower file").upload("site.file", "tower.csv", tower_file())
    expect(tab.card("answer")).to_contain_text("does not say where", timeout=60_000)
    for name, value in (("Latitude", "40"), ("Longitude", "-75"), ("UTC offset", "-5")):
        tab.page.get_by_role("spinbutton", name=name).fill(value)
        tab.page.keyboard.press("Enter")
    expect(tab.card("answer")).to_contain_text("RMSE", timeout=60_000)
    assert np.nanmax(tab.source("albedo", "dots")["y"]) == pytest.approx(0.2)


def test_a_lost_connection_is_announced_and_the_canopy_survives_a_reload(visit, tmp_path):
    with panel_serve(tmp_path / "log") as (url, _):
        tab = visit(url=url, errors_expected=True).slide("Leaf area index", 6.5)
        tab.page.wait_for_function("location.search.includes('lai=6.5')")
        tab.page.reload()
        assert tab.settle().value("Leaf area index") == 6.5
    expect(tab.page.locator("#offline")).to_be_visible(timeout=30_000)
