"""The standard cases, and whether a table still holds them. A released version's file never changes."""

import csv
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from sunfleck import angles
from sunfleck.commands.cases.columns import REQUIRED
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.commands.score.wording import counted
from sunfleck.files.account import names
from sunfleck.files.table import Table, key

VERSIONS = ("standard-1",)
ORDINARY = "ordinary"
_NAME = re.compile(r"std(\d+)-\d{3}", re.IGNORECASE)
_NUMBERS = ("lai", "mu0", "leaf_reflectance", "leaf_transmittance", "soil_albedo")
_SINGLE_PRECISION = 1e-6


class Standard(NamedTuple):
    version: str
    #: Each case's kind, or "" if it is none of the standard's.
    kinds: tuple[str, ...]
    cautions: tuple[str, ...] = ()
    #: How many of its cases the table lacks.
    missing: int = 0


def standard_cases(version: str = VERSIONS[-1]) -> bytes:
    """The standard table, as a CSV file."""
    return (files(__package__) / f"{version}.csv").read_bytes()


def _by_name(version: str) -> dict[str, dict[str, str]]:
    return {row["case"]: row for row in csv.DictReader(standard_cases(version).decode().splitlines())}


def with_inputs(table: Table, named: Mapping[str, str]) -> tuple[Table, dict[str, str]]:
    """A table with none of the required inputs gets the standard's, if it names only standard cases.

    One that has some may have the rest under other names, with its own values. With the table comes the role of the
    column of names, whatever its header.
    """
    present = {key(name) for name in (*table.headers, *named)}
    lacking = [role for role in (*_NUMBERS, "angles") if key(role) not in present]
    if not set(lacking) >= set(REQUIRED):
        return table, {}
    for version in VERSIONS:
        known = _by_name(version)
        for header, cells in zip(table.headers, table.columns, strict=True):
            if cells and all(cell.casefold() in known for cell in cells):
                table.account.note(f"Taken from {version}, by the cases' names: {', '.join(lacking)}.")
                added = [[known[x.casefold()][role] for x in cells] for role in lacking]
                if table.decimal_mark == ",":
                    added = [[cell.replace(".", ",") for cell in column] for column in added]
                wider = replace(table, headers=[*table.headers, *lacking], columns=[*table.columns, *added])
                return wider, {"case": header}
    return table, {}


def recognise(inputs: Inputs) -> Standard:
    """Which version a table is, by its cases' names or else by its column, and how it differs from that."""
    given = [inputs.text["case"][top].casefold() for top in inputs.firsts]
    claims = Counter(f"standard-{found[1]}" for name in given if (found := _NAME.fullmatch(name)))
    other = Standard("", ("",) * len(given))
    if not claims:
        table = inputs.columns.table
        stated = next((x[0] for x in table.columns if re.fullmatch(r"standard-\d+", x[0])), "")
        caution = f"The table says it is {stated}, but its cases have lost their names, so that cannot be checked."
        return other._replace(cautions=(caution,) * bool(stated))
    version = claims.most_common(1)[0][0]
    if version not in VERSIONS:
        caution = f"The cases are named as in {version}, which this Sunfleck does not know, so they were not checked."
        return other._replace(cautions=(caution,))

    known, times = _by_name(version), Counter(given)
    edits = {name: _edited(inputs, case, known[name]) for case, name in enumerate(given) if name in known}
    edited = [name for name in edits if edits[name]]
    changed = names(list(dict.fromkeys(role for roles in edits.values() for role in roles)))
    missing = [name for name in known if name not in times]
    cautions = [
        f"Not {version} as it was written: {counted(len(listed), 'case')} {what} ({names(listed, 4)})."
        for listed, what in (
            (missing, f"missing, of {len(known)}"),
            (edited, f"with {changed} edited or rounded, and scored as they now stand"),
            ([name or "unnamed" for name in given if name not in known], "added"),
            ([name for name in known if times[name] > 1], "repeated"),
        )
        if listed
    ]
    kinds = tuple(known[name]["kind"] if name in known else "" for name in given)
    return Standard(version, kinds, tuple(cautions), len(missing))


def _edited(inputs: Inputs, case: int, row: dict[str, str]) -> list[str]:
    """The inputs that are not the standard's. A model may well print them again in single precision."""
    top, stop = inputs.spans[case]
    wanted = {name: float(row[name]) for name in _NUMBERS} | {"clumping": 1.0}
    edited = [name for name, value in wanted.items() if not _is_close(inputs.numbers[name][top], value)]
    if (text := inputs.text["angles"][top]) != row["angles"]:
        chi = angles.get(text).ross_index if text.casefold().startswith(("chi", "spherical")) else np.nan
        edited += ["angles"] * (not abs(chi - float(row["chi_l"])) <= _SINGLE_PRECISION)
    if not edited:
        leaf = [wanted["leaf_reflectance"], wanted["leaf_transmittance"]] * 2
        plain = (
            stop == top + 1
            and all(map(_is_close, inputs.optics[:, top], leaf))
            and _is_close(inputs.numbers["soil_albedo_direct"][top], wanted["soil_albedo"])
            and inputs.text["scattering"][top] in ("", "bi-lambertian")
            and not inputs.columns.numbers("stem_area")[top] > 0
        )
        edited += ["the layers, faces, stems, snow, soil or law"] * (not plain)
    return edited


def _is_close(value: float, wanted: float) -> bool:
    return bool(abs(value - wanted) <= _SINGLE_PRECISION * abs(wanted))
