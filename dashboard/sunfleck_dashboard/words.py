"""Numbers as people read them, and text made safe for the page."""

import logging
from collections.abc import Iterable

from markupsafe import Markup, escape


def fixed(value: float, digits: int = 3, sign: str = "") -> str:
    """With a true minus sign, and none on a value that rounds to zero."""
    return f"{round(float(value), digits) + 0.0:{sign}.{digits}f}".replace("-", "−")


def signed(value: float, digits: int = 3) -> str:
    return fixed(value, digits, "+")


def percent(value: float, digits: int = 1) -> str:
    return f"{fixed(100 * value, digits)}\u202f%"


def brief(value: float | str) -> str:
    """A setting's value, as a table shows it."""
    return value if isinstance(value, str) else f"{value:.4g}"


def rich(text: str) -> Markup:
    """Text in which **stars** make bold, and nothing else means anything."""
    parts = [escape(part) for part in text.split("**")]
    return Markup().join(Markup("<b>{}</b>").format(x) if i % 2 else x for i, x in enumerate(parts))


def plain(text: str) -> str:
    """A user's text, made safe to put among stars: a word joiner keeps any two of its own apart."""
    return text.replace("*", "*\u2060")


def unmarked(text: str) -> str:
    """Text with stars, as it reads without its bold."""
    return text.replace("**", "").replace("\u2060", "")


def paragraphs(texts: Iterable[str], look: str = "") -> Markup:
    return Markup().join(Markup('<p class="{}">{}</p>').format(look, rich(text)) for text in texts)


def failure(error: Exception) -> Markup:
    """What stands in place of a view that failed. The traceback goes to the server's log."""
    logging.getLogger("sunfleck").error("A view failed", exc_info=error)
    return paragraphs([f"This view could not be drawn ({error}). Change the canopy, or press Reset."], "note")
