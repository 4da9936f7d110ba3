"""The Crowns page in a browser."""

from playwright.sync_api import expect


def test_it_fits_a_projector_and_its_buttons_work(visit):
    tab = visit("page=crowns").choose("Example stand", "medium-snow")
    in_sight = [*map(tab.card, ("answer", "scene", "by-sun")), tab.page.get_by_role("slider", name="Clumping index")]
    assert all(box["y"] + box["height"] <= 768 for box in (part.bounding_box() for part in in_sight))

    offer = tab.page.get_by_role("button", name="Give the canopy").inner_text()
    before = tab.card("by-sun").bounding_box()
    assert tab.click(offer).card("by-sun").bounding_box() == before
    index = offer.rpartition(" ")[2]
    assert tab.value("Clumping index") == float(index)
    expect(tab.card("by-sun")).to_contain_text(f"Your index, Ω = {index}")

    expect(tab.card("by-sun").get_by_text("Your index")).to_be_in_viewport(ratio=1)
    footnote = tab.click("Error maps").card("colours").bounding_box()
    assert footnote["y"] + footnote["height"] <= 768

    tab.click("Curves").click("Check with photons").click("Cancel")
    expect(tab.page.locator("progress")).to_have_count(0)
    expect(tab.card("benchmark")).to_have_count(0)


def test_on_a_phone_a_flight_brings_the_drawing_into_view(visit):
    tab = visit("page=crowns", size=(390, 844), touch=True)
    side = tab.card("scene").get_by_text("Reflected", exact=True)
    tab.page.get_by_role("button", name="Send photons").evaluate("x => x.scrollIntoView({block: 'end'})")
    expect(side).not_to_be_in_viewport()
    tab.click("Send photons").card("scene").locator(".tally").wait_for()
    expect(side).to_be_in_viewport()
