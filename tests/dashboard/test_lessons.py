import base64

import pytest

from sunfleck_dashboard.session import Session
from sunfleck_dashboard.state.lessons import built_in
from sunfleck_dashboard.views.lesson import live_text, met
from sunfleck_dashboard.views.sidebar import sidebar

OWN = """format = 1
title = "<b>Mine</b>"
[[steps]]
title = "One"
set = { lai = 2 }
controls = ["lai"]
ask = "LAI is **{lai}**. <script>alert(1)</script> [x](javascript:alert(1)) ![y](picture.png)"
explain = "Done."
"""


def load(text):
    session, data = Session(), text if isinstance(text, bytes) else text.encode()
    piece = {"name": "mine.toml", "size": len(data), "start": 0, "data": base64.b64encode(data)}
    session.handle("lessons.load", piece)
    return session


def test_there_are_six_lessons():
    assert len(built_in()) >= 6


@pytest.mark.parametrize("key", built_in())
def test_a_lesson_plays_through_and_its_challenges_can_be_met(key):
    session = Session()
    store = session.store
    session.handle(f"lessons.{key}")
    for number, step in enumerate(built_in()[key].steps):
        assert (store.step, store.page, store.notices) == (number, step.setting["page"], ())
        assert step.answer or step.challenge
        if step.challenge:
            assert not met(step.challenge, store.scenario)
            assert set(step.solution) <= {*step.controls, "layer"}
            for name, value in step.solution.items():
                session.handle(name, value)
            assert met(step.challenge, store.scenario)
        session.handle("predict", str(step.answer))
        session.handle("explain")
        cards = {card.key: card for card in sidebar(session.page())}
        assert {control.key for control in cards["canopy"].controls} - {"layer"} == set(step.controls)
        assert "{" not in cards["explanation"].html
        assert session.page().report().answer
        session.handle("next")
    assert (store.lesson, store.page) == (None, "lessons")


@pytest.mark.parametrize(
    "saved", [OWN, OWN.encode("utf-8-sig"), OWN.replace("\n", "\r\n").encode("utf-16")], ids=range(3)
)
def test_a_teachers_lesson_loads_and_its_text_stays_text(saved):
    session = load(saved)
    html = sidebar(session.page())[0].html
    assert "LAI is <strong>2</strong>" in html
    assert not any(tag in html for tag in ("<script", "<b>", "<img", 'href="javascript'))


def test_explain_runs_the_experiment_only_for_a_student_who_has_not():
    for tried, expected in (({}, 2), ({"lai": 1.5}, 1.5)):
        session = Session()
        session.handle("lessons.snow-and-layers")
        for key, value in (tried | {"explain": True}).items():
            session.handle(key, value)
        assert session.store.scenario.lai == expected


def test_live_numbers_follow_the_canopy():
    session = Session()
    session.load({"angles": "spherical", "lai": 1, "mu0": 0.5})
    assert "36.8\u202f% at 60°" in live_text("{sunflecks:%} at {zenith}°", session.store.scenario)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "reads format 1"),
        ('["lai"]', '["height"]', "in step 1, unknown control 'height'"),
        ("{lai}", "{__class__}", "the live numbers are"),
        ('explain = "Done."', "", "explain is missing"),
        ('explain = "Done."', 'explain = ""\nanser = 1', "unknown field 'anser'"),
        ('"One"', "One", "not valid TOML"),
        ("lai = 2", "lai = 20", "lai is 20, but must be a number from 0 to 8"),
    ],
)
def test_a_bad_lesson_is_explained(old, new, message):
    assert message in load(OWN.replace(old, new)).store.notices[0]
