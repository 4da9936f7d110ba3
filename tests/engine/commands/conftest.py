import csv
import io

import pytest

from sunfleck.commands.main import main


@pytest.fixture
def run(tmp_path, capsys):
    def run(content, *flags):
        path = tmp_path / "cases.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main(["run", str(path), *map(str, flags)])
        out, err = capsys.readouterr()
        return status, list(csv.DictReader(io.StringIO(out))), err

    return run


@pytest.fixture
def score_command(tmp_path, capsys):
    """The exit status, and the report and the account, each with its lines unwrapped."""

    def score_command(content, *flags):
        path = tmp_path / "results.csv"
        path.write_text(content, encoding="utf-8")
        status = main(["score", str(path), *map(str, flags)])
        out, err = capsys.readouterr()
        assert max(map(len, out.splitlines()), default=0) <= 100
        return status, " ".join(out.split()), " ".join(err.split())

    return score_command
