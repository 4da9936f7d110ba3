"""Measured leaf angles from a table: a leaf a row, or a histogram."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sunfleck.angles.observed import Measured
from sunfleck.basics.arrays import Array
from sunfleck.basics.naming import choose
from sunfleck.files.table import Table, key

#: Headers that help the reader to tell the header row from a title.
LIKELY_HEADERS = ("angle", "angle_degree", "leaf_angle", "inclination", "theta", "count", "frequency", "species")
_ANGLE = re.compile(r"angl|inclin|theta|tilt|zenith|degree|θ|winkel|^lia$")
_CLASS = re.compile(r"^class$|^bin$|midpoint")
_NOT_INCLINATION = re.compile(r"azim|sun|solar")
# Names that mean weights in any table, and those that do so only beside classes. "N" is often a leaf's number.
_SURELY_COUNT = re.compile(r"count(?!r|y)|freq|fraction|share|percent|proportion|leaves")
_PERHAPS_COUNT = re.compile(r"weight|density|number|^[nfp]?$")
_LABEL = re.compile(r"id$|^no$|^nr$|index|^leaf$|^row$|cumul")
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
    edges = [table.headers[i] for i in _edge_columns(table) or ()]
    others = [x for x in table.headers if x not in edges and not _NOT_INCLINATION.search(key(x))]
    named, classes = ([x for x in others if pattern.search(key(x))] for pattern in (_ANGLE, _CLASS))
    lone = table.headers if len(table.headers) == 1 else []
    return named or edges[:1] or classes or lone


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
    """Whether these could label classes: distinct, and evenly spaced but for empty classes that were left out."""
    steps = np.diff(np.sort(angles[~np.isnan(angles)]))
    if len(steps) < 2 or steps.min() <= 0:
        return False
    multiples = steps / steps.min()
    return bool(np.allclose(multiples, np.round(multiples), atol=0.02) and (steps.min() >= 2 or multiples.max() < 1.5))


def _edges_of(labels: Array, notes: list[str]) -> tuple[Array, Array]:
    width = np.diff(labels).min()
    from_0, to_90 = labels[0] < 0.02 * width, labels[-1] > 90 - 0.02 * width
    kind, shift = "mid-angles", 0.5
    if from_0 and not to_90:
        kind, shift = "lower edges", 0.0
    elif to_90 and not from_0:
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
        degrees = values * scale
        return degrees if scale == 1 else np.where(np.abs(degrees - 90) < 0.05, 90, degrees)

    lower, upper = in_degrees(lower), None if upper is None else in_degrees(upper)
    for values in (lower,) if upper is None else (lower, upper):
        if (wrong := np.flatnonzero((values < 0) | (values > 90))).size:
            raise ValueError(
                f"row {table.rows[wrong[0]]}: {column} is {values[wrong[0]]:g}°, but must be from 0° to 90°"
            )

    members, notes = _members(table, group_by, where or {}), list(table.notes)
    classed = upper is not None or all(_regular(lower[rows]) for rows in members.values())
    counts = _counts(table, index, weights, classed, used=[*group_by, *(where or {})])
    weight = np.ones(len(lower))
    if counts is not None:
        weight = table.numbers(counts)
        if weights is None:
            notes.append(f"The column {table.headers[counts]!r} was taken as the weights.")
        if upper is not None and "density" in key(table.headers[counts]):
            weight = weight * np.abs(upper - lower)
    if (wrong := np.flatnonzero((weight < 0) | np.isinf(weight))).size:
        raise ValueError(f"row {table.rows[wrong[0]]}: the weight is {weight[wrong[0]]:g}, but must be 0 or more")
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
        rows_with, were = ("row with", "was") if missing == 1 else ("rows with", "were")
        notes.append(f"{missing} {rows_with} a missing value {were} left out.")
    return result._replace(notes=list(dict.fromkeys(notes)))


def _counts(table: Table, angle: int, weights: str | None, classed: bool, used: list[str]) -> int | None:
    """The column of weights: the one asked for, or the one that a histogram plainly has."""
    if weights is not None:
        return None if key(weights) == "none" else table.require(weights)
    taken = {angle, *(_edge_columns(table) or ()), *map(table.require, used)}
    names = {i: key(header) for i, header in enumerate(table.headers) if i not in taken and table.is_numeric(i)}
    others = [i for i, name in names.items() if not _LABEL.search(name)]
    likely = [i for i in others if _SURELY_COUNT.search(names[i])]
    if classed:
        others = [i for i in others if not (np.diff(table.numbers(i)) == 1).all()]  # 1, 2, 3… numbers the rows
        likely = likely or [i for i in others if _PERHAPS_COUNT.search(names[i])] or others
    if len(likely) > 1:
        listed = ", ".join(table.headers[i] for i in likely)
        raise ValueError(f"the table looks like a histogram; say which column holds its weights: {listed}, or none")
    if not likely and (cumulative := [table.headers[i] for i, name in names.items() if "cumul" in name]):
        raise ValueError(f"{cumulative[0]} is cumulative, but a histogram needs each class's own share")
    return likely[0] if likely else None
