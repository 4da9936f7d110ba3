"""The Panel object that `embed` returns."""

import asyncio
import sys
from collections.abc import Callable
from typing import Any

from bokeh.document import Document

from sunfleck_dashboard.app import App
from sunfleck_dashboard.embedding.state import State
from sunfleck_dashboard.internals import ShownRow


class Embedded(ShownRow):
    """One page beside its sidebar. It is a `panel.Row`, and `embed` makes it.

    Attributes
    ----------
    state : State
        Its settings, to read, set and watch from Python.
    """

    state: State
    _app: App

    @classmethod
    def _of(cls, app: App) -> "Embedded":
        row = app.embedded()  # drawn at once, however slow, so that a saved notebook has its picture
        embedded = cls(*row, sizing_mode=row.sizing_mode, styles=row.styles)
        embedded._app, embedded.state = app, State(app.session.store)
        return embedded

    def clone(self, *objects: Any, **params: Any) -> "Embedded":
        """Another layout of the same page, with the same `state`. The arguments are those of `panel.Row.clone`."""
        copy: Embedded = super().clone(*objects, **params)
        copy._app, copy.state = self._app, self.state
        return copy

    def _shown_in(self, document: Document) -> None:
        """Only now is it known where slow work can report back. Until then, all work is done at once."""
        if document.session_context:
            self._app.attach(document)
        elif later := _kernels_turn():
            self._app.session.runner.later = later


def _kernels_turn() -> Callable[[Callable[[], None]], Any] | None:
    """In a notebook, a way to run a function between its cells."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not hasattr(shell, "kernel"):
        return None
    try:
        return asyncio.get_running_loop().call_soon_threadsafe
    except RuntimeError:  # it is being shown from some other thread
        return None
