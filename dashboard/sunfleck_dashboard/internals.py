"""All that Sunfleck's Python uses of Panel and Bokeh beyond their documented interfaces.

pyproject.toml bounds both to the versions that have been tested. See docs/browser.md before raising the bounds.
"""

from urllib.parse import urlsplit

from bokeh.server.views.ws import WSHandler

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
