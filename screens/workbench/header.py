"""Changing whom a session is about: its header, and the instrument's next detector."""

from functools import partial

from chromtui.messages import Msg, UserError, join
from procedures.definition.fields import Field, Values
from procedures.intake import upkeep
from procedures.session.beginning import next_detector
from procedures.session.session import FIXED_KEYS, Session
from procedures.verdict import header
from procedures.verdict.task import task_fields
from screens.dialogs.form import FormDialog, fill, with_reason
from screens.shell.app import Chromtui
from screens.shell.page import Reader
from screens.text import columns
from screens.widgets.actions import NEXT
from screens.widgets.answers import Answers
from screens.workbench.desk import Desk

_TITLE = Msg("Instrument and standards")


async def correct_header(desk: Desk) -> None:
    session, app, known = desk.session, desk.app, desk.session.facts.header
    if not session.facts.is_open:
        fields = header.header_fields(session.procedure, known)
        rows = [[one.prompt, one.shown(known[one.key])] for one in fields if known.get(one.key)]
        await app.ask(Reader(_TITLE, columns(rows), spaced=False))
        return
    fixed = {key: known[key] for key in FIXED_KEYS if key in known}

    def declare(values: Values) -> list[Field]:
        return [
            one for one in header.header_fields(session.procedure, {**values, **fixed}) if one.key not in FIXED_KEYS
        ]

    async def submit(values: Values) -> None:
        corrected = {**values, **fixed}
        if corrected == dict(known):
            return
        if not await with_reason(app, _TITLE, [], partial(session.correct_header, corrected)):
            raise UserError(Msg("Nothing was changed. Esc leaves the form."))
        await app.work(desk.remember, answers.fields, corrected)

    blanks = {one.key: "" for one in declare(known) if one.optional}
    draft = session.folder / "drafts" / "header.json"
    answers = Answers(declare, {**blanks, **known}, suggest=desk.memory.suggestions, draft=draft)
    if await app.ask(FormDialog(_TITLE, answers, submit, at_top=True)):
        await desk.advance()


async def start_next_detector(desk: Desk) -> None:
    session, procedure, known = desk.session, desk.session.procedure, desk.session.facts.header
    installed = session.context.header.get("instrument.detectors", list(procedure.detectors))
    carried = header.for_next_detector(procedure, known)
    linked: list[Session] = []

    def work(values: Values) -> None:
        if values["detector"] in desk.verified:
            text = Msg("this detector has its session already")
            raise UserError(text, "detector")
        if values["detector"] not in installed:
            carried["instrument.detectors"] += f"; {values['detector']}"
        linked.append(next_detector(session, {**carried, **values}))

    initial = {
        key: text for key, text in known.items() if key in ("kind", "has_method", "measurement_method", "type_tests")
    }
    untried = (name for name in (*installed, *procedure.detectors) if name not in desk.verified)
    initial["detector"] = next(untried, known["detector"])
    answers = Answers(lambda values: [*task_fields(procedure, values), *header.mode_fields(procedure, values)], initial)
    if await fill(desk.app, Msg("Next detector"), answers, work, button=NEXT):
        desk.close(linked[0])


async def abandon(app: Chromtui, session: Session) -> bool:
    text = Msg(
        "It leaves the open sessions with no verdict, and its recordings stop. The journal stays, and it can be taken "
        "up again."
    )
    heading = join(": ", [Msg("Abandon"), session.summary().instrument()])
    return await with_reason(app, heading, [text], partial(upkeep.abandon, session))
