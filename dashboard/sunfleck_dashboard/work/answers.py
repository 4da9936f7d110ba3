"""What a view needs calculated before it can be drawn: cached on its inputs, and the newest request wins."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from sunfleck_dashboard.state.schemes import users_schemes
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.work.effort import QUICK
from sunfleck_dashboard.work.outcome import Outcome
from sunfleck_dashboard.work.runner import Runner


@dataclass(frozen=True)
class Call:
    """A function of a module, and all that its result depends on. It is the result's key in the caches."""

    function: Callable[[Any], Any]
    inputs: Hashable
    #: Whether it involves a visitor's own file or run, which no shared cache may keep.
    private: bool = False
    #: What the schemes' names in the inputs stand for.
    schemes: Hashable = field(default_factory=users_schemes)

    def __call__(self) -> Any:
        return self.function(self.inputs)


class Answer(NamedTuple):
    """If it is not `fresh`, the `value` is the last that there was for this subject, or None."""

    value: Any
    fresh: bool


class CalculationError(Exception):
    """A view's calculation failed, perhaps in another process."""


class _Recent:
    def __init__(self, size: int) -> None:
        self._size = size
        self._outcomes = OrderedDict[Call, Outcome]()

    def get(self, call: Call) -> Outcome | None:
        if outcome := self._outcomes.get(call):
            self._outcomes.move_to_end(call)
        return outcome

    def put(self, call: Call, outcome: Outcome) -> None:
        self._outcomes[call] = outcome
        if len(self._outcomes) > self._size:
            self._outcomes.popitem(last=False)


#: Slow results, for all visitors. Each worker has its own too, so a class that opens one link at once is soon served.
_SHARED = _Recent(128)


def _once_for_all(call: Call) -> Any:
    if known := _SHARED.get(call):
        return known.value
    value = call()
    _SHARED.put(call, Outcome(value))
    return value


class Answers:
    """One visitor's. When a slow answer arrives the store says so, and the views ask again."""

    def __init__(self, store: Store, runner: Runner) -> None:
        self._store = store
        self._runner = runner
        self._own = _Recent(8)
        self._asked: dict[str, Call] = {}
        self._last: dict[str, tuple[Hashable, Any]] = {}

    def ask(self, name: str, call: Call, seconds: float, subject: Hashable = None) -> Answer:
        """The result of a call that takes about so many `seconds`, for the part of the screen called `name`.

        While it is on its way, an earlier result can stand in if it has the same `subject`, such as the same page.
        """
        outcome = self._known(call)
        if outcome is None:
            self._calculate(name, call, seconds, subject)
            outcome = self._known(call)
        if outcome is None:
            last_subject, value = self._last.get(name, (subject, None))
            return Answer(value if last_subject == subject else None, fresh=False)
        self._runner.stop(name)
        if outcome.error:
            error = CalculationError(outcome.error)
            error.add_note(outcome.trace)
            raise error
        self._last[name] = (subject, outcome.value)
        return Answer(outcome.value, fresh=True)

    def _known(self, call: Call) -> Outcome | None:
        outcome = self._own.get(call)
        if outcome is None and (outcome := _SHARED.get(call)):
            self._own.put(call, outcome)
        return outcome

    def _calculate(self, name: str, call: Call, seconds: float, subject: Hashable) -> None:
        at_once, pending = self._runner.runs_at_once(seconds), self._runner.pending(name)
        # A short task is left to finish, so that the picture keeps up with a drag. The newest call is made after it.
        if pending and not at_once and (self._asked[name] == call or not pending.long):
            return
        shared = seconds > QUICK and not call.private

        def keep(outcome: Outcome) -> None:
            self._own.put(call, outcome)
            if not outcome.error:
                self._last[name] = (subject, outcome.value)
                if shared:
                    _SHARED.put(call, outcome)
            if waiting:
                self._store.arrivals += 1

        self._asked[name], waiting = call, False
        self._runner.run(name, partial(_once_for_all, call) if shared else call, seconds, keep)
        waiting = True  # an outcome from now on comes after the view was drawn
