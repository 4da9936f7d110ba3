"""The papers' figures and tables, recomputed. A paper is a file here with `CITATION` and `FIGURES`."""

from sunfleck_dashboard.papers import melnikova, otto, qiu, tian, zhang
from sunfleck_dashboard.papers.figure import Figure

_PAPERS = (zhang, tian, qiu, melnikova, otto)
#: Each figure with its paper's citation, by key.
FIGURES: dict[str, tuple[str, Figure]] = {x.key: (paper.CITATION, x) for paper in _PAPERS for x in paper.FIGURES}
