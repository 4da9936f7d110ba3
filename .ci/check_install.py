"""Run both commands of an installed Sunfleck. Start it with that installation's Python, outside the checkout."""

import csv
import math
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from sunfleck import spectra
from sunfleck_dashboard.state.lessons import built_in
from sunfleck_dashboard.views.scripts import IMPORTS

commands = Path(sys.executable).parent
Path("cases.csv").write_text("lai,mu0,leaf_reflectance,leaf_transmittance\n1,0.5,0,0\n")
(row,) = csv.DictReader(subprocess.check_output([commands / "sunfleck", "run", "cases.csv"], text=True).splitlines())
assert math.isclose(float(row["direct_transmittance"]), math.exp(-1), rel_tol=1e-8), row
standard = subprocess.check_output([commands / "sunfleck", "score", "--cases"], text=True, stderr=subprocess.DEVNULL)
assert "std1-001" in standard, "the standard cases are not in the package"
leaf = spectra.leaf("green")  # which fails if the table is not in the package
assert spectra.colour(leaf.wavelength, leaf.reflectance).startswith("#")
assert built_in(), "the lessons are not in the package"
assert any(name.endswith("/surface.js") for name in IMPORTS), "the scripts are not in the package"

with socket.create_server(("127.0.0.1", 0)) as probe:
    port = probe.getsockname()[1]
server = subprocess.Popen([commands / "sunfleck-dashboard", "--no-browser", "--port", str(port)])
try:
    page = ""
    for _ in range(120):
        time.sleep(0.5)
        try:
            page = build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/", timeout=60).read().decode()
            break
        except OSError:
            assert server.poll() is None, "the dashboard stopped"
    assert "<title>Sunfleck</title>" in page, "the dashboard did not answer"
finally:
    server.terminate()
print("The installed commands work.")
