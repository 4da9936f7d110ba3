import pytest

from sunfleck_dashboard.papers import FIGURES
from sunfleck_dashboard.papers.figure import computed
from sunfleck_dashboard.session import Session


# Worked out apart from this engine, by a doubling solver of the same equations.
@pytest.mark.parametrize(
    ("key", "index", "expected", "within", "holds"),
    [
        ("tian-6", 0, [0.0002188], 5e-8, True),
        ("tian-6", 1, [0.0002067], 5e-8, False),
        ("tian-2a", 0, [-53, -76], 0.5, True),
        ("tian-2a", 1, [-9.6, -17], 0.05, True),
        ("tian-2a", 2, [5.6, 11], 0.5, False),
        ("tian-1a", 0, [6.1], 0.1, False),
        ("tian-5", 0, [0], 1e-9, True),
        ("zhang-3-nir", 0, [13], 0.5, True),
        ("zhang-3-nir", 1, [32], 0.5, False),
        ("qiu-4", 0, [0.034, 0.044], 5e-4, True),
        ("qiu-4", 1, [0.034, 0.061], 5e-4, True),
        ("qiu-5", 0, [0.035], 5e-4, False),
        ("qiu-6", 1, [0.051, 0.044], 5e-4, False),
        ("qiu-6", 2, [0.750, 0.705], 5e-4, False),
        ("qiu-6", 3, [0.814, 0.765], 5e-4, True),
        ("melnikova-table-6", 0, [1.128], 5e-4, True),
        ("melnikova-table-6", 1, [1.017], 5e-4, False),
    ],
)
def test_what_the_claims_come_to(key, index, expected, within, holds):
    _, figure = FIGURES[key]
    claim = figure.claims(computed(figure))[index]
    assert claim.values == pytest.approx(expected, abs=within)
    assert claim.holds == holds


def test_sellers_does_not_treat_the_sky_as_a_60_degree_sun():
    _, figure = FIGURES["tian-5"]
    assert not figure.claims(computed(figure))[1].holds


@pytest.mark.parametrize("key", [key for key, (_, figure) in FIGURES.items() if figure.scenario])
def test_a_figure_opens_as_a_canopy(key):
    session = Session()
    session.load({"page": "papers", "papers.figure": key})
    session.handle("pin")
    session.handle("papers.compare")
    assert session.store.pinned
    assert (session.store.page, session.store.notices) == ("compare", ())
    assert session.store.scenario != Session().store.scenario
