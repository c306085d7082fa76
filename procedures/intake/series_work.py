"""What an operator does to a series: add injections, mend or exclude them, pick their peak, close it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from chromtui.messages import Msg, UserError, thaw
from chromtui.store.journal import MovedOn
from procedures.definition import faults
from procedures.definition.entries import work
from procedures.definition.facts import Injection
from procedures.definition.faults import code_of
from procedures.definition.fields import Values, stored
from procedures.definition.source import Source
from procedures.intake import series_rule
from procedures.intake.injections import CHOICES, add, check_rows, read_injection
from procedures.intake.series_files import take_file
from procedures.session.session import Session, past, required_reason
from procedures.steps.base import Series


def add_typed(session: Session, step: Series, rows: Sequence[Values], source: Source | None = None) -> None:
    source = source or Source()
    check_rows(session, step, rows, lenient=source.origin == "record")
    add(session, step, [(values, source) for values in rows], {})


def needs_reason_to_mend(session: Session, step: Series, number: int) -> bool:
    """Figures that came from a file, and those of a series that has been closed, change only with a reason."""
    injections = session.facts.of(step.id).injections
    return number <= len(injections) and not (
        session.may_mend(step) and injections[number - 1].source.origin == "typed"
    )


def put_rows(session: Session, step: Series, rows: Mapping[int, Values], reason: str = "") -> None:
    """Rows of the sheet by their numbers, in one write. Those past the last are new, and any may be half filled."""
    injections = session.facts.of(step.id).injections
    new = sorted(number for number in rows if not 1 <= number <= len(injections))
    if new != list(range(len(injections) + 1, len(injections) + len(new) + 1)):
        raise MovedOn
    check_rows(session, step, list(rows.values()), lenient=True)
    changes = []
    for old in injections:
        if (values := rows.get(old.number, old.values)) != old.values:
            why = required_reason(reason) if needs_reason_to_mend(session, step, old.number) else reason
            changes.append(work.Revised(step=step.id, injection=old.number, values=values, mended=not why, reason=why))
    if new:
        add(session, step, [(rows[number], Source()) for number in new], {}, *changes)
    elif changes:
        session.write(*changes)


def withdraw_last(session: Session, step: Series) -> None:
    """Take back a row that was typed by mistake. Any other is excluded, with a reason."""
    number = _known(session, step, len(session.facts.of(step.id).injections))
    if needs_reason_to_mend(session, step, number):
        raise UserError(Msg("This injection can only be excluded, with a reason."))
    session.write(work.Withdrawn(step=step.id))


def add_files(session: Session, step: Series, paths: list[Path], options: Values) -> None:
    """Chromatograms, reports, Agilent `.D` folders, or tables whose rows are all clear.

    Each path leaves the list once it is in, so that a second try goes on from the one at fault.
    """
    try:
        while paths:
            take_file(session, step, paths[0], Source("file", options=options))
            paths.pop(0)
    finally:
        series_rule.refresh(session, step)


def repick(
    session: Session, step: Series, injection: Injection, choice: Mapping[str, float | str], reason: str
) -> None:
    """Use another peak (`picked`), other bounds (`start`, `end`) or the other `figures` for one injection."""
    kept = {key: text for key, text in injection.source.options.items() if key not in CHOICES}
    options = kept | {key: value if isinstance(value, str) else stored(value, "s") for key, value in choice.items()}
    values, source = read_injection(session, step, replace(injection.source, options=options))
    if source.fault:
        raise UserError(thaw(source.fault))
    # Answering the program's question is no correction.
    reason = reason if injection.source.fault and "start" not in choice else required_reason(reason)
    entries = [work.Revised(step=step.id, injection=injection.number, values=values, source=source, reason=reason)]
    for other in session.facts.of(step.id).injections:
        if other.number != injection.number and code_of(other.source.fault) == faults.UNPICKED:
            follows = replace(other.source, options={**other.source.options, "peak": values["retention"]})
            found, follows = read_injection(session, step, follows)
            entries.append(work.Revised(step=step.id, injection=other.number, values=found, source=follows))
    session.write(*entries)
    series_rule.refresh(session, step)


def _known(session: Session, step: Series, number: int) -> int:
    if not 1 <= number <= len(session.facts.of(step.id).injections):
        raise UserError(Msg("there is no injection {n}", n=number), "injection")
    return number


def exclude(session: Session, step: Series, number: int, reason: str, cause: work.Cause | None = None) -> None:
    number = _known(session, step, number)
    session.write(work.Excluded(step=step.id, injection=number, cause=cause, reason=required_reason(reason)))
    series_rule.refresh(session, step)


def restore(session: Session, step: Series, number: int, reason: str) -> None:
    session.write(work.Restored(step=step.id, injection=_known(session, step, number), reason=required_reason(reason)))
    series_rule.refresh(session, step)


def close(
    session: Session, step: Series, at: datetime | None = None, reason: str = "", in_record: bool = False
) -> None:
    """`at` is the end of a first series, and the start of a later one."""
    if at and not in_record:
        for complaint in step.too_early(session.context, past(at)):
            raise UserError(complaint, "at")
    series_rule.refresh(session, step, closing=True)
    times = {step.stated_time.key: at.isoformat()} if at else {}
    session.write(
        work.SeriesClosed.model_validate({"step": step.id, "in_record": in_record, "reason": reason, **times})
    )


def reopen(session: Session, step: Series, reason: str) -> None:
    session.write(work.SeriesReopened(step=step.id, reason=required_reason(reason)))
