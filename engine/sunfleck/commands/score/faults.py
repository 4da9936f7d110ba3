"""What is wrong with a model's results whatever the true answer is: no number, an impossible one, or lost energy."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.commands.score.findings import Fault
from sunfleck.commands.score.headers import RESULTS, label
from sunfleck.commands.score.ranking import by_case, cases_with, results_with, worst_first
from sunfleck.commands.score.regions import Map
from sunfleck.commands.score.wording import counted, joined, size

_ARITHMETIC = 1e-5  # what single precision may lose, beyond the printing
_BUDGET = "albedo, absorptance and soil absorption"


@dataclass(frozen=True)
class Checker:
    """Arrays are (case, result). `wanted` is where there should be a number."""

    inputs: Inputs
    results: Sequence[str]
    values: Array
    rounding: Array
    wanted: Array
    cases: Map

    def missing(self, cells: Sequence[Sequence[str]]) -> Iterator[Fault]:
        """`cells` holds each result's text."""
        bad = self.wanted & np.isnan(self.values)
        if bad.any():
            seen = Counter(cells[result][case][:20] or "blank" for case, result in np.argwhere(bad))
            cases = worst_first(bad.sum(axis=1), cases_with(bad))
            brief = f"NaN, or no usable number, in {counted(int(bad.sum()), 'value')} of {counted(len(cases), 'case')}"
            shown = ", ".join(text for text, _ in seen.most_common(4))
            sentence = f"{brief} (written as {shown}), in {self._results(bad)}. {self._where(cases)}"
            yield Fault("missing", cases, brief, sentence.strip(), fails=True)

    def out_of_range(self, like: Mapping[str, Array], against: str) -> Iterator[Fault]:
        """`like` holds the values of the schemes that might share the flaw, by label."""
        beyond = self._beyond(self.values)
        bad = self.wanted & (beyond > self.rounding + _ARITHMETIC)
        if bad.any():
            cases = worst_first(by_case(np.where(bad, beyond, np.nan)), cases_with(bad))
            result = int(np.where(bad, beyond, 0)[cases[0]].argmax())
            brief = f"{counted(int(bad.sum()), 'value')} out of range"
            sentence = (
                f"{brief} (below 0, or above 1), in {self._results(bad)}. The worst is "
                f"{self.values[cases[0], result]:.4g}, in row {self.cases.rows[cases[0]]}. {self._where(cases)}"
            )
            shared = [name for name, own in like.items() if (self._beyond(own)[bad] > 0).all()]
            yield Fault("range", cases, brief, sentence.strip() + _also(shared), fails=against not in shared)

    def _beyond(self, values: Array) -> Array:
        capped = np.array([RESULTS[result][1] != "transmittance" for result in self.results])
        return np.asarray(np.fmax(-values, np.where(capped, values - 1, -np.inf)))

    def budgets(self, like: Mapping[str, Array], against: str) -> Iterator[Fault]:
        """A scheme such as Goudriaan's does not close its own budget. Held to that scheme, a model need not either."""
        theirs = self._gaps(self.values)
        ours = {name: self._gaps(own) for name, own in like.items()}
        for parts in dict.fromkeys(parts for parts, _ in theirs):
            lights = [light for own, light in theirs if own == parts]
            gaps, allowed = np.transpose([theirs[parts, light] for light in lights], (1, 2, 0))
            bad = np.abs(gaps) > allowed
            if not bad.any():
                continue
            cases = worst_first(by_case(np.where(bad, gaps, np.nan)), cases_with(bad))
            worst = float(gaps[cases[0], np.where(bad, np.abs(gaps), 0)[cases[0]].argmax()])
            shared = [
                name
                for name, own in ours.items()
                if (np.abs(np.transpose([own[parts, light][0] for light in lights]) - gaps) <= allowed)[bad].all()
            ]
            brief = f"a broken energy budget in {counted(len(cases), 'case')}"
            broken = joined([label(light) for light, x in zip(lights, results_with(bad), strict=True) if x])
            sentence = (
                f"The energy budget is broken in {counted(len(cases), 'case')}, for {broken} light: {parts} sum to as "
                f"much as {size(abs(worst))} {'more' if worst > 0 else 'less'} than "
                f"{'1' if parts == _BUDGET else 'the absorptance'}, in row {self.cases.rows[cases[0]]}. "
                f"{self._where(cases)}"
            )
            yield Fault("budget", cases, brief, sentence.strip() + _also(shared), fails=against not in shared)

    @property
    def has_budget(self) -> bool:
        return any(parts == _BUDGET for parts, _ in self._gaps(self.values))

    def _gaps(self, values: Array) -> dict[tuple[str, str], tuple[Array, Array]]:
        """How far each sum that can be formed misses, and how far it may, by its parts and its light."""
        values, found = np.where(self.wanted, values, np.nan), {}
        for light in dict.fromkeys(RESULTS[result][0] for result in self.results):
            # Each share's values, above their rounding: both add.
            own = {
                RESULTS[result][1]: np.array([values[:, column], self.rounding[:, column]])
                for column, result in enumerate(self.results)
                if RESULTS[result][0] == light
            }
            if {"absorbed_sunlit", "absorbed_shaded"} <= own.keys():
                leaves = own["absorbed_sunlit"] + own["absorbed_shaded"]
                if "absorptance" in own:
                    whole, blur = own["absorptance"]
                    found["sunlit and shaded absorption", light] = leaves[0] - whole, leaves[1] + blur + _ARITHMETIC
                own.setdefault("absorptance", leaves)
            if {"albedo", "absorptance"} <= own.keys() and own.keys() & {"soil_absorptance", "transmittance"}:
                total, blur = own["albedo"] + own["absorptance"]
                least, most, soil_blur = self._soil(own, light)
                gap = total + np.clip(1 - total, least, most) - 1
                found[_BUDGET, light] = gap, blur + soil_blur + _ARITHMETIC
        return found

    def _soil(self, own: Mapping[str, Array], light: str) -> tuple[Array, Array, Array]:
        """The least and the most that the soil absorbs, and the rounding of that.

        With two soil albedos it depends on how much of the light is unscattered beam, which only the model knows.
        """
        if "soil_absorptance" in own:
            return own["soil_absorptance"][0], *own["soil_absorptance"]
        roles = ("soil_albedo", "soil_albedo" if light == "diffuse" else "soil_albedo_direct")
        dark = 1 - np.array([self.inputs.numbers[role][self.inputs.firsts] for role in roles])
        down, blur = own["transmittance"]
        return (dark * down).min(axis=0), (dark * down).max(axis=0), dark.max(axis=0) * blur

    def _results(self, bad: Array) -> str:
        affected = [label(result) for result, x in zip(self.results, results_with(bad), strict=True) if x]
        return "every result" if len(affected) == len(self.results) > 1 else f"the {joined(affected)}"

    def _where(self, cases: Sequence[int]) -> str:
        return self.cases.where(cases, cases_with(self.wanted))


def _also(schemes: Sequence[str]) -> str:
    return f" {schemes[0]} itself has this flaw." if schemes else ""
