import csv
import io
from collections import Counter

import numpy as np
import pytest

import sunfleck as sf
from sunfleck.halfspace import fits
from sunfleck_dashboard.exports import as_file
from sunfleck_dashboard.papers import FIGURES
from sunfleck_dashboard.papers.checks import (
    Agreement,
    about,
    always_under,
    at_least,
    equals,
    less,
    negligible,
    together,
    under,
    usually_under,
)
from sunfleck_dashboard.papers.claims import Cause, Claim, Verdict, summary
from sunfleck_dashboard.papers.figure import computed
from sunfleck_dashboard.session import Session
from tests.support import ROOT

MET, NEAR, MISSED = Agreement.MET, Agreement.NEAR, Agreement.MISSED


def claims(key, **changes):
    """A figure's claims, with some of its computed arrays changed by a function each."""
    _, figure = FIGURES[key]
    data = dict(computed(figure))
    return figure.claims(data | {name: change(data[name]) for name, change in changes.items()})


def report(key):
    session = Session()
    session.load({"page": "papers", "papers.figure": key})
    return session.page().report()


# Worked out apart from this engine, by a doubling solver of the same equations.
@pytest.mark.parametrize(
    ("key", "index", "expected", "within", "verdict"),
    [
        ("tian-6", 0, [0.0002188], 5e-8, Verdict.HOLDS),
        ("tian-6", 1, [0.0002067], 5e-8, Verdict.NEARLY),
        ("tian-2a", 0, [53, 76], 0.5, Verdict.NEARLY),
        ("tian-2a", 1, [9.6, 17], 0.05, Verdict.HOLDS),
        ("tian-1a", 0, [6.1], 0.1, Verdict.NEARLY),
        ("tian-5", 0, [0], 1e-9, Verdict.HOLDS),  # a 60° beam has the hemispheric scheme's own path length
        ("zhang-1", 1, [1 / 3], 1e-12, Verdict.MISPRINT),
        ("zhang-3-nir", 0, [13], 0.5, Verdict.HOLDS),
        ("zhang-3-nir", 1, [32], 0.5, Verdict.DIFFERS),
        ("qiu-4", 0, [0.034, 0.044], 5e-4, Verdict.NEARLY),
        ("qiu-4", 1, [0.034, 0.061], 5e-4, Verdict.HOLDS),
        ("qiu-5", 0, [0.035], 5e-4, Verdict.DIFFERS),
        ("qiu-6", 1, [0.051, 0.044], 5e-4, Verdict.DIFFERS),
        ("qiu-6", 3, [0.750, 0.705], 5e-4, Verdict.SETTING),
        ("melnikova-table-6", 0, [1.128], 5e-4, Verdict.HOLDS),
        ("melnikova-table-6", 1, [1.017], 5e-4, Verdict.NEARLY),
    ],
)
def test_what_the_claims_come_to(key, index, expected, within, verdict):
    claim = claims(key)[index]
    assert claim.check.values == pytest.approx(expected, abs=within)
    assert claim.verdict is verdict


@pytest.mark.parametrize(
    ("key", "index", "expected", "within"),
    [
        ("zhang-1", 1, [-1], 1e-12),
        ("qiu-6", 3, [0.814, 0.765], 5e-4),
        # The paper's own Δ₁ for case I, and its δ less single scattering for case II.
        ("melnikova-table-4", 1, [0.048, 0.0166, 0.0166], 5e-4),
    ],
)
def test_what_the_causes_come_to(key, index, expected, within):
    assert claims(key)[index].cause.check.values == pytest.approx(expected, abs=within)


def test_tians_benchmark_is_allowed_for_by_its_one_printed_albedo():
    claim = claims("tian-2a")[2]
    (ours,), (allowed,) = claim.check.values, claim.cause.check.values
    assert (100 + ours) / (100 + allowed) == pytest.approx(2136 / 2067, abs=3e-4)


def test_a_diffuse_benchmark_excuses_nothing_about_the_beam():
    blamed = {key for key in FIGURES for x in claims(key) if x.cause and x.cause.verdict is Verdict.BENCHMARK}
    assert {FIGURES[key][1].arguments["light"] for key in blamed} == {"diffuse"}


def test_tians_two_stream_is_the_hemispheric_scheme_throughout():
    for key in (key for key in FIGURES if key.startswith("tian")):
        spoilt = {name: lambda x: 9 * x + 1 for name in computed(FIGURES[key][1]) if name.startswith("sellers")}
        assert [x.check for x in claims(key, **spoilt)] == [x.check for x in claims(key)]


def test_sellers_own_split_gives_tians_fig_1a_but_not_fig_5():
    claim = claims("tian-1a")[1]
    assert claim.verdict is Verdict.SETTING
    assert "Fig. 5" in claim.why
    result = sf.solve(sf.Canopy.uniform(3, sf.presets.paper_leaf("tian", "visible")), 0.5, "sellers")
    assert abs(result.direct.albedo / result.diffuse.albedo - 1) > 0.01


def test_other_leaf_angles_must_give_all_of_qius_fig_5():
    # Uniform tilts give the first two gaps and lose the third.
    assert [x.verdict for x in claims("qiu-5")] == [Verdict.DIFFERS, Verdict.DIFFERS, Verdict.HOLDS]
    two_stream = computed(FIGURES["qiu-5"][1])["sellers, uniform tilts"]
    as_printed = {"grts, uniform tilts": lambda _: two_stream + np.c_[[0.06, 0.05, 0.05]]}
    assert [x.verdict for x in claims("qiu-5", **as_printed)] == [Verdict.SETTING, Verdict.SETTING, Verdict.HOLDS]


def test_qius_fig_6_is_given_one_other_setting():
    assert [x.verdict for x in claims("qiu-6") if x.cause] == [Verdict.SETTING]


@pytest.mark.parametrize(
    ("key", "limits"),
    [("melnikova-1", [5, 5, 5, 2, 2]), ("melnikova-3", [10, 10]), ("melnikova-4", [2, 10]), ("melnikova-5", [10, 10])],
)
def test_a_harmonic_is_held_at_every_point_to_the_limit_of_section_2(key, limits):
    data = computed(FIGURES[key][1])

    def with_one_error(per_cent):
        def fit(exact):
            values = exact.copy()
            values.flat[0] *= 1 + per_cent / 100
            return lambda _: values

        return claims(key, **{x: fit(data[x.replace("fit", "exact")]) for x in data if x.startswith("fit")})

    for index, limit in enumerate(limits):
        assert with_one_error(limit - 0.01)[index].check.agreement is MET
        assert with_one_error(limit + 0.01)[index].check.agreement is NEAR


@pytest.mark.parametrize(("size", "verdict"), [(4.9, Verdict.NEAR_ZERO), (5.1, Verdict.DIFFERS)])
def test_near_zero_is_only_for_a_small_harmonic_and_the_error_is_given_in_the_whole(size, verdict):
    # Equation 1 counts the harmonic, and so its error, twice.
    mean = computed(FIGURES["melnikova-3"][1])["mean 6"]
    harmonic = {"exact 6": lambda _: size / 200 * mean, "fit 6": lambda _: (size + 2.5) / 200 * mean}
    claim = claims("melnikova-3", **harmonic)[1]
    assert claim.verdict is verdict
    assert "averages 2.5\u202f% and reaches 2.5\u202f%" in claim.why
    assert "fit of harmonic 6" in claim.said


@pytest.mark.parametrize(("factor", "word"), [(1.9, "worse"), (2.1, "better")])
def test_the_reader_is_told_when_no_fit_would_be_better(factor, word):
    exact = computed(FIGURES["melnikova-3"][1])["exact 6"]
    assert f"out would be {word}" in claims("melnikova-3", **{"fit 6": lambda _: factor * exact})[1].why


def test_equation_3_is_blamed_only_if_no_coefficients_would_do():
    mu, mu0, _ = computed(FIGURES["melnikova-3"][1])["places 6"]
    of_its_form = claims("melnikova-3", **{"exact 6": lambda _: (mu * mu0 + 1) / (mu + mu0)})[1]
    assert "others would bring it to 0.0" in of_its_form.why
    assert "Equation 3 is too simple" in claims("melnikova-3")[1].why


@pytest.mark.parametrize("m", [3, 6])
def test_no_one_misprinted_number_accounts_for_melnikovas_table_2(m):
    data = computed(FIGURES["melnikova-3"][1])
    mu, mu0, g = data[f"places {m}"].reshape(3, -1)
    exact, fit = data[f"exact {m}"].ravel(), data[f"fit {m}"].ravel()
    for term, polynomial in zip(fits.terms(mu, mu0).T, fits.TABLE[m][:3], strict=True):
        for power in range(len(polynomial)):
            # Each point comes within 10 % over a range of changes to this number. No change suits even half.
            ends = (np.c_[[0.9, 1.1]] * exact - fit) / (term * g**power)
            mended = (ends[0] <= np.c_[ends[0]]) & (np.c_[ends[0]] <= ends[1])
            assert mended.mean(axis=1).max() < 0.5


def test_a_difference_is_called_unknown_only_if_nothing_was_found():
    missed = less(1, 0)
    assert Claim("", "", missed).why == "We do not know why."
    assert Claim("", "", missed, finding="It is this.").why == "It is this."
    tried = Claim("", "", missed, Cause(Verdict.SETTING, "We tried this.", missed))
    assert tried.why == "We tried this. That alone does not account for it."


@pytest.mark.parametrize(
    ("key", "index", "name", "factor", "before", "after"),
    [
        ("zhang-1", 1, "map", 0.5, Verdict.MISPRINT, Verdict.DIFFERS),
        ("qiu-6", 3, "G, 30° throughout", 0.8, Verdict.SETTING, Verdict.DIFFERS),
        ("tian-1a", 1, "sellers error", 3, Verdict.SETTING, Verdict.DIFFERS),
        ("tian-2a", 2, "four-stream error", 2, Verdict.BENCHMARK, Verdict.DIFFERS),
        ("melnikova-5", 0, "mean 0", 0.1, Verdict.NEAR_ZERO, Verdict.DIFFERS),
        ("tian-1a", 0, "four-stream error", 0.9, Verdict.NEARLY, Verdict.HOLDS),
        ("tian-6", 0, "four-stream diffuse", 1.1, Verdict.HOLDS, Verdict.DIFFERS),
    ],
)
def test_a_verdict_follows_the_engine(key, index, name, factor, before, after):
    assert claims(key)[index].verdict is before
    assert claims(key, **{name: lambda values: factor * values})[index].verdict is after


@pytest.mark.parametrize(
    ("check", "agreement"),
    [
        (under(5.99, "6"), MET),
        (under(6.16, "6"), NEAR),
        (under(6.79, "6"), NEAR),  # 6 + 0.5 + 0.3
        (under(6.81, "6"), MISSED),
        (under(6.4, "6.0"), MISSED),
        (at_least(20, "20"), MET),
        (at_least(18.4, "20"), MISSED),
        (equals(0.054, "0.05"), MET),
        (equals(0.043, "0.05"), NEAR),
        (equals(0.042, "0.05"), MISSED),
        (equals(-1.05, "-1.00"), NEAR),
        (about(10.9, "10"), MET),
        (about(11.1, "10"), MISSED),
        (usually_under([1, -1, 90], "2"), MET),
        (usually_under([1, -9, -90], "2"), MISSED),
        (always_under([1, -1, -90], "2"), MISSED),
        (negligible([0, -1.01]), MISSED),
        (less(1.01, 1), MISSED),
        (together(under(1, "6"), under(6.2, "6")), NEAR),
        (under(np.nan, "6"), MISSED),
        (equals(np.nan, "6"), MISSED),
    ],
)
def test_one_rule_says_what_is_near(check, agreement):
    assert check.agreement is agreement


def test_a_number_is_shown_with_enough_digits_to_see_how_it_rounds():
    assert [equals(x, "0.05").shown for x in (0.0441, 0.0549)] == ["0.044", "0.0549"]


def test_the_headline_counts_each_verdict():
    holds, differs = Claim("", "", less(0, 1)), Claim("", "", less(1, 0))
    misprint = Claim("", "", less(1, 0), Cause(Verdict.MISPRINT, "", less(0, 1)))
    assert summary([differs]) == "The one claim checked **differs**."
    assert summary([holds] * 2) == "Both claims checked **hold**."
    assert summary([misprint] * 3) == "All 3 claims checked **are misprinted**."
    assert summary([differs, holds, misprint, holds]) == (
        "Of 4 claims checked, **2 hold**, **1 is misprinted** and **1 differs**."
    )


@pytest.mark.parametrize("key", FIGURES)
def test_each_claim_says_where_it_is_and_why_it_does_not_plainly_hold(key):
    shown = report(key)
    cards = {card.key: card for card in shown.cards}
    for _, _, verdict, where, why in cards["claims"].rows:
        assert where.startswith(("Section", "Table"))
        assert bool(why) == (verdict.text != "Holds")
        assert f">{verdict.text}</dt>" in cards["verdicts"].html.partition("<details>")[0]
    assert all(cards["verdicts"].html.count(f">{verdict.label}</dt>") == 1 for verdict in Verdict)
    for image in filter(None, (chart.plot.image for chart in shown.charts)):
        low, high = image.scale.with_margin
        assert np.ptp(np.clip(image.values, low, high)) > 0.15 * (high - low)


def test_the_download_has_each_verdict_with_its_reason():
    rows = csv.DictReader(io.StringIO(as_file(report("zhang-1"), "csv", {}).decode("utf-8-sig")))
    last = {row["value_name"]: row["value"] for row in rows if row["part"] == "claims"}
    assert (last["Computed now"], last["Verdict"]) == ("0.33", "misprint")
    assert "σ → 0 and χL → 1" in last["Why"]


def test_the_docs_have_the_verdicts_and_their_counts():
    counts = {"All": Counter()}
    for key, (paper, _) in FIGURES.items():
        for name in (paper, "All"):
            counts.setdefault(name, Counter()).update(claim.verdict for claim in claims(key))
    docs = (ROOT / "docs/papers.md").read_text(encoding="utf-8").replace("\u202f", " ")
    assert f"| Paper | Claims | {' | '.join(verdict.label for verdict in Verdict)} |" in docs
    for name, count in counts.items():
        assert f"| {name} | {count.total()} | {' | '.join(str(count[verdict]) for verdict in Verdict)} |" in docs
    for verdict in Verdict:
        assert f"| {verdict.label} | {verdict.meaning} |".replace("\u202f", " ") in docs


@pytest.mark.parametrize("key", [key for key, (_, figure) in FIGURES.items() if figure.scenario])
def test_a_figure_opens_as_a_canopy(key):
    session = Session()
    session.load({"page": "papers", "papers.figure": key})
    session.handle("pin")
    session.handle("papers.compare")
    assert session.store.pinned
    assert (session.store.page, session.store.notices) == ("compare", ())
    assert session.store.scenario != Session().store.scenario
