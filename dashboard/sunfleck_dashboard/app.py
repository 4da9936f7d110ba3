"""The app: a session, and three surfaces that follow its store."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any
from urllib.parse import quote

import panel as pn
from bokeh.document import Document
from param.parameterized import discard_events

from sunfleck_dashboard.internals import leave_no_message_queued, set_curdoc
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.resources import asset
from sunfleck_dashboard.session import Session, history, links
from sunfleck_dashboard.state.saving import as_query
from sunfleck_dashboard.views.header import header, notices
from sunfleck_dashboard.views.sheet import sheet
from sunfleck_dashboard.views.sidebar import sidebar
from sunfleck_dashboard.views.surface import Surface


@cache
def _prepare_pages() -> None:
    for page in PAGES.values():
        page.prepare()


class App:
    def __init__(self, query: Mapping[str, object], document: Document | None = None) -> None:
        _prepare_pages()
        leave_no_message_queued()
        self._document = document
        self._shared_with_python = False
        self.session = Session(self._later if document else None, self._download)
        self.session.load(query)
        self._sheet, self._sidebar = (Surface(region, self.session.handle) for region in ("sheet", "sidebar"))
        self._header: Surface | None = None
        store = self.session.store
        store.param.watch(self._changed, [name for name in store.param if name != "name"])

    def page(self) -> pn.Template:
        """The whole dashboard."""
        self._header = Surface("masthead", self.session.handle)
        self._refresh()
        template = pn.Template(
            asset("page.html"), items={"header": self._header, "sidebar": self._sidebar, "sheet": self._sheet}
        )
        template.add_variable("styles", asset("page.css"))
        template.add_variable("logo", f"data:image/svg+xml,{quote(asset('logo.svg'))}")
        return template

    def embedded(self) -> pn.Row:
        """The sidebar and the page alone."""
        self._refresh()
        self._sidebar.param.update(sizing_mode=None, width=300, margin=(0, 16, 0, 0))
        return pn.Row(self._sidebar, self._sheet, sizing_mode="stretch_width", styles={"background": "white"})

    def close(self, _: object) -> None:
        """Stop a departed visitor's work, and let go of their state even if Panel keeps the document."""
        self.session.runner.close()
        for surface in filter(None, (self._header, self._sidebar, self._sheet)):
            surface.disconnect()

    def attach(self, document: Document) -> None:
        """Let an embedded page use the turns of the server that has come to show it."""
        self._document, self._shared_with_python = document, True
        self.session.runner.later = self._later
        document.on_session_destroyed(lambda _: self._detach(document))

    def _detach(self, document: Document) -> None:
        """Stop an embedded page's work when its tab has closed. Its state lives on, for whoever holds it."""
        if document is self._document:
            self._document, self._shared_with_python = None, False
            self.session.runner.stop_all()
            self.session.runner.later = None
            with discard_events(self.session.store):
                self.session.store.jobs = {}

    def _changed(self, *_: Any) -> None:
        # Python may set an embedded page's state from any thread, but Bokeh's models may change only on their turn.
        if self._shared_with_python and pn.state.curdoc is not self._document:
            self._later(self._refresh)
        else:
            self._refresh()

    def _refresh(self) -> None:
        store, page = self.session.store, self.session.page()
        self._sheet.present([*sheet(page), *notices(store)], store.dark, store.dragging)
        self._sidebar.present(sidebar(page))
        if self._header is not None:
            theme = "dark" if store.dark else "light"
            self._header.present(
                header(store),
                link=as_query(links.to_keep(store)),
                share=as_query(links.to_share(store)),
                place=history.place(store),
                theme=theme,
                mode="lesson" if store.lesson else "",
            )

    def _download(self, name: str, data: bytes) -> None:
        self._sheet.download(name, data)

    def _later(self, work: Callable[[], None]) -> None:
        def held() -> None:
            with set_curdoc(self._document), pn.io.hold():
                work()

        def when_loaded() -> None:
            # Until the browser says that it has drawn the page, Panel drops the changes that it has held.
            with set_curdoc(self._document):
                pn.state.onload(held)

        if self._document and self._document.session_context:
            self._document.add_next_tick_callback(when_loaded)
