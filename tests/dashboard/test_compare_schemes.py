"""Compare's choice of schemes, its ranking by cost, and its split of Sellers' error."""

from itertools import combinations

import numpy as np
import pytest
from scipy.special import expn

import sunfleck as sf
from sunfleck_dashboard import embed
from sunfleck_dashboard.charts import dot_labels
from sunfleck_dashboard.exports.caption import Subject, caption
from sunfleck_dashboard.pages.compare import costs
from sunfleck_dashboard.pages.compare.ranking import staircase
from sunfleck_dashboard.pages.compare.split import advice
from sunfleck_dashboard.pages.reports import report_call
from sunfleck_dashboard.session import Session
from sunfleck_dashboard.state.packing import pack
from sunfleck_dashboard.views.sheet import sheet
from sunfleck_dashboard.words import unmarked
from tests.dashboard.test_compare import report
from tests.dashboard.test_pages import ODD, opened, run_the_python
from tests.dashboard.test_users_schemes import Raises, Totals

CURVES = {"page": "compare", "compare.view": "curves"}


def drawn(session):
    return [line.label for line in session.page().report().charts[0].plot.lines if line.role == "data"]


def test_the_choice_is_drawn_and_kept_and_nothing_else_is_solved():
    sf.schemes.register(Raises)
    session = opened(**CURVES)
    assert "My own failed" in session.page().report().answer
    session.handle("compare.drawn", "pinty,beer")
    assert "failed" not in session.page().report().answer
    assert drawn(session) == drawn(opened(**session.entries())) == ["Exact", "Beer", "Pinty"]
    assert not {"mu_s", "streams"} & session.page().uses()
    assert "Draw “Beer, Pinty”" in caption(session.page().report(), Subject("")).details["Options"]
    session.handle("compare.drawn", "")
    assert drawn(session) == drawn(opened(**session.entries())) == ["Exact"]
    session.handle("compare.drawn", "beer,normann")
    assert "norman" in session.store.notices[0]


def test_the_usual_choice_survives_a_link_and_takes_in_a_later_scheme():
    session = opened(page="compare")
    session.handle("compare.view", "curves")
    sf.schemes.register(Totals)
    usual = ["Exact", "Sellers (CLM)", "Norman", "Goudriaan", "Four-stream", "Matched", "My own"]
    assert drawn(opened(**session.entries())) == usual


@pytest.mark.parametrize("source", ["link", "lesson"])
def test_curves_that_were_saved_before_there_was_a_choice_keep_their_schemes(source):
    step = {"title": "a", "page": "compare", "set": {"compare.view": "curves"}, "ask": "b", "explain": ""}
    lesson = {"own_lesson": pack({"format": 2, "title": "t", "steps": [step]}), "step": 1}
    session = opened(**(lesson if source == "lesson" else CURVES | {"format": 2}))
    assert set(session.page().report().numbers) == {"sellers", "hemispheric", "eddington", "four-stream", "grts"}


def test_an_embedded_page_has_the_choice_in_its_state():
    app = embed("compare", **{"compare.view": "curves", "compare.drawn": "beer"})
    assert app.state.drawn == ["beer"]
    app.state.drawn = ["grts", "norman"]
    assert drawn(app._app.session) == ["Exact", "Norman", "GRTS"]
    with pytest.raises(ValueError, match="unknown scheme"):
        app.state.drawn = ["nobody"]


@pytest.mark.parametrize("times", [0.5, 4, 100, 10_000])
def test_cost_is_that_of_a_large_batch_though_calls_have_overhead_and_the_machine_slows(monkeypatch, times):
    slowness = iter(1.1 ** np.arange(100))

    def seconds(scheme, cases):
        return next(slowness) * 2e-7 * (1000 + cases * (1 if scheme.name == "sellers" else times))

    monkeypatch.setattr(costs, "_seconds", seconds)
    assert costs._over_sellers.__wrapped__(Totals()) == pytest.approx(times, rel=0.25)


def test_the_ranking_draws_every_scheme_at_the_servers_cost_and_its_worst_error(monkeypatch):
    sf.schemes.register(Totals)
    session = opened(**{"page": "compare", "compare.view": "ranking", "streams": 12})
    monkeypatch.setattr(costs, "relative", lambda scheme: 7)
    call = report_call(session.page())
    monkeypatch.setattr(costs, "relative", lambda scheme: 9)  # as a worker's own clock might say
    shown = call()
    plot = shown.charts[0].plot
    dots = {dot.label: (*dot.x, *dot.y) for dot in plot.dots}
    assert len(dots) == len(sf.schemes.names(live=True))
    canopy, suns = session.store.scenario.canopy.with_lai(np.linspace(0, 8, 41)), np.linspace(0.02, 1, 36)[:, None]
    own, exact = (sf.solve(canopy, suns, name).direct.albedo for name in ("sellers", "exact"))
    assert dots["Sellers"] == pytest.approx((7, np.abs(own - exact).max()))
    assert (dots["Exact"], dots["Matched"], dots["My own"][0]) == ((7, 1e-4), (7, 1e-4), 9)
    assert plot.y.low < 1e-4
    assert plot.y.ticks[1e-4] == "≤ 0.0001"
    assert "Matched keeps the albedo within 0.0001, at about 7 times" in unmarked(shown.answer)
    for one, other in combinations(dot_labels.places(plot), 2):  # though nearly all have one cost
        assert (np.abs(one - other) > (0.06, 0.06)).any()


def test_the_rankings_bound_is_one():
    shown = report({"view": "ranking"}, streams=2, band="near-infrared")
    worst = min(dot.y[0] for dot in shown.charts[0].plot.dots if dot.label != "Exact")
    assert 0 <= float(unmarked(shown.answer).partition("within ")[2][:6]) - worst < 1e-4


def test_the_pins_best_trade_offs_stand_behind_and_no_slider_moves_a_cost():
    before = report({"view": "ranking"}, band="near-infrared").charts[0].plot
    after = report({"view": "ranking"}, mu_s=0.3, **{"pin.band": "near-infrared"}).charts[0].plot
    assert after.lines[0].y[1:] == before.lines[0].y[1:] != after.lines[1].y[1:]
    assert [dot.x for dot in after.dots] == [dot.x for dot in before.dots]


def test_the_best_trade_offs_leave_out_what_is_dearer_and_no_closer():
    points = {"cheap": (1, 0.1), "beaten": (2, 0.2), "close": (5, 0.01), "tied": (6, 0.01)}
    assert staircase(points, right=10, top=1) == ([1, 1, 5, 5, 10], [1, 0.1, 0.1, 0.01, 0.01])


def parts(options, **canopy):
    return list(report({"view": "split"} | options, **canopy).numbers.values())


def test_spherical_leaves_owe_nothing_to_g_and_a_black_canopys_beam_owes_it_all():
    g, streams, whole = parts({}, angles="spherical", band="near-infrared")
    assert (g, streams) == pytest.approx((0, whole), abs=1e-7)
    black = {"leaf_reflectance": 0, "leaf_transmittance": 0, "soil_albedo": 0}
    error = np.exp(-3 * (0.5 + 0.633 * 0.4 - 0.33 * 0.16) * (1 - 2 * 0.877) - 3 * 0.877) - 1
    assert parts({"share": "transmittance"}, **black, chi=-1, mu0=1) == pytest.approx([error, 0, error], abs=1e-7)


def test_more_streams_are_not_called_for_where_two_are_exact():
    flat = unmarked(report({"view": "split"}, angles="horizontal", band="near-infrared").answer)
    assert "Two streams can do better: their part would be 0.0000 with Hemispheric’s two" in flat
    # Black spherical leaves have no upscatter and no error in G, so Hemispheric is Sellers.
    black = {"angles": "spherical", "leaf_reflectance": 0, "leaf_transmittance": 0, "lai": 2}
    shown = report({"view": "split", "light": "diffuse", "share": "transmittance"}, **black)
    assert f"The streams’ part would be −{2 * expn(3, 1) - np.exp(-2):.4f} with Hemispheric" in unmarked(shown.answer)


@pytest.mark.parametrize("unseen", [{"scattering": "isotropic"}, {"snow": 0.5}], ids=str)
def test_what_sellers_cannot_see_is_a_part_of_its_own(unseen):
    session = opened(**{"page": "compare", "compare.view": "split"}, **unseen)
    shown, canopy = session.page().report(), session.store.scenario.canopy
    g, streams, rest, whole = shown.numbers.values()
    own, exact = (sf.solve(canopy, 0.7, name).direct.albedo for name in ("sellers", "exact"))
    assert g + streams + rest == pytest.approx(whole) == own - exact
    rho, tau = canopy.layers[0].leaf.mean
    assert [g, streams] == pytest.approx(parts({}, leaf_reflectance=rho, leaf_transmittance=tau)[:2])
    for chart, at in zip(shown.charts[1:3], (0.25, 3), strict=True):
        lines = [line for line in chart.plot.lines if line.role == "data"]
        assert [np.interp(at, x.x, x.y) for x in lines] == pytest.approx([whole, g, streams, rest], abs=1e-6)


def test_the_splits_python_gives_its_numbers():
    run_the_python(opened(**{"page": "compare", "compare.view": "split", "compare.light": "all-sky"}, **ODD))


@pytest.mark.parametrize(
    ("g", "streams", "said"),
    [
        (0.03, 0.01, "here: its straight-line G, which would leave about +0.0100."),
        (
            0.01,
            -0.03,
            "two streams, which would leave about +0.0100. Mending only its straight-line G would make it worse.",
        ),
        (0.02, -0.03, "any one alone would not help here."),
        (1e-9, 0, "nothing to mend here."),
    ],
)
def test_the_advice_follows_what_would_be_left(g, streams, said):
    assert unmarked(advice({"Straight-line G": g, "Two streams": streams})).endswith(said)


def test_a_link_with_a_bad_choice_still_opens():
    session = Session()
    session.load(CURVES | {"compare.drawn": "sosa"})
    assert "compare.drawn" in session.store.notices[0]
    assert "Matched" in drawn(session)


def test_one_note_tells_of_a_clamp_in_several_layers_and_schemes():
    layers = {"preset": "rainforest", "layer1.chi": -0.7, "layer2.chi": 0.7, "layer3.chi": 0.8}
    session = opened(page="layers", scheme="norman", **layers)
    notes = next(card.html for card in sheet(session.page()) if card.key == "notes")
    assert notes.count("<p") == 2
    assert "Norman and Sellers clamp the Ross index χL from −0.7 to −0.4, as CLM does." in notes
    assert "Norman and Sellers clamp the Ross index χL from 0.7 and 0.8 to 0.6, as CLM does." in notes


def test_rounding_names_no_winner_among_schemes_that_are_exact_for_flat_leaves():
    shown = report({"view": "ranking"}, angles="fixed:0")
    assert "Here 3 schemes agree with it to four decimal places." in shown.answer  # hemispheric, four-stream, matched
    table = next(card for card in shown.cards if card.key == "ranking")
    assert f"{table.rows[1][0]} keeps the albedo" in shown.answer


def test_on_paper_crowded_schemes_have_their_names_on_the_free_side(monkeypatch):
    usual = {"exact": 100, "grts": 600, "matched": 5, "pinty": 7, "norman": 3, "four-stream": 3, "goudriaan": 2}
    monkeypatch.setattr(costs, "relative", lambda scheme: usual.get(scheme.name, 1))
    plot = report({"view": "ranking"}, band="near-infrared").charts[1].plot
    cheapest = np.log(1 / plot.x.low) / np.log(plot.x.high / plot.x.low)
    across = {dot.label: x for dot, (x, _) in zip(plot.dots, dot_labels.places(plot), strict=True)}
    assert across["Sellers"] < cheapest
