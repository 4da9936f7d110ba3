import base64
from urllib.parse import parse_qsl

import pytest

import sunfleck as sf
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.state.saving import as_query
from sunfleck_dashboard.state.scenario import Soil
from tests.support import DATA


def from_link(query):
    session = Session()
    session.load(dict(parse_qsl(query.strip())))
    return session


def from_file(data, session=None):
    session = session or Session()
    session.handle("open", {"name": "a.toml", "size": len(data), "start": 0, "data": base64.b64encode(data)})
    return session


@pytest.mark.parametrize(
    "opened",
    [lambda: from_link((DATA / "format-1.link").read_text()), lambda: from_file((DATA / "format-1.toml").read_bytes())],
)
def test_format_1_opens_whole(opened):
    store = opened().store
    now = store.scenario
    assert (store.notices, store.page, store.layer, store.lesson.key, store.step) == (
        (),
        "layers",
        2,
        "snow-and-layers",
        2,
    )
    assert (now.band, now.lai, now.mu0, now.method(), now.scattering) == (
        "near-infrared",
        3,
        0.35,
        "four-stream:0.34",
        "hg",
    )
    assert now.soils == (Soil(0.9), Soil(0.6, 0.55))
    assert [(x.angles, x.snow, x.clumping) for x in now.layers[:2]] == [("chi:0.01", 0, 0.6), ("fixed:35", 0.45, 0.6)]
    assert now.layers[1].leaves == (sf.Leaf(0.07, 0.05, 0.2, 0.05), sf.Leaf(0.5, 0.1))
    assert (store.pinned.band, len(store.pinned.layers), store.pinned.layers[1].snow) == ("visible", 3, 0)
    assert store.options == {"layers.depth": 0.6}


def test_the_spectra_and_the_hot_spot_go_into_links_and_pins_but_not_into_runs():
    session = from_link("soil_spectrum=wet&hot_spot=0.2&pin.hot_spot=0")
    again = from_link(as_query(session.entries())).store
    assert (again.scenario.soil_spectrum, again.scenario.hot_spot, again.pinned.hot_spot) == ("wet", 0.2, 0)
    for key, value in (("run-add", True), ("hot_spot", 0.3), ("lai", 1), ("run-restore", True)):
        session.handle(key, value)
    assert "hot_spot" not in dict(session.store.runs.baseline.canopy)
    assert (session.store.scenario.lai, session.store.scenario.hot_spot) == (3, 0.3)


def test_a_bad_value_is_named_and_the_rest_still_loads():
    store = from_link("lai=NaN&mu0=0.3&page=nope&compare.view=pie&layer99.snow=1&colour=red&chi=-0.2&pin.lai=9").store
    assert (store.scenario.lai, store.scenario.mu0, store.get("chi")) == (3, 0.3, -0.2)
    named = {notice.split("**")[1] for notice in store.notices}
    assert named == {"lai", "page", "compare.view", "layer99.snow", "colour", "pin.lai"}


@pytest.mark.parametrize("scheme", ["monte-carlo", "exact:512", "grts:0.0001"])
def test_a_link_cannot_ask_for_slow_work(scheme):
    assert from_link(f"scheme={scheme}").store.scenario.scheme == "exact"


def test_a_saved_file_opens_to_the_same_state():
    files = []
    session = Session(download=lambda _, data: files.append(data))
    session.load({"preset": "rainforest", "layer": 2, "page": "compare", "compare.first": "grts"})
    for key, value in (("layer_lai", 0.35), ("pin", True), ("trigonometric_d", 1.3), ("save", True)):
        session.handle(key, value)
    reopened = from_file(files[0])
    assert (reopened.store.scenario, reopened.entries()) == (session.store.scenario, session.entries())


@pytest.mark.parametrize(
    ("data", "message"), [(b"format = 3", "reads formats up to 2"), (b"lai,mu0", "not valid TOML")]
)
def test_a_file_that_cannot_be_opened_changes_nothing(data, message):
    store = from_file(data, from_link("lai=5")).store
    assert store.scenario.lai == 5
    assert message in store.notices[0]


@pytest.mark.parametrize(
    "opened",
    [lambda: from_link((DATA / "format-2.link").read_text()), lambda: from_file((DATA / "format-2.toml").read_bytes())],
)
def test_format_2_opens_whole(opened):
    store = opened().store
    assert (store.notices, store.lesson.title, store.step, store.scenario.lai) == ((), "Shade", 1, 4)
    first = store.progress.at(store.lesson, 0)
    assert (store.progress.student, first.first, first.prediction) == ("Group 7", 2, 3)
    assert dict(first.explained_at)["lai"] == 3
    assert [(run.name, dict(run.canopy)["lai"]) for run in store.runs.kept] == [("Thin", 2), ("Run 2", 5)]


@pytest.mark.parametrize("link", (DATA / "format-1-steps.link").read_text().split(), ids=range(30))
def test_a_link_of_format_1_to_an_untouched_step_opens_that_step(link):
    old = from_link(link).store
    new = from_link(f"lesson={old.lesson.key}&step={dict(parse_qsl(link))['step']}").store
    assert (old.notices, old.step, old.page, old.scenario, old.options) == (
        (),
        new.step,
        new.page,
        new.scenario,
        new.options,
    )


def test_a_file_in_a_code_page_opens_with_a_notice():
    store = from_file("# forêt\nformat = 2\nlai = 5".encode("cp1252")).store
    assert store.scenario.lai == 5
    assert ["read as Windows-1252" in notice for notice in store.notices] == [True]


@pytest.mark.parametrize(("page", "view"), [("site", ""), ("sensitivity", "&sensitivity.view=sobol")])
def test_a_link_from_before_the_choice_of_schemes_still_weighs_the_papers(page, view):
    old, new = (from_link(f"format=2&page={page}{view}{streams}") for streams in ("", "&streams=4"))
    assert (old.page()["every_scheme"], new.page()["every_scheme"]) == (True, False)
