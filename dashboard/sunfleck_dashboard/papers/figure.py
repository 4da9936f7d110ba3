"""A paper's figure as data, and the few kinds of chart that all of them are drawn with."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from sunfleck.basics.arrays import Array, read_only
from sunfleck.halfspace import FitRangeWarning
from sunfleck_dashboard.cards import Card, Cell, Chart, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Image, Line, Plot
from sunfleck_dashboard.papers.claims import Claim

Data: TypeAlias = Mapping[str, Array]
Computed: TypeAlias = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Figure:
    """`compute(**arguments)` uses only ``np`` and ``sf``, so its own source serves as "Show the Python"."""

    key: str
    title: str
    caption: str
    compute: Callable[..., Computed]
    draw: Callable[[Data], Sequence[Card]]
    claims: Callable[[Data], Sequence[Claim]]
    arguments: Mapping[str, object] = field(default_factory=dict)
    #: Link parameters that set up the same canopy, where it is one.
    scenario: Mapping[str, object] | None = None

    def python(self) -> str:
        call = ", ".join(f"{name}={value!r}" for name, value in self.arguments.items())
        source = inspect.getsource(self.compute).replace(" -> Computed:", ":", 1)
        largest = "{name: float(np.nanmax(np.abs(values))) for name, values in data.items()}"
        return f"\n{source}\n\ndata = {self.compute.__name__}({call})\nnumbers = {largest}\nprint(numbers)\n"


@cache
def computed(figure: Figure) -> Data:
    with warnings.catch_warnings(action="ignore", category=FitRangeWarning):  # the papers probe their fits' edges
        return {name: read_only(values) for name, values in figure.compute(**figure.arguments).items()}


def worst(values: Array) -> float:
    return float(np.abs(values).max())


def curves(title: str, x: Axis, label: str, lines: Iterable[Line], span: int = 4, look: str = "") -> Chart:
    return Chart("", build.curves(x, label, lines), title=title, span=span, look=look)


def heatmap(title: str, x: Axis, y: Axis, image: Image, span: int = 4, look: str = "short") -> Chart:
    return Chart("", Plot(x, y, image=image), title=title, span=span, look=look)


def table(
    title: str, headers: Sequence[str], rows: Iterable[Sequence[Any]], style: str = ".3f", span: int = 12
) -> Table:
    def cell(value: Any) -> Cell | str:
        return value if isinstance(value, str) else Cell(float(value), f"{value:z{style}}".replace("-", "−"))

    return Table(
        "", headers, [[cell(value) for value in row] for row in rows], title=title, span=span, look="recomputed"
    )


def numbered(cards: Sequence[Card]) -> list[Card]:
    return [replace(card, key=f"panel-{number}") for number, card in enumerate(cards, start=1)]
