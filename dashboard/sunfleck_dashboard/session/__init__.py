"""One visitor's session: what each message from the browser, and each entry of a link, does to the store."""

from sunfleck_dashboard.session.core import Session

__all__ = ["Session"]
