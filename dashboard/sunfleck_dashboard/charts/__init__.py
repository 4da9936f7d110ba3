"""Charts described as data, and the ways to draw them."""
