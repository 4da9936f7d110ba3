"""From above: how bright the canopy looks from each direction, exactly and by 4SAIL."""

from sunfleck_dashboard.pages.above.page import Above

__all__ = ["Above"]
