import math
import re

import pytest

#: Shows a drawing with no server behind it. `show(changes, movable, isAhead)` stands for an answer.
ALONE = """async ([stage, name, state]) => {
    const {imports} = importShim.getImportMap()
    const {DRAWINGS} = await importShim(Object.keys(imports).find(key => key.endsWith("/drawings.js")))
    stage.replaceChildren()
    const draw = DRAWINGS[name](stage, () => {})
    window.show = (changes, movable, ahead) => draw({state: {...state, ...changes}, movable}, () => ahead)
}"""


def handle(visitor, card, name):
    return visitor.card(card).get_by_role("slider", name=name)


def now(slider):
    return float(slider.get_attribute("aria-valuenow"))


def middle(locator):
    box = locator.bounding_box()
    return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def drag(visitor, start, end, touch=False):
    """Points are complex numbers, with the imaginary part down the screen."""
    page = visitor.page
    if touch:
        screen = page.context.new_cdp_session(page)
        for kind, at in (("touchStart", start), ("touchMove", (start + end) / 2), ("touchMove", end)):
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": at.real, "y": at.imag}]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    else:
        page.mouse.move(start.real, start.imag)
        page.mouse.down()
        page.mouse.move(end.real, end.imag, steps=3)
        page.mouse.up()
    visitor.settle()


def length(visitor, card, name):
    return visitor.card(card).locator(f"svg .{name}").evaluate("path => path.getTotalLength()")


def lit_share(visitor, name):
    """How much of the picture's width a row of bright pieces covers."""
    return length(visitor, "stand", name) / length(visitor, "stand", "ground")


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])
def test_the_leaf_the_sun_and_the_sensor_can_be_dragged(visit, touch):
    query = "page=basics&angles=spherical&lai=2&mu0=1&basics.tilt=0&basics.depth=0"
    visitor = visit(query, size=(390, 844) if touch else (1366, 768), touch=touch)
    for slider in visitor.page.locator(".handle").all():
        assert min(slider.bounding_box()[side] for side in ("width", "height")) >= 40

    visitor.card("one-leaf").scroll_into_view_if_needed()
    # The leaf turns about the point that is under the overhead sun, and level with its flat tip.
    tip, sun = handle(visitor, "one-leaf", "The leaf"), handle(visitor, "one-leaf", "The sun")
    pivot = complex(middle(sun).real, middle(tip).imag)
    half = abs(middle(tip) - pivot)
    drag(visitor, middle(tip), pivot + half * complex(0.75**0.5, -0.5), touch)
    assert visitor.value("One leaf’s tilt") == 30
    drag(visitor, middle(sun), pivot + 2 * half * complex(-(0.75**0.5), -0.5), touch)
    assert visitor.value("Sun height") == now(handle(visitor, "stand", "The sun")) == 0.5
    # Tilted 30° under a sun 60° from overhead, it shows cos 30° of itself, and its shadow is twice that.
    shadow = float(visitor.card("one-leaf").locator(".shadow").get_attribute("width"))
    drawn = [length(visitor, "one-leaf", "across") / (2 * half), shadow / (2 * half)]
    assert drawn == pytest.approx([0.866, 1.732], abs=0.005)
    assert re.search("G = 0.866.*G ÷ μ₀ = 1.73", visitor.card("one-leaf").text_content(), re.DOTALL)

    visitor.card("stand").scroll_into_view_if_needed()
    sensor, sun = handle(visitor, "stand", "The sensor"), handle(visitor, "stand", "The sun")
    top, ground = middle(sensor), visitor.card("stand").locator(".ground").bounding_box()["y"]
    drag(visitor, top, complex(top.real, (top.imag + ground) / 2), touch)
    assert visitor.value("Sensor depth") == 0.5
    for card in ("answer", "stand", "equation"):  # K = 1 and L = 1
        assert "36.8\u202f%" in visitor.card(card).text_content()
    drag(visitor, middle(sun), complex(top.real, middle(sun).imag), touch)  # well past overhead
    assert visitor.value("Sun height") == 1
    assert "60.7\u202f%" in visitor.card("answer").text_content()


def test_keys_move_the_handles_and_the_drawn_light_is_the_printed_light(visit):
    visitor = visit("page=basics&angles=spherical&lai=2&mu0=0.5")
    sensor = handle(visitor, "stand", "The sensor")
    for key, depth in (("ArrowDown", 0.51), ("PageUp", 0.41), ("Home", 0), ("ArrowUp", 0), ("End", 1)):
        sensor.press(key)
        assert visitor.settle().value("Sensor depth") == depth
    for name, value in (("Leaf area", 0), ("Leaf area", 1), ("Bunching", 0.2), ("Sun height", 0.1), ("Leaf area", 8)):
        visitor.slide(name, value)
        lai, mu0, clumping = (visitor.value(name) for name in ("Leaf area", "Sun height", "Bunching"))
        for row in ("sunflecks", "sensed"):
            assert lit_share(visitor, row) == pytest.approx(math.exp(-0.5 * clumping * lai / mu0), abs=0.01)
        assert visitor.card("stand").locator(".square-metre").count() == lai


def test_a_late_answer_does_not_pull_a_handle_back_and_a_fixed_thing_has_none(visit):
    visitor = visit("page=basics")
    stage = visitor.card("one-leaf").locator(".stage").element_handle()
    visitor.page.evaluate(ALONE, [stage, "one-leaf", {"mu0": 0.7, "lowestSun": 0.02, "tilt": 20}])
    tip, sun = handle(visitor, "one-leaf", "The leaf"), handle(visitor, "one-leaf", "The sun")

    def answer(changes, movable=("mu0", "basics.tilt"), ahead=False):
        visitor.page.evaluate("given => show(...given)", [changes, list(movable), ahead])

    answer({})
    tip.press("End")
    answer({"tilt": 50, "mu0": 0.4}, ahead=True)  # the sun is being moved somewhere else, and is followed
    assert (now(tip), now(sun)) == (90, 0.4)
    answer({"tilt": 10})
    assert now(tip) == 10

    answer({}, movable=["basics.tilt"])
    assert (tip.count(), sun.count()) == (1, 0)
    assert visitor.card("one-leaf").locator(".invitation").text_content() == "Drag the leaf"
    assert visitor.card("one-leaf").locator(".track.sun").evaluate("x => getComputedStyle(x).display") == "none"
