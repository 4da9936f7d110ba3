"""The account of the columns that were taken, and of the defaults."""

from collections import Counter

import numpy as np

from sunfleck.basics.quantities import QUANTITIES
from sunfleck.commands.cases.columns import ROLES, TEXT
from sunfleck.commands.cases.extras import EXTRAS, PERCENT, RADIANS
from sunfleck.commands.cases.geometry import GEOMETRY, MEANINGS, scale, unit_in
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.commands.cases.stands import WITHOUT_SCHEME, is_only_a_method
from sunfleck.files.account import names
from sunfleck.files.table import key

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
    "method": "how crowns are solved",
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
        if role in GEOMETRY:
            details = [_geometry_unit(role, columns.header(role)), MEANINGS[role]]
        elif columns.unit(role) in PERCENT:
            details = ["in percent"]
        elif role == "ALA" and columns.unit(role) in RADIANS:
            details = [details[0].replace("degrees", "radians")]
        elif role == "clumping" and inputs.stands.has_crowns.any():
            details.append("in a stand, within each crown")
        elif role == "case":
            details.append(f"{len(inputs.spans):,} canop{'ies' if len(inputs.spans) > 1 else 'y'} in all")
        if role in _DEFAULTS and not (role == "angles" and by_prosail) and (blank := _blanks(inputs, role)):
            details.append(f"{_DEFAULTS[role]} in {blank:,} row{'s' * (blank > 1)} with no value")
        account.take(f"columns.{role}", _label(role), columns.header(role), (), "; ".join(filter(None, details)))
    if band and "snow" in columns.where:
        account.take("band", "Band, where a row names neither", band, (), _MEANINGS["band"])
    elif band:
        account.note("--band has no effect: it only sets the reflectance of snow, and there is none.")

    told = [role for role in _ALWAYS_TOLD if not (role == "angles" and by_prosail)]
    uses_scheme = with_scheme and not all(inputs.stands.methods[x].startswith(WITHOUT_SCHEME) for x in inputs.firsts)
    told = [role for role in told if uses_scheme or role != "scheme"]
    told += [role for role in EXTRAS if role.startswith("stem_") and "stem_area" in columns.where]
    if defaults := [f"{role} {_DEFAULTS[role]}" for role in told if role not in columns.where]:
        account.take("defaults", "Defaults", ", ".join(defaults))
    if with_scheme:
        _tell_methods(inputs)
    columns.report_unused()


def _geometry_unit(role: str, header: str) -> str:
    as_written = scale(role, header) == 1
    if role == "cover":
        return "from 0 to 1" if as_written else "in percent"
    return "in metres" if as_written else f"in {unit_in(header)}"


def _tell_methods(inputs: Inputs) -> None:
    columns = inputs.columns
    if "cover" in columns.where:
        counts = Counter(_how_solved(inputs, top) for top in inputs.firsts.tolist())
        said = [f"{how} in {count:,} case{'s' * (count > 1)}" for how, count in counts.items()]
        columns.account.take("crowns", "Crowns", names(said))
        return
    for column, header in enumerate(columns.table.headers):
        cells = set(columns.table.columns[column]) if key(header) == "method" else set()
        if column not in columns.where.values() and any(map(is_only_a_method, cells)):
            columns.account.note(f"The column {header!r} is only copied, since there are no crowns for it to solve.")
            columns.explained.add(column)


def _how_solved(inputs: Inputs, top: int) -> str:
    method, scheme = inputs.stands.methods[top], inputs.text["scheme"][top] or TEXT["scheme"]
    if not inputs.stands.has_crowns[top]:
        return "none given"
    if not method:
        return f"left out by {scheme}"
    return f"solved by {method}" + f" with {scheme}" * (not method.startswith(WITHOUT_SCHEME))


def _label(role: str) -> str:
    if role in GEOMETRY:
        return f"Crown {role}"
    if role in QUANTITIES:
        return QUANTITIES[role].label
    return role if role[0].isupper() else role.replace("_", " ").capitalize()


def _blanks(inputs: Inputs, role: str) -> int:
    columns = inputs.columns
    blank = np.array([not x for x in columns.cells(role)]) if role in TEXT else np.isnan(columns.numbers(role))
    return int(blank[inputs.firsts].sum() if role in _OF_THE_CASE else blank.sum())
