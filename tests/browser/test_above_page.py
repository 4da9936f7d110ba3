import numpy as np
from playwright.sync_api import expect

import sunfleck as sf
from sunfleck_dashboard.state.scenario import Scenario

# What is painted at shares of the way across and up the map.
PAINTED = """shares => {
    const plot = Bokeh.index.roots.map(view => view.model).find(x => x.name === "reflectance")
    const [pixels] = plot.renderers[0].data_source.data.smooth
    const [size] = pixels.shape
    return shares.map(([across, up]) => pixels[Math.floor(up * size) * size + Math.floor(across * size)])
}"""


def test_the_map_is_painted_pointed_at_and_clicked_in_the_right_places(visit):
    tab = visit("page=above")
    (width,) = tab.source("reflectance", "image")["dw"]
    zenith, azimuth = np.array([28, 70, 20, 60]), np.array([225, 170, 10, 90])
    shares = 0.5 + np.transpose([np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))]) * zenith[:, None] / width
    expected = sf.reflectance(Scenario().canopy, 0.7, np.cos(np.radians(zenith)), azimuth, hot_spot=0.05)
    np.testing.assert_allclose(tab.page.evaluate(PAINTED, shares.tolist()), expected, rtol=5e-3)

    slot = tab.card("reflectance").locator(".slot")
    box = slot.bounding_box()
    place = {"x": shares[0, 0] * box["width"], "y": (1 - shares[0, 1]) * box["height"]}
    slot.hover(position=place)
    expect(tab.page.locator(".bk-tooltip-row-value")).to_have_text(["225", "28", f"{expected[0]:.4g}"])
    slot.click(position=place)
    expect(tab.page.get_by_role("spinbutton", name="Viewer’s zenith")).to_have_value("28")
