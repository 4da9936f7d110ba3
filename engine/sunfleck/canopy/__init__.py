"""What is solved: leaves, in layers, over soil."""

from sunfleck.canopy.layers import Canopy, Layer
from sunfleck.canopy.leaf import Leaf
from sunfleck.canopy.uniform import as_uniform

__all__ = ["Canopy", "Layer", "Leaf", "as_uniform"]
