"""The Crowns page, and the geometry that it adds to the shared state."""

import csv
import io
import re
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import sunfleck as sf
from sunfleck_dashboard.cards import Form
from sunfleck_dashboard.charts.style import crown_style, scheme_style
from sunfleck_dashboard.embedding.state import State
from sunfleck_dashboard.pages.crowns import benchmark
from sunfleck_dashboard.pages.crowns.verdict import Verdict
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.state.readings import Bench, read
from sunfleck_dashboard.state.scenario import Crowns, Scenario
from sunfleck_dashboard.state.stands import STANDS
from sunfleck_dashboard.views.sheet import sheet
from sunfleck_dashboard.views.sidebar import sidebar
from tests.dashboard import test_captions, test_runs
from tests.dashboard.test_pages import opened, run_the_python

FATES = ("albedo", "absorptance", "soil_absorptance")
SNOWY = {"page": "crowns", "stand": "medium-snow", "mu0": 0.5, "diffuse_fraction": 0.3}


def canopy(clumping=1.0, lai=1.5):
    return sf.Canopy([sf.Layer(lai, sf.Leaf(0.0735, 0.0566), "spherical", clumping=clumping)], 0.964)


def stand(cover=0.3, lai=1.5):
    return sf.crowns.Stand(canopy(lai=lai), cover, 5, 10, 9)


def shares(result):
    return np.array([getattr(result.all_sky(0.3), name) for name in FATES])


def error(clumping=1.0, scheme="exact"):
    return shares(sf.solve(canopy(clumping), 0.5, scheme)) - shares(sf.crowns.solve(stand(), 0.5))


def card(session, key):
    return next(card for card in session.page().report().cards if card.key == key)


def lines(session, key):
    return {line.label: line for line in card(session, key).plot.lines}


def as_said(errors):
    return f"{abs(errors).max():.2f}".replace("0.00", "0.005")


def bold(session):
    return re.findall(r"\*\*(.*?)\*\*", session.page().report().answer)


def test_a_crown_never_reaches_below_the_ground():
    state = State(opened().store)
    state.crown_depth = 19
    assert state.crown_height == 9.5
    with pytest.raises(ValueError, match="crown_height is 3, but must be at least 6, half the crown_depth"):
        state.param.update(crown_height=3, crown_depth=12)
    state.param.update(crown_height=1, crown_depth=2)
    assert (state.crown_height, state.crown_depth) == (1, 2)


def test_the_heights_slider_stops_at_the_ground_and_spares_the_example():
    session = opened(**SNOWY)
    session.handle("crown_height", 0.5, dragging=True)
    assert session.store.scenario.crowns == Crowns(0.3, 5, 10, 5)
    assert "touch the ground at a height of 5 m" in session.store.notices[0]
    session.handle("crown_height", 9)
    assert (session.store.get("stand"), session.store.notices) == ("medium-snow", ())


def test_a_link_with_crowns_below_the_ground_says_so():
    for link in permutations({"crown_depth": 20, "crown_height": 3}.items()):
        (session := Session()).load(dict(link))
        assert session.store.scenario.crowns == Crowns(depth=20, height=10)
        assert "crown_height is 3, but must be at least 10" in session.store.notices[0]


@pytest.mark.parametrize(("depth", "height"), [(1, 0.5), (20, 10), (3.3, 25)])
def test_a_links_geometry_is_restored_in_any_order(depth, height):
    for link in permutations({"crown_depth": depth, "crown_height": height, "stand": "orchard"}.items()):
        session = opened(**dict(link))
        assert session.store.scenario.crowns == Crowns(0.4, 2, depth, height)
    session.handle("pin")
    assert opened(**session.entries()).store.pinned == session.store.scenario


def test_the_menu_names_an_example_until_it_is_changed():
    session = opened(page="crowns")
    for key in STANDS:
        session.handle("stand", key)
        session.handle("clumping", 0.4)
        assert session.store.get("stand") == key
        session.handle("crown_radius", 7)
        assert session.store.get("stand") == "custom"


@pytest.mark.parametrize("link", [{}, {"cover": 1}, {"preset": "50-over-10"}])
def test_the_trees_are_drawn_alike_at_any_clumping_index(link):
    first, *others = (card(opened(**SNOWY | link, clumping=index), "scene").state for index in (1, 0.1, 1.2))
    assert others == [first, first]


def test_other_pages_show_and_record_no_crowns():
    session = opened(files := [], cover=0.6, **{"pin.cover": 0.2})
    session.handle("export", "csv")
    keys = [control.key for form in sidebar(session.page()) if isinstance(form, Form) for control in form.controls]
    assert not re.search(r"cover|crown|\bstand\b", " ".join([*keys, files[0].decode(), *test_captions.details()]), re.I)


def test_the_caption_has_the_geometry_and_the_pins():
    details = test_captions.details(**SNOWY, crown_radius=2, **{"pin.stand": "medium-snow", "crowns.view": "clumping"})
    assert details["Crowns"].startswith("cover 0.3; radius 2\u202fm; depth 10\u202fm; centres 9\u202fm")
    assert "radius 5\u202fm" in details["Pinned for comparison"]
    assert "near-infrared soil albedo 0.5568" in details["Canopy"]


def test_a_run_has_crowns_only_if_it_was_kept_on_their_page():
    moves = "run-add", ("page", "explore"), "runs", "run-add", ("cover", 0.5), "run-download"
    session = test_runs.opened(SNOWY, *moves, files=(files := []))
    in_crowns, even = csv.DictReader(io.StringIO(files[0].decode("utf-8-sig")))
    assert (in_crowns["cover"], in_crowns["scheme"], even["cover"], even["scheme"]) == ("0.3", "", "", "exact")
    assert float(even["albedo"]) - float(in_crowns["albedo"]) == pytest.approx(error()[0], abs=1e-6)
    assert [row[1] for row in test_runs.texts(session)] == ["The baseline, in crowns", "Spread evenly", "Spread evenly"]
    for run, cover in (("1", 0.5), ("0", 0.3)):
        session.handle("run-chosen", run)
        session.handle("run-restore")
        assert session.store.get("cover") == cover


@pytest.mark.parametrize("scheme", ["exact", "beer"])
def test_the_button_gives_the_sentences_index_and_leaves_the_trees_alone(scheme):
    session = opened(**SNOWY, scheme=scheme)
    best = round(float(sf.crowns.best_clumping(stand(), 0.5, scheme, diffuse_fraction=0.3).clumping), 2)
    index, left = f"{best:.2f}", as_said(error(best, scheme))
    # Only the crowns are blamed for the first numbers, whatever the scheme.
    even, true = shares(sf.solve(canopy(), 0.5))[1], shares(sf.crowns.solve(stand(), 0.5))[1]
    absorb = f"they absorb **{100 * even:.1f}\u202f%** of the light, not **{100 * true:.1f}\u202f%**."
    assert f"too dark by **{-error()[0]:.3f}** in albedo, and {absorb}" in session.page().report().answer
    own = [] if scheme == "exact" else [as_said(error(1, scheme) - error())]
    assert bold(session)[3:] == [*own, index, left]
    assert card(session, "actions").controls[-1].label == f"Give the canopy Ω = {index}"

    truth = lines(session, "by-sun")["In crowns"].y
    session.handle("crowns.clump")
    assert (session.store.get("clumping"), bold(session)[-2:]) == (best, [index, left])
    assert f"With your clumping index of **{index}**, the " in session.page().report().answer
    assert "take no notice" in card(session, "index-acts").html
    np.testing.assert_array_equal(lines(session, "by-sun")["In crowns"].y, truth)
    yours = lines(session, "by-sun")[f"Your index, Ω = {index}"]
    np.testing.assert_allclose(yours.y, shares(sf.solve(canopy(best), yours.x, scheme))[0])
    session.handle("crowns.clump")
    assert session.store.get("clumping") == 1


@pytest.mark.parametrize(
    ("link", "words", "offered"),
    [
        ({"lai": 0}, "With no leaves", False),
        ({"cover": 1, "scheme": "beer"}, "spread evenly already. Beer itself is off", False),
        ({"lai": 0.001}, "by under **0.005**.", False),
        ({"mu0": 0.02, "diffuse_fraction": 0, "band": "near-infrared", "lai": 8}, "No clumping index", False),
        ({"cover": 1, "clumping": 0.5}, "**0.50** is not needed here", True),
        ({"clumping": 0.9}, "** would leave ", True),
        (
            {"soil_albedo": 0, "leaf_reflectance": 0, "leaf_transmittance": 0},
            "the albedo hardly changes",
            True,
        ),
        ({"soil_albedo": 0, "band": "near-infrared", "nir.soil_albedo": 0}, "too bright by", True),
        ({"soil_albedo": 0, "leaf_reflectance": 0.5, "leaf_transmittance": 0.5}, "the soil absorbs", True),
    ],
)
def test_the_sentence_fits_the_case(link, words, offered):
    session = opened(**SNOWY | link)
    assert words in session.page().report().answer
    assert any(control.key == "crowns.clump" for control in card(session, "actions").controls) == offered


def test_two_shares_in_the_sentence_never_read_the_same():
    verdict = replace(Verdict.of(Scenario()), spreading=np.array([0, 0.0051, -0.0051]))
    said = (replace(verdict, scenario=Scenario(lai=lai)).sentence() for lai in np.linspace(1, 3, 12))
    pairs = [re.findall(r"\d\.\d+", sentence)[:2] for sentence in said]
    assert all(even != true for even, true in pairs)


def test_an_example_over_snow_opens_the_curves_on_albedo():
    session = opened(page="crowns", stand="savanna")
    assert session.page()["share"] == "absorptance"
    session.handle("stand", "boreal")
    assert session.page()["share"] == opened(**session.entries()).page()["share"] == "albedo"


def test_the_curves_are_the_librarys_and_the_pin_keeps_its_own_crowns():
    pin = {f"pin.{key}": value for key, value in SNOWY.items() if key != "page"} | {"pin.cover": 0.6}
    session = opened(**SNOWY, **pin, scheme="sellers", **{"crowns.share": "absorptance"})
    by_sun, by_cover = lines(session, "by-sun"), lines(session, "by-cover")
    for label, method in (("In crowns", "regions"), ("Two tiles", "tiles"), ("The same, darker leaves", "recollision")):
        expected = sf.crowns.solve(stand(), by_sun[label].x, method, scheme="sellers")
        np.testing.assert_allclose(by_sun[label].y, shares(expected)[1])
        expected = sf.crowns.solve(stand(by_cover[label].x), 0.5, method, scheme="sellers")
        np.testing.assert_allclose(by_cover[label].y, shares(expected)[1])
    ghost = by_sun["In crowns (pinned)"]
    np.testing.assert_allclose(ghost.y, shares(sf.crowns.solve(stand(0.6), ghost.x))[1])


def test_no_method_looks_like_a_scheme_or_another_method():
    styles = [*map(crown_style, (*sf.crowns.METHODS, "yours")), *map(scheme_style, sf.schemes.names())]
    assert len({colour for colour, _ in styles}) == len(styles)


def test_the_photons_points_stay_only_while_they_are_true(monkeypatch):
    monkeypatch.setattr(benchmark, "_PHOTONS", 400)
    session = opened(**SNOWY, **{"crowns.share": "albedo"})
    session.handle("crowns.check")
    (dots,) = card(session, "by-cover").plot.dots
    reach = np.array([np.ptp(bar.y) / 2 for bar in card(session, "by-cover").plot.lines[-5:]])
    gaps = shares(sf.crowns.solve(stand(np.array(dots.x)), 0.5))[0] - dots.y
    assert (abs(gaps) < 2 * reach + 0.03).all()
    assert [row[-1].value for row in card(session, "benchmark").rows[5:]] == pytest.approx(gaps, abs=1e-4)
    # Two binomial errors, of the sun's photons and the sky's together.
    np.testing.assert_allclose(reach, 2 * np.sqrt(np.multiply(dots.y, 1 - np.array(dots.y)) * 0.58 / 400), rtol=0.5)
    for key, value, kept, other in (
        ("diffuse_fraction", 0, [1, 1], []),
        ("cover", 0.4, [0, 1], ["cover"]),
        ("cover", 0.3, [1, 1], []),
        ("mu0", 0.9, [1, 0], ["sun"]),
        ("lai", 2, [0, 0], ["stand"]),
    ):
        session.handle(key, value)
        assert [len(card(session, chart).plot.dots) for chart in ("by-sun", "by-cover")] == kept
        said = "".join(x.html for x in session.page().report().cards if x.key == "check-again")
        assert re.findall(r"were for another (\w+)", said) == other
    session.handle("reset")
    assert "check-again" not in [x.key for x in session.page().report().cards]


@pytest.mark.parametrize(("clumped", "index"), [(True, 0.4), (False, 1)])
def test_the_maps_are_of_the_even_canopy_less_the_stand(clumped, index):
    session = opened(**SNOWY, clumping=0.4, **{"crowns.view": "maps", "crowns.clumped": clumped})
    expected = shares(sf.solve(canopy(index, lai=2), 1.0)) - shares(sf.crowns.solve(stand(lai=2), 1.0))
    assert [card(session, name).plot.image.values[-1, 10] for name in FATES] == pytest.approx(expected, abs=1e-4)
    assert card(session, "albedo").plot.image.scale.label == "Error in albedo"
    session.handle("tap", (card(session, "albedo").plot, 2, 0.9))
    assert (session.store.get("lai"), session.store.get("mu0")) == (2, 0.9)


def test_at_full_cover_the_maps_show_no_error():
    charts = opened(page="crowns", cover=1, **{"crowns.view": "maps"}).page().report().charts
    assert [chart.plot.image.remark for chart in charts] == ["0 everywhere"] * 3


def test_the_best_index_is_drawn_for_each_band_and_light():
    session = opened(**SNOWY, **{"crowns.view": "clumping"})
    near_infrared = sf.Canopy.uniform(1.5, sf.Leaf(0.3912, 0.4146), "spherical", soil_albedo=0.5568)
    for band, trees in (("Visible", stand()), ("Near-infrared", sf.crowns.Stand(near_infrared, 0.3, 5, 10, 9))):
        for light, fraction in (("sun", 0), ("sky", 1)):
            fit = sf.crowns.best_clumping(trees, 1.0, diffuse_fraction=fraction)
            drawn = [lines(session, chart)[f"{band}, {light}"].y[-1] for chart in ("best", "left")]
            assert drawn == pytest.approx([fit.clumping, max(map(abs, fit.error.values()))], abs=2e-3)


@pytest.mark.parametrize("view", ["maps", "clumping"])
def test_the_python_of_the_other_views_runs(view):
    run_the_python(opened(page="crowns", preset="snowy-conifer", scheme="sellers", cover=0.7, **{"crowns.view": view}))


def test_lessons_can_read_the_stand():
    bench = Bench(opened(**SNOWY, clumping=0.5).store.scenario)
    best = read("best_clumping", bench)
    assert [read(f"stand_{name}", bench) for name in FATES] == pytest.approx(shares(sf.crowns.solve(stand(), 0.5)))
    assert [read(f"even_{name}", bench) for name in FATES[:2]] == pytest.approx(shares(sf.solve(canopy(0.5), 0.5))[:2])
    assert [read(name, bench) for name in ("even_error", "clumping_error", "best_clumping_error")] == pytest.approx(
        [abs(error(index)).max() for index in (1, 0.5, best)]
    )
    assert read("cover", Bench(Scenario(crowns=Crowns(cover=0.4)))) == 0.4


def test_in_a_lesson_both_views_of_the_stand_have_the_whole_width():
    session = Session()
    session.load({"lesson": "forests-over-snow", "step": 5})
    assert {x.key: x.span for x in sheet(session.page()) if x.key in ("scene", "by-sun")} == {"scene": 12, "by-sun": 12}
