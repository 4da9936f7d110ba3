"""`sunfleck score`: the standard table, the report, and the exit status."""

import csv
import hashlib
import io
import os
import sys

import numpy as np
import pandas as pd
import pytest

from sunfleck.commands.cases import Cases
from sunfleck.commands.main import main
from sunfleck.commands.score import standard_cases
from sunfleck.files.table import read_table
from tests.support import DATA

CTSM = "".join((DATA / "ctsm.csv").read_text().splitlines(keepends=True)[:3])
STANDARD = pd.read_csv(io.BytesIO(standard_cases()))


def test_the_standard_table_never_changes_and_is_easy_to_read(capsys):
    """To change a case, add a version."""
    assert main(["score", "--cases"]) == 0
    out, err = capsys.readouterr()
    assert (
        hashlib.sha256(out.encode()).hexdigest() == "2d3046f8aaa76062f269af74078f7848e9b2d0915584caeda3a13a1d656d9ccc"
    )
    assert "direct_albedo" in err
    assert out.isascii()
    assert not set(out) & set("\"'/ *;\r")
    assert not STANDARD.isna().any().any()
    assert Cases(read_table(out.encode())).warnings == []
    assert [float(x.removeprefix("chi:")) for x in STANDARD.angles] == list(STANDARD.chi_l)


def test_the_eigenvalue_corners_are_singular_for_sellers():
    """By the CLM5 technical note's eqs. 3.3, 3.4 and 3.13, with μ̄ by quadrature."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    mu, corners = (nodes + 1) / 2, STANDARD.query("kind == 'eigenvalue'")
    for _, x in corners.iterrows():
        phi1 = 0.5 - 0.633 * x.chi_l - 0.33 * x.chi_l**2
        phi2, omega = 0.877 * (1 - 2 * phi1), x.leaf_reflectance + x.leaf_transmittance
        c = (omega + (x.leaf_reflectance - x.leaf_transmittance) * ((1 + x.chi_l) / 2) ** 2) / 2
        h = np.sqrt((1 - omega + c) ** 2 - c**2) / (weights @ (mu / (phi1 + phi2 * mu)) / 2)
        assert phi1 / x.mu0 + phi2 == pytest.approx(h, rel=1e-12)
    assert len(corners) == 8


def test_writing_the_cases_never_overwrites_results(tmp_path, capsys):
    path = tmp_path / "cases.csv"
    for flags in ([path], [path], ["-o", path]):
        assert main(["score", "--cases", *map(str, flags)]) == 0
        assert path.read_bytes() == standard_cases()
    results = STANDARD.assign(albd=0.5).to_csv(index=False)
    for content, flags in ((results, [path]), (results, ["-o", path]), (CTSM, [path])):
        path.write_text(content)
        assert main(["score", "--cases", *map(str, flags)]) == 1
        assert path.read_text() == content
        assert "would overwrite" in capsys.readouterr().err


def test_edited_and_missing_cases_are_noticed_but_single_precision_is_no_edit(score_command):
    frame = STANDARD.query("chi_l == 0.25").drop(columns="angles").assign(albd=0.25)
    frame["mu0"] = frame.mu0.astype("float32").astype(float)
    frame.loc[frame.case == "std1-004", "lai"] += 0.01
    status, out, _ = score_command(frame.to_csv(index=False))
    assert status == 0
    assert "of the table standard-1" in out
    assert f"{len(STANDARD) - len(frame)} cases missing" in out
    assert "1 case with lai edited or rounded, and scored as they now stand (std1-004)" in out
    assert "The worst ordinary cases" in out
    assert "The worst corner cases" in out


@pytest.mark.parametrize(
    ("old", "new", "flags", "status", "said"),
    [
        ("", "", "--tolerance 1e-6 --against sellers", 0, "PASSED"),
        ("", "", "--tolerance 1e-3", 3, "FAILED the tolerance of 0.001 against exact: an error of"),
        ("0.4939809595", "0.49399", "--tolerance 1e-6 --against sellers", 3, "(direct sunlit absorption, row 2)"),
        ("0.2041218479", "NaN", "--tolerance 1", 3, "FAILED the tolerance of 1 against exact: NaN"),
        ("0.2041218479", "0.203", "--tolerance 1", 3, "a broken energy budget in 1 case"),
        ("0.2041218479", "NaN", "", 0, "Faults: NaN"),
        ("2.642524", "-1", "--tolerance 1", 1, "row 2 (case 'ctsm-0'): lai is -1"),
    ],
)
def test_exit_status(score_command, old, new, flags, status, said):
    found, out, err = score_command(CTSM.replace(old, new), *flags.split())
    assert found == status
    assert said in (err if status == 1 else out)


def test_what_a_model_left_out_fails_a_tolerance_unless_that_is_meant(score_command):
    bare = STANDARD.query("lai == 0").head(1)
    text = bare.assign(albd=bare.soil_albedo, albi="").to_csv(index=False)
    status, out, _ = score_command(text, "--tolerance", "0.01")
    assert status == 3
    assert "318 standard cases missing" in out
    assert "nothing in the column 'albi'" in out
    excuses = ["--column", "case=none", "--column", "diffuse_albedo=none"]
    assert score_command(text, "--tolerance", "0.01", *excuses)[0] == 0


@pytest.mark.parametrize("flags", ["", "x.csv --tolerance nan", "x.csv --against selers", "--cases a.csv -o b.csv"])
def test_wrong_flags(flags):
    with pytest.raises(SystemExit, match="2"):
        main(["score", *flags.split()])


def test_runs_output_for_layers_is_not_scored_in_silence(run, score_command):
    head = "case,lai,mu0,leaf_reflectance,leaf_transmittance\na,1,0.5,0.1,0.1\n"
    for name, is_layered in (("a", True), ("b", False)):
        _, rows, said = run(f"{head}{name},2,0.5,0.4,0.4\n")
        _, out, _ = score_command(pd.DataFrame(rows).to_csv(index=False))
        assert ("only the top row" in said, "only the top row" in out) == (is_layered, is_layered)


def test_a_closed_pipe_does_not_turn_a_failure_into_success(tmp_path, monkeypatch):
    (path := tmp_path / "results.csv").write_text(CTSM)
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w", buffering=1) as out, os.fdopen(os.dup(writer), "w", buffering=1) as err:
        monkeypatch.setattr(sys, "stdout", out)
        monkeypatch.setattr(sys, "stderr", err)
        assert main(["score", str(path), "--tolerance", "1e-6"]) == 3


def test_each_cases_errors_are_written_safely(score_command, tmp_path):
    text = "case,scheme,lai,mu0,leaf_reflectance,leaf_transmittance,mine\n=1+1,my-own,1,0.5,0,0,0.4\nb,,1,1,0,0,***\n"
    _, _, err = score_command(text, "--column", "direct_transmittance=mine", "-o", tmp_path / "errors.csv")
    first, second = csv.DictReader((tmp_path / "errors.csv").read_text().splitlines())
    assert (first["row"], first["case"], first["faults"], second["faults"]) == ("2", "'=1+1", "", "missing")
    assert float(first["direct_transmittance_error"]) == pytest.approx(0.4 - np.exp(-1))
    assert "'scheme' is ignored" in err
