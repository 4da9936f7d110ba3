"""The drawn canopy, as the browser lays it out."""

from itertools import combinations

LABELS = """view => {
    const frame = view.getBoundingClientRect()
    return [...view.querySelectorAll(".label")].map(label => {
        const box = label.querySelector("rect").getBoundingClientRect(), text = label.querySelector("text")
        return {
            text: label.textContent, size: text.getAttribute("font-size") * text.getScreenCTM().a,
            left: box.left, right: box.right, top: box.top, bottom: box.bottom,
            inside: box.left >= frame.left && box.right <= frame.right && box.top >= frame.top
                && box.bottom <= frame.bottom,
        }
    })
}"""


def overlap(a, b):
    return a["left"] < b["right"] and b["left"] < a["right"] and a["top"] < b["bottom"] and b["top"] < a["bottom"]


def test_the_longest_labels_are_legible_and_apart_at_any_width(visit):
    # White leaves over white soil, against a pin of bare black soil: every number has all its digits.
    white = "leaf_reflectance=1&soil_albedo=1&diffuse_fraction=1&pin.lai=0&pin.soil_albedo=0"
    tab = visit(f"layer6.share=1&scheme=sellers&{white}", size=(390, 844))
    for width in (390, 600, 900, 1366):
        tab.page.set_viewport_size({"width": width, "height": 768})
        tab.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        labels = tab.card("scene").locator(".view").evaluate(LABELS)
        assert len(labels) == 11
        assert any("100.0\u202f% (+100.0)" in label["text"] for label in labels)
        assert [label for label in labels if not label["inside"] or label["size"] < 11] == []
        assert [pair for pair in combinations(labels, 2) if overlap(*pair)] == []


def test_the_drawing_the_sector_edge_and_the_maps_fit_a_laptop(visit):
    tab = visit("pin.lai=1")
    before = tab.card("scene").screenshot()
    tab.slide("Sector edge", 0.866)
    assert tab.card("scene").screenshot() != before
    assert "30.0°" in tab.card("edge").inner_text()
    for key in ("scene", "edge", "albedo", "transmittance", "absorptance"):
        box = tab.card(key).bounding_box()
        assert 0 < box["y"] < box["y"] + box["height"] <= 768, key


def test_a_stands_two_views_keep_their_labels_apart_and_their_photons_in_place(visit):
    white = "leaf_reflectance=0.95&soil_albedo=1&diffuse_fraction=1&pin.lai=0&pin.soil_albedo=0"
    tab = visit(f"page=crowns&{white}")
    tab.click("Send photons")
    scene = tab.card("scene")
    scene.locator(".tally").wait_for()
    for width, stacked in ((390, True), (600, False), (1366, False)):
        tab.page.set_viewport_size({"width": width, "height": 768})
        tab.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        labels = scene.locator(".view").evaluate(LABELS)
        assert [label for label in labels if not label["inside"] or label["size"] < 11] == []
        assert [pair for pair in combinations(labels, 2) if overlap(*pair)] == []
        side, above = (next(x for x in labels if x["text"] == name) for name in ("From the side", "From the air"))
        assert (above["top"] > side["bottom"]) == stacked
        # A canvas that is stretched to fit would move the photons off their trees.
        assert scene.locator("canvas").evaluate("x => [x.width - x.clientWidth, x.height - x.clientHeight]") == [0, 0]
