"""A user's scheme may fail. That is said in a sentence, and the other schemes are still drawn."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from sunfleck_dashboard.state.schemes import is_users, label
from sunfleck_dashboard.words import plain

T = TypeVar("T")


class SchemeError(ValueError):
    """Its text is a whole sentence, fit for the page."""


class _NotFiniteError(ValueError):
    pass


@contextmanager
def blamed_on(name: str) -> Iterator[None]:
    """Turn any error in the block into a `SchemeError`, if the scheme is a user's. Our own faults stay faults."""
    try:
        yield
    except Exception as error:
        if isinstance(error, SchemeError) or not is_users(name):
            raise
        if isinstance(error, _NotFiniteError):
            raise SchemeError(f"{plain(label(name))} gives no finite result for this canopy.") from error
        cause = f"{type(error).__name__}: {str(error)[:300]}".removesuffix(": ")
        raise SchemeError(plain(f"{label(name)} failed on this canopy ({cause}).")) from error


def require_finite(values: ArrayLike) -> None:
    if not np.isfinite(values).all():
        raise _NotFiniteError("a result is not a finite number")


def each_scheme(names: Iterable[str], calculate: Callable[[str], T]) -> tuple[dict[str, T], list[str]]:
    """The result for each scheme that gives one, and a sentence on each that does not."""
    found, failures = {}, []
    for name in dict.fromkeys(names):
        try:
            with blamed_on(name):
                found[name] = calculate(name)
        except SchemeError as error:
            failures.append(str(error))
    return found, failures
