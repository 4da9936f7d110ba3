"""The second view: beam and diffuse light apart, and what sunlit and shaded leaves absorb, in watts and in photons."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sunfleck.site.light import PHOTONS_PER_JOULE
from sunfleck_dashboard.cards import Card, Cell, Row, Table
from sunfleck_dashboard.charts.spec import Axis, Dash, Line
from sunfleck_dashboard.charts.style import BLUE, GREEN, ORANGE, PINK, SHADE
from sunfleck_dashboard.failures import blamed_on
from sunfleck_dashboard.pages.layers.depths import DepthCharts, Inside, key_to_edges, no_profiles
from sunfleck_dashboard.words import fixed

UNITS = {"watts": "W/m²", "photons": "µmol/m²/s"}
_SOLAR_CONSTANT = 1361  # W/m²
_LEAST_AREA = 1e-4  # a mean over less leaf area than this is mostly rounding


class _Curve(NamedTuple):
    variable: str
    label: str
    colour: str
    dash: Dash = ()


_FLUXES = (
    _Curve("beam", "Beam", ORANGE),
    _Curve("down", "Diffuse down", BLUE, (2, 4)),
    _Curve("up", "Diffuse up", PINK, (10, 4, 2, 4)),
)
_SUNLIT = _Curve("absorption_per_sunlit_leaf", "Sunlit", ORANGE)
_SHADED = _Curve("absorption_per_shaded_leaf", "Shaded", *SHADE)
_MEAN = _Curve("absorption", "Mean of all", GREEN, (2, 4))


class _Group(NamedTuple):
    """Some of the leaves: their LAI if the scheme gives it, and the watts that they absorb over 1 m² of ground."""

    area: float | None
    absorbed: float

    @property
    def per_leaf(self) -> float | None:
        return self.absorbed / self.area if self.area and self.area >= _LEAST_AREA else None


@dataclass(frozen=True)
class SunAndShade:
    """`flux` is this band's sun and sky together on level ground, in W/m². The charts are in `unit`."""

    now: Inside
    pin: Inside | None
    flux: float
    unit: str

    @property
    def _visible(self) -> bool:
        return self.now.scenario.band == "visible"

    @cached_property
    def _groups(self) -> dict[str, _Group]:
        now, lai = self.now, float(self.now.scenario.canopy.lai)
        light, groups = now.totals, {}
        if now.has_sunlit:
            sunlit = min(float(now["sunlit_lai"][-1]), lai) if now.has_profile else None
            with blamed_on(now.scheme):
                groups["sunlit"] = _Group(sunlit, self.flux * float(light.absorbed_sunlit))
                shaded = None if sunlit is None else lai - sunlit
                groups["shaded"] = _Group(shaded, self.flux * float(light.absorbed_shaded))
        return groups | {"all": _Group(lai, self.flux * float(light.absorptance))}

    def answer(self) -> str:
        """For a canopy that has leaves."""
        groups = self._groups
        everything, in_band = groups["all"], f"in the {self.now.scenario.band}"
        if "sunlit" in groups and (sunlit := groups["sunlit"]).per_leaf is not None:
            said = (
                f"Of an LAI of {everything.area:g}, **{sunlit.area:.3f}** is sunlit. On average, sunlit leaves absorb "
            )
            said += f"{self._amount(sunlit.per_leaf)} of leaf {in_band}"
            if (shaded := groups["shaded"].per_leaf) is None:
                return f"{said}. Next to none are shaded."
            return f"{said}, and shaded ones {self._amount(shaded)}."
        said = "There is no sunbeam, so every leaf is in shade. " if self.now.fraction == 1 else ""
        said += f"Leaves absorb {self._amount(everything.absorbed)} of ground {in_band}"
        if everything.per_leaf is None:
            return f"{said}."
        return f"{said}, which is {self._amount(everything.per_leaf)} of leaf on average."

    def _amount(self, watts: float) -> str:
        return f"**{fixed(watts * self._factor, 1)} {UNITS[self.unit]}**"

    @property
    def _factor(self) -> float:
        return PHOTONS_PER_JOULE if self.unit == "photons" else 1

    def numbers(self) -> dict[str, tuple[float, str]]:
        """Each headline number, with the Python that gives it."""
        found = {"flux": (self.flux, repr(self.flux))}
        for name, group in self._groups.items():
            area, share = "canopy.lai", "absorptance"
            if name != "all":
                area, share = f'numbers["{name}_lai"]', f"absorbed_{name}"
            if (watts := group.per_leaf) is not None:
                leaf = "leaf" if name == "all" else f"{name}_leaf"
                found[f"watts_per_{leaf}"] = watts, f'numbers["flux"] * numbers["{share}"] / {area}'
                if self._visible:
                    code = f'{PHOTONS_PER_JOULE} * numbers["watts_per_{leaf}"]'
                    found[f"micromoles_per_{leaf}"] = PHOTONS_PER_JOULE * watts, code
        return found

    def notes(self) -> list[str]:
        across = self.flux * (1 - self.now.fraction) / self.now.scenario.mu0
        if across <= _SOLAR_CONSTANT:
            return []
        return [
            f"This needs a beam of {across:.0f} W/m² on a surface that faces the sun. The real sun gives at most "
            f"{_SOLAR_CONSTANT} W/m² in all bands together, so lower the incoming flux."
        ]

    def cards(self) -> list[Card]:
        if not self.now.has_profile:
            return [no_profiles(span=12), self._leaves_table(span=12)]
        return [*self._charts(), self._light_table(), self._leaves_table(span=8)]

    def _charts(self) -> list[Card]:
        # Photons are counted only in the visible, so a pin in the other band has no place among them.
        comparable = self.pin and (self.unit == "watts" or self.pin.scenario.band == "visible")
        charts, unit = DepthCharts(self.now, self.pin if comparable else None), UNITS[self.unit]

        def lines(inside: Inside, *curves: _Curve) -> list[Line]:
            scale = self.flux * self._factor
            return [Line(x.label, scale * inside[x.variable], inside["depth"], x.colour, x.dash) for x in curves]

        def fluxes(inside: Inside) -> list[Line]:
            return lines(inside, *(_FLUXES if inside.fraction < 1 else _FLUXES[1:]))

        def absorbers(inside: Inside) -> list[Line]:
            return lines(inside, _SUNLIT, _SHADED, _MEAN) if inside.has_sunlit else lines(inside, _MEAN)

        def shares(inside: Inside) -> list[Line]:
            share = inside["sunlit_share"] * (inside.fraction < 1)
            sunlit = [Line("Sunlit", share, inside["depth"], ORANGE)] if inside.fraction < 1 else []
            return [*sunlit, Line("Shaded", 1 - share, inside["depth"], *SHADE)]

        panels: list[tuple[str, str, str | Axis, list[Line], str]] = [
            ("fluxes", "Beam and diffuse light", f"Flux ({unit} of ground)", charts.with_ghosts(fluxes), ""),
            (
                "per-leaf",
                "What each leaf absorbs",
                f"Absorbed ({unit} of leaf)",
                charts.with_ghosts(absorbers),
                "None is absorbed",
            ),
        ]
        if self.now.has_sunlit or self.now.fraction == 1:
            title = "Leaves in sun and in shade" if self.now.has_sunlit else "Every leaf is in shade"
            panels.insert(1, ("sunlit", title, Axis("Share of the leaves (–)", 0, 1), charts.with_ghosts(shares), ""))
        span = 12 // len(panels)
        return [charts.chart(key, title, across, drawn, span, if_none) for key, title, across, drawn, if_none in panels]

    def _light_table(self) -> Table:
        scale = self.flux * self._factor
        rows: list[Row] = [[x.label, *(_cell(scale * flux) for flux in self.now[x.variable][[0, -1]])] for x in _FLUXES]
        footnote = "The beam is sunlight not yet scattered." + key_to_edges(self.now.scenario)
        return Table("budget", ["Light", "Top", "Soil"], rows, footnote, title=f"Light in {UNITS[self.unit]}", span=4)

    def _leaves_table(self, span: int) -> Table:
        headers = ["Leaves", "LAI", "W/m² of ground", "W/m² of leaf"]
        rows: list[list[Cell | str]] = [
            [name.capitalize(), _cell(group.area, 3), _cell(group.absorbed), _cell(group.per_leaf)]
            for name, group in self._groups.items()
        ]
        footnote = "LAI is leaf area index: m² of leaf over 1 m² of ground."
        if self._visible:
            headers.append("µmol/m²/s of leaf")
            for row, group in zip(rows, self._groups.values(), strict=True):
                row.append(_cell(None if group.per_leaf is None else PHOTONS_PER_JOULE * group.per_leaf))
            footnote += f" A joule is taken as {PHOTONS_PER_JOULE} micromoles of photons."
        return Table("totals", headers, rows, footnote, title="What the leaves absorb", span=span)


def _cell(value: float | None, digits: int = 1) -> Cell:
    return Cell("", "–") if value is None else Cell(float(value), fixed(value, digits))
