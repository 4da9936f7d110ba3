"""Why a table may differ from a scheme through no fault of the model's."""

from collections.abc import Iterator

import numpy as np

from sunfleck.commands.cases import REQUIRED, RESULTS
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.commands.score.findings import Likeness
from sunfleck.commands.score.wording import counted
from sunfleck.files.account import names
from sunfleck.files.table import key

_MOST_DECIMALS = 5
#: A result seldom moves by more than so many times the rounding of the inputs.
_GAIN = 20


def excuses(inputs: Inputs, like: Likeness) -> Iterator[str]:
    """Cautions for a table of the user's own cases that is not wholly one of our schemes."""
    table = inputs.columns.table
    if set(RESULTS) <= set(table.headers) and any(inputs.text["case"]) and len(inputs.spans) == inputs.columns.count:
        yield (
            "This looks like the output of sunfleck run, which keeps only the top row of a layered case. If any case "
            "had layers, it was scored as another canopy, and its errors are false. To score it, add the results to "
            "the table that has the layers."
        )
    for header, cells in zip(table.headers, table.columns, strict=True):
        if key(header) == "scheme" and len(named := list(dict.fromkeys(filter(None, cells)))) > 1:
            yield (
                f"The column {header!r} names {len(named):,} schemes ({names(named, 4)}), but all the rows were scored "
                "as one model. Score each scheme's rows apart."
            )
    if (decimals := _decimals(inputs)) and _could_be_rounding(like, 0.5 * 10.0**-decimals, len(inputs.spans)):
        yield (
            f"The inputs have only {counted(decimals, 'decimal')}. If they were rounded after the model ran, that "
            f"alone may be why it differs from {like.label}."
        )


def _decimals(inputs: Inputs) -> int:
    """How many the inputs need, or 0 if so many that their rounding cannot matter."""
    numbers = np.nan_to_num([inputs.numbers[name] for name in REQUIRED])
    return next((n for n in range(2, _MOST_DECIMALS + 1) if np.abs(numbers - numbers.round(n)).max() < 1e-12), 0)


def _could_be_rounding(like: Likeness, rounding: float, cases: int) -> bool:
    """Rounding moves many cases, and each a little."""
    widespread = like.kind == "near" or len(like.departures) > cases / 4
    return widespread and like.statistics.rms < 2 * rounding and abs(like.statistics.worst) < _GAIN * rounding
