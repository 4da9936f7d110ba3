"""From a canopy and a scheme to results: at a point, over a grid of inputs, by depth and by order."""
