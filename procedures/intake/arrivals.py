"""Which of a watched folder's files join the series. A refused one is journalled with the cause."""

import contextlib
import re
from datetime import datetime
from pathlib import Path

from chromtui.formats.watch import extends
from chromtui.messages import Msg, UserError, explain, freeze, say
from chromtui.store.files import sha256
from procedures.definition.entries.unattended import FileSeen
from procedures.definition.facts import Injection
from procedures.definition.fields import parse
from procedures.definition.source import Source
from procedures.intake import injections, series_rule, tables
from procedures.intake.channel import of_detector, runs_in
from procedures.intake.files import failure, single_file
from procedures.intake.inbox import Inbox, Waiting
from procedures.intake.lost_peak import halt_if_lost
from procedures.intake.series_files import take_file
from procedures.session import order
from procedures.session.session import Session
from procedures.steps.series import Series

_TOO_EARLY = Msg("it came before the wait was over", "он пришёл до окончания выдержки")
_OLD_TABLE = Msg(
    "it was there before the watching began, and which of its rows are new is not known; later ones will be taken",
    "он лежал в папке до начала слежения, и неизвестно, какие его строки новые; следующие будут взяты",
)


def take_waiting(session: Session, step: Series, inbox: Inbox) -> None:
    before = len(session.entries)
    for file in inbox.waiting():
        facts, name = session.facts.of(step.id), say("/".join((inbox.folder / file.name).parts[-2:]))
        begun = _begun_as(session, step, name, file.copy)
        if facts.watched != inbox.watching or (facts.retained >= step.most and not begun):
            break
        # A file's first part may have held only the solvent's peak, which must not be looked for in the whole.
        options = injections.with_usual_peak(session, step, inbox.watching.options)
        options = options if not begun or "peak" in begun.source.options else dict(inbox.watching.options)
        _take(session, step, inbox, file, Source("file", name=name, options=options, written=_written(file)))
        halt_if_lost(session, step)
    if len(session.entries) > before:
        series_rule.refresh(session, step)


def _written(file: Waiting) -> str:
    with contextlib.suppress(ValueError, OverflowError, OSError):
        return datetime.fromtimestamp(file.modified / 1e9).astimezone().isoformat(timespec="seconds")
    return ""


def _begun_as(session: Session, step: Series, name: str, copy: Path) -> Injection | None:
    """The injection that was taken from the beginning of this chromatogram."""
    named = [each for each in session.facts.of(step.id).injections if each.source.name == name]
    with contextlib.suppress(OSError):
        if named and named[-1].has_chromatogram:
            grown = extends((session.folder / named[-1].source.file).read_bytes(), copy.read_bytes())
            return named[-1] if grown else None
    return None


def _take(session: Session, step: Series, inbox: Inbox, file: Waiting, source: Source) -> None:
    watched, every = inbox.watching, session.facts.of(step.id).all(FileSeen)
    # What was refused is tried again when the watching is begun anew, unless it belongs to the time before the series.
    for_good = [each for each in every if each.rows or each.fault in ({}, freeze(UserError(_TOO_EARLY, each.name)))]
    seen = [*for_good, *(each for each in every if each.number > watched.number)]
    entry = FileSeen(step=step.id, file=f"{say(file.name)} {file.modified}", name=say(file.name))
    try:
        entry = entry.model_copy(update={"digest": sha256(file.copy)})
        if any(each.digest == entry.digest if each.digest else each.file == entry.file for each in seen):
            return
        if not (
            wanted := _for_this_series(session, step, inbox.folder / file.name, file.copy, source, watched.pattern)
        ):
            return
        old, rows = inbox.old_rows.union(*(each.rows for each in every)), set(tables.row_marks(file.copy))
        if rows and rows <= old:
            return
        unknown = file.name in inbox.untried and len(rows) > 1 and all(each.name != entry.name for each in for_good)
        if not (why := _TOO_EARLY if _is_early(session, step, file) else _OLD_TABLE if unknown else None):
            take_file(session, step, file.copy, wanted, entry, watched=True, old_rows=old)
            return
        if not rows:  # a file that is no chromatogram either is refused as that
            runs_in(file.copy, parse(injections.option_fields(session, step), wanted.options).values)
        refusal = {"fault": freeze(UserError(why, entry.name)), "rows": sorted(rows - old)}
        entry, repeated = entry.model_copy(update=refusal), False
    except Exception as error:  # one file must not hold up those behind it
        fault = UserError(failure(explain(error) if isinstance(error, OSError) else error), entry.name)
        entry = entry.model_copy(update={"fault": freeze(fault)})
        # A log that grows beside the exports would fill the journal.
        last = next((each for each in reversed(every) if each.name == entry.name), None)
        repeated = bool(last and last.number > watched.number and last.cause == entry.cause)
    if not repeated:
        session.write(entry)


def _is_early(session: Session, step: Series, file: Waiting) -> bool:
    """It may be looked at long after it came, as after a reboot."""
    ended = order.wait_ended(session.assessment, step)
    return bool(order.awaited(session.assessment, step) or (ended and file.came / 1e9 < ended.at.timestamp()))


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
