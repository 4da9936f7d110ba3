"""`python -m tests.benchmarks [name …]` prints each figure beside its target."""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

ALL = (
    "engine",
    "matched",
    "crowns",
    "spectra",
    "directions",
    "grids",
    "files",
    "painting",
    "classroom",
    "hall",
    "worst_link",
)

for name in sys.argv[1:] or ALL:
    print(f"\n{name.upper()}")
    with tempfile.TemporaryDirectory() as folder:
        import_module(f"tests.benchmarks.{name}").main(Path(folder))
