"""Melnikova et al. (2000): how a fitted harmonic is held to the error that the paper states for it."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.papers.checks import Agreement, always_under, nearly_zero, per_cent
from sunfleck_dashboard.papers.claims import Cause, Claim, Verdict

#: Section 2 studies no lower cosines, though its Figs. 4 and 5 draw them.
LOWEST_COSINE = 0.15


class Points(NamedTuple):
    """A harmonic, its fit and the azimuth mean, as flat arrays with the place of each value."""

    mu: Array
    mu0: Array
    g: Array
    exact: Array
    fit: Array
    mean: Array

    def where(self, kept: np.ndarray) -> "Points":
        return Points(*(values[kept] for values in self))

    @property
    def errors(self) -> Array:
        return np.asarray(100 * np.abs(self.fit / self.exact - 1))


def fit_claim(where: str, said: str, limit: str, m: int, points: Points) -> Claim:
    findings, cause = [_why_missed(points, float(limit)), _within_studied_cosines(points)], None
    if m:
        # Equation 1 counts such a harmonic twice. The whole is its mean, so that no bright azimuth flatters the fit.
        missed, size = (200 * np.abs(x) / points.mean for x in (points.fit - points.exact, points.exact))
        findings.insert(
            0,
            "As a share of the whole function (its mean over azimuth), the error averages "
            f"{per_cent(missed.mean())} and reaches {per_cent(missed.max())}. Leaving the harmonic out would be "
            f"{'better' if size.mean() < missed.mean() else 'worse'}, at {per_cent(size.mean())} on average.",
        )
        if (check := nearly_zero(size[points.errors.argmax()])).agreement is Agreement.MET:
            why = f"The worst per cent is of a harmonic that is only {check.shown} of the whole there."
            cause = Cause(Verdict.NEAR_ZERO, why, check)
    return Claim(where, said, always_under(points.errors, limit), cause, " ".join(filter(None, findings)))


def _why_missed(points: Points, limit: float) -> str:
    """Whether the form of equation 3 rules the claim out, at the largest g, where that form suits least."""
    g = points.g.max()
    least = _least_possible_error(points.where(points.g == g))
    if least < limit:
        return f"The paper's a, b and c are the cause: at g = {g:g}, others would bring it to {per_cent(least)}."
    worst_g = points.g[points.errors.argmax()]
    return (
        f"Equation 3 is too simple: at g = {g:g}, even the best a, b and c would be {per_cent(least)} out. "
        f"The printed ones add the rest{'' if worst_g == g else f', and do worst at g = {worst_g:g}'}."
    )


def _within_studied_cosines(points: Points) -> str:
    studied = np.minimum(points.mu, points.mu0).round(9) >= LOWEST_COSINE
    if studied.all() or not studied.any():
        return ""
    return f"With both cosines at {LOWEST_COSINE} or more, the worst is {per_cent(points.errors[studied].max())}."


def _least_possible_error(points: Points) -> float:
    """The least worst error, in per cent, that any one a, b and c of equation 3 can have on these points."""
    mu, mu0, ones = points.mu, points.mu0, np.ones_like(points.mu)
    terms = np.c_[mu * mu0, mu + mu0, ones] / np.c_[(mu + mu0) * points.exact]
    # Minimise e, with −e ≤ terms · (a, b, c) − 1 ≤ e.
    sides = np.r_[np.c_[terms, -ones], np.c_[-terms, -ones]]
    return 100 * float(np.asarray(linprog([0, 0, 0, 1], sides, np.r_[ones, -ones], bounds=(None, None)).fun))
