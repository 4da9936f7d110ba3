"""Leaves gathered into trees: what a stand of crowns does with light, and how wrong even leaves are.

>>> import sunfleck as sf
>>> canopy = sf.Canopy.uniform(lai=1.5, leaf=sf.Leaf(0.0735, 0.0566), soil_albedo=0.964)
>>> sf.crowns.solve(sf.crowns.Stand(canopy, cover=0.3, radius=5, depth=10, height=9), mu0=0.5)
Result of regions
...
"""

from sunfleck.crowns.fitting import ClumpingFit, best_clumping
from sunfleck.crowns.methods import METHODS, solve
from sunfleck.crowns.samples import paths, trees
from sunfleck.crowns.shortcuts import clumping_index
from sunfleck.crowns.stand import Stand

__all__ = ["METHODS", "ClumpingFit", "Stand", "best_clumping", "clumping_index", "paths", "solve", "trees"]
