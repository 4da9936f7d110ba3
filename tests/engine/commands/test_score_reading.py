"""Which columns a score takes, and what it makes of a Fortran program's numbers."""

import numpy as np
import pytest

from sunfleck.commands.score import MENUS, read
from sunfleck.commands.score.headers import meaning
from sunfleck.files.account import Account, Question
from tests.support import DATA

INPUTS = "lai,mu0,leaf_reflectance,leaf_transmittance,soil_albedo"
BARE = "0,0.5,0.1,0.1,0.25"  # its albedo is 0.25, its transmittance 1 and its absorptance 0


def table(headers, *rows):
    return "\n".join([f"{INPUTS},{headers}", *(f"{BARE},{row}" for row in rows)]).encode()


SPELLINGS = {
    "direct albedo": "direct_albedo; expected_direct_albedo; ALBD; albdir; Albedo (direct); black-sky albedo (%); "
    "my_model.AlbedoBeam; direct_reflectance_v2",
    "diffuse albedo": "albi; alb_dif; white_sky_albedo",
    "diffuse transmittance": "ftii; Diffuse transmission",
    "direct absorptance": "fabd; direct canopy absorption; fapar_dir",
    "direct absorbed_sunlit": "fabd_sun; direct_absorbed_sunlit; direct_sunlit",
    "diffuse absorbed_shaded": "fabi_sha",
    "diffuse soil_absorptance": "diffuse_soil_absorptance; abs_ground_diffuse",
    "all_sky albedo": "all_sky_albedo; blue sky albedo",
    "": "soil_albedo_direct; direct_albedo_error; direct_albedo_diff; leaf_transmittance; director; diffuse_fraction; "
    "direct_transmittance_uncollided; fsun; albgrd",
}


@pytest.mark.parametrize("wanted", SPELLINGS)
def test_spellings(wanted):
    for header in SPELLINGS[wanted].split("; "):
        assert " ".join((meaning(header) or ())[:2]) == wanted, header


def test_whatever_is_printed_for_a_number_is_read_or_is_a_finding():
    numbers = {"0.25D+00": 0.25, "2.5d-1": 0.25, ".25": 0.25, "1.0-100": 1e-100, "25%": 0.25, "-0.0": 0}
    others = ["NaN", "-Infinity", "+Inf", "*****", "-9999.0", "-999", "1e36", "0.1+309", "", "1.#QNAN", "0.120.34"]
    found = read(table("direct_albedo", *numbers, *others))
    np.testing.assert_array_equal(found.values[:, 0], [*numbers.values(), *[np.nan] * len(others)])
    assert sorted(found.faults[0].cases) == list(range(len(numbers), len(found.rows)))


@pytest.mark.parametrize(
    "text",
    [
        " lai mu0 leaf_reflectance leaf_transmittance xl albd\n 0.1D+01 0.5D+00 0.4D+00 0.2D+00 -0.3D+00 0.125D+00\n",
        "lai,mu0,leaf_reflectance,chi_l,leaf_transmittance,albd\n 1,0.5,0.4,-0.300000012,0.2   1.25000000E-01   \n",
        "lai;mu0;leaf_reflectance;leaf_transmittance;angles;albd (%)\n1;0,5;0,4;0,2;chi:-0,3;12,5\n",
        "lai,mu0,leaf_reflectance,leaf_transmittance,angles,albd\n1,0.5,0.4,0.2,chi:-0.3,12.5\n",
    ],
    ids=["D exponents", "list-directed after commas", "decimal commas", "unmarked per cent"],
)
def test_layouts(text):
    found = read(text.encode())
    assert (found.inputs["lai"][0], found.inputs["chi"][0], found.values[0, 0]) == pytest.approx((1, -0.3, 0.125))
    assert any("per cent" in x for x in found.cautions) == text.endswith(",12.5\n")


def test_a_column_of_nothing_but_nan_is_a_finding():
    found = read(table("direct_albedo", "NaN", "NaN"))
    assert (found.likeness, found.faults[0].cases) == (None, (0, 1))


def test_clms_names_and_their_sums():
    found = read(table("albd,ftdd,ftid,fabd_sun,fabd_sha,fabd", "0.25,0.875,0.125,0,0,0", "0.25,1,0,0.125,0,0"))
    assert found.values[0] == pytest.approx(found.exact[0])
    (fault,) = found.faults
    assert fault.cases == (1,)
    assert "sunlit and shaded absorption sum to as much as 0.12 more than the absorptance" in fault.sentence


def test_all_sky_results_and_the_soils_absorption():
    headers = "soil_albedo_direct,diffuse_fraction,albedo,all_sky_soil_absorptance,all_sky_absorptance"
    found = read(table(headers, "0.65,0.25,0.55,0.45,0", "0.65,,,,"))
    assert (found.overall.compared, found.faults) == (3, ())
    assert abs(found.overall.worst) < 1e-9


def test_layered_cases_agree_with_the_reference_wherever_their_results_stand():
    header, *rows = (DATA / "layered.csv").read_text().splitlines()
    rows = [row for row in rows if row.startswith(("exact-2,", "exact-3,"))]
    found = read("\n".join([header, *rows]).encode())
    assert found.inputs["layers"].max() > 1
    assert (found.likeness.scheme, found.faults) == ("exact", ())
    assert abs(found.overall.worst) < 1e-4
    assert read(table("case,albd", "a,", "a,0.25")).values.tolist() == [[0.25]]
    assert "differs between the layers" in read(table("case,albd", "a,0.5", "a,0.25")).cautions[0]


def test_of_two_sets_of_results_the_plain_one_is_taken_and_that_is_said():
    data = table("expected_direct_albedo,expected_diffuse_albedo,direct_albedo", "0.1,0.2,0.3")
    found = read(data)
    assert found.values.tolist() == [[0.3]]
    assert "--column results=expected" in found.cautions[0]
    assert read(data, columns={"results": "expected"}).values.tolist() == [[0.1, 0.2]]


@pytest.mark.parametrize(
    ("data", "argument", "answer"),
    [
        (table("albd_old,albd_new", "0.1,0.2"), "results", "new"),
        (table("albd,alb_dir", "0.1,0.2"), "direct_albedo", "alb_dir"),
        (table("albd,albd", "0.1,0.2"), "direct_albedo", "7"),
        (table("x,albedo", "0.1,0.2"), "direct_albedo", "albedo"),
        (table("albd", "0.2").replace(b"lai", b"area"), "lai", "area"),
    ],
)
def test_a_question_has_a_menu_that_answers_it(data, argument, answer):
    with pytest.raises(Question):
        read(data, account := Account())
    choice = account.choices[f"columns.{argument}"]
    assert (choice.taken, answer in choice.options, choice.argument in MENUS) == ("", True, True)
    assert read(data, columns={argument: answer}).values.tolist() == [[0.2]]


@pytest.mark.parametrize(
    ("headers", "columns", "message"),
    [
        ("a,b", {"direct_albedo": "lai"}, "cannot be both lai and direct_albedo"),
        ("a,b", {"direct_albedo": "a", "diffuse_albedo": "a"}, "named for two results"),
        ("a,b", {"all_sky_albedo": "a"}, "needs a column diffuse_fraction"),
        ("a,b", {"direct_albdo": "a"}, "did you mean 'direct_albedo'"),
        ("a,fabd (W/m2)", {}, "it is a flux"),
    ],
)
def test_refusals(headers, columns, message):
    with pytest.raises(ValueError, match=message):
        read(table(headers, "0.1,0.2"), columns=columns)
