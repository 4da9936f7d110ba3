"""How a calculation ended, as plain data that can pass between processes."""

import traceback
from collections.abc import Callable
from typing import Any, NamedTuple


class Outcome(NamedTuple):
    """A value, or else an `error` for the visitor and its `trace` for the server's log."""

    value: Any = None
    error: str = ""
    trace: str = ""


def failed(error: Exception) -> Outcome:
    # A ValueError is written for the user. Any other needs its name to make sense.
    cause = str(error) if isinstance(error, ValueError) and str(error) else f"{type(error).__name__}: {error}"
    return Outcome(error=cause, trace="".join(traceback.format_exception(error)))


def attempt(calculate: Callable[[], Any]) -> Outcome:
    try:
        return Outcome(calculate())
    except Exception as error:
        return failed(error)
