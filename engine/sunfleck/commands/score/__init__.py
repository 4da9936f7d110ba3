"""Scoring a user's own model: a case table with their results in, a `Score` out.

``Score`` is plain, frozen and picklable, and its fields are described in `sunfleck.commands.score.findings`.

- `score(table, columns, band, against)` makes one from a `Table`, and tells the table's account how it was read.
- `read(source, account, max_bytes=…, columns=…, layout=…, encoding=…)` does the same from a file or its bytes, as the
  dashboard's upload calls a reader. `MENUS` are the account's arguments that a menu can set.
- `standard_cases()` gives the standard table, as the bytes of a CSV file.

A refusal is a ValueError, and two plausible readings are a `Question`.
"""

from collections.abc import Mapping

from sunfleck.commands.cases import COLUMNS, REQUIRED
from sunfleck.commands.score.findings import Fault, Likeness, Rank, Score, Statistics
from sunfleck.commands.score.headers import RESULTS, label
from sunfleck.commands.score.scoring import score
from sunfleck.commands.score.standard import standard_cases
from sunfleck.files.account import Account
from sunfleck.files.decoding import MAX_BYTES, Source
from sunfleck.files.table import read_table

__all__ = [
    "MENUS",
    "RESULTS",
    "Fault",
    "Likeness",
    "Rank",
    "Score",
    "Statistics",
    "label",
    "read",
    "score",
    "standard_cases",
]

#: ``columns.results`` picks one of several sets of results, and ``columns.chi`` is χL in a table with no ``angles``.
MENUS = tuple(f"columns.{role}" for role in ("results", *RESULTS, *REQUIRED, "soil_albedo", "angles", "chi"))


def read(
    source: Source,
    account: Account | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    against: str = "exact",
    encoding: str | None = None,
    layout: Mapping[str, str] | None = None,
    max_bytes: int = MAX_BYTES,
) -> Score:
    """Score a file, or its bytes."""
    table = read_table(
        source, [*COLUMNS, *RESULTS], encoding=encoding, layout=layout, max_bytes=max_bytes, account=account
    )
    return score(table, columns, against=against)
