import re

import numpy as np
import pytest
from playwright.sync_api import expect

import sunfleck as sf
from tests.browser.conftest import SOURCE
from tests.support import SHARES

LAI, MU0 = np.linspace(0, 8, 41), np.linspace(0.02, 1, 36)
START = {"rho": 0.1, "tau": 0.05, "chi": 0.25, "lai": 3, "mu0": 0.7, "f": 0.2, "soil": 0.1, "mu_s": 0.501}


def canopy(rho=0.1, tau=0.05, chi=0.25, lai=3, soil=0.1, **_):
    return sf.Canopy.uniform(lai, sf.Leaf(rho, tau), f"chi:{chi}", soil)


def test_every_slider_moves_explore_as_it_moves_the_engine(visit):
    tab, now = visit().choose("Scheme", "four-stream"), dict(START)
    for name, key, value in [
        ("Leaf reflectance", "rho", 0.4),
        ("Leaf transmittance", "tau", 0.3),
        ("Ross index", "chi", -0.5),
        ("Leaf area index", "lai", 1.5),
        ("Sun cosine", "mu0", 0.25),
        ("Diffuse fraction", "f", 0.6),
        ("Soil albedo", "soil", 0.35),
        ("Sector edge", "mu_s", 0.3),
    ]:
        tab.slide(name, value)
        now[key] = value
        scheme = sf.schemes.FourStream(now["mu_s"])
        maps = sf.solve(canopy(**now | {"lai": LAI}), MU0[:, None], scheme).all_sky(now["f"])
        for share in SHARES:
            np.testing.assert_allclose(tab.image(share), getattr(maps, share), atol=1e-6)
        marker = tab.source("albedo", "marker")
        assert (marker["x"][-1], marker["y"][-1]) == (now["lai"], now["mu0"])
        light = sf.solve(canopy(**now), now["mu0"], scheme).all_sky(now["f"])
        fates = np.array([light.albedo, light.absorptance, light.soil_absorptance])
        assert re.findall(r"[\d.]+(?=\s%)", tab.card("answer").inner_text()) == [f"{100 * x:.1f}" for x in fates]
        widths = tab.card("scene").locator("[data-thickness]").evaluate_all("x => x.map(a => +a.dataset.thickness)")
        np.testing.assert_allclose(widths[-3:] / np.sum(widths[-3:]), fates, atol=1e-5)


def test_the_sidebar_fits_gives_way_and_takes_typed_values(visit):
    tab = visit(size=(1366, 650))
    assert tab.page.evaluate("(x => x.scrollHeight <= x.clientHeight)(document.querySelector('aside'))")
    assert tab.slide("Leaf reflectance", 0.98).value("Leaf transmittance") == 0.02
    assert tab.click("Near-infrared").value("Leaf reflectance") == 0.45
    assert tab.click("Visible").value("Leaf reflectance") == 0.98
    box = tab.page.get_by_role("spinbutton", name="Leaf area index")
    for typed, kept in (("2.34", 2.34), ("99", 2.34)):
        box.fill(typed)
        box.press("Enter")
        assert tab.settle().value("Leaf area index") == kept
    expect(tab.card("notices")).to_contain_text("lai is 99, but must be a number from 0 to 8")
    assert tab.click("Reset").value("Leaf reflectance") == 0.1


def test_plots_follow_a_drag_and_its_last_value_wins(visit):
    tab = visit()
    box = tab.page.get_by_role("slider", name="Leaf reflectance").bounding_box()
    start = tab.image("albedo")
    tab.page.mouse.move(box["x"] + 0.12 * box["width"], y := box["y"] + box["height"] / 2)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + 0.5 * box["width"], y, steps=20)
    assert not np.allclose(tab.settle().image("albedo"), start)  # the button is still down
    tab.page.mouse.move(box["x"] + 1.1 * box["width"], y, steps=60)
    tab.page.mouse.up()
    expected = sf.solve(canopy(rho=1, tau=0, lai=LAI), MU0[:, None]).all_sky(0.2).albedo
    np.testing.assert_allclose(tab.settle().image("albedo"), expected, atol=1e-6)
    expect(tab.card("albedo")).not_to_contain_text("above")  # the colours were refitted when it was let go


def test_a_map_shows_values_on_hover_and_a_click_moves_the_sliders(visit):
    tab = visit()
    box = tab.card("albedo").locator(".slot").bounding_box()
    tab.page.mouse.move(x := box["x"] + 0.8 * box["width"], y := box["y"] + 0.6 * box["height"], steps=3)
    expect(tab.page.locator(".bk-tooltip-content")).to_contain_text(re.compile(r"Albedo:\s*0\.0[45]"))
    tab.page.mouse.click(x, y)
    tab.page.wait_for_function("location.search.match(/&lai=[567]/)")
    assert 0.1 < tab.value("Sun cosine") < 0.4


def test_a_pin_keeps_the_baseline(visit):
    tab = visit().click("Pin").slide("Soil albedo", 0.4)
    tab.page.get_by_role("checkbox", name="Map the change").check()
    after, before = (sf.solve(canopy(lai=LAI, soil=x), MU0[:, None]).all_sky(0.2).albedo for x in (0.4, 0.1))
    np.testing.assert_allclose(tab.settle().image("albedo"), after - before, atol=1e-6)
    _, ghost = tab.click("Compare").click("Curves").line("curves-0", "Exact (pinned)")
    np.testing.assert_allclose(ghost, sf.solve(canopy(lai=LAI), 0.7).direct.albedo, atol=1e-6)


def test_compare_draws_the_ticked_schemes_and_names_each_ranked_one(visit):
    tab = visit("page=compare&compare.view=curves&compare.drawn=sellers")
    tab.page.get_by_role("checkbox", name="Pinty ORCHIDEE").press("Space")
    assert tab.settle().source("curves-0", "lines")["label"][-3:] == ["Exact", "Sellers (CLM)", "Pinty"]
    tab.click("Ranking").page.wait_for_function(f"x => ({SOURCE})(x).text.length", arg=["cost-albedo", "names"])
    names, dots = (tab.source("cost-albedo", layer) for layer in ("names", "dots"))
    assert names["text"] == dots["label"]
    assert np.abs(np.log10(np.divide(names["y"], dots["y"]))).max() < 1.5


def test_compare_plots_the_engines_errors(visit):
    tab = visit("page=compare").choose("Second", "eddington").click("Diffuse").slide("Leaf reflectance", 0.05)
    own, exact = (sf.solve(canopy(rho=0.05, lai=LAI), MU0[:, None], x).diffuse for x in ("eddington", "exact"))
    np.testing.assert_allclose(tab.image("second-albedo"), own.albedo - exact.albedo, atol=1e-6)
    expect(tab.card("second-notes")).to_contain_text("negative diffuse albedo")
    relative = tab.choose("Difference", "relative").image("second-transmittance")
    np.testing.assert_allclose(relative, 100 * (own.transmittance / exact.transmittance - 1), atol=1e-3)
    worst = tab.click("Ranking").card("ranking").locator("tr").last
    expect(worst).to_contain_text("Eddington")
    expect(worst.locator(".bad").nth(1)).to_have_text(f"{np.abs(own.albedo - exact.albedo).max():.4f}")
    expect(tab.click("Check with the benchmarks").card("witnesses")).to_contain_text("Monte Carlo", timeout=60_000)
    edges, errors = tab.click("Sector edge μs").line("edge-direct", "Albedo")
    four, true = (sf.solve(canopy(rho=0.05), 0.7, x).direct.albedo for x in (f"four-stream:{edges[2]}", "exact"))
    assert errors[2] == pytest.approx(four - true, abs=1e-7)


def test_leaves_draws_the_chosen_and_the_overlaid_families(visit):
    tab = visit("page=leaves").choose("Leaf angles", "cosine")
    mu, g = tab.line("g-function", "These leaves")
    np.testing.assert_allclose(g, 3 / 8 * (1 + mu**2), atol=1e-6)
    tab.page.get_by_role("checkbox", name="Mostly flat").check()
    theta, density = tab.settle().line("density", "Mostly flat (planophile)")
    np.testing.assert_allclose(density, 2 / np.pi * (1 + np.cos(np.radians(2 * theta))), atol=1e-6)
    _, lndf = tab.slide("cos 2θ", 2).line("lndf", "These leaves")
    assert lndf.min() == pytest.approx(0, abs=0.01)
    assert tab.value("Constant") == 2.5


def test_layers_edits_the_one_canopy(visit):
    tab = (
        visit("page=layers")
        .click("Leaves tilted 50° over 10°")
        .click("Near-infrared")
        .click("2")
        .slide("Leaf inclination", 25)
    )
    tab.click("Direct").slide("This layer's", 3)
    leaf = sf.Leaf(0.5, 0.1, 0.3)
    forest = sf.Canopy([sf.Layer(2, leaf, "fixed:50"), sf.Layer(3, leaf, "fixed:25")], 0.2)
    up, depth = tab.line("up", "Exact")
    np.testing.assert_allclose(up, sf.profile(forest, 0.7, depth=depth).up.sel(light="direct"), atol=1e-5)
    expect(tab.card("canopy")).to_contain_text("layer 2")
    expect(tab.click("Add a layer").card("stack").locator("tr")).to_have_count(4)
    expect(tab.click("Remove").click("Explore").card("scene")).to_contain_text("LAI 1.5 · 25°")


def test_photons_tally_closes_in_on_the_computed_shares(visit):
    tab = visit("band=near-infrared").click("Send photons")
    tally = tab.card("scene").locator(".tally")
    expect(tally).to_contain_text("2000 photons", timeout=90_000)
    light = sf.solve(canopy(0.45, 0.25, soil=0.2), 0.7).all_sky(0.2)
    counted = [float(x) / 100 for x in re.findall(r"[\d.]+(?=\s%)", tally.inner_text())]
    assert counted == pytest.approx([light.albedo, light.absorptance, light.soil_absorptance], abs=0.04)
    assert sum(tab.source("orders", "bars")["top"]) == pytest.approx(light.albedo, abs=1e-4)
    expect(tab.slide("Leaf area index", 1).card("orders")).to_have_count(0)
