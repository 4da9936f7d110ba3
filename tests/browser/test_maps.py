"""Maps in the browser: their labels, their ranges in a drag, and any picture made large."""

from itertools import combinations

import numpy as np
import pytest
from playwright.sync_api import expect

from sunfleck_dashboard import embed

#: Each label's and each marker's left, right, bottom and top in pixels, with the text as the browser measures it.
BOXES = """chart => {
    const plot = Bokeh.index.roots.map(view => view.model).find(x => x.name === chart)
    const layer = name => plot.renderers.find(x => x.data_source.name === name)
    const [width, height] = [plot.inner_width, plot.inner_height]
    const along = (range, value) => (value - range.start) / (range.end - range.start)
    function box({x, y}, i, w, h) {
        const [across, up] = [width * along(plot.x_range, x[i]), height * along(plot.y_range, y[i])]
        return [across - w / 2, across + w / 2, up - h / 2, up + h / 2]
    }
    const [words, marks] = [layer("levels").data_source.data, layer("marker").data_source.data]
    const size = parseFloat(layer("levels").glyph.text_font_size.value)
    const pen = Object.assign(document.createElement("canvas").getContext("2d"), {font: `${size}px Arial`})
    const label = (text, i) => [text, box(words, i, pen.measureText(text).width + 6, size + 4)]
    const markers = Array.from(marks.size, (size, i) => box(marks, i, size + 2, size + 2))
    return {width, height, size, markers, labels: Object.fromEntries(words.text.map(label))}
}"""


def apart(one, other):
    return one[1] <= other[0] or other[1] <= one[0] or one[3] <= other[2] or other[3] <= one[2]


def clear_labels(tab, chart):
    tab.page.wait_for_function(f"chart => Object.keys(({BOXES})(chart).labels).length > 1", arg=chart)
    seen = tab.page.evaluate(BOXES, chart)
    boxes = list(seen["labels"].values())
    assert all(apart(*pair) for pair in combinations(boxes, 2))
    assert all(apart(box, marker) for box in boxes for marker in seen["markers"])
    assert all(x0 >= 0 and x1 <= seen["width"] and y0 >= 0 and y1 <= seen["height"] for x0, x1, y0, y1 in boxes)
    return seen


def colour_range(tab, chart):
    image = tab.source(chart, "image")
    return image["low"][0], image["high"][0]


@pytest.mark.parametrize("size", [(1920, 1080), (390, 844)], ids=["projector", "phone"])
def test_a_label_gives_way_to_the_marker_and_the_others_stay(visit, size):
    tab = visit("band=near-infrared&pin.lai=4&pin.mu0=0.5", size)
    expect(tab.card("absorptance").locator(".legend")).to_have_text("This canopyPinned")
    for turn in range(2):
        before, places = clear_labels(tab, "absorptance"), tab.source("absorptance", "levels")
        tab.slide("Leaf area index", f"{round(places['x'][turn] * 20) / 20:g}")
        tab.slide("Sun cosine", f"{round(places['y'][turn], 2):g}")
        after = clear_labels(tab, "absorptance")
        assert after["labels"].get(places["text"][turn]) != before["labels"][places["text"][turn]]
    before = clear_labels(tab.slide("Sun cosine", 1).slide("Leaf area index", 8), "absorptance")
    assert clear_labels(tab.slide("Leaf area index", 7.9), "absorptance")["labels"] == before["labels"]


def test_a_range_is_still_while_the_slider_is_held_and_refits_after(visit):
    tab = visit()
    start, box = colour_range(tab, "albedo"), tab.page.get_by_role("slider", name="Leaf reflectance").bounding_box()
    tab.page.mouse.move(box["x"] + 0.12 * box["width"], y := box["y"] + box["height"] / 2)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + 0.8 * box["width"], y, steps=4)
    expect(tab.settle().card("albedo")).to_contain_text("above")
    assert colour_range(tab, "albedo") == start
    tab.page.mouse.up()
    low, high = colour_range(tab.settle(), "albedo")
    assert low < np.median(tab.image("albedo")) < high
    assert high > 4 * start[1]


def test_a_chart_fills_the_screen_stays_live_and_gives_the_focus_back(visit):
    tab = visit()
    page, card, small = tab.page, tab.card("albedo"), clear_labels(tab, "albedo")
    expect(card.get_by_role("img", name="Map of Albedo over LAI")).to_be_visible()
    card.get_by_role("button", name="Enlarge Albedo").press("Enter")
    assert page.get_by_role("dialog").bounding_box() == {"x": 0, "y": 0, "width": 1366, "height": 768}
    page.wait_for_function(f"() => ({BOXES})('albedo').width > 1100")
    assert clear_labels(tab, "albedo")["size"] > 1.6 * small["size"]
    page.keyboard.press("Tab")
    expect(card.get_by_role("button", name="Show controls")).to_be_focused()
    page.keyboard.press("Enter")
    page.get_by_role("slider", name="Leaf area index").click()  # a click fails on anything that is covered
    assert tab.settle().source("albedo", "marker")["x"][-1] == tab.value("Leaf area index") != 3
    tab.click("Dark")  # every chart is made anew
    expect(page.get_by_role("dialog")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(card.get_by_role("button", name="Enlarge Albedo")).to_be_focused()
    tab.card("scene").get_by_role("button", name="Enlarge").click()
    assert tab.card("scene").bounding_box()["height"] > 700
    tab.click("Compare").click("Explore")
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_an_embedded_chart_escapes_what_its_host_clips(browser, tmp_path):
    embed("compare").save(tmp_path / "page.html", resources="inline")
    context = browser.new_context(offline=True, viewport={"width": 1200, "height": 700}, has_touch=True)
    page = context.new_page()
    page.goto((tmp_path / "page.html").as_uri())
    page.add_style_tag(content="body { contain: strict; width: 1000px; height: 600px; margin: 40px }")  # as Jupyter has
    page.get_by_role("button", name="Enlarge").first.tap(timeout=60_000)
    assert page.get_by_role("dialog").bounding_box() == {"x": 0, "y": 0, "width": 1200, "height": 700}
    page.get_by_role("button", name="Close the large view").tap()
    expect(page.get_by_role("dialog")).to_have_count(0)
    context.close()


def test_a_pages_own_controls_come_beside_its_large_chart(visit):
    tab = visit("page=basics")
    tab.card("beer").get_by_role("button", name="Enlarge").click()
    tab.click("Show controls").page.locator("aside").get_by_role("slider", name="Sensor depth").fill("1")
    assert tab.settle().source("beer", "dots")["x"] == [3, 3]  # the sensor has joined the ground
    expect(tab.page.get_by_role("dialog")).to_be_visible()
    tab.page.keyboard.press("Escape")
    expect(tab.page.locator("main").get_by_role("slider", name="Sensor depth")).to_have_value("1")


def test_compares_titles_keep_their_height_and_their_number_at_any_width(visit):
    tab = visit("page=compare")
    title = tab.card("first-transmittance").locator("h2")
    measure = """(h2, text) => {
        h2.textContent = text
        return [h2.offsetHeight, h2.scrollWidth <= h2.clientWidth && h2.scrollHeight <= h2.clientHeight + 1]
    }"""
    texts = (
        "Exact: albedo",
        "Sellers (CLM): transmittance · max 0.00031",
        "Sellers (CLM): transmittance · max ≥1000\u202f%",
    )
    for width in (1366, 1280, 1200, 1024, 900, 700, 390, 320):
        tab.page.set_viewport_size({"width": width, "height": 768})
        (height, _), *longer = (title.evaluate(measure, text) for text in texts)
        assert longer == [[height, True]] * 2, width


def test_no_label_hides_a_crowd_of_contours(visit):
    tab = visit()
    for chart in ("albedo", "absorptance"):
        seen, lines = clear_labels(tab, chart), tab.source(chart, "contours")
        xs = [np.array(x, float) / 8 * seen["width"] for x in lines["xs"]]
        ys = [(np.array(y, float) - 0.02) / 0.98 * seen["height"] for y in lines["ys"]]
        for x0, x1, y0, y1 in seen["labels"].values():
            under = [
                ((x0 + 3 < x) & (x < x1 - 3) & (y0 + 3 < y) & (y < y1 - 3)).any() for x, y in zip(xs, ys, strict=True)
            ]
            assert sum(under) <= 2  # its own line, and one other at most
