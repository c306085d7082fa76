"""Takes injections from the folder where the vendor's software exports them."""

import re
import secrets
from pathlib import Path

from chromtui.messages import Msg, UserError, explain, explained, freeze, say
from chromtui.store.files import sha256
from procedures.definition import fields
from procedures.definition.entries.unattended import FileSeen, Halted, Watching
from procedures.definition.fields import Field, Values, parse, words, yes_no
from procedures.definition.source import Source
from procedures.intake import injections, keeper, series_rule
from procedures.intake.channel import of_detector, runs_in
from procedures.intake.files import failure, single_file
from procedures.intake.inbox import Inbox, note_contents
from procedures.intake.lost_peak import halt_if_lost
from procedures.intake.series_files import take_file
from procedures.session import order
from procedures.session.session import Session
from procedures.steps.series import Series

_TOO_EARLY = Msg("it came before the wait was over", "он пришёл до окончания выдержки")


def watch_fields() -> list[Field]:
    about = Msg(
        "Which files to take, where each injection leaves several: *.ch or Report.TXT.",
        "Какие файлы брать, если на каждый ввод их несколько: *.ch или Report.TXT.",
    )
    return [
        fields.folder("folder", Msg("Folder", "Папка"), remember="instrument"),
        words("pattern", Msg("Names to take", "Шаблон имени"), default="*", help=about, remember="instrument"),
        yes_no("existing", Msg("Take the files already there", "Взять уже лежащие там файлы"), default="no"),
    ]


def current_series(session: Session) -> Series:
    """The first series that still takes injections and can be worked on."""
    for step in injections.all_series(session) if session.facts.is_open and session.verdict != "unfit" else ():
        facts, wait = session.facts.of(step.id), session.assessment.source(step.id, "wait")
        # A second series is watched for from the start of its wait, before its solution is made.
        due = order.can_work_on(session.assessment, wait.step if wait else step)
        if due and not (facts.closing and facts.retained >= step.least):
            return step
    text = Msg(
        "no series of this session takes injections now; `chromtui resume` shows where it stands",
        "сейчас ни одна серия этого сеанса не принимает вводы; где он остановился, покажет `chromtui resume`",
    )
    raise UserError(text, session.id)


def begin(session: Session, step: Series, folder: Path, pattern: str, existing: bool, options: Values) -> None:
    parse(injections.option_fields(session, step), options).require()
    if session.folder.parent.resolve() in (folder.resolve(), *folder.resolve().parents):
        raise UserError(Msg("this is chromtui's own folder", "это собственная папка chromtui"), "folder")
    facts, place = session.facts.of(step.id), f"watch/{secrets.token_hex(4)}"
    last = next(reversed(facts.all(Watching)), None)
    broken_off = last and (facts.watched or any(halt.number > last.number for halt in facts.all(Halted)))
    if last and broken_off and last.place and (last.folder, last.pattern, existing) == (str(folder), pattern, False):
        # What has come since the first start is still new, and what was refused is tried with the new options.
        place = last.place
    elif not existing:
        with explained():
            note_contents(folder, pattern, session.folder / place)
    session.write(Watching(step=step.id, folder=str(folder), pattern=pattern, place=place, options=options))
    keeper.ensure(session.folder, wait=True)


def end(session: Session, step: Series) -> None:
    session.write(Watching(step=step.id, folder=""))


def take_waiting(session: Session, step: Series, inbox: Inbox) -> None:
    """Take what the inbox holds. A refused file is journalled with the cause."""
    before = len(session.entries)
    for name, modified, copy in inbox.waiting():
        facts = session.facts.of(step.id)
        if facts.watched != inbox.watching or facts.retained >= step.most:
            break
        _take(session, step, inbox, name, modified, copy)
        halt_if_lost(session, step)
    if len(session.entries) > before:
        series_rule.refresh(session, step)


def _take(session: Session, step: Series, inbox: Inbox, name: str, modified: int, copy: Path) -> None:
    watched, original = inbox.watching, inbox.folder / name
    # What was refused is tried again when the watching is begun anew, unless it belongs to the time before the series.
    seen = [
        each
        for each in session.facts.of(step.id).all(FileSeen)
        if each.number > watched.number or each.fault in ({}, freeze(UserError(_TOO_EARLY, each.name)))
    ]
    entry = FileSeen(step=step.id, file=f"{say(name)} {modified}", name=say(name))
    options = injections.with_usual_peak(session, step, watched.options)
    source = Source("file", name=say("/".join(original.parts[-2:])), options=options)
    try:
        entry = entry.model_copy(update={"digest": sha256(copy)})
        if any(each.digest == entry.digest if each.digest else each.file == entry.file for each in seen):
            return
        if not (wanted := _for_this_series(session, step, original, copy, source, watched.pattern)):
            return
        if order.awaited(session.assessment, step):
            raise UserError(_TOO_EARLY)
        take_file(session, step, copy, wanted, entry, watched=True)
        return
    except Exception as error:  # one file must not hold up those behind it
        why = failure(explain(error) if isinstance(error, OSError) else error)
    if not any(each.digest == entry.digest and each.file == entry.file for each in seen):
        session.write(entry.model_copy(update={"fault": freeze(UserError(why, entry.name))}))


def _for_this_series(
    session: Session, step: Series, original: Path, copy: Path, source: Source, pattern: str
) -> Source | None:
    """None for another detector's file, and for one that is only read beside another."""
    fields = injections.option_fields(session, step)
    if re.fullmatch(r"(?i).*\.rx|.*report00\.csv", copy.name):
        return None
    if original.parent.suffix.lower() == ".d" and original.exists() and pattern == "*":
        file, source = single_file(session, original.parent, source, step.signal(session.context), fields)
        return source if file == original else None
    if copy.suffix.lower() == ".ch" and "channel" not in source.options:
        channel = runs_in(copy, {})[0].channels[0]
        if channel.detector and not of_detector(channel, session.detector):
            return None
    return source
