"""The pages, in the order of their tabs. A new one is a file here and a line in `_PAGES`."""

from sunfleck_dashboard.pages import compare, explore, layers, leaves, lessons, papers, thick
from sunfleck_dashboard.pages.base import Page

_PAGES: tuple[type[Page], ...] = (
    explore.Explore,
    compare.Compare,
    leaves.Leaves,
    layers.Layers,
    thick.Thick,
    papers.Papers,
    lessons.Lessons,
)
PAGES = {page.key: page for page in _PAGES}
