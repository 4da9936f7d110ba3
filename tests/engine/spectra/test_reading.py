"""Spectrum files: their layouts, units and questions."""

import gzip
import io
import pickle
import re
import zipfile

import numpy as np
import pytest

import sunfleck as sf
from sunfleck.spectra.reading import LEAF_MENUS, leaf_spectrum, soil_spectrum
from sunfleck.spectra.reading.assumptions import ASSUMPTIONS
from tests.engine.spectra.files import (
    FRAME,
    NM,
    RHO,
    TAU,
    along_rows,
    asked,
    assert_is_the_leaf,
    ecostress,
    leaf,
    soil,
    text,
    workbook,
)
from tests.support import AWKWARD

LAYOUTS = {
    "pandas": FRAME.to_csv().encode(),
    "wavelengths as the index": FRAME.set_index(NM).iloc[:, 1:].to_csv().encode(),
    "decimal commas": FRAME.assign(wavelength=NM / 1000).to_csv(sep=";", decimal=",", index=False).encode(),
    "falling, in a gzip": gzip.compress(FRAME[::-1].to_csv(sep="\t", index=False).encode()),
    "shuffled": FRAME.sample(frac=1, random_state=0).to_csv(index=False).encode(),
    "quoted names": text('"nm" "leaf R" "leaf T"', NM, RHO, TAU, separator=" "),
    "NumPy": text("# PROSPECT\n# lambda rho tau", NM, RHO, TAU, separator=" "),
    "a row of units": text("Plot 3\nwl,Refl,Trans\nµm,%,%", NM / 1000, RHO * 100, TAU * 100),
    "letters, in percent": text("x,T,R", NM, TAU * 100, RHO * 100),
    "per cent signs": text("nm,R,T", NM, [f"{x:.3%}" for x in RHO], [f"{x:.3%}" for x in TAU]),
    "two scales": text("nm,R (%),T (fraction)", NM, RHO * 100, TAU),
    "with errors": text("band,wavelength,refl,refl_sd,trans,trans_sd", range(NM.size), NM, RHO, TAU, TAU, RHO),
    "absorptance": text("wavelength,reflectance,absorptance", NM, RHO, 1 - RHO - TAU),
    "A": text("nm,R,A", NM, RHO, 1 - RHO - TAU),
    "absorption": text("nm,absorption,R", NM, 1 - RHO - TAU, RHO),
    "ENVI": text("ENVI\nColumn 1: Wavelength\nColumn 2: Trans~~1\nColumn 3: Refl~~2", NM, TAU, RHO, separator="  "),
    "two units side by side": text("µm,nm,R,T", NM / 1000, NM, RHO, TAU),
    "upside down": text("wavelength,R,1-T", NM, RHO, 1 - TAU),
    "wavelengths twice": text("nm,R,µm,T", NM, RHO, NM[::-1] / 1000, TAU[::-1]),
    "one below another": FRAME.melt("wavelength").sort_values("wavelength").to_csv(index=False).encode(),
    "grouped thousands": text("nm;R;T", [f"{x:,}".replace(",", " ") for x in NM], RHO, TAU, separator=";"),
    "grouped along a row": along_rows(["nm", *(f'"{x:,}"' for x in NM)], ["R", *RHO], ["T", *TAU]),
    "transposed": FRAME.T.to_csv(header=False).encode(),
    "EcoSIS": along_rows(
        ["id", "measurement", "LMA", *NM], [7, "transmittance", 61, *TAU], [7, "reflectance", 61, *RHO]
    ),
    "one long row": along_rows(["leaf", *(f"{x}{nm}" for x in "RT" for nm in NM)], ["oak", *RHO, *TAU]),
    "a workbook": workbook(notes=[["Measured in June"]], leaf=[list(FRAME), *FRAME.to_numpy().tolist()]),
    "a workbook's rows": workbook(leaf=[["µm", *NM / 1000], ["R", *RHO], ["T", *TAU]]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_leaf(layout):
    read, account = leaf(LAYOUTS[layout])
    assert_is_the_leaf(read)
    assert account.warnings == []
    menus = {name for name, x in account.choices.items() if x.options and not name.startswith(("layout.", "encoding"))}
    assert_is_the_leaf(leaf(LAYOUTS[layout], transmittance=account.choices["transmittance"].taken)[0])
    assert menus <= set(LEAF_MENUS) <= set(account.choices)


def test_the_awkward_files_ask_and_then_give_their_values():
    path = AWKWARD / "leaf_spectrum.txt"
    with pytest.raises(ValueError, match=r"reflectance alone.*transmittance= as a second file.*a number.*equal"):
        sf.spectra.read_leaf(path)
    with pytest.warns(UserWarning, match="assumed to be the same as the reflectance|every 100 nm"):
        read = sf.spectra.read_leaf(path, transmittance="equal")
    assert (read.name, read.reflectance[[0, -1]].tolist(), read.wavelength[-1]) == ("Demo leaf", [0.08, 0.4], 2500)
    assert "ECOSTRESS" in pickle.loads(pickle.dumps(read)).account

    path = AWKWARD / "soil_spectrum.dat"
    assert asked(soil_spectrum, path) == ("albedo", ("column 2", "column 3"))
    assert soil(path, albedo="column 2")[0].albedo[[0, -1]].tolist() == [0.2, 0.4]
    wet, account = soil(path, albedo="column 3")
    assert (wet.albedo[[0, -1]].tolist(), account.unused) == ([0.05, 0.1], ["column 2"])


def test_ecostress_files_pair_up_and_lose_their_thermal_infrared():
    reflectance, transmittance = ecostress("Reflectance", RHO), ecostress("Transmittance", TAU)
    read, account = leaf(reflectance, transmittance=transmittance)
    assert_is_the_leaf(read)
    assert read.name == "Red maple"
    assert [(x.what, x.number) for x in account.left_out] == [("reflectance value", 2), ("transmittance value", 2)]
    with pytest.raises(ValueError, match="holds transmittance, but reflectance is needed"):
        soil(transmittance)
    with pytest.raises(ValueError, match="in the second file, there is reflectance"):
        leaf(reflectance, transmittance=reflectance)
    assert "says that it has 99 wavelengths" in soil(ecostress("Reflectance", RHO, 99))[1].warnings[0]


def test_an_instruments_preamble_and_radiances_are_passed_over():
    top = "Comment: 1, 2, 3\nUnits: W/m^2/sr/nm\nData:\nWvl\tRad. (Ref.)\tRad. (Target)\tReflect. %"
    read, account = soil(text(top, NM, NM * 0 + 0.7, RHO * 0.7, RHO * 100, separator="\t"))
    np.testing.assert_allclose(read.albedo, RHO)
    assert account.unused == ["Rad. (Ref.)", "Rad. (Target)"]


SEVERAL = {
    "columns": (text("nm,C,T", NM, TAU, RHO), ("C", "T")),
    "numbered plots": (text("nm,400,500,600,700", NM, TAU, TAU, TAU, RHO), ("400", "500", "600", "700")),
    "spectrolab": (
        along_rows(['""', "sample_name", *(f"X{x}" for x in NM)], [1, "a", *TAU], [2, "b", *RHO]),
        ("a", "b"),
    ),
    "spare words": (text("% nm dry soil wet soil", NM, TAU, RHO, separator=" "), ("column 2", "column 3")),
    "a preamble": (text("name= a\nunits= Radiance\ndata=", NM, NM, RHO, separator="  "), ("column 2", "column 3")),
    "samples with letters": (text("nm,A,B,R", NM, TAU, TAU, RHO), ("A", "B", "R")),
    "one row, twice": (
        along_rows(["id", *NM, *NM], ["a", *TAU, *RHO]),
        ("a / columns 2 to 44", "a / columns 45 to 87"),
    ),
    "bare rows": (along_rows(NM, TAU, RHO), ("row 2", "row 3")),
    "labels": (text("plot,nm,y", np.repeat([1, 2], NM.size), [*NM, *NM], [*TAU, *RHO]), ("plot 1", "plot 2")),
    "blocks": (text("", [*NM, *NM], [*TAU, *RHO]), ("rows 1 to 43", "rows 44 to 86")),
}


@pytest.mark.parametrize("layout", SEVERAL)
def test_one_of_several_spectra_is_never_picked_in_silence(layout):
    data, names = SEVERAL[layout]
    assert asked(soil_spectrum, data) == ("albedo", names)
    np.testing.assert_allclose(soil(data, albedo=names[-1])[0].albedo, RHO)


def test_a_transmittance_goes_with_its_own_leaf():
    data = text("nm,ash_R,ash_T,oak_T,oak_R,elm_R", NM, TAU, RHO, TAU, RHO, RHO)
    assert asked(leaf_spectrum, data) == ("reflectance", ("ash_R", "oak_R", "elm_R"))
    assert_is_the_leaf(leaf(data, reflectance="oak_R")[0])
    assert asked(leaf_spectrum, data, reflectance="elm_R")[0] == "transmittance"
    assert asked(leaf_spectrum, text("nm,oak_R,ash_T", NM, RHO, TAU))[0] == "transmittance"
    second = text("nm,ash,oak", NM, RHO, TAU)
    assert_is_the_leaf(leaf(text("nm,oak,ash", NM, RHO, TAU), reflectance="oak", transmittance=second)[0])


def test_another_sheet_or_another_file_in_the_archive_can_hold_the_transmittance():
    rows = {"Reflectance": RHO, "Transmittance": TAU}
    book = workbook(**{name: [["nm", "oak"], *zip(NM.tolist(), x, strict=True)] for name, x in rows.items()})
    assert "sheet Transmittance" in asked(leaf_spectrum, book)[1]
    assert_is_the_leaf(leaf(book, transmittance="sheet Transmittance")[0])
    with pytest.raises(ValueError, match="holds transmittance"):
        soil(book, layout={"sheet": "Transmittance"})
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, values in rows.items():
            archive.writestr(f"{name[0]}.txt", text("", NM, values))
    assert_is_the_leaf(leaf(file.getvalue(), layout={"member": "R.txt"}, transmittance="file T.txt")[0])


def test_text_is_a_path_in_the_library_but_not_from_a_page(tmp_path):
    (path := tmp_path / "t.csv").write_bytes(text("", NM, TAU))
    assert_is_the_leaf(sf.spectra.read_leaf(text("", NM, RHO), transmittance=str(path)))
    assert asked(leaf_spectrum, text("", NM, RHO), transmittance=str(path))[0] == "transmittance"


@pytest.mark.parametrize(("held", "answer"), [(1 - TAU, 0), (1 - RHO - TAU, 1)])
def test_a_transmittance_that_is_clear_in_blue_light_is_asked_about(held, answer):
    data = text("", NM, RHO, held)
    argument, options = asked(leaf_spectrum, data, reflectance="column 2", transmittance="column 3")
    assert (argument, options) == ("transmittance", ("1 - column 3", "1 - reflectance - column 3"))
    assert_is_the_leaf(leaf(data, reflectance="column 2", transmittance=options[answer])[0])


def test_another_spectrum_is_interpolated_but_never_extrapolated():
    other = sf.spectra.LeafSpectrum([475, 875], 0, [0.1, 0.5], "film")
    read, _ = leaf(text("", NM, RHO), transmittance=other)
    assert read.wavelength[[0, -1]].tolist() == [500, 850]
    np.testing.assert_allclose(read.transmittance, (read.wavelength - 375) / 1000)
    assert re.search("that of film.*only from 500 to 850 nm.*interpolated", " ".join(read.notes))


@pytest.mark.parametrize(("answer", "expected"), [("Equal", [0.1, 0.4, 0.3]), (0.5, [0.5, 0.5, 0.3]), ("0", [0, 0, 0])])
def test_an_assumed_transmittance_is_limited_and_stated(answer, expected):
    read, account = leaf(b"700,0.1\n720,0.4\n740,0.7\nEnd of data", transmittance=answer)
    np.testing.assert_allclose([read.reflectance, read.transmittance], [[0.1, 0.4, 0.7], expected])
    [note] = read.notes
    assert "not measured" in note
    assert account.warnings == [note]
    assert ("lowered at 740 nm" in note) == (answer != "0")


def test_a_typical_leaf_absorbs_7_percent_on_its_plateau_and_needs_one():
    read, _ = leaf(b"450,0.02\n550,0.13\n800,0.53\n900,0.53", transmittance="typical")
    np.testing.assert_allclose(read.transmittance, [0, 0.08, 0.4, 0.4])
    with pytest.raises(ValueError, match=r"from 780 to 1300 nm.*the file has none"):
        leaf(b"450,0.02\n550,0.13", transmittance="typical")


@pytest.mark.parametrize("name", ASSUMPTIONS)
def test_an_assumption_costs_what_its_note_says(name):
    canopy, grid, errors = sf.Canopy.uniform(3, sf.Leaf(0, 0)), np.arange(700, 2501, 20), []
    for true in map(sf.spectra.leaf, sf.spectra.LEAVES):
        guess, _ = leaf(text("", true.wavelength[::20], true.reflectance[::20]), transmittance=name)
        a, b = (sf.spectra.solve(canopy, 0.7, leaf=x, wavelength=grid).band("near-infrared") for x in (guess, true))
        errors.append(abs(a.albedo - b.albedo))
    assert f"albedo by {np.ceil(max(errors) * 100) / 100}." in guess.notes[0]


def test_a_stated_unit_wins_and_an_inferred_one_is_said():
    read, account = soil(text("nm,reflectance (%)", NM, RHO))
    np.testing.assert_allclose(read.albedo, RHO / 100)
    assert "never passes 1 %" in account.warnings[0]
    read, account = soil(text("nm,reflectance (%)", NM, RHO), scale="shares")
    np.testing.assert_allclose(read.albedo, RHO)
    assert "read in shares, as asked" in account.notes[0]
    told = str(soil(text("", NM / 1000, RHO * 100))[1])
    assert "Wavelengths in: µm (inferred" in told
    assert "Values in: percent (inferred" in told


@pytest.mark.parametrize(
    ("data", "argument", "answer"),
    [
        (text("wavelength (µm),R,T", NM, RHO, TAU), "unit", "nm"),
        (text("wavelength (nm),R,T", NM / 1000, RHO, TAU), "unit", "um"),
        (text("x,R,T", [*NM, 4000], [*RHO, 0], [*TAU, 0]), "unit", "nm"),
        (text("nm,R,T", NM, RHO * 100, TAU), "scale", "percent then shares"),
        (text("nm,R,T", NM, RHO, TAU * 100), "scale", "shares, percent"),
        (text("nm,R (fraction),T", NM, RHO * 100, TAU * 100), "scale", "%"),
    ],
)
def test_a_doubtful_unit_is_asked_for(data, argument, answer):
    assert asked(leaf_spectrum, data)[0] == argument
    assert_is_the_leaf(leaf(data, **{argument: answer})[0])
