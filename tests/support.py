"""What several test files share."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from hypothesis import strategies as st

import sunfleck as sf
from sunfleck.files.account import Account
from sunfleck.site.towers import read_record

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
AWKWARD = DATA / "awkward"
SHARES = ("albedo", "transmittance", "absorptance")

LAYERED = sf.Canopy(
    [
        sf.Layer(1.23, sf.Leaf(0.5, 0.3, 0.2, 0.1), "fixed:50", clumping=0.8),
        sf.Layer(0, sf.Leaf(0.1, 0.1)),
        sf.Layer(1, sf.Leaf(0.3, 0.5), "planophile", "hg:0.4"),
        sf.Layer(0.5, sf.Leaf(0.3, 0.5, 0.6, 0.1), "erectophile", "linear:-0.3"),
    ],
    soil_albedo=0.3,
    soil_albedo_direct=0.6,
)


def shares(result, names=SHARES):
    """A result as (light, share, …)."""
    return np.array([[getattr(light, name) for name in names] for light in (result.direct, result.diffuse)])


def number(low, high):
    """Any value in a range, with the round ones that sliders give made likely."""
    return st.floats(low, high) | st.sampled_from(np.linspace(low, high, 9).tolist())


angles = st.one_of(
    st.sampled_from(["spherical", "planophile", "erectophile", "extremophile", "cosine:3", "horizontal", "vertical"]),
    number(-1, 1).map("chi:{}".format),
    number(0, 90).map("fixed:{}".format),
)
laws = st.sampled_from(["bi-lambertian", "bi-lambertian", "isotropic", "hg:0.4", "linear:-0.3"])


@st.composite
def leaves(draw, omega):
    faces = [(draw(omega), draw(number(0, 1))) for _ in range(draw(st.integers(1, 2)))]
    return sf.Leaf(*(value for w, sigma in faces for value in (w * (1 - sigma), w * sigma)))


ANY_SHARE, THIN = number(0, 1), number(0, 2)


def canopies(omega=ANY_SHARE, lai=THIN):
    layer = st.builds(sf.Layer, lai, leaves(omega), angles, laws)
    return st.builds(sf.Canopy, st.lists(layer, min_size=1, max_size=3), number(0, 1), st.none() | number(0, 1))


ORDINARY_ANGLES = (
    *("spherical", "uniform", "planophile", "erectophile", "plagiophile", "extremophile"),
    *("chi:-0.4", "chi:-0.2", "chi:0.25", "chi:0.6", "fixed:20", "fixed:45", "fixed:70"),
)


def random_canopies(angles, count, layers=1):
    """For each of some angles on top, `count` canopies and their suns. Several layers have two-faced leaves."""
    rng = np.random.default_rng(0)

    def layer(text):
        omega, sigma = rng.uniform(0.02, 0.95, (2, count)), rng.uniform(0.1, 0.7, (2, count))
        optics = np.stack([omega * (1 - sigma), omega * sigma], axis=1).reshape(4, count)
        return sf.Layer(10 ** rng.uniform(-1, 1, count) / layers, sf.Leaf(*optics[: 2 if layers == 1 else 4]), text)

    stacks = ([layer(text) for text in (top, *rng.choice(angles, layers - 1))] for top in angles)
    return [(sf.Canopy(stack, rng.uniform(0, 0.9, count)), rng.uniform(0.05, 1, count)) for stack in stacks]


def tower_file(days=2):
    """An AmeriFlux-shaped table for 40° N, 75° W, UTC−5: sunlight from 06:00 to 18:00, with an albedo of 0.2."""
    lines = ["# Site: made up,,,,", "TIMESTAMP_START,TIMESTAMP_END,TA,SW_IN_1_1_1,SW_OUT"]
    for start in pd.date_range("2021-03-31", periods=48 * days, freq="30min"):
        light = max(700 * np.sin(np.pi * (start.hour + start.minute / 60 - 5.75) / 12), -2)
        stamps = (f"{time:%Y%m%d%H%M}" for time in (start, start + pd.Timedelta("30min")))
        lines.append(f"{','.join(stamps)},-9999,{light:.3f},{-9999 if start.hour == 9 else 0.2 * round(light, 3):.5f}")
    return "\n".join(lines)


def tower_record(source, account=None, **options):
    """The record in a tower's file, or in its text, and the account of it."""
    account = account or Account()
    return read_record(source.encode() if isinstance(source, str) else source, account, **options), account


def clock_times(record):
    return [str(time)[11:16] for time in record.time]


def assert_fluxes(record, **expected):
    np.testing.assert_equal({name: values.tolist() for name, values in record.fluxes.items()}, expected)


#: A cell of the grids in AWKWARD.
GRID_CELL = {"plant_type": 7, "lai": 3.0, "mu0": 0.5, "soil_albedo_vis": 0.1, "soil_albedo_nir": 0.2}
GRID_CELL |= {"direct_vis": 200.0, "diffuse_vis": 50.0, "direct_nir": 200.0, "diffuse_nir": 50.0}


def land_inputs(rows=6, steps=3):
    """A synthetic grid with every plant type, bare ground, sea, snow and night."""
    random, cell, moment = np.random.default_rng(0), ("lat", "lon"), ("time", "lat", "lon")

    def draw(dims, low, high):
        return dims, random.uniform(low, high, (steps, rows, 40)[-len(dims) :])

    inputs = xr.Dataset(
        {
            "lai": draw(moment, 0, 6),
            "stem_area": draw(cell, 0, 1),
            "canopy_snow": draw(moment, -3, 1),
            "mu0": draw(moment, -0.3, 1),
        }
        | {f"soil_albedo_{band}": draw(cell, 0, 0.6) for band in ("vis", "nir")}
        | {f"{light}_{band}": draw(moment, 0, 300) for light in ("direct", "diffuse") for band in ("vis", "nir")},
        {
            "time": pd.date_range("2025-01-01", periods=steps),
            "lat": ("lat", np.linspace(-60, 60, rows), {"units": "degrees_north"}),
        },
    )
    kinds = xr.DataArray(random.integers(-5, 24, (rows, 40)), dims=cell)
    return inputs.assign(plant_type=kinds.where(kinds >= 0), canopy_snow=inputs.canopy_snow.clip(0))


def example_schemes():
    """The Python file that docs/own-scheme.md tells a user to write."""
    return re.search(r"```python\n(.*?)```", (ROOT / "docs" / "own-scheme.md").read_text(encoding="utf-8"), re.DOTALL)[
        1
    ]
