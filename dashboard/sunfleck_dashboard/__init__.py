"""Sunfleck's dashboard. Its only public name is `embed`, which shows one page in a notebook."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from panel.viewable import Viewable

__all__ = ["embed"]


def embed(page: str = "explore", **settings: float | str) -> "Viewable":
    """One page with the sidebar, as a Panel object. `settings` are link parameters, such as ``lai=5``."""
    from sunfleck_dashboard.app import App  # not at the top, so that worker processes need not load Panel

    return App({"page": page, **{key: str(value) for key, value in settings.items()}}).embedded()
