"""Crowns: what spreading a forest's leaves evenly costs, and how much of that a clumping index mends."""

from sunfleck_dashboard.pages.crowns.page import Crowns

__all__ = ["Crowns"]
