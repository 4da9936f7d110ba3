"""Measured: bring your own leaf angles."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from inspect import getsource
from typing import Any

import numpy as np

import sunfleck as sf
from sunfleck.angles import LeafAngles
from sunfleck.files.account import Account
from sunfleck.measured import fit_ellipsoidal, fit_trigonometric, top_first
from sunfleck.measured.fitting import misfit
from sunfleck.measured.reading import leaf_angles
from sunfleck_dashboard.cards import Card, Cell, Chart, Prose, Report, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Bars, Line, Plot
from sunfleck_dashboard.charts.style import series
from sunfleck_dashboard.controls import Control, button, choices, select
from sunfleck_dashboard.pages.base import Equations
from sunfleck_dashboard.pages.upload import Reading, Uploader, UploadPage
from sunfleck_dashboard.snippets import IMPORTS
from sunfleck_dashboard.state.scenario import MOST_LAYERS
from sunfleck_dashboard.words import fixed, paragraphs, plain

_FORMS = {"measured": "As measured", "trigonometric": "Trigonometric fit", "ellipsoidal": "Ellipsoidal fit"}
_MOST_SHOWN = 24
_THETA, _MU = np.linspace(0, 90, 46), np.linspace(0, 1, 26)
_PYTHON = """groups = sf.measured.read_leaf_angles({arguments})
numbers = {{name: leaves.mean_angle for name, leaves in groups.items()}}
fits = {{name: sf.measured.fit_trigonometric(leaves) for name, leaves in groups.items()}}
print(numbers)
"""


@dataclass(frozen=True)
class _Group:
    rows: int
    forms: dict[str, LeafAngles]
    misfits: dict[str, float]


def _read(data: bytes, account: Account, **keywords: Any) -> dict[str, _Group]:
    found, groups = leaf_angles(data, account, **keywords), {}
    for name, leaves in list(found.angles.items())[:_MOST_SHOWN]:
        forms = dict(zip(_FORMS, (leaves, fit_trigonometric(leaves), fit_ellipsoidal(leaves)), strict=True))
        groups[name] = _Group(found.rows[name], forms, {key: misfit(x, leaves) for key, x in forms.items()})
    if len(found.angles) > _MOST_SHOWN:
        account.note(f"Only the first {_MOST_SHOWN} of {len(found.angles)} groups are shown.")
    return groups


LEAVES = Uploader(
    "file",
    "Upload leaf angles",
    "CSV, TSV or xlsx: a leaf a row, or a histogram.",
    _read,
    menus=("column", "unit", "convention", "weights", "group_by", "where", "where.value"),
    prominent=("group_by", "where", "where.value"),
    dependants=("shown", "form", "reverse"),
    named={"group_by": "group", "where": "filter"},
)


def made_up_file() -> bytes:
    random, rows = np.random.default_rng(1), ["level,angle"]
    for level, family in (("top", "erectophile"), ("middle", "plagiophile"), ("bottom", "planophile")):
        rows += [f"{level},{tilt:.1f}" for tilt in sf.angles.get(family).quantile(random.random(150))]
    return "\n".join(rows).encode()


@cache
def _example() -> dict[str, _Group]:
    return _read(made_up_file(), Account(), group_by="level")


class Measured(UploadPage):
    key = "measured"
    title = "Measured"
    question = "What do my leaf angles say?"
    uploaders = (LEAVES,)
    options = (
        *LEAVES.controls,
        select("shown", "Group", "The group to draw, and to use.", ()),
        select("form", "Use", "The measured angles themselves, or a smooth fit.", _FORMS),
        button("use", "Use for the canopy", "Give the canopy, or its chosen layer, this group's angles."),
        button(
            "stack", "Make the groups layers", "Rebuild the canopy with an equal layer for each group, as numbered."
        ),
        Control("check", "reverse", "Reverse layers", "Turn the order of the layers upside down.", False),
    )

    @classmethod
    def prepare(cls) -> None:
        _example()

    def seconds(self) -> float:
        return 0.01  # a job has done the reading and the fits

    def uses(self) -> frozenset[str]:
        return frozenset({"layer"} if self._groups() else ())  # it says where a group's angles will go

    def _groups(self) -> dict[str, _Group]:
        return (self.value_of(LEAVES) or {}) if self.file_names else _example()

    def _shown(self) -> str:
        groups = self._groups()
        return str(self["shown"] if self["shown"] in groups else next(iter(groups)))

    def _layers(self) -> list[str]:
        names = top_first(self._groups())
        return names[::-1] if self["reverse"] else names

    def _text(self, name: str) -> str:
        angles = self._groups()[name].forms[self["form"]]
        # Pooling keeps links short, and moves no result by more than about 1e-4.
        return str(angles.pooled(2.5) if isinstance(angles, sf.measured.Measured) else angles)

    def _use_group(self) -> None:
        if self._groups():
            self.store.set("angles", self._text(self._shown()))
            said = f"{self._target()} now has the leaf angles of {plain(self._shown())}, on every page."
            self.store.notify(said[0].upper() + said[1:])

    def _target(self) -> str:
        return f"layer {self.store.chosen_layer}" if self.store.chosen_layer else "the canopy"

    def _offer(self, group: _Group) -> Prose:
        form = self["form"]
        what = "the measured angles" if form == "measured" else f"the {_FORMS[form].lower()}"
        text = f"Ready to use: **{what}**, drawn boldest, with a mean tilt of {group.forms[form].mean_angle:.1f}°."
        return Prose("offer", paragraphs([text], "footnote"), look="bare")

    def _stack_groups(self) -> None:
        names, scenario = self._layers(), self.store.scenario
        if not 1 <= len(names) <= MOST_LAYERS:
            raise ValueError(f"there are {len(names)} groups, but the dashboard holds from 1 to {MOST_LAYERS} layers")
        layers = [replace(scenario.layers[0], share=1 / len(names), angles=self._text(name)) for name in names]
        self.store.param.update(scenario=scenario.stacked(layers), layer=0, page="layers")

    def _group_menu(self) -> Control:
        return replace(self.controls["shown"], choices=choices(list(self._groups())), default=self._shown())

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"use": self._use_group, "stack": self._stack_groups}

    def report(self) -> Report:
        reading, groups = self.reading(LEAVES), self._groups()
        cards = [self.form("reading", *self.upload_controls(LEAVES), look="bare narrow"), self.reading_progress(LEAVES)]
        source = plain(self.file_names["file"]) if self.file_names else "this made-up example"
        if not groups:
            answer = reading.sentence if reading else f"Reading {source}…"
            return Report(answer, [*cards, *self.account_cards(LEAVES)])

        name = self._shown()
        group, several = groups[name], len(groups) > 1
        leaves = group.forms["measured"]
        tools: list[Control | str] = ["form", replace(self.controls["use"], label=f"Use for {self._target()}")]
        if several:
            tools = [self._group_menu(), *tools, "stack"]
        if len(self._layers()) > 1:
            tools.append("reverse")
        cards += [self.form("tools", *tools, look="bare narrow"), self._offer(group)]
        return Report(
            f"In {source}, {f'the group {plain(name)} tilts' if several else 'the leaves tilt'} "
            f"**{leaves.mean_angle:.1f}°** on average, with a Ross index of **{fixed(leaves.ross_index, 2)}**. "
            f"A scheme that takes χL is given **{fixed(leaves.effective_chi, 2)}**, from that mean tilt.",
            [*cards, *_charts(group, self["form"]), *self.account_cards(LEAVES), self._table()],
            {name: x.forms["measured"].mean_angle for name, x in groups.items()},
            partial(_python, reading),
            reading.notices if reading else (),
        )

    def equations(self) -> Equations:
        return [
            (
                "**The fits** are least squares on the cumulative share of leaves. The "
                "trigonometric one is kept non-negative.",
                (
                    r"f \propto \sin\theta\sum_{k=0}^{6} c_k\cos k\theta, \quad f \propto "
                    r"\sin\theta/(\cos^2\theta + x^2\sin^2\theta)^2",
                ),
            )
        ]

    def _table(self) -> Table:
        layers, rows = self._layers(), list[Row]()
        for name, group in self._groups().items():
            leaves = group.forms["measured"]
            numbers = (
                (group.rows, 0),
                (leaves.mean_angle, 1),
                (leaves.ross_index, 2),
                (leaves.effective_chi, 2),
                *((group.misfits[x], 3) for x in list(_FORMS)[1:]),
            )
            cells = [Cell(x, fixed(x, digits)) for x, digits in numbers]
            rows.append(
                [name, *cells, str(group.forms["ellipsoidal"]), str(layers.index(name) + 1) if name in layers else "–"]
            )
        headers = [
            "Group",
            "Rows",
            "Mean tilt (°)",
            "Ross index",
            "χL by tilt",
            "Trigonometric misfit",
            "Ellipsoidal misfit",
            "Ellipsoidal fit",
            "Layer",
        ]
        return Table(
            "groups",
            headers,
            rows,
            "χL by tilt is the Ross index of ellipsoidal leaves with the same mean tilt, which schemes take. "
            "A misfit is the largest gap in the cumulative share of leaves. Layer 1 is the top.",
        )


def _python(reading: Reading[dict[str, _Group]] | None) -> str:
    if not reading:
        example = _PYTHON.format(arguments='made_up_file(), group_by="level"')
        return f"{IMPORTS}{getsource(made_up_file)}\n# A path can stand in place of the made-up file.\n{example}"
    return IMPORTS + _PYTHON.format(arguments=reading.call)


def _charts(group: _Group, chosen: str) -> list[Card]:
    leaves, middles = group.forms["measured"], np.arange(5, 90, 10)
    styles = {"trigonometric": series(1), "ellipsoidal": series(0)}
    widths = dict.fromkeys(_FORMS, 2.0) | {chosen: 4.5}
    fits = tuple(
        Line(_FORMS[key], _THETA, group.forms[key].density(_THETA), *style, widths[key])
        for key, style in styles.items()
    )
    bars = Bars("Measured", middles, leaves.density(middles), "#a9d8b8", width=9.4)
    density = Plot(
        build.axis("inclination", 0, 90),
        build.fitted("Density f (per rad)", [bars.end, *(x.y for x in fits)]),
        fits,
        bars=(bars,),
    )
    shadows = tuple(
        Line(_FORMS[key], _MU, x.g_function(_MU), *styles.get(key, ("ink", ())), widths[key])
        for key, x in group.forms.items()
    )
    return [
        Chart("fit", density, title="The leaves, and two fits", span=6),
        Chart(
            "shadow",
            Plot(build.axis("mu", 0, 1), Axis("G (–)", 0, 1), shadows),
            title="Their area across the beam",
            span=6,
        ),
    ]
