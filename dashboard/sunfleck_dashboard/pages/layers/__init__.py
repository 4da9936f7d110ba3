"""Layers: edit the stack, and see the light inside it. Each of the page's two views has a file."""

from sunfleck_dashboard.pages.layers.page import Layers

__all__ = ["Layers"]
