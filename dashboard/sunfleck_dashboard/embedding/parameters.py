"""Param parameters made from the table of settings, so that their bounds, choices and words are stated once."""

from collections.abc import Callable
from typing import Any

import param

from sunfleck_dashboard.controls import Control
from sunfleck_dashboard.internals import empty_choices


class _Menu(param.Selector):  # type: ignore[type-arg]
    """A selector that looks its choices up each time, since a scheme can be registered at any moment."""

    __slots__ = ("look_up",)

    def __init__(self, look_up: Callable[[], Control], **described: Any) -> None:
        self.look_up = look_up
        super().__init__(check_on_set=True, **described)

    def get_range(self) -> dict[str, Any]:
        return {choice.label: choice.value for choice in self.look_up().choices}

    @property
    def objects(self) -> list[str]:
        return [choice.value for choice in self.look_up().choices]

    @objects.setter
    def objects(self, _: object) -> None:
        """Param's constructor calls this, and expects it to fill its own lists. They are never read."""
        empty_choices(self)


def parameter(control: Control, default: object) -> Any:
    described: Any = {"default": default, "label": f"{control.label} {control.symbol}".strip(), "doc": control.help}
    if control.kind in ("slider", "number") and isinstance(default, int):
        step = max(int(control.step), 1)
        return param.Integer(bounds=(int(control.low), int(control.high)), step=step, **described)
    if control.kind in ("slider", "number"):
        return param.Number(bounds=(control.low, control.high), step=control.step, **described)
    if control.kind == "check":
        return param.Boolean(**described)
    if control.kind == "toggles":
        return param.List(item_type=str, **described)
    if control.kind == "text":
        return param.String(**described)
    return _Menu(control.current, **described)
