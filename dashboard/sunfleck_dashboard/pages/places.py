"""Where the menu and the browser's history can lead: each page, and two views that are places of their own."""

from sunfleck_dashboard.state.store import Store

SHORT_CUTS, YOUR_MODEL = VIEWS = ("compare:costs", "compare:yours")


def where(store: Store) -> str:
    """One of the `VIEWS`, or else the page's key."""
    view = f"{store.page}:{store.options.get(f'{store.page}.view')}"
    return view if view in VIEWS else str(store.page)
