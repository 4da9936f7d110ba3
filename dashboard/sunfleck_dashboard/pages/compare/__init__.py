"""Compare: each scheme's error against another, or against the exact answer. Each view is a file here."""

from sunfleck_dashboard.pages.compare.page import Compare

__all__ = ["Compare"]
