"""Text forms such as ``chi:0.25``: a name, then optional numbers after a colon."""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from difflib import get_close_matches
from typing import Generic, TypeVar

T = TypeVar("T")


def plain(name: str) -> str:
    """A name reduced to what tells it apart: no case, spaces, hyphens or underscores."""
    return re.sub(r"[\s_\-‐‑–]+", "", name).casefold()


def choose(kind: str, given: object, names: Iterable[str]) -> str:
    """The valid name that `given` spells, or a ValueError that lists them all."""
    spellings = {plain(name): name for name in names}
    wanted = plain(str(given))
    if wanted in spellings:
        return spellings[wanted]
    close = get_close_matches(wanted, spellings, n=1, cutoff=0.75)
    hint = f" (did you mean {spellings[close[0]]!r}?)" if close else ""
    raise ValueError(f"unknown {kind} {given!r}{hint}; valid names are {', '.join(spellings.values())}")


def text_form(name: str, *numbers: float) -> str:
    """The text that `Registry.get` reads back to the same numbers."""
    return f"{name}:{','.join(repr(float(n)).removesuffix('.0') for n in numbers)}" if numbers else name


class Registry(Generic[T]):
    """The named makers of one kind of thing."""

    def __init__(self, kind: str, base: type, makers: Mapping[str, Callable[..., T]]) -> None:
        self._kind = kind
        self._base = base
        self.makers = dict(makers)
        self._signatures = {name: inspect.signature(maker) for name, maker in makers.items()}

    def __iter__(self) -> Iterator[str]:
        return iter(self.makers)

    def add(self, name: str, maker: Callable[..., T]) -> None:
        """Add a maker, in place of any whose name is spelt alike."""
        for known in [known for known in self.makers if known != name and plain(known) == plain(name)]:
            self.remove(known)
        self.makers[name], self._signatures[name] = maker, inspect.signature(maker)

    def remove(self, name: str) -> None:
        del self.makers[name], self._signatures[name]

    def get(self, given: T | str) -> T:
        """The object itself, or the one that a text form stands for."""
        if not isinstance(given, str) and isinstance(given, self._base):
            return given
        head, _, tail = str(given).replace("−", "-").partition(":")
        name = head if head in self.makers else choose(self._kind, head.strip(), self.makers)
        try:
            numbers = [float(part) for part in tail.split(",")] if tail.strip() else []
            self._signatures[name].bind(*numbers)
        except (TypeError, ValueError):
            wanted = ",".join(self._signatures[name].parameters)
            form = f"{name}:{wanted}, with numbers after the colon" if wanted else f"{name}, with no number"
            raise ValueError(f"{self._kind} {given!r} must be written {form}") from None
        return self.makers[name](*numbers)
