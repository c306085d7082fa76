"""A session's papers, and what is entered after its closing."""

from functools import partial

from chromtui.messages import LANGUAGES, Msg, language
from procedures.definition.fields import Values, choice
from procedures.paperwork import issuing
from procedures.paperwork.exports import Export, Format, export
from procedures.session.session import Session
from screens.dialogs.form import FormDialog
from screens.office.arshin import STATE, UPLOAD, make_upload, tell_state
from screens.office.saving import SAVE, save_file
from screens.shell.app import Action, Chromtui
from screens.shell.menu import menu
from screens.widgets.answers import Answers

_FORMATS = {"pdf": Msg("PDF", "PDF"), "md": Msg("Markdown", "Markdown")}
_AFTER = Msg("Certificate's number, passport, mark, review", "Номер свидетельства, паспорт, знак, проверка")
_JSON = Msg("The whole session as JSON", "Весь сеанс в JSON")


async def _paper(app: Chromtui, session: Session, heading: Msg, only: Format | None = None) -> None:
    names = {"ru": Msg("Russian", "русский"), "en": Msg("English", "английский")}
    fields = [choice("lang", Msg("Language", "Язык"), names, default=language())]
    if not only:
        fields.append(choice("format", Msg("Format", "Формат"), _FORMATS, default="pdf"))

    def make(values: Values) -> Export:
        form: Format = only or ("md" if values["format"] == "md" else "pdf")
        return export([session], form, next(each for each in LANGUAGES if each == values["lang"]))

    await save_file(app, heading, make, fields)


async def _enter_after_closing(app: Chromtui, session: Session) -> None:
    fields = issuing.issue_fields(session)

    async def submit(values: Values) -> None:
        await app.work(issuing.record_issue, session, {one.key: values.get(one.key, "") for one in fields})

    text = [Msg("These need no new revision of the protocol.", "Новая редакция протокола для этого не нужна.")]
    answers = Answers(fields, issuing.issued(session), draft=session.folder / "drafts" / "issued.json")
    await app.ask(FormDialog(_AFTER, answers, submit, text, SAVE, at_top=True))


async def open_exports(app: Chromtui, session: Session) -> None:
    await app.work(session.refresh)
    protocol = Msg("Protocol with its annexes", "Протокол с приложениями")
    actions = [Action(protocol, partial(_paper, app, session, protocol))]
    if session.facts.finish and not session.demo:
        actions.append(Action(_AFTER, partial(_enter_after_closing, app, session)))
    if session.facts.finish and not session.demo and not session.procedure.example:
        actions += [
            Action(UPLOAD, partial(make_upload, app, [session])),
            Action(STATE, partial(tell_state, app, [session])),
        ]
    actions.append(Action(_JSON, partial(_paper, app, session, _JSON, "json")))
    await menu(app, Msg("Papers", "Документы"), actions)
