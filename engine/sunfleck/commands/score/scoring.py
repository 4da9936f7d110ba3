"""From a table to its `Score`."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sunfleck import schemes
from sunfleck.basics.arrays import Array
from sunfleck.commands.cases.batches import Batch
from sunfleck.commands.cases.inputs import Inputs
from sunfleck.commands.score.excuses import excuses
from sunfleck.commands.score.faults import Checker
from sunfleck.commands.score.findings import Fault, Score, Statistics
from sunfleck.commands.score.headers import label
from sunfleck.commands.score.likeness import closest, likeness
from sunfleck.commands.score.ranking import cases_with, rank_sentence, ranking, results_with, statistics
from sunfleck.commands.score.reading import read_cases
from sunfleck.commands.score.regions import Map
from sunfleck.commands.score.slips import crossed_columns, swapped_optics
from sunfleck.commands.score.solving import Solver
from sunfleck.commands.score.standard import recognise
from sunfleck.commands.score.values import printed
from sunfleck.commands.score.wording import counted, joined, size
from sunfleck.files.table import Table, key
from sunfleck.schemes import Scheme


def score(
    table: Table,
    columns: Mapping[str, str] | None = None,
    band: str | None = None,
    against: str = "exact",
    *,
    every_sunlit: bool = True,
) -> Score:
    """Score a table's results. `columns` gives an input's or a result's header, its number from 1, or ``none``.

    Without `every_sunlit`, sunlit and shaded absorption are worked out only where the score itself needs them. That
    halves the time, and leaves them NaN in the other schemes.
    """
    yardstick, account = schemes.get(against), table.account
    inputs, sources, empty = read_cases(table, columns or {}, band)
    results, against = tuple(sources), str(yardstick)
    solver, standard = Solver(inputs, results), recognise(inputs)
    for caution in standard.cautions:
        account.warn(caution)

    # Every scheme must be held to the same results, and a plugin may give no sunlit absorption.
    ranked = tuple(x for x in results if "absorbed" not in x) or results
    methods = {name: schemes.get(name) for name in schemes.names(live=True)} | {against: yardstick}
    only_sunlit = "absorbed" in ranked[0]
    able = {name: x for name, x in methods.items() if "sunlit" in x.abilities or not only_sunlit or name == against}
    ours = _solved(solver, able, against, every_sunlit or only_sunlit, table)
    labels = {name: methods[name].label if ":" not in name else name for name in ours}

    read = [printed(inputs, x, sources[x], exact) for x, exact in zip(results, ours["exact"].T, strict=True)]
    values, rounding = np.transpose([x.values for x in read]), np.transpose([x.rounding for x in read])
    wanted = _wanted(ours["exact"], values, inputs)
    compared = wanted & ~np.isnan(ours[against])
    _check_compared(wanted, compared, results, labels[against], table)
    rows = tuple(table.rows[top] for top in inputs.firsts)
    numbers = _numbers(inputs, solver.batches)
    kinds = standard.kinds if standard.version else _labels(inputs, "kind")
    cases = Map(rows, numbers, kinds, _labels(inputs, "waveband", "band"))

    common = wanted & solver.sampled[:, None] & np.isin(results, ranked)
    given = common & ~np.isnan(values)
    misses = {name: own - ours["exact"] for name, own in (ours | {"": values}).items()}
    blur = float(np.sqrt(np.mean(rounding[given] ** 2))) if given.any() else 0
    lines = ranking(misses, labels, common, blur)

    like, kin = None, [against]
    if given.any():
        match = closest(values, rounding, ours, given)
        if match.kind != "same":
            swapped = solver.swapped({name: methods[name] for name in ours}, cases_with(given) & cases.ordinary)
            match = (
                swapped_optics(values, rounding, ours, swapped)
                or crossed_columns(values, rounding, ours, results, solver.sampled)
                or match
            )
        if (np.isnan(ours[match.scheme]) & wanted).any() and match.scheme not in ("exact", against):
            ours[match.scheme] = solver.everywhere(methods[match.scheme])
        like = likeness(match, values - ours[match.scheme], rounding, labels, results, cases)
        if like.kind != "same" and not standard.version:
            for caution in excuses(inputs, like):
                account.warn(caution)
        kin += [match.scheme] * (match.kind != "none")

    checker, related = Checker(inputs, results, values, rounding, wanted, cases), {labels[x]: ours[x] for x in kin}
    faults = (
        *checker.missing([x.cells for x in read]),
        *checker.budgets(related, labels[against]),
        *checker.out_of_range(related, labels[against]),
    )
    errors = values - ours[against]
    overall = statistics(errors, compared)
    regions = {name: statistics(errors, compared & inside[:, None]) for name, inside in cases.groups().items()}
    return Score(
        rows=rows,
        names=tuple(inputs.text["case"][top] for top in inputs.firsts),
        kinds=kinds,
        angles=tuple(inputs.text["angles"][top] for top in inputs.firsts),
        inputs=numbers,
        version=standard.version,
        results=results,
        values=values,
        schemes=ours,
        sampled=solver.sampled,
        against=against,
        overall=overall,
        statistics={x: statistics(errors, compared & np.equal(results, x)) for x in results},
        regions=regions,
        ranking=lines,
        ranked=ranked,
        likeness=like,
        faults=faults,
        verdict=(
            _errors_sentence(
                overall, regions, "the exact answer" if against == "exact" else labels[against], results, rows
            ),
            *([" ".join(like.sentences)] if like else []),
            rank_sentence(lines, ranking(misses, labels, given, blur)),
            _faults_sentence(faults, checker.has_budget),
        ),
        pattern=tuple(filter(None, [cases.largest(errors) if abs(overall.worst) > 1e-4 else ""])),
        cautions=tuple(dict.fromkeys([*account.warnings, *map(str, account.left_out)])),
        omissions=tuple(_omissions(standard.missing, empty)),
    )


def _omissions(missing: int, empty: Mapping[str, str]) -> Iterator[str]:
    """A model that stops at a corner, or writes nothing in a column, must not pass for one that got them right."""
    if missing:
        yield f"{counted(missing, 'standard case')} missing (if that is meant, give --column case=none)"
    for result, header in empty.items():
        yield f"nothing in the column {header[:40]!r} (if that is meant, give --column {result}=none)"


def _solved(
    solver: Solver, methods: Mapping[str, Scheme], against: str, with_sunlit: bool, table: Table
) -> dict[str, Array]:
    ours = {}
    for name, scheme in methods.items():
        if name in ("exact", against):
            ours[name] = solver.everywhere(scheme)
        else:
            try:
                ours[name] = solver.in_sample(scheme, with_sunlit)
            except Exception as error:  # a plugin is the user's own code, and may raise anything
                table.account.warn(f"{scheme.label} is left out of the ranking, since it fails on a case: {error}.")
    return ours


def _wanted(exact: Array, values: Array, inputs: Inputs) -> Array:
    """Where there should be a number. A model need give none at night, but what it gives for the sky is scored."""
    night, account = inputs.numbers["mu0"][inputs.firsts] <= 0, inputs.columns.account
    if night.any():
        account.note(
            f"The sun is down in {counted(int(night.sum()), 'case')}. There the beam is not scored, and a missing "
            "value is no fault."
        )
    if skyless := int((cases_with(np.isnan(exact)) & ~night).sum()):
        account.note(f"With no diffuse fraction, all-sky results are not scored in {counted(skyless, 'case')}.")
    return np.asarray(~np.isnan(exact) & ~(night[:, None] & np.isnan(values)))


def _check_compared(wanted: Array, compared: Array, results: Sequence[str], against: str, table: Table) -> None:
    lacking = [label(x) for x, lacks in zip(results, results_with(wanted & ~compared), strict=True) if lacks]
    if not compared.any():
        why = f"{against} gives no {joined(lacking, 'or')}" if lacking else "the sun is down, or no sky is given"
        raise ValueError(f"there is nothing to score: {why}")
    if lacking:
        table.account.warn(f"Where {against} gives no {joined(lacking, 'or')}, yours is not compared.")


def _numbers(inputs: Inputs, batches: Sequence[Batch]) -> dict[str, Array]:
    tops, chi = inputs.firsts, np.zeros(len(inputs.firsts))
    for batch in batches:
        chi[batch.cases] += batch.weights * batch.canopy.layers[0].angles.effective_chi
    own = ("mu0", "soil_albedo", "leaf_reflectance", "leaf_transmittance", "clumping")
    numbers = {name: inputs.numbers[name][tops] for name in own}
    return numbers | {
        "lai": np.add.reduceat(inputs.numbers["lai"], tops),
        "omega": numbers["leaf_reflectance"] + numbers["leaf_transmittance"],
        "chi": np.round(chi, 7) + 0.0,
        "layers": np.diff([*tops, inputs.columns.count]),
    }


def _labels(inputs: Inputs, *headers: str) -> tuple[str, ...]:
    table = inputs.columns.table
    cells = next((x for header, x in zip(table.headers, table.columns, strict=True) if key(header) in headers), None)
    return tuple(cells[top][:30] if cells else "" for top in inputs.firsts)


def _errors_sentence(
    overall: Statistics, regions: Mapping[str, Statistics], against: str, results: Sequence[str], rows: Sequence[int]
) -> str:
    if not overall.compared:
        return "Your model gives no number to compare."
    sentence = (
        f"Against {against}, your model's error is {size(overall.rms)} rms, and {size(abs(overall.worst))} at worst "
        f"({label(results[overall.result])}, row {rows[overall.case]})."
    )
    if "corners" in regions and (usual := regions["ordinary"]).compared:
        sentence += f" In the ordinary cases it is {size(usual.rms)} rms, and {size(abs(usual.worst))} at worst."
    return sentence


def _faults_sentence(faults: Sequence[Fault], has_budget: bool) -> str:
    unchecked = " The energy budget cannot be checked without one light's albedo, absorptance and transmittance."
    if faults:
        return f"Faults: {'; '.join(dict.fromkeys(x.brief for x in faults))}.{unchecked * (not has_budget)}"
    return f"Every value is a number in range{', and energy is conserved.' if has_budget else f'.{unchecked}'}"
