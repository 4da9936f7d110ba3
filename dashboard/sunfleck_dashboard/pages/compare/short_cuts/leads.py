"""Where each bar leads: its own page, set to show the bar's number."""

from collections.abc import Mapping
from typing import NamedTuple

from sunfleck.basics.naming import choose
from sunfleck.canopy.leaf import BANDS
from sunfleck_dashboard.pages.compare.short_cuts.errors import ALL, CROWNS, LAYER, PARTS, SPECTRUM, STREAMS, Errors
from sunfleck_dashboard.pages.compare.short_cuts.wording import SLIGHT, in_albedo
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.words import plain


class Lead(NamedTuple):
    page: str
    title: str
    options: Mapping[str, str]
    #: Whether the page works out this cost with the sidebar's scheme.
    takes_scheme: bool = False


LEADS = {
    STREAMS: Lead("compare", "Maps", {"view": "maps", "light": "all-sky", "reference": "exact"}),
    LAYER: Lead("layers", "Layers", {"view": "overview", "light": "all-sky"}, takes_scheme=True),
    CROWNS: Lead("crowns", "Crowns", {"view": "curves", "share": "albedo"}),
    SPECTRUM: Lead("spectrum", "Spectrum", {}, takes_scheme=True),
}


def address(errors: Errors, short_cut: str, band: str) -> str:
    """What a press on a bar sends. That of all the sunlight leads to its chief band, and brings both numbers."""
    own = errors.albedo[short_cut]
    chief = max(BANDS, key=lambda name: abs(PARTS[name] * own[name]))
    if band != ALL or abs(own[chief]) < SLIGHT:
        return f"{short_cut}/{band}"
    return f"{short_cut}/{chief}/{own[chief]:.3f}/{own[ALL]:.3f}"


def follow(store: Store, bar: object, two_stream: str) -> None:
    """Open the page of a bar, given its `address`. The canopy and the pin stay as they are."""
    short_cut, _, rest = str(bar).partition("/")
    band, *numbers = rest.split("/")
    lead, band = LEADS[choose("short cut", short_cut, LEADS)], choose("band", band, PARTS)
    options = {**lead.options, "first": two_stream} if lead.page == "compare" else lead.options
    if numbers:
        part, whole = (in_albedo(float(number)) for number in numbers)
        store.notify(
            f"The bar’s {whole} is for all the sunlight. Most comes from the **{band}**, "
            f"where the albedo is off by **{part}**. This page shows that band."
        )
    if band != ALL:
        store.set("band", band)
    if lead.takes_scheme and store.scenario.scheme != "exact":
        store.notify(f"The scheme is now Exact, as for the bar, and not {plain(store.scenario.label())}.")
        store.set("scheme", "exact")
    store.options = {**store.options, **{f"{lead.page}.{key}": value for key, value in options.items()}}
    store.param.update(page=lead.page, aside="")
