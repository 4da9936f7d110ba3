"""Slow work is off the event loop and cached, and quick work is answered at once."""

import base64
from urllib.parse import parse_qsl

import numpy as np
import pytest

import sunfleck as sf
from sunfleck_dashboard.cards import Chart, Form, Report
from sunfleck_dashboard.controls import slider
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.state.lessons import built_in
from sunfleck_dashboard.state.packing import pack
from sunfleck_dashboard.state.readings import READINGS
from sunfleck_dashboard.work import runner
from tests.dashboard.visitors import Visitor

SLOW_MAP = dict(
    parse_qsl(
        "page=sensitivity&preset=rainforest&scattering=hg&sensitivity.view=map"
        "&sensitivity.across=omega&sensitivity.upward=sigma"
    )
)
PEAKED = {"scattering": "hg", "leaf_reflectance": 0, "leaf_transmittance": 0.9}
SIX_LAYERS = {f"layer{number}.angles": f"fixed:{number}" for number in range(1, 7)} | PEAKED
#: Costly enough to leave the event loop, and still soon done.
COSTLY = {"preset": "rainforest", "scattering": "hg"}


class Recorder:
    """Stands in for the pool. It runs nothing."""

    def __init__(self):
        self.tasks = []

    def submit(self, task):
        self.tasks.append(task)

    def stop(self, task):
        task.stopped = True


@pytest.fixture
def pool(monkeypatch):
    recorder = Recorder()
    monkeypatch.setattr(runner, "shared_pool", lambda: recorder)
    return recorder


@pytest.fixture
def no_solving(monkeypatch):
    """Every scheme's linear algebra fails in this process, though not in a worker."""

    def refuse(*_, **__):
        pytest.fail("a canopy was solved on the event loop")

    for name in ("solve", "inv", "eig", "eigh"):
        monkeypatch.setattr(np.linalg, name, refuse)


def values(cards):
    return {key: value for card in cards.values() if isinstance(card, Form) for key, value in card.values.items()}


@pytest.mark.parametrize(
    ("link", "own_control"),
    [
        (SLOW_MAP | {"lai": 2.01}, "sensitivity.upward"),
        (SIX_LAYERS | {"page": "explore"}, "explore.range"),
        (SIX_LAYERS | {"page": "compare"}, "compare.first"),
        (SIX_LAYERS | {"page": "layers"}, "layers.depth"),
        (SIX_LAYERS | {"page": "above"}, "above.azimuth"),
        (SIX_LAYERS | {"page": "sensitivity"}, "sensitivity.lai_low"),
        (SIX_LAYERS | {"page": "site"}, "site.day"),
        ({f"pin.{key}": value for key, value in SIX_LAYERS.items()}, "explore.change"),
        ({"page": "site", "site.source": "year", "lai": 2.01}, "site.latitude"),
        ({"page": "thick", "thick.g": 0.899}, "thick.g"),
    ],
)
def test_a_slow_link_opens_with_its_controls_and_solves_nothing_here(link, own_control, pool, no_solving):
    cards = Visitor(**link).cards()
    assert "<progress" in cards["waiting"].html
    assert own_control in values(cards)
    assert len(pool.tasks) == 1


@pytest.mark.parametrize(
    "link",
    [
        *({"page": page} for page in PAGES if page != "papers"),
        *({"page": page, "preset": "rainforest", "pin.lai": 2} for page in ("explore", "compare", "leaves", "layers")),
        *({"page": "compare", "compare.view": view} for view in ("costs", "curves", "ranking", "split", "edge")),
        {"page": "sensitivity", "sensitivity.view": "map"},
    ],
    ids=str,
)
def test_an_ordinary_move_is_answered_at_once(link, pool):
    cards = Visitor(**link).do("leaf_reflectance", 0.2345)
    assert "answer" in cards
    assert not any("<progress" in getattr(card, "html", "") for card in cards.values())
    assert pool.tasks == []


@pytest.mark.parametrize("key", built_in())
def test_a_lesson_is_answered_at_once_from_its_first_step_to_its_answer_sheet(key, pool):
    visitor = Visitor(lesson=key)
    for step in built_in()[key].steps:
        for move in (*([("predict", "1")] if step.choices else []), *step.solution.items(), ("explain",), ("next",)):
            cards = visitor.do(*move)
            assert pool.tasks == [], step.title
    assert "answer-sheet" in cards


@pytest.mark.parametrize("step", [1, "summary"])
def test_a_teachers_lesson_that_asks_for_much_is_left_to_a_worker(step, pool, no_solving):
    every_reading = " ".join(f"{{{name}}}" for name in READINGS)
    steps = [{"title": "a", "page": "basics", "ask": every_reading, "explain": ""}] * 50
    Visitor(own_lesson=pack({"format": 2, "title": "t", "steps": steps}), step=step).cards()
    assert len(pool.tasks) == 1


def test_the_last_picture_stays_until_the_newest_state_is_drawn(no_solving, monkeypatch):
    visitor = Visitor(**COSTLY, diffuse_fraction=0)
    before = visitor.settled()
    for lai in (1, 2, 3, 4):
        visitor.do("lai", lai)
    cards = visitor.do("explore.range", "full")
    assert "Out of date" in cards["waiting"].html
    assert cards["albedo"] is before["albedo"]
    assert (values(cards)["lai"], values(cards)["explore.range"]) == (4, "full")

    assert visitor.take_turn()["albedo"].plot.marker == (1, 0.7)
    after = visitor.take_turn()  # nothing was made for the values in between
    assert "waiting" not in after
    monkeypatch.undo()
    leaf = sf.presets.plant_type("BET tropical").leaf("visible")
    forest = sf.Canopy([sf.Layer(4 / 3, leaf, f"fixed:{angle}", "hg") for angle in (40, 20, 10)], 0.1)
    assert after["scene"].state["shares"][0] == pytest.approx(sf.solve(forest, 0.7).direct.albedo, abs=1e-6)


def test_long_work_is_stopped_when_it_is_out_of_date_or_its_visitor_leaves(pool):
    visitor = Visitor(**SLOW_MAP, lai=2.02)
    visitor.cards()
    visitor.do("lai", 2.03)
    visitor.do("theme")
    assert [task.stopped for task in pool.tasks] == [True, False]
    visitor.session.runner.close()
    visitor.do("lai", 2.04)
    assert [task.stopped for task in pool.tasks] == [True, True]


def test_going_back_to_a_quick_canopy_does_not_wait(pool):
    visitor = Visitor(**COSTLY, lai=2.05)
    visitor.cards()
    assert "waiting" not in visitor.do("reset")
    assert pool.tasks[0].stopped


def test_only_a_change_of_inputs_makes_a_report_again(monkeypatch):
    made, report = [], PAGES["compare"].report
    monkeypatch.setattr(PAGES["compare"], "report", lambda page: made.append(page.store.scenario.lai) or report(page))
    visitor = Visitor(**{"page": "compare", "compare.view": "ranking"})
    visitor.cards()
    for key, value in (("equations", True), ("python", True), ("theme", True), ("link", True), ("lai", "rubbish")):
        visitor.do(key, value)
    for key, value in (("export", "csv"), ("page", "leaves"), ("page", "compare"), ("thick.g", 0.5)):
        visitor.do(key, value)
    assert visitor.settled()
    assert visitor.files["sunfleck-compare.csv"]
    assert "<progress" in visitor.do("compare.witnesses")["witnesses-progress"].html
    assert "witnesses-progress" not in visitor.do("compare.cancel")
    visitor.do("lai", 1)
    assert made == [3, 1]


def test_a_slow_report_is_shared_between_visitors():
    link = {"page": "papers", "papers.figure": "melnikova-table-5"}
    first = Visitor(**link).settled()
    assert Visitor(**link, lai=1).cards()["claims"] is first["claims"]


def test_a_download_while_out_of_date_holds_the_new_numbers(no_solving):
    visitor = Visitor(**COSTLY, diffuse_fraction=0)
    visitor.settled()
    visitor.do("lai", 0)
    assert "sunfleck-explore.csv" in visitor.do("export", "csv")["errands"].html
    visitor.settled()
    rows = visitor.files["sunfleck-explore.csv"].decode().splitlines()
    albedo = next(row for row in rows if row.startswith("answer") and ",albedo," in row)
    assert float(albedo.rpartition(",")[2]) == pytest.approx(0.1)  # bare soil's


def test_a_lessons_numbers_come_from_a_worker_for_a_costly_canopy(no_solving):
    visitor = Visitor(lesson="sunflecks", step=1, **COSTLY | {"lai": 1.5, "mu0": 1})
    visitor.do("predict", "1")
    assert "lesson-waiting" in visitor.do("explain")
    cards = visitor.settled()
    assert "…" not in cards["explanation"].html
    assert any(isinstance(card, Chart) for card in cards.values())


def test_equations_and_large_files_are_left_to_workers(pool):
    visitor = Visitor(page="thick")
    visitor.session.page().equations = lambda: [("Pythagoras.", ("a^2 + b^2 = c^2",))]
    assert "<progress" in visitor.do("equations")["equations"].html
    data = b"a." * 50_000 + b"a = 1"  # minutes of parsing
    piece = {"name": "deep.toml", "size": len(data), "start": 0, "data": base64.b64encode(data)}
    assert "Opening deep.toml" in visitor.do("open", piece)["errands"].html
    assert len(pool.tasks) == 2


def test_a_new_page_needs_only_a_report(monkeypatch, caplog):
    class Inverse(Page):
        key, title, question = "leaves", "Inverse", "What is one over g?"
        options = (slider("g", default=0.5),)

        def report(self):
            return Report(f"It is {1 / self['g']}.", [self.form("mine", "g")])

    monkeypatch.setitem(PAGES, "leaves", Inverse)
    visitor = Visitor(page="leaves")
    assert values(visitor.cards())["leaves.g"] == 0.5
    assert "It is 2.0." in visitor.settled()["answer"].html
    cards = visitor.do("leaves.g", 0)
    assert ("It is 2.0." in cards["answer"].html, cards["mine"].values) == (True, {"leaves.g": 0})
    assert "division by zero" in visitor.settled()["failure"].html
    assert "in report" in caplog.text


def test_a_second_download_does_not_cancel_the_first(pool):
    visitor = Visitor()
    for lai in (1, 1, 2, 3, 4, 5, 6):
        visitor.do("lai", lai)
        visitor.do("export", "csv")
    assert [task.stopped for task in pool.tasks] == [True] + [False] * 5
    assert "5 downloads are being prepared" in visitor.session.store.notices[0]


def test_reset_stops_a_run_but_not_a_download(pool):
    visitor = Visitor(page="sensitivity")
    for key, value in (("sensitivity.run", True), ("export", "csv"), ("reset", True)):
        visitor.do(key, value)
    assert [task.stopped for task in pool.tasks] == [True, False]
