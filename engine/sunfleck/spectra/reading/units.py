"""Nanometres or micrometres, shares or percent: as the caller says, else as the file says, else as the numbers show."""

import re
from collections.abc import Sequence

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.basics.naming import choose
from sunfleck.files.account import Account, Question
from sunfleck.spectra.reading.cleaning import NOISE, in_noisy_bands, without_fill
from sunfleck.spectra.reading.finding import Series
from sunfleck.spectra.reading.headings import MICROMETRES, NANOMETRES, PERCENT, SHARES, WAVENUMBERS, said_by

_UNIT, _UNITS = ("unit", "Wavelengths in"), (NANOMETRES, MICROMETRES)
_SCALE, _SCALES = ("scale", "Values in"), (SHARES, PERCENT)
_MIXED = (f"{PERCENT} then {SHARES}", f"{SHARES} then {PERCENT}")


def nanometres(series: Series, account: Account, given: str | None) -> Array:
    numbers, stated = series.wavelength, series.said.unit
    known = numbers[np.isfinite(numbers) & (numbers > 0)]
    if known.size < 2:
        raise ValueError(f"a spectrum needs at least 2 wavelengths, but {series.name} has {known.size}")
    low, high = known.min(), known.max()
    span = f"run from {low:g} to {high:g}"
    if stated not in ("", *_UNITS):
        how = "10,000,000 divided by the wavenumber in cm⁻¹" if stated == WAVENUMBERS else "a tenth of these"
        raise ValueError(f"the file has {stated}, but wavelengths in nm or µm are needed; in nm they are {how}")
    if low < 3 and high >= 300 and not ((known >= 3) & (known < 200)).any():
        raise ValueError(f"the wavelengths {span} with none from 3 to 200, as if in two units, or with 1000 as 1.000")
    if given:
        unit, detail = choose("unit", said_by(str(given)).unit or given, _UNITS), ""
        if stated and stated != unit:
            account.note(f"The file says that its wavelengths are in {stated}, but they were read in {unit}, as asked.")
    elif stated:
        unit, detail = stated, "as the file says"
    elif low > 2500:
        raise ValueError(f"the wavelengths {span}, like wavenumbers or ångströms, but must be in nm or µm")
    elif low >= 100 and high > 3500:
        question = f"the wavelengths {span}, so they could be wavenumbers, which cannot be read; say if they are in nm"
        raise account.ask(*_UNIT, [NANOMETRES], question)
    elif low >= 100 or (low >= 0.1 and high <= 300 and (known % 1).any()):
        unit, detail = _UNITS[int(low < 100)], f"inferred, as they {span}"
    else:
        raise account.ask(*_UNIT, _UNITS, f"the wavelengths {span}, which is like neither nm nor µm; say which")
    factor = 1000 if unit == MICROMETRES else 1
    sunny = [name for name, size in zip(_UNITS, (1, 1000), strict=True) if low * size < 2500 and high * size > 300]
    if unit not in sunny:
        problem = f"the wavelengths {span} {unit}, but sunlight's run from 300 to 2500 nm"
        if sunny:
            raise account.ask(*_UNIT, _UNITS, f"{problem}; say what their unit is")
        raise ValueError(problem)
    account.take(*_UNIT, unit, _UNITS, detail)
    return np.where(numbers > 0, np.minimum(numbers, 1e9) * factor, np.nan).round(6)


def own_nanometres(series: Series, account: Account, given: str | None) -> Array:
    """For a transmittance with wavelengths of its own. `given` is the reflectance's, so it only ends a doubt."""
    own = Account()
    try:
        wavelength = nanometres(series, own, None)
    except Question:
        return nanometres(series, account, given)
    found = own.choices["unit"]
    if series.axis:
        account.take("transmittance_wavelength", "The transmittance's wavelengths", series.axis)
    account.take("transmittance_unit", "The transmittance's wavelengths in", found.taken, detail=found.detail)
    return wavelength


def shares(spectra: Sequence[tuple[Series, Array]], account: Account, given: str | None) -> list[Array]:
    """The values of one spectrum or two, each of which comes with its wavelengths in nm."""
    options = [*_SCALES, *_MIXED[: 2 * (len(spectra) - 1)]]
    account.take(*_SCALE, "", options)
    parts = re.split(r",\s*| then ", str(given)) if given else []
    asked = [choose("scale", said_by(x).scale or x, _SCALES) for x in parts] or [""]
    values, scales, reasons = [], [], []
    for (series, wavelength), wanted in zip(spectra, (asked[0], asked[-1]), strict=False):
        table = series.cells()
        numbers = without_fill(table.numbers(0))
        signed = np.array([cell.endswith("%") for cell in table.columns[0]])  # which the table has divided already
        telling = np.isfinite(numbers) & ~signed & (wavelength <= 2500)
        clear = telling & ~in_noisy_bands(wavelength)
        bare = numbers[clear if clear.any() else telling]
        stated = PERCENT if signed.any() and not bare.size else series.said.scale
        scale, reason = _scale(series.name, bare, stated, wanted, account)
        values.append(np.where(signed | (scale == SHARES), numbers, numbers / 100))
        scales.append(scale)
        reasons.append(reason)
    if scales == [PERCENT, SHARES] and reasons[1].startswith("inferred"):
        first, second = (series.name for series, _ in spectra)
        question = f"{first} is in percent, but {second} stays below 1; say whether both are in percent"
        raise account.ask(*_SCALE, [PERCENT, _MIXED[0]], question)
    one_table = spectra[0][0].wavelength is spectra[-1][0].wavelength
    if scales == [SHARES, PERCENT] and reasons[1].startswith("inferred") and one_table:
        first, second = (series.name for series, _ in spectra)
        question = (
            f"{first} is a share, but {second} goes well above 1, so it may be something else; say if it is in percent"
        )
        raise account.ask(*_SCALE, [_MIXED[1]], question)
    account.take(
        *_SCALE, " then ".join(dict.fromkeys(scales)), options, "; ".join(filter(None, dict.fromkeys(reasons)))
    )
    return values


def _scale(name: str, numbers: Array, stated: str, given: str, account: Account) -> tuple[str, str]:
    """The scale and the reason for it. A tenth of the values may be spikes, which `cleaning` deals with."""
    high = np.quantile(numbers, 0.9, method="lower") if numbers.size else 0
    if high > 150:
        raise ValueError(
            f"{name} reaches {numbers.max():g}, like counts or radiance, but must be a share or a percentage; "
            "divide it by the white reference, or by its scale factor"
        )
    if given:
        if stated and stated != given:
            account.note(f"The file says that {name} is in {stated}, but it was read in {given}, as asked.")
        return given, ""
    options = account.choices["scale"].options
    if stated == SHARES and high > 2:
        question = f"the file says that {name} is a share, but it reaches {numbers.max():g}; say if it is in percent"
        raise account.ask(*_SCALE, options, question)
    if stated == PERCENT and numbers.size and numbers.max() <= 1:
        account.warn(f"The file says that {name} is in percent, and it was read so, but it never passes 1 %.")
    if stated:
        return stated, "as the file says"
    if high <= 1 + NOISE:
        return SHARES, "inferred, as they lie from 0 to 1"
    if high > 2:
        return PERCENT, "inferred, as they go well above 1"
    question = (
        f"{name} reaches {numbers.max():g}, which is too much for a share and very dark for a percentage, "
        "so it may be absorbance, which cannot be read; say which it is"
    )
    raise account.ask(*_SCALE, options, question)
