"""From a file to its text or its sheets."""

import codecs
import datetime
import io
import os
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

Source: TypeAlias = str | os.PathLike[str] | bytes

MAX_BYTES = 200_000_000
_UNPACKED = 8  # a workbook's XML may be this many times the limit
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\x89HDF": "a NetCDF or HDF file",
}


def load(source: Source, max_bytes: int = MAX_BYTES) -> bytes:
    """A file's bytes, refused unread if there are too many."""
    if isinstance(source, bytes):
        data, size = source, len(source)
    else:
        try:
            with Path(source).open("rb") as file:
                size = os.fstat(file.fileno()).st_size
                data = file.read(max_bytes + 1) if size <= max_bytes else b""
        except OSError as error:
            raise ValueError(f"cannot read the file: {error.strerror}") from None
    if (size := max(size, len(data))) > max_bytes:
        raise ValueError(f"the file has {size / 1e6:.1f} MB, but the limit is {max_bytes / 1e6:g} MB")
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise ValueError(f"the file is {kind}; save it as CSV or xlsx")
    return data


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed."""
    notes = []
    head = data[:400]
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not marked and head.count(0) > len(head) / 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or marked or "utf-8")
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}; try utf-8, cp1252, cp1250 or mac-roman") from None
    except UnicodeDecodeError as error:
        if encoding or marked:
            raise ValueError(f"byte {error.start} of the file is not valid {error.encoding}") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
        notes.append(
            "The file is not UTF-8, so it was read as Windows-1252. Numbers are not affected; "
            "if names look wrong, give the encoding or save the file as UTF-8."
        )
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise ValueError("the file is not a text table; save it as CSV or xlsx")
    return text, notes


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheets(data: bytes, max_bytes: int) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """Each visible sheet's name and rows, with every cell as text."""
    import openpyxl  # slow to import, and most files are text

    try:
        unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
        too_large = unpacked > _UNPACKED * max_bytes
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = None if too_large else openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception:  # openpyxl raises whatever its parsers do
        raise ValueError("the file is a zip archive, but not a readable xlsx workbook") from None
    if book is None:
        raise ValueError(
            f"the workbook unpacks to {unpacked / 1e6:.0f} MB, but the limit is {_UNPACKED * max_bytes / 1e6:g} MB"
        )
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # some writers state a wrong size
            yield sheet.title, _as_text(sheet.iter_rows(values_only=True))


def _as_text(rows: Iterator[tuple[object, ...]]) -> Iterator[list[str]]:
    try:
        for row in rows:
            yield [_cell(value) for value in row]
    except Exception:
        raise ValueError("the workbook is damaged; save it again") from None


def _cell(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ")
    return "" if value is None else str(value)
