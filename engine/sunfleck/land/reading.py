"""From a dataset to a `Grid`: inputs that broadcast, the solver for them, and the account of both."""

import re
from collections.abc import Hashable, Mapping

import xarray as xr

from sunfleck import schemes
from sunfleck.basics.arrays import Array
from sunfleck.basics.naming import choose, plain
from sunfleck.files.account import Account, names
from sunfleck.land import cf, clm
from sunfleck.land.cells import Solver, Tally
from sunfleck.land.choosing import WORDS, Choices, Request
from sunfleck.land.plants import Catalogue, Plants, numbered
from sunfleck.land.sun import SHORT_RECORD, Clock
from sunfleck.land.unused import tell_unused
from sunfleck.land.variables import FLUXES, INPUTS, OUTPUTS
from sunfleck.schemes import Scheme

NUMBERINGS = {"sunfleck": "Sunfleck's", "clm": "CLM's", "elm": "ELM's"}


class Grid:
    """A dataset made ready to solve. No values are read but those of times and of indices."""

    def __init__(
        self, inputs: xr.Dataset, scheme: Scheme | str, plant_types: Plants | None, source: str, request: Request
    ) -> None:
        if not isinstance(inputs, xr.Dataset):
            raise ValueError(f"the inputs are a {type(inputs).__name__}, but must be an xarray.Dataset")
        self.account, self._request, method = Account(), request, schemes.get(scheme)
        self._choices = choices = Choices(inputs, request, self.account)
        # An input may be a dimension's coordinate, as plant_type often is. The results call that plant_type_index.
        axes = [own for name, own in choices.taken.items() if own in inputs.dims and own in (name, *OUTPUTS)]
        self._renamed = {own: f"{own}_index" for own in axes if own not in ("latitude", "longitude")}
        inputs = inputs.rename(self._renamed)
        self._model = clm.declared_model(inputs)
        self._is_clm = bool(self._model) or clm.has_its_names(choices.taken.values())
        self.account.kind = f"{NUMBERINGS[self._model or 'clm']} output" if self._is_clm else "a grid"

        #: For an input of CLM's columns or cells, where each patch lies in it.
        self._places: dict[str, dict[str, Array]] = {}
        self.inputs = self._gather(inputs)
        catalogue = self._catalogue(source, plant_types or {})
        decoders = {
            name: cf.decoder(name, own, self.inputs[name], catalogue.codes if name == "plant_type" else ())
            for name, own in choices.taken.items()
        }
        split = "" if "diffuse_fraction" in self.inputs else str(choices.supplied.get("diffuse_fraction", ""))
        self.solver = Solver(method, catalogue, decoders, choices.taken, split)
        self._note_assumptions(inputs)
        clock = self._add_times(inputs)

        dims = [
            list(dict.fromkeys("pft" if dim in self._places.get(name, ()) else str(dim) for dim in x.dims))
            for name, x in self.inputs.items()
        ]
        self.sizes = {dim: inputs.sizes[dim] for each in (max(dims, key=len), *dims) for dim in each}
        self.account.take("sizes", "Dimensions", ", ".join(f"{dim} {size:,}" for dim, size in self.sizes.items()))
        self.grid_mapping, self.mappings = self._grid_mapping(inputs)
        self.coords = self._coordinates(inputs)
        ends = (cf.reference(x, key) for x in self.coords.values() for key in ("bounds", "climatology"))
        self.bounds = [own for own in dict.fromkeys([*ends, clock.bounds_name]) if own in inputs.variables]
        self.attributes = {"Conventions": "CF-1.10", "source": "Sunfleck", "scheme": str(method), "plant_types": source}
        tell_unused(inputs, {*self.coords, *self.bounds, *clm.PATCH_INDICES}, choices, request, self.account)

    def _gather(self, inputs: xr.Dataset) -> dict[str, xr.Variable]:
        """Each input as a variable, with its line in the account."""
        taken, supplied, gathered = self._choices.taken, self._choices.supplied, {}
        found = {name: inputs.variables[self._renamed.get(own, own)].to_base_variable() for name, own in taken.items()}
        has_patches = self._is_clm and any("pft" in x.dims for x in found.values())
        sizes = {dim: size for x in found.values() for dim, size in x.sizes.items()}
        for name, entry in INPUTS.items():
            argument = f"variables.{name}"
            if name in taken:
                variable, level = clm.one_level(name, taken[name], found[name])
                variable, moved = (variable, "") if has_patches else clm.on_history_grid(taken[name], variable, sizes)
                gathered[name] = cf.spelt_out(variable) if name == "plant_type" else variable
                self._places[name] = clm.patch_places(taken[name], variable, inputs) if has_patches else {}
                spread = "repeated for each patch" if self._places[name] else ""
                timing = "CLM writes the next step's sun" if self._is_clm and taken[name] == "COSZEN" else ""
                details = (_unit_in_words(name, variable), level, moved, spread, timing)
                self.account.take(argument, entry.label, taken[name], detail=", ".join(filter(None, details)))
            elif name in supplied:
                value = supplied[name]
                worked_out = WORDS.get(name, {}).get(str(value))
                if not worked_out:
                    gathered[name] = xr.Variable((), value)
                how = self._request.how_to_supply(name, value)
                self.account.take(argument, entry.label, worked_out or str(value), detail=f"given by {how}")
            elif name in ("stem_area", "clumping", "canopy_snow"):
                self.account.take(argument, entry.label, "none")
        return gathered

    def _catalogue(self, source: str, own: Plants) -> Catalogue:
        """The plant types, in the numbering that the user or the file gives, or else in the likelier one."""
        kinds, request = self.inputs["plant_type"], self._request
        wanted = request.numbering and choose("numbering", request.numbering, NUMBERINGS)
        numbering = wanted or self._model or ("clm" if self._is_clm else "sunfleck")
        codes, doubt = numbered(numbering, source), ""
        flagged, other = cf.flag_codes(kinds), "clm" if numbering == "sunfleck" else "sunfleck"
        meaning = f"16 is {codes[16]} and 17 is {codes[17]}"
        if kinds.dtype.kind not in "fiub":
            if wanted:
                self.account.note(f"{request.how_to_number(wanted)} is not used, since the plant types are names.")
        elif flagged and not wanted:
            codes = flagged
            self.account.take("numbering", "Numbering of plant types", "the file's own flag_meanings")
        else:
            self.account.take("numbering", "Numbering of plant types", NUMBERINGS[numbering], detail=meaning)
            if wanted and (flagged or self._model not in (None, wanted)):
                self.account.note(f"{request.how_to_number(wanted)} is used in place of the file's own numbering.")
            # CLM writes no plant_type, so whoever added one to its file may have meant either numbering.
            if not wanted and (not self._model or self._choices.taken.get("plant_type") == "plant_type"):
                change = f"for {NUMBERINGS[other]} numbering, give {request.how_to_number(other)}"
                doubt = f"Plant types from 16 up are read in {NUMBERINGS[numbering]} numbering: {meaning}; {change}."
            described = " ".join(str(kinds.attrs.get(key, "")) for key in ("long_name", "standard_name"))
            if not own and re.search(r"(?i)IGBP|land[ _-]?cover", described):
                self.account.note(
                    f"{self._choices.taken['plant_type']} is described as land cover, but is read as plant types: "
                    f"4 is {codes[4]}, where IGBP's 4 is deciduous broadleaf forest."
                )
        catalogue = Catalogue(source, own, codes, doubt)
        if "plant_type" in self._choices.supplied:
            catalogue.name(self._choices.supplied["plant_type"])  # refuse a wrong one before the work starts
        return catalogue

    def _note_assumptions(self, inputs: xr.Dataset) -> None:
        taken, note = self._choices.taken, self.account.note
        if self._is_clm and "stem_area" not in {*self.inputs, *self._choices.named}:
            how = self._request.how_to_supply("stem_area")
            note(f"CLM's canopies have stems, but there is no ESAI or TSAI, so these have none. Give {how} for some.")
        if "soil_colour" in self.inputs and "soil_water" not in self.inputs:
            note(f"The soil is taken to be dry. Give {self._request.how_to_supply('soil_water')}, in m³/m³, if not.")
        if "soil_colour" in taken and "mxsoil_color" in inputs and (classes := int(inputs["mxsoil_color"].max())) != 20:
            raise ValueError(f"{taken['soil_colour']} has {classes} classes, but only CLM's set of 20 is known")
        if plain(taken.get("soil_albedo_vis", "")) == "albgrd":
            note("ALBGRD, the ground's albedo for the beam, is used for diffuse light too.")
        if "visible_share" in self.inputs and "incoming" not in self.inputs:
            note(f"The incoming shortwave is the sum of {names([taken.get(name, name) for name in FLUXES])}.")

    def _add_times(self, inputs: xr.Dataset) -> Clock:
        """Add the records' times if the sun or Erbs needs them, and check that records are short enough."""
        clock = Clock(inputs, {str(dim) for x in self.inputs.values() for dim in x.dims})
        request, own, days = self._request, self._choices.taken.get("mu0"), clock.record_length
        long_records = days > SHORT_RECORD
        span = f"{days:.3g} days" if days > 2 else f"{24 * days:.3g} hours"
        if "mu0" not in self.inputs:
            how = f"give a number, as in {request.how_to_supply('mu0', 0.5)}"
            if not clock:
                raise ValueError(
                    f"the sun cannot be found, since the inputs lie along no dates that can be read; {how}"
                )
            if days > 32:
                raise ValueError(f"the sun cannot be found for records of {span}, but only up to a month; {how}")
            if long_records and not clock.bounds_name:
                raise ValueError(f"the sun cannot be found for times that are {span} apart and have no bounds; {how}")
            if not clock.bounds_name:
                self.account.note(f"{clock.name} has no bounds, so the sun is that at each time itself.")
        elif own and long_records and self._is_mean("mu0", "coszen"):
            self.account.note(
                f"{own} is a mean over {span}, nights included, so its sun is lower than the one that brings the "
                f"light. Give {request.how_to_supply('mu0', 'sun')} for that one."
            )
        if long_records and self._is_mean("soil_albedo_vis", "albgr"):
            self.account.note(f"The ground's albedo is a mean over {span}, and is too low if it counts nights as 0.")
        if self.solver.split and long_records and (clock.bounds_name or self._is_clm):
            how = request.how_to_supply("diffuse_fraction", 0.3)
            raise ValueError(
                f"the split {self.solver.split} is for hours, but records last {span}; give a number: {how}"
            )
        if clock and ("mu0" not in self.inputs or self.solver.split == "erbs"):
            self.inputs |= clock.days()
        return clock

    def _is_mean(self, name: str, clm_name: str) -> bool:
        """Whether an input is CLM's variable of that name, averaged over time as it is by default."""
        if not plain(self._choices.taken.get(name, "")).startswith(clm_name):
            return False
        methods = str(self.inputs[name].attrs.get("cell_methods", "time: mean" * self._is_clm))
        return bool(re.search(r"time: *mean", methods))

    def _grid_mapping(self, inputs: xr.Dataset) -> tuple[dict[str, str], list[str]]:
        """The attribute that names the projection, in its short form or as ``crs: x y``, and its variables."""
        for name in ("lai", *self.inputs):
            text = cf.reference(self.inputs[name], "grid_mapping") if name in self.inputs else ""
            listed = re.findall(r"(\S+):", text) or text.split()
            if listed and all(own in inputs.variables for own in listed):
                return {"grid_mapping": text}, listed
        return {}, []

    def _coordinates(self, inputs: xr.Dataset) -> dict[str, xr.Variable]:
        def belongs(own: Hashable) -> bool:
            if own in OUTPUTS or self._choices.taken.get(str(own)) == own:
                return own in ("latitude", "longitude")
            is_place = plain(str(own)) in ("lat", "lon", "latitude", "longitude") or own in clm.PATCH_COORDINATES
            return own in inputs.coords or is_place

        kept = {str(own): x for own, x in inputs.variables.items() if belongs(own) and set(x.dims) <= set(self.sizes)}
        return kept | {own: inputs.variables[own] for own in self.mappings}

    def within(self, region: Mapping[str, slice]) -> dict[str, xr.Variable]:
        """The inputs in a box of cells. With no region, they are the whole grid's."""
        patches, found = region.get("pft", slice(None)), {}
        for name, variable in self.inputs.items():
            places = {dim: place[patches] for dim, place in self._places.get(name, {}).items()}
            own = {dim: part for dim, part in region.items() if dim in variable.dims and dim not in places}
            found[name] = clm.on_patches(variable.isel(own), places)
        return found

    def block(self, region: Mapping[str, slice]) -> dict[str, Array]:
        """The values of the inputs in a box of cells, lined up to broadcast."""
        return {name: x.compute().set_dims(list(self.sizes)).values for name, x in self.within(region).items()}

    def tell(self, tally: Tally) -> None:
        """Complete the account with what the values showed."""
        account, catalogue = self.account, self.solver.catalogue
        met = [(x if isinstance(x, str) else f"{x:g}", catalogue.name(x)) for x in sorted(tally.plant_types)]
        listed = [name if plain(key) == plain(name) else f"{key} as {name}" for key, name in met]
        account.take("plant_types", "Plant types met", names(listed, 80))
        account.take("cells", "Cells solved", f"{tally.cells - tally.missing.total():,} of {tally.cells:,}")
        if tally.beams_at_night:
            detail = "their direct light counts as diffuse"
            account.take("night", "Cells lit while the sun is down", f"{tally.beams_at_night:,}", detail=detail)
        rounded = [f"{count:,} of {title}" for title, count in tally.rounded.items()]
        account.take("rounded", "Values set to a limit that rounding had passed", ", ".join(rounded))
        for reason, count in tally.missing.items():
            account.leave_out(count, reason, "cell")
        for notice in sorted(tally.notices):
            account.note(notice)
        if tally.cells and tally.missing.total() == tally.cells:
            account.note("No cell has all of its inputs, so every result is missing.")


def _unit_in_words(name: str, variable: xr.Variable) -> str:
    if name in ("plant_type", "land_unit", "soil_colour"):
        return "codes" if variable.dtype.kind in "fiub" else "names"
    assumed = "W m-2" if name in (*FLUXES, "incoming") else "m2 m-2" if name in ("lai", "stem_area") else "1"
    assumed = "degrees" if name in ("latitude", "longitude") else assumed
    if cf.unit(variable).casefold() in ("", "none", "1", "-", "unitless"):
        return "a pure number" if assumed == "1" else f"taken to be in {assumed}"
    return cf.unit(variable)
