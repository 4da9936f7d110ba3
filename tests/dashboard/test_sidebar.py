"""The sidebar's groups, the sun as a zenith angle, and the plant types' names."""

import math
import re

import pytest

import sunfleck as sf
from sunfleck_dashboard import embed
from sunfleck_dashboard.cards import Form
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.state.families import families
from sunfleck_dashboard.state.presets import PRESETS
from sunfleck_dashboard.state.saving import as_query
from sunfleck_dashboard.state.settings import ANGLES, EVERYTHING, SOIL
from sunfleck_dashboard.views.forms import settings_form
from sunfleck_dashboard.views.sidebar import sidebar

SIX = {"leaf_reflectance", "leaf_transmittance", "chi", "lai", "mu0", "mu_s", "soil_albedo"}


def opened(**link):
    session = Session()
    session.load(link)
    assert session.store.notices == ()
    return session


def cards(session):
    return {card.key: card for card in sidebar(session.page())}


def groups(session):
    return {key: [x.key for x in card.controls] for key, card in cards(session).items() if isinstance(card, Form)}


@pytest.mark.parametrize("angles", families().values())
def test_explore_always_has_its_six_sliders(angles):
    assert set(groups(opened(angles=angles))["canopy"]) >= SIX


@pytest.mark.parametrize(
    ("uses", "said"),
    [
        (EVERYTHING - SOIL - {"mu0", "pin", "streams"}, "does not use the sun, the soil or the pin."),
        (ANGLES | {"mu0"}, "uses only leaf angles and the sun."),
        (frozenset(), "uses none of the canopy&#39;s settings."),
    ],
)
def test_what_a_page_does_not_use_is_folded_and_named_and_still_works(uses, said):
    session = opened(preset="rainforest")
    session.page().uses = lambda: EVERYTHING - {"streams"}
    everything = sorted(name for names in groups(session).values() for name in names)
    session.page().uses = lambda: uses
    assert sorted(name for names in groups(session).values() for name in names) == everything
    assert {"soil_albedo", "pin"} <= set(groups(session)["unused"])
    assert ("layer" in groups(session)["unused"]) == ("preset" in groups(session)["unused"]) == (not uses)
    assert cards(session)["unused"].folded
    assert said in cards(session)["uses"].html
    session.handle("soil_albedo", 0.4)
    assert cards(session)["unused"].values["soil_albedo"] == 0.4


def test_a_pages_own_sidebar_stands_alone():
    session, own = opened(), [Form("own", [])]
    session.page().controls_in_sidebar = lambda: own
    assert sidebar(session.page()) == own


def test_nothing_moves_until_a_slider_is_let_go():
    session = opened(angles="fixed:40")
    before = groups(session)
    session.handle("chi", 0.1, dragging=True)
    assert groups(session) == before
    session.handle("chi", 0.1)
    assert set(before["canopy"]) - set(groups(session)["canopy"]) == {"inclination"}


@pytest.mark.parametrize(
    "link",
    [
        *({"page": key} for key, page in PAGES.items() if page.uses_canopy),
        {"page": "sensitivity", "sensitivity.output": "absorbed_sunlit"},
    ],
    ids=str,
)
def test_no_slider_folds_others_by_reaching_its_end(link):
    session = opened(**link)
    before = session.page().uses()
    for name, end in (("diffuse_fraction", 1), ("diffuse_fraction", 0), ("lai", 0), ("snow", 1), ("soil_albedo", 0)):
        session.store.set(name, end)
        assert session.page().uses() == before, name


@pytest.mark.parametrize(
    ("cause", "value", "idle", "hint"),
    [
        ("diffuse_fraction", 1, "mu0", "no beam"),
        ("lai", 0, "chi", "no leaves"),
        ("snow", 1, "leaf_reflectance", "buried"),
    ],
)
def test_a_slider_that_another_has_made_idle_says_why(cause, value, idle, hint):
    session = opened(**{cause: value})
    assert cards(session)["canopy"].hints[idle] == hint
    assert idle not in cards(opened())["canopy"].hints
    session.page().uses = lambda: EVERYTHING - {cause}
    assert idle not in cards(session)["canopy"].hints


@pytest.mark.parametrize("names", [["mu0", "lai"], ["zenith", "mu0", "lai"]])
def test_the_zenith_angle_follows_the_suns_slider(names):
    form = settings_form(opened(mu0=0.5).store, "canopy", names)
    assert [x.key for x in form.controls] == ["mu0", "zenith", "lai"]
    assert form.values["zenith"] == 60


def test_every_typed_angle_reads_back():
    store = opened().store
    for zenith in [hundredths / 100 for hundredths in (*range(200), *range(200, 8886, 5))]:
        store.set("zenith", zenith)
        assert store.get("zenith") == zenith
        assert store.scenario.mu0 == pytest.approx(math.cos(math.radians(zenith)), abs=6e-7)


def test_a_typed_angle_gives_the_calculators_numbers_and_a_short_link():
    assert opened(zenith=60).store.scenario.mu0 == 0.5
    session = opened(page="leaves", angles="spherical", zenith="30°")
    assert re.search(r"K = 0\.5(8|77)\b", session.page().report().answer)  # 0.5 / cos 30°
    link = as_query(session.entries())
    assert "&mu0=0.866025&" in link
    assert "zenith" not in link


@pytest.mark.parametrize("typed", ["90", "-1", "", "noon"])
def test_an_angle_out_of_reach_is_refused_in_degrees(typed):
    session = opened()
    session.handle("zenith", typed)
    assert "must be from 0° (overhead) to 88.85°" in session.store.notices[0]
    assert session.store.scenario.mu0 == 0.7


def test_an_embedded_pages_angle_and_cosine_follow_each_other():
    state = embed(zenith=60).state
    assert (state.mu0, state.zenith, state.param.zenith.bounds) == (0.5, 60, (0, 88.85))
    state.mu0 = 0.02
    assert state.zenith == 88.85
    state.zenith = 22.504
    assert state.mu0 == pytest.approx(math.cos(math.radians(22.504)), abs=1e-6)
    state.param.update(mu0=0.7, zenith=45.57)
    assert state.mu0 == 0.7
    for clash in ({"mu0": 0.7, "zenith": 30}, {"zenith": 30, "mu0": 0.7}):
        with pytest.raises(ValueError, match="cannot be"):
            state.param.update(clash)


@pytest.mark.parametrize("source", ["clm5", "ctsm5.4"])
def test_plant_types_start_with_plain_words_that_tell_them_apart(source):
    labels = [PRESETS[f"{source}/{plant.name}"].label for plant in sf.presets.plant_types(source)]
    assert all(re.fullmatch(r"[A-Z][a-z ,-]+ \(.*\)", label) for label in labels)
    assert len({label[:30] for label in labels}) == len(labels)
    assert PRESETS[f"{source}/BDT temperate"].label.startswith("Broadleaf deciduous tree, temperate (BDT")
    assert len(embed().state.param.preset.get_range()) == len(PRESETS) + 1


def test_a_typed_ross_index_reads_back_as_it_was_typed():
    session = Session()
    session.handle("chi", "0.3441")
    assert next(card for card in sidebar(session.page()) if card.key == "canopy").values["chi"] == 0.3441


def test_the_scheme_menu_has_every_live_scheme_and_says_who_runs_it():
    form = cards(opened(scheme="norman"))["canopy"]
    menu = next(x for x in form.controls if x.key == "scheme")
    names = [choice.value for choice in menu.choices]
    assert (names[:2], names[-1], set(names)) == (["exact", "sellers"], "matched", set(sf.schemes.names(live=True)))
    assert menu.choices[names.index("norman")].label == "Norman (FATES, CLM-ml)"
    assert all(model in menu.help for name in names for model in sf.schemes.get(name).models)
    assert form.hints["scheme"] == "Runs in FATES (as an option), CLM-ml (as an option)."


def test_the_streams_come_with_the_matched_scheme_and_are_even():
    assert not any("streams" in names for names in groups(opened()).values())
    session = opened(scheme="matched", streams="6")
    session.handle("streams", "5")
    assert "must be an even number from 2 to 16" in session.store.notices[0]
    assert "streams" in groups(session)["canopy"]
    assert session.store.scenario.solver() == sf.schemes.get("matched:6")
    assert "&streams=6&" in as_query(session.entries())
    assert "'matched:6'" in session.page().report().python()
    assert embed(streams=8).state.streams == 8


@pytest.mark.parametrize(("scheme", "idle"), [("beer", "leaf_transmittance"), ("pinty", "chi")])
def test_a_slider_that_the_scheme_ignores_says_so(scheme, idle):
    before, after = (opened(scheme=scheme, **{idle: value}) for value in (0.1, 0.5))
    assert before.page().report().numbers == after.page().report().numbers
    assert cards(after)["canopy"].hints[idle] == "ignored"
    assert any("ignores" in note for note in after.page().report().notes)


def test_the_slider_starts_from_the_chi_of_the_mean_tilt_and_says_so():
    form = cards(opened(angles="fixed:57.2958"))["canopy"]  # one radian, as in a sphere
    assert (form.values["chi"], form.hints["chi"]) == (0, "by mean tilt")
    assert "chi" not in cards(opened(chi=1))["canopy"].hints


@pytest.mark.parametrize("link", [{"page": "crowns"}, {"page": "compare", "compare.view": "costs"}], ids=str)
def test_the_band_stays_at_the_top_beside_crowns(link):
    assert [x.label for x in cards(opened(**link))["canopy"].controls[:2]] == ["Band", "Example stand"]
