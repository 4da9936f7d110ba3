"""What a score finds: in CTSM's own output, in copies with planted bugs, and in our schemes' output."""

import io
import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest

import sunfleck as sf
from sunfleck.commands.cases import COLUMNS, Cases
from sunfleck.commands.score import read, score, standard_cases
from sunfleck.files.table import read_table
from sunfleck.files.writing import csv_bytes
from tests.support import DATA

CTSM = pd.read_csv(DATA / "ctsm.csv")
SIX = [f"{light}_{share}" for light in ("direct", "diffuse") for share in ("albedo", "transmittance", "absorptance")]
# Each leaf-angle distribution costs time, so most tests take the standard cases that share one.
ONE_CHI = pd.read_csv(io.BytesIO(standard_cases())).query("chi_l == 0.25").drop(columns=["case", "version"])


def scored(frame, **keywords):
    return score(read_table(frame.to_csv(index=False, na_rep="NaN").encode(), COLUMNS), every_sunlit=False, **keywords)


def run(frame, scheme):
    table = read_table(frame.assign(scheme=scheme).to_csv(index=False).encode(), COLUMNS)
    return pd.read_csv(io.BytesIO(csv_bytes(Cases(table).results())))


@cache
def _output(scheme):
    return run(ONE_CHI, scheme)


def output(scheme="sellers"):
    return _output(scheme).drop(columns=["direct_absorbed_sunlit", "diffuse_absorbed_sunlit"])


def test_ctsm_is_sellers():
    found = scored(CTSM)
    assert (found.likeness.scheme, found.likeness.kind, found.faults) == ("sellers", "same", ())
    assert abs(found.likeness.statistics.worst) < 1e-6
    assert len(found.results) == 8
    assert "is that scheme" in found.verdict[1]
    assert "tied with Sellers" in found.verdict[2]
    assert found.overall.rms > 0.01  # so its column `scheme` was not obeyed


def test_a_bug_at_low_sun_in_ctsm_is_found_though_it_is_far_smaller_than_sellers_own_error():
    frame = CTSM.iloc[:40, :-2].copy()
    low = frame.mu0 < 0.35
    frame.loc[low, "expected_direct_albedo"] += 0.001
    frame.loc[low, "expected_direct_absorptance"] -= 0.001
    found = scored(frame)
    assert (found.likeness.scheme, found.likeness.kind, found.faults) == ("sellers", "mostly", ())
    assert sorted(found.likeness.departures) == list(np.flatnonzero(low))
    assert f"all {low.sum()} cases with mu0 <= {frame.mu0[low].max():.4g}" in found.verdict[1]
    assert "Only the direct albedo and direct absorptance depart." in found.verdict[1]


def test_swapped_leaf_optics_in_ctsm_are_named():
    swap = {"leaf_reflectance": "leaf_transmittance", "leaf_transmittance": "leaf_reflectance"}
    found = scored(CTSM.iloc[:8, :-2].rename(columns=swap))
    assert found.likeness.scheme == "sellers"
    assert "swapped" in found.verdict[1]


def test_results_in_the_wrong_columns_are_named():
    crossed = dict(zip(SIX, SIX[3:] + SIX[:3], strict=True))
    found = scored(output().rename(columns=crossed))
    assert found.likeness.scheme == "sellers"
    assert "its direct albedo is that scheme's diffuse albedo" in found.verdict[1]
    assert "likewise in 4 more columns" in found.verdict[1]


def test_a_few_numbers_or_digits_do_not_prove_a_scheme():
    for frame in (CTSM.iloc[:1, :10], output("exact").round(dict.fromkeys(SIX, 2))):
        said = scored(frame).verdict[1]
        assert "too few cases or digits" in said
        assert "is that scheme" not in said


def test_rounded_inputs_and_mixed_schemes_are_offered_as_causes():
    frame = CTSM.iloc[:6, :-2]
    (caution,) = scored(frame.round(3)).cautions
    assert "only 3 decimals" in caution
    (caution,) = scored(pd.concat([output(), output("beer")])).cautions
    assert "names 2 schemes" in caution


@pytest.mark.parametrize("scheme", sf.schemes.names(live=True))
def test_each_schemes_own_output_is_recognised_as_itself(scheme):
    found = scored(_output(scheme))
    assert (found.likeness.scheme, found.likeness.kind, found.likeness.twins) == (scheme, "same", ())
    assert found.rank.place == next(line.place for line in found.ranking if line.scheme == scheme)
    assert "missing" not in [fault.kind for fault in found.faults]


def test_statistics_are_those_of_the_errors_from_beers_law():
    frame = pd.DataFrame({"lai": [1, 2, 3], "mu0": 0.5, "leaf_reflectance": 0, "leaf_transmittance": 0})
    found = scored(frame.assign(direct_transmittance=np.exp(-frame.lai) + np.array([0.01, -0.04, 0])))
    assert found.overall[:3] == pytest.approx((-0.01, np.sqrt(0.0017 / 3), -0.04), abs=1e-6)
    assert found.rows[found.overall.case] == 3
    assert "cannot be checked" in found.verdict[3]


def test_a_bug_in_most_cases_leaves_it_sellers_and_a_bug_in_a_corner_is_placed_there():
    frame = output()
    frame.loc[frame.lai > 1, SIX] *= 1.2
    like = scored(frame).likeness
    assert (like.scheme, like.kind) == ("sellers", "mostly")
    frame = output()
    frame.loc[frame.kind == "white-soil", "diffuse_albedo"] += 0.3
    assert "They are all 4 cases of the kind white-soil." in scored(frame).verdict[1]


def test_a_bug_in_one_light_is_placed_there_though_a_few_other_values_depart_too():
    frame = output()
    frame.loc[frame.index[3:], SIX[:3]] += 0.002
    frame.loc[frame.index[-1], SIX] += 0.002
    said = scored(frame).verdict[1]
    assert "That is nearly every case." in said
    assert "The departures are mostly in the direct albedo, direct transmittance and direct absorptance." in said


def test_a_model_like_none_of_ours_is_said_to_be():
    frame = output()
    frame[SIX] = (frame[SIX] + output("beer")[SIX]) / 2
    found = scored(frame)
    assert (found.likeness.kind, found.likeness.departures) == ("none", ())
    assert "like none of our schemes" in found.verdict[1]


def test_schemes_that_the_cases_cannot_tell_apart_are_tied():
    frame = pd.DataFrame({"lai": 0, "mu0": [0.3, 0.8], "leaf_reflectance": 0.1, "leaf_transmittance": 0.1})
    found = scored(frame.assign(soil_albedo=0.25, direct_albedo=0.25))
    assert {line.place for line in found.ranking} == {1}
    assert len(found.likeness.twins) == len(sf.schemes.names(live=True)) - 1


def test_nans_in_the_hardest_cases_buy_no_place():
    frame = output()
    honest = scored(frame)
    frame[SIX] = frame[SIX].mask(np.abs(honest.errors) > 0.01)
    found = scored(frame)
    assert found.overall.rms < honest.overall.rms / 3
    assert found.rank.place == len(found.ranking) > honest.rank.place
    assert found.overall.failed == (np.abs(honest.errors) > 0.01).sum()
    assert (len(found.rows), found.likeness.scheme) == (len(frame), "sellers")


def test_a_leak_of_energy_is_told_from_rounding():
    frame = output().round(dict.fromkeys(SIX, 3))
    assert scored(frame).faults == ()
    frame.loc[frame.lai > 4, "diffuse_absorptance"] -= 0.004
    fault = scored(frame.round(dict.fromkeys(SIX, 3))).faults[0]
    assert (fault.kind, fault.fails, sorted(fault.cases)) == ("budget", True, list(np.flatnonzero(frame.lai > 4)))
    assert "for diffuse light" in fault.sentence
    assert "less than 1" in fault.sentence


def test_two_soil_albedos_break_no_budget():
    frame = run(ONE_CHI.assign(soil_albedo_direct=0.5), "exact")
    assert scored(frame).faults == ()
    frame.loc[0, "direct_albedo"] += 0.5
    assert [(fault.kind, fault.cases) for fault in scored(frame).faults] == [("budget", (0,))]


def test_a_schemes_own_flaws_are_shown_but_fail_no_test_against_that_scheme():
    for against, fails in (("exact", True), ("goudriaan", False)):
        fault = scored(output("goudriaan"), against=against).faults[0]
        assert (fault.kind, fault.fails) == ("budget", fails)
        assert fault.sentence.endswith("Goudriaan itself has this flaw.")
    frame = output("eddington")
    for against, fails in (("exact", True), ("eddington", False)):
        (fault,) = scored(frame, against=against).faults
        assert (fault.kind, fault.fails) == ("range", fails)
    assert set(np.flatnonzero(frame.diffuse_albedo < -1e-4)) <= set(fault.cases)


def test_a_long_table_is_ranked_on_a_sample_but_searched_whole():
    index = np.arange(2600)
    frame = pd.DataFrame({"lai": index % 13 / 4, "mu0": (index % 20 - 1) / 20, "leaf_reflectance": 0.3})
    frame = run(frame.assign(leaf_transmittance=0.1), "sellers").filter(regex="lai|mu0|leaf|albedo")
    planted = frame.mu0.between(0.01, 0.1) & (frame.lai > 2)
    frame.loc[planted, "direct_albedo"] += 0.002
    found = scored(frame)
    assert not found.sampled[planted].all()
    assert sorted(found.likeness.departures) == list(np.flatnonzero(planted))
    assert f"all {planted.sum()} cases with" in found.verdict[1]
    assert (found.faults, found.overall.compared) == ((), 2600 + (frame.mu0 > 0).sum())  # night is no fault


def test_a_plugin_is_ranked_and_one_that_breaks_is_left_out():
    @sf.schemes.register
    class Six(sf.schemes.StreamScheme):
        name = "six"

        def directions(self, canopy):
            return sf.schemes.sectors(0, 0.3, 0.7, 1)

    @sf.schemes.register
    class Broken(Six):
        name = "broken"

        def directions(self, canopy):
            raise ZeroDivisionError("division by zero")

    found = scored(run(ONE_CHI, "six"))
    assert (found.likeness.scheme, found.likeness.kind) == ("six", "same")
    assert "broken is left out of the ranking" in found.cautions[0]


def test_a_plugin_that_gives_only_totals_is_recognised_in_its_own_output():
    @sf.schemes.register
    class Grey(sf.schemes.FormulaScheme):
        name = "grey"

        def direct(self, canopy, mu0):
            return self.diffuse(canopy, mu0)

        def diffuse(self, canopy, mu0):
            return sf.schemes.Shares(0.2, 0.3)

    found = scored(run(ONE_CHI[:5], "grey"))
    assert (found.likeness.scheme, found.results, found.faults) == ("grey", tuple(SIX), ())


def test_a_score_can_be_pickled_and_holds_every_schemes_values():
    found = pickle.loads(pickle.dumps(read(CTSM[:2].to_csv(index=False).encode())))
    assert set(found.schemes) == set(sf.schemes.names(live=True))
    assert found.schemes["sellers"] == pytest.approx(CTSM[[f"expected_{x}" for x in found.results]][:2], abs=1e-6)
    assert np.isfinite(found.schemes["four-stream"]).all()


@pytest.mark.parametrize(("header", "marks"), [("case", {}), ("id", {"sep": ";", "decimal": ","})])
def test_the_standard_cases_names_stand_for_their_inputs(header, marks):
    cases = pd.read_csv(io.BytesIO(standard_cases())).query("chi_l == 0.25").iloc[::-4]
    results = run(cases, "sellers")[["case", "direct_albedo", "diffuse_albedo"]].rename(columns={"case": header})
    found = read(results.to_csv(index=False, **marks).encode())
    assert (found.version, found.likeness.scheme, found.likeness.kind) == ("standard-1", "sellers", "same")
    np.testing.assert_array_equal(found.inputs["lai"], cases.lai)
    with pytest.raises(ValueError, match="no column lai"):
        read(results.replace(cases.case.iloc[0], "mine").to_csv(index=False).encode())


@pytest.mark.parametrize(("role", "header"), [("leaf_reflectance", "rho"), ("mu0", "zenith")])
def test_an_input_under_another_name_is_asked_for_and_not_replaced_by_the_standards(role, header):
    cases = pd.read_csv(io.BytesIO(standard_cases())).head(5).assign(direct_albedo=0.1)
    with pytest.raises(ValueError, match=f"no column {role}"):
        read(cases.rename(columns={role: header}).to_csv(index=False).encode())


def test_a_bug_between_two_bounds_is_told_as_a_range():
    frame = output()
    inside = frame.lai.between(1, 2.9)
    frame.loc[inside, "direct_albedo"] += 0.01
    found, lai = scored(frame, against="sellers"), frame.lai[inside]
    assert f"all {inside.sum()} cases with LAI from {lai.min():g} to {lai.max():g}." in found.verdict[1]


def test_two_bounds_that_are_found_in_turn_are_told_as_one_range():
    lai, mu0 = (x.ravel() for x in np.meshgrid(np.arange(1, 9), np.linspace(0.1, 1, 20)))
    right = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(0.4, 0.2), soil_albedo=0), mu0, "sellers").direct.albedo
    wrong = (lai >= 4) & (lai <= 6)
    wrong[84] = False  # one of LAI 5 is right, so the range is not found in one step
    frame = pd.DataFrame({"lai": lai, "mu0": mu0, "direct_albedo": right + 0.01 * wrong})
    found = scored(frame.assign(leaf_reflectance=0.4, leaf_transmittance=0.2, soil_albedo=0))
    assert "cases with LAI from 4 to 6" in found.verdict[1]


def test_rounding_in_the_ordinary_cases_is_no_pattern_when_a_corner_is_wrong():
    frame = output()
    frame["direct_albedo"] += 1e-7 * (frame.waveband == "visible") + 0.01 * (frame.kind == "deep")
    assert (frame.kind == "deep").any()
    assert scored(frame, against="sellers").pattern == ()
