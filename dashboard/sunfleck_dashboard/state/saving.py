"""The whole state as flat names and values. A link and a scenario file hold the same ones.

docs/teaching.md describes the format. Whatever a release has written must stay readable. Format 2 adds names to
format 1, and `migrations.py` has the one case that is read differently.
"""

import json
import re
import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any
from urllib.parse import urlencode

from sunfleck.basics.naming import choose
from sunfleck.canopy.leaf import LEAF_FIELDS, SHORT_BANDS
from sunfleck.files.account import Account
from sunfleck.files.decoding import decode
from sunfleck.files.kinds import binary_kind
from sunfleck_dashboard.controls import Control, Value
from sunfleck_dashboard.state.scenario import MOST_LAYERS, Scenario, Stratum
from sunfleck_dashboard.state.settings import EXTRAS, GEOMETRY, SETTINGS, changed

FORMAT = 2
LARGEST_FILE = 200_000
MOST_ENTRIES = 400
_WHOLE = ("band", "lai", "mu0", "diffuse_fraction", "scheme", "mu_s", "streams", "scattering")
_OF_AN_INSTRUMENT = ("leaf_spectrum", "soil_spectrum", "hot_spot")
_PLACE = re.compile(r"(?:layer(\d{1,3})\.)?(?:(vis|nir)\.)?(\w+)")
_SHARE = Control("number", "share", "Share of the leaf area")


def flatten(scenario: Scenario) -> Iterator[tuple[str, Value]]:
    """Every value, defaults too, so that a link keeps its meaning if the defaults change."""
    yield from ((name, getattr(scenario, name)) for name in _WHOLE)
    for band, soil in zip(SHORT_BANDS, scenario.soils, strict=True):
        yield f"{band}.soil_albedo", soil.albedo
        if soil.direct is not None:
            yield f"{band}.soil_albedo_direct", soil.direct
    for number, layer in enumerate(scenario.layers, start=1):
        yield from ((f"layer{number}.{name}", getattr(layer, name)) for name in ("share", "angles", "clumping", "snow"))
        for band, leaf in zip(SHORT_BANDS, layer.leaves, strict=True):
            values = (*leaf.upper, *(leaf.lower if leaf._own_underside else ()))
            for name, value in zip(LEAF_FIELDS, values, strict=False):
                yield f"layer{number}.{band}.{name}", float(value)
    yield from ((name, SETTINGS[name].get(scenario, 0)) for name in (*GEOMETRY, *_OF_AN_INSTRUMENT))


def without_extras(entries: Mapping[str, Value], but: Collection[str]) -> dict[str, Value]:
    """For a record of results: it holds the crowns, the spectra and the hot spot only if they played a part."""
    unused = EXTRAS.difference(but)
    return {key: value for key, value in entries.items() if key.removeprefix("pin.") not in unused}


def alike(one: Scenario, other: Scenario) -> bool:
    """Whether they save alike. One from a link may state an underside's value that the other leaves implied."""
    return list(flatten(one)) == list(flatten(other))


def restore(entries: Mapping[str, object], problem: Callable[[str, ValueError], None]) -> Scenario:
    """A scenario from names and values. Each bad one goes to `problem`, and the rest still apply."""
    scenario = Scenario()
    # An example or a preset lays the ground, and the band says which values the plain names mean.
    first = [key for key in ("stand", "preset", "band") if key in entries]
    # The crowns' height comes last, since their depth sets its limit.
    for key in first + sorted((key for key in entries if key not in first), key=lambda x: x.endswith("crown_height")):
        try:
            scenario = apply(scenario, key, entries[key])
        except ValueError as error:
            problem(key, error)
    return scenario.stacked(list(scenario.layers))


def canopy_and_options(
    scenario: Scenario, pinned: Scenario | None, options: Mapping[str, Value], layer: int
) -> dict[str, Value]:
    """The names and values of all that a visitor can set on a page."""
    written = dict(flatten(scenario))
    if pinned:
        written.update({f"pin.{key}": value for key, value in flatten(pinned)})
    return {**written, **options, **({"layer": layer} if layer else {})}


def scenario_in(entries: Mapping[str, object]) -> Scenario:
    """The canopy among a link's names and values, with all else passed over."""
    return restore(dict(islice(entries.items(), MOST_ENTRIES)), lambda *_: None)


def apply(scenario: Scenario, key: str, value: object) -> Scenario:
    """The scenario with one name of a link set."""
    place = _PLACE.fullmatch(key)
    if not place or place[3] not in (*SETTINGS, "share"):
        raise ValueError("it is not a setting")
    layer, band, name = int(place[1] or 0), SHORT_BANDS.get(place[2], scenario.band), place[3]
    if place[1] and not 1 <= layer <= MOST_LAYERS:
        raise ValueError(f"the layer is {layer}, but must be from 1 to {MOST_LAYERS}")
    while len(scenario.layers) < layer:
        scenario = replace(scenario, layers=(*scenario.layers, Stratum()))
    if name == "share":
        share = float(_SHARE.read(value))
        return scenario.with_layers(layer, lambda x: replace(x, share=share))
    result = changed(replace(scenario, band=band), layer, **{name: value})
    return result if name == "band" else replace(result, band=scenario.band)


def as_query(entries: Mapping[str, Value]) -> str:
    def text(value: Value) -> str:
        return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")

    return urlencode({key: text(value) for key, value in entries.items()}, safe=":,/")


def as_file(entries: Mapping[str, Value]) -> str:
    """TOML with dotted keys, a value a line."""
    lines = (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in entries.items())
    return "# A Sunfleck scenario. Open it with the dashboard's Open button.\n" + "\n".join(lines) + "\n"


def read_toml(data: bytes) -> tuple[dict[str, Any], list[str]]:
    """A file's tables, and a notice if its encoding had to be assumed."""
    if kind := binary_kind(data):
        raise ValueError(f"it is {kind}, but must be TOML text")
    text = decode(data, account=(account := Account()))
    # A menu can give a table's encoding, but not this file's.
    notices = [note.replace("give the encoding or ", "") for note in account.notes]
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n")), notices
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(f"it is not valid TOML: {error}") from None


def read_scenario(data: bytes) -> tuple[dict[str, object], list[str]]:
    """A scenario file's names and values, and any notice on its encoding."""
    table, notices = read_toml(data)
    entries = dotted(table)
    check_format(entries.get("format", "not stated"))
    if "steps" in entries:
        raise ValueError("it is a lesson; open it on the Lessons page")
    return entries, notices


def dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, object]:
    """Nested tables as flat, dotted names."""
    flat: dict[str, object] = {}
    for key, value in table.items():
        nested = isinstance(value, dict) and prefix.count(".") < 4
        flat |= dotted(value, f"{prefix}{key}.") if nested else {f"{prefix}{key}": value}
    return flat


def check_format(given: object) -> None:
    try:
        choose("format", given, [str(number) for number in range(1, FORMAT + 1)])
    except ValueError:
        raise ValueError(
            f"the format is {str(given)[:20]}, but this version of Sunfleck reads formats up to {FORMAT}"
        ) from None
