"""What a student has done in the lessons. It lives in the page's address, and nowhere on the server."""

from dataclasses import dataclass, replace
from functools import cached_property

from sunfleck_dashboard.state.lessons import Lesson
from sunfleck_dashboard.state.packing import DAMAGED, Entries, as_entries, pack, unpack

LONGEST_NAME = 80
#: Sixty lessons of five steps. Beyond that the oldest go, or the address would grow without end.
_MOST_ATTEMPTS = 300


@dataclass(frozen=True)
class Attempt:
    """One step. It keeps the student's canopy and no marks, so that the engine does all the marking."""

    #: The numbers of the first choice, made before anything was tried, and of the last. 0 is none.
    first: int = 0
    prediction: int = 0
    #: The canopy and the page's options when Explain was pressed, and when the step was last left.
    explained_at: Entries = ()
    left_at: Entries = ()

    @property
    def explained(self) -> bool:
        return bool(self.explained_at)


@dataclass(frozen=True)
class Progress:
    student: str = ""
    #: Each is a lesson's `name`, a step from 0, and what was done there.
    attempts: tuple[tuple[str, int, Attempt], ...] = ()

    @property
    def has_answers(self) -> bool:
        return any(done.prediction or done.explained for *_, done in self.attempts)

    def at(self, lesson: Lesson, step: int) -> Attempt:
        return next((done for *where, done in self.attempts if where == [lesson.name, step]), Attempt())

    def of(self, lesson: Lesson) -> tuple[Attempt, ...]:
        return tuple(self.at(lesson, step) for step in range(len(lesson.steps)))

    def next_step(self, lesson: Lesson) -> int:
        """The first step that is not explained yet, or else the summary."""
        return next((i for i, done in enumerate(self.of(lesson)) if not done.explained), len(lesson.steps))

    def noting(self, lesson: Lesson, step: int, attempt: Attempt) -> "Progress":
        others = [entry for entry in self.attempts if entry[:2] != (lesson.name, step)]
        return replace(self, attempts=(*others, (lesson.name, step, attempt))[-_MOST_ATTEMPTS:])

    def without(self, lesson: Lesson) -> "Progress":
        return replace(self, attempts=tuple(entry for entry in self.attempts if entry[0] != lesson.name))

    @cached_property
    def packed(self) -> str:
        steps = [
            [name, step, x.first, x.prediction, dict(x.explained_at), dict(x.left_at)]
            for name, step, x in self.attempts
        ]
        return pack([self.student, steps])

    @classmethod
    def unpacked(cls, packed: object) -> "Progress":
        try:
            student, steps = unpack(packed)
            attempts = tuple(
                (str(name), int(step), Attempt(int(first), int(last), as_entries(explained), as_entries(left)))
                for name, step, first, last, explained, left in steps
            )
        except (TypeError, ValueError, OverflowError):
            raise ValueError(DAMAGED) from None
        if len(attempts) > _MOST_ATTEMPTS:
            raise ValueError(DAMAGED)
        return cls(str(student)[:LONGEST_NAME], attempts)
