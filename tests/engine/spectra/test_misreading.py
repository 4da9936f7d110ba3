"""Spectrum files that could be misread: other quantities, other subjects, bands and flaws."""

import re

import numpy as np
import pytest

import sunfleck as sf
from sunfleck.spectra.reading import leaf_spectrum, soil_spectrum
from tests.engine.spectra.files import NM, RHO, TAU, asked, assert_is_the_leaf, ecostress, leaf, soil, text, workbook

REFUSED = {
    "has wavenumbers": text("Wavenumber (cm-1),R", 1e7 / NM, RHO),
    "like wavenumbers": text("", 1e7 / NM, RHO),
    "holds absorbance": text("nm,log(1/R)", NM, RHO),
    "the file holds absorbance": text("Wavelength (nm),Abs", NM, RHO),
    "as if in two units": text("nm,R", np.where(NM < 1000, NM, NM / 1000), RHO),
    "may be absorbance": text("", NM, -np.log10(RHO)),
    "holds radiance": text("nm,L (W/m2/sr/nm)", NM, RHO),
    "export its reflectance as text": b"as7" + bytes(481) + RHO.tobytes(),
    "wl_min is '400 nm'": b"wl_min,wl_max,R\n400 nm,700,0.1\n700 nm,2500,0.2",
    "holds counts": text("nm,DN", NM, RHO),
    "like counts": text("", NM, RHO * 10_000),
    "holds emissivity": ecostress("Emissivity", RHO),
    "holds transmittance": text("# Leaf transmittance, June", NM, TAU),
    "sunlight's run from 300": text("µm,R", NM / 100 + 0.5, RHO),
    "has one column": text("reflectance", RHO),
    "no column looks like wavelengths": text("", range(1, 44), RHO),
    "no column tells its spectra apart": text("", np.repeat(NM, 2), np.repeat(RHO, 2)),
    "row 3: R is 'oops'": b"nm,R\n400,0.1\n410,oops\n420,0.1",
    "row 3: the albedo at 410 nm is -0.2": b"nm,R\n400,0.1\n410,-0.2\n420,0.1",
    "no values from 650 to 1200 nm": text("", NM, np.where((NM > 650) & (NM < 1200), np.nan, RHO)),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_no_reflectance_is_refused_by_name(message):
    with pytest.raises(ValueError, match=re.escape(message)):
        soil(REFUSED[message])


@pytest.mark.parametrize(
    ("held", "headers"),
    [
        ("absorbance", ["log10(1/R)", "-log(R)", "-log Reflect.", "ln R"]),
        ("a function of reflectance", ["1-R", "100 - Reflectance", "F(R)", "1/R", "K-M", "SNV"]),
        ("reflectance per steradian", ["BRDF", "Rrs", "Reflectance (1/sr)", "R [sr-1]"]),
        ("a spread", ["Reflectance SD", "Reflectance uncertainty", "R_se"]),
        ("temperature", ["T (C)", "T [°C]", "T_degC"]),
    ],
)
def test_a_lone_column_of_something_else_is_refused(held, headers):
    for header in headers:
        with pytest.raises(ValueError, match=f"holds {held}"):
            soil(text(f"nm,{header}", NM, RHO))


def test_a_lone_column_that_is_not_called_reflectance_is_told_of():
    for header in ("SE", "F_R", "oak (R)", "SR_1", "log 3", "EMSC"):
        assert "does not say that it is reflectance" in soil(text(f"nm,{header}", NM, RHO))[1].notes[0]


def test_a_temperature_is_no_transmittance():
    assert asked(leaf_spectrum, text("nm,R,T (C)", NM, RHO, NM * 0 + 22))[0] == "transmittance"
    assert asked(leaf_spectrum, text("nm,R,T", NM, RHO, NM * 0 + 22))[0] == "scale"


@pytest.mark.parametrize(
    "header", ["R,T,Soil", "rho,tau,rsoil", "Spectralon reflectance,panel,sample1", "Reference Reflectance,leaf,Target"]
)
def test_a_soil_is_not_taken_from_a_leaf_or_a_white_reference(header):
    read, account = soil(text(f"nm,{header}", NM, TAU, TAU, RHO))
    np.testing.assert_allclose(read.albedo, RHO)
    assert account.warnings == []


def test_what_a_column_is_of_counts_for_more_than_the_word_reflectance():
    assert asked(soil_spectrum, text("nm,leaf_refl,leaf_trans,dry_soil,wet_soil", NM, *[RHO] * 4))[0] == "albedo"
    assert asked(soil_spectrum, text("nm,reflectance,soil water", NM, RHO, TAU))[0] == "albedo"
    np.testing.assert_allclose(
        leaf(text("nm,leaf,soil reflectance", NM, RHO, TAU), transmittance=0)[0].reflectance, RHO
    )
    assert "seems to be of a leaf" in soil(text("nm,R,T", NM, RHO, TAU))[1].warnings[0]


def sheets(**columns):
    return workbook(**{x: [["nm", name], *zip(NM.tolist(), y, strict=True)] for x, (name, y) in columns.items()})


@pytest.mark.parametrize(("t", "r"), [("T", "R"), ("Transmittance", "Reflectance")])
def test_a_sheets_name_says_what_it_holds(t, r):
    book = sheets(**{t: ("a", TAU), r: ("a", RHO)})
    read, account = leaf(book, transmittance="typical")
    np.testing.assert_allclose(read.reflectance, RHO)
    assert f"{t!r} was not read" in str(account)
    read, account = leaf(book, transmittance=f"sheet {t}")
    assert_is_the_leaf(read)
    assert account.notices == []
    assert asked(leaf_spectrum, book, layout={"sheet": t}) == ("layout.sheet", (t, r))
    _, account = leaf(sheets(**{r: ("a", RHO), t: ("b", TAU)}), transmittance=f"sheet {t}")
    assert account.warnings == [f"a was paired with b of sheet {t}, though their names differ."]


def test_a_soil_comes_from_the_soils_sheet():
    np.testing.assert_allclose(soil(sheets(leaf=("R", TAU), soil=("R", RHO)))[0].albedo, RHO)


@pytest.mark.parametrize(
    ("data", "edges"),
    [
        (b"wl_min,wl_max,R,T\n400,700,.1,.05\n700,2500,.45,.25", "wl_min to wl_max"),
        (b"band,end_nm,start_nm,R,T\nnir,2500,700,.45,.25\nvis,700,400,.1,.05", "start_nm to end_nm"),
        (b"from,to,R,T\n0.4,0.7,10,5\n0.7,5.0,45,25", "from to to"),
        (b"wl_lo,wl_mid,wl_hi,R,T\n400,550,700,.1,.05\n700,1600,2500,.45,.25", "wl_lo to wl_hi"),
    ],
)
def test_a_table_of_band_edges_is_level_within_each_band(data, edges):
    read, account = leaf(data)
    assert (account.choices["wavelength"].taken, *read.wavelength[[0, -1]]) == (edges, 400, 2500)
    assert read.notes == ("The leaf's spectrum is given for bands, and was taken as level within each.",)
    assert leaf(data, wavelength=edges)[0] == read
    for band, expected in {"visible": (0.1, 0.05), "near-infrared": (0.45, 0.25)}.items():
        mean, _ = sf.spectra.band_optics(read, "dry", band)
        assert (mean.reflectance, mean.transmittance) == pytest.approx(expected, abs=1e-5)


def test_bands_may_be_stacked_but_may_not_overlap():
    data = b"type,wl_min,wl_max,R\ndry,400,700,.1\ndry,700,2500,.2\nwet,400,700,.05\nwet,700,2500,.1"
    assert soil(data, albedo="wet / R")[0].albedo[[0, -1]].tolist() == [0.05, 0.1]
    assert asked(soil_spectrum, b"wl_min,wl_max,R\n400,800,.1\n700,2500,.2")[0] == "wavelength"


def test_the_account_names_the_wavelengths_that_were_used():
    read, account = soil(text("wl_a,dry,wl_b,wet", NM, TAU, NM - 1, RHO), albedo="wet")
    assert (account.choices["wavelength"].taken, read.wavelength.tolist()) == ("wl_b", (NM - 1).tolist())
    assert soil(text("wl_a,dry,wl_b,wet", NM, TAU, NM + 1, RHO), albedo="dry")[0].wavelength.size == NM.size


@pytest.mark.parametrize(("rho", "end"), [(np.where(NM > 1000, 0, RHO), 1000), (RHO, 1650)])
def test_a_tail_that_is_padded_with_zeros_is_cut_off(rho, end):
    read, account = leaf(text("nm,R,T", NM, rho, np.where(end < NM, 0, TAU)))
    np.testing.assert_allclose([read.reflectance, read.transmittance], [RHO[end >= NM], TAU[end >= NM]])
    assert "jumps to exactly 0" in account.warnings[0]


@pytest.mark.parametrize("tau", [np.where(NM < 700, 0, TAU), np.where(NM < 1000, 0.3, 0), NM * 0])
def test_zeros_from_pigments_or_in_a_made_up_leaf_are_kept(tau):
    np.testing.assert_allclose(leaf(text("nm,R,T", NM, RHO, tau))[0].transmittance, tau)


FINE = np.arange(1300, 1501, 10)
LINE = FINE / 5000


@pytest.mark.parametrize("mark", ["", "NaN", "-9999", "-999", "-1.23e34", "65535", "0", "1", "0.9999", "7.5", "-0.3"])
def test_a_blanked_water_band_is_bridged_and_told(mark):
    cells = [mark if 1380 <= nm <= 1420 else x for nm, x in zip(FINE, LINE, strict=True)]
    read, account = soil(text("nm,R (fraction)", FINE, cells))
    np.testing.assert_allclose(read.albedo, LINE)
    assert "missing at 5 wavelengths (1380 to 1420 nm), and was bridged" in read.notes[-1]
    assert bool(account.warnings) == (mark in ("7.5", "-0.3"))


@pytest.mark.parametrize(
    ("nm", "given", "kept_nm", "kept", "told"),
    [
        ([400, 410, 420], [-0.01, 0.5, 1.02], None, [0, 0.5, 1], "0.01 below 0 at 400 nm.*0.02 above 1 at 420 nm"),
        ([400, 410, 420], [np.nan, 0.1, 0.2], [410, 420], [0.1, 0.2], "runs only from 410 to 420 nm"),
        ([990, 1000, 1000, 1010], [0.1, 0.2, 0.3, 0.4], [990, 1000, 1010], [0.1, 0.25, 0.4], "more than once at 1000"),
        ([970, 980, 990, 975, 985, 995], [0.2] * 3 + [0.3] * 3, [970, 980, 990, 995], [0.2] * 3 + [0.3], "975 to 985"),
        ([1330, 1340, 1350, 1450, 1460], [0.2] * 5, None, [0.2] * 5, "no wavelengths from 1350 to 1450 nm"),
        ([1900, 1910, 1920, 1930], [0.01, 0, 0, 0.01], None, [0.01, 0, 0, 0.01], "^$"),
        ([980, 990, 2600], [0.1] * 3, [980, 990], [0.1] * 2, "^$"),
        ([2480, 2495, 2510, 2525], [0.1] * 4, [2480, 2495, 2510], [0.1] * 3, "^$"),
    ],
)
def test_each_flaw_has_its_stated_treatment(nm, given, kept_nm, kept, told):
    read, _ = soil(text("nm,R", nm, given))
    np.testing.assert_allclose([read.wavelength, read.albedo], [kept_nm or nm, kept])
    assert re.search(told, " ".join(read.notes))


def test_a_sum_a_little_over_1_is_scaled_down_and_a_larger_one_refused():
    read, _ = leaf(b"nm,R,T\n800,0.612,0.408\n810,0.5,0.4")
    np.testing.assert_allclose([read.reflectance, read.transmittance], [[0.6, 0.5], [0.4, 0.4]])
    assert "0.02 above 1 at 800 nm" in read.notes[0]
    read, account = leaf(b"nm,R,T\n1390,0.3,0.2\n1400,0.9,0.8\n1410,0.1,0.1\n1420,0.9,0.8")
    np.testing.assert_allclose([read.reflectance, read.transmittance], [[0.3, 0.2, 0.1], [0.2, 0.15, 0.1]])
    assert "far above 1 at 2 wavelengths (1400, 1420 nm)" in account.warnings[0]
    with pytest.raises(ValueError, match=r"up to 1\.1 at 800 nm"):
        leaf(b"nm,R,T\n800,0.6,0.5\n810,0.5,0.4")
