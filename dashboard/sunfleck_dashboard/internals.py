"""All that Sunfleck's Python uses of Panel, Param and Bokeh beyond their documented interfaces.

pyproject.toml bounds them to the versions that have been tested. See docs/browser.md before raising the bounds.
"""

from collections.abc import Callable
from functools import cache
from typing import Any
from urllib.parse import urlsplit

import panel as pn
import param
from bokeh.application import Application
from bokeh.document import Document
from bokeh.server.views.ws import WSHandler
from panel.io import document as panel_document
from panel.io.application import build_applications
from panel.io.state import set_curdoc as set_curdoc  # says which visitor a callback works for
from param.parameterized import Parameters as Parameters  # the class of an object's `.param`

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def allow_own_loopback_pages() -> None:
    """Let a page that this server gave out as 127.0.0.1 connect, as one given out as localhost may.

    Otherwise `panel serve --address 127.0.0.1` refuses the very address that it prints, unless Tornado is 6.6 or
    newer. An app has no documented way to add to the origins on the command line.
    """
    is_listed = WSHandler.check_origin

    def check_origin(self: WSHandler, origin: str) -> bool:
        page = urlsplit(origin)
        is_own_page = page.hostname in _LOOPBACK and page.netloc == self.request.host
        return is_own_page or is_listed(self, origin)

    WSHandler.check_origin = check_origin  # type: ignore[method-assign]


@cache
def leave_no_message_queued() -> None:
    """Mend a race in Panel 1.9, which would freeze a visitor's controls while they wait for an answer.

    A task that ends a slow write, such as a download, clears the flag that the next task needs to send its own
    message. That message then stays queued until another comes. Later versions have another queue.
    """
    if not hasattr(panel_document, "_WRITE_MSGS"):
        return
    send_if_flagged = panel_document._dispatch_msgs

    async def send(doc: Document) -> None:
        if doc in panel_document._WRITE_MSGS:
            panel_document._WRITE_BLOCK[doc] = True
        await send_if_flagged(doc)  # type: ignore[no-untyped-call]

    panel_document._dispatch_msgs = send


def use_own_stylesheets(document: Document) -> None:
    """Point Panel's stylesheets at this server, and not at the internet.

    Panel does so itself while it writes a page, which it never does for a session that a websocket began.
    """
    document.template_variables["dist_url"] = "static/extensions/panel/"


def bokeh_applications(pages: dict[str, Callable[[], Any]], title: str) -> dict[str, Application]:
    """What `pn.serve` makes of these paths and functions, without the listening socket that it would add."""
    return build_applications(dict(pages), title=title, location=False)


class ShownRow(pn.Row):
    """A row that is told in which document it is about to be shown."""

    def _shown_in(self, document: Document) -> None:
        raise NotImplementedError

    def _get_model(self, doc: Document, *args: Any, **kwargs: Any) -> Any:
        self._shown_in(doc)
        return super()._get_model(doc, *args, **kwargs)


def empty_choices(selector: "param.Selector[Any]") -> None:
    """Fill the lists that a selector's constructor expects, for one that looks its choices up elsewhere."""
    selector.names, selector._objects = {}, []
