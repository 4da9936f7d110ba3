"""The slow, independent schemes that Compare runs on request, as a check of the exact one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.solving.results import mix_errors
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Cell, Row, Table
from sunfleck_dashboard.failures import SchemeError
from sunfleck_dashboard.results import MAIN, Grid
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import fixed
from sunfleck_dashboard.work.jobs import Step


class Witness(NamedTuple):
    """A slow scheme's answer as plain numbers, which can pass between processes, or a note on why it has none."""

    name: str
    shares: Grid | None
    standard_errors: Array | None
    notes: tuple[str, ...]

    def row(self, fraction: float) -> Row:
        assert self.shares
        cells = [Cell(float(share), fixed(share, 5)) for share in self.shares.under(fraction)]
        if self.standard_errors is not None:
            direct, diffuse = self.standard_errors
            spreads = np.asarray(mix_errors(direct, diffuse, fraction))
            cells = [replace(x, text=f"{x.text} ± {spread:.5f}") for x, spread in zip(cells, spreads, strict=True)]
        return [schemes.label(self.name), *cells]


def inputs(scenario: Scenario) -> object:
    """What their results depend on."""
    return scenario.canopy, scenario.mu0, schemes.users_schemes()


def steps(scenario: Scenario) -> list[Step]:
    return [partial(_witness, scenario, name) for name in sf.schemes.names(live=False)]


def table(scenario: Scenario, done: Sequence[Witness], fraction: float) -> Table:
    rows = [witness.row(fraction) for witness in (_witness(scenario, "exact"), *done) if witness.shares]
    notes = ["± is one standard error.", *(note for witness in done for note in witness.notes)]
    headers = ["Scheme", *(QUANTITIES[name].label for name in MAIN)]
    return Table("witnesses", headers, rows, " ".join(notes), title="Independent checks of Exact")


def _witness(scenario: Scenario, name: str) -> Witness:
    try:
        result = results.point(scenario, name)
    except SchemeError as error:
        return Witness(name, None, None, (str(error),))
    sun, sky = result.direct.standard_error, result.diffuse.standard_error
    errors = np.array([[light[x] for x in MAIN] for light in (sun, sky)]) if sun and sky else None
    return Witness(name, results.gather(result), errors, result.notes)
