"""The drawn stand, measured from its shapes alone, against closed forms and the library's own trees."""

import itertools
import json
import pickle
import re

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from scipy.spatial import KDTree

import sunfleck as sf
from sunfleck_dashboard.exports import scene as on_paper
from sunfleck_dashboard.scene.crowns import send_photons, stand_state
from sunfleck_dashboard.scene.crowns.tree import BARK
from sunfleck_dashboard.state.scenario import Scenario, Soil, Stratum

SHARES = np.array([0.2, 0.5, 0.3])


def stand_of(cover=0.3, radius=5, depth=10, height=9, **settings):
    scenario = Scenario(**settings)
    return sf.crowns.Stand(scenario.canopy, cover, radius, depth, height), scenario


def views(**settings):
    side = stand_state(*stand_of(**settings), SHARES, None, None)["picture"]
    return side, side["beside"]


def numbers(text, columns=2):
    return np.array(re.split("[ ;]", text), dtype=float).reshape(-1, columns)


def places(crowd):
    return np.vstack([numbers(row["places"]) for row in crowd["rows"]])


def half_size(part):
    return np.ptp(numbers(part["points"]), axis=0) / 2


def per_metre(view):
    """As a reader finds it, from the scale's bar and its label."""
    (metres,) = [float(x["text"][:-2]) for x in view["labels"] if x["text"].endswith(" m")]
    return 2 * half_size(view["patches"][-1]).max() / metres


def ellipse(crowd):
    """The half axes of a crown or a shadow, with its leafy edge smoothed. It follows any trunk and rim."""
    whole = next(part for part in crowd["parts"] if part["fill"] not in ("none", BARK))
    return np.sqrt(2 * np.mean(numbers(whole["points"]) ** 2, axis=0))


def covered_from_above(above, crowd, width):
    """The share of the view that lies within a crowd's ellipses."""
    half = ellipse(crowd)
    x, y = np.meshgrid(np.linspace(-width / 2, width / 2, 90) + above["narrowest"] / 2, np.linspace(0, 280, 60))
    distances, _ = KDTree((places(crowd) + crowd["at"]) / half).query(np.column_stack([x.ravel(), y.ravel()]) / half)
    return (distances < 1).mean()


@pytest.mark.parametrize("cover", [0.02, 0.1, 0.3, 0.5, 0.8, 0.99])
def test_the_view_from_above_has_the_stands_cover(cover):
    side, above = views(cover=cover)
    for width in (300, 440):
        assert covered_from_above(above, above["crowds"][1], width) == pytest.approx(cover, abs=0.06 * cover**0.5)
    trees = side["crowds"][1]
    assert (np.abs(places(trees)[:, 0] + trees["at"][0] - 220) < 180).any()


def test_the_trees_are_those_of_the_librarys_plot():
    stand, _ = stand_of(cover=0.6)
    _, above = views(cover=0.6)
    drawn, plot = places(above["crowds"][1]) * (1, -1) / per_metre(above), sf.crowns.trees(stand)
    misses = KDTree(plot, boxsize=1000).query((plot[:64, None] + drawn[:40]) % 1000)[0].max(axis=1)
    assert misses.min() < 0.25  # metres, with one of the plot's first trees as the origin


def test_trees_stay_put_as_cover_sun_and_leaves_change():
    for before, after in zip(views(cover=0.2), views(cover=0.45, mu0=0.2, lai=1), strict=True):
        assert KDTree(places(after["crowds"][1])).query(places(before["crowds"][1]))[0].max() < 1


@pytest.mark.parametrize(("radius", "depth", "height"), [(5, 10, 9), (1.5, 7, 6), (4, 6, 25)])
def test_heights_and_widths_are_on_the_scale_shown(radius, depth, height):
    side, above = views(radius=radius, depth=depth, height=height)
    trees = side["crowds"][1]
    assert ellipse(trees) / per_metre(side) == pytest.approx([radius, depth / 2], rel=0.05)
    assert numbers(trees["parts"][0]["points"])[:, 1].max() / per_metre(side) == pytest.approx(height, rel=0.01)
    assert ellipse(above["crowds"][1]) / per_metre(above) == pytest.approx([radius, radius], rel=0.05)


@pytest.mark.parametrize("zenith", [0, 30, 60])
def test_a_shadow_is_its_crowns_ellipse_away_from_the_sun(zenith):
    slope = np.tan(np.radians(zenith))
    side, above = views(cover=0.1, radius=2, depth=6, height=5, mu0=np.cos(np.radians(zenith)))
    for view, drop in ((side, 5), (above, 0)):
        (shadows, trees), scale = view["crowds"][:2], per_metre(view)
        assert half_size(shadows["parts"][0])[0] / scale == pytest.approx(np.hypot(2, 3 * slope), rel=0.01)
        central = places(trees)[np.abs(places(trees)[:, 0]) < 90] / scale
        assert KDTree(places(shadows) / scale).query(central + np.array([5 * slope, drop]))[0].max() < 0.03


def test_trees_far_outside_the_window_shade_it():
    # Shadows fall 50 to 150 m from their trees, and each is 1 / 0.2 times a crown's area. One window holds only a few.
    aboves = [views(cover=0.1, radius=0.5, depth=1, height=height, mu0=0.2)[1] for height in range(10, 30, 2)]
    shaded = np.mean([covered_from_above(above, above["crowds"][0], 440) for above in aboves])
    assert shaded == pytest.approx(1 - 0.9**5, abs=0.05)


def test_shadows_darken_with_the_beam_that_the_crowns_stop():
    def darkness(**settings):
        _, above = views(cover=0.2, mu0=1, layers=(Stratum(angles="spherical"),), **settings)
        return above["crowds"][0]["parts"][0]["opacity"]

    chords = 1.5 * np.sqrt(1 - np.linspace(0, 1, 10_000))  # through a sphere, over their mean
    stopped = 1 - np.exp(-0.5 * 0.3 / 0.2 * chords).mean()
    share = darkness(lai=0.3, diffuse_fraction=0.4) / darkness(lai=8, diffuse_fraction=0)
    assert share == pytest.approx(0.6 * stopped, abs=0.01)


def test_bare_trees_are_outlines_and_cast_no_shadow():
    _, above = views(lai=0)
    assert [part["fill"] for crowd in above["crowds"] for part in crowd["parts"]] == ["none"]


@pytest.mark.parametrize(("mu0", "diffuse"), [(0.6, 0.3), (0.03, 0)])
def test_photons_turn_only_in_drawn_crowns_or_on_the_ground(mu0, diffuse):
    settings = {"mu0": mu0, "band": "near-infrared", "soils": (Soil(0.8),) * 2, "cover": 0.2}
    photons = pickle.loads(pickle.dumps(send_photons(stand_of(**settings)[0], mu0, diffuse, seed=3)))
    side, above = views(**settings)
    assert photons["origins"] == [{key: view["crowds"][1][key] for key in ("at", "drift")} for view in (side, above)]

    def in_a_crown(view, points):
        trees = view["crowds"][1]
        half = ellipse(trees)
        return KDTree(places(trees) / half).query(points[:, :2] / half)[0] < 1.05

    on_leaves = 0
    for number, tracks in photons["tracks"].items():
        turns = slice(2, -2 if photons["fates"][int(number)] == "0" else None)
        from_side, from_above = (numbers(track, 3)[turns] for track in tracks)
        assert from_side[:, 0] / per_metre(side) == pytest.approx(from_above[:, 0] / per_metre(above), abs=0.3)
        assert from_side[0, 2] == 1
        aloft = from_side[:, 1] + side["crowds"][1]["at"][1] < side["ground"] - 1
        shown = aloft & (from_side[:, 2] == 1)
        assert in_a_crown(side, from_side[shown]).all()
        assert in_a_crown(above, from_above[shown & (np.abs(from_above[:, 0]) < 160)]).all()
        on_leaves += shown.sum()
    assert on_leaves > 20


def test_the_tally_is_that_of_the_whole_stand():
    # Black, opaque crowns under an overhead sun stop their cover, and black soil takes the rest.
    black = (Stratum(leaves=(sf.Leaf(0, 0),) * 2),)
    stand, _ = stand_of(cover=0.2, lai=8, layers=black, soils=(Soil(0),) * 2)
    fates = send_photons(stand, 1, 0, seed=1)["fates"]
    assert [fates.count(fate) / len(fates) for fate in "012"] == pytest.approx([0, 0.2, 0.8], abs=0.03)


def test_every_end_of_the_sliders_gives_a_light_picture():
    six = tuple(Stratum(1 / 6, leaves=(sf.Leaf(0.1 * i, 0.1 * i),) * 2, snow=0.1 * i) for i in range(6))
    shapes = [(0.5, 1, 0.5), (0.5, 30, 30), (0.5, 1, 30), (10, 1, 0.5), (10, 30, 30)]
    for cover, shape, mu0, lai in itertools.product((0.02, 0.5, 0.99, 1), shapes, (0.02, 1), (0, 8)):
        state = stand_state(*stand_of(cover, *shape, mu0=mu0, lai=lai, layers=six), SHARES, SHARES / 2, None)
        text = json.dumps(state, allow_nan=False, separators=(",", ":"))
        assert len(text) < 30_000, (cover, shape, mu0, lai)
        assert not re.search(r"\b(nan|inf)\b", text)


def test_on_paper_the_view_from_above_has_the_stands_cover():
    picture, _ = views(cover=0.3, diffuse_fraction=1, lai=8, soils=(Soil(1),) * 2)
    figure = Figure((10, on_paper.height(picture, 10)), dpi=55)
    on_paper.draw(figure.add_axes((0, 0, 1, 1)), picture, 10)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    red = np.asarray(canvas.buffer_rgba())[15:125, -190:, 0]
    assert (red < 150).mean() == pytest.approx(0.3, abs=0.05)
