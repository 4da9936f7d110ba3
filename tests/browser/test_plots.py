"""Plots in the browser, and what they need of Panel and Bokeh. See docs/browser.md if one fails after an upgrade."""

import json
import re

import numpy as np
from playwright.sync_api import expect

from sunfleck_dashboard import embed

DRAWN = """() => {
    const plot = Bokeh.index.roots.map(view => view.model).find(x => x.name === "albedo")
    const [image] = plot.renderers[0].data_source.data.smooth
    return {shape: image.shape, dimension: image.dimension, first: image[0]}
}"""


def test_a_map_is_smoothed_into_an_array_of_bokehs_own(visit):
    tab = visit()
    drawn, nodes = tab.page.evaluate(DRAWN), tab.image("albedo")
    assert drawn["dimension"] == 2, "bokehArray in internals.js no longer makes an array that Bokeh can draw"
    assert drawn["shape"] == [35 * 3, 40 * 3]
    weights = np.array([5, 1]) / 6  # the first cell's centre is a sixth of the way to the next node
    np.testing.assert_allclose(drawn["first"], weights @ nodes[:2, :2] @ weights, rtol=1e-6)


def test_closed_plots_leave_nothing_behind(visit):
    tab = visit()
    count = "[Bokeh.documents.length, Object.keys(Bokeh.index).length, document.body.childElementCount]"
    before = tab.page.evaluate(count)
    after = tab.click("Compare").go("Leaves").click("Dark").click("Explore").page.evaluate(count)
    assert after == before, "forgetDocument in internals.js, or Figure.dispose, no longer works"


def test_a_surface_waits_for_every_part_of_an_answer(visit):
    """Some versions of Panel deliver them apart."""
    tab = visit()
    sheet = "Bokeh.documents[0].get_model_by_name('sheet').data"
    tab.page.evaluate(f"""() => {{
        const content = JSON.parse({sheet}.content)
        content.cards = {{late: {{title: "", html: "All here"}}}}
        content.editions.layout = 99
        {sheet}.setv({{content: JSON.stringify(content)}}, {{sync: false}})
    }}""")
    expect(tab.card("albedo")).to_be_visible()
    layout = json.dumps([99, [{"key": "late", "kind": "prose", "span": 12, "look": ""}]])
    tab.page.evaluate(f"layout => {sheet}.setv({{layout}}, {{sync: false}})", layout)
    expect(tab.card("late")).to_have_text("All here")


def test_a_bar_has_a_tooltip(visit):
    tab = visit("page=sensitivity")
    bars = tab.page.locator(".slot").first.bounding_box()
    tab.page.mouse.move(bars["x"] + 0.75 * bars["width"], bars["y"] + 0.1 * bars["height"], steps=3)
    expect(tab.page.locator(".bk-tooltip-content:visible")).to_contain_text(re.compile(r"high end.*0\.00\d"))


def test_an_embedded_page_draws_with_no_server_and_no_network(browser, tmp_path):
    embed("explore", lai=5).save(tmp_path / "page.html", resources="inline")
    context = browser.new_context(offline=True)
    page = context.new_page()
    page.goto((tmp_path / "page.html").as_uri())
    expect(page.get_by_role("spinbutton", name="Leaf area index")).to_have_value("5", timeout=60_000)
    page.wait_for_function("Bokeh.index.roots.some(view => view.model.name === 'albedo')")
    assert page.evaluate(DRAWN)["first"] > 0
    context.close()
