import bz2
import gzip
import io
import lzma
import pickle
import struct
import tarfile
import tracemalloc
import zipfile

import numpy as np
import pytest

from sunfleck.files.account import Account, Question
from sunfleck.files.decoding import decode, is_netcdf, load, members
from sunfleck.files.recognising import other_kind
from sunfleck.files.table import read_table
from tests.support import AWKWARD

TABLE = b"TIMESTAMP_START,SW_IN\n202106211100,600\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(held := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return held.getvalue()


def tarred(data):
    with tarfile.open(fileobj=(held := io.BytesIO()), mode="w:gz") as archive:
        entry = tarfile.TarInfo("./a.csv")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return held.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "tar": tarred,
    "zip": lambda data: zipped({"d/": "", "d/a.csv": data, "__MACOSX/d/._a.csv": "x", "d/.DS_Store": "x"}),
    "zip of gzip": lambda data: zipped({"a.csv.gz": gzip.compress(data)}),
    "zip of zip": lambda data: zipped({"a.zip": zipped({"a.csv": data})}),
}


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_an_archive_is_unpacked_within_the_limit_and_its_damage_is_named(pack):
    assert load(pack(TABLE), account=(account := Account())) == TABLE
    assert account.notices == []
    with pytest.raises(ValueError, match=r"unpacks to more than the limit of 0\.05 MB"):
        load(pack(TABLE * 2000), 50_000)
    with pytest.raises(ValueError, match="damaged or cut short"):
        load(pack(TABLE)[:-25])


def test_a_false_stated_size_does_not_get_past_the_limit():
    data = bytearray(zipped({"a.csv": b"1" * 20_000_000}))
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 50_000)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="damaged"):
            load(bytes(data), 100_000)
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


def test_the_expected_headers_choose_a_member_and_the_others_stay_packed():
    daily = b"TIMESTAMP,SW_IN\n" + b"20210621,300\n" * 20_000
    download = zipped({"README.txt": "All about SW_IN", "X_DD.csv": daily, "X_HH.csv": TABLE, "X.pdf": "%PDF"})
    read = read_table(download, ["TIMESTAMP_START", "SW_IN"], max_bytes=50_000)
    choice = read.account.choices["layout.member"]
    assert (read.columns[1], choice.taken, len(choice.options)) == (["600"], "X_HH.csv", 4)
    assert "X_HH.csv was read" in read.account.notes[0]
    assert read_table(download, layout={"member": "X_DD.csv"}).columns[1][0] == "300"


def test_a_download_and_a_zipped_workbook_are_read():
    assert read_table(AWKWARD / "tower_download.zip").columns[2] == ["600", "700"]
    book = (AWKWARD / "tower_filled_down.xlsx").read_bytes()
    for packed in (zipped({"a.xlsx": book}), gzip.compress(book)):
        assert read_table(packed).columns[1] == ["600", "700", "800"]


def test_members_that_tie_are_asked_about():
    with pytest.raises(Question, match=r"2 files that could be meant.*a\.csv, b\.csv"):
        read_table(zipped({"a.csv": TABLE, "b.csv": TABLE}), ["SW_IN"])


def test_all_that_is_read_from_an_archive_shares_one_limit():
    first, second = members(zipped({"a": b"1" * 600, "b": b"2" * 600}), 1000)
    assert first.read() == b"1" * 600
    with pytest.raises(ValueError, match="limit"):
        second.read()


def encrypted():
    data = bytearray(zipped({"a.csv": TABLE}))
    data[data.rindex(b"PK\x01\x02") + 8] |= 1
    return bytes(data)


REFUSALS = {
    "zip archive is empty": zipped({}),
    "gzip archive is empty": gzip.compress(b""),
    "encrypted": encrypted(),
    "compressed with bzip2": zipped({"a.csv": TABLE}, zipfile.ZIP_BZIP2),
    "more than 4 times": gzip.compress(gzip.compress(gzip.compress(gzip.compress(gzip.compress(TABLE))))),
    r"NetCDF \(classic": (AWKWARD / "clm_forcing_classic.nc").read_bytes(),
    r"NetCDF \(64-bit": (AWKWARD / "clm_history.nc").read_bytes(),
    "NetCDF-4": (AWKWARD / "plumber2_met.nc").read_bytes(),
    "HDF4": b"\x0e\x03\x13\x01\0",
    "old Excel": b"\xd0\xcf\x11\xe0\xa1\xb1",
    "OpenDocument": zipped({"META-INF/manifest.xml": "x", "content.xml": "x"}),
    "Word": zipped({"word/document.xml": "x"}),
    "Parquet": b"PAR1\x15\x04",
    "RData": gzip.compress(b"RDX3\nX\n\0\0\0\3"),
    "rds": gzip.compress(b"X\n\0\0\0\3"),
    "MATLAB": b"MATLAB 5.0 MAT-file, Platform",
    "pickle": pickle.dumps([1, 2]),
    "picture": b"\xff\xd8\xff\xe0",
    "LAS": b"LASF" + bytes(20) + b"\1\4",
    "Campbell binary": b'"TOB1","demo"\r\n\1\2',
    "web page": b"\n<!DOCTYPE html>\n<html>Sign in",
    "JSON": b'[{"angle": 62}]',
    "binary, of an unknown kind": np.arange(200.0).tobytes(),
    "row 2 holds a zero byte": b"a,b\n1,\0,2 and so on",
    "LAI-2200 file, which holds no leaf angles but gives LAI 3, mean tilt 55° and clumping 0.9.*mean:55": (
        AWKWARD / "lai2200.txt"
    ).read_bytes(),
    "LAI-2000.*LAI 2.5 and mean tilt 61°": b"FILE DATE TIME PLOT LAI SEL DIFN MTA SEM SMP\n1 03 JUL 08:12:30 A "
    b"2.50 0.1 0.15 61 4 8\nANGLES 7.0 23.0 38.0 53.0 68.0\nGAPS 0.2 0.2 0.1 0.1 0.1",
    "spectrum, with wavelengths from 0.4 µm": b"Species: rubrum\n" + (AWKWARD / "leaf_spectrum.txt").read_bytes(),
    "from 400 nm in its first column; a spectrum goes to the Spectrum page": (
        AWKWARD / "soil_spectrum.dat"
    ).read_bytes(),
    "spectrum, with wavelengths from 450 nm": b"wl;r\n" + b"".join(b"%d;0,1\n" % x for x in range(450, 470)),
}


@pytest.mark.parametrize(("message", "data"), REFUSALS.items(), ids=range(len(REFUSALS)))
def test_another_kind_of_file_is_refused_by_its_true_name(message, data):
    with pytest.raises(ValueError, match=message):
        read_table(data, ["angle", "species"])


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{z / 10} 0.2\n" for z in range(4, 25)),  # a crop's heights, in the range of micrometres
        "# Lidar wavelength 1064 nm\nz,lad\n" + "".join(f"{z},0.2\n" for z in range(1, 25)),
        "".join(f"{angle} 0.05\n" for angle in range(5, 90, 5)),
        "leaf,tilt\n" + "".join(f"{leaf},45\n" for leaf in range(400, 800)),
        "PAR1,PAR2\n1,2",
        "CDF,angle\n1,2",
        "[0, 10),5\n[10, 20),7",
    ],
    ids=range(7),
)
def test_an_ordinary_table_is_not_taken_for_another_kind(text):
    assert (other_kind(text.encode()), is_netcdf(text.encode())) == (None, False)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "utf-8-sig"])
def test_unicode_needs_no_note_with_or_without_its_mark(encoding):
    assert decode("é,b\n1,2".encode(encoding), account=(account := Account())) == "é,b\n1,2"
    assert account.notes == []


@pytest.mark.parametrize(
    ("data", "note"),
    [("forêt\n30°".encode("cp1252"), "read as Windows-1252"), ("forêt\n30".encode() + b"\xb0", "1 byte in row 2")],
)
def test_a_code_page_or_a_stray_byte_spoils_nothing_and_is_noted(data, note):
    assert decode(data, account=(account := Account())) == "forêt\n30°"
    assert note in account.notes[0]


@pytest.mark.parametrize(
    ("encoding", "message"), [("klingon", "unknown encoding 'klingon'"), ("utf-8", "byte 4 of the file is not valid")]
)
def test_a_wrong_encoding_is_named(encoding, message):
    with pytest.raises(ValueError, match=message):
        decode(b"a,b\n\xff,2", encoding)
