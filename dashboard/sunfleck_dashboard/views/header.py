"""The header: the menu of pages, what acts on the whole state, and notices."""

from collections.abc import Iterable
from dataclasses import replace

from markupsafe import Markup

from sunfleck_dashboard.cards import Card, Form, Prose
from sunfleck_dashboard.controls import Choice, Control, button, menu, segments
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.pages.compare.short_cuts import ShortCuts
from sunfleck_dashboard.pages.compare.yours import Yours
from sunfleck_dashboard.pages.places import SHORT_CUTS, YOUR_MODEL, where
from sunfleck_dashboard.state.saving import LARGEST_FILE
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.words import paragraphs

#: The pages that are one click away.
_FIRST = ("explore", "compare", SHORT_CUTS)
#: The rest, by the menu that holds them.
_GROUPS = {
    "The canopy": ("leaves", "layers", "crowns", "spectrum", "above"),
    "Your data": ("sensitivity", "measured", YOUR_MODEL, "site"),
    "Learn": ("basics", "lessons", "papers", "thick"),
}
#: Each place's name, and the question that it answers.
_PLACES = {key: (page.title, page.question) for key, page in PAGES.items()} | {
    SHORT_CUTS: (ShortCuts.label, ShortCuts.question),
    YOUR_MODEL: (Yours.label, Yours.question),
}
_INVITATION = Choice("basics", "New to this? Start with Basics")
_ACTIONS = (
    button("link", "Copy link", "Copy an address that opens exactly this: page, canopy, pin and lesson step."),
    button("save", "Save", "Save all this as a scenario file."),
    Control("file", "open", "Open", "Open a scenario file.", high=LARGEST_FILE),
)


def _items(keys: Iterable[str], group: str = "") -> list[Choice]:
    return [Choice(key, _PLACES[key][0], group, _PLACES[key][1]) for key in keys]


def _navigation() -> list[Control]:
    """A row for a wide screen, then one menu of everything for a narrow one. The styles show one or the other."""
    first = segments("page", "Main pages", "", {key: _PLACES[key][0] for key in _FIRST})
    row = [replace(first, look="tabs wide")]
    row += [menu("page", name, "", _items(keys), "tabs wide") for name, keys in _GROUPS.items()]
    row.append(Control("segments", "page", "For beginners", choices=(_INVITATION,), look="beginners wide"))
    grouped = [item for name, keys in _GROUPS.items() for item in _items(keys, name)]
    return [*row, menu("page", "Pages", "", [_INVITATION, *_items(_FIRST), *grouped], "tabs compact")]


_NAVIGATION = _navigation()


def header(store: Store) -> list[Card]:
    theme = button("theme", "Light" if store.dark else "Dark", "Switch between the light and dark themes.")
    # The browser puts this title on its tab.
    pages = Form("tabs", _NAVIGATION, {"page": where(store)}, title=_PLACES[where(store)][0], look="bare")
    return [pages, Form("actions", [*_ACTIONS, theme], look="bare")]


def notices(store: Store) -> list[Card]:
    if not store.notices:
        return []
    said = paragraphs(store.notices, "note")
    return [Prose("notices", Markup("<div role='alert'>{}</div>").format(said), look="notices")]
