"""What the pages of all steps share."""

from pathlib import Path
from typing import Generic, TypeVar

from rich.text import Text

from chromtui.messages import Msg, join
from procedures.definition.fields import Field, Values
from procedures.steps.base import Step
from procedures.verdict.outcome import Outcome
from screens import results
from screens.form import Form
from screens.menu import Action, ActionRow
from screens.page import Key, Page
from screens.text import Lines, padded
from screens.walk import Walk

S = TypeVar("S", bound=Step)
NEXT = Msg("Next", "Далее")
STEPS = Msg("steps", "шаги")


def heading(step: Step) -> Msg:
    return Msg("{title} (clause {clause})", "{title} (п. {clause})", title=step.title, clause=step.clause)


def step_help(walk: Walk, outcomes: list[Outcome]) -> list[object]:
    """The step and those computed from it: clause, instruction, formulas with their inputs, and our readings."""
    session, items = walk.session, list[object]()
    for outcome in outcomes:
        step = outcome.step
        items += [join(": ", [session.procedure.designation, heading(step)]), step.instruction, step.help, step.note]
        items += [join(": ", [result.label, result.working]) for result in outcome.results if result.working]
    return [*items, session.context.detector.settings]


def draft_path(walk: Walk, step: Step, purpose: str) -> Path:
    """A draft belongs to the state that it was typed over, and is dropped once the step is entered by any login."""
    turn = sum(entry.step == step.id and entry.kind in ("values", "repeat") for entry in walk.session.entries)
    return walk.session.folder / "drafts" / f"{step.id}-{turn}-{purpose}.json"


def offered(walk: Walk, step: Step, field: Field, values: Values) -> str:
    """What an untouched field holds: the demonstration's value, the lab's last one, or the default."""
    session = walk.session
    if session.demo:
        return step.sample(session.context, field)
    return walk.memory.recall(field, session.procedure.id, {**session.facts.header, **values}) or field.default


def step_form(walk: Walk, step: Step, fields: list[Field], purpose: str, initial: Values | None = None) -> Form:
    form = Form(
        lambda _: fields,
        initial,
        fill=lambda field, values: offered(walk, step, field, values),
        draft=draft_path(walk, step, purpose),
    )
    if walk.session.demo and form.complete:
        form.focus_button()
    return form


def remember(walk: Walk, fields: list[Field], values: Values) -> None:
    if not walk.session.demo:
        walk.memory.keep(fields, walk.session.procedure.id, {**walk.session.facts.header, **values})


class StepPage(Page, Generic[S]):
    """A step that is shown, with a row of actions beneath."""

    def __init__(self, walk: Walk, step: S) -> None:
        super().__init__(walk.app)
        self.walk, self.session, self.step = walk, walk.session, step
        self.heading, self.intro = heading(step), step.instruction
        self._row = ActionRow()

    @property
    def outcome(self) -> Outcome:
        return self.session.outcome(self.step)

    @property
    def outcomes(self) -> list[Outcome]:
        return self.session.assessment.with_derived(self.step.id)

    def content(self, width: int, height: int) -> Lines:
        return []

    def changes(self) -> list[Action]:
        """What can be done while the session is open."""
        return []

    def actions(self) -> list[Action]:
        return [Action(NEXT, self.walk.advance)] if self.session.facts.finish else self.changes()

    def repeat_action(self) -> Action:
        return Action(Msg("Repeat", "Повторить"), lambda: self.walk.repeat(self.step))

    def status(self) -> Text:
        return results.status(self.outcomes)

    def body(self, width: int, height: int) -> Lines:
        row = self._row.draw(self.actions(), width)
        room = height - len(row)
        return [*padded(self.content(width, room), room), *row]

    def keys(self) -> list[Key]:
        return [*self._row.keys(self.actions()), Key("Esc", STEPS, self.back)]

    def help(self) -> list[object]:
        return step_help(self.walk, self.outcomes)

    async def press(self, key: str, character: str) -> None:
        if not await self._row.press(key, self.actions()):
            await super().press(key, character)
