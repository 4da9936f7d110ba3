"""What a case costs each scheme, timed on this machine. Each is timed once, so that it stands still in a drag."""

import sys
import time
from functools import lru_cache

import numpy as np

import sunfleck as sf
from sunfleck.schemes import Scheme

METHOD = (
    "Cost is the processor time that one more case adds to a batch, as a multiple of Sellers’. Each case has its own "
    "leaf optics and sun, at LAI 3. It is timed once, on this computer and in Sunfleck’s Python, and is good to a "
    "factor of about two. A model’s own code will differ."
)
_SIZES = (2, 8, 32, 128, 512, 2048, 8192)
#: Seconds that a batch must add to the smallest one for the clock to measure them well.
_MEASURABLE = 0.001
_REPEATS = 3
#: A thread's own time, which other work on the machine hardly changes. Windows counts that only in steps of 16 ms.
_clock = time.perf_counter if sys.platform == "win32" else time.thread_time


def relative(scheme: Scheme) -> float:
    """Its time for a case, over Sellers'."""
    if type(scheme) is sf.schemes.FourStream:  # its edge changes no work, and a drag of that must time nothing
        scheme = sf.schemes.FourStream()
    return _seconds_a_case(scheme) / _seconds_a_case(sf.schemes.Sellers())


@lru_cache(maxsize=256)
def _seconds_a_case(scheme: Scheme) -> float:
    """What a call costs whatever its size is taken away, since a model's grid would not notice it."""
    # Until it has freed a large block, malloc asks the system for each array, and the first scheme would seem slow.
    np.empty(2**21)
    overhead = min(_seconds(scheme, _SIZES[0]) for _ in range(_REPEATS))
    enough = overhead + max(_MEASURABLE, overhead)
    for cases in _SIZES[1:]:
        whole = _seconds(scheme, cases)
        if whole > enough or cases == _SIZES[-1]:  # a pause may have made it seem enough
            whole = min(whole, *(_seconds(scheme, cases) for _ in range(_REPEATS - 1)))
            if whole > enough:
                break
    # A scheme that ignores its cases has nothing but its overhead.
    return (whole - overhead) / (cases - _SIZES[0]) if whole > 1.2 * overhead else whole / cases


def _seconds(scheme: Scheme, cases: int) -> float:
    reflectance, transmittance, sun = np.random.default_rng(0).random((3, cases))
    leaves = sf.Leaf(0.05 + 0.4 * reflectance, 0.02 + 0.38 * transmittance)
    canopy = sf.Canopy.uniform(3, leaves, "chi:0.25", soil_albedo=0.15)
    start = _clock()
    sf.solve(canopy, 0.1 + 0.9 * sun, scheme)
    return _clock() - start
