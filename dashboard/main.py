"""`panel serve dashboard` runs this for each visitor."""

from sunfleck_dashboard.app import visit

visit().servable(title="Sunfleck")
