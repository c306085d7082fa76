"""ФГИС «Аршин» on the screen: the upload file with its form, the state of a record, and the portal's answer."""

from collections.abc import Sequence
from functools import partial

from chromtui.figures import moment
from chromtui.messages import Counted, Msg, UserError, join, language, marked
from chromtui.store.clock import today
from procedures.definition.entries.arshin import AtArshin
from procedures.definition.fields import Field, Values
from procedures.paperwork.arshin import arshin_fields
from procedures.paperwork.exports import MORE, export, file_title
from procedures.paperwork.instrument.instruments import Instrument
from procedures.paperwork.register.answer_file import read_answer
from procedures.paperwork.register.answers import NO_UPLOAD, candidates, describe, take_answer
from procedures.paperwork.register.reporting import report, report_fields
from procedures.session.memory import Memory
from procedures.session.session import Session
from screens.dialogs.files import FilePicker
from screens.dialogs.form import fill
from screens.office.saving import SAVE, save_file
from screens.shell.app import Chromtui
from screens.shell.menu import Choice, confirm
from screens.shell.page import Reader
from screens.widgets.actions import NEXT
from screens.widgets.answers import Answers

UPLOAD = Msg("Upload file for FGIS Arshin")
STATE = Msg("State at Arshin: sent, accepted, rejected")
ANSWER = Msg("Read the portal's answer")


async def _details(app: Chromtui, session: Session) -> bool:
    """One answer can raise another question: a measuring instrument needs its serial number."""
    memory, header = await app.work(Memory), session.facts.header

    def recall(field: Field, values: Values) -> str:
        return memory.recall(field, session.procedure.id, {**header, **values}) or field.default

    while True:
        fields, known = await app.work(arshin_fields.arshin_form, session)

        def supply(values: Values, fields: list[Field] = fields, known: Values = known) -> None:
            for key in known.keys() & {one.key for one in fields} - values.keys():
                raise UserError(Msg("it can be changed, but not taken away"), key)
            arshin_fields.supply(session, {key: text for key, text in values.items() if known.get(key) != text})
            memory.keep(fields, session.procedure.id, {**header, **values})

        text = [
            join(" ", [header["instrument.model"], header["instrument.serial"]]),
            Msg("These go into the record, and do not change the protocol."),
        ]
        answers = Answers(fields, known, fill=recall, draft=session.folder / "drafts" / "arshin.json")
        if not await fill(app, UPLOAD, answers, supply, text, NEXT):
            return False
        if not await app.work(arshin_fields.arshin_missing, session):
            return True


def _name(records: Sequence[Instrument]) -> str:
    header = records[0].last.facts.header
    named = [
        Msg("Arshin"),
        today(),
        header["instrument.model"][:30],
        header["instrument.serial"][:30],
    ]
    return file_title([*named, MORE(n=len(records) - 1) if records[1:] else ""], language()) + ".xml"


async def make_upload(app: Chromtui, named: Sequence[Session]) -> None:
    """A single verification's details are always shown; of several, only those with gaps."""
    records = await app.work(arshin_fields.sendable, named)
    review = not records[1:]
    while True:
        for instrument in records:
            for session in reversed(instrument.sessions):
                await app.work(session.refresh)
                gaps = await app.work(arshin_fields.missing, instrument, session)
                if (gaps or (review and session is instrument.last)) and not await _details(app, session):
                    return
        made = (await app.work(export, named, "arshin", "ru"))._replace(title=_name(records))
        if not made.warnings:
            break
        options = [Msg("Save it as it is"), Msg("Correct the details")]
        way = await app.ask(Choice(UPLOAD, options, marked(made.warnings)))
        if way is None:
            return
        if way == 0:
            break
        review = True
    if await save_file(app, UPLOAD, lambda values: made, warn=False):
        text = Msg("Upload it to the portal by hand. Mark it as sent now, or do that later in the register.")
        written = app.notice
        options = [Msg("It is uploaded: mark as sent"), Msg("Later")]
        if await app.ask(Choice(UPLOAD, options, [written.text if written else "", text], at=1)) == 0:
            await app.work(report, named, {"state": "sent"})


async def tell_state(app: Chromtui, sessions: Sequence[Session]) -> None:
    last = next(reversed(sessions[0].facts.all(AtArshin)), None)
    header = sessions[0].facts.header
    text = [join(" ", [header["instrument.model"], header["instrument.serial"]])]
    if sessions[1:]:
        text = [Counted("{n} session", "{n} sessions", n=len(sessions))]
    elif last:
        text.append(join(". ", filter(None, [last.words(), last.reason])))
    answers = Answers(
        report_fields, {"state": "accepted"} if last and last.state == "sent" and not sessions[1:] else {}
    )
    heading = Msg("State at FGIS Arshin")
    await fill(app, heading, answers, partial(report, sessions), text, SAVE, at_top=True)


async def read_reply(app: Chromtui) -> None:
    if not (paths := await app.ask(FilePicker())):
        return
    replies = await app.work(read_answer, paths[0])
    if not (found := await app.work(candidates, replies)):
        raise UserError(NO_UPLOAD, paths[0].name)
    names = [join("  ", [moment(one.made), ", ".join(sent.instrument for sent in one.records)[:44]]) for one in found]
    which = Msg("Which upload file does it answer?")
    index: int | None = 0
    if found[1:]:
        index = await app.ask(Choice(ANSWER, names, [which]))
    if index is None:
        return
    lines = list(map(describe, found[index].records, replies))
    yes = Msg("Yes, enter this in the register")
    sure = await confirm(app, ANSWER, lines, yes, likely=True)
    if sure and (left := await app.work(take_answer, found[index], replies)):
        await app.ask(Reader(ANSWER, left))
