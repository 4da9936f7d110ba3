"""Measured leaf angles from a table: a leaf a row, or a histogram."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sunfleck.angles.measured import Measured
from sunfleck.arrays import Array
from sunfleck.files.table import Table, key
from sunfleck.naming import choose

#: Headers that help the reader to tell the header row from a title.
LIKELY_HEADERS = ("angle", "angle_degree", "leaf_angle", "inclination", "theta", "count", "frequency", "species")
_ANGLE = re.compile(r"angl|inclin|theta|tilt|zenith|degree|θ|winkel|^lia$|^class$|^bin$|midpoint")
_NOT_INCLINATION = re.compile(r"azim|sun|solar")
_COUNT = re.compile(r"count|freq|fraction|share|percent|proportion|weight|density|number|leaves|^n$|^f$|^p$|^$")
_LOWER, _UPPER = re.compile(r"lower|from|min|start|low$"), re.compile(r"upper|to$|^to|max|end|high$")
_RANGE = re.compile(r"[\[(]?(\d+(?:[.]\d+)?)\s*°?\s*(?:-|–|—|to|,\s|\.\.)\s*(\d+(?:[.]\d+)?)\s*°?[\])]?")
_MOST_GROUPS = 500


class Groups(NamedTuple):
    """A distribution and a count of rows for each group, in the file's order, and what was assumed."""

    angles: dict[str, Measured]
    rows: dict[str, int]
    notes: list[str]


def angle_columns(table: Table) -> list[str]:
    """The headers that look like inclinations."""
    named = [x for x in table.headers if _ANGLE.search(key(x)) and not _NOT_INCLINATION.search(key(x))]
    if edges := _edge_columns(table):
        return [table.headers[edges[0]]]
    return named or table.headers[: len(table.headers) == 1]


def _edge_columns(table: Table) -> tuple[int, int] | None:
    lower, upper = ([i for i, x in enumerate(table.headers) if pattern.search(key(x))] for pattern in (_LOWER, _UPPER))
    paired = len(lower) == len(upper) == 1 and upper[0] == lower[0] + 1
    return (lower[0], upper[0]) if paired else None


def _spelling(text: str) -> str:
    return " ".join(text.split()).casefold()


def _classes(table: Table, column: int) -> tuple[Array, Array | None]:
    """Angles, or the lower and upper edges of classes."""
    edges = _edge_columns(table)
    if edges and column == edges[0]:
        return table.numbers(column), table.numbers(edges[1])
    if _RANGE.fullmatch(table.columns[column][0]):
        found = [_RANGE.fullmatch(cell) for cell in table.columns[column]]
        if None in found:
            at = found.index(None)
            raise ValueError(f"row {table.rows[at]}: {table.columns[column][at][:40]!r} is not a class such as 10-20")
        lower, upper = np.array([match.groups() for match in found if match], dtype=float).T
        return lower, upper
    return table.numbers(column), None


def _to_degrees(table: Table, column: int, largest: float, unit: str | None) -> float:
    header = table.headers[column].casefold()
    if unit is None and re.search(r"(?<![a-z])rad(?:ians?|s)?(?![a-z])", header):
        unit = "radians"
    elif unit is None and (re.search(r"deg|°", header) or largest > np.pi):
        unit = "degrees"
    if unit is None:
        raise ValueError(
            f"{table.headers[column]} goes no higher than {largest:.3g}, so it could be in radians or in degrees; "
            "say which unit it has"
        )
    return 180 / np.pi if choose("unit", unit, ("degrees", "radians")) == "radians" else 1.0


def _regular(angles: Array) -> bool:
    steps = np.diff(np.sort(angles))
    return len(angles) >= 3 and steps[0] > 0 and bool(np.allclose(steps, steps[0], rtol=0.02))


def _edges_of(labels: Array, notes: list[str]) -> tuple[Array, Array]:
    width = np.ptp(labels) / (len(labels) - 1)
    first, last = labels.min() / width, (90 - labels.max()) / width
    kind, shift = "mid-angles", 0.5
    if np.allclose([first, last], [0, 1], atol=0.02):
        kind, shift = "lower edges", 0.0
    elif np.allclose([first, last], [1, 0], atol=0.02):
        kind, shift = "upper edges", 1.0
    notes.append(f"The table was read as a histogram of {width:.3g}° classes, labelled by their {kind}.")
    return np.clip(labels - shift * width, 0, 90), np.clip(labels + (1 - shift) * width, 0, 90)


def _members(table: Table, group_by: Sequence[str], where: Mapping[str, str]) -> dict[str, list[int]]:
    chosen: Sequence[int] = range(len(table.rows))
    for name, value in where.items():
        cells = table.columns[table.require(name)]
        known = dict.fromkeys(cells[i] for i in chosen)
        if not (chosen := [i for i in chosen if _spelling(cells[i]) == _spelling(str(value))]):
            raise ValueError(f"no row has {name} = {value!r}; it has {', '.join(list(known)[:20])}")
    columns = [table.columns[table.require(name)] for name in group_by]
    members, names = defaultdict(list), dict[str, str]()
    for i in chosen:
        label = " / ".join(column[i] or "(blank)" for column in columns) or "all"
        members[names.setdefault(_spelling(label), label)].append(i)
    if len(members) > _MOST_GROUPS:
        raise ValueError(f"{', '.join(group_by)} makes {len(members)} groups, but the limit is {_MOST_GROUPS}")
    return members


def groups(
    table: Table,
    column: str | None = None,
    group_by: Sequence[str] = (),
    where: Mapping[str, str] | None = None,
    weights: str | None = None,
    unit: str | None = None,
) -> Groups:
    if column is None:
        likely = angle_columns(table)
        if len(likely) != 1:
            raise ValueError(f"say which column holds the inclinations: {', '.join((likely or table.headers)[:40])}")
        column = likely[0]
    index = table.require(column)
    lower, upper = _classes(table, index)
    if np.isnan(lower).all():
        raise ValueError(f"{column} holds no numbers")
    scale = _to_degrees(table, index, np.nanmax(lower if upper is None else upper), unit)

    def in_degrees(values: Array) -> Array:
        """Radians that were rounded may pass a right angle by a hair."""
        return np.where(np.abs(values * scale - 90) < 0.05 * (scale > 1), 90, values * scale)

    lower, upper = in_degrees(lower), None if upper is None else in_degrees(upper)
    for values in (lower,) if upper is None else (lower, upper):
        if (wrong := np.flatnonzero((values < 0) | (values > 90))).size:
            raise ValueError(
                f"row {table.rows[wrong[0]]}: {column} is {values[wrong[0]]:g}°, but must be from 0° to 90°"
            )

    members, notes = _members(table, group_by, where or {}), list(table.notes)
    classed = upper is not None or all(
        _regular(np.unique(lower[rows])) and len(set(lower[rows])) == len(rows) for rows in members.values()
    )
    counts = _counts(table, index, weights, classed, needed=upper is not None, used=[*group_by, *(where or {})])
    if counts is not None and (wrong := np.flatnonzero((counts < 0) | np.isinf(counts))).size:
        raise ValueError(f"row {table.rows[wrong[0]]}: the weight is {counts[wrong[0]]:g}, but must be 0 or more")
    weight = np.ones(len(lower)) if counts is None else counts
    present = ~np.isnan(lower + weight + (0 if upper is None else upper))

    result = Groups({}, {}, notes)
    for name, rows in members.items():
        kept = np.array(rows)[present[rows]]
        if not weight[kept].any():
            continue
        result.rows[name] = len(kept)
        if upper is not None:
            result.angles[name] = Measured.from_histogram(lower[kept], upper[kept], weight[kept])
        elif counts is not None and _regular(labels := np.unique(lower[kept])) and (classed or len(labels) <= 18):
            totals = np.bincount(np.searchsorted(labels, lower[kept]), weight[kept])
            result.angles[name] = Measured.from_histogram(*_edges_of(labels, notes), totals)
        else:
            result.angles[name] = Measured(lower[kept], weight[kept])
    if not result.angles:
        raise ValueError(f"the chosen rows hold no leaves with a value of {column}")
    if missing := sum(int((~present[rows]).sum()) for rows in members.values()):
        notes.append(
            f"{missing} row{'s' * (missing > 1)} with a missing value {'were' if missing > 1 else 'was'} left out."
        )
    return result._replace(notes=list(dict.fromkeys(notes)))


def _counts(
    table: Table, angle: int, weights: str | None, classed: bool, needed: bool, used: list[str]
) -> Array | None:
    """The column of weights: the one asked for, or the one that a histogram plainly has."""
    if weights is not None:
        return table.numbers(table.require(weights))
    taken = {angle, *(_edge_columns(table) or ()), *map(table.require, used)}
    others = [i for i in range(len(table.headers)) if i not in taken]
    likely = [i for i in others if _COUNT.search(key(table.headers[i]))]
    if not classed:
        # A histogram whose groups have been pooled repeats its classes. "N" alone is often a leaf's number.
        likely = [i for i in likely if re.search("count|freq|fraction|percent|proportion", key(table.headers[i]))]
    elif len(others) == 1:
        likely = others
    if len(likely) == 1:
        return table.numbers(likely[0])
    if likely or (classed and others) or (needed and len(set(table.columns[angle])) == len(table.rows)):
        names = ", ".join(table.headers[i] for i in likely or others) or "it has no other column"
        raise ValueError(f"the table looks like a histogram; say which column holds its weights: {names}")
    return None
