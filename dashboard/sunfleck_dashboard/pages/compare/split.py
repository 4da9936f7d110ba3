"""Sellers' error by its causes: its straight-line G, its two streams, and what it cannot see in a leaf."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck.files.account import joined
from sunfleck.schemes import Scheme
from sunfleck.schemes.sellers import clamped
from sunfleck.schemes.sellers_true_g import SellersTrueG, as_sellers_sees
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Chart, Prose, Report
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Bars, Dots, Line, Plot
from sunfleck_dashboard.charts.style import GREEN, ORANGE, PINK, scheme_style
from sunfleck_dashboard.notes import gathered
from sunfleck_dashboard.pages.base import Equations, scheme_equations
from sunfleck_dashboard.pages.compare.comparison import DIGITS, along_lai, along_sun, off_by
from sunfleck_dashboard.pages.compare.view import View, settings_in_play
from sunfleck_dashboard.results import MAIN, Grid
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import paragraphs

_G, _STREAMS, _UNSEEN, _WHOLE = "Straight-line G", "Two streams", "Unseen in the leaf", "Whole error"
_LOOKS = {_G: (ORANGE, ()), _STREAMS: (GREEN, (2, 3)), _UNSEEN: (PINK, (10, 4, 2, 4))}
_CAUSES = {_G: "its straight-line G", _STREAMS: "its two streams", _UNSEEN: "what it cannot see in these leaves"}
#: With both ends of the clamp, where the curves bend. They stop short of ±1, whose kinked G costs several times more.
_CHI = (-0.9, -0.65, -0.4, -0.2, 0.0, 0.25, 0.45, 0.6, 0.9)
#: Two streams without Sellers' fits, and four. They tell whether his streams need better coefficients, or company.
#: They are not looked up by name, since a user's own scheme may be called matched.
_INSTEAD = (sf.schemes.Hemispheric(), sf.schemes.Matched(4))
_METHOD = (
    "The error is Sellers less exact. G is the leaves’ shadow in each direction, and its part is Sellers less the same "
    "scheme with the true G and no clamp on χL. The two streams’ part is what then remains. It includes Sellers’ "
    "fits for upscatter, the share of scattered light that is turned back, which Hemispheric takes from the leaves. "
)
_UNSEEN_METHOD = "Sellers sees no second leaf face and no scattering law: what those change is a part of its own. "
_PYTHON = """
from sunfleck.schemes.sellers_true_g import SellersTrueG, as_sellers_sees

steps = [(canopy, "sellers"), (canopy, SellersTrueG()), (as_sellers_sees(canopy), "exact"), (canopy, "exact")]
values = [float(sf.solve(x, mu0, scheme).all_sky({fraction!r}).{share}) for x, scheme in steps]
numbers = dict(zip({parts!r}, (-np.diff(values)).tolist()))
numbers[{whole!r}] = values[0] - values[-1]
for scheme in (sf.schemes.Hemispheric(), sf.schemes.Matched(4)):  # the two streams' part, with other streams
    print(scheme, sf.solve(as_sellers_sees(canopy), mu0, scheme).all_sky({fraction!r}).{share} - values[2])
"""
Solver = Callable[[sf.Canopy, Scheme], Grid]


class Split(View):
    label = "Sellers’ error"
    tools = ("light", "share")

    def seconds(self) -> float:
        # The curve against χL solves as many canopies as it has points.
        return self.page.seconds_for_maps(5 * (1 + _has_unseen(self.scenario)))

    def uses(self) -> frozenset[str]:
        return settings_in_play(["sellers"], self.page["light"])

    def equations(self) -> Equations:
        between = f"**{SellersTrueG.label}.** {SellersTrueG.closure}", SellersTrueG.equations
        return [*scheme_equations("sellers"), between, *scheme_equations("hemispheric", "matched", "exact")]

    def report(self) -> Report:
        scenario, share = self.scenario, self.page["share"]
        parts = self._here(scenario)
        whole = parts.pop(_WHOLE)
        names = {x: f"{share}: {x[0].lower()}{x[1:]}" for x in (*parts, _WHOLE)}
        fraction = results.fraction_for(self.page["light"], scenario)
        code = _PYTHON.format(fraction=fraction, share=share, parts=[names[x] for x in parts], whole=names[_WHOLE])
        method = _METHOD + _UNSEEN_METHOD * (_UNSEEN in parts) + "CLM is the Community Land Model."
        own_notes = gathered(results.point(scenario, "sellers").notes)
        notes = paragraphs(own_notes, "note") + paragraphs([method], "footnote")
        was = f" (pinned {off_by(self._here(self.pinned)[_WHOLE])})" if self.pinned else ""
        causes = [f"{_bold(size)} from {_CAUSES[part]}" for part, size in parts.items()]
        return Report(
            f"In the {scenario.band}, Sellers (CLM) is off by {_bold(whole)}{was} "
            f"in this canopy’s {self.page['light']} {share}: {joined(causes)}. "
            f"{advice(parts)}{self._remedy(parts[_STREAMS])}",
            [*self.forms(), *self._charts(), Prose("scheme-notes", notes, look="bare")],
            {names[part]: size for part, size in (parts | {_WHOLE: whole}).items()},
            partial(snippet, scenario, code),
        )

    def _remedy(self, part: float) -> str:
        """Two streams are exact for flat leaves, yet Sellers' are not. So their part need not call for more of them."""
        if not round(part, DIGITS):
            return ""
        case, seen = self.scenario, as_sellers_sees(self.scenario.canopy)
        *others, exact = (self._shown(case, _at(seen, case.mu0, x)) for x in (*_INSTEAD, sf.schemes.Exact()))
        two, four = (float(other - exact) for other in others)
        lead = "Two streams can do better: their" if abs(two) < abs(part) / 2 else "The streams’"
        return f" {lead} part would be {_bold(two)} with Hemispheric’s two, and {_bold(four)} with Matched’s four."

    def _shown(self, case: Scenario, solved: Grid) -> Array:
        shares = solved.under(results.fraction_for(self.page["light"], case))
        return np.asarray(shares[MAIN.index(self.page["share"])])

    def _parts(self, case: Scenario, canopy: sf.Canopy, solve: Solver) -> dict[str, Array]:
        """The whole error and its parts, from each step between Sellers and the exact answer."""
        exact = sf.schemes.Exact()
        steps = [(canopy, sf.schemes.Sellers()), (canopy, SellersTrueG()), (as_sellers_sees(canopy), exact)]
        if _has_unseen(case):
            steps.append((canopy, exact))
        values = np.array([self._shown(case, solve(*step)) for step in steps])
        return dict(zip(_CAUSES, -np.diff(values, axis=0), strict=False)) | {_WHOLE: values[0] - values[-1]}

    def _here(self, case: Scenario) -> dict[str, float]:
        parts = self._parts(case, case.canopy, lambda canopy, scheme: _at(canopy, case.mu0, scheme))
        return {part: float(size) for part, size in parts.items()}

    def _by_chi(self, case: Scenario) -> list[Line]:
        chis = sorted({*_CHI, *_own_chi(case)})
        return _lines(chis, self._parts(case, case.canopy, partial(_along_chi, chis, case.mu0)))

    def _by_lai(self, case: Scenario) -> list[Line]:
        return _lines(results.LAI, self._parts(case, case.stand, lambda x, scheme: along_lai(x, case.mu0, scheme)))

    def _by_sun(self, case: Scenario) -> list[Line]:
        return _lines(results.MU0, self._parts(case, case.canopy, along_sun))

    def _charts(self) -> list[Card]:
        scenario, label = self.scenario, "Error (–)"

        def plot(x: Axis, lines: Callable[[Scenario], list[Line]], at: float | None) -> Plot:
            ghosts = map(build.ghost, lines(self.pinned)) if self.pinned else ()
            return build.curves(x, label, [*ghosts, *lines(scenario)], at=at)

        chi = next(iter(_own_chi(scenario)), None)
        by_chi = plot(build.axis("chi", -1, 1), self._by_chi, chi)
        clamp = [build.guide([end, end], [by_chi.y.low, by_chi.y.high]) for end in (clamped(-1), clamped(1))]
        clamp = [replace(line, label="Ends of the clamp", dash=(1, 3)) for line in clamp]
        tilt = "Against leaf angle" + (", were all the leaves ellipsoidal" if chi is None else "")
        plots = {
            "parts": (f"This canopy’s {self.page['share']}", self._bars(label)),
            "chi": (tilt, replace(by_chi, lines=(*clamp, *by_chi.lines))),
            "lai": ("Against leaf area", plot(build.axis("lai", 0, results.LAI[-1]), self._by_lai, scenario.lai)),
        }
        if self.page["light"] != "diffuse":
            plots["sun"] = ("Against the sun", plot(build.axis("mu0", 0, 1), self._by_sun, scenario.mu0))
        span, look = (6, "short") if len(plots) == 4 else (4, "tall")
        return [Chart(f"split-{key}", x, title=title, span=span, look=look) for key, (title, x) in plots.items()]

    def _bars(self, label: str) -> Plot:
        now, was = self._here(self.scenario), self._here(self.pinned) if self.pinned else {}
        names = tuple(part for part in (*_CAUSES, _WHOLE) if part in now or part in was)
        bars = [Bars("", [names.index(part)], [size], _look(part)[0], width=0.7) for part, size in now.items()]
        dots = [Dots("Pinned", list(was.values()), [names.index(part) for part in was], "muted")] if was else []
        x, y = build.fitted(label, [*now.values(), *was.values()]), Axis("", len(names) - 0.5, -0.5, names)
        return Plot(x, y, (build.guide([0, 0], [y.low, y.high]),), tuple(dots), tuple(bars))


def advice(parts: Mapping[str, float]) -> str:
    """Which part is worth mending, judged by the error that is left without it."""

    def size(error: float) -> float:
        return abs(round(error, DIGITS))

    whole = sum(parts.values())
    left = {part: whole - own for part, own in parts.items()}
    best = min(left, key=lambda part: abs(left[part]))
    worse = [part for part in left if size(left[part]) > size(whole) and size(parts[part])]
    if not any(map(size, parts.values())):
        return "There is nothing to mend here."
    if size(left[best]) >= size(whole):
        return "The parts offset each other, so mending any one alone would not help here."
    said = f"Most worth mending here: {_CAUSES[best]}, which would leave about {_bold(left[best])}."
    if worse:
        said += f" Mending only {' or '.join(_CAUSES[part] for part in worse)} would make it worse."
    return said


def _bold(error: float) -> str:
    return f"**{off_by(error)}**"


def _has_unseen(case: Scenario) -> bool:
    return case.scattering != "bi-lambertian" or any(layer.leaf.two_faced for layer in case.stand.layers)


def _own_chi(case: Scenario) -> list[float]:
    """The place of a canopy on the curve against χL, if it is on it."""
    (text, *others) = {layer.angles for layer in case.layers}
    on_it = not others and text.partition(":")[0] in ("chi", "spherical", "ellipsoidal", "mean")
    return [round(sf.angles.get(text).ross_index, 6)] if on_it else []


def _look(part: str) -> tuple[str, tuple[int, ...]]:
    return _LOOKS.get(part) or scheme_style("sellers")


def _lines(x: Array | list[float], parts: Mapping[str, Array]) -> list[Line]:
    """The whole comes first, so that a part which is all of it is drawn on top."""
    return [Line(part, x, parts[part], *_look(part)) for part in sorted(parts, key=lambda part: part != _WHOLE)]


@lru_cache(maxsize=1024)
def _at(canopy: sf.Canopy, mu0: float, scheme: Scheme) -> Grid:
    return results.gather(sf.solve(canopy, mu0, scheme))


def _along_chi(chis: list[float], mu0: float, canopy: sf.Canopy, scheme: Scheme) -> Grid:
    def tilted(chi: float) -> sf.Canopy:
        return replace(canopy, layers=tuple(replace(x, angles=sf.angles.get(f"chi:{chi}")) for x in canopy.layers))

    return Grid(read_only(np.stack([_at(tilted(chi), mu0, scheme).values for chi in chis], axis=-1)))
