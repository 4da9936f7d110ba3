import numpy as np
import pytest
from playwright.sync_api import expect

import sunfleck as sf
from tests.servers import launched, panel_serve

LONG = {"timeout": 90_000}
PEAKED = "scattering=hg&leaf_reflectance=0&leaf_transmittance=0.9&angles=fixed:5&diffuse_fraction=0"
# A map that reaches bright leaves never ends until it is dropped, so the test races nothing.
STALLING = """
import time

import numpy as np

import sunfleck as sf


@sf.schemes.register
class Stalling(sf.schemes.StreamScheme):
    name = "stalling"

    def coefficients(self, layer, mu0, directions):
        while np.max(layer.leaf.reflectance) > 0.5:
            time.sleep(0.01)
        return super().coefficients(layer, mu0, directions)
"""
SCRIPT = """
import threading

import panel as pn

from sunfleck_dashboard import embed

app = embed("explore", lai=5, diffuse_fraction=0)
thin, costly = pn.widgets.Button(name="Thin"), pn.widgets.Button(name="Costly")
thin.on_click(lambda _: app.state.param.update(lai=1))
costly.on_click(lambda _: threading.Thread(target=app.state.param.update, args=[{costly}]).start())
said = pn.pane.Str(pn.bind(lambda canopy: f"Python has LAI {{canopy.lai}}", app.state.param.canopy))
pn.Column(pn.Row(thin, costly, said), app).servable()
"""


def peaked_albedo(lai, scheme="exact"):
    canopy = sf.Canopy.uniform(lai, sf.Leaf(0, 0.9), "fixed:5", 0.1, scattering="hg")
    return sf.solve(canopy, 0.7, scheme).direct.albedo


@pytest.fixture
def stalling_server(tmp_path):
    (tmp_path / "stalling.py").write_text(STALLING)
    with launched(tmp_path / "log", "--plugin", str(tmp_path / "stalling.py")) as (url, _):
        yield url


def test_a_slow_view_keeps_its_controls_and_its_picture_until_the_newest_is_ready(stalling_server, visit):
    view = "page=sensitivity&sensitivity.view=map&sensitivity.across=omega&sensitivity.upward=sigma"
    tab = visit(f"{view}&{PEAKED}&scheme=stalling", url=stalling_server)
    expect(tab.page.get_by_role("progressbar")).to_be_visible(**LONG)
    expect(tab.page.get_by_role("combobox", name="Upward")).to_have_value("sigma")
    expect(tab.click("One at a time").card("tornado")).to_be_visible(**LONG)

    tab.click("Map of two")
    expect(tab.card("waiting")).to_contain_text("Out of date")
    expect(tab.card("tornado")).to_have_css("opacity", "0.4")
    tab.choose("Across", "lai").choose("Upward", "mu0").slide("Leaf area index", 1)
    expect(tab.card("waiting")).to_have_count(0, **LONG)
    expect(tab.card("answer")).to_contain_text(f"the albedo is {peaked_albedo(1, 'hemispheric'):.4f} for")
    expect(tab.card("map")).to_have_css("opacity", "1")
    np.testing.assert_allclose(tab.image("map", (41, 41))[:, 0], 0.1, atol=1e-6)  # bare soil


def test_python_and_the_browser_both_move_an_embedded_page(browser, tmp_path):
    costly = {"scattering": "hg", "leaf_reflectance": 0, "leaf_transmittance": 0.9, "angles": "fixed:5"}
    (tmp_path / "own.py").write_text(SCRIPT.format(costly=costly))
    with panel_serve(tmp_path / "log", tmp_path / "own.py") as (url, _), browser.new_page() as page:
        page.goto(url)
        page.get_by_role("button", name="Thin").click(**LONG)
        expect(page.get_by_role("spinbutton", name="Leaf area index")).to_have_value("1")
        page.get_by_role("slider", name="Leaf area index").fill("2")
        expect(page.get_by_text("Python has LAI 2.0")).to_be_visible()
        page.get_by_role("button", name="Costly").click()
        expect(page.locator("[data-card='waiting']")).to_contain_text("Out of date")
        expect(page.locator("[data-card='albedo']")).to_contain_text(f"{peaked_albedo(2):.3f}", **LONG)
        assert page.evaluate("[location.href, history.state]") == [url, None]  # they are its host's
    assert "Traceback" not in (tmp_path / "log").read_text()
