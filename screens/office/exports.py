"""A session's papers, and what is entered after its closing."""

from functools import partial

from chromtui.messages import LANGUAGES, Msg, language
from procedures.definition.fields import Values, choice
from procedures.paperwork.certificate import certificate, issuing
from procedures.paperwork.exports import Export, Format, Paper, export
from procedures.session.session import Session
from screens.dialogs.form import fill
from screens.office.arshin import STATE, UPLOAD, make_upload, tell_state
from screens.office.saving import SAVE, save_file
from screens.shell.app import Action, Chromtui
from screens.shell.menu import menu
from screens.widgets.answers import Answers

LANGUAGE_NAMES = {"ru": Msg("Russian"), "en": Msg("English")}
_FORMATS = {"pdf": Msg("PDF, to print"), "md": Msg("Markdown text")}
_PAPERS: dict[Paper, Msg] = {
    "protocol": Msg("Protocol with its annexes"),
    "summary": Msg("The protocol's signed part alone"),
    "certificate": Msg("Certificate, or notice of unfitness"),
}
_AFTER = Msg("Certificate's number, passport, mark, review")
_JSON = Msg("The whole session as JSON")


async def _save(app: Chromtui, session: Session, paper: Paper, as_json: bool = False) -> None:
    if paper == "certificate":
        # What stands in its way is said before anything is asked.
        await app.work(certificate.whole, session)
    fields = [choice("lang", Msg("Language"), LANGUAGE_NAMES, default=language())]
    if not as_json:
        fields.append(choice("format", Msg("Format"), _FORMATS, default="pdf"))

    def make(values: Values) -> Export:
        form: Format = "json" if as_json else "md" if values["format"] == "md" else "pdf"
        return export([session], form, next(each for each in LANGUAGES if each == values["lang"]), paper)

    await save_file(app, _JSON if as_json else _PAPERS[paper], make, fields)


async def _enter_after_closing(app: Chromtui, session: Session) -> None:
    fields = await app.work(issuing.issue_fields, session)

    def record(values: Values) -> None:
        issuing.record_issue(session, {one.key: values.get(one.key, "") for one in fields})

    text = [Msg("These need no new revision of the protocol.")]
    answers = Answers(fields, issuing.issued(session), draft=session.folder / "drafts" / "issued.json")
    await fill(app, _AFTER, answers, record, text, SAVE, at_top=True)
    # The certificate is printed next.
    await open_exports(app, session)


async def open_exports(app: Chromtui, session: Session) -> None:
    await app.work(session.refresh)
    closed = bool(session.facts.finish)
    actions = [
        Action(name, partial(_save, app, session, paper))
        for paper, name in _PAPERS.items()
        if paper != "certificate" or (closed and not session.procedure.is_qualification)
    ]
    if closed and not session.demo and session.procedure.is_legal:
        actions += [
            Action(_AFTER, partial(_enter_after_closing, app, session)),
            Action(UPLOAD, partial(make_upload, app, [session])),
            Action(STATE, partial(tell_state, app, [session])),
        ]
    actions.append(Action(_JSON, partial(_save, app, session, "protocol", as_json=True)))
    await menu(app, Msg("Papers"), actions)
