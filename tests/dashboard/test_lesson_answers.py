"""The built-in lessons are true: each marked answer is what the library gives for that step's own experiment."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expn

import sunfleck as sf
from sunfleck_dashboard.cards import Form
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.state.lessons import PLACEHOLDER, built_in
from sunfleck_dashboard.state.readings import Bench, read
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import changed
from sunfleck_dashboard.teaching.checking import mistakes
from sunfleck_dashboard.teaching.experiments import experiment, met
from sunfleck_dashboard.views.sheet import sheet
from sunfleck_dashboard.views.sidebar import sidebar

STEPS = [(key, number) for key, lesson in built_in().items() for number in range(len(lesson.steps))]


class Lab:
    """A step's canopies, solved by the library and not by the lesson's readings."""

    def __init__(self, key, number):
        self.lesson, self.number = built_in()[key], number
        self.choices = self.lesson.steps[number].choices
        self.start, self.end = self.case("start"), self.case("")
        self.options = dict(experiment(self.lesson, number, "").options)

    def case(self, name):
        return experiment(self.lesson, self.number, name).scenario

    def nearest(self, share, also=()):
        """The choice whose last number, in per cent, is nearest. `also` gives those that have none."""
        said = [dict(also).get(x) for x in self.choices]
        said = [
            float(re.findall(r"[\d.]+", x)[-1]) if y is None else y for x, y in zip(self.choices, said, strict=True)
        ]
        best = int(np.argmin([abs(100 * share - x) for x in said]))
        assert 100 * share == pytest.approx(said[best], rel=0.21)  # "about" has its limits
        return self.choices[best]


def light(scenario, scheme="", canopy=None):
    return sf.solve(canopy or scenario.canopy, scenario.mu0, scheme or scenario.scheme).all_sky(
        scenario.diffuse_fraction
    )


def beam(scenario):
    return float(sf.profile(scenario.canopy, scenario.mu0).beam.sel(light="direct")[-1])


def sunlit_area(scenario):
    return float(sf.profile(scenario.canopy, scenario.mu0).sunlit_lai[-1])


def g(scenario):
    return scenario.canopy.layers[0].angles.g_function(scenario.mu0)


def trend(before, after, up, same, down):
    if math.isclose(before, after, rel_tol=1e-6):
        return same
    assert abs(after / before - 1) > 0.1  # enough to see
    return up if after > before else down


def one_flat_leaf(lab):
    leaf = sf.angles.get(f"fixed:{lab.options['basics.tilt']}")
    return lab.nearest(leaf.g_function(lab.end.mu0) / 100)


def growing(lab):
    ends = ((lab.start, lab.case("visible")), (lab.case("bare"), lab.end))
    visible, infrared = (trend(light(a).albedo, light(b).albedo, "rises", "stays", "falls") for a, b in ends)
    return f"It {visible} in the visible and {infrared} in the near-infrared"


def brighter_than_its_leaves(lab):
    dark, bright = (x.canopy.layers[0].leaf.upper.omega for x in (lab.start, lab.end))
    assert (dark, bright) == pytest.approx((0.15, 0.7))
    ratio = light(lab.end).albedo / light(lab.start).albedo
    assert 6.5 < ratio < 7  # the explanation says "nearly seven times"
    return trend(bright / dark, ratio, "More than 4.7 times", "4.7 times", "Less than 4.7 times")


def brightest_way_down(lab):
    deep = sf.profile(lab.end.canopy, 1, "exact", depth=[lab.options["layers.depth"] * lab.end.lai])
    intensity = deep.intensity.sel(light="diffuse").squeeze()
    steepest, flattest = (float(intensity.sel(mu=mu, method="nearest")) for mu in (-1, -0.05))
    return trend(flattest, steepest, "No: it is brightest going straight down", "Yes", "sideways")


def negative_albedo(lab):
    negative = [light(x).albedo < 0 for x in (lab.end, lab.case("bright"))]
    return {(True, False): "Yes, for dark leaves"}.get(tuple(negative))


def two_more_streams(lab):
    canopies = lab.end.canopy.with_lai(np.linspace(0, 8, 41))
    bright = changed(lab.end, band="near-infrared")  # the student is asked to try this too
    exact, two, four = (
        light(bright, x, bright.canopy.with_lai(canopies.lai)).transmittance
        for x in ("exact", "hemispheric", "four-stream")
    )
    assert 0.2 < np.abs(four - exact).max() / np.abs(two - exact).max() < 0.3
    exact, two, four = (light(lab.end, x, canopies).transmittance for x in ("exact", "hemispheric", "four-stream"))
    ratio = np.abs(four - exact).max() / np.abs(two - exact).max()
    for scheme, along in (("hemispheric", two), ("four-stream", four)):  # the explanation's LAI is "near their worst"
        here = light(lab.end, scheme).transmittance - light(lab.end, "exact").transmittance
        assert abs(here) > 0.9 * np.abs(along - exact).max()
    return "It cuts it to about a quarter" if 0.2 < ratio < 0.3 else None


def snow_on_branches(lab):
    assert lab.end.canopy.layers[0].leaf.reflectance == 0.8
    return lab.nearest(light(lab.end).albedo)


def steep_over_flat(lab):
    uniform = light(changed(lab.end, inclination=30)).albedo
    assert light(lab.case("swapped")).albedo > uniform  # as the explanation adds
    return trend(uniform, light(lab.end).albedo, "Brighter", "The same", "Darker")


def one_sun_or_the_sky(lab):
    assert (lab.start.mu0, lab.start.diffuse_fraction, lab.end.diffuse_fraction) == (0.5, 0, 1)
    return trend(light(lab.start).transmittance, light(lab.end).transmittance, "The whole sky", "same", "The 60° sun")


def in_trees(scenario):
    """By photons, which the lesson's own numbers do not come from."""
    crowns = scenario.crowns
    stand = sf.crowns.Stand(scenario.canopy, crowns.cover, crowns.radius, crowns.depth, crowns.height)
    return sf.crowns.solve(stand, scenario.mu0, "monte-carlo:5000").all_sky(scenario.diffuse_fraction)


def after_the_thaw(lab):
    even, trees = light(lab.end), in_trees(lab.end)
    close = tuple(abs(getattr(even, x) - getattr(trees, x)) < 0.02 for x in ("albedo", "absorptance"))
    return {(True, False): "The albedo, but not what the leaves absorb"}.get(close)


def red_and_infrared(scenario):
    """From single wavelengths, which the lesson's own numbers do not come from."""
    canopy = sf.spectra.with_spectra(scenario.canopy, scenario.leaf_spectrum, scenario.soil_spectrum, [645, 858])
    return light(scenario, canopy=canopy).albedo


def ndvi(scenario):
    red, infrared = red_and_infrared(scenario)
    return (infrared - red) / (infrared + red)


def growing_crop(lab):
    red, infrared = (trend(*x, *RISES) for x in zip(*map(red_and_infrared, (lab.start, lab.end)), strict=True))
    return {("It falls", "It rises"): "The red gets darker, and the near-infrared brighter"}.get((red, infrared))


def brightest_side(lab):
    end = lab.end
    facing, *_, behind = round_it = sf.reflectance(end.canopy, end.mu0, end.mu0, [0, 90, 180], hot_spot=end.hot_spot)
    assert behind == max(round_it)
    return trend(facing, behind, "With the sun behind you", "It is the same all round", "Facing the sun")


RISES = ("It rises", "It stays the same", "It falls")
#: For each step, counted from 1, the choice that the library picks.
TRUTH = {
    ("sunflecks", 1): lambda x: x.nearest(beam(x.end), {"None": 0, "About a third": 33}),
    ("sunflecks", 2): lambda x: x.nearest(beam(x.end), {"None": 0}),
    ("sunflecks", 3): lambda x: trend(
        beam(replace(x.start, lai=2 * x.start.lai)), beam(x.end), "", "The same as doubling the leaves", ""
    ),
    ("sunflecks", 4): lambda x: trend(beam(x.start), beam(x.end), "More", "The same", "Less"),
    ("dark-and-bright", 1): lambda x: x.nearest(light(x.end).albedo),
    ("dark-and-bright", 2): brighter_than_its_leaves,
    ("dark-and-bright", 3): growing,
    ("dark-and-bright", 4): lambda x: trend(
        light(x.start).transmittance,
        light(x.end).transmittance,
        "More of the near-infrared",
        "Both alike",
        "More of the visible",
    ),
    ("leaf-angles", 1): one_flat_leaf,
    ("leaf-angles", 2): lambda x: trend(g(x.start), g(x.end), *RISES),
    ("leaf-angles", 3): lambda x: trend(beam(x.start), beam(x.end), "It grows", "It stays the same", "It shrinks"),
    ("leaf-angles", 4): lambda x: trend(
        sunlit_area(x.case("flat")), sunlit_area(x.end), "Upright ones", "", "Flat ones"
    ),
    ("low-sun", 1): lambda x: trend(light(x.start).albedo, light(x.end).albedo, *RISES),
    ("low-sun", 2): lambda x: trend(light(x.start).albedo, light(x.end).albedo, "Yes", "Not at all", "Yes"),
    ("low-sun", 3): lambda x: trend(
        2 * light(x.start).absorbed_shaded, light(x.end).absorbed_shaded, "Much more", "", ""
    ),
    ("low-sun", 4): one_sun_or_the_sky,
    ("two-stream", 1): brightest_way_down,
    ("two-stream", 2): lambda x: x.nearest(1 - light(x.end).transmittance / light(x.end, "exact").transmittance),
    ("two-stream", 3): negative_albedo,
    ("two-stream", 4): two_more_streams,
    ("snow-and-layers", 1): lambda x: x.nearest(light(x.end).albedo),
    ("snow-and-layers", 2): snow_on_branches,
    ("snow-and-layers", 3): lambda x: trend(
        light(x.case("bottom")).albedo, light(x.end).albedo, "The top layer", "no difference", "The bottom layer"
    ),
    ("snow-and-layers", 4): steep_over_flat,
    ("your-model", 1): lambda x: {2: "About twice the truth"}[
        round(light(x.end).albedo / light(x.end, "exact").albedo)
    ],
    ("your-model", 2): lambda x: trend(
        light(x.start).albedo, light(x.end).albedo, "It rises", "It stays the same", "It falls"
    ),
    ("your-model", 3): lambda x: x.nearest(light(x.end).soil_absorptance / light(x.end).transmittance),
    ("your-model", 4): lambda x: trend(
        light(x.end, "exact").albedo, light(x.end).albedo, "Too bright", "The truth", "Too dark as well"
    ),
    ("forests-over-snow", 1): lambda x: x.nearest(in_trees(x.end).albedo),
    ("forests-over-snow", 2): lambda x: trend(in_trees(x.start).albedo, in_trees(x.end).albedo, *RISES),
    ("forests-over-snow", 3): lambda x: trend(in_trees(x.start).albedo, in_trees(x.end).albedo, *RISES),
    ("forests-over-snow", 4): after_the_thaw,
    ("satellite", 1): growing_crop,
    ("satellite", 2): lambda x: f"About {ndvi(x.end):.2f}: hardly more than now",
    ("satellite", 3): lambda x: trend(ndvi(x.start), ndvi(x.end), *RISES),
    ("satellite", 4): brightest_side,
}


@pytest.mark.parametrize(("key", "number"), STEPS)
def test_the_marked_answer_is_the_engines(key, number):
    lesson = built_in()[key]
    step = lesson.steps[number]
    if step.challenge:
        assert not met(step.challenge, experiment(lesson, number, "start"))
        assert met(step.challenge, experiment(lesson, number, ""))
    else:
        assert TRUTH[key, number + 1](Lab(key, number)) == step.choice(step.answer)
        assert [bool(text) for text in step.tempting] == [i + 1 != step.answer for i in range(len(step.choices))]


def shown(session):
    return {card.key: card for card in (*sheet(session.page()), *sidebar(session.page()))}


@pytest.mark.parametrize(("key", "number"), STEPS)
def test_a_step_shows_only_its_own_and_no_control_changes_its_explanation(key, number):
    step, session = built_in()[key].steps[number], Session()
    session.load({"lesson": key, "step": number + 1})
    session.load(session.entries())  # as a reload does
    assert {re.sub(r"layer\d\.", "", key) for key in step.solution} <= {*step.controls, "layer"}
    if step.choices:
        before = ["headline", *step.before] if step.before else ["curtain"]
        assert [card.key for card in sheet(session.page())] == ["question", *before]
        session.handle("predict", "1")
    if "explore.photons" in step.controls:
        session.handle("explore.photons")
    session.handle("explain")
    keys = [card.key for card in sheet(session.page())]
    assert keys == ["question", "headline", *(x for x in step.cards if x in keys or not x.endswith("notes"))]

    cards = shown(session)
    controls = [x for form in cards.values() if isinstance(form, Form) for x in form.controls if x.key in step.controls]
    assert len(controls) == len(step.controls)
    for control in controls:
        for value in [x.value for x in control.choices] or (control.low, control.high):
            session.handle(control.key, value)
            assert session.store.notices == ()
            moved = shown(session)
            assert [moved[x].html for x in ("ask", "explanation")] == [cards[x].html for x in ("ask", "explanation")]
            assert not re.search(
                r"[{}]|no value here|could not",
                "".join(getattr(x, "html", "") for x in (moved["headline"], moved["explanation"])),
            )


def test_every_lesson_has_a_summary_and_the_first_plots_an_exponential():
    assert len(built_in()) >= 6
    assert not any(map(mistakes, built_in().values()))
    assert all(lesson.summary and not PLACEHOLDER.search(lesson.summary) for lesson in built_in().values())
    session = Session()
    session.load({"lesson": next(iter(built_in())), "step": 2})
    session.handle("predict", "1")
    line = next(x for x in shown(session)["beer"].plot.lines if x.role == "data")
    np.testing.assert_allclose(line.y, 100 * np.exp(-0.5 * line.x))


def test_readings_match_their_closed_forms():
    scenario = changed(Scenario(), angles="spherical", lai=4, mu0=0.5, clumping=0.6)
    bench = Bench(scenario, frozenset({("basics.depth", 0.25), ("basics.tilt", 30)}))
    expected = {"zenith": 60, "K": 1, "sunflecks": math.exp(-2.4), "sensor": math.exp(-0.6), "leaf_area_above": 1}
    expected |= {"sunlit_lai": 1 - math.exp(-2.4), "leaf_G": math.sqrt(0.75), "leaf_shadow": math.sqrt(3)}
    assert {name: read(name, bench) for name in expected} == pytest.approx(expected)
    # Black spherical leaves: the two-stream passes exp(−LAI) of the sky, and the truth is 2 E₃(LAI / 2).
    black = changed(scenario, clumping=1, leaf_reflectance=0, leaf_transmittance=0, diffuse_fraction=1)
    overcast = Bench(changed(black, scheme="hemispheric"))
    assert read("transmittance_relative_error", overcast) == pytest.approx(
        math.exp(-4) / (2 * expn(3, 2)) - 1, abs=1e-4
    )
    assert (read("absorbed_sunlit", overcast), read("sunlit_lai", overcast)) == (0, 0)
    assert read("absorbed_shaded", overcast) == read("absorptance", overcast) > 0.9


def test_the_readings_of_spectra_and_views_are_the_librarys():
    scenario = changed(Scenario(), lai=2, leaf_spectrum="young", soil_spectrum="wet", hot_spot=0)
    bench = Bench(scenario, frozenset({("above.view_zenith", 60), ("above.azimuth", 30)}))
    canopy, mu0, f = scenario.canopy, scenario.mu0, scenario.diffuse_fraction
    spectral, albedo = sf.spectra.solve(canopy, mu0, leaf="young", soil="wet"), sf.solve(canopy, mu0).direct.albedo
    overhead, behind, viewer = sf.reflectance(canopy, mu0, [1, mu0, 0.5], [0, 180, 30])
    expected = {
        "red_albedo": spectral.band((620, 670), f).albedo,
        "infrared_albedo": spectral.band((841, 876), f).albedo,
        "ndvi": spectral.ndvi(f),
        "red_to_far_red": spectral.red_to_far_red(f),
        "overhead_reflectance": overhead,
        "hot_spot_reflectance": behind,
        "mean_reflectance": albedo,
        "viewer_reflectance": viewer,
        "viewer_error": viewer / albedo - 1,
    }
    assert {name: read(name, bench) for name in expected} == pytest.approx(expected, rel=1e-3)
