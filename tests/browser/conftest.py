import os
from urllib.parse import urlsplit

import numpy as np
import pytest

from sunfleck_dashboard.exports import FILES
from tests.servers import CHROMIUM, HEADLESS_SHELL, chromium, readme_server

SOURCE = """([chart, layer]) => {
    const plot = Bokeh.index.roots.map(view => view.model).find(x => x.name === chart)
    const {smooth, ...data} = plot.renderers.map(x => x.data_source).find(x => x.name === layer).data
    const plain = x => typeof x === "object" ? Array.from(x, plain) : x
    return Object.fromEntries(Object.entries(data).map(([name, column]) => [name, plain(column)]))
}"""
SETTLED = """() => {
    const surfaces = Bokeh.index.roots.filter(view => view.model.data?.region)
    const grids = surfaces.map(view => view.shadow_el.querySelector(".cards"))
    const slots = surfaces.flatMap(view => [...view.shadow_el.querySelectorAll(".slot")])
    return grids.length === 3 && grids.every(x => x?.ariaBusy === "false") && slots.every(x => x.firstChild)
}"""


class Visitor:
    """A browser tab, driven by the names that a screen reader would speak."""

    def __init__(self, page):
        self.page = page

    def settle(self):
        self.page.wait_for_function(f"() => window.Bokeh?.index && ({SETTLED})()")
        return self

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        return self.settle()

    def go(self, page_title):
        """Open a page, by its tab or through the menu that holds it."""
        shown = self.card("tabs").locator(".control:visible")
        holder = shown.filter(has=self.page.get_by_label(page_title, exact=True))
        return self._pick(holder, page_title) if holder.count() else self.click(page_title)

    def download(self, kind):
        """Download the page as this kind of file, and return Playwright's record of it."""
        with self.page.expect_download() as started:
            self._pick(self.card("take-away").locator(".menu"), FILES[kind])
        return started.value

    def _pick(self, menu, name):
        menu.get_by_role("button").click()
        menu.get_by_role("menuitem", name=name, exact=True).click()
        return self.settle()

    def explain(self):
        """Make any prediction that a lesson's step asks for, and press Explain."""
        if (choices := self.card("prediction").get_by_role("button")).count():
            choices.first.click()
        return self.settle().click("Explain")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        return self.settle()

    def slide(self, name, value):
        self.page.get_by_role("slider", name=name).fill(str(value))
        return self.settle()

    def choose(self, name, value):
        self.page.get_by_role("combobox", name=name, exact=True).select_option(value)
        return self.settle()

    def upload(self, key, name, content):
        data = content if isinstance(content, bytes) else content.encode()
        self.page.locator(f"input[data-for='{key}']").set_input_files({"name": name, "mimeType": "", "buffer": data})

    def value(self, name):
        return float(self.page.get_by_role("spinbutton", name=name).input_value())

    def card(self, key):
        return self.page.locator(f"[data-card='{key}']")

    def source(self, chart, layer):
        # A new chart is built a moment after the words beside it are shown.
        self.page.wait_for_function("name => Bokeh.index.roots.some(view => view.model.name === name)", arg=chart)
        return self.page.evaluate(SOURCE, [chart, layer])

    def image(self, chart, shape=(36, 41)):
        return np.array(self.source(chart, "image")["image"][0], dtype=float).reshape(shape)

    def line(self, chart, label):
        lines = self.source(chart, "lines")
        return (np.array(lines[axis][lines["label"].index(label)]) for axis in ("xs", "ys"))


@pytest.fixture(scope="session")
def browser():
    if not (program := HEADLESS_SHELL or CHROMIUM):
        missing = "Browser tests need Chromium on PATH. On Debian: sudo apt-get install chromium-headless-shell"
        pytest.fail(missing) if os.environ.get("SUNFLECK_REQUIRE_BROWSER") else pytest.skip(missing)
    with chromium(program) as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    with readme_server(log) as url:
        yield url
    assert "Traceback" not in log.read_text(), log.read_text()


@pytest.fixture
def visit(browser, server):
    """Opens tabs. A console error, or a request to anywhere else, fails the test."""
    contexts, faults = [], []

    def visit(query="", size=(1366, 768), url=server, errors_expected=False, touch=False):
        viewport = {"width": size[0], "height": size[1]}
        contexts.append(browser.new_context(viewport=viewport, has_touch=touch, is_mobile=touch))
        page, origin = contexts[-1].new_page(), f"http://{urlsplit(url).netloc}/"
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(error))

        def check_console(said):
            if said.type == "error" and not errors_expected:
                faults.append(said.text)

        def check_request(request):
            if not request.url.startswith((origin, "blob:", "data:")):
                faults.append(request.url)

        page.on("console", check_console)
        page.on("request", check_request)
        page.goto(f"{url}?{query}")
        return Visitor(page).settle()

    yield visit
    for context in contexts:
        context.close()
    assert faults == []
