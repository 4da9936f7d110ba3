"""Values that can be solved, but look like slips."""

import math
from collections import defaultdict

import numpy as np

from sunfleck import angles
from sunfleck.basics.arrays import Array
from sunfleck.commands.cases.columns import ZENITHS, Columns
from sunfleck.commands.cases.extras import RADIANS
from sunfleck.commands.cases.geometry import GEOMETRY, MEANINGS, names_another_length
from sunfleck.files.table import key

_DENSEST = 15  # m²/m²
_LARGEST_TREE = {"radius": 50, "depth": 130, "height": 130}  # m
_FLATTEST_RATIO = 10  # ellipsoidal leaves beyond it tilt under 9°


def doubt(columns: Columns, tilts: list[str]) -> None:
    """Give a notice for each kind of slip that the table seems to have."""
    _areas(columns)
    _leaf_angles(columns, tilts)
    _crowns(columns)
    header, unit = columns.header("mu0"), columns.unit("mu0")
    if key(header) in ZENITHS or unit in RADIANS or unit.startswith(("deg", "°")):
        sentence = f"mu0 was taken as the cosine of the zenith angle, though the header {header} names an angle."
        columns.notice(np.arange(columns.count), sentence)


def _areas(columns: Columns) -> None:
    lai = columns.numbers("lai")
    # MODIS stores LAI in tenths, and 248 to 255 for water, towns, ice and so on.
    filled = np.isin(lai, np.arange(248, 256)) | np.isin(np.round(10 * lai, 4), np.arange(248, 256))
    columns.notice(
        np.flatnonzero(filled),
        "lai looks like one of MODIS's fill codes (248 to 255, or 24.8 to 25.5 once scaled), which mean that there is "
        "no value. It was solved as written.",
    )
    for role, areas in (("lai", np.where(filled, 0, lai)), ("stem_area", columns.numbers("stem_area"))):
        columns.notice(
            np.flatnonzero(areas > _DENSEST),
            f"{role} is over {_DENSEST}, which hardly any real canopy has; it may be a fill code, or lack a scale "
            "factor. It was solved as written.",
        )


def _crowns(columns: Columns) -> None:
    for role in (role for role in GEOMETRY if role in columns.where):
        header, values = columns.header(role), columns.numbers(role)
        # Foresters also say "crown height" for a crown's depth, and for the height of its base.
        # Beside a "crown radius", a bare "height" is more likely the tree's.
        named_apart = key(columns.header("radius")).startswith("crown") and key(header).startswith("height")
        doubtful = role == "height" and (key(header).startswith("crownheight") or named_apart)
        if names_another_length(role, header) or doubtful:
            sentence = f"{header} was taken as {MEANINGS[role]}, though its name may mean another length."
            columns.notice(np.flatnonzero(~np.isnan(values)), sentence)
        if role in _LARGEST_TREE:
            columns.notice(
                np.flatnonzero(values > _LARGEST_TREE[role]),
                f"{role} is over {_LARGEST_TREE[role]} m, which no tree's is. It was solved as written; for another "
                "unit, end the header with it, as in (cm).",
            )


def _leaf_angles(columns: Columns, tilts: list[str]) -> None:
    rows = defaultdict(list)
    for index, text in enumerate(columns.cells("angles")):
        rows[text].append(index)
    # A kind of slip has one notice, however many numbers show it.
    slips: dict[str, list[tuple[list[int], str]]] = defaultdict(list)
    for text, indices in rows.items():
        if sentence := _slip(text):
            slips[key(text.partition(":")[0])].append((indices, sentence))
    for found in slips.values():
        for indices, sentence in found:
            columns.note(indices, sentence)
        others = sum(len(indices) for indices, _ in found[1:])
        alike = f" {others:,} more row{'s have' if others > 1 else ' has'} the like." * bool(others)
        columns.account.note(f"{columns.rows(found[0][0])}: {found[0][1]}{alike}")

    taken = np.flatnonzero(
        [not x and y.startswith("mean:") for x, y in zip(columns.cells("angles"), tilts, strict=True)]
    )
    means: Array = np.array([float(tilts[index].partition(":")[2]) for index in taken])
    if len(taken) and 0 < means.max() <= 1.571 and columns.unit("ALA") not in RADIANS:
        columns.notice(
            taken,
            "The mean tilt was taken in degrees, but no row's passes 1.57. For radians, write the header ALA (rad).",
        )


def _slip(text: str) -> str:
    name, _, tail = text.partition(":")
    try:
        family, number = key(name), float(tail)
    except ValueError:
        return ""
    if family == "ellipsoidal" and _FLATTEST_RATIO < number <= 90:
        return (
            f"ellipsoidal:{number:g} is an axis ratio, so these leaves are nearly flat, with a mean tilt of "
            f"{angles.get(text).mean_angle:.1f}°. For a mean tilt of {number:g}°, write mean:{number:g}."
        )
    if family in ("fixed", "mean") and 0 < number <= 1.571 and not number.is_integer():
        return (
            f"{family}:{number:g} is in degrees, so these leaves are nearly flat. "
            f"For {number:g} radians, write {family}:{min(math.degrees(number), 90):.3g}."
        )
    return ""
