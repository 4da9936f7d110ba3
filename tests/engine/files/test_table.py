import datetime
import io

import numpy as np
import openpyxl
import pytest

from sunfleck.files.table import is_irradiance, read_table
from sunfleck.files.writing import as_text, replacing, write_csv


def table(text, **options):
    return read_table(text if isinstance(text, bytes) else text.encode(), **options)


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a;b\n1.234,5;x\n0,25;x", [1234.5, 0.25]),
        ('a,b\n"1,234.5",x\n0.25,x', [1234.5, 0.25]),
        ("a;b\n1,234;x\n2,500;x", [1.234, 2.5]),
        ("a\tb\n1 234\tx\n1'000\tx\n−2\tx", [1234, 1000, -2]),
        ("a,b\n45%,x\n0.5,x\n30°,x", [0.45, 0.5, 30]),
        ("a (%),b\n45,x\n20%,x", [0.45, 0.2]),
        ("a,b\n%,-\n45,x", [0.45]),
        (
            "a,b\nNA,x\n-9999,x\n-9999.9,x\n-9998,x\n-10000,x\n,x\n#N/A,x",
            [np.nan] * 3 + [-9998, -10000, np.nan, np.nan],
        ),
        ("# about a, and more\na,b\n1,x\n# a remark\n\na,b\n2", [1, 2]),
        ("# a,b\n1,x", [1]),
        ("a   b\n1   2", [1]),
    ],
)
def test_numbers_are_read_as_they_were_meant(text, values):
    read = table(text, expected=["a", "b"])
    np.testing.assert_allclose(read.numbers(read.require("a")), values)


def test_a_lone_columns_header_is_the_last_text_before_its_data():
    read = table("My leaves\ntilt\n10\nNA\n20")
    assert (read.headers, read.columns, read.rows) == (["tilt"], [["10", "NA", "20"]], [3, 4, 5])


def test_a_workbook_gives_its_best_sheet_and_writes_dates_out():
    read = table(workbook(("Notes", [["Hello"]]), ("Data", [["a", "b"], [datetime.datetime(2021, 3, 4, 5, 30), None]])))
    assert read.columns == [["2021-03-04 05:30:00"], [""]]
    assert read.notes == ["The workbook has several sheets; 'Data' was read."]
    assert table(workbook(("Empty", []), ("Data", [["a"], [1]]))).notes == []


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32", "utf-8-sig"])
def test_unicode_needs_no_note_with_or_without_its_mark(encoding):
    read = table("é,b\n1,2".encode(encoding))
    assert (read.headers, read.notes) == (["é", "b"], [])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,b\n1,2", {"encoding": "klingon"}, "unknown encoding 'klingon'"),
        (b"a,b\n\xff,2", {"encoding": "utf-8"}, "byte 4 of the file is not valid utf-8"),
        (b"a,b\n1,\0,2 and so on", {}, "not a text table"),
        ("a,b\n1,2", {"max_bytes": 6}, "the limit is 6e-06 MB"),
        ("a,b\n" + "1,2\n" * 250 + '"1,2\n' + "1,2\n" * 60, {}, "row 252 has a quotation mark that is never closed"),
        ("a,b\n1,2\n1,2,3", {}, "row 3 has 3 cells, but the header has 2"),
    ],
    ids=range(6),
)
def test_a_refusal_names_its_cause(text, options, message):
    with pytest.raises(ValueError, match=message):
        table(text, **options)


def test_irradiance_is_known_however_it_is_spelt():
    assert [is_irradiance(x) for x in ("W/m²", "W m-2", "watts per square metre", "kW m-2", "W")] == [1, 1, 1, 0, 0]


def test_what_is_written_cannot_run_and_keeps_ten_digits():
    assert [as_text(x) for x in ("=1+1", " @x", "-2.5", "-a", "a=b")] == ["'=1+1", "' @x", "-2.5", "'-a", "a=b"]
    write_csv(file := io.StringIO(), [[1 / 3, "+x", 2]])
    assert file.getvalue() == "0.3333333333,'+x,2\n"


def test_a_replaced_file_keeps_its_permissions_and_a_bad_place_is_named(tmp_path):
    (old := tmp_path / "out.csv").touch(0o600)
    with replacing(old) as draft:
        draft.write_text("new")
    assert (old.read_text(), old.stat().st_mode & 0o777, len(list(tmp_path.iterdir()))) == ("new", 0o600, 1)
    for place, message in ((tmp_path, "it is a folder"), (tmp_path / "no" / "out.csv", "No such file")):
        with pytest.raises(ValueError, match=message), replacing(place):
            pass


def test_a_comma_that_could_be_either_mark_is_refused():
    with pytest.raises(ValueError, match="could hold thousands or decimals"):
        table("a\tb\n1,234\tx").numbers(0)
