"""The account of the columns that were taken, and of the defaults."""

import numpy as np

from sunfleck.basics.quantities import QUANTITIES
from sunfleck.commands.cases.columns import ROLES, TEXT
from sunfleck.commands.cases.extras import EXTRAS, PERCENT, RADIANS
from sunfleck.commands.cases.inputs import Inputs

_MEANINGS = {
    "lai": "m²/m², leaves alone",
    "mu0": "the cosine of the zenith angle",
    "stem_area": "m²/m², added to the leaves; absorptance includes the stems'",
    "snow": "the share of the upper faces under snow; absorptance includes the snow's",
    "ALA": "the mean tilt of ellipsoidal leaves, in degrees",
    "LIDFa": "Verhoef's a, or the mean tilt in degrees with TypeLidf 2",
    "LIDFb": "Verhoef's b",
    "TypeLidf": "1 for Verhoef's leaves, 2 for ellipsoidal",
    "band": "sets the reflectance of snow",
    "case": "adjacent rows with one name are layers",
    "clumping": "1 for random leaves",
}
_DEFAULTS = {
    **{role: default for role, default in TEXT.items() if default},
    "soil_albedo": "0",
    "clumping": "1",
    "soil_albedo_direct": "as soil_albedo",
    "underside_reflectance": "as the upper face",
    "underside_transmittance": "as the upper face",
    "mu_s": "the scheme's own",
    "stem_area": "0",
    "stem_reflectance": "as the leaves",
    "stem_transmittance": "as the leaves",
    "snow": "0",
    "diffuse_fraction": "no all-sky results",
}
_ALWAYS_TOLD = ("scheme", "angles", "scattering", "soil_albedo", "clumping")
_OF_THE_CASE = ("scheme", "soil_albedo", "soil_albedo_direct", "mu_s", "diffuse_fraction")


def tell(inputs: Inputs, band: str | None, with_scheme: bool = True) -> None:
    columns, account = inputs.columns, inputs.columns.account
    by_prosail = bool({"ALA", "LIDFa"} & columns.where.keys())
    for role in (role for role in ROLES if role in columns.where):
        details = [_MEANINGS.get(role, "" if role in TEXT else "from 0 to 1")]
        if columns.unit(role) in PERCENT:
            details = ["in percent"]
        elif role == "ALA" and columns.unit(role) in RADIANS:
            details = [details[0].replace("degrees", "radians")]
        elif role == "case":
            details.append(f"{len(inputs.spans):,} canop{'ies' if len(inputs.spans) > 1 else 'y'} in all")
        if role in _DEFAULTS and not (role == "angles" and by_prosail) and (blank := _blanks(inputs, role)):
            details.append(f"{_DEFAULTS[role]} in {blank:,} row{'s' * (blank > 1)} with no value")
        label = QUANTITIES[role].label if role in QUANTITIES else role if role[0].isupper() else _spelt(role)
        account.take(f"columns.{role}", label, columns.header(role), (), "; ".join(filter(None, details)))
    if band and "snow" in columns.where:
        account.take("band", "Band, where a row names neither", band, (), _MEANINGS["band"])
    elif band:
        account.note("--band has no effect: it only sets the reflectance of snow, and there is none.")

    told = [role for role in _ALWAYS_TOLD if not (role == "angles" and by_prosail)]
    told = [role for role in told if with_scheme or role != "scheme"]
    told += [role for role in EXTRAS if role.startswith("stem_") and "stem_area" in columns.where]
    if defaults := [f"{role} {_DEFAULTS[role]}" for role in told if role not in columns.where]:
        account.take("defaults", "Defaults", ", ".join(defaults))
    columns.report_unused()


def _spelt(role: str) -> str:
    return role.replace("_", " ").capitalize()


def _blanks(inputs: Inputs, role: str) -> int:
    columns = inputs.columns
    blank = np.array([not x for x in columns.cells(role)]) if role in TEXT else np.isnan(columns.numbers(role))
    return int(blank[inputs.firsts].sum() if role in _OF_THE_CASE else blank.sum())
