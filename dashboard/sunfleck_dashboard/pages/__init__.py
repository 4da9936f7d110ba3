"""The pages, in the order of their tabs. A new one is a file here and a line in `_PAGES`."""

from sunfleck_dashboard.pages import (
    above,
    basics,
    compare,
    crowns,
    explore,
    layers,
    leaves,
    lessons,
    measured,
    papers,
    sensitivity,
    site,
    spectrum,
    thick,
)
from sunfleck_dashboard.pages.base import Page

_PAGES: tuple[type[Page], ...] = (
    explore.Explore,
    compare.Compare,
    leaves.Leaves,
    layers.Layers,
    crowns.Crowns,
    spectrum.Spectrum,
    above.Above,
    basics.Basics,
    lessons.Lessons,
    sensitivity.Sensitivity,
    measured.Measured,
    site.Site,
    thick.Thick,
    papers.Papers,
)
PAGES = {page.key: page for page in _PAGES}
