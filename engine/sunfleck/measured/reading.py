"""A file of leaf angles as a distribution for each group, and the groups in order of height."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

from sunfleck.angles.observed import Measured
from sunfleck.files.decoding import Source
from sunfleck.files.table import read_table
from sunfleck.measured import tables

_HEIGHTS = ("top|upper|high|sun|over", "mid|cent|inter", "bottom|low|base|shade|under")


def top_first(names: Iterable[str]) -> list[str]:
    """Put canopy levels in order from the top, if their names say (top, middle, bottom…).

    Parameters
    ----------
    names : iterable of str
        The levels, such as the result of `read_leaf_angles`.

    Returns
    -------
    list of str
        The levels from the top, or as given if their names do not tell. One that stands for the whole canopy
        is left out.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.measured.top_first(["Lower", "Whole", "Upper"])
    ['Upper', 'Lower']
    """
    names = list(names)
    levels = [name for name in names if not re.search(r"\b(whole|all|total)\b", name, re.IGNORECASE)] or names
    heights = {x: [i for i, words in enumerate(_HEIGHTS) if re.search(words, x, re.IGNORECASE)] for x in levels}
    return sorted(levels, key=lambda name: fmean(heights[name])) if all(heights.values()) else levels


def read_leaf_angles(
    source: Source,
    column: str | None = None,
    *,
    group_by: str | Sequence[str] = (),
    where: Mapping[str, str] | None = None,
    weights: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
) -> dict[str, Measured]:
    r"""Read leaf inclinations from CSV, TSV or xlsx, a leaf a row or as a histogram.

    Whatever had to be assumed, or left out, is told as a warning. What is ambiguous raises a ValueError.

    Parameters
    ----------
    source : path or bytes
        The file, or its content.
    column : str, optional
        The inclinations: numbers, or classes such as ``10-20``. By default, the one column that looks like them.
    group_by : str or list of str, optional
        Columns whose values split the leaves into groups, such as a canopy level.
    where : dict, optional
        Keep only rows with these values, such as ``{"Species": "pendula"}``.
    weights : str, optional
        The column of a histogram's counts, or of each leaf's area. By default a column that plainly holds counts;
        ``none`` for no weights.
    unit : {"degrees", "radians"}, optional
        Needed if neither the header nor the values show it.
    encoding : str, optional
        The file's code page, if it is neither Unicode nor Windows-1252.

    Returns
    -------
    dict
        A `Measured` distribution for each group, in the file's order. With no groups, its one key is ``all``.

    Examples
    --------
    >>> import sunfleck as sf
    >>> table = b"level,angle\ntop,70\ntop,50\nbottom,20"
    >>> round(sf.measured.read_leaf_angles(table, group_by="level")["top"].mean_angle)
    60
    """
    grouping = [group_by] if isinstance(group_by, str) else list(group_by)
    named = [name for name in (column, weights, *grouping, *(where or {})) if name]
    table = read_table(source, [*named, *tables.LIKELY_HEADERS], encoding=encoding)
    found = tables.groups(table, column, grouping, where, weights, unit)
    for note in found.notes:
        warnings.warn(note, stacklevel=2)
    return found.angles
