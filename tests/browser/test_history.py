"""The browser's Back and Forward buttons, and what the address holds."""

from playwright.sync_api import expect

from sunfleck_dashboard.pages import PAGES

# Both happen in one turn of the browser, far inside the pause that follows a slider.
SLIDE_THEN_CLICK = """(slider, button) => {
    slider.value = 5
    slider.dispatchEvent(new Event("input"))
    slider.dispatchEvent(new Event("change"))
    button.click()
}"""


def expect_page(tab, key):
    expect(tab.card("question")).to_have_text(PAGES[key].question)
    expect(tab.page).to_have_title(f"{PAGES[key].title} · Sunfleck")
    assert f"page={key}" in tab.settle().page.evaluate("location.search")


def test_back_and_forward_go_through_the_pages_and_keep_the_canopy(visit):
    tab = visit(size=(1366, 500))
    entries = tab.page.evaluate("history.length")
    tab.slide("Leaf area index", 2).slide("Leaf area index", 4)
    tab.page.locator("main").evaluate("x => x.scrollTo(0, 50)")
    compare = tab.page.get_by_role("button", name="Compare").element_handle()
    tab.page.get_by_role("slider", name="Leaf area index").evaluate(SLIDE_THEN_CLICK, compare)
    expect_page(tab, "compare")
    assert tab.page.locator("main").evaluate("x => x.scrollTop") == 0

    tab.go("Layers").page.reload()
    expect_page(tab.settle(), "layers")
    tab.slide("Leaf area index", 6)
    for move, key in ((-1, "compare"), (-1, "explore"), (+2, "layers")):
        tab.page.evaluate("move => history.go(move)", move)
        expect_page(tab, key)
        assert tab.value("Leaf area index") == 6
        assert "lai=6" in tab.page.evaluate("location.search")
    assert tab.page.evaluate("history.length") == entries + 2


def test_a_lesson_moves_the_focus_and_has_an_entry_for_each_step(visit):
    tab = visit("lesson=low-sun&step=1")
    question, why = (tab.card(key).locator("[data-focus]") for key in ("ask", "explanation"))
    expect(question).not_to_be_focused()
    tab.explain()
    expect(why).to_be_focused()
    assert "progress=" in tab.page.evaluate("location.search")

    tab.click("Next")
    expect(tab.card("ask")).to_contain_text("step 2 of")
    expect(question).to_be_focused()
    theme = tab.click("Dark").page.get_by_role("button", name="Light", exact=True).first
    expect(theme).to_be_focused()

    tab.page.go_back()
    expect(tab.card("ask")).to_contain_text("step 1 of")
    expect(why).to_be_visible()
    expect(question).to_be_focused()
    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    copied = tab.click("Copy link").page.evaluate("navigator.clipboard.readText()")
    assert "step=1" in copied
    assert "progress=" not in copied
    expect(tab.click("Leave").page.get_by_role("main")).to_be_focused()
