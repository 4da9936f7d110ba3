"""axe-core's rules. The pages take turns at the four mixtures of screen and theme, which keeps this quick."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from sunfleck_dashboard.pages import PAGES

LOOKS = [(phone, dark) for phone in (False, True) for dark in (False, True)]
# Only the faults are passed back, since the full results take longer to send than to find.
GRAVE = """async () => (await axe.run({resultTypes: ["violations"]})).violations
    .filter(rule => ["serious", "critical"].includes(rule.impact))
    .flatMap(rule => rule.nodes.map(node => `${rule.id}: ${node.html.slice(0, 200)}`))"""


def faults(tab):
    expect(tab.card("waiting")).to_have_count(0, timeout=60_000)
    if not tab.settle().page.evaluate("'axe' in window"):
        tab.page.evaluate(Axe().axe_script)
    return tab.page.evaluate(GRAVE)


def opened(visit, query, phone, dark):
    return visit(f"{query}&dark={dark}", size=(390, 844) if phone else (1366, 768), touch=phone)


@pytest.mark.parametrize(("phone", "dark"), LOOKS)
def test_no_page_has_a_serious_fault(visit, phone, dark):
    pages = list(PAGES.values())[LOOKS.index((phone, dark)) :: len(LOOKS)]
    tab = opened(visit, f"page={pages[0].key}", phone, dark)
    for page in pages:
        assert faults(tab.go(page.title)) == [], page.title


@pytest.mark.parametrize(("phone", "dark"), [(False, True), (True, False)])
def test_nor_has_a_lesson_a_menu_or_an_aside(visit, phone, dark):
    tab = opened(visit, "lesson=low-sun&step=1", phone, dark).explain()
    assert faults(tab) == []
    tab.click("Leave").click("Show the Python" if phone else "Runs")
    tab.card("tabs").locator("[aria-haspopup]:visible").last.click()
    assert faults(tab) == []

    tab.card("answer").evaluate("x => x.append(document.createElement('button'))")
    assert faults(tab) == ["button-name: <button></button>"]  # so axe does see into the shadow roots
