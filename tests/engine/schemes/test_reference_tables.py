import numpy as np
import pandas as pd
import pytest

from sunfleck.commands.main import main
from tests.support import DATA


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [("uniform", 1e-4), ("layered", 1e-4), ("corners", 1e-4), ("peers", 1e-4), ("ctsm", 1e-6), ("textbook", 1e-5)],
)
def test_the_command_matches_the_table(name, tolerance, tmp_path):
    assert main(["run", str(DATA / f"{name}.csv"), "-o", str(tmp_path / "out.csv")]) == 0
    given, out = pd.read_csv(DATA / f"{name}.csv"), pd.read_csv(tmp_path / "out.csv")
    assert out["case"].tolist() == given["case"].unique().tolist()
    np.testing.assert_allclose(out["lai"], given.groupby("case", sort=False)["lai"].sum())
    expected = out.filter(like="expected_")
    assert expected.shape[1] >= 6
    for column in expected:
        np.testing.assert_allclose(out[column.removeprefix("expected_")], out[column], rtol=0, atol=tolerance)
