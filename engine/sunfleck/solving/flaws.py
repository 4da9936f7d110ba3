"""A scheme's flaws, case by case, for a table whose rows are solved together."""

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy
from sunfleck.schemes import FormulaScheme, Scheme
from sunfleck.solving.blocks import blocks
from sunfleck.solving.solve import sun_and_night


def flaws_by_case(scheme: Scheme, canopy: Canopy, mu0: Array) -> list[list[str]]:
    """The notes on flaws that `solve` would give each case alone. The inputs are plain, and have one axis."""
    sun, night = sun_and_night(mu0)
    notes: list[list[str]] = [[] for _ in sun]
    if not isinstance(scheme, FormulaScheme):
        return notes
    cases = np.arange(len(sun))
    for block, part, part_sun in blocks(canopy, sun, scheme._block_width(canopy)):
        for note, where in scheme._outcome(scheme._as_seen(part), part_sun).flawed(night[block]).items():
            for case in cases[block][where].tolist():
                notes[case].append(note)
    return notes
