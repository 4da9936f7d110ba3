"""The sidebar: the canopy's controls that the page uses, with the rest folded away."""

from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from sunfleck_dashboard.cards import Card, Form, Prose
from sunfleck_dashboard.controls import button
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.state.settings import ANGLES, CROWNS, GEOMETRY, OPTICS, SOIL, SPECTRA
from sunfleck_dashboard.state.shapes import SHAPES
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.views.forms import OF_A_LAYER, settings_form
from sunfleck_dashboard.views.lesson import lesson_cards
from sunfleck_dashboard.words import paragraphs

_PIN = button("pin", "Pin", "Keep this canopy as a baseline to compare with.", "primary")
_UNPIN = button("pin", "Unpin", "Drop the baseline.")
_RESET = button("reset", "Reset", "Go back to the starting canopy, and drop the pin.")
_SUBJECTS = {
    **dict.fromkeys(OPTICS, "leaf optics"),
    **dict.fromkeys(ANGLES, "leaf angles"),
    **dict.fromkeys(SOIL, "the soil"),
    "band": "the band",
    "lai": "leaf area",
    "mu0": "the sun",
    "diffuse_fraction": "the diffuse fraction",
    "scheme": "the scheme",
    "mu_s": "the sector edge",
    "streams": "the matched streams",
    "clumping": "clumping",
    "snow": "snow",
    "scattering": "the scattering law",
    **dict.fromkeys(SPECTRA, "the spectra"),
    "hot_spot": "the hot spot",
    "pin": "the pin",
}
_IN_THEIR_PLACE = (
    "The two spectra take the place of the leaf optics, the soil albedo, the band and snow, in every layer. "
    "Of a plant type, only the structure counts here."
)

#: With crowns, these lead the sidebar, so that all are in sight on a small screen. The leaves matter less.
_WITH_CROWNS = ("band", "stand", *GEOMETRY, "lai", "mu0", "diffuse_fraction", "soil_albedo", "clumping", "scheme")


class _Groups(NamedTuple):
    """The names of the controls in each part of the sidebar."""

    main: list[str]
    more: list[str]
    unused: list[str]


#: How each page's sidebar stood before the present drag.
_at_rest: WeakKeyDictionary[Page, _Groups] = WeakKeyDictionary()


def sidebar(page: Page) -> list[Card]:
    """The page's own controls or the canopy's. In a lesson, only those that its step names."""
    store = page.store
    if store.lesson:
        return lesson_cards(page, store.lesson)
    if (own := page.controls_in_sidebar()) or not page.uses_canopy:
        return own
    # A slider can change what is on offer, as χL changes the family. Nothing may move until it is let go.
    if not store.dragging or page not in _at_rest:
        _at_rest[page] = _grouped(page)
    main, more, unused = _at_rest[page]
    pin = _UNPIN if store.pinned else _PIN
    cards: list[Card] = [Form("buttons", [_RESET] if "pin" in unused else [pin, _RESET], look="bare even")]
    if main:
        cards.append(settings_form(store, "canopy", main, in_use=more))
    if more:
        cards.append(replace(settings_form(store, "more", more, in_use=main), title="More", folded=True))
    if unused:
        rest = settings_form(store, "unused", [name for name in unused if name != "pin"])
        controls = [*rest.controls, replace(pin, look="")] if "pin" in unused else rest.controls
        cards.append(Prose("uses", paragraphs([_summary(main + more, unused)], "footnote"), look="bare"))
        cards.append(replace(rest, controls=controls, title="Not used on this page", folded=True))
    return cards


def _grouped(page: Page) -> _Groups:
    used = set(page.uses())
    if used & (OPTICS - {"band"} | ANGLES):  # a plant type sets both
        used.add("preset")
    if used.intersection(OF_A_LAYER):
        used.add("layer")
    main, more = _on_offer(page.store)
    if used & CROWNS:  # no other page offers them, even folded away
        main, more = list(dict.fromkeys([*_WITH_CROWNS, *main])), [x for x in more if x not in _WITH_CROWNS]
    if used & SPECTRA:  # nor these, nor the hot spot
        place = main.index("clumping") if used & CROWNS else 0  # beside crowns, they serve only one row of four
        main[place:place] = ["leaf_spectrum", "soil_spectrum"]
    if "hot_spot" in used:
        main.insert(main.index("mu0") + 1, "hot_spot")
    if "streams" in used:  # most visitors never meet the matched scheme, so its slider is not even folded away
        main.insert(main.index("scheme") + 1, "streams")
    return _Groups(
        [name for name in main if name in used],
        [name for name in more if name in used],
        [name for name in (*main, *more, "pin") if name not in used],
    )


def _on_offer(store: Store) -> tuple[list[str], list[str]]:
    """The settings that this canopy has: the everyday ones, and the rest."""
    main = ["preset", "band"]
    if len(store.scenario.layers) > 1:
        main.append("layer")
    main += ["leaf_reflectance", "leaf_transmittance", "family", "chi"]
    main += SHAPES.get(str(store.get("family")), ())
    main += ["lai", "mu0", "diffuse_fraction", "soil_albedo", "scheme", "mu_s"]
    more = ["clumping", "snow", "two_faced"]
    if store.get("two_faced"):
        more += ["underside_reflectance", "underside_transmittance"]
    more += ["scattering", "soil_colour", "two_soils"]
    if store.get("two_soils"):
        more.append("soil_albedo_direct")
    return main, more


def _summary(used: list[str], unused: list[str]) -> str:
    """What the page uses or what it leaves out, whichever is shorter to say."""
    if SPECTRA.intersection(used) and "leaf_reflectance" in unused:
        return _IN_THEIR_PLACE
    uses = list(dict.fromkeys(_SUBJECTS[name] for name in used if name in _SUBJECTS))
    omits = [x for x in dict.fromkeys(_SUBJECTS[name] for name in unused if name in _SUBJECTS) if x not in uses]
    if not uses:
        return "This view uses none of the canopy's settings."
    if len(uses) < len(omits):
        return f"This page uses only {_listed(uses, 'and')}."
    return f"This page does not use {_listed(omits, 'or')}." if omits else "This page uses all but the settings below."


def _listed(words: list[str], last: str) -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else words[0]
