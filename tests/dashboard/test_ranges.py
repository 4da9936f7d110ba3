"""Colour ranges follow the data."""

import numpy as np
import pytest

from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.geometry import contours
from sunfleck_dashboard.charts.spec import Axis, Plot

UNIT = Axis("x", 0, 1)


def ramp(low, high):
    return np.linspace(low, high, 36 * 41).reshape(36, 41)


def ends(image):
    return image.scale.low, image.scale.high


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [(0.6, 0.9, (0.6, 0.9)), (0.613, 0.887, (0.6, 0.9)), (-1e-12, 1 + 1e-9, (0, 1)), (0.0409, 0.1, (0.04, 0.1))],
)
def test_a_range_has_round_ends_and_need_not_start_at_zero(low, high, expected):
    image = build.share_image("albedo", ramp(low, high))
    assert ends(image) == expected
    assert len(image.contours) >= 4
    assert all(expected[0] < level < expected[1] for level in image.contours)


@pytest.mark.parametrize("wild", [0.95, 1e9, -1e9, np.inf, np.nan])
def test_one_wild_column_and_row_do_not_flatten_the_rest(wild):
    values = ramp(0.02, 0.05)
    values[:, 0] = values[0] = wild
    assert ends(build.share_image("albedo", values)) == (0.02, 0.05)
    assert ends(build.difference_image("Error", values)) == (-0.05, 0.05)


def test_a_given_range_is_kept():
    assert ends(build.share_image("albedo", ramp(0.6, 0.7), 0, 1)) == (0, 1)
    assert ends(build.difference_image("Error", ramp(0, 0.001), 0.1)) == (-0.1, 0.1)


@pytest.mark.parametrize(("value", "words"), [(0, "0 everywhere"), (1, "1 everywhere"), (-0.25, "−0.25 everywhere")])
def test_a_constant_is_said_in_words_and_its_rounding_is_not_drawn(value, words):
    values = value + np.random.default_rng(0).normal(0, 1e-10, (36, 41))
    for image in (build.share_image("albedo", values), build.difference_image("Error", values)):
        points, labels = contours(Plot(UNIT, UNIT, image=image))
        assert [label.text for label in labels] == [words]
        assert np.isnan(points).all()
        assert image.scale.low <= value <= image.scale.high
        assert image.scale.high - image.scale.low > 0.1
