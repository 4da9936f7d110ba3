"""The view's sentence, and what it says beside each short cut's bars."""

from sunfleck.canopy.leaf import BANDS
from sunfleck_dashboard.pages.compare.comparison import MATTERS
from sunfleck_dashboard.pages.compare.short_cuts.errors import (
    ALL,
    CROWNS,
    LAYER,
    PARTS,
    SPECTRUM,
    STREAMS,
    Errors,
    in_each_band,
    named,
)
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.clumping import is_clumped
from sunfleck_dashboard.state.presets import PRESETS, matching
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.stands import STANDS, matching_stand
from sunfleck_dashboard.state.sun import zenith_of
from sunfleck_dashboard.words import fixed, percent, plain, signed

#: An error under this is printed as 0.
SLIGHT = 0.0005
_COUNTS = ("None of the four exceeds", "One of the four exceeds", "Two of the four exceed", "Three of the four exceed")
_DOING = {
    STREAMS: "using only two streams",
    LAYER: "using one average layer",
    CROWNS: "leaving out the crowns",
    SPECTRUM: "using only two bands",
}
_WITH_NO_LEAVES = {
    STREAMS: "With no leaves, only the soil reflects, and every scheme gets that right.",
    LAYER: "With no leaves, there are no layers to merge.",
    CROWNS: "With no leaves, the crowns are empty.",
    SPECTRUM: "Bare soil reflects light only once, so its mean albedo is enough.",
}


def in_albedo(error: float) -> str:
    return signed(error, 3) if round(error, 3) else fixed(0, 3)


def in_watts(error: float) -> str:
    return signed(error, 1) if round(error, 1) else fixed(0, 1)


def ranked(errors: Errors) -> list[str]:
    """The short cuts that cost anything over all the sunlight, the dearest first."""
    sizes = {name: abs(by_band[ALL]) for name, by_band in errors.albedo.items()}
    return sorted((name for name in sizes if sizes[name] >= SLIGHT), key=lambda name: -sizes[name])


def sentence(scenario: Scenario, errors: Errors, pinned: Errors | None) -> str:
    if scenario.lai == 0:
        return "With **no leaves**, none of the four costs anything. Raise the leaf area to see what they lose."
    if not (order := ranked(errors)):
        return f"In all the sunlight, each of the four changes the albedo by under **{SLIGHT}**.{_hidden(errors)}"
    dearest = order[0]
    error = errors.albedo[dearest][ALL]
    was = f" (pinned {in_albedo(pinned.albedo[dearest][ALL])})" if pinned else ""
    watts = fixed(size, 1) if round(size := abs(errors.watts(dearest)), 1) else "under 0.1"
    over = sum(abs(by_band[ALL]) > MATTERS for by_band in errors.albedo.values())
    spectra = f" (with {plain(named(scenario))})" if dearest == SPECTRUM else ""
    return (
        f"In all the sunlight, **{_DOING[dearest]}**{spectra} costs most: "
        f"**{in_albedo(error)}** in albedo{was}, or "
        f"**{watts} W/m²** too {'much' if error > 0 else 'little'} reflected. "
        f"{(*_COUNTS, 'All four exceed')[over]} the {MATTERS} that matters to a climate model.{_hidden(errors)}"
    )


def _hidden(errors: Errors) -> str:
    """Words on a sizeable error in one band that the other band's hides."""
    for name, by_band in errors.albedo.items():
        visible, infrared = (by_band[band] for band in BANDS)
        if visible * infrared < 0 and min(abs(visible), abs(infrared)) > MATTERS / 2:
            return f" In the row “{name.capitalize()}”, visible and near-infrared partly cancel."
    return ""


def title(scenario: Scenario, preferred: str) -> str:
    """The canopy and its light, so that the picture can stand alone."""
    example, preset = STANDS.get(matching_stand(scenario)), PRESETS.get(matching(scenario, preferred))
    name = example.label if example else preset.label.partition(" (")[0] if preset else "Your canopy"
    sun = f"sun {zenith_of(scenario.mu0):.0f}° from overhead, {percent(scenario.diffuse_fraction, 0)} diffuse"
    return f"{name} · leaf area index {scenario.lai:.3g} · {sun}"


def assumed(scenario: Scenario, two_stream: str) -> dict[str, str]:
    """What each short cut puts in the place of what."""
    fits = "with its fitted coefficients" if two_stream == "sellers" else "with the leaves’ own coefficients"
    if two_stream == "sellers" and _has_two_faces(scenario):
        fits += " and one-faced leaves"
    count = len(scenario.layers)
    layers = f"{count} layers" if count > 1 else "the canopy’s own"
    if _has_two_faces(scenario):
        layers = f"{count} layers of two-faced ones" if count > 1 else "two-faced ones"
    return {
        STREAMS: f"{schemes.label(two_stream)}, {fits}, in place of every direction.",
        LAYER: f"Average, one-faced leaves at every height, in place of {layers}.",
        CROWNS: f"Leaves spread evenly{' with Ω = 1' * is_clumped(scenario)}, in place of {_stand(scenario)}.",
        SPECTRUM: "Band means, in place of whole spectra.",
    }


def caveat(scenario: Scenario, short_cut: str) -> str:
    """What a row does not take from the canopy of the picture's title, which may stand on snow."""
    return f"For {named(scenario)}, whatever the sidebar’s leaves and soil." if short_cut == SPECTRUM else ""


def _has_two_faces(scenario: Scenario) -> bool:
    return any(layer.leaf.two_faced for case in in_each_band(scenario) for layer in case.stand.layers)


def _stand(scenario: Scenario) -> str:
    crowns = scenario.crowns
    shape = f"crowns {2 * crowns.radius:g}\u00a0m wide and {crowns.depth:g}\u00a0m deep"
    return f"{shape} over {percent(crowns.cover, 0)} of the ground"


def is_uniform(scenario: Scenario) -> bool:
    """Whether it is one layer of one-faced leaves already, in both bands."""
    return len(scenario.layers) == 1 and not _has_two_faces(scenario)


def why_nothing(scenario: Scenario, errors: Errors, pinned: Errors | None, short_cut: str) -> tuple[str, str]:
    """What stands in the place of bars, if these and the pin's have no length, and how to give them some."""
    if any(abs(error) >= SLIGHT for case in (errors, pinned) if case for error in case.albedo[short_cut].values()):
        return "", ""
    if scenario.lai == 0:
        return _WITH_NO_LEAVES[short_cut], ""
    if short_cut == LAYER and is_uniform(scenario):
        advice = "Press “Try layers”, or choose a layered plant type."
        return "Nothing is lost: this canopy is already one layer of one-faced leaves.", advice
    if short_cut == CROWNS and scenario.crowns.cover == 1:
        return "Nothing is lost: at full cover the crowns merge.", "Lower the crown cover to part them."
    return f"Here it changes the albedo by under {SLIGHT} in both bands.", ""


def key(errors: Errors) -> str:
    """How to read the picture. It goes wherever the picture does."""
    visible, infrared = (percent(PARTS[band], 0) for band in BANDS)
    return (
        "A bar is the simplified albedo less the full one, so + means too much light reflected and too little "
        f"absorbed. The four do not simply add. The sunlight is a clear sky’s at this sun: {errors.sunlight:.0f}"
        f"\u00a0W/m², {visible} visible and {infrared} near-infrared. An error beyond the pale strip, ±{MATTERS}, "
        "matters to a climate model."
    )
