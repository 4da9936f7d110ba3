"""A figure's caption: the page's question and answer, and its settings in plain words."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import sunfleck as sf
from sunfleck.basics.arrays import Values
from sunfleck.canopy.leaf import BANDS
from sunfleck_dashboard.cards import Card, Form, Report
from sunfleck_dashboard.controls import Control, Value
from sunfleck_dashboard.notes import gathered
from sunfleck_dashboard.state import schemes, spectra
from sunfleck_dashboard.state.clumping import is_clumped
from sunfleck_dashboard.state.families import family_choice
from sunfleck_dashboard.state.presets import PRESETS, matching
from sunfleck_dashboard.state.scenario import Scenario, Stratum
from sunfleck_dashboard.state.settings import ANGLES, CROWNS, OPTICS, SETTINGS, SOIL, SPECTRA
from sunfleck_dashboard.state.stands import STANDS, matching_stand
from sunfleck_dashboard.words import unmarked

#: These go without saying, except where they are how the pin differs.
_USUAL = ("one layer", "both faces alike", "no clumping", "no snow")


class Subject(NamedTuple):
    """What a caption needs to know of a page, beyond its report."""

    question: str
    #: The canopy's settings that the page uses. It is empty if the canopy plays no part.
    uses: frozenset[str] = frozenset()
    scenario: Scenario = Scenario()
    pinned: Scenario | None = None
    preset: str = ""
    #: The cards that the page has in the sidebar, and the name of its uploaded file.
    sidebar: Sequence[Card] = ()
    file_name: str = ""
    both_bands: bool = False


class Caption(NamedTuple):
    question: str
    answer: str
    #: A paragraph for each heading.
    details: dict[str, str]


def caption(report: Report, subject: Subject) -> Caption:
    now = _settings(subject.scenario, subject)
    details = {heading: "; ".join(x for x in phrases if x not in _USUAL) for heading, phrases in now.items()}
    if subject.pinned and "pin" in subject.uses:
        details["Pinned for comparison"] = _differences(_settings(subject.pinned, subject), now)
    details["File"] = subject.file_name
    details["Options"] = "; ".join(_options([*subject.sidebar, *report.cards]))
    details["Notes"] = ". ".join(unmarked(note).removesuffix(".") for note in gathered(report.notes))
    said = {heading: f"{text}." for heading, text in details.items() if text}
    return Caption(subject.question, unmarked(report.answer), said)


def _number(value: Values) -> str:
    return f"{float(value):.5g}".replace("-", "−")


def _settings(scenario: Scenario, subject: Subject) -> dict[str, list[str]]:
    """Phrases for the settings that are used, by heading."""
    uses = subject.uses
    # A page that uses the optics but not the choice of band works in both.
    bands = [scenario.band] if "band" in uses and not subject.both_bands else BANDS
    phrases = {"Crowns": list(_crowns(scenario)) if uses & CROWNS else []}
    phrases["Spectra"] = list(spectra.names(scenario)) if uses & SPECTRA else []
    phrases["Canopy"] = list(_whole(scenario, subject, bands))
    for number, layer in enumerate(scenario.layers, start=1):
        own = list(_leaves(layer, uses, bands))
        if len(scenario.layers) == 1:
            phrases["Leaves"] = own
        else:
            area = [f"leaf area index {_number(round(layer.share * scenario.lai, 3))}"] if "lai" in uses else []
            if own and not area:
                area = [f"{100 * layer.share:.0f}\u202f% of the leaf area"]
            phrases[f"Layer {number}"] = area + own
    return phrases | {"Light": list(_light(scenario, uses)), "Scheme": list(_method(scenario, uses))}


def _crowns(scenario: Scenario) -> Iterator[str]:
    crowns = scenario.crowns
    if example := STANDS.get(matching_stand(scenario)):
        yield f"the example “{example.label}”"
    yield f"cover {_number(crowns.cover)}"
    yield f"radius {_number(crowns.radius)}\u202fm"
    yield f"depth {_number(crowns.depth)}\u202fm"
    yield f"centres {_number(crowns.height)}\u202fm above the ground"
    yield "solved by the two-region model"
    if is_clumped(scenario):
        yield "the clumping index acts only on the even canopy"


def _whole(scenario: Scenario, subject: Subject, bands: Sequence[str]) -> Iterator[str]:
    uses = subject.uses
    replaced = uses & SPECTRA and not uses & OPTICS  # then the leaves are not the plant type's
    if uses & (OPTICS | ANGLES) and not replaced and (preset := PRESETS.get(matching(scenario, subject.preset))):
        yield preset.label
    if uses & (OPTICS | ANGLES):
        yield "one layer" if len(scenario.layers) == 1 else f"{len(scenario.layers)} layers, from the top"
    if "lai" in uses:
        yield f"leaf area index {_number(scenario.lai)}"
    if "hot_spot" in uses:
        yield f"leaf size over canopy height {_number(scenario.hot_spot)}" if scenario.hot_spot else "no hot spot"
    for band in bands if uses & SOIL else ():
        soil = scenario.soils[BANDS.index(band)]
        direct = soil.direct if "soil_albedo_direct" in uses else None
        beam = "" if direct is None else f", but {_number(direct)} for the sunbeam"
        yield f"{_in(band, bands)}soil albedo {_number(soil.albedo)}{beam}"


def _in(band: str, bands: Sequence[str]) -> str:
    return f"{band} " if len(bands) > 1 else ""


def _leaves(layer: Stratum, uses: frozenset[str], bands: Sequence[str]) -> Iterator[str]:
    for band in bands if "leaf_reflectance" in uses else ():
        leaf = layer.leaves[BANDS.index(band)]
        yield "{}reflectance {}, transmittance {}".format(_in(band, bands), *map(_number, leaf.upper))
        if leaf.lower != leaf.upper:
            yield "{}underside reflectance {}, transmittance {}".format(_in(band, bands), *map(_number, leaf.lower))
        else:
            yield "both faces alike"
    if uses & ANGLES:
        yield _angles(layer.angles)
    if "clumping" in uses:
        yield "no clumping" if layer.clumping == 1 else f"clumping index {_number(layer.clumping)}"
    if "snow" in uses:
        yield f"snow on {_number(100 * layer.snow)}\u202f% of the upper faces" if layer.snow else "no snow"


def _angles(text: str) -> str:
    family, _, numbers = text.partition(":")
    tilt = sf.angles.get(text).mean_angle
    if family == "fixed":
        return f"all tilted {_number(tilt)}°"
    if family == "mean":
        return f"angles: ellipsoidal, mean tilt {_number(tilt)}°"
    label = family_choice(family).label
    kind = "Ross index χL" if family == "chi" else f"angles: {label[0].lower()}{label[1:]}"
    # A measured histogram has too many numbers to list. The link in the file's metadata has them.
    listed = numbers.replace(",", ", ").replace("-", "−") if numbers.count(",") < 7 else ""
    return f"{kind} {listed}".strip() + f", mean tilt {tilt:.0f}°"


def _light(scenario: Scenario, uses: frozenset[str]) -> Iterator[str]:
    if "band" in uses:
        yield f"{scenario.band} band"
    if "mu0" in uses:
        yield f"sun {math.degrees(math.acos(scenario.mu0)):.1f}° from the zenith (μ₀ = {_number(scenario.mu0)})"
    if "diffuse_fraction" in uses:
        yield f"{_number(100 * scenario.diffuse_fraction)}\u202f% diffuse"


def _method(scenario: Scenario, uses: frozenset[str]) -> Iterator[str]:
    if "scheme" in uses:
        yield schemes.label(scenario.scheme)
    if "mu_s" in uses:
        yield f"four-stream sector edge μs = {_number(scenario.mu_s)}"
    if "streams" in uses:
        yield f"{scenario.streams} matched streams"
    if "scattering" in uses:
        yield f"scattering “{_chosen(SETTINGS['scattering'].control, scenario.scattering)}”"


def _differences(pinned: dict[str, list[str]], now: dict[str, list[str]]) -> str:
    """The pin's settings that are not the present ones."""
    differing = {heading: [x for x in said if x not in now.get(heading, [])] for heading, said in pinned.items()}
    parts = [f"{heading.lower()} ({'; '.join(said)})" for heading, said in differing.items() if said]
    return f"the same, except for its {', '.join(parts)}" if parts else "the same settings"


def _chosen(control: Control, value: Value) -> str:
    if control.kind == "toggles":
        return ", ".join(x.label for x in control.choices if x.value in str(value).split(",")) or "none"
    return next((choice.label for choice in control.choices if choice.value == value), str(value))


def _options(cards: Iterable[Card]) -> Iterator[str]:
    """The page's own controls that are on show, with their values."""
    # A folded account is a file's encoding and separator.
    forms = [card for card in cards if isinstance(card, Form) and not (card.look == "account" and card.folded)]
    several_files = sum(form.look == "account" for form in forms) > 1
    for form in forms:
        if several_files and form.look == "account":
            yield f"{form.title}: {', '.join(_in_form(form))}"
        else:
            yield from _in_form(form)


def _in_form(form: Form) -> Iterator[str]:
    ticked = []
    for control in form.controls:
        value = form.values.get(control.key, "")
        if control.key in SETTINGS or not control.holds_value or value == "" or control.look == "high":
            continue
        if form.look == "account" and value == "none":
            continue
        if control.kind == "check":
            ticked += [control.label] if value else []
        elif control.look == "low":  # the first of a range's two boxes
            high = form.values[control.key.removesuffix("low") + "high"]
            yield f"{control.label} from {_number(float(value))} to {_number(float(high))}"
        elif control.kind in ("slider", "number"):
            yield f"{control.label} {_number(float(value))}"
        else:
            yield f"{control.label} “{_chosen(control, value)}”"
    if ticked:
        yield f"ticked: {', '.join(ticked)}"
