"""Your model: the file that `sunfleck score` takes, scored and drawn."""

from sunfleck_dashboard.pages.compare.yours.view import RESULTS_FILE, Yours

__all__ = ["RESULTS_FILE", "Yours"]
