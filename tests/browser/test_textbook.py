import numpy as np
from playwright.sync_api import expect


def test_sun_and_shade_follows_the_flux_and_loses_its_sunlit_leaves_with_the_beam(visit):
    tab = visit("page=layers&angles=spherical&mu0=0.5").click("Sun and shade").slide("on level ground", 500)
    beam, depth = tab.click("µmol/m²/s").line("fluxes", "Beam")
    np.testing.assert_allclose(beam, 4.57 * 500 * 0.8 * np.exp(-depth), rtol=1e-5)
    expect(tab.card("totals")).to_contain_text(f"Sunlit{1 - np.exp(-3):.3f}")
    expect(tab.click("Diffuse").page.get_by_text("sunlit")).to_have_count(0)


def test_equations_and_their_symbols_fit_a_phone(visit):
    panel = visit("page=layers&scheme=grts", size=(390, 844)).click("Equations").card("equations")
    expect(panel.locator("dl")).to_have_count(3, timeout=60_000)
    assert "\\" not in panel.inner_text()
    assert panel.evaluate("x => x.scrollWidth <= x.clientWidth")
    scales = "all => all.map(x => x.getBoundingClientRect().width / parseFloat(x.style.width))"
    assert min(panel.locator("svg.equation").evaluate_all(scales)) > 11  # pixels to the em
