"""Menus, help and the live sentence, for someone without a mouse or without the screen."""

from playwright.sync_api import expect

from sunfleck_dashboard.state.settings import SETTINGS


def test_arrows_only_move_through_a_menu(visit):
    tab, downloads = visit("leaf_reflectance=0.33"), []
    page = tab.page
    page.on("download", lambda download: downloads.append(download.suggested_filename))
    opener = page.get_by_role("button", name="Download")
    opener.focus()
    tab.press("ArrowDown", "ArrowDown", "End")
    expect(page.get_by_role("menuitem").last).to_be_focused()
    tab.press("Escape")
    expect(opener).to_be_focused()
    expect(opener).to_have_attribute("aria-expanded", "false")
    expect(tab.card("errands")).to_have_count(0)
    with page.expect_download():
        tab.press("ArrowUp", "ArrowDown", "Enter")
    assert downloads == ["sunfleck-explore.csv"]

    tab.click("Learn").card("answer").click(position={"x": 5, "y": 5})
    expect(page.get_by_role("menu")).to_have_count(0)
    tab.click("The canopy").press("Tab")
    expect(page.get_by_role("menu")).to_have_count(0)
    expect(page.get_by_role("button", name="Your data")).to_be_focused()
    tab.press("Enter", "End", "Enter")
    expect(page.get_by_role("button", name="Your data: Site")).to_be_focused()

    page.get_by_role("combobox", name="Plant type").focus()
    assert tab.press("ArrowDown").value("Leaf reflectance") == 0.33


def test_help_follows_the_tab_key_and_the_answer_is_read_out_after_a_drag(visit):
    tab = visit()
    page, tip = tab.page, tab.page.get_by_role("tooltip")
    tab.press("Tab", "Enter")
    expect(page.get_by_role("main")).to_be_focused()

    page.get_by_role("spinbutton", name="Leaf reflectance").focus()
    tab.press("Tab")
    expect(page.get_by_role("slider", name="Leaf transmittance")).to_be_focused()
    expect(tip).to_have_text(SETTINGS["leaf_transmittance"].control.help)
    tab.press("Escape")
    expect(tip).to_have_count(0)

    slider, spoken = page.get_by_role("slider", name="Leaf area index"), page.locator(".sheet [aria-live]").last
    slider.hover()
    expect(tip).to_have_text(SETTINGS["lai"].control.help)
    page.clock.install()
    page.mouse.down()
    tab.settle().page.clock.run_for(5000)
    expect(spoken).to_be_empty()
    page.mouse.up()
    expect(spoken).to_have_text(tab.settle().card("answer").text_content())
