"""The part of the page that takes a file of leaf area by height, and gives the canopy its layers."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sunfleck.measured import LeafProfile
from sunfleck.measured.profiles.layers import same_depth
from sunfleck.measured.profiles.reading import leaf_profile
from sunfleck_dashboard.cards import Card, Cell, Chart, Prose, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Line, Plot, Text
from sunfleck_dashboard.charts.style import GREEN
from sunfleck_dashboard.controls import Control, button, choices, select
from sunfleck_dashboard.pages.upload import Reading, Uploader, UploadPage
from sunfleck_dashboard.state.scenario import HIGHEST_LAI, MOST_LAYERS
from sunfleck_dashboard.words import fixed, paragraphs, percent, plain

_MOST_DRAWN = 200
_DIGITS = 6  # of a share, to keep links short


PROFILE = Uploader(
    "profile",
    "Upload a profile",
    "Leaf area by height, as CSV, TSV or xlsx: a column of heights, and one of density, LAI or shares.",
    leaf_profile,
    menus=("height", "column", "kind", "axis", "marks", "where", "where.value"),
    look="",
)
PROFILE_OPTIONS = (
    *PROFILE.controls,
    select(
        "profile_layers",
        "Layers",
        "The profile is cut into so many layers of equal thickness.",
        map(str, range(1, MOST_LAYERS + 1)),
        default=str(MOST_LAYERS),
    ),
    button("profile_use", "Use these layers", "Give the canopy the profile's layers again.", "primary"),
    button("profile_lai", "Use the file's LAI", "Move the LAI slider to the total that the file implies."),
)


class ByHeight(UploadPage):
    uploaders = (PROFILE,)

    def handle(self, option: str, value: object) -> None:
        super().handle(option, value)
        if option == "profile_layers":
            self._use_layers()

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"profile_use": self._use_layers, "profile_lai": self._use_lai}

    def when_read(self, uploader: Uploader[LeafProfile]) -> None:
        self._use_layers()

    def _merged(self, profile: LeafProfile) -> LeafProfile:
        return profile.merged(min(int(self["profile_layers"]), len(profile.shares)))

    def _holds(self, merged: LeafProfile) -> bool:
        shares = [layer.share for layer in self.store.scenario.layers]
        return len(shares) == len(merged.shares) and np.allclose(shares, merged.shares, atol=1e-5)

    def _use_layers(self) -> None:
        if (profile := self.value_of(PROFILE)) and not self._holds(merged := self._merged(profile)):
            scenario = self.store.scenario
            sources = same_depth(merged.shares, [layer.share for layer in scenario.layers])
            shares = np.diff(np.round(np.cumsum([0, *merged.shares]), _DIGITS)).round(_DIGITS).tolist()
            layers = [replace(scenario.layers[i], share=share) for i, share in zip(sources, shares, strict=True)]
            self.store.param.update(scenario=scenario.stacked(layers), layer=0)

    def _use_lai(self) -> None:
        if (profile := self.value_of(PROFILE)) and profile.lai is not None:
            self.store.set("lai", _on_the_slider(profile.lai))

    def profile_cards(self) -> tuple[list[Card], list[Card]]:
        """Those that go above the charts of light, and those that go below. With no file there are none."""
        if not self.file_names:
            return [], []
        reading, account = self.reading(PROFILE), self.account_cards(PROFILE)
        remove, progress = PROFILE.option("remove"), self.reading_progress(PROFILE)
        if not (reading and reading.value):
            problem = [Prose("profile-said", paragraphs([reading.sentence], "note"), look="bare")] if reading else []
            return [self.form("profile-tools", remove), progress, *problem, *account], []
        profile, merged = reading.value, self._merged(reading.value)
        left_out = (plain(str(x)) for x in reading.account.left_out)
        said = paragraphs([" ".join([self._sentence(reading, profile, merged), *left_out])])
        above = [
            self.form("profile-tools", remove, *self._profile_tools(profile, merged)),
            progress,
            Prose("profile-said", said + paragraphs(map(plain, reading.account.notes), "note"), look="bare"),
            replace(account[0], span=4),
            _picture(profile, merged),
            _table(merged, self.store.scenario.lai if self._holds(merged) else None),
        ]
        return above, [replace(card, span=12) for card in account[1:]]

    def _profile_tools(self, profile: LeafProfile, merged: LeafProfile) -> list[Control | str]:
        tools: list[Control | str] = []
        if len(profile.shares) > 1:
            counts = choices(map(str, range(1, min(len(profile.shares), MOST_LAYERS) + 1)))
            tools.append(replace(self.controls["profile_layers"], choices=counts, default=str(len(merged.shares))))
        if not self._holds(merged):
            tools.append("profile_use")
        if profile.lai is not None and (lai := _on_the_slider(profile.lai)) != self.store.scenario.lai:
            label = "Use the file's LAI" if profile.lai <= HIGHEST_LAI else "Use the highest LAI"
            tools.append(replace(self.controls["profile_lai"], label=f"{label}, {lai:g}"))
        return tools

    def _sentence(self, reading: Reading[LeafProfile], profile: LeafProfile, merged: LeafProfile) -> str:
        count, lai = len(merged.shares), self.store.scenario.lai
        said = f"{plain(reading.name)} has **{len(profile.shares):,} layer{'s' * (len(profile.shares) > 1)}**"
        if merged is not profile:
            thickness = f"{merged.tops[0] - merged.bottoms[0]:.3g}\u202f{profile.unit}".strip()
            each = f", each {thickness} thick" if profile.unit else " of equal thickness"
            said += f", merged into **{count}**{each if count > 1 else ''}"
        said += ". " if self._holds(merged) else ", but the canopy has other layers now. "
        if profile.lai is None:
            return f"{said}The file gives no total, so the LAI is the slider's **{lai:g}**."
        if profile.lai > HIGHEST_LAI:
            return f"{said}The file's LAI is **{profile.lai:.3g}**, but the slider stops at {HIGHEST_LAI:g}."
        if (implied := _on_the_slider(profile.lai)) == lai:
            return f"{said}The canopy's LAI is the file's, **{lai:g}**."
        return f"{said}The canopy's LAI is the slider's **{lai:g}**, and the file's is **{implied:g}**."


def _on_the_slider(lai: float) -> float:
    return min(round(lai, 2), HIGHEST_LAI)


def _outline(label: str, profile: LeafProfile, colour: str, boxes: bool) -> Line:
    """Down the profile, through each layer's share over its thickness. It returns to the axis at a gap."""
    points, last = [], np.nan
    for share, top, bottom in zip(profile.shares, profile.tops, profile.bottoms, strict=True):
        if boxes or not np.isclose(top, last):
            points += [(0.0, last), (0.0, top)]
        density, last = 100 * share / (top - bottom), bottom
        points += [(density, top), (density, bottom)]
    x, y = np.array([*points[1:], (0, last)]).T
    return Line(label, x, y, colour, *(((), 1.2) if boxes else ((), 3)))


def _picture(profile: LeafProfile, merged: LeafProfile) -> Chart:
    drawn = profile.merged(_MOST_DRAWN) if len(profile.shares) > _MOST_DRAWN else profile
    lines = (_outline("The file's profile", drawn, GREEN, False), _outline("Its layers", merged, "ink", True))
    per = "m" if profile.unit else "unit of height"
    across = build.fitted(f"Share of the leaf area (% per {per})", [np.multiply(line.x, 1.15) for line in lines])
    foot, top = profile.bottoms[-1], profile.tops[0]
    low = 0 if 0 <= foot <= 0.6 * top else foot
    up = Axis("Height (m)" if profile.unit else "Height (–)", low, top + 0.05 * (top - low))
    middles = np.add(merged.tops, merged.bottoms) / 2
    numbers = tuple(Text(0.95 * across.high, middle, str(i)) for i, middle in enumerate(middles, start=1))
    return Chart("profile-picture", Plot(across, up, lines, texts=numbers), title="Leaf area by height", span=4)


def _table(merged: LeafProfile, lai: float | None) -> Table:
    """`lai` is the canopy's, if it has these layers."""
    rows: list[Row] = []
    digits = 1 if merged.tops[0] - merged.bottoms[-1] >= 3 else 2
    for number, (share, top, bottom) in enumerate(zip(merged.shares, merged.tops, merged.bottoms, strict=True), 1):
        area = [] if lai is None else [Cell(share * lai, f"{share * lai:.2f}")]
        heights = " to ".join(fixed(x, digits) for x in (bottom, top))
        rows.append([str(number), heights, Cell(share, percent(share)), *area])
    unit = f" ({merged.unit})" if merged.unit else ""
    headers = ["Layer", f"Height{unit}", "Share", *([] if lai is None else ["LAI"])]
    return Table("profile-layers", headers, rows, title="The profile's layers, top first", span=4)
