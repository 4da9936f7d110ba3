"""What real spectra need: order, one value for each wavelength, gaps bridged and noise limited. Each is told."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sunfleck.basics.arrays import Array
from sunfleck.files.account import Account, names

#: How far a share may lie beyond its limits, and still be taken for noise.
NOISE = 0.05
SHORTEST, LONGEST = 300, 2500
# In nm. Water vapour leaves a field spectrometer almost no light in the last three, and lamps are weak in the first.
_NOISY_BANDS = ((0, 399.999), (1340, 1460), (1790, 1970), (2350, np.inf))
_FILL_CODES = (999, 9999, 32767, 65535)
_LONGEST_OVERLAP, _WIDEST_BRIDGE, _COARSE = 100, 400, 50  # nm
_MOST_JOINS = 4
_SUDDEN, _FULL, _FEWEST_LEVELS = 0.02, 0.999, 5
_PIGMENTS_END = 800  # nm

Mask = NDArray[np.bool_]


class Curve(NamedTuple):
    """Shares at wavelengths in nm, with notes on each value that is not the file's own."""

    wavelength: Array
    values: Array
    notes: tuple[str, ...] = ()


def in_noisy_bands(wavelength: Array) -> Mask:
    return np.asarray(np.any([(wavelength >= low) & (wavelength <= high) for low, high in _NOISY_BANDS], axis=0))


def without_fill(numbers: Array) -> Array:
    """With NaN for what marks a missing value, such as −999 or the USGS's −1.23e34."""
    return np.where((numbers <= -99) | (numbers > 1e30) | np.isin(numbers, _FILL_CODES), np.nan, numbers)


def _runs(mask: Mask) -> list[tuple[int, int]]:
    """Where each run of true values starts, and where it has ended."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def where(wavelength: Array, mask: Mask) -> str:
    """Such as ``at 700 nm``, or ``at 212 wavelengths (1350 to 1450, 1800 to 1910 nm)``."""
    spans = [" to ".join(dict.fromkeys(f"{wavelength[i]:g}" for i in (a, b - 1))) for a, b in _runs(mask)]
    if mask.sum() == 1:
        return f"at {spans[0]} nm"
    listed = names(spans) if len(spans) <= 3 else f"between {wavelength[mask][0]:g} and {wavelength[mask][-1]:g}"
    return f"at {mask.sum():,} wavelengths ({listed} nm)"


def cleaned(what: str, wavelength: Array, values: Array, rows: list[int], account: Account, banded: bool) -> Curve:
    """`what` is the quantity, as a sentence calls it, and `rows` are the values' rows in the file."""
    lines, notes = np.array(rows), list[str]()
    placed = np.isfinite(wavelength)
    account.leave_out(lines[~placed & np.isfinite(values)].tolist(), "no wavelength", f"{what} value")
    kept = np.flatnonzero(placed)
    kept = kept[_in_order(what, wavelength[kept], notes)]
    kept = kept[_in_sunlight(what, wavelength[kept], account)]
    wavelength, values = wavelength[kept], values[kept]
    values = _without_wild(what, wavelength, values, lines[kept], notes, account)
    wavelength, values = _merged(what, wavelength, values, notes)
    if banded:
        notes.append(f"The {what} is given for bands, and was taken as level within each.")
    else:
        values = _without_padding(what, wavelength, values, notes, account)
    wavelength, values = _bridged(what, wavelength, values, notes, account)
    for limit, beyond, side in ((0, values < 0, "below"), (1, values > 1, "above")):
        if beyond.any():
            most = abs(values[beyond] - limit).max()
            notes.append(
                f"The {what} was up to {most:.2g} {side} {limit} {where(wavelength, beyond)}, and was set to {limit}."
            )
    return Curve(wavelength, values.clip(0, 1), tuple(notes))


def _in_order(what: str, wavelength: Array, notes: list[str]) -> NDArray[np.intp]:
    """Rising order. Where detectors overlap, sorting would make a saw of their readings, so the first one's stay."""
    order = np.arange(wavelength.size)
    if np.median(np.diff(wavelength)) < 0:
        order = order[::-1]
    rising = wavelength[order]
    behind = np.maximum.accumulate(rising) - rising
    overlaps = [(a, b) for a, b in _runs(behind > 0) if b - a > 1]
    if not overlaps or np.sum(np.diff(rising) < 0) > _MOST_JOINS or behind.max() > _LONGEST_OVERLAP:
        return order[np.argsort(rising, kind="stable")]
    again = np.zeros(rising.size, bool)
    for start, end in overlaps:
        again[start : end + (end < rising.size and rising[end] == rising[start - 1])] = True
    notes.append(
        f"The wavelengths step back, as where detectors overlap, so the second {what} {where(rising, again)} "
        "was left out."
    )
    return order[~again][np.argsort(rising[~again], kind="stable")]


def _in_sunlight(what: str, wavelength: Array, account: Account) -> slice:
    """One wavelength past the end stays if it is near, so that the spectrum still covers the whole band."""
    start, end = int(np.searchsorted(wavelength, SHORTEST)), int(np.searchsorted(wavelength, LONGEST, "right"))
    if (
        0 < end < wavelength.size
        and wavelength[end - 1] < LONGEST
        and wavelength[end] - wavelength[end - 1] <= _WIDEST_BRIDGE
    ):
        end += 1
    account.leave_out(start, f"below {SHORTEST} nm, where no sunlight arrives", f"{what} value")
    account.leave_out(wavelength.size - end, f"beyond {LONGEST} nm, where the near-infrared band ends", f"{what} value")
    return slice(start, end)


def _without_wild(
    what: str, wavelength: Array, values: Array, rows: NDArray[np.intp], notes: list[str], account: Account
) -> Array:
    wild = (values < -NOISE) | (values > 1 + NOISE)
    if (wrong := np.flatnonzero(wild & ~in_noisy_bands(wavelength))).size:
        first = wrong[0]
        others = f", and so are {wrong.size - 1:,} more values" * (wrong.size > 1)
        raise ValueError(
            f"row {rows[first]}: the {what} at {wavelength[first]:g} nm is {values[first]:.4g} as a share, which is "
            f"too far outside 0 to 1 to be noise{others}; correct it, or leave the cell blank to have it bridged"
        )
    if wild.any():
        notes.append(
            f"The {what} was far outside 0 to 1 {where(wavelength, wild)}, where instruments have little light, "
            "and was taken as missing. Its neighbours may be noise too; blank them in the file to have them bridged."
        )
        account.warn(notes[-1])
    return np.where(wild, np.nan, values)


def _merged(what: str, wavelength: Array, values: Array, notes: list[str]) -> tuple[Array, Array]:
    distinct, place, counts = np.unique(wavelength, return_inverse=True, return_counts=True)
    if distinct.size == wavelength.size:
        return wavelength, values
    notes.append(f"The {what} came more than once {where(distinct, counts > 1)}, and the mean was taken.")
    sums, known = np.bincount(place, np.nan_to_num(values)), np.bincount(place, np.isfinite(values))
    return distinct, sums / np.where(known, known, np.nan)


def _without_padding(what: str, wavelength: Array, values: Array, notes: list[str], account: Account) -> Array:
    """What was not measured is often filled with 0 or 1. A real spectrum may get there too, but does so gently."""
    known = np.isfinite(values)
    nm, shares, kept = wavelength[known], values[known], values[known]
    watery = in_noisy_bands(nm)
    measured = np.unique(shares).size >= _FEWEST_LEVELS  # a made-up spectrum has a few levels, with steps between
    for level in np.unique(shares[(shares == 0) | ((shares >= _FULL) & (shares <= 1))]):
        padded = np.zeros(nm.size, bool)
        for start, end in _runs(shares == level):
            jumps = [abs(shares[i] - level) for i in (start - 1, end) if 0 <= i < nm.size]
            # Pigments can stop all light, and between coarse samples they seem to do so suddenly.
            opaque = what not in ("reflectance", "albedo") and nm[end - 1] < _PIGMENTS_END
            suspect = 2 * watery[start:end].sum() >= end - start or (measured and not opaque)
            padded[start:end] = end - start > 1 and min(jumps, default=0) > _SUDDEN and suspect
        if padded.any():
            notes.append(f"The {what} jumps to exactly {level:g} {where(nm, padded)}, which was taken as missing.")
            if 2 * (padded & ~watery).sum() > padded.sum():
                account.warn(notes[-1])
            kept[padded] = np.nan
    values = values.copy()
    values[known] = kept
    return values


def _bridged(what: str, wavelength: Array, values: Array, notes: list[str], account: Account) -> tuple[Array, Array]:
    known = np.isfinite(values)
    if known.sum() < 2:
        raise ValueError(f"the {what} needs values at 2 or more wavelengths from 300 to 2500 nm, but has {known.sum()}")
    inside = (wavelength >= wavelength[known][0]) & (wavelength <= wavelength[known][-1])
    if not inside.all():
        notes.append(
            f"The {what} is missing {where(wavelength, ~inside)}, so the spectrum runs only from "
            f"{wavelength[inside][0]:g} to {wavelength[inside][-1]:g} nm."
        )
    wavelength, values, known = wavelength[inside], values[inside], known[inside]
    if not known.all():
        notes.append(f"The {what} is missing {where(wavelength, ~known)}, and was bridged by straight lines.")
    _tell_of_gaps(what, wavelength, known, notes, account)
    return wavelength, np.interp(wavelength, wavelength[known], values[known])


def _tell_of_gaps(what: str, wavelength: Array, known: Mask, notes: list[str], account: Account) -> None:
    """Rows that were deleted leave gaps just as blank cells do."""
    steps = np.diff(wavelength)
    usual = np.median(steps)
    if usual > _COARSE:
        notes.append(f"The {what} has a value only every {usual:g} nm or so, and runs in straight lines between them.")
    if (skips := np.flatnonzero(steps > max(5 * usual, 20))).size:
        spans = names([f"{wavelength[i]:g} to {wavelength[i + 1]:g} nm" for i in skips], 3)
        notes.append(f"The {what} has no wavelengths from {spans}, and runs in straight lines there.")
    lows, highs = wavelength[known][:-1], wavelength[known][1:]
    for i in np.flatnonzero(highs - lows > max(5 * usual, _COARSE)):
        span = f"from {lows[i]:g} to {highs[i]:g} nm"
        if highs[i] - lows[i] > _WIDEST_BRIDGE:
            raise ValueError(f"the {what} has no values {span}, but no gap over {_WIDEST_BRIDGE} nm is bridged")
        if lows[i] < 750 and highs[i] > 400:
            account.warn(f"The gap {span} lies where a leaf's spectrum bends most, so a straight line may be far off.")
            break
