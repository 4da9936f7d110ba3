"""The dashboard on a phone, worked by touch."""

from playwright.sync_api import expect

from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.state.settings import SETTINGS

PHONE = (390, 844)
PICTURES = "main :is(.card.chart, .card.scene, .picture)"
TOO_WIDE = (
    "[...document.querySelectorAll('html, header, aside, main')].filter(x => x.scrollWidth > x.clientWidth).length"
)
# iOS zooms in on a box whose text is under 16 pixels.
ZOOMING = "all => all.filter(x => parseFloat(getComputedStyle(x).fontSize) < 16).map(x => x.id)"


def centre(locator):
    locator.evaluate("x => x.scrollIntoView({block: 'center'})")
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def finger(tab, x, y, across=0, down=0, until=lambda: None):
    """Touch the screen, move, and lift."""
    touch = tab.page.context.new_cdp_session(tab.page).send
    touch("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
    for part in (0.25, 0.5, 0.75, 1) if across or down else ():
        point = {"x": x + part * across, "y": y + part * down}
        touch("Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": [point]})
    until()
    touch("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    return tab.settle()


def check_sliders_and_picture_show_together(tab):
    expect(tab.card("waiting")).to_have_count(0, timeout=60_000)
    assert tab.settle().page.evaluate(TOO_WIDE) == 0
    assert tab.page.locator("select, input:is([type=number], [type=text])").evaluate_all(ZOOMING) == []
    sliders = tab.page.locator("input[type=range]:visible")
    for slider in (sliders.first, sliders.last) if sliders.count() else ():
        centre(slider)
        expect(slider).to_be_in_viewport(ratio=0.99)
        topmost = min(tab.page.locator(PICTURES).all(), key=lambda picture: picture.bounding_box()["y"])
        if topmost.get_attribute("data-paired") is not None:  # a phone has room for one of its two views at a time
            topmost = topmost.get_by_text("From the side", exact=True)  # at the foot of the first
        expect(topmost).to_be_in_viewport(ratio=0.99)


def test_a_slider_and_its_picture_are_on_screen_together(visit):
    tab = visit(size=PHONE, touch=True)
    for page in PAGES.values():
        check_sliders_and_picture_show_together(tab.go(page.title))
    for page, slider, value, card in (
        ("Basics", "One leaf’s tilt", 50, "one-leaf"),
        ("Basics", "Leaf area", 2, "stand"),
        ("Layers", "Depth of the polar plot", 0.8, "intensity"),
        ("Leaves", "Sun cosine", 0.4, "g-function"),
        ("Compare", "Sector edge", 0.3, "second-albedo"),
    ):
        expect(tab.go(page).slide(slider, value).card(card)).to_be_in_viewport(ratio=0.7)
    tab = visit("lesson=dark-and-bright&step=2", size=PHONE, touch=True).click("4.7 times")
    assert tab.card("own-controls").bounding_box()["y"] < tab.card("moves").bounding_box()["y"] - 30
    tab = visit("lesson=low-sun&step=1", size=PHONE, touch=True)
    tab.card("prediction").get_by_role("button").first.tap()
    expect(tab.page.get_by_role("slider").first).to_be_in_viewport(ratio=0.99)
    expect(tab.click("Explain").card("explanation")).to_be_in_viewport()
    check_sliders_and_picture_show_together(tab)

    tab.click("Lesson")
    expect(tab.card("explanation")).to_be_hidden()
    assert tab.page.locator("main").bounding_box()["height"] > 0.85 * PHONE[1]


def test_a_finger_gets_help_and_scrolls_past_a_slider_without_moving_it(visit):
    tab = visit("lai=1", size=PHONE, touch=True)
    tip, slider = tab.page.get_by_role("tooltip"), tab.page.get_by_role("slider", name="Leaf area index")
    centre(slider)
    tab.page.locator("label[for=lai] .help-mark").tap()
    expect(tip).to_have_text(SETTINGS["lai"].control.help)
    pin = tab.page.get_by_role("button", name="Pin", exact=True)
    finger(tab, *centre(pin), until=lambda: expect(tip).to_contain_text("baseline"))
    expect(pin).to_be_visible()

    x, y = centre(slider)
    assert finger(tab, x, y, across=slider.bounding_box()["width"] / 2).value("Leaf area index") == 8
    assert finger(tab, x, y).value("Leaf area index") == 4
    assert finger(tab, x - 100, y, across=4, down=-70).value("Leaf area index") == 4
    assert slider.bounding_box()["y"] < y - 40


def test_an_odd_chart_fills_its_row_and_a_wide_table_fits_a_phone(visit):
    tab = visit("page=leaves", size=(1024, 768))
    first, second, third = (x.bounding_box()["width"] for x in tab.page.locator("main .card.chart").all()[:3])
    assert third > first + second
    tab.page.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
    table = tab.go("Spectrum").click("Pin").card("bands").locator("> div")
    expect(table).to_contain_text("Pinned")
    assert table.evaluate("x => x.scrollWidth <= x.clientWidth")
