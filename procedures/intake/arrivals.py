"""Which of a watched folder's files join the series. A refused one is journalled with the cause."""

import contextlib
import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from chromtui.formats.watch import is_continued
from chromtui.messages import Msg, UserError, explain, say
from chromtui.store.files import sha256
from procedures.definition import faults
from procedures.definition.entries.unattended import FileSeen
from procedures.definition.faults import code_of, fault_of
from procedures.definition.fields import Values, parse
from procedures.definition.source import Source
from procedures.intake import injections, series_rule, tables
from procedures.intake.channel import of_detector, runs_in
from procedures.intake.files import failure, single_file
from procedures.intake.inbox import Inbox, Waiting
from procedures.intake.lost_peak import halt_if_lost
from procedures.intake.series_files import take_file
from procedures.session import order
from procedures.session.session import Session
from procedures.steps.base import Series

_TOO_EARLY = Msg("it came before the wait was over")
_OLD_TABLE = Msg(
    "it was there before the watching began, and which of its rows are new is not known; later ones will be taken"
)
_SAME_ROW = Msg("its new row has the same figures as an earlier one; if it is an injection, type it in")


class _TableRows(NamedTuple):
    """The marks of a watched table's rows, beside those seen earlier. A file that is no table has no rows."""

    now: list[str]
    # What the file of this name held when it was last seen.
    before: list[str]
    # Rows of any table that are from before the series, and must never be taken.
    old: set[str]
    # This table's rows that are neither old nor taken already.
    new: set[str]

    @property
    def grew(self) -> bool:
        return 0 < len(self.before) < len(self.now)

    @property
    def edited(self) -> bool:
        """A table that lost a row but is no shorter was edited. A shorter one was begun anew."""
        lost_a_row = not set(self.before) <= set(self.now)
        return lost_a_row and len(self.now) >= max(len(self.before), 2)


def take_waiting(session: Session, step: Series, inbox: Inbox) -> None:
    before = len(session.entries)
    for file in inbox.waiting():
        facts = session.facts.of(step.id)
        if facts.watched != inbox.watching or (facts.retained >= step.most and _needs_room(session, step, file)):
            break
        _take(session, step, inbox, file)
        halt_if_lost(session, step)
    if len(session.entries) > before:
        series_rule.refresh(session, step)


def _needs_room(session: Session, step: Series, file: Waiting) -> bool:
    """Whether this file would add an injection. A file seen before, or the rest of the last one, would not."""
    last = session.facts.of(step.id).injections[-1]
    with contextlib.suppress(OSError):
        if sha256(file.copy) in {each.digest for each in session.facts.of(step.id).all(FileSeen) if not each.fault}:
            return False
        return not (last.has_chromatogram and is_continued(session.folder / last.source.file, file.copy))
    return True


def _is_early(session: Session, step: Series, came: float) -> bool:
    """A file may be looked at long after it came, as after a reboot."""
    ended = order.wait_ended(session.assessment, step)
    return bool(order.awaited(session.assessment, step) or (ended and came < ended.at.timestamp()))


def _settled(session: Session, step: Series) -> list[FileSeen]:
    """The files that were taken, or that belong to the time before the series. The rest get another try."""

    def stands(each: FileSeen) -> bool:
        if code_of(each.fault) == faults.TOO_EARLY:
            return _is_early(session, step, each.came)
        return not each.fault or code_of(each.fault) == faults.OLD_TABLE

    return list(filter(stands, session.facts.of(step.id).all(FileSeen)))


def _take(session: Session, step: Series, inbox: Inbox, file: Waiting) -> None:
    settled, name = _settled(session, step), say(file.name)
    # Since the watching was last begun, perhaps with other options.
    tried = [each for each in session.facts.of(step.id).all(FileSeen) if each.number > inbox.watching.number]
    entry = FileSeen(step=step.id, file=f"{name} {file.modified}", name=name, came=file.came / 1e9)
    try:
        entry = entry.model_copy(update={"digest": sha256(file.copy), "rows": tables.row_marks(file.copy)})
        # Release 1.0.0 kept neither the name nor the digest.
        if not any(one.digest == entry.digest if one.name else one.file == entry.file for one in (*settled, *tried)):
            _offer(session, step, inbox, file, entry, settled)
    except Exception as error:  # one file must not hold up those behind it
        why = failure(explain(error) if isinstance(error, OSError) else error)
        entry = entry.model_copy(update={"fault": fault_of(why.inside(name))})
        last = next((each for each in reversed(tried) if each.name == name), None)
        # A log that grows beside the exports would fill the journal, and a run's report only repeats its signal.
        repeats = last and last.cause == entry.cause and why.code != faults.TOO_EARLY
        if not (repeats or (isinstance(error, injections.Twin) and ".d/" in name.lower())):
            session.write(entry)


def _offer(
    session: Session, step: Series, inbox: Inbox, file: Waiting, entry: FileSeen, settled: list[FileSeen]
) -> None:
    """Take what is new in the file, pass it over, or raise the cause of its refusal."""
    watched, original = inbox.watching, inbox.folder / file.name
    source = Source("file", name=say("/".join(original.parts[-2:])), options=_options(session, step, watched.options))
    if not (wanted := _for_this_series(session, step, original, file.copy, source, watched.pattern)):
        return
    earlier = next((each for each in reversed(settled) if each.name == entry.name), None)
    rows = _compare_rows(inbox, entry, earlier, settled)
    if rows.now and not rows.new:
        if rows.grew:
            raise UserError(_SAME_ROW, code="same-row")
        return
    if _is_early(session, step, entry.came):
        if not rows.now:
            # Reading it first lets a file that is no chromatogram be refused for that, and not for coming early.
            runs_in(file.copy, parse(injections.option_fields(session, step), wanted.options).values)
        raise UserError(_TOO_EARLY, code=faults.TOO_EARLY)
    if file.name in inbox.untried and len(rows.now) > 1 and not earlier:
        raise UserError(_OLD_TABLE, code=faults.OLD_TABLE)
    wanted = _dated(wanted, file, rows, last_seen=(earlier or watched).stamp.at)
    wanted = replace(wanted, edited=rows.edited)
    old_name = bool(earlier.fault) if earlier else file.name in inbox.old_names
    take_file(session, step, file.copy, wanted, entry, watched=True, old_rows=rows.old, old_name=old_name)


def _compare_rows(inbox: Inbox, entry: FileSeen, earlier: FileSeen | None, settled: list[FileSeen]) -> _TableRows:
    """`earlier` is the last of the `settled` files that had this one's name."""
    before = earlier.rows if earlier else inbox.old_tables.get(entry.name, [])
    old = {mark for marks in inbox.old_tables.values() for mark in marks}
    taken: set[str] = set()
    for each in settled:
        if each.fault:
            old.update(each.rows)
        else:
            taken.update(each.rows)
    return _TableRows(now=entry.rows, before=before, old=old, new=set(entry.rows) - old - taken)


def _dated(source: Source, file: Waiting, rows: _TableRows, last_seen: datetime) -> Source:
    """The source with the time when the file was written, unless that is no possible date."""
    written = file.modified / 1e9
    if len(rows.new) > 1 and not file.witnessed:
        # Nobody saw these rows come, so they may be as old as the last look at the table.
        written = min(written, last_seen.timestamp())
    with contextlib.suppress(ValueError, OverflowError, OSError):
        return replace(source, written=datetime.fromtimestamp(written).astimezone().isoformat(timespec="seconds"))
    return source


def _options(session: Session, step: Series, given: Values) -> dict[str, str]:
    """One file's only peak is not yet the control peak: the file may be half written, and the peak the solvent's."""
    used = [each for each in session.facts.of(step.id).injections if each.values and not each.excluded]
    if (
        len(used) == 1
        and used[0].has_chromatogram
        and not used[0].source.options.keys() & {"peak", *injections.CHOICES}
    ):
        return dict(given)
    return injections.with_usual_peak(session, step, given)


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
