"""Controls described as data. The same description draws an input and checks a value from it or a link."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from sunfleck.basics.naming import choose
from sunfleck.basics.quantities import QUANTITIES

Value: TypeAlias = float | str | bool
_LONGEST_TEXT = 200


class Choice(NamedTuple):
    value: str
    label: str
    group: str = ""
    #: A line under the label. Only a menu and toggles show it.
    note: str = ""


@dataclass(frozen=True)
class Control:
    """One input. A select with no `choices` takes any short text, and its page supplies them."""

    kind: Literal["slider", "number", "select", "segments", "toggles", "menu", "check", "text", "button", "file"]
    key: str
    label: str
    help: str = ""
    default: Value = ""
    symbol: str = ""
    low: float = 0
    high: float = 1
    step: float = 0.01
    choices: tuple[Choice, ...] = ()
    #: CSS classes, such as ``primary``.
    look: str = ""
    #: For toggles, whose value is their chosen ones with commas between: each choice's colour and dash.
    strokes: tuple[tuple[str, tuple[int, ...]], ...] = ()

    @property
    def holds_value(self) -> bool:
        return self.kind not in ("button", "file")

    def current(self) -> "Control":
        """The control as it is to be shown now. Only a menu of schemes ever changes."""
        return self

    def read(self, given: object) -> Value:
        """A valid value, or a ValueError that says why this is none."""
        if self.kind == "check":
            return choose(self.key, {"1": "true", "0": "false"}.get(str(given), given), ("true", "false")) == "true"
        if self.kind in ("slider", "number"):
            try:
                number = float(str(given).replace("−", "-"))
            except ValueError:
                number = math.nan
            if not self.low <= number <= self.high:
                shown = str(given)[:40] or "empty"
                raise ValueError(f"{self.key} is {shown}, but must be a number from {self.low:g} to {self.high:g}")
            return number
        text = f"{given:g}" if isinstance(given, float) else str(given)
        if len(text) > _LONGEST_TEXT:
            raise ValueError(f"{self.key} has {len(text)} characters, but may have {_LONGEST_TEXT}")
        values = [choice.value for choice in self.choices]
        return choose(self.key, text, values) if values and text not in values else text


def slider(name: str, **changes: Any) -> Control:
    """A slider for a quantity in the engine's table."""
    quantity = QUANTITIES[name]
    fields = {field: getattr(quantity, field) for field in ("label", "help", "symbol", "low", "high")}
    return Control(**{"kind": "slider", "key": name, **fields, **changes})


def choices(labels: dict[str, str] | Iterable[str]) -> tuple[Choice, ...]:
    """Choices from values with their labels, or from values that are their own labels."""
    pairs = labels.items() if isinstance(labels, dict) else ((x, x) for x in labels)
    return tuple(Choice(value, label) for value, label in pairs)


def select(key: str, label: str, help: str, labels: dict[str, str] | Iterable[str], default: str = "") -> Control:
    listed = choices(labels)
    return Control("select", key, label, help, default or (listed[0].value if listed else ""), choices=listed)


def segments(key: str, label: str, help: str, labels: dict[str, str]) -> Control:
    return Control("segments", key, label, help, next(iter(labels)), choices=choices(labels))


def menu(key: str, label: str, help: str, items: Iterable[Choice], look: str = "") -> Control:
    """Choices that act, such as downloads. A select would act on each one that an arrow key passes."""
    return Control("menu", key, label, help, choices=tuple(items), look=look)


def button(key: str, label: str, help: str, look: str = "") -> Control:
    return Control("button", key, label, help, look=look)
