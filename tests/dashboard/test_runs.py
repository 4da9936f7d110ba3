import csv
import io
import math
from urllib.parse import parse_qsl

import pytest

from sunfleck_dashboard.session import Session, links
from sunfleck_dashboard.state.packing import pack
from sunfleck_dashboard.state.runs import MOST_RUNS
from sunfleck_dashboard.state.saving import as_query
from sunfleck_dashboard.views import markup
from sunfleck_dashboard.views.sheet import sheet

# Black, flat leaves pass exp(−LAI) of any light, both ways.
BLACK = {"angles": "fixed:0", "leaf_reflectance": 0, "leaf_transmittance": 0, "soil_albedo": 0.5, "lai": 1}


def opened(link, *moves, files=None):
    session = Session(download=lambda _, data: files.append(data))
    session.load(link)
    for move in moves:
        session.handle(*(move if isinstance(move, tuple) else (move,)))
    return session


def table(session):
    return next(card for card in sheet(session.page()) if card.key == "runs")


def texts(session):
    return [[getattr(cell, "text", cell) for cell in row] for row in table(session).rows]


TWO_RUNS = ("runs", "run-add", ("lai", 2), ("run-name", "=<b>dense"), "run-add")


def test_runs_are_compared_with_the_chosen_one_and_with_the_present_canopy():
    session = opened(BLACK, *TWO_RUNS, ("soil_albedo", 1))
    first, second, now = texts(session)
    assert first[:4] == ["Run 1", "The baseline", f"{0.5 * math.exp(-2):.4f}", f"{math.exp(-1):.4f}"]
    assert second[:2] == ["=<b>dense", "Leaf area index 2"]
    assert second[3] == f"{math.exp(-2):.4f} (−{math.exp(-1) - math.exp(-2):.4f})"
    assert now[1] == "Leaf area index 2 · Soil albedo 1"
    assert "<b>" not in markup.table(table(session))
    session.handle("run-chosen", "1")
    assert texts(session)[2][1:3] == ["Soil albedo 1", f"{math.exp(-4):.4f} (+{0.5 * math.exp(-4):.4f})"]


def test_the_file_has_a_row_for_each_run():
    opened(BLACK, *TWO_RUNS, ("preset", "rainforest"), "run-add", "run-download", files=(files := []))
    first, second, third = csv.DictReader(io.StringIO(files[0].decode("utf-8-sig")))
    assert (first["name"], second["name"], second["lai"], second["angles"]) == ("Run 1", "'=<b>dense", "2", "fixed:0")
    assert float(second["soil_absorptance"]) == pytest.approx(0.5 * math.exp(-2), abs=1e-7)
    assert (third["layer_lai"], third["angles"]) == ("2; 2; 2", "fixed:40; fixed:20; fixed:10")


def test_a_run_holds_the_hot_spot_only_if_it_was_on_show():
    moves = ("run-add", ("page", "above"), "runs", "run-add", ("hot_spot", 0.4), "run-download")
    session = opened({"hot_spot": 0.2}, *moves, files=(files := []))
    assert [row["hot_spot"] for row in csv.DictReader(io.StringIO(files[0].decode("utf-8-sig")))] == ["", "0.2"]
    session.handle("run-chosen", "1")
    assert [row[1] for row in texts(session)] == ["Not at all", "The baseline", "Hot spot size 0.4"]
    session.handle("run-restore")
    assert session.store.scenario.hot_spot == 0.2


def test_runs_survive_reset_and_a_reload_and_can_be_restored_renamed_and_removed():
    before = opened(BLACK, *TWO_RUNS, ("run-chosen", "1"), "reset")
    link = dict(parse_qsl(as_query(links.to_keep(before.store))))
    session = opened(link, "run-restore", ("run-name", "Thick"), "run-rename")
    assert [row[:2] for row in texts(session)][1:] == [["Thick", "The baseline"], ["This canopy, now", "Not at all"]]
    session.handle("run-remove")
    assert [row[0] for row in texts(session)] == ["Run 1", "This canopy, now"]


@pytest.mark.parametrize(
    ("moves", "message"),
    [
        ([("run-name", "Run 1"), "run-add"], "called Run 1 already"),
        (["run-rename"], "type the new name"),
        (["run-add"] * MOST_RUNS, f"holds {MOST_RUNS} runs"),
    ],
)
def test_a_refusal_says_why(moves, message):
    assert message in opened({}, "run-add", *moves).store.notices[0]


def test_a_run_with_an_unknown_scheme_gets_no_other_schemes_numbers():
    session = opened({"runs": pack([0, [["Theirs", {"scheme": "theirs"}]]])})
    assert texts(session)[0][2:] == ["–"] * 4
    assert "Theirs: scheme was left out: unknown scheme 'theirs'" in table(session).footnote


@pytest.mark.parametrize("value", ["x", pack([3, []]), pack([0, [["a", [1]]]])])
def test_damaged_runs_are_named(value):
    assert "**runs** was left out: it is damaged" in opened({"runs": value}).store.notices[0]
