import numpy as np
import pytest

from sunfleck.sensitivity import sobol_indices

UNIT = {"a": (0, 1), "b": (0, 1)}


def test_the_ishigami_functions_known_indices():
    def ishigami(x, y, z):
        return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)

    ranges = dict.fromkeys("xyz", (-np.pi, np.pi))
    found = sobol_indices(ishigami, ranges, samples=4096)
    for name, known in (("first_order", [0.3139, 0.4424, 0]), ("total", [0.5576, 0.4424, 0.2437])):
        np.testing.assert_allclose(found[name], known, atol=0.015)
        low, high = found[f"{name}_interval"].values
        assert (low < known).all()
        assert (high > known).all()
    assert found.spread == pytest.approx(np.sqrt(13.845), rel=0.01)
    assert found.identical(sobol_indices(ishigami, ranges, samples=4096))


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-10, 0), (1e-200, 0), (1e200, 0), (1e-5, 1e6)])
def test_the_indices_do_not_depend_on_the_outputs_unit(scale, offset):
    found = sobol_indices(lambda a, b: offset + scale * (a + 2 * b), UNIT, 256)
    np.testing.assert_allclose([found.first_order, found.total], [[0.2, 0.8]] * 2, atol=0.01)
    assert found.spread / scale == pytest.approx(np.sqrt(5 / 12), rel=0.01)
    assert (found["mean"] - offset) / scale == pytest.approx(1.5, rel=0.01)
    assert found.notes == ""


@pytest.mark.parametrize("constant", [lambda a, b: 3.0, lambda a, b: np.sin(a) ** 2 + np.cos(a) ** 2])
def test_a_constant_says_that_it_has_no_variance(constant):
    found = sobol_indices(constant, UNIT, 16)
    assert found.total.values.tolist() == [0, 0]
    assert "does not vary" in found.notes


@pytest.mark.parametrize(
    ("function", "ranges", "message"),
    [
        (lambda a, b: np.where(a > 0.9, np.nan, b), UNIT, r"NaN or infinite in \d+ of 64 runs"),
        (lambda a, b: np.where(a > 0.9, np.inf, b), UNIT, "NaN or infinite"),
        (lambda a, b: np.ma.masked_greater(a, 0.9), UNIT, "NaN or infinite"),
        (lambda a, b: a.ravel(), UNIT, "must keep its inputs' shape"),
        (lambda: 0, {}, "no range is given"),
        (lambda a: a, {"a": (0, np.nan)}, "the range of a"),
    ],
)
def test_what_has_no_variance_to_share_is_refused(function, ranges, message):
    with pytest.raises(ValueError, match=message):
        sobol_indices(function, ranges, 16)
