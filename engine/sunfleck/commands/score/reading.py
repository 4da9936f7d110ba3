"""A table's inputs, read as `run` reads them, and its columns of results."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sunfleck.basics.naming import choose, text_form
from sunfleck.canopy.leaf import band_name
from sunfleck.commands.cases.columns import REQUIRED, ROLES, Columns
from sunfleck.commands.cases.doubts import doubt
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.commands.cases.telling import tell
from sunfleck.commands.score.choosing import Chooser, Source
from sunfleck.commands.score.fortran import as_usually_written
from sunfleck.commands.score.headers import RESULTS
from sunfleck.commands.score.standard import with_inputs
from sunfleck.commands.score.wording import listed_rows
from sunfleck.files.account import Question
from sunfleck.files.table import Table, key

_CHI = ("chil", "chi", "xl", "χl", "rossindex")
_FROM_CHI = "angles from χL"
#: These are no inputs, but are not to be listed as unused: the first three sort the cases.
_SAID_ELSEWHERE = ("kind", "waveband", "band", "scheme")


def read_cases(
    table: Table, named: Mapping[str, str], band: str | None
) -> tuple[Inputs, dict[str, Source], dict[str, str]]:
    """The cases, the columns of each result, and the headers of the empty results. The table's account is told."""
    named = {choose("--column name", role, (*ROLES, "chi", "results", *RESULTS)): x for role, x in named.items()}
    band, account = band_name(band) if band else None, table.account
    # The table's scheme would be the user's model, or the one that wrote the file. It is never the yardstick.
    of_inputs = {role: header for role, header in named.items() if role in ROLES} | {"scheme": "none", "method": "none"}
    table, found = with_inputs(as_usually_written(table), of_inputs)
    columns = _columns(table, found | of_inputs)
    chi = _chi_column(columns, named)
    if from_chi := chi is not None and not {"angles", "ALA", "LIDFa"} & columns.where.keys():
        columns = _with_angles(columns, chi or 0)
    _refuse_crowns(columns)
    inputs = Inputs(columns, band)
    doubt(columns, inputs.text["angles"])
    if chi is not None and not from_chi:
        _check_chi(inputs, chi)

    columns.explained.update(i for i, x in enumerate(table.headers) if i == chi or key(x) in _SAID_ELSEWHERE)
    before = dict(account.choices)
    chooser = Chooser(columns, named)
    sources = chooser.sources()
    of_results = {x: account.choices.pop(x) for x in list(account.choices) if x not in before}
    columns.explained.update(column for source in sources.values() for column in source)
    tell(inputs, band, with_scheme=False)
    _offer_menus(columns, table.headers, chi if from_chi else None)
    account.choices.update(of_results)
    if any(key(header) == "scheme" for header in table.headers):
        account.note("The column 'scheme' is ignored: the results are scored, whatever made them.")
    return inputs, sources, chooser.empty


def _columns(table: Table, named: Mapping[str, str]) -> Columns:
    """As `Columns`, but a required one that is lacking leaves a question, which a menu can answer."""
    try:
        return Columns(table, named)
    except ValueError as error:
        keys = {key(header) for header in table.headers}
        lacking = [role for role in REQUIRED if role not in named and key(role) not in keys]
        if not lacking or f"no column {lacking[0]};" not in str(error):
            raise
        for role in lacking:
            table.account.take(f"columns.{role}", role, "", table.headers)
        question = Question(str(error))
        question.question = f"the table has no column {lacking[0]}"
        raise question from None


def _refuse_crowns(columns: Columns) -> None:
    """Every scheme spreads the leaves evenly, so a model that is right about crowns would be scored as wrong."""
    if len(stands := np.flatnonzero(~np.isnan(cover := columns.numbers("cover")) & (cover != 1))):
        raise ValueError(
            f"the leaves are in crowns in {listed_rows([columns.table.rows[i] for i in stands])}, but a score is "
            "against canopies whose leaves are spread evenly. For our results with crowns, use sunfleck run. To score "
            f"against even canopies all the same, delete the column {columns.header('cover')!r} (or give --column "
            "cover=none)"
        )


def _chi_column(columns: Columns, named: Mapping[str, str]) -> int | None:
    headers = columns.table.headers
    if "chi" in named:
        return None if named["chi"].casefold() == "none" else columns.position(named["chi"])
    found = [i for i, x in enumerate(headers) if key(x) in _CHI and i not in columns.where.values()]
    if len(found) > 1 and "angles" not in columns.where:
        options = [*(headers[i] for i in found), "none"]
        raise columns.account.ask("columns.chi", "Ross index", options, "which column is χL?", "--column chi=…")
    return found[0] if found and columns.table.is_numeric(found[0]) else None


def _with_angles(columns: Columns, chi: int) -> Columns:
    """A model that reads only numbers may well write χL again, and not the text of ``angles``."""
    table = columns.table
    texts = ["" if np.isnan(x) else text_form("chi", x) for x in table.numbers(chi)]
    wider = replace(table, headers=[*table.headers, _FROM_CHI], columns=[*table.columns, texts])
    return Columns(wider, columns.named | {"angles": _FROM_CHI})


def _check_chi(inputs: Inputs, column: int) -> None:
    """The model may have read χL, where we read ``angles``."""
    table = inputs.columns.table
    try:
        ours = [float(x.removeprefix("chi:")) if x.startswith("chi:") else np.nan for x in inputs.text["angles"]]
        differ = np.flatnonzero(np.abs(table.numbers(column) - ours) > 1e-3)
    except ValueError:
        return  # the column plays no part, and a bad text form is refused later, with its row
    if len(differ):
        table.account.warn(
            f"{table.headers[column]} is not the χL of angles in {listed_rows([table.rows[i] for i in differ])}. "
            f"The angles were taken; for {table.headers[column]}, give --column angles=none."
        )


def _offer_menus(columns: Columns, headers: list[str], chi: int | None) -> None:
    choices = columns.account.choices
    if chi is not None:
        del choices["columns.angles"]
        columns.account.take("columns.chi", "Ross index", headers[chi], [*headers, "none"], "of ellipsoidal leaves")
    for role in (*REQUIRED, "soil_albedo", "angles"):
        if choice := choices.get(f"columns.{role}"):
            choices[choice.argument] = choice._replace(options=(*headers, *["none"] * (role not in REQUIRED)))
