"""One leaf, and ways to write it as a file and read it back."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from sunfleck.files.account import Account, Question
from sunfleck.spectra.reading import leaf_spectrum, soil_spectrum

NM = np.arange(400, 2501, 50)
RHO = np.where(NM < 700, 0.05, 0.48 - NM / 10_000).round(4)
TAU = np.where(NM < 700, 0.02, 0.45 - NM / 8_000).round(5)
FRAME = pd.DataFrame({"wavelength": NM, "reflectance": RHO, "transmittance": TAU})
ECOSTRESS = (
    'Name: Red maple\nDescription: a 2" disc, wavelength\tand reflectance; 3, 4\nX Units: Wavelength (micrometers)\n'
    "Y Units: {} (percent)\nNumber of X Values: {}\nAdditional Information: none, but\nsee the notes\n\n"
)


def text(header, *columns, separator=","):
    rows = [separator.join(x if isinstance(x, str) else f"{x:.8g}" for x in row) for row in zip(*columns, strict=True)]
    return "\n".join([header, *rows]).strip("\n").encode()


def along_rows(header, *rows):
    return "\n".join(",".join(map(str, row)) for row in (header, *rows)).encode()


def ecostress(quantity, values, promised=NM.size + 2):
    rows = text("", [14, 8, *NM[::-1] / 1000], [3, 2, *values[::-1] * 100], separator="\t")
    return ECOSTRESS.format(quantity, promised).encode() + rows


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def leaf(data, **keywords):
    return leaf_spectrum(data, account := Account(), **keywords), account


def soil(data, **keywords):
    return soil_spectrum(data, account := Account(), **keywords), account


def asked(read, data, **keywords):
    """The open choice, as a page would find it."""
    with pytest.raises(Question):
        read(data, account := Account(), **keywords)
    [choice] = [x for x in account.choices.values() if not x.taken]
    return choice.argument, choice.options


def assert_is_the_leaf(read):
    np.testing.assert_allclose([read.wavelength, read.reflectance, read.transmittance], [NM, RHO, TAU], atol=1e-9)
