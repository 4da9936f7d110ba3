"""`panel serve dashboard` runs this for each visitor."""

from sunfleck_dashboard.visits import visit

visit().servable(title="Sunfleck")
