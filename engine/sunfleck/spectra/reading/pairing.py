"""A reflectance and a transmittance as one leaf: at the same wavelengths, and with a sum of at most 1."""

import numpy as np

from sunfleck.files.account import Account
from sunfleck.spectra.reading.cleaning import NOISE, Curve, in_noisy_bands, where
from sunfleck.spectra.reading.headings import ABSORPTANCE, ONE_MINUS_TRANSMITTANCE, TRANSMITTANCE
from sunfleck.spectra.reading.transmittance import CHOICE, Column


def paired(reflectance: Curve, other: Curve, column: Column | None, account: Account) -> tuple[Curve, Curve]:
    """The reflectance and the transmittance. If `other` is from a file, `column` says what it holds."""
    low, high = (
        max(reflectance.wavelength[0], other.wavelength[0]),
        min(reflectance.wavelength[-1], other.wavelength[-1]),
    )
    inside = (reflectance.wavelength >= low) & (reflectance.wavelength <= high)
    if inside.sum() < 2:
        first, second = (f"{x.wavelength[0]:g} to {x.wavelength[-1]:g} nm" for x in (reflectance, other))
        raise ValueError(
            f"the reflectance runs from {first} and the transmittance from {second}, but they must overlap"
        )
    wavelength, rho, notes = reflectance.wavelength[inside], reflectance.values[inside], list(other.notes)
    if not inside.all() or other.wavelength[0] < low or other.wavelength[-1] > high:
        notes.append(f"The leaf has both spectra only from {wavelength[0]:g} to {wavelength[-1]:g} nm, and ends there.")
    if not np.isin(wavelength, other.wavelength).all():
        notes.append("The transmittance was interpolated to the reflectance's wavelengths.")
    tau = np.interp(wavelength, other.wavelength, other.values)
    if column and column.holds != TRANSMITTANCE:
        tau = 1 - tau - rho * (column.holds == ABSORPTANCE)
        notes.append(f"The transmittance was worked out as {column.answer}.")
        if tau.min() < -NOISE:
            at = wavelength[tau.argmin()]
            raise ValueError(f"reflectance + absorptance is {1 - tau.min():.3g} at {at:g} nm, but must be at most 1")
        if (below := tau < -1e-9).any():
            notes.append(f"It was up to {-tau.min():.2g} below 0 {where(wavelength, below)}, and was set to 0.")
        tau = tau.clip(0)
    elif column:
        _ask_if_upside_down(Curve(wavelength, tau), column, account)
    return _within_one(Curve(wavelength, rho, reflectance.notes), Curve(wavelength, tau, tuple(notes)), account)


def _within_one(reflectance: Curve, transmittance: Curve, account: Account) -> tuple[Curve, Curve]:
    wavelength, rho, tau, notes = reflectance.wavelength, reflectance.values, transmittance.values, list[str]()
    total = rho + tau
    wild = total > 1 + NOISE + 1e-9
    if (wrong := wild & ~in_noisy_bands(wavelength)).any() or (wrong := wild).sum() > wild.size - 2:
        raise ValueError(
            f"reflectance + transmittance is up to {total[wrong].max():.3g} {where(wavelength, wrong)}, which is "
            "too far above 1 to be noise; check that they are of one leaf, or blank those cells to have them bridged"
        )
    if wild.any():
        notes.append(
            f"Reflectance + transmittance was far above 1 {where(wavelength, wild)}, where instruments have little "
            "light, so both were bridged by straight lines, or left out at the spectrum's ends."
        )
        account.warn(notes[-1])
        sound = wavelength[~wild]
        wavelength = wavelength[(wavelength >= sound[0]) & (wavelength <= sound[-1])]
        rho, tau = (np.interp(wavelength, sound, x[~wild]) for x in (rho, tau))
        total = rho + tau
    if (over := total > 1 + 1e-9).any():
        notes.append(
            f"Reflectance + transmittance was up to {total.max() - 1:.2g} above 1 {where(wavelength, over)}, "
            "and both were scaled down to a sum of 1."
        )
    excess = np.maximum(total, 1)
    return Curve(wavelength, rho / excess, reflectance.notes), Curve(
        wavelength, tau / excess, (*transmittance.notes, *notes)
    )


def _ask_if_upside_down(tau: Curve, column: Column, account: Account) -> None:
    """ρ + (1 − τ) is near 1 for most leaves, so it could pass for noise. But no leaf is clear in blue light."""
    blue = (tau.wavelength >= 400) & (tau.wavelength <= 500)
    if not blue.any() or (passed := np.median(tau.values[blue])) < 0.65:
        return
    problem = (
        f"{column.series.name} is {passed:.2f} in blue light, which is too much for a leaf's transmittance, "
        "so it may be 1 − transmittance, as PROSPECT's plots have it, or the absorptance"
    )
    if column.elsewhere:
        raise ValueError(f"{problem}; head it 1-T or absorptance")
    options = [column._replace(holds=x).answer for x in (ONE_MINUS_TRANSMITTANCE, ABSORPTANCE)]
    raise account.ask(*CHOICE, options, f"{problem}; say which")
