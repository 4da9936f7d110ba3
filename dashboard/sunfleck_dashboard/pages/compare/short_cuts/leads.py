"""Where each bar leads: its own page, set to show the bar's number."""

from collections.abc import Mapping
from typing import NamedTuple

from sunfleck.basics.naming import choose
from sunfleck_dashboard.pages.compare.short_cuts.errors import ALL, CROWNS, LAYER, PARTS, SPECTRUM, STREAMS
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


def follow(store: Store, bar: object, two_stream: str) -> None:
    """Open the page of a bar, given as "short cut/band". The canopy and the pin stay as they are."""
    short_cut, _, band = str(bar).partition("/")
    lead, band = LEADS[choose("short cut", short_cut, LEADS)], choose("band", band, PARTS)
    options = {**lead.options, "first": two_stream} if lead.page == "compare" else lead.options
    if band != ALL:
        store.set("band", band)
    if lead.takes_scheme and store.scenario.scheme != "exact":
        store.notify(f"The scheme is now Exact, as for the bar, and not {plain(store.scenario.label())}.")
        store.set("scheme", "exact")
    store.options = {**store.options, **{f"{lead.page}.{key}": value for key, value in options.items()}}
    store.param.update(page=lead.page, aside="")
