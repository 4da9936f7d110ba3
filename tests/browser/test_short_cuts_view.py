"""Compare's four short cuts in a browser."""

import pytest
from playwright.sync_api import expect


def test_the_bars_are_to_scale_and_lead_to_their_pages_and_back(visit):
    tab = visit("page=compare&lai=2").click("Four short cuts")
    picture = tab.card("short-cuts")
    expect(picture).to_be_in_viewport(ratio=1)
    bar = picture.get_by_role("button", name="No crowns, Near-infrared")
    said = float(bar.locator(".numbers > span").first.inner_text())
    zero, tick = (picture.get_by_text(x, exact=True).bounding_box() for x in ("0", "+0.05"))
    zero, tick, drawn = (
        zero["x"] + zero["width"] / 2,
        tick["x"] + tick["width"] / 2,
        bar.locator(".length").bounding_box(),
    )
    assert (drawn["x"], drawn["width"]) == pytest.approx((zero, said / 0.05 * (tick - zero)), abs=3)

    bar.press("Enter")
    expect(tab.card("answer")).to_contain_text("too bright by")
    tab.page.go_back()
    picture.get_by_role("button", name="Two streams, Visible").click()
    expect(tab.card("answer")).to_contain_text("all-sky albedo")
    assert tab.value("Leaf area index") == 2
