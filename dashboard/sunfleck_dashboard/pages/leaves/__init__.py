"""Leaves: how the leaf-angle distribution shapes interception and scattering."""

from sunfleck_dashboard.pages.leaves.page import Leaves

__all__ = ["Leaves"]
