"""The session itself: a visitor's store, pages and jobs."""

from collections.abc import Callable, Mapping
from typing import Any

from param.parameterized import batch_call_watchers

from sunfleck_dashboard.controls import Value
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.pages.base import Page, Services
from sunfleck_dashboard.session import links, routing
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.state.uploads import Inbox
from sunfleck_dashboard.words import plain
from sunfleck_dashboard.work.answers import Answers
from sunfleck_dashboard.work.jobs import Jobs
from sunfleck_dashboard.work.runner import Later, Runner


class Session:
    """It needs no browser, so tests and lessons can drive it directly."""

    def __init__(self, later: Later | None = None, download: Callable[[str, bytes], None] = lambda *_: None) -> None:
        self.store: Store = Store()  # type: ignore[no-untyped-call]
        self.store.param.page.objects = list(PAGES)
        self.runner = Runner(later)
        self.jobs = Jobs(self.store, self.runner)
        self._services = Services(self.jobs, Answers(self.store, self.runner), self.load, download)
        #: Sends the visitor a file, given its name and content.
        self.download = download
        self.inbox = Inbox()
        #: The pages that have been needed so far.
        self.pages: dict[str, Page] = {}

    def page(self, key: str = "") -> Page:
        """A page, by default the one on show. It is made when first needed."""
        key = key or self.store.page
        if key not in self.pages:
            self.pages[key] = PAGES[key](self.store, self._services)
        return self.pages[key]

    def handle(self, key: str, value: Any = True, dragging: bool = False) -> None:
        """Do what a control asks. A bad value changes nothing and brings a notice."""
        with batch_call_watchers(self.store):
            self.store.notices, self.store.dragging = (), dragging
            try:
                routing.route(self, key, value)
            except ValueError as error:
                self.store.notify(f"Nothing was changed: {plain(str(error))}.")

    def entries(self) -> dict[str, Value]:
        """The page and its settings, as a link's names and values."""
        return links.entries(self.store)

    def load(self, given: Mapping[str, object]) -> None:
        """Take the state of a link or a file. Each bad value is named in a notice, and the rest still loads."""
        with batch_call_watchers(self.store):
            links.load(self, given)
