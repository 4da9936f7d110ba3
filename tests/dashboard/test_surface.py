"""What a surface sends to the browser."""

import json

import numpy as np
import pytest
from markupsafe import Markup

from sunfleck_dashboard.cards import Chart, Prose
from sunfleck_dashboard.charts.spec import Axis, Image, Line, Plot, Scale
from sunfleck_dashboard.views.ledger import Ledger
from sunfleck_dashboard.views.surface import Surface

UNIT = Axis("x", 0, 1)


def in_browser(ledger):
    return {tuple(key): value for *key, value in json.loads(ledger.snapshot) + json.loads(ledger.changes)}


def test_a_ledger_always_holds_every_value():
    ledger, random = Ledger(), np.random.default_rng(1)
    for _ in range(300):
        entries = {("chart", name): int(random.integers(2)) for name in "abcde"[: random.choice([4, 5, 5, 5, 5])]}
        ledger.record(entries)
        assert in_browser(ledger) == entries


def test_a_drag_does_not_send_again_what_an_earlier_one_changed():
    ledger = Ledger()
    for image, marker in ((0, 0), (1, 0), (1, 1)):
        ledger.record({("image",): image, ("contours",): image, ("marker",): marker})
    snapshot = ledger.snapshot
    ledger.record({("image",): 1, ("contours",): 1, ("marker",): 2})
    assert (ledger.snapshot, json.loads(ledger.changes)) == (snapshot, [["marker", 2]])


def test_moving_a_marker_sends_no_image():
    surface, image = Surface("sheet", print), Image(np.eye(3), Scale("z", "viridis", 0, 1), (0.5,))
    surface.present([Chart("map", Plot(UNIT, UNIT, image=image, marker=(0.1, 0.2)))])
    sent = []
    surface.param.watch(lambda event: sent.append(event.name), ["layout", "blanks", "snapshot", "changes"])
    surface.present([Chart("map", Plot(UNIT, UNIT, image=image, marker=(0.3, 0.2)))])
    assert sent == ["changes"]
    assert [entry[:3] for entry in json.loads(surface.changes)[1]] == [["map", "marker", "x"]]


def test_long_html_is_not_sent_again_with_each_move():
    surface, equations = Surface("sheet", print), Prose("equations", Markup("x" * 50_000))
    surface.present([Prose("answer", Markup("1")), equations])
    sent = []
    surface.param.watch(lambda event: sent.append(event.new), ["layout", "snapshot", "changes", "content"])
    surface.present([Prose("answer", Markup("2")), equations])
    assert 0 < len("".join(sent)) < 1000
    assert json.loads(surface.layout)[1][1]["html"] == equations.html


def test_a_chart_with_no_range_fails_alone():
    surface, lines = Surface("sheet", print), (Line("y", [0, 1], [np.nan, 1]),)
    surface.present([Chart("bad", Plot(UNIT, Axis("y", 0, np.nan), lines)), Chart("good", Plot(UNIT, UNIT, lines))])
    assert [card["kind"] for card in json.loads(surface.layout)[1]] == ["prose", "chart"]
    json.loads(surface.snapshot, parse_constant=pytest.fail)  # a browser's parser refuses NaN
