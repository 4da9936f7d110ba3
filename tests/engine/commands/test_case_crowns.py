"""Crowns in a case table: the four columns, the method, and what the command says of them."""

import csv
import io

import numpy as np
import pytest

import sunfleck as sf
from sunfleck.commands import score
from tests.engine.commands.test_case_columns import BASE, LEAF, ROW, albedo, column, table
from tests.support import DATA

FOUR, STAND = "cover,radius,depth,height", "0.3,2,6,5"
CANOPY = sf.Canopy.uniform(2, LEAF)


def in_crowns(method="regions", scheme="exact", canopy=CANOPY, geometry=(0.3, 2, 6, 5)):
    result = sf.crowns.solve(sf.crowns.Stand(canopy, *geometry), 0.9, method, scheme=scheme)
    return pytest.approx(result.direct.albedo, abs=1e-9)


def as_text(rows):
    writer = csv.DictWriter(text := io.StringIO(), rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def test_the_reference_stands_run_as_they_are_in_one_call(run, monkeypatch):
    calls, solve = [], sf.crowns.solve
    monkeypatch.setattr(sf.crowns, "solve", lambda *args, **options: calls.append(args) or solve(*args, **options))
    status, rows, said = run((DATA / "crowns.csv").read_bytes())
    assert (status, len(calls)) == (0, 1)
    assert "Crown depth: depth (in metres" in said
    assert "solved by regions in 24 cases" in said
    for name in ("direct_albedo", "direct_absorptance", "diffuse_albedo", "diffuse_absorptance"):
        errors = np.subtract(column(rows, name), column(rows, f"expected_{name}"))
        assert np.sqrt(np.mean(errors**2)) < 0.025


@pytest.mark.parametrize(
    ("method", "scheme", "solved_by", "note"),
    [
        ("", "exact", ("regions",), ""),
        ("", "Regions", ("regions",), ""),
        ("", "tiles", ("tiles",), ""),
        ("", '"monte-carlo:300,4"', ("monte-carlo:300,4",), ""),
        ('"Monte Carlo:300,4"', "", ("monte-carlo:300,4",), ""),
        ("monte-carlo", "monte-carlo:300", ("monte-carlo:300",), ""),
        ("clumping", "sellers", ("clumping", "sellers"), ""),
        ("regions", "sellers", ("regions",), "sellers was not used"),
        ("", "sellers", ("uniform", "sellers"), "sellers knows no crowns"),
    ],
)
def test_the_method_and_the_scheme_say_how_a_stand_is_solved(run, method, scheme, solved_by, note):
    _, rows, said = run(table(f"{FOUR},method,scheme", f"{STAND},{method},{scheme}"))
    assert column(rows) == [in_crowns(*solved_by)]
    assert all(note in text for text in (said, rows[0]["notes"]))
    assert ("was not used" in said or "knows no" in said) == bool(note)


def test_stands_and_plain_canopies_share_a_table(run):
    _, rows, said = run(table(f"{FOUR},method", f"{STAND},", ",,,,", "NA,NA,NA,NA,tiles", "0.6,1,2,9,"))
    assert column(rows) == [in_crowns(), albedo(), albedo(), in_crowns(geometry=(0.6, 1, 2, 9))]
    assert ["tiles was not used" in row["notes"] for row in rows] == [False, False, True, False]
    assert "solved by regions in 2 cases, none given in 2 cases" in said


@pytest.mark.parametrize("method", ["regions", "tiles", "recollision"])
def test_each_stand_of_a_batch_has_the_notes_that_it_has_alone(run, method):
    stands = [f"{ROW},{STAND}", f"2,-0.1,0.1,0.05,{STAND}", "4,0.9,0.45,0.45,0.05,2,6,5", f"{ROW},1,2,6,5"]
    together = run("\n".join([f"{BASE},{FOUR},method", *(f"{x},{method}" for x in stands)]))[1]
    alone = [run(f"{BASE},{FOUR},method\n{x},{method}")[1][0] for x in stands]
    assert [row["notes"] for row in together] == [row["notes"] for row in alone]
    assert "horizon" in together[1]["notes"]


def test_layers_share_their_crowns(run):
    rows = run(table(f"case,{FOUR},angles", f"a,{STAND},fixed:0", "a,,,,,", f"b,{STAND},fixed:0", f"b,{STAND},"))[1]
    layered = sf.Canopy([sf.Layer(2, LEAF, "fixed:0"), sf.Layer(2, LEAF)])
    assert column(rows) == [in_crowns(canopy=layered)] * 2


@pytest.mark.parametrize(
    ("headers", "cells", "flags"),
    [
        ("Canopy cover (%),Crown radius [cm],crown_length (mm),Centre height (m)", "30,200,6000,5", ()),
        ("cover_pct,radius_cm,depth in m,height_ft", f"30,200,6,{5 / 0.3048}", ()),
        ("cover （%）,radius_cm (cm),depth （dm）,height_in", f"30,200,60,{5 / 0.0254}", ()),
        ("cover %,radius,depth,height", "30%,2,6,5", ()),
        ("cover,crown_cover,radius,depth,height,centre_height_cm", "forest,0.3,2,6,8,500", ()),
        ("cover,crown_radius,r (cm),depth,height", "0.3,9,200,6,5", ("--column", "radius=r (cm)")),
    ],
)
def test_other_names_and_units_are_read_and_the_output_reads_back(run, headers, cells, flags):
    rows = run(table(headers, cells), *flags)[1]
    assert column(rows) == [in_crowns()]
    assert column(run(as_text(rows))[1]) == [in_crowns()]


@pytest.mark.parametrize(
    ("headers", "cells", "words"),
    [
        ("height", "tall", "no column is taken for cover, radius or depth"),
        ("cover (%),method", "30,LAI-2200", "no column is taken for radius, depth or height"),
        ("cover,crown_diameter,depth,height", STAND, "crown_diameter is not taken for radius"),
        ("cover,radius,depth,tree_height", STAND, "tree_height is not taken for height"),
    ],
)
def test_without_all_four_columns_the_canopy_is_plain_and_says_so(run, headers, cells, words):
    _, rows, said = run(table(headers, cells))
    assert column(rows) == [albedo()]
    assert [rows[0][header] for header in headers.split(",")] == cells.split(",")
    assert all("Crowns were not used" in text and words in text for text in (said, rows[0]["notes"]))


def test_a_method_with_no_crowns_is_only_copied(run):
    _, rows, said = run(table("method", "tiles"))
    assert column(rows) == [albedo()]
    assert "no crowns for it to solve" in said
    assert "Did you mean scheme?" in run(table("method", "sellers"))[2]


def test_a_plugins_scheme_keeps_a_methods_name(run):
    sf.schemes.register(type("Tiles", (sf.schemes.Sellers,), {"name": "tiles"}))
    assert column(run(table("scheme", "tiles"))[1]) == [albedo(scheme="sellers")]


@pytest.mark.parametrize(
    ("headers", "cells", "flags", "words"),
    [
        ("cover,radius,depth,crown_height", STAND, (), "crown_height was taken as the height of a crown's centre"),
        ("cover,width,depth,height", STAND, ("--column", "radius=width"), "width was taken as half a crown's width"),
        (FOUR, "0.3,200,600,500", (), "radius is over 50 m"),
    ],
)
def test_a_length_that_may_be_another_has_a_notice(run, headers, cells, flags, words):
    _, (row,), said = run(table(headers, cells), *flags)
    assert all(words in text for text in (said, row["notes"]))


@pytest.mark.parametrize(
    ("headers", "rows", "words"),
    [
        (FOUR, [STAND, "0.3,,6,NA"], ["row 3", "radius and height are missing"]),
        (FOUR, [STAND, "30,2,6,5"], ["row 3", "cover is 30", "(%)"]),
        (FOUR, [STAND, STAND, "0.3,0,6,5", STAND], ["row 4", "radius is 0"]),
        (FOUR, [STAND, "0.3,2,6,2"], ["row 3", "height"]),
        (FOUR, [STAND, "0,2,6,5"], ["row 3", "cover"]),
        (FOUR, ["0.3,2,60%,5"], ["row 2", "depth", "must be a length"]),
        ("cover,radius,depth,height (top)", [STAND], ["'height (top)'", "centre"]),
        ("cover,radius_cm (m),depth,height", [STAND], ["two units"]),
        (f"{FOUR},method", [f"{STAND},", f"{STAND},tile"], ["row 3", "did you mean 'tiles'", "method=none"]),
        (f"{FOUR},method", [f"{STAND},monte-carlo:1"], ["row 2", "photons"]),
        (f"{FOUR},method,scheme", [f"{STAND},tiles,regions"], ["row 2", "another method"]),
        (f"{FOUR},scheme", [f"{STAND},selers"], ["row 2", "unknown scheme"]),
        (f"case,{FOUR}", [f"a,{STAND}", "a,0.3,2,6,4"], ["row 3", "height", "share their crowns"]),
        (f"case,{FOUR}", ["a,,,,", f"a,{STAND}"], ["row 3", "share their crowns"]),
        (f"case,{FOUR},method", [f"a,{STAND},", f"a,{STAND},tiles"], ["row 3", "method"]),
        ("scheme", ["regions"], ["row 2", "needs the columns cover"]),
    ],
)
def test_a_bad_stand_is_refused_by_name_and_row(run, headers, rows, words):
    status, results, said = run(table(headers, *rows))
    assert (status, results) == (1, [])
    assert [x for x in words if x not in said] == []


def test_a_named_column_is_never_left_out(run):
    status, _, said = run(table("fc", "0.3"), "--column", "cover=fc")
    assert (status, "radius, depth or height" in said) == (1, True)


def test_a_semicolon_table_keeps_the_comma_before_a_seed(run):
    text = table(f"{FOUR},method", f"{STAND},M").replace(",", ";").replace(".", ",").replace("M", "monte-carlo:300,4")
    assert column(run(text)[1]) == [in_crowns("monte-carlo:300,4")]


def test_crowns_are_not_scored_against_even_canopies_unasked(score_command):
    text = table(f"{FOUR},method,direct_albedo", "1,2,6,5,mine,0.03", f"{STAND},mine,0.02")
    with pytest.raises(ValueError, match="in crowns in row 3,"):
        score.read(text.encode())
    status, report, _ = score_command(text, "--column", "cover=none")
    assert (status, "Crowns were not used" in report) == (0, True)


@pytest.mark.parametrize("grassland", ["0,,,", "0,0,0,0"])
def test_a_cover_of_0_with_no_crowns_is_a_plain_canopy(run, grassland):
    status, rows, _ = run(f"{BASE},{FOUR}\n{ROW},{grassland}\n{ROW},{STAND}\n")
    assert status == 0
    assert column(rows, "direct_albedo") == [in_crowns("uniform"), in_crowns()]
    assert ["no size" in row["notes"] for row in rows] == [True, False]


def test_a_bare_height_beside_a_crown_radius_may_be_the_trees(run):
    _, rows, _ = run(f"{BASE},canopy_cover,crown_radius,crown_length,height\n{ROW},{STAND}\n")
    assert "height of a crown's centre" in rows[0]["notes"]


def test_a_grazing_suns_note_goes_to_its_own_row(run):
    rows = [f"2,{mu0},{leaf},{STAND}" for mu0, leaf in ((0.05, "0.45,0.25"), (0.5, "0.45,0.25"), (0.05, "0.1,0.05"))]
    _, rows, _ = run("\n".join([f"lai,mu0,leaf_reflectance,leaf_transmittance,{FOUR}", *rows]))
    assert ["so low a sun" in row["notes"] for row in rows] == [True, False, False]


@pytest.mark.parametrize(("header", "metres"), [("height", 1), ("height_ft", 0.3048), ("height_in", 0.0254)])
def test_the_height_is_read_where_it_matters_over_snow(run, header, metres):
    """Over black soil no light comes back up, so the crowns' height changes nothing."""
    snowy = sf.Canopy.uniform(2, LEAF, soil_albedo=0.9)
    rows = run(table(f"soil_albedo,cover,radius,depth,{header}", f"0.9,0.3,2,2,{1.2 / metres}"))[1]
    assert column(rows) == [in_crowns(canopy=snowy, geometry=(0.3, 2, 2, 1.2))]
    assert column(rows) != [in_crowns(canopy=snowy, geometry=(0.3, 2, 2, 12))]
