"""Which variable of a dataset, or which value of the user's, stands for each input."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import TypeAlias

import xarray as xr

from sunfleck.basics.bounds import Bounds
from sunfleck.basics.naming import choose, plain
from sunfleck.files.account import Account, joined, names
from sunfleck.land.cf import spelt_out
from sunfleck.land.clm import is_ground_albedo
from sunfleck.land.variables import DIRECT_SOILS, FLUXES, INPUTS, SOILS

Names: TypeAlias = Mapping[str, str]
Supplies: TypeAlias = Mapping[str, float | str]

_STANDARD_NAMES = {"lai": "leaf_area_index", "incoming": "surface_downwelling_shortwave_flux_in_air"}
#: The words that may stand for a number, and what each means.
WORDS = {
    "mu0": {"sun": "from the time in UTC and the position"},
    "diffuse_fraction": {"erbs": "by Erbs' correlation", "clm": "by the polynomials of CLM's data atmosphere"},
}
_SPLIT = ("visible_share", "diffuse_fraction")
_FORMS = {"plant_type": "NAME", "soil_colour": "1-20", "mu0": "NUMBER|sun", "diffuse_fraction": "NUMBER|erbs|clm"}


@dataclass(frozen=True)
class Request:
    """What the user has said about a dataset, and whether they said it with flags or with keywords."""

    variables: Names = field(default_factory=dict)
    supply: Supplies = field(default_factory=dict)
    numbering: str | None = None
    flags: bool = False

    def how_to_supply(self, name: str, value: object = None) -> str:
        if not self.flags:
            return f"supply={{{name!r}: {'…' if value is None else repr(value)}}}"
        if name in SOILS:
            return "--soil-albedo" + " VIS NIR" * (value is None)
        return f"--{name.replace('_', '-')} {_FORMS.get(name, 'NUMBER') if value is None else value}"

    def how_to_name(self, name: str, own: str = "NAME") -> str:
        return f"--variable {name}={own}" if self.flags else f"variables={{{name!r}: {own!r}}}"

    def how_to_number(self, numbering: str) -> str:
        return f"--numbering {numbering}" if self.flags else f"numbering={numbering!r}"


def _input(name: str) -> str:
    return choose("input", str(name).replace("color", "colour"), INPUTS)


def _checked(name: str, value: float | str) -> float | str:
    if isinstance(value, str):
        if plain(value) in WORDS.get(name, ()):
            return plain(value)
        if name == "plant_type":
            return int(value) if re.fullmatch(r"\s*[0-9]+\s*", value) else value
    bounds = replace(INPUTS[name].bounds or Bounds(name, high=inf), name=name)
    try:
        return bounds.check_whole(value) if name in ("soil_colour", "plant_type") else bounds.check_one(value)
    except ValueError as error:
        raise ValueError(", or ".join((str(error), *WORDS.get(name, ())))) from None


class Choices:
    """The inputs that a run will use: `taken` from the dataset's variables, or `supplied` by the user."""

    def __init__(self, inputs: xr.Dataset, request: Request, account: Account) -> None:
        self._inputs, self._request, self._account = inputs, request, account
        self._plain = {str(own): plain(str(own)) for own in inputs.variables}
        self.supplied = {_input(name): _checked(_input(name), value) for name, value in request.supply.items()}
        self.named = {_input(name): self._variable(own) for name, own in request.variables.items()}
        if twice := [name for name in self.supplied if self.named.get(name)]:
            raise ValueError(f"{twice[0]} is given both as a value and as the variable {self.named[twice[0]]}")
        self.taken: dict[str, str] = {}
        self._used: set[str] = set()
        #: The variables that gave way to what the user asked for.
        self.replaced: set[str] = set()
        #: What is absent, and how to give it.
        self._lacking: dict[str, str] = {}

        self._require("plant_type", request.how_to_supply("plant_type"))
        self._require("lai", request.how_to_name("lai"))
        self._require("mu0", request.how_to_supply("mu0"))
        if self.supplied.get("mu0") == "sun":
            for name in ("latitude", "longitude"):
                self._require(name, request.how_to_name(name))
        for name in ("stem_area", "clumping", "canopy_snow"):
            self._take(name)
        if self.taken.get("plant_type") == "pfts1d_itype_veg" or "land_unit" in self.named:
            self._take("land_unit")
        self._choose_soil()
        self._choose_light()
        if self._lacking:
            raise ValueError(self._refusal())
        for name in INPUTS:
            if self._asked(name) and name not in self._used:
                account.note(f"The {name} that was given is not used, since the other inputs leave no place for it.")
        self.supplied = {name: value for name, value in self.supplied.items() if name in self._used}

    def _variable(self, own: str) -> str | None:
        """The variable that the user names, or None for ``none``."""
        if own in self._inputs.variables:
            return own
        if plain(str(own)) == "none":
            return None
        alike = self._spelt(str(own))
        if len(alike) != 1:
            raise ValueError(f"there is no variable {own}; {self._present()}")
        return alike[0]

    def _spelt(self, wanted: str) -> list[str]:
        """The variables of this name, whatever their case, with the exact spelling first."""
        key = plain(wanted)
        return sorted((own for own, its in self._plain.items() if its == key), key=lambda own: own != wanted)

    def _present(self) -> str:
        return f"the inputs have {names([str(x) for x in self._inputs.data_vars], 40) or 'no variables'}"

    def candidates(self, name: str) -> list[str]:
        """The variables whose names suit this input, best first."""
        present = self._inputs.variables
        found = [own for wanted in (name, *INPUTS[name].also_named) for own in self._spelt(wanted)]
        if name == "plant_type":  # a list of every type's name is no map of them
            dims = set(present[lai].dims) if (lai := self._source("lai")) else set()
            found = [own for own in found if plain(own) != "pftname" or set(spelt_out(present[own]).dims) <= dims]
        if not found and name in _STANDARD_NAMES:
            found = [str(own) for own, x in present.items() if x.attrs.get("standard_name") == _STANDARD_NAMES[name]]
        return found

    def _source(self, name: str) -> str | None:
        return self.named[name] if name in self.named else next(iter(self.candidates(name)), None)

    def _asked(self, name: str) -> bool:
        return name in self.supplied or bool(self.named.get(name))

    def _has(self, name: str) -> bool:
        return name in self.supplied or self._source(name) is not None

    def _take(self, name: str) -> bool:
        if name in self.supplied:
            self._used.add(name)
            self._replace([name], name)
        elif own := self._source(name):
            self._used.add(name)
            self.taken[name] = own
        return name in self._used

    def _require(self, name: str, how: str, what: str = "") -> None:
        if not self._take(name):
            self._lacking[what or name] = how

    def _replace(self, inputs: Iterable[str], by: str) -> None:
        """Tell the user that the file's own variables for these inputs give way."""
        sources = [self._source(name) for name in inputs if name not in self.named]
        if own := list(dict.fromkeys(x for x in sources if x and x not in self.replaced)):
            self.replaced |= set(own)
            how = self._request.how_to_supply(by, self.supplied[by]) if by in self.supplied else self.named[by]
            self._account.note(f"{how} is used in place of the file's {names(own)}.")

    def _choose_soil(self) -> None:
        by_colour = self._asked("soil_colour") or not any(map(self._has, SOILS))
        if self._asked("soil_colour") and any(map(self._asked, SOILS)):
            raise ValueError("give the soil's colour or its albedos, not both")
        if by_colour:
            ways = (self._request.how_to_supply(name) for name in ("soil_colour", "soil_albedo_vis"))
            both = "" if self._request.flags else " with 'soil_albedo_nir'"
            self._require("soil_colour", " or ".join(ways) + both, "the soil's albedo")
            self._take("soil_water")
            if self._asked("soil_colour"):
                self._replace(SOILS + DIRECT_SOILS, "soil_colour")
        for name, direct in zip(SOILS, DIRECT_SOILS, strict=True):
            if not by_colour:
                self._require(name, self._request.how_to_supply(name))
            # ALBGRD goes with CLM's own albedo for diffuse light, and not with a soil that someone has added.
            other_soil = is_ground_albedo(self._source(direct)) and not is_ground_albedo(self.taken.get(name))
            if name in self.supplied and not self._asked(direct):
                self._replace([direct, "soil_colour"], name)
            elif self._asked(direct) or not (self._asked("soil_colour") or other_soil):
                self._take(direct)

    def _choose_light(self) -> None:
        """The four fluxes as far as the file has them, and the rest from the total."""
        present = [name for name in FLUXES if self._has(name)]
        whole_bands = [name for name in present if sum(x[-3:] == name[-3:] for x in present) == 2]
        needed = _SPLIT if not whole_bands else _SPLIT[1:] if len(present) == 2 else ()
        if overruling := [name for name in _SPLIT if self._asked(name) and name not in needed]:
            self._replace(FLUXES, overruling[0])
            needed, kept = _SPLIT, present if len(present) == 4 and not self._has("incoming") else []
        else:
            kept = present if whole_bands else []
        for name in kept:
            self._take(name)
        if len(kept) < 4 and not self._take("incoming"):
            how = f"{self._request.how_to_name('incoming')} for the total shortwave"
            absent = [name for name in FLUXES if name not in present]
            self._lacking[", ".join(absent)] = f"{self._request.how_to_name(absent[0])} and so on, or {how}"
        elif absent := [name for name in needed if not self._take(name)]:
            total = self.taken.get("incoming", "the light")
            what = f"a split of {total}" if len(absent) == 2 else f"the {absent[0].replace('_', ' ')} of {total}"
            if overruling:
                what += f", since {overruling[0]} replaces the file's own split"
            self._lacking[what] = " and ".join(map(self._request.how_to_supply, absent))

    def _refusal(self) -> str:
        lacking, ways = list(self._lacking), list(dict.fromkeys(self._lacking.values()))
        message = f"the inputs lack {joined(lacking)}; give {'; '.join(ways)}"
        if "lai" in lacking or not self._used & {"incoming", *FLUXES}:  # only the file can give these
            return f"{message} ({self._present()})"
        return f"{message} (if the file has one under another name, give {self._request.how_to_name('INPUT')})"
