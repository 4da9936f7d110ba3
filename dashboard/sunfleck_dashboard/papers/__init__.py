"""The papers' figures and tables, recomputed.

A paper, or a part of a long one, is a file here with `CITATION` and `FIGURES`.
"""

from sunfleck_dashboard.papers import melnikova, melnikova_tables, otto, qiu, tian, tian_discussion, zhang
from sunfleck_dashboard.papers.figure import Figure

_PAPERS = (zhang, tian, tian_discussion, qiu, melnikova, melnikova_tables, otto)
#: Each figure with its paper's citation, by key.
FIGURES: dict[str, tuple[str, Figure]] = {x.key: (paper.CITATION, x) for paper in _PAPERS for x in paper.FIGURES}
