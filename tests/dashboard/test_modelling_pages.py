"""Sensitivity, Measured and Site at the awkward positions of their controls, and after a run or an upload."""

import numpy as np
import pytest

import sunfleck as sf
from sunfleck_dashboard.views.sheet import sheet
from tests.dashboard.moves import controls, undone
from tests.dashboard.test_live_controls import dead, hidden, opened
from tests.dashboard.test_pages import run_the_python, upload
from tests.support import tower_file


def study(view="map", link=(), **options):
    own = {f"sensitivity.{key}": value for key, value in {"view": view, **options}.items()}
    return opened({"page": "sensitivity", **dict(link), **own})


def test_the_maps_colours_fit_values_far_from_zero():
    session = study(link={"lai": 8}, output="absorptance", across="soil_albedo", upward="diffuse_fraction")
    image = session.page().report().charts[0].plot.image
    assert image.values.min() > 0.9
    assert image.scale.high - image.scale.low < 3 * np.ptp(image.values)
    run_the_python(session)


@pytest.mark.parametrize(
    ("link", "across", "upward", "note"),
    [
        ({"angles": "fixed:2", "scattering": "hg", "scheme": "hemispheric"}, "omega", "sigma", "above 0.95"),
        ({"scheme": "sellers"}, "lai", "chi", "χL"),
    ],
)
def test_a_map_says_when_part_of_it_is_beyond_the_scheme(link, across, upward, note):
    assert "Part of" not in " ".join(study(link=link, across="lai", upward="mu0").page().report().notes)
    (said, *_) = (x for x in study(link=link, across=across, upward=upward).page().report().notes if "Part of" in x)
    assert note in said


def test_a_map_does_not_pass_off_an_impossible_albedo():
    black_soil = {"scheme": "eddington", "soil_albedo": 0, "mu0": 1, "diffuse_fraction": 0, "chi": 1}
    report = study(link=black_soil, across="omega", upward="sigma").page().report()
    assert report.numbers["least"] < 0  # Eddington's known failing under strong forward scattering
    assert "impossible" in report.answer
    assert "impossible" not in study().page().report().answer


def test_one_input_twice_gives_a_curve():
    session = study(link={"diffuse_fraction": 0}, across="lai", upward="lai")
    line = session.page().report().charts[0].plot.lines[0]
    np.testing.assert_allclose(line.y, sf.solve(session.store.scenario.canopy.with_lai(line.x), 0.7).direct.albedo)
    run_the_python(session)


@pytest.mark.parametrize("view", ["tornado", "sobol", "map"])
def test_with_no_beam_sunlit_leaves_absorb_nothing(view):
    report = study(view, {"diffuse_fraction": 1}, output="absorbed_sunlit").page().report()
    assert "sunlit leaves absorb nothing" in report.answer
    assert not report.charts
    assert not report.numbers


@pytest.mark.parametrize("view", ["tornado", "sobol", "map"])
def test_the_sentence_and_the_axes_name_the_output(view):
    report = study(view, output="soil_absorptance").page().report()
    assert "he soil absorptance" in report.answer
    assert view == "map" or all("soil absorptance" in chart.plot.x.label for chart in report.charts)
    assert view == "map" or "worth more than" in report.answer


@pytest.mark.parametrize("view", ["tornado", "sobol", "map"])
def test_with_no_beam_shaded_leaves_absorb_all(view):
    session = study(view, {"diffuse_fraction": 1}, output="absorbed_shaded")
    report = session.page().report()
    assert f"{sf.solve(session.store.scenario.canopy).diffuse.absorptance:.4f}" in report.answer
    assert "every leaf is in shade" in report.notes[0]
    assert not any("sunlit" in chart.title for chart in report.charts)


def test_default_ranges_is_offered_once_there_is_an_edit_to_drop():
    session = study("tornado", lai_high=7)
    assert dead(session, {"sensitivity.follow"}) == []
    assert "sensitivity.follow" in controls(session)
    session.handle("sensitivity.follow")
    assert "sensitivity.follow" not in controls(session)


def test_a_sobol_run_is_out_of_date_once_a_weighed_schemes_option_moves(monkeypatch):
    monkeypatch.setattr("sunfleck_dashboard.pages.sensitivity._scheme_error", lambda *_: 0.01)  # for speed alone
    session = study("sobol", {"scheme": "sellers"}, every_scheme=True)
    session.handle("sensitivity.run")
    assert "indices" in [card.key for card in sheet(session.page())]
    assert hidden(session) == []
    for key, value in (("mu_s", 0.3), ("streams", 6)):
        with undone(session):
            session.handle(key, value)
            assert "indices" not in [card.key for card in sheet(session.page())]


def test_site_weighs_the_models_schemes_and_the_chosen_one_until_asked_for_all():
    def listed(link):
        cards = opened({"page": "site", **link}).page().report().cards
        return [row[0].split()[0].lower() for card in cards if card.key == "schemes" for row in card.rows]

    assert sorted(listed({"scheme": "grts"})) == ["beer", "exact", "goudriaan", "grts", "norman", "pinty", "sellers"]
    assert len(set(listed({"site.every_scheme": True}))) == len(sf.schemes.names(live=True))


@pytest.mark.parametrize(("latitude", "day"), [(-80, 172), (90, 355)])
def test_polar_night_is_named_and_the_sun_is_drawn_below_the_horizon(latitude, day):
    session = opened({"page": "site", "site.latitude": latitude, "site.day": day})
    report, noon = session.page().report(), 90 - abs(latitude) - 23.44  # at a solstice
    assert f"**polar night**: the sun stays at least **{-noon:.1f}°**" in report.answer
    assert max(report.charts[0].plot.lines[-1].y) == pytest.approx(noon, abs=0.05)
    assert dead(session) + hidden(session) == []
    run_the_python(session)


@pytest.mark.parametrize("latitude", [65, 66, 66.5, 67, 67.5])
def test_every_chart_has_a_line_at_the_edge_of_polar_night(latitude):
    report = opened({"page": "site", "site.latitude": latitude, "site.day": 355}).page().report()
    assert all(np.isfinite(line.y).sum() > 1 for chart in report.charts for line in chart.plot.lines)


def test_the_controls_are_live_with_a_tower_file():
    session = opened({"page": "site", "site.source": "tower"})
    upload(session, "site.file", "tower.csv", tower_file(2))
    for key, value in (("tower_latitude", 40), ("longitude", -75), ("utc_offset", -5)):
        session.handle(f"site.{key}", value)
    assert {"lai", "site.band", "site.longitude"} <= controls(session).keys()
    assert dead(session) + hidden(session) == []


@pytest.mark.parametrize("group", ["auto", "level"])
def test_the_controls_are_live_with_a_file_of_leaves(group):
    session = opened({"page": "measured"})
    upload(session, "measured.file", "leaves.csv", "level,angle,size\ntop,80,1\ntop,55,3\nbottom,20,2\nbottom,35,5")
    session.handle("measured.group", group)
    assert "measured.use" in controls(session)
    assert dead(session, controls(session).keys() - {"measured.decimal"}) + hidden(session) == []  # whole numbers
