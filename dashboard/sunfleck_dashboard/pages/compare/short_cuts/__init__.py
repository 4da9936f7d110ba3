"""What each of a land model's four short cuts costs: the numbers, their words, their picture and their Python."""

from sunfleck_dashboard.pages.compare.short_cuts.errors import errors_of
from sunfleck_dashboard.pages.compare.short_cuts.layering import try_layers, undo_layers
from sunfleck_dashboard.pages.compare.short_cuts.leads import follow
from sunfleck_dashboard.pages.compare.short_cuts.picture import OPEN
from sunfleck_dashboard.pages.compare.short_cuts.view import ShortCuts

__all__ = ["OPEN", "ShortCuts", "errors_of", "follow", "try_layers", "undo_layers"]
