"""Which columns hold the user's results. Where two could, the choice is asked or stated."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from sunfleck.basics.naming import choose
from sunfleck.basics.quantities import LIGHTS, SHARES
from sunfleck.commands.cases.columns import Columns
from sunfleck.commands.score.headers import CLM_PARTS, RESULTS, label, meaning
from sunfleck.files.account import names
from sunfleck.files.cells import is_irradiance, key

#: A result's column, or the columns that add up to it.
Source = tuple[int, ...]
_USUAL = [f"{light}_{share}" for light in LIGHTS for share in SHARES[:3]]
_PLAIN, _EMPTY = "plain", "it is empty"
_NO_SUNLIT = "no sunlit or shaded absorption"  # in the notes that `run` writes


class Chooser:
    """`named` gives a result's header, its number from 1, or ``none``; and under ``results``, a set's tag."""

    def __init__(self, inputs: Columns, named: Mapping[str, str]) -> None:
        self.inputs, self.table, self.account, self.named = inputs, inputs.table, inputs.account, named
        self.free = [i for i, header in enumerate(self.table.headers) if header and i not in inputs.where.values()]
        self.menu = (*(self.table.headers[i] for i in self.free), "none")
        self.has_sky = "diffuse_fraction" in inputs.where
        self.lightless: list[str] = []
        #: The header of each result whose only column is empty.
        self.empty: dict[str, str] = {}

    def sources(self) -> dict[str, Source]:
        """Each result that the table has, in the order of `RESULTS`."""
        chosen = {x: self._named(x) for x in RESULTS if self.named.get(x, "none").casefold() != "none"}
        taken = [column for source in chosen.values() for column in source]
        if twice := [column for column in taken if taken.count(column) > 1]:
            raise ValueError(f"the column {self.table.headers[twice[0]]!r} is named for two results")
        for result, sources in self._one_set(self._candidates(set(taken))).items():
            chosen[result] = self._one_source(result, sources)
        spare = self._spare({column for source in chosen.values() for column in source})
        for result in RESULTS:
            if result in chosen:
                self.account.take(f"columns.{result}", _title(result), self.text(chosen[result]), self.menu)
            elif result in self.named or (spare and result in _USUAL):
                self.account.take(f"columns.{result}", _title(result), "none", self.menu)
        self.empty = {result: header for result, header in self.empty.items() if result not in chosen}
        if not chosen:
            raise self._none_found(spare)
        for header in self.lightless:
            self.account.warn(
                f"The column {header!r} is not scored, since it does not say for which light. "
                f"Name it, as in --column direct_{getattr(meaning(header), 'share', '')}={header}."
            )
        return {result: chosen[result] for result in RESULTS if result in chosen}

    def text(self, source: Source) -> str:
        return "+".join(self.table.headers[column] for column in source)

    def _named(self, result: str) -> Source:
        given = self.named[result]
        if RESULTS[result][0] == "all_sky" and not self.has_sky:
            raise ValueError(f"{result} needs a column diffuse_fraction, to say how the two lights are mixed")
        parts = [given] if given in self.table.headers else given.split("+")
        source = tuple(self.inputs.position(part.strip()) for part in parts)
        for role, column in self.inputs.where.items():
            if column in source:
                raise ValueError(f"the column {self.table.headers[column]!r} cannot be both {role} and {result}")
        return source

    def _candidates(self, taken: set[int]) -> dict[str, dict[str, list[Source]]]:
        """By tag, and then by result."""
        found: dict[str, dict[str, list[Source]]] = defaultdict(lambda: defaultdict(list))
        parts: dict[str, dict[str, int]] = defaultdict(dict)
        for column in self.free:
            header = self.table.headers[column]
            if column in taken or not (meant := meaning(header)):
                continue
            result, tag = f"{meant.light or 'all_sky'}_{meant.share}", meant.tag or _PLAIN
            if meant.share in CLM_PARTS:
                parts[tag][meant.share] = column
            elif not meant.light and not self.has_sky:
                self.lightless.append(header)
            elif result in self.named:
                continue
            elif why := self._unfit(column, result):
                self.account.warn(f"The column {header!r} is not scored: {why}.")
                self.empty |= {result: header} if why == _EMPTY else {}
            else:
                found[tag][result].append((column,))
        for tag, pair in parts.items():
            if len(pair) == len(CLM_PARTS) and "direct_transmittance" not in self.named:
                found[tag]["direct_transmittance"].append(tuple(pair.values()))
        return found

    def _unfit(self, column: int, result: str) -> str:
        cells = self.table.columns[column]
        if is_irradiance(self.table.unit(column)):
            return "it is a flux, and results are shares of the incoming light"
        if result.startswith("all_sky") and np.isnan(self.inputs.numbers("diffuse_fraction")).all():
            return "there is no diffuse_fraction"
        notes = [x for header, x in zip(self.table.headers, self.table.columns, strict=True) if header == "notes"]
        if (
            "absorbed" in result
            and set(cells) <= {"nan", "NaN", ""}
            and notes
            and all(_NO_SUNLIT in x for x in notes[0])
        ):
            return "the notes say that the scheme gives none"
        return "" if any(cells) else _EMPTY

    def _one_set(self, found: dict[str, dict[str, list[Source]]]) -> dict[str, list[Source]]:
        """All that was found, unless two sets give the same result: those are two models, and must not be mixed."""
        merged = {result: sources for by_result in found.values() for result, sources in by_result.items()}
        if "results" not in self.named and len(merged) == sum(map(len, found.values())):
            return merged
        examples = {tag: self.text(next(iter(by_result.values()))[0]) for tag, by_result in found.items()}
        sets = names([f"{tag} (as in {example})" for tag, example in examples.items()])
        if "results" in self.named:
            if not found:
                return {}
            self.account.take("columns.results", "Set of results", "", found)
            tag = choose("set of results", self.named["results"].strip("*_"), found)
        elif _PLAIN in found:
            tag, other = _PLAIN, next(tag for tag in found if tag != _PLAIN)
            self.account.warn(
                f"The table has {len(found)} sets of results: {sets}. The plain one is scored; "
                f"for another, give --column results={other}."
            )
        else:
            question = f"the table has {len(found)} sets of results: {sets}. Which is to be scored?"
            raise self.account.ask("columns.results", "Set of results", found, question, "--column results=…")
        self.account.take("columns.results", "Set of results", tag, found)
        return found[tag]

    def _one_source(self, result: str, sources: list[Source]) -> Source:
        if len(sources) == 1:
            return sources[0]
        texts = [self.text(source) for source in sources]
        if len(set(texts)) < len(texts):  # only their numbers tell them apart
            texts = ["+".join(str(column + 1) for column in source) for source in sources]
        proper = [source for source, text in zip(sources, texts, strict=True) if key(text) == key(result)]
        if len(proper) != 1:
            question = f"the columns {names(texts)} could each be the {label(result)}. Which is it?"
            raise self.account.ask(
                f"columns.{result}", _title(result), [*texts, "none"], question, f"--column {result}=…"
            )
        self.account.warn(
            f"The columns {names(texts)} could each be the {label(result)}. {self.text(proper[0])} is scored; "
            f"for another, give --column {result}=HEADER."
        )
        return proper[0]

    def _spare(self, taken: set[int]) -> list[str]:
        """The columns of numbers that play no part, and so may be results under names that we do not know."""
        free = (i for i in self.free if i not in taken and i not in self.inputs.explained)
        return [self.table.headers[i] for i in free if self.table.is_numeric(i)]

    def _none_found(self, spare: list[str]) -> ValueError:
        """A question, if some column could yet be a result."""
        problem = "the table has no column of results, such as direct_albedo or diffuse_absorptance"
        if self.account.warnings:
            problem += ". " + " ".join(self.account.warnings[:2]).removesuffix(".")
        if not spare:
            return ValueError(f"{problem}; run your model on these cases, and add its results as columns")
        question = f"{problem}. Which column holds which result?"
        how = "--column direct_albedo=HEADER, and the like"
        return self.account.ask("columns.direct_albedo", "Direct albedo", [*spare, "none"], question, how)


def _title(result: str) -> str:
    return label(result).capitalize()
