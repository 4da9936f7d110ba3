import math
import random
import re

import numpy as np
import pytest

import sunfleck as sf
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.state.beam import leaf_g, unstopped
from sunfleck_dashboard.state.scenario import Scenario, Stratum
from sunfleck_dashboard.state.settings import SETTINGS, changed
from sunfleck_dashboard.views.sidebar import sidebar

#: Flat leaves have K = 1, and random ones 0.5 Ω / μ0, so under this sun the three layers have K = 1, 2 and 0.8.
LAYERED = Scenario(
    (Stratum(0.25, "fixed:0"), Stratum(0.5, "spherical"), Stratum(0.25, "spherical", clumping=0.4)), lai=4, mu0=0.25
)


def opened(**link):
    session = Session()
    session.load({"page": "basics", **link})
    assert session.store.notices == ()
    return session


def cards(session):
    return {card.key: card for card in session.page().report().cards}


def anywhere(seed):
    """A session with any canopy, often at the ends of its sliders."""
    choose = random.Random(seed)

    def between(low, high):
        return choose.choice([low, high, round(choose.uniform(low, high), 2), choose.uniform(low, high)])

    session = opened(**{"basics.depth": between(0, 1)})
    angles = ["fixed:0", "fixed:90", "fixed:35", "chi:0.25", "erectophile", "ellipsoidal:3"]
    layers = [
        Stratum(between(0, 1), choose.choice(angles), clumping=between(0.2, 1.2))
        for _ in range(choose.choice([1, 1, 2, 6]))
    ]
    session.store.scenario = Scenario(lai=between(0, 8), mu0=between(0.02, 1)).stacked(layers)
    return session


@pytest.mark.parametrize(
    ("tilt", "mu0", "g"), [(0, 0.3, 0.3), (90, 1, 0), (90, 0.6, 0.8), (60, 0.5, 1), (60, 1, 0.5), (30, 0.5, 0.75**0.5)]
)
def test_one_leafs_g_is_its_area_across_the_beam(tilt, mu0, g):
    assert leaf_g(tilt, mu0) == pytest.approx(g, abs=1e-12)


@pytest.mark.parametrize(("tilt", "mu0"), [(0, 0.1), (35, 0.7), (90, 0.4)])
def test_one_leafs_shadow_is_its_footprint_and_what_its_height_adds(tilt, mu0):
    shadow = opened(**{"mu0": mu0, "basics.tilt": tilt}).page().report().numbers["leaf_shadow"]
    assert shadow == pytest.approx(np.cos(np.radians(tilt)) + np.sin(np.radians(tilt)) * np.tan(np.arccos(mu0)))


@pytest.mark.parametrize(("depth", "shade"), [(0, 0), (0.125, 0.5), (0.25, 1), (0.5, 3), (0.75, 5), (1, 5.8)])
def test_each_layer_stops_the_beam_with_its_own_k(depth, shade):
    assert unstopped(LAYERED, depth) == pytest.approx(math.exp(-shade))


@pytest.mark.parametrize("seed", range(12))
def test_the_beam_is_the_engines(seed):
    scenario, depths = anywhere(seed).store.scenario, np.linspace(0, 1, 7)
    inside = sf.profile(scenario.canopy, scenario.mu0, depth=depths * float(scenario.canopy.lai))
    np.testing.assert_allclose([unstopped(scenario, x) for x in depths], inside.beam.sel(light="direct"), atol=1e-12)


def test_a_calculator_finds_the_equations_answers_from_the_digits_shown():
    for seed in range(100):
        session = anywhere(seed)
        html = re.sub("<small>.*?</small>", "", str(cards(session)["equation"].html))
        sums = [re.sub("<.*?>", "", line).split(" = ") for line in re.findall("<p class='working.*?</p>", html)]
        (formula, share, percent), *origins = sums
        assert len(origins) == len(session.store.scenario.layers)
        assert re.findall(r"([\d.]+) ×", formula) == [k for *_, k in origins]
        for typed, answer in [(formula, share), *(origin[1:] for origin in origins)]:
            found = eval(typed.translate(str.maketrans("−×÷", "-*/")), {"exp": math.exp})
            places = max(len(answer.partition(".")[2]), 3)
            assert abs(found - float(answer)) <= 0.5 * 10**-places + 1e-12, (seed, typed, answer)
        assert session.page().report().answer.startswith(f"**{percent}**"), seed
        assert float(percent[:-2]) == pytest.approx(100 * float(share))


def test_the_chart_has_the_sensor_on_the_exponential_and_the_pin_behind_it():
    session = opened(angles="spherical", mu0=0.25, lai=6)
    session.handle("pin")
    for key, value in (("mu0", 1), ("lai", 2), ("basics.depth", 0.25)):
        session.handle(key, value)
    plot = cards(session)["beer"].plot
    lines = {line.label: line for line in plot.lines}
    for name, k, ends in (
        ("Beam", 0.5, [0, 2]),
        ("More leaves", 0.5, [2, 8]),
        ("Beam (pinned)", 2, [0, 6]),
    ):
        np.testing.assert_allclose(lines[name].y, 100 * np.exp(-k * lines[name].x))
        assert lines[name].x[[0, -1]] == pytest.approx(ends)
    (sensor,) = (dots for dots in plot.dots if dots.label == "Sensor")
    assert [*sensor.x, *sensor.y] == pytest.approx([0.5, 100 * math.exp(-0.25)])


def test_the_chart_bends_where_layers_meet():
    session = opened()
    session.store.scenario = LAYERED
    (line,) = (line for line in cards(session)["beer"].plot.lines if line.label == "Beam")
    np.testing.assert_allclose(np.interp([1, 3, 4], line.x, line.y), 100 * np.exp([-1, -5, -5.8]))


def test_an_overcast_sky_is_told_that_the_sunbeam_is_imagined():
    assert "imagines a sunbeam" in opened(diffuse_fraction=1).page().report().notes[0]
    assert not opened(diffuse_fraction=0.99).page().report().notes


@pytest.mark.parametrize(("angles", "shape"), [("chi:0.25", "chi"), ("planophile", "chi"), ("fixed:40", "inclination")])
def test_the_sidebar_has_four_controls_and_reset(angles, shape):
    keys = [control.key for form in sidebar(opened(angles=angles).page()) for control in form.controls]
    assert keys == ["lai", "mu0", shape, "clumping", "reset"]


def test_a_slider_changes_the_numbers_only_if_the_page_says_that_it_uses_it():
    uses = opened().page().uses()
    for key, setting in SETTINGS.items():
        if setting.control.kind == "slider":
            value = 8 if key == "streams" else 0.6 * setting.control.low + 0.4 * setting.control.high
            moved = changed(Scenario(), **{key: value})
            assert (unstopped(moved, 1) != unstopped(Scenario(), 1)) == (key in uses), key
