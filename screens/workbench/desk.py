"""What a pane may ask of the workbench around it."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path

from chromtui.messages import LANGUAGES, Msg, Wording, join, say
from procedures.definition.entries.closing import Finished
from procedures.definition.fields import Field, Values
from procedures.intake import upkeep
from procedures.session import catalog, order
from procedures.session.memory import Memory
from procedures.session.session import Session
from procedures.session.visits import last_visit
from procedures.steps.base import Step
from procedures.verdict.header import detector_of, mode, mode_fields
from screens.dialogs.form import with_reason
from screens.shell.app import Handler, call
from screens.shell.page import Page
from screens.widgets.answers import Answers


class Desk(Page[Session]):
    """Answers with the session to open next, if any."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.memory = session, Memory()
        # This detector's previous verification.
        self.last: Finished | None = None
        self.last_values: Mapping[str, Values] = {}
        # When steps that are not entered yet were done, by the operator's word.
        self.done_at: dict[str, datetime | None] = {}
        self.verified: set[str] = set()
        self.room_alarms: Sequence[Wording] = ()

    async def show(self, step: Step | None, editing: bool = False) -> None:
        """None is the conclusion. `editing` asks for the step's form, where it would show something else."""
        raise NotImplementedError

    async def update(self) -> None:
        """Show the session as it is now."""
        raise NotImplementedError

    def show_results(self) -> None:
        raise NotImplementedError

    async def updating(self, handler: Handler) -> None:
        """Whatever comes of it, the session may have changed."""
        try:
            await call(handler)
        finally:
            if self.is_attached and not self.closing:
                await self.update()

    async def advance(self) -> None:
        """Go to the step to work on, or to the conclusion."""
        await self.show(self.due_step())

    def due_step(self) -> Step | None:
        assessment = self.session.assessment
        # An expired standard would void all further work, and the conclusion says how to mend that.
        current = None if not self.session.facts.is_open or assessment.header_problems else assessment.current
        return current.step if current else None

    def reachable(self, step: Step) -> bool:
        return order.can_work_on(self.session.assessment, step)

    async def repeat(self, step: Step, offered: str = "") -> None:
        covered, work = self.session.repeat_covers(step), partial(upkeep.repeat, self.session, step)
        text = Msg("To be done again: {steps}. The journal keeps the earlier attempt.")(
            steps=join("; ", (each.title for each in covered))
        )
        if await with_reason(self.app, Msg("Repeat"), [text], work, offered):
            await self.advance()

    def look_back(self) -> None:
        """Off the screen's thread, before opening."""
        summaries = catalog.list_sessions()[0]
        self.verified = catalog.detectors_of(summaries, self.session.group)
        if visit := last_visit(self.session, summaries):
            self.last, same = visit.facts.finish, visit.procedure.id == self.session.procedure.id
            lasting = {step.id for step in self.session.procedure.steps if same and step.lasting}
            self.last_values = {name: step.values or {} for name, step in visit.facts.steps.items() if name in lasting}

    def mode(self) -> list[object]:
        """The instrument's mode, as it was confirmed or else as the document gives it."""
        procedure, known = self.session.procedure, self.session.facts.header
        settings, lines = mode(procedure, known), list[object]()
        for setting, field in zip(settings, mode_fields(procedure, known), strict=True):
            printed = setting.printed(detector_of(procedure, known))
            stated = known.get(f"mode.{setting.key}", "")
            value = printed if stated in ("", *(say(printed, lang) for lang in LANGUAGES)) else stated
            if value:
                lines.append(join(": ", [field.label, value]) if settings[1:] else value)
        return lines

    def draft(self, step: Step, purpose: str, kinds: Sequence[str] = ("values", "repeat")) -> Path:
        """A draft belongs to the state that it was typed over, and is dropped once the step is entered by any login."""
        turn = sum(entry.step == step.id and entry.kind in kinds for entry in self.session.entries)
        return self.session.folder / "drafts" / f"{step.id}-{turn}-{purpose}.json"

    def offered(self, step: Step, field: Field, values: Values) -> str:
        """What an untouched field holds: the demonstration's value, last time's, the lab's, or the default."""
        session = self.session
        if session.demo:
            return step.sample(session.context, field)
        return (
            self.last_values.get(step.id, {}).get(field.key, "")
            or self.memory.recall(field, session.procedure.id, {**session.facts.header, **values})
            or field.default
        )

    def answers(self, step: Step, fields: Sequence[Field], purpose: str, initial: Values | None = None) -> Answers:
        answers = Answers(
            fields,
            initial,
            fill=lambda field, values: self.offered(step, field, values),
            draft=self.draft(step, purpose),
        )
        answers.recalls = not self.session.demo
        return answers

    def remember(self, fields: Sequence[Field], values: Values) -> None:
        if not self.session.demo:
            self.memory.keep(fields, self.session.procedure.id, {**self.session.facts.header, **values})
