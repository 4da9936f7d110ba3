"""The header: the pages' tabs, what acts on the whole state, and notices."""

from dataclasses import replace

from markupsafe import Markup

from sunfleck_dashboard.cards import Card, Form, Prose
from sunfleck_dashboard.controls import Control, button, segments
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.state.saving import LARGEST_FILE
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.words import paragraphs

TABS = replace(segments("page", "Page", "", {key: page.title for key, page in PAGES.items()}), look="tabs")
_ACTIONS = (
    button("link", "Copy link", "Copy an address that opens exactly this: page, canopy, pin and lesson step."),
    button("save", "Save", "Save all this as a scenario file."),
    Control("file", "open", "Open", "Open a scenario file.", high=LARGEST_FILE),
)


def header(store: Store) -> list[Card]:
    theme = button("theme", "Light" if store.dark else "Dark", "Switch between the light and dark themes.")
    return [Form("tabs", [TABS], {"page": store.page}, look="bare"), Form("actions", [*_ACTIONS, theme], look="bare")]


def notices(store: Store) -> list[Card]:
    if not store.notices:
        return []
    said = paragraphs(store.notices, "note")
    return [Prose("notices", Markup("<div role='alert'>{}</div>").format(said), look="notices")]
