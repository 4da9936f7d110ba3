"""Objects that show themselves as a small table, in a terminal and in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Values


class Summary(NamedTuple):
    """A title, rows of which the first is the header, and any remarks."""

    title: str
    rows: Sequence[Sequence[str]]
    remarks: Sequence[str] = ()


class Tabular(ABC):
    """Prints as its `_summary`."""

    @abstractmethod
    def _summary(self) -> Summary: ...

    def __repr__(self) -> str:
        title, rows, remarks = self._summary()
        first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = [
            "  ".join([row[0].ljust(first), *(cell.rjust(width) for cell, width in zip(row[1:], others, strict=True))])
            for row in rows
        ]
        return "\n".join([title, *(line.rstrip() for line in lines), *remarks])

    def _repr_html_(self) -> str:
        title, (header, *rows), remarks = self._summary()

        def row(cells: Sequence[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(row(cells, "td") for cells in rows)
        table = f"<table><thead>{row(header, 'th')}</thead><tbody>{body}</tbody></table>"
        return f"<p><b>{escape(title)}</b></p>{table}" + "".join(f"<p>{escape(remark)}</p>" for remark in remarks)


def brief(values: Values, style: str = ".4g") -> str:
    """A number, or the range of an array's known values."""
    array = np.ma.filled(values, np.nan) if isinstance(values, np.ma.MaskedArray) else np.asarray(values)
    known = array[~np.isnan(array)]
    if not known.size:
        return "NaN"
    low, high = format(known.min(), style), format(known.max(), style)
    return low if low == high else f"{low} to {high}"


def extent(shape: tuple[int, ...], dims: Sequence[object]) -> str:
    """An array's shape in words, as in ``site 2 × time 48``. The `dims` name its last axes."""
    names = ["" for _ in range(len(shape) - len(dims))] + [str(dim) for dim in dims]
    return " × ".join(f"{name} {size}".strip() for name, size in zip(names, shape, strict=True))
