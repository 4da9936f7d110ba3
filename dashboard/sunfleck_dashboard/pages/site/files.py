"""The two files that Site takes: a tower's light, and leaf area by date."""

from typing import Any

import xarray as xr

from sunfleck.files.account import Account
from sunfleck.site.lai import lai_by_date
from sunfleck.site.sun import locate
from sunfleck.site.towers import read_record
from sunfleck_dashboard.cards import Prose
from sunfleck_dashboard.controls import slider
from sunfleck_dashboard.pages.upload import Uploader
from sunfleck_dashboard.words import paragraphs

_MOST_INTERVALS = 200_000
_PLACE = {"latitude": "tower_latitude", "longitude": "longitude", "utc_offset": "utc_offset"}
_LIGHTS = ("incoming", "reflected", "diffuse", "ppfd", "ppfd_diffuse", "ppfd_reflected")
_FORMATS = (
    "**Flux networks:** FLUXNET2015 and ONEFlux, AmeriFlux BASE, ICOS and NEON, as they are downloaded.",
    "**Radiation stations:** SURFRAD, SOLRAD and BSRN.",
    "**Land models’ NetCDF:** PLUMBER2, Urban-PLUMBER, and CLM’s forcing or history.",
    "**Loggers:** Campbell TOA5.",
    "**Any other table,** as text or xlsx, with times and incoming shortwave or PPFD, hourly or finer. "
    "Menus let you say which column is which.",
    "A file may be in a zip or gzip archive. If it does not say where it was measured, the page asks. "
    "If it has reflected light too, the canopy is scored against that, and can be fitted to it.",
)
FORMATS = Prose("formats", paragraphs(_FORMATS), title="The files that it reads")


def _read_tower(data: bytes, account: Account, **keywords: Any) -> xr.Dataset:
    latitude, longitude, utc_offset = (keywords.pop(name, None) for name in _PLACE)
    record = read_record(data, account, **keywords)
    if len(record.time) > _MOST_INTERVALS:
        raise ValueError(
            f"it has {len(record.time):,} intervals, but the dashboard takes {_MOST_INTERVALS:,}; use the library"
        )
    return locate(record, latitude, longitude, utc_offset, account)


TOWER = Uploader(
    "file",
    "Upload a tower file",
    "FLUXNET, AmeriFlux, ICOS, NEON, TOA5, PLUMBER2, CLM, SURFRAD, SOLRAD, BSRN or any table; zipped or not.",
    _read_tower,
    menus=(
        "columns.time",
        "times",
        *(f"columns.{entry}" for entry in ("date_order", "zone", "position", *_LIGHTS, "lai", "flags")),
    ),
    boxes={name: slider(name, kind="number", key=key) for name, key in _PLACE.items()},
    dependants=("leaf_area", "lai_factor"),
    wordy=True,
)
SEASON = Uploader(
    "season",
    "Upload LAI by date",
    "A MODIS table from AppEEARS, ORNL or Earth Engine, or any table with a date and a leaf area index.",
    lai_by_date,
    menus=tuple(f"columns.{entry}" for entry in ("time", "order", "lai", "scale", "quality", "place", "pixel")),
    dependants=("leaf_area", "lai_factor"),
    noun="the table",
    look="",
    wordy=True,
)
