"""A page's numbers as files, with the settings and the version that made them."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.files.writing import csv_bytes
from sunfleck_dashboard.cards import Card, Cell, Chart, Report, Table
from sunfleck_dashboard.charts.geometry import nodes, on_square
from sunfleck_dashboard.charts.spec import Dots, Line
from sunfleck_dashboard.controls import Value

_HEADER = ("part", "series", "x_name", "x", "y_name", "y", "value_name", "value")
_SQUARE = ("Sideways part of the view zenith angle (°)", "Forward part of the view zenith angle (°)")


def _chart_rows(chart: Chart) -> Iterator[tuple[object, ...]]:
    plot = chart.plot

    def points(series: str, x: object, y: object) -> Iterator[tuple[object, ...]]:
        x, y = np.ravel(x).astype(float), np.ravel(y).astype(float)  # type: ignore[call-overload]
        if plot.polar and not plot.dome:
            x, y = np.degrees(np.arctan2(x, y)), np.hypot(x, y)
        across, upward = (axis.saved_as or axis.label for axis in (plot.x, plot.y))
        return ((chart.title, series, across, a, upward, b) for a, b in zip(x.tolist(), y.tolist(), strict=True))

    series: list[Line | Dots] = [*plot.lines, *plot.dots]
    for item in (x for x in series if x.role != "guide"):
        yield from ((*point, "", "") for point in points(item.label, item.x, item.y))
    for area in (x for x in plot.areas if x.role != "guide"):
        yield from ((*point, "", "") for point in points(area.label, area.x, np.subtract(area.end, area.start)))
    if plot.image is not None:
        places = points("", *np.meshgrid(*nodes(plot, plot.image.values)))
        values = plot.image.values.ravel().tolist()
        yield from (
            (*place, plot.image.scale.label, x) for place, x in zip(places, values, strict=True) if not np.isnan(x)
        )
    base, length = (plot.y, plot.x) if plot.y.names else (plot.x, plot.y)
    for bars in plot.bars:
        for at, end in zip(np.ravel(bars.at).tolist(), np.ravel(bars.end).tolist(), strict=True):
            yield (
                chart.title,
                bars.label,
                base.label,
                base.names[round(at)] if base.names else at,
                length.label,
                end,
                "",
                "",
            )


def _table_rows(table: Table) -> Iterator[tuple[object, ...]]:
    for row in table.rows:
        first, *rest = (cell.value if isinstance(cell, Cell) else cell for cell in row)
        for header, value in zip(table.headers[1:], rest, strict=True):
            yield table.title or table.key, first, "", "", "", "", header, value


def _as_saved(card: Card, rows: Iterator[tuple[object, ...]]) -> Iterator[tuple[object, ...]]:
    if not card.saved_as:
        return rows
    return (tuple(card.saved_as.get(x, x) if isinstance(x, str) else x for x in row) for row in rows)


def as_csv(report: Report, settings: Mapping[str, Value]) -> bytes:
    """One long table. Its first rows, of the parts ``setting`` and ``note``, say where the rest came from."""
    blank = ("",) * 5
    rows: list[tuple[object, ...]] = [_HEADER, ("setting", *blank, "version", f"Sunfleck {sf.__version__}")]
    rows += [("setting", *blank, key, value) for key, value in settings.items()]
    rows += [("note", *blank, "", note) for note in (*report.notes, *report.remarks)]
    rows += [("answer", *blank, name, float(value)) for name, value in report.numbers.items()]
    for card in report.cards:
        if isinstance(card, Chart):
            rows += _as_saved(card, _chart_rows(card))
        elif isinstance(card, Table):
            rows += _as_saved(card, _table_rows(card))
    return csv_bytes(rows, always_mark=True)


def as_netcdf(report: Report, link: str) -> bytes:
    """Each map by its card's key. One over view directions is on a square, and also ``…_by_angle`` on its own nodes."""
    maps = xr.Dataset(
        attrs={"source": f"Sunfleck {sf.__version__}", "settings": link, "notes": "\n".join(report.notes)}
    )
    for chart in report.charts:
        if image := chart.plot.image:
            key, labels = _name(chart.key), (chart.plot.x.label, chart.plot.y.label)
            title = f"{chart.title.partition(' ·')[0]}: {image.scale.label}"
            if image.dome:
                maps[key] = _map(title, _SQUARE, *on_square(image.dome, image.values))
                key += "_by_angle"
            maps[key] = _map(title, labels, *nodes(chart.plot, image.values), image.values)
    return bytes(maps.to_netcdf(engine="scipy"))


def _map(title: str, labels: tuple[str, str], x: Array, y: Array, values: Array) -> xr.DataArray:
    across, up = ((_name(label), axis, {"long_name": label}) for label, axis in zip(labels, (x, y), strict=True))
    return xr.DataArray(values, [up, across], attrs={"long_name": title})


def _name(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", "_", text.partition(" (")[0].partition(" ·")[0].lower()).strip("_")
