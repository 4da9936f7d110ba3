"""Colour ranges stay still during a drag, and refit after it."""

import json

import numpy as np
import pytest

from sunfleck_dashboard.app import App
from sunfleck_dashboard.cards import Chart, Prose
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Plot
from sunfleck_dashboard.views.surface import Surface

UNIT = Axis("x", 0, 1)
STALE = Prose("waiting", "", look="floating stale")


def chart(low, high, name="albedo", marker=(0.5, 0.5)):
    image = build.share_image(name, np.linspace(low, high, 100).reshape(10, 10))
    return Chart("map", Plot(UNIT, UNIT, image=image, marker=marker))


def sent(surface, key="map"):
    """A map's values, as the browser has them."""
    entries = json.loads(surface.snapshot)[1] + json.loads(surface.changes)[1]
    return {(model, name): value for card, model, name, value in entries if card == key}


def ends(surface, key="map"):
    values = sent(surface, key)
    return tuple(round(values["image", end][0], 3) for end in ("low", "high"))


def after(*steps):
    """Each step is the cards, and then whether a slider is held."""
    surface = Surface("sheet", print)
    for *cards, dragging in steps:
        surface.present(cards, dragging=dragging)
    return surface


def test_colours_contours_and_bar_are_held_together():
    before, during = after((chart(0.2, 0.4), False)), after((chart(0.2, 0.4), False), (chart(0.2, 0.9), True))
    assert ends(during) == (0.2, 0.4)
    # The same levels within the range, and some beyond it, where most of this map now lies.
    assert sent(during)["contours", "text"] == [*sent(before)["contours", "text"], "0.5", "0.6", "0.8"]
    bar = json.loads(during.content)["cards"]["map"]["html"]
    assert "0.4" in bar
    assert "above" in bar


@pytest.mark.parametrize(
    ("values", "expected"),
    [((0.2, 0.9), (0.2, 0.9)), ((0.3, 0.32), (0.3, 0.32)), ((0.22, 0.38), (0.2, 0.4))],
    ids=["left", "shrunk", "still inside"],
)
def test_letting_go_refits_only_if_the_picture_needs_it(values, expected):
    steps = (chart(0.2, 0.4), False), (chart(*values), True), (chart(*values), False)
    assert ends(after(*steps)) == expected
    assert ends(after(*steps, (chart(*values, marker=(0.1, 0.1)), False))) == expected


def test_a_slow_report_is_held_during_a_drag_and_fitted_after_it():
    first, second = chart(0.2, 0.4), chart(0.3, 0.6)
    drag = (first, False), (first, STALE, True), (second, STALE, True)
    assert ends(after(*drag)) == (0.2, 0.4)
    assert ends(after(*drag, (second, STALE, False), (chart(0.5, 0.9), False))) == (0.5, 0.9)


def test_a_range_does_not_carry_over_to_anything_else():
    first, other = chart(0.2, 0.4), chart(0.22, 0.38)
    assert ends(after((first, False), (other, False))) == (0.22, 0.38)
    assert ends(after((first, False), (chart(0.22, 0.38, "absorptance"), True))) == (0.22, 0.38)
    assert ends(after((first, False), (False,), (other, True))) == (0.22, 0.38)
    # Another band is asked for, and a drag begins before its report has come.
    assert ends(after((first, False), (first, STALE, False), (first, STALE, True), (other, True))) == (0.22, 0.38)


def test_a_drag_from_a_constant_map_has_room_for_any_share():
    steps = (chart(0, 0), False), (chart(0, 0.01), True), (chart(0, 0.05), True)
    assert ends(after(*steps[:2])) == ends(after(*steps)) == (0, 1)
    assert ends(after(*steps, (chart(0, 0.05), False))) == (0, 0.05)


def test_the_first_drag_after_a_pin_keeps_one_range():
    app = App({"explore.change": True})
    app.embedded()
    app.session.handle("pin", True)
    for reflectance in (0.105, 0.2, 0.4, 0.1, 0.12):
        app.session.handle("leaf_reflectance", reflectance, dragging=True)
        assert ends(app._sheet, "albedo") == (-0.2, 0.2)
    app.session.handle("leaf_reflectance", 0.12)
    assert ends(app._sheet, "albedo")[1] <= 0.02  # a leaf reflects only 0.02 more


def test_a_pale_map_gets_its_own_contours_back_after_a_drag():
    def pair(small):
        images = [build.difference_image("Error", np.linspace(0, x, 100).reshape(10, 10)) for x in (small, 0.1)]
        return [
            Chart(key, Plot(UNIT, UNIT, image=x))
            for key, x in zip(("map", "other"), build.sharing_a_range(images), strict=True)
        ]

    surface = after((*pair(0.05), False), (*pair(0.004), True), (*pair(0.004), False))
    assert ends(surface) == (-0.1, 0.1)
    assert "0.002" in sent(surface)["contours", "text"]


def test_the_app_holds_through_a_drag_and_starts_afresh_in_another_band():
    app, fresh = App({}), App({"band": "near-infrared"})
    app.embedded(), fresh.embedded()
    start = ends(app._sheet, "albedo")
    app.session.handle("soil_albedo", 0.9, dragging=True)
    assert ends(app._sheet, "albedo") == start
    app.session.handle("soil_albedo", 0.9)
    assert ends(app._sheet, "albedo")[1] > 3 * start[1]
    app.session.handle("band", "near-infrared")
    assert ends(app._sheet, "albedo") == ends(fresh._sheet, "albedo")
