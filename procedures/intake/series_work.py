"""What an operator does to a series: add injections, exclude them, pick their peak, close it."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from statistics import median
from typing import Any

from chromtui.formats.small_files import LARGEST_BYTES
from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, Wording, freeze, say, thaw
from chromtui.store.journal import MovedOn
from procedures.definition.entries import Entry
from procedures.definition.entries.work import (
    Cause,
    Entered,
    Excluded,
    Injected,
    Restored,
    Revised,
    SeriesClosed,
    SeriesReopened,
    Withdrawn,
)
from procedures.definition.facts import Injection
from procedures.definition.fields import Field, Values, parse, stored
from procedures.definition.source import Source
from procedures.intake.channel import open_channel
from procedures.intake.files import attached
from procedures.session.session import Session, past, required_reason
from procedures.steps import picking
from procedures.steps.base import Unusable
from procedures.steps.series import Series

_PER_INJECTION = ("picked", "start", "end")


class Twin(UserError):
    """An injection that the session has already."""


def _series(session: Session) -> list[tuple[Series, list[Injection]]]:
    return [(each.step, each.facts.injections) for each in session.assessment.outcomes if isinstance(each.step, Series)]


def usual_options(session: Session, step: Series) -> dict[str, str]:
    """How the last file was read, expecting the peak where the first series found it."""
    sources = [
        injection.source for _, injections in _series(session) for injection in injections if injection.source.options
    ]
    options = {key: text for key, text in (sources[-1].options if sources else {}).items() if key not in _PER_INJECTION}
    first = step.first(session.context) or session.outcome(step)
    if times := [row.figures["retention"] for row in first.rows if row.retained and "retention" in row.figures]:
        options["peak"] = f"{median(times) / 60:.4g} min"
    return options


def option_fields(session: Session, step: Series) -> list[Field]:
    return [*picking.peak_options(step.signal(session.context)), *picking.choice_options()]


def _add(
    session: Session, step: Series, rows: Sequence[tuple[Values, Source]], files: dict[str, str], *more: Entry
) -> None:
    outcome = session.outcome(step)
    # More injections could thin out a scatter that has failed. What the recorder made is always taken.
    if (
        outcome.facts.closing
        and sum(row.retained for row in outcome.rows) >= step.least
        and rows[0][1].origin != "live"
    ):
        raise UserError(
            Msg("The series is closed. Reopen it first, with F2.", "Серия завершена. Сначала откройте её снова (F2).")
        )
    for _, source in rows:
        _refuse_twin(session, source)
    opening = [] if session.facts.of(step.id).values is not None else [_empty_setup(step, rows[0][1])]
    entries = (Injected(step=step.id, values=v, source=s, files=files) for v, s in rows)
    session.write(*opening, *entries, *more)


def _empty_setup(step: Series, source: Source) -> Entry:
    origin = Source("record" if source.from_record else "typed")
    return Entered(step=step.id, values={}, source=origin)


def _refuse_twin(session: Session, source: Source) -> None:
    """The same injection twice would flatter the RSD, even where it comes as a report and as a trace."""
    new = source.details
    for step, injections in _series(session):
        for injection in injections:
            old = injection.source.details
            same_moment = (
                new.get("acquired") and new["acquired"] == old.get("acquired") and new["format"] != old["format"]
            )
            unread = injection.excluded and injection.source.fault
            same = new.get("fingerprint", "") == old.get("fingerprint") or same_moment
            if not unread and (same or _has_grown(session, injection.source, source)):
                text = Msg(
                    "this is the same injection as number {n} of “{series}”",
                    "это тот же ввод, что и № {n} в шаге «{series}»",
                )
                raise Twin(text(n=injection.number, series=step.title), source.name)


def _has_grown(session: Session, old: Source, new: Source) -> bool:
    """A chromatogram that was taken while its exporter paused comes again, longer, under the same name."""
    if new.origin != "file" or old.name != new.name or "format" not in new.details or not old.file:
        return False
    return (session.folder / new.file).read_bytes().startswith((session.folder / old.file).read_bytes())


def _checked(session: Session, step: Series, rows: Sequence[Values], lenient: bool) -> None:
    for number, values in enumerate(rows, 1):
        parsed = parse(step.row_fields(session.context), values)
        if lenient:
            parsed.missing.clear()
        for key, complaint in parsed.complaints.items():
            many = Msg("value {n}: {error}", "значение {n}: {error}", n=number, error=complaint)
            raise UserError(many if len(rows) > 1 else complaint, key)


def add_typed(session: Session, step: Series, rows: Sequence[Values], source: Source | None = None) -> None:
    source = source or Source()
    _checked(session, step, rows, lenient=source.origin == "record")
    _add(session, step, [(values, source) for values in rows], {})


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
    _checked(session, step, list(rows.values()), lenient=True)
    changes = []
    for old in injections:
        if (values := rows.get(old.number, old.values)) != old.values:
            why = required_reason(reason) if needs_reason_to_mend(session, step, old.number) else reason
            changes.append(Revised(step=step.id, injection=old.number, values=values, mended=not why, reason=why))
    if new:
        _add(session, step, [(rows[number], Source()) for number in new], {}, *changes)
    elif changes:
        session.write(*changes)


def withdraw_last(session: Session, step: Series) -> None:
    """Take back a row that was typed by mistake. Any other is excluded, with a reason."""
    number = _known(session, step, len(session.facts.of(step.id).injections))
    if needs_reason_to_mend(session, step, number):
        raise UserError(
            Msg("This injection can only be excluded, with a reason.", "Этот ввод можно только исключить, с причиной.")
        )
    session.write(Withdrawn(step=step.id))


def add_next(session: Session, step: Series, number: int, values: Values) -> None:
    """Add the injection that a form was opened for, unless another login has entered it meanwhile."""
    if len(session.facts.of(step.id).injections) + 1 != number:
        raise MovedOn
    add_typed(session, step, [values])


def table_rows(session: Session, step: Series, text: str) -> list[Values]:
    """The rows of a table of injections. Units are never guessed, and columns that we do not use are dropped."""
    from chromtui.formats.injection_table import read_injections

    keys = {one.key for one in step.row_fields(session.context)}
    rows: list[Values] = [{key: value for key, value in row.items() if key in keys} for row in read_injections(text)]
    _checked(session, step, rows, lenient=False)
    return rows


def add_table(
    session: Session, step: Series, text: str, source: Source, files: dict[str, str] | None = None, *more: Entry
) -> None:
    rows = table_rows(session, step, text)
    figures = [parse(step.row_fields(session.context), values).values for values in rows]
    times = [each["retention"] for each in figures if "retention" in each]
    if times and max(times) > 1.2 * min(times):
        raise UserError(
            Msg(
                "these rows are different peaks; give one row for each injection of the control peak",
                "в этих строках разные пики; нужна одна строка на каждый ввод, только контрольный пик",
            )
        )
    prints = [
        hashlib.sha256(repr([f"{each[key]:.9g}" for key in sorted(each)]).encode()).hexdigest() for each in figures
    ]
    sources = (replace(source, details={"row": n, "fingerprint": mark}) for n, mark in enumerate(prints, 1))
    _add(session, step, list(zip(rows, sources, strict=True)), files or {}, *more)


def read_injection(session: Session, step: Series, source: Source) -> tuple[Values, Source]:
    """The figures of the session's own copy of a chromatogram, read with the source's options."""
    signal = step.signal(session.context)
    options = parse(option_fields(session, step), source.options).require()
    opened = open_channel(session.folder / source.file, signal, options)
    try:
        values, details = picking.control_peak(opened, signal, options)
    except Unusable as fault:
        return {}, replace(source, details=opened.identity, fault=freeze(fault))
    return values, replace(source, details=opened.identity | details, fault={})


def add_file(session: Session, step: Series, path: Path, source: Source, *more: Entry) -> None:
    """Add a chromatogram, a report or a table of injections. A doubtful peak is added as a question."""
    with attached(session, path, source) as (source, files):
        if text := _table_text(session.folder / source.file):
            add_table(session, step, text, source, files, *more)
        else:
            _add(session, step, [read_injection(session, step, source)], files, *more)


def _table_text(path: Path) -> str:
    """The text of a table of injections; empty for any other file."""
    from chromtui.formats import recognise
    from chromtui.formats.injection_table import looks_like_injections

    try:
        text = decode(path.read_bytes()) if path.stat().st_size <= LARGEST_BYTES and recognise(path) == "plain" else ""
    except UserError as error:
        raise error.inside(path) from None
    return text if looks_like_injections(text) else ""


def add_broken_run(session: Session, step: Series, path: Path, source: Source, fault: Wording) -> None:
    """A recording that gave nothing stays on file, voided for its technical cause."""
    with attached(session, path, source) as (source, files):
        number = len(session.facts.of(step.id).injections) + 1
        void = Excluded(step=step.id, injection=number, cause="technical", reason=say(fault))
        _add(session, step, [({}, replace(source, fault=freeze(fault)))], files, void)


def _revision(step: Series, number: int, values: Values, source: Source, reason: str) -> Entry:
    return Revised(step=step.id, injection=number, values=values, source=source, reason=reason)


def repick(session: Session, step: Series, injection: Injection, choice: dict[str, Any], reason: str) -> None:
    """Use another peak (`picked`), other bounds (`start`, `end`) or the other `figures` for one injection."""
    kept = {key: text for key, text in injection.source.options.items() if key not in _PER_INJECTION}
    options = kept | {key: value if isinstance(value, str) else stored(value, "s") for key, value in choice.items()}
    values, source = read_injection(session, step, replace(injection.source, options=options))
    if source.fault:
        raise UserError(thaw(source.fault))
    # Answering the program's question is no correction.
    reason = reason if injection.source.fault and "start" not in choice else required_reason(reason)
    entries = [_revision(step, injection.number, values, source, reason)]
    for other in session.facts.of(step.id).injections:
        if other.number != injection.number and other.source.fault == freeze(picking.UNPICKED):
            follows = replace(other.source, options={**other.source.options, "peak": values["retention"]})
            entries.append(_revision(step, other.number, *read_injection(session, step, follows), ""))
    session.write(*entries)


def correct_typed(session: Session, step: Series, injection: Injection, values: Values, reason: str) -> None:
    _checked(session, step, [values], lenient=False)
    session.write(_revision(step, injection.number, values, Source(), required_reason(reason)))


def _known(session: Session, step: Series, number: int) -> int:
    if not 1 <= number <= len(session.facts.of(step.id).injections):
        raise UserError(Msg("there is no injection {n}", "ввода № {n} нет", n=number), "injection")
    return number


def exclude(session: Session, step: Series, number: int, reason: str, cause: Cause | None = None) -> None:
    number = _known(session, step, number)
    session.write(Excluded(step=step.id, injection=number, cause=cause, reason=required_reason(reason)))


def restore(session: Session, step: Series, number: int, reason: str) -> None:
    session.write(Restored(step=step.id, injection=_known(session, step, number), reason=required_reason(reason)))


def with_usual_peak(session: Session, step: Series, options: Values) -> dict[str, str]:
    """For a run that is added with nobody there to pick its peak."""
    usual = usual_options(session, step)
    return {**options, "peak": usual["peak"]} if "peak" in usual else dict(options)


def close(
    session: Session,
    step: Series,
    values: Values,
    in_record: bool = False,
    reason: str = "",
    at: datetime | None = None,
) -> None:
    """`at` is the end of a first series, and the start of a later one; `values` may give it as text."""
    key = "at" if at else step.stated_time.key
    stated = {step.stated_time.key: at} if at else parse([step.stated_time], values).require()
    if not in_record and (typed := stated.get(step.stated_time.key)):
        for complaint in step.too_early(session.context, past(typed, key)):
            raise UserError(complaint, key)
    times = {key: when.isoformat() for key, when in stated.items()}
    session.write(SeriesClosed.model_validate({"step": step.id, "in_record": in_record, "reason": reason, **times}))


def reopen(session: Session, step: Series, reason: str) -> None:
    session.write(SeriesReopened(step=step.id, reason=required_reason(reason)))
