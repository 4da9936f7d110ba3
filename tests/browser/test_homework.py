import csv
import io
import math
from pathlib import Path

from playwright.sync_api import expect


def beer(lai):
    return f"{100 * math.exp(-lai / 2):.1f}"


def test_a_lesson_is_done_as_homework_through_back_and_a_reload(visit):
    tab = visit("page=lessons").click("Beer's law and sunflecks")
    expect(tab.page.get_by_role("slider")).to_have_count(0)
    tab.click("None").slide("Leaf area index", 3).click("Explain")
    expect(tab.card("explanation")).to_contain_text(beer(1))
    expect(tab.card("yours")).to_contain_text(beer(3))
    tab.page.get_by_role("button", name="Next").press("Enter")
    expect(tab.card("ask").get_by_role("heading", name="Twice the leaves")).to_be_focused()

    tab.click("Half as much: 18 %").slide("Leaf area index", 4)
    tab.page.go_back()
    expect(tab.card("marked")).to_contain_text("None ✗ Your answer")
    assert tab.settle().value("Leaf area index") == 3
    tab.page.reload()
    expect(tab.settle().card("marked")).to_contain_text("None ✗ Your answer")
    assert tab.click("Next").value("Leaf area index") == 4

    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    link = tab.click("Copy link").page.evaluate("navigator.clipboard.readText()")
    other = visit(link.partition("?")[2])
    expect(other.card("ask")).to_contain_text("step 2 of 5")
    expect(other.card("curtain")).to_be_visible()
    assert other.click("None").value("Leaf area index") == 4

    tab.click("Explain").click("Next")
    for choice in ("The same as doubling the leaves", "More"):
        tab.click(choice).click("Explain").click("Next")
    tab.slide("Leaf area index", 3.7).click("Explain").click("Next")
    expect(tab.card("answer-sheet")).to_contain_text("first try: 2 of 4. Challenges met unaided: 1 of 1")
    tab.page.get_by_role("textbox", name="Your name").fill("Group 7")
    with tab.page.expect_download() as sheet:
        tab.click("The same as a spreadsheet (CSV)")
    first = next(csv.DictReader(io.StringIO(Path(sheet.value.path()).read_text("utf-8-sig"))))
    assert (first["Name"], first["Prediction"]) == ("Group 7", "None")
    assert beer(3) in first["Own numbers"]


def test_a_run_is_named_added_and_still_there_after_a_reload(visit):
    tab = visit("lai=2").click("Runs")
    tab.page.get_by_role("textbox", name="Name").fill("<i>Thin")
    tab.click("Add this canopy").slide("Leaf area index", 5)
    tab.page.wait_for_url("**lai=5**runs=*")
    tab.page.reload()
    expect(tab.settle().card("runs")).to_contain_text("How it differs from <i>Thin")
    expect(tab.card("runs")).to_contain_text("Leaf area index 5")
