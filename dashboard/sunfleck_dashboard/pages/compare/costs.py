"""What a case costs each scheme, timed on this machine. Each is timed once, so that it stands still in a drag."""

import sys
import time
from functools import lru_cache
from statistics import median

import numpy as np

import sunfleck as sf
from sunfleck.schemes import Scheme

METHOD = (
    "Time is the processor’s, for a case in a large batch, as a multiple of Sellers’. It is not for this canopy: each "
    "case has one layer with χL = 0.25, and its own LAI, optics and sun. It is timed once, on this computer and in "
    "Sunfleck’s Python, and is good to a factor of about two. A model’s own code will differ."
)
#: The last is near the size of the blocks into which the engine cuts any larger batch.
_BATCHES = (2, 8, 32, 128, 512, 2048, 8192)
#: A batch is large enough when it takes this many times as long as the smallest, which is nearly all overhead.
_LARGE = 5
_ROUNDS = 3
#: A thread's own time, which other work on the machine changes least. Windows counts that only in steps of 16 ms.
_clock = time.perf_counter if sys.platform == "win32" else time.thread_time


def relative(scheme: Scheme) -> float:
    """Its time for a case, over Sellers'."""
    if type(scheme) is sf.schemes.FourStream:  # its edge changes no work, and a drag of that must time nothing
        scheme = sf.schemes.FourStream()
    return 1.0 if type(scheme) is sf.schemes.Sellers else _over_sellers(scheme)


@lru_cache(maxsize=256)
def _over_sellers(scheme: Scheme) -> float:
    # Until it has freed a large block, malloc asks the system for each array, and the first scheme would seem slow.
    np.empty(2**21)
    sellers, most = sf.schemes.Sellers(), _BATCHES[-1]
    overhead = min(_seconds(scheme, _BATCHES[0]) for _ in range(2))  # the first call fills caches
    cases = next((size for size in _BATCHES[1:-1] if _seconds(scheme, size) > _LARGE * overhead), most)
    # The two take turns, since a busy machine's speed can halve from one moment to the next.
    return median(_seconds(scheme, cases) / _seconds(sellers, most) for _ in range(_ROUNDS)) * most / cases


def _seconds(scheme: Scheme, cases: int) -> float:
    lai, reflectance, transmittance, soil, sun = np.random.default_rng(0).random((5, cases))
    leaves = sf.Leaf(0.05 + 0.4 * reflectance, 0.02 + 0.38 * transmittance)
    canopy = sf.Canopy.uniform(8 * lai, leaves, "chi:0.25", soil_albedo=0.4 * soil)
    start = _clock()
    sf.solve(canopy, 0.1 + 0.9 * sun, scheme)
    return _clock() - start
