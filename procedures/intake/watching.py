"""Beginning and ending the watch of the folder where the vendor's software exports."""

import secrets
from pathlib import Path

from chromtui.messages import Msg, UserError, explained
from procedures.definition import fields
from procedures.definition.entries.unattended import Halted, Watching
from procedures.definition.fields import Field, Values, parse, words, yes_no
from procedures.intake import injections, keeper
from procedures.intake.inbox import note_contents
from procedures.session import order
from procedures.session.session import Session
from procedures.steps.base import Series


def watch_fields() -> list[Field]:
    about = Msg("Which files to take, where each injection leaves several: *.ch or Report.TXT.")
    return [
        fields.folder("folder", Msg("Folder"), remember="instrument"),
        words("pattern", Msg("Names to take"), default="*", help=about, remember="instrument"),
        yes_no("existing", Msg("Take the files already there"), default="no"),
    ]


def current_series(session: Session) -> Series:
    """The first series that still takes injections and can be worked on."""
    for step in injections.all_series(session) if session.facts.is_open and session.verdict != "unfit" else ():
        facts, wait = session.facts.of(step.id), session.assessment.wait_before(step)
        # A second series is watched for from the start of its wait, before its solution is made.
        due = order.can_work_on(session.assessment, wait or step)
        if due and not (facts.closing and facts.retained >= step.least):
            return step
    text = Msg("no series of this session takes injections now; `chromtui resume` shows where it stands")
    raise UserError(text, session.id)


def begin(session: Session, step: Series, folder: Path, pattern: str, existing: bool, options: Values) -> None:
    parse(injections.option_fields(session, step), options).require()
    if session.folder.parent.resolve() in (folder.resolve(), *folder.resolve().parents):
        raise UserError(Msg("this is chromtui's own folder"), "folder")
    facts, place = session.facts.of(step.id), f"watch/{secrets.token_hex(4)}"
    last = next(reversed(facts.all(Watching)), None)
    broken_off = last and (facts.watched or any(halt.number > last.number for halt in facts.all(Halted)))
    if last and broken_off and last.place and (last.folder, last.pattern, existing) == (str(folder), pattern, False):
        # What has come since the first start is still new, and what was refused is tried with the new options.
        place = last.place
    elif not existing:
        with explained():
            note_contents(folder, pattern, session.folder / place, {each.name for each in facts.refused})
    session.write(Watching(step=step.id, folder=str(folder), pattern=pattern, place=place, options=options))
    keeper.ensure(session.folder, wait=True)


def end(session: Session, step: Series) -> None:
    session.write(Watching(step=step.id, folder=""))
