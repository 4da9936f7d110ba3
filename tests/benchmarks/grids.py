"""The modeller's long jobs: a grid's memory, a site's year and a Sobol run."""

import subprocess
import sys
import time

import psutil

import sunfleck as sf
from tests.benchmarks.reporting import report
from tests.support import land_inputs, tower_file


def peak_of_grid(folder, steps):
    land_inputs(rows=2500, steps=steps).astype("float32").to_netcdf(folder / "in.nc")
    code = "import sys; from sunfleck.commands.main import main; sys.exit(main())"
    process = psutil.Popen(
        [sys.executable, "-c", code, "grid", folder / "in.nc", folder / "out.nc"], stderr=subprocess.DEVNULL
    )
    peak = 0
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    assert process.returncode == 0
    return peak


def seconds(work):
    work()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main(folder):
    small, large = peak_of_grid(folder, 10), peak_of_grid(folder, 100)
    report("sunfleck grid, a million cells, peak MB", small / 1e6)
    report("ten times the cells: peak memory", large / small, most=1.25)
    bands = [sf.presets.plant_type("BDT temperate").canopy(band, 3, 0.15) for band in ("vis", "nir")]
    year = tower_file(days=365).encode()
    report(
        "a year of half-hours, read and solved, s",
        seconds(lambda: sf.site.simulate(*bands, sf.site.read_tower(year, 40, -75, -5))),
        most=1,
    )
    report("a default Sobol run with exact, s", seconds(sf.sensitivity.Study(bands[1]).sobol), most=5)
