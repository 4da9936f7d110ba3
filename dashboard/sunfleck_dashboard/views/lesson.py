"""A lesson in the sidebar: a step's question, the controls that it needs, and its explanation."""

from markupsafe import Markup

from sunfleck_dashboard.cards import Card, Form, Prose
from sunfleck_dashboard.controls import Choice, Control, button, choices, menu
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.state.lessons import PLACEHOLDER, Lesson, Step
from sunfleck_dashboard.state.progress import Attempt
from sunfleck_dashboard.state.readings import Bench
from sunfleck_dashboard.state.settings import SETTINGS
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.teaching.experiments import experiment, is_untouched
from sunfleck_dashboard.teaching.wording import Moment, Words, words_of, words_without_numbers
from sunfleck_dashboard.views.forms import OF_A_LAYER, settings_form
from sunfleck_dashboard.views.waiting import bar
from sunfleck_dashboard.words import paragraphs, plain
from sunfleck_dashboard.work import effort
from sunfleck_dashboard.work.answers import CalculationError, Call

#: Seconds. A built-in lesson's few readings share their solutions, but a teacher's may ask for any number.
_A_READING = 0.003
_BACK = button("back", "Back", "Go to the step before. Your answers are kept.")
_EXPLAIN = button("explain", "Explain", "Show why. This locks your answer.", "primary")
_NEXT = button("next", "Next", "Go on.", "primary")
_LEAVE = button("leave", "Leave", "Leave the lesson. This canopy and your answers are kept.")
_SHOW = button("experiment", "Set up this experiment", "Move the controls to where the explanation has them.")
_RETURN = button("return", "Go to this step's pictures", "They are on another page.", "primary")
_AFRESH = button("return", "Use the step's own canopy", "The link that you opened brought a canopy that was changed.")
_STUDENT = Control("text", "student", "Your name", "It goes on the answer sheet, and is not kept on the server.")
_HAND_IN = (
    button("sheet-html", "Download the answer sheet", "A page to hand in, or to open and print.", "primary"),
    button("sheet-csv", "The same as a spreadsheet (CSV)", "A row for each step."),
)
# A menu, so that no stray tap can lose a student's work.
_AGAIN = menu(
    "again", "Start again", "", [Choice("clear", "Clear my answers in this lesson", note="This cannot be undone.")]
)
_FINISH = button("next", "Finish", "Go back to the list of lessons. Your answers are kept.")


def lesson_cards(page: Page, lesson: Lesson) -> list[Card]:
    store, step = page.store, page.store.present_step
    if step is None:
        return _ending(store, lesson)
    words, fresh = latest_words(page, lesson)
    attempt = store.attempt
    cards: list[Card] = [Prose("ask", _heading(store, lesson, step.title) + words.ask, look="bare roomy")]
    if store.page != step.page:
        cards.append(Form("elsewhere", [_RETURN], look="bare even"))
    elif was_tried_by_another(store, lesson):
        cards.append(Form("elsewhere", [_AFRESH], look="bare even"))
    if step.choices:
        cards.append(_marked_choices(step, attempt) if attempt.explained else _open_choices(step, attempt))
    if not store.holds_back:
        cards += [Prose("try", words.attempt, look="bare roomy"), *_controls(page, step)]
        if step.challenge:
            cards.append(_challenge(words.met, attempt))
    if attempt.explained:
        cards += _explanation(store, step, words)
    cards.append(_moves(store))
    if not fresh:
        cards.append(Prose("lesson-waiting", bar("Working out the numbers"), look="bare delayed stale"))
    return cards


def was_tried_by_another(store: Store, lesson: Lesson) -> bool:
    """Whether a link has brought a canopy other than the one that the question is about."""
    return store.holds_back and not is_untouched(store.scenario, lesson, store.step)


def latest_words(page: Page, lesson: Lesson) -> tuple[Words, bool]:
    """The open step's texts, and whether their numbers are the present canopy's. A costly canopy's come later."""
    store, step = page.store, lesson.steps[page.store.step]
    explained = store.attempt.prediction if store.attempt.explained else None
    moment = Moment(lesson, store.step, Bench(store.scenario, frozenset(store.options.items())), explained)
    # A reading costs a fraction of a map. The step's own experiments are taken to cost about what its start does.
    start = experiment(lesson, store.step, "start").scenario
    seconds = effort.one_map(store.scenario) + 0.3 * (2 + len(step.cases)) * effort.one_map(start)
    seconds = effort.with_schemes(seconds, [store.scenario.scheme, start.scheme])
    texts = step.ask + step.attempt + step.headline + step.explain + "".join(step.tempting)
    seconds += effort.of_markdown(texts) + (0 if lesson.key else _A_READING * len(set(PLACEHOLDER.findall(texts))))
    call = Call(words_of, moment, private=not lesson.key)
    try:
        words, fresh = page.answers.ask("lesson", call, seconds, (lesson, store.step, explained))
    except CalculationError as error:
        said = paragraphs([f"This step's numbers could not be worked out: {plain(str(error))}."], "note")
        blank = words_without_numbers(step)
        return blank._replace(ask=blank.ask + said), True
    return words or words_without_numbers(step), fresh


def _heading(store: Store, lesson: Lesson, title: str) -> Markup:
    count = len(lesson.steps)
    where = f"step {store.step + 1} of {count}" if store.step < count else "summary"
    pips = Markup().join(
        Markup("<i class='{}'></i>").format("here" if number == store.step else "done" if attempt.explained else "")
        for number, attempt in enumerate(store.progress.of(lesson))
    )
    return Markup(
        "<p class='footnote'>{} · {}</p><div class='pips' aria-hidden='true'>{}</div>"
        "<h2 tabindex='-1' data-focus='{} {}'>{}</h2>"
    ).format(lesson.title, where, pips, lesson.name, store.step, title)


def _open_choices(step: Step, attempt: Attempt) -> Card:
    listed = choices({str(number): text for number, text in enumerate(step.choices, start=1)})
    predict = Control("segments", "predict", "Your prediction", "", choices=listed, look="column")
    return Form("prediction", [predict], {"predict": str(attempt.prediction)}, look="bare stack")


def _marked_choices(step: Step, attempt: Attempt) -> Card:
    items = []
    for number, text in enumerate(step.choices, start=1):
        mine, look, mark = number == attempt.prediction, "", ""
        if number == step.answer:
            look, mark = "right", "✓ Your answer" if mine else "✓ The answer"
        elif mine:
            look, mark = ("wrong", "✗ Your answer") if step.answer else ("chosen", "Your answer")
        items.append(Markup("<li class='{}'>{} <b>{}</b></li>").format(look, text, mark))
    return Prose("marked", Markup("<ul class='marked'>{}</ul>").format(Markup().join(items)), look="bare")


def _controls(page: Page, step: Step) -> list[Card]:
    store, prefix = page.store, f"{page.key}."
    cards: list[Card] = []
    if names := [name for name in step.controls if name in SETTINGS and page.uses_canopy]:
        if len(store.scenario.layers) > 1 and set(names) & {*OF_A_LAYER, "layer_lai"}:
            names.insert(0, "layer")
        cards.append(settings_form(store, "canopy", names))
    if own := [name for name in page.controls if prefix + name in step.controls]:
        cards.append(page.form("own-controls", *own, look="bare stack"))
    elif not page.uses_canopy:
        cards += page.controls_in_sidebar()
    return cards


def _challenge(met: bool, attempt: Attempt) -> Card:
    if not met:
        status = paragraphs(["Not there yet."], "note")
    else:
        status = paragraphs(
            ["**Challenge met.**" + ("" if attempt.explained else " Press Explain to record it.")], "success"
        )
    return Prose("challenge", Markup("<div role='status'>{}</div>").format(status), look="bare roomy")


def _explanation(store: Store, step: Step, words: Words) -> list[Card]:
    verdict = Markup()
    if step.answer and store.attempt.prediction == step.answer:
        verdict = paragraphs(["**Your answer is right.**"], "success")
    elif step.answer:
        tempts = " Yours is tempting:" if words.tempting else ""
        said = paragraphs([f"**Not this time.** The answer is “{plain(step.choice(step.answer))}”.{tempts}"])
        verdict = Markup("<div class='mistake'>{}{}</div>").format(said, words.tempting)
    why = Markup("<div tabindex='-1' data-focus='why {}'>{}{}</div>").format(store.step, verdict, words.explain)
    cards: list[Card] = [Prose("explanation", why, look="lesson")]
    if words.yours:
        cards.append(Prose("yours", Markup("<h3>Yours, as it is now</h3>") + words.yours, look="bare yours"))
    if step.solution and not step.challenge:
        cards.append(Form("reference", [_SHOW], look="bare even"))
    return cards


def _moves(store: Store) -> Form:
    moves = [_BACK] if store.step > 0 else []
    if store.attempt.explained:
        moves.append(_NEXT)
    elif not store.awaits_prediction:
        moves.append(_EXPLAIN)
    return Form("moves", [*moves, _LEAVE], look="bare even moves")


def _ending(store: Store, lesson: Lesson) -> list[Card]:
    advice = "Your answers are in this page's address, and nowhere else. Download the sheet before you close the tab."
    cards: list[Card] = [Prose("ask", _heading(store, lesson, "Hand it in") + paragraphs([advice]), look="bare roomy")]
    if store.page != "lessons":
        cards.append(Form("elsewhere", [_RETURN], look="bare even"))
    return [
        *cards,
        Form("hand-in", [_STUDENT, *_HAND_IN], {"student": store.progress.student}, look="bare stack hand-in"),
        Form("again", [_AGAIN], look="bare"),
        Form("moves", [_BACK, _FINISH], look="bare even moves"),
    ]
