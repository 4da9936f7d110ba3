"""From above: its pictures and words against the library, and its way to Thick layer and back."""

import io
import math
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import sunfleck as sf
from sunfleck_dashboard.cards import Progress
from sunfleck_dashboard.charts.geometry import mesh
from sunfleck_dashboard.state import directions, saving
from sunfleck_dashboard.state.runs import MOST_RUNS
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.store import Job
from sunfleck_dashboard.views.stage import staged
from sunfleck_dashboard.views.waiting import with_progress
from tests.dashboard.test_pages import opened

BLACK = {"leaf_reflectance": 0, "leaf_transmittance": 0}


def above(files=None, **link):
    return opened(files, page="above", **link)


def cards(session):
    return {card.key: card for card in session.page().report().cards}


def line(card, label):
    return next(x for x in card.plot.lines if x.label == label)


def library(scenario, zenith, azimuth, method="exact"):
    return sf.reflectance(scenario.canopy, scenario.mu0, np.cos(np.radians(zenith)), azimuth, method, scenario.hot_spot)


def test_the_maps_have_the_librarys_value_at_each_place_and_the_sun_is_on_the_left():
    session = above(preset="rainforest", band="near-infrared", zenith=33)
    shown, scenario = cards(session), session.store.scenario
    plot = shown["reflectance"].plot
    x, y, values = mesh(plot, plot.image)
    views = np.hypot(x, y), np.degrees(np.arctan2(y, x))
    np.testing.assert_allclose(values, library(scenario, *views), rtol=1e-6)
    errors = 100 * (library(scenario, *views, "sail") / values - 1)
    error_map = shown["sail-error"].plot
    np.testing.assert_allclose(mesh(error_map, error_map.image)[2], errors, atol=1e-4)
    assert f"at worst −{-errors.min():.1f}" in shown["sail-error"].title
    sun = line(shown["reflectance"], "Sun")
    assert (np.nanmin(sun.x) + np.nanmax(sun.x)) / 2 == pytest.approx(-33, abs=1e-3)
    assert plot.sides[0] == "On the sun’s side"


@pytest.mark.parametrize("mu0", [1, 0.9999, 0.83, 0.5, 0.18])
def test_the_tip_of_the_narrowest_hot_spot_is_on_the_map_and_on_its_scale(mu0):
    session = above(mu0=mu0, hot_spot=0.005)
    image = cards(session)["reflectance"].plot.image
    tip = sf.reflectance(session.store.scenario.canopy, mu0, mu0, 180, hot_spot=0.005)
    assert image.values.max() == pytest.approx(tip, rel=1e-5)
    assert tip <= image.scale.high
    assert (np.diff(image.dome.zenith) > 0).all()


def test_the_cuts_are_along_and_across_the_suns_plane_with_a_ghost_for_the_pin():
    session = above(band="near-infrared", **{"pin.mu0": 0.3})
    shown, store = cards(session), session.store
    for label, case, method in (
        ("Exact", store.scenario, "exact"),
        ("4SAIL", store.scenario, "sail"),
        ("Exact (pinned)", store.pinned, "exact"),
    ):
        along, across = line(shown["along"], label), line(shown["across"], label)
        np.testing.assert_allclose(along.y, library(case, abs(along.x), np.where(along.x < 0, 180, 0), method))
        np.testing.assert_allclose(across.y, library(case, abs(across.x), 90, method))


@pytest.mark.parametrize(
    ("view", "places"),
    [
        ((30, 180), (-30, None)),
        ((30, 360), (30, None)),
        ((30, 270), (None, -30)),
        ((0, 45), (0, 0)),
        ((30, 45), (None, None)),
    ],
)
def test_the_viewer_is_marked_on_a_cut_that_they_are_on_and_their_level_always(view, places):
    session = above(**{"above.view_zenith": view[0], "above.azimuth": view[1]})
    shown, seen = cards(session), pytest.approx(library(session.store.scenario, *view))
    assert [shown[key].plot.marker for key in ("along", "across")] == [None if x is None else (x, seen) for x in places]
    assert line(shown["along"], "Viewer’s level").y == [seen, seen]


def test_the_albedo_is_the_mean_of_the_views_with_the_hot_spots_light():
    session = above(band="near-infrared", hot_spot=0.2, scheme="sellers", diffuse_fraction=1)
    scenario, numbers = session.store.scenario, session.page().report().numbers
    # The middles of cells of equal weight.
    mu, azimuth = np.sqrt((np.arange(200) + 0.5) / 200), np.arange(1, 180, 2)
    mean = sf.reflectance(scenario.canopy, 0.7, mu[:, None], azimuth, hot_spot=0.2).mean()
    assert numbers["albedo"] == pytest.approx(mean, abs=2e-4)
    assert numbers["albedo_without_hot_spot"] == pytest.approx(sf.solve(scenario.canopy, 0.7).direct.albedo)
    assert line(cards(session)["along"], "Albedo").y == pytest.approx([mean, mean], abs=2e-4)
    error = directions.error_as_albedo(scenario, directions.overhead(scenario))
    assert error == pytest.approx(library(scenario, 0, 0) / mean - 1, abs=1e-3)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"lai": 0, "soil_albedo": 0.3}, "within **0.5\u202f%**: **0.300** against **0.300**."),
        (BLACK | {"soil_albedo": 0}, "Next to none of the sunbeam is reflected"),
        # Flat, black leaves show only the soil: exp(−2) of it from most views, and exp(−1) from the hot spot.
        (BLACK | {"angles": "fixed:0", "lai": 1, "soil_albedo": 1, "mu0": 1}, "**0.368** against"),
        (BLACK | {"angles": "fixed:0", "lai": 1, "soil_albedo": 1}, "they are 0.135 and 0.135 ("),
        ({"mu0": 1}, "from overhead, now the hot spot,"),
        ({"mu0": 1, "hot_spot": 0}, "the view from overhead is"),
    ],
)
def test_the_sentence_holds_at_the_ends_of_the_sliders(link, words):
    report = above(**link).page().report()
    assert words in report.answer
    assert all(np.isfinite(chart.plot.image.values).all() for chart in report.charts if chart.plot.image)


@pytest.mark.parametrize(("link", "way"), [({"mu0": 0.02}, "low"), ({"mu0": 1, "chi": -0.5}, "high")])
def test_the_sentence_gives_the_error_of_the_view_from_overhead(link, way):
    session = above(hot_spot=0, **link)
    scenario = session.store.scenario
    error = library(scenario, 0, 0) / sf.solve(scenario.canopy, scenario.mu0).direct.albedo - 1
    answer = session.page().report().answer
    assert f"**{100 * abs(error):.0f}\u202f%** too {way}:" in answer
    assert "hot spot" not in answer


def test_with_no_hot_spot_the_view_from_overhead_is_set_beside_the_albedo_with_none():
    session = above(hot_spot=0.5, lai=8, band="near-infrared")
    canopy = session.store.scenario.canopy
    overhead, sail = (sf.reflectance(canopy, 0.7, 1, 0, method) for method in ("exact", "sail"))
    albedo = sf.solve(canopy, 0.7).direct.albedo
    assert f"Without it they are {overhead:.3f} and {albedo:.3f} (" in session.page().report().answer
    row = [cell.value for cell in cards(session)["readings"].rows[-2][1:4]]
    assert row == pytest.approx([overhead, 100 * (overhead / albedo - 1), sail])


def test_an_albedo_above_1_is_explained():
    white = {"leaf_reflectance": 0.5, "leaf_transmittance": 0.5, "soil_albedo": 1}
    assert "albedo passes 1" in above(**white).page().report().notes[0]
    assert not above(**white, hot_spot=0).page().report().notes


@pytest.mark.parametrize(("click", "view"), [((-30, -30), (42, 225)), ((0, 94), (80, 90))])
def test_a_click_puts_the_viewer_there(click, view):
    session = above()
    session.handle("tap", (cards(session)["sail-error"].plot, *click))
    assert (session.entries()["above.view_zenith"], session.entries()["above.azimuth"]) == view
    shown = cards(session)["reflectance"]
    assert shown.title.endswith(f"{library(session.store.scenario, *view):.4f}")
    assert shown.plot.marker == pytest.approx(np.multiply(click, view[0] / math.hypot(*click)), abs=1e-9)


@pytest.mark.parametrize("keys", [("along",), ("along", "sail-error")])
def test_a_lesson_shows_4sail_only_if_it_asks_for_its_map_but_always_shows_a_job(keys):
    session = opened(lesson="satellite", step=5)
    store, page = session.store, session.page()
    store.jobs = {"failed": Job(0, 1, "no room"), "busy": Job(0, 2)}
    whole = with_progress(page, [*page.report().cards, *(Progress(job, job, "Counting") for job in store.jobs)])
    shown = staged(page, store.lesson, replace(store.present_step, cards=keys), whole)[2:]
    assert [card.key for card in shown] == [*keys, "failed-error", "busy-progress", "busy-cancel"]
    assert ("4SAIL" in [x.label for x in shown[0].plot.lines]) == ("sail-error" in keys)


def test_a_lessons_readings_are_the_librarys():
    scenario = Scenario(mu0=0.5)
    assert directions.overhead(scenario) == pytest.approx(library(scenario, 0, 0))
    assert directions.at_hot_spot(scenario) == pytest.approx(library(scenario, 60, 180))
    assert directions.seen(scenario, 20, 70, "sail") == pytest.approx(library(scenario, 20, 70, "sail"))


def test_the_maps_save_by_zenith_angle_and_azimuth():
    session = above(files := [])
    session.handle("export", "nc")
    maps = xr.load_dataset(io.BytesIO(files[0]), engine="scipy")
    expected = library(session.store.scenario, maps.view_zenith_angle, maps.view_azimuth)
    np.testing.assert_allclose(maps.reflectance_by_angle, expected.transpose(*maps.reflectance_by_angle.dims))


def test_the_thick_layers_map_saves_on_a_square_with_forward_up():
    session = opened(files := [], page="thick")
    session.handle("export", "nc")
    sky = xr.load_dataset(io.BytesIO(files[0]), engine="scipy").sky[::10, ::10]
    assert sky.dims == ("forward_part_of_the_view_zenith_angle", "sideways_part_of_the_view_zenith_angle")
    x, y = np.meshgrid(*(sky[dim] for dim in reversed(sky.dims)))
    zenith = np.hypot(x, y)
    expected = sf.halfspace.reflection(np.cos(np.radians(zenith.clip(0, 80))), 0.5, np.degrees(np.arctan2(x, y)))
    np.testing.assert_allclose(sky, np.where(zenith > 80, np.nan, expected), rtol=0.001)


def test_the_thick_layers_curves_have_the_maps_sides_and_their_file_says_which_is_positive():
    session = opened(files := [], page="thick")
    assert len({cards(session)[key].plot.sides for key in ("sky", "plane", "errors")}) == 1
    session.handle("export", "csv")
    assert 'Exact,"View zenith angle, forward positive (°)",-80' in files[0].decode()


def test_thick_layer_leads_to_leaves_that_reflect_as_it_does_and_keeps_the_visitors_own():
    session = opened(page="thick", preset="rainforest", hot_spot=0.2, **{"thick.mu0": 0.3})
    own, overhead = session.store.scenario, f"<b>{sf.halfspace.reflection(1, 0.3, 0, 0):.4f}</b>"
    assert cards(session)["limit"].html.count(overhead) == 2
    session.handle("thick.above")
    assert session.store.page == "above"
    assert f"gives **{sf.halfspace.reflection(1, 0.3, 0, 0):.3f}**" in session.page().report().answer
    along = cards(session)["along"]
    exact, (dots,) = line(along, "Exact"), along.plot.dots
    for drawn in (exact, dots):
        np.testing.assert_allclose(drawn.y, sf.halfspace.reflection(np.cos(np.radians(drawn.x)), 0.3, 0, 0), atol=1e-4)

    session.handle("mu0", 0.6)
    session.handle("lai", 2)
    session.handle("above.thick")
    assert [session.entries()[key] for key in ("page", "thick.g", "thick.mu0")] == ["thick", 0, 0.6]
    session.handle("thick.above")
    assert session.store.scenario.lai == 2
    session.handle("run-restore")
    assert len(session.store.runs.kept) == 1
    assert saving.alike(session.store.scenario, own)


def test_white_leaves_lead_to_a_thick_layer_with_no_fit_that_was_not_made_for_it_until_one_is_chosen():
    session = opened(page="thick")
    assert {"LA", "PF"} < {x.label for x in cards(session)["errors"].plot.lines}
    session.handle("thick.above")
    session.handle("above.thick")
    shown = cards(session)
    assert max(np.abs(x.y).max() for x in shown["errors"].plot.lines) < 10
    assert max(abs(float(x.text.replace("−", "-"))) for _, _, x, _ in shown["methods"].rows if x.text != "–") < 10
    np.testing.assert_allclose([bars.end[1:] for bars in shown["harmonics"].plot.bars], 0, atol=1e-9)
    session.handle("thick.method", "pf")
    assert {"LA", "PF"} & {x.label for x in cards(session)["errors"].plot.lines} == {"PF"}


def test_with_no_room_to_keep_the_canopy_it_is_not_replaced():
    session = opened(page="thick")
    for _ in range(MOST_RUNS):
        session.handle("run-add")
    session.handle("lai", 1)
    session.handle("thick.above")
    assert (session.store.page, session.store.scenario.lai) == ("thick", 1)
    assert "Nothing was changed" in session.store.notices[0]


def test_the_page_says_when_a_scattering_peak_is_blunted(monkeypatch):
    monkeypatch.setattr("sunfleck.directional.phases._SHARPEST", 0.1)  # the true limit takes seconds to solve
    assert "is taken as 0.1." in above(scattering="hg", lai=2.125).page().report().notes[0]
