"""Beer's law in HTML with the live numbers, given to enough digits that a calculator finds the same answers."""

import math
from collections.abc import Callable, Sequence

from markupsafe import Markup

from sunfleck_dashboard.state.beam import Crossing
from sunfleck_dashboard.words import fixed, percent

_DIGITS = range(3, 10)
_TERM = Markup("<span class='term {}'><b>{}</b><small>{}</small></span>")
_SYMBOLS = Markup("<span><span class='k'>K{0}</span> × <span class='area'>L{0}</span></span>")
_LAW = Markup("<p class='law'><span class='reading'>Beam remaining</span> = exp(−{})</p>")
_WORKING = Markup("<p class='working'>exp(−{}) <span>= {} = <b class='reading'>{}</b></span></p>")
_ORIGIN = Markup("<p class='working origin'><b class='k'>K{}</b> = {} × {} ÷ {} <span>= <b class='k'>{}</b></span></p>")
_FOOTNOTE = Markup(
    "<p class='footnote'>exp is the e<sup>x</sup> key of a calculator. "
    "This G is the mean over all the leaves, facing every way.{}</p>"
)
_LAYERED = " Each layer has its own stopping power K, and its own leaf area L above the sensor."


def worked_equation(layers: Sequence[Crossing], mu0: float) -> Markup:
    """The law, its sum for the leaves above the sensor, and where each layer's K comes from."""

    def beam(*numbers: float) -> float:
        return math.exp(-sum(k * area for k, area in zip(numbers[::2], numbers[1::2], strict=True)))

    exact = [number for layer in layers for number in (layer.k, layer.area)]
    left = round(beam(*exact), 3)
    shown = _enough_digits(exact, beam, left, 3)
    several = len(layers) > 1
    symbols, products, origins = [], [], []
    for number, (layer, k, area) in enumerate(zip(layers, shown[::2], shown[1::2], strict=True), start=1):
        index = chr(ord("₀") + number) if several else ""
        names = (f"K{index}", f"L{index}") if several else ("stopping power K", "leaf above L")
        factors = _TERM.format("k", k, names[0]), _TERM.format("area", area, names[1])
        symbols.append(_SYMBOLS.format(index))
        products.append(Markup("<span>{} × {}</span>").format(*factors))
        origins.append(_ORIGIN.format(index, *_factors_of_k(layer, mu0, k), k))
    minus = Markup(" − ")
    working = _WORKING.format(minus.join(products), _TERM.format("reading", fixed(left), "light sensor"), percent(left))
    footnote = _FOOTNOTE.format(_LAYERED if several else "")
    return Markup().join([_LAW.format(minus.join(symbols)), working, *origins, footnote])


def _factors_of_k(layer: Crossing, mu0: float, k: str) -> tuple[Markup, Markup, Markup]:
    places = max(len(k.partition(".")[2]), _DIGITS[0])
    g, clumping, sun = _enough_digits([layer.g, layer.clumping, mu0], lambda a, b, c: a * b / c, float(k), places)
    return (
        _TERM.format("g", g, "across the beam G"),
        _TERM.format("clumping", clumping, "bunching Ω"),
        _TERM.format("sun", sun, "sun height μ₀"),
    )


def _enough_digits(numbers: Sequence[float], formula: Callable[..., float], answer: float, places: int) -> list[str]:
    """The numbers, as short as will still give the answer to so many decimal places."""
    for digits in _DIGITS:
        rounded = [round(number, digits) for number in numbers]
        if round(formula(*rounded), places) == answer:
            break
    return [fixed(number, digits).rstrip("0").rstrip(".") for number in rounded]
