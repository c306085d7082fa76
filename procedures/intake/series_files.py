"""Chromatograms, reports and tables of injections join a series."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from chromtui.messages import Msg, Wording, say
from procedures.definition.entries import Entry
from procedures.definition.entries.work import Excluded, Revised
from procedures.definition.faults import fault_of
from procedures.definition.fields import parse
from procedures.definition.source import Source
from procedures.intake import injections, tables
from procedures.intake.channel import runs_in
from procedures.intake.files import attached, single_file
from procedures.session.session import Session
from procedures.steps.base import Series

_GROWN = Msg("The file was still being written when it was first taken")


def take_file(
    session: Session,
    step: Series,
    path: Path,
    source: Source,
    *more: Entry,
    answers: tables.Answers | None = None,
    watched: bool = False,
    old_rows: Collection[str] = (),
    old_name: bool = False,
) -> None:
    """Add every injection in a file. A doubtful peak is added as a question.

    A `watched` file may come again with more in it; then only what is new is taken, and none of the `old_rows`.
    One with an `old_name`, from before the series, may still hold that time's chromatograms.
    """
    path, source = single_file(
        session, path, source, step.signal(session.context), injections.option_fields(session, step)
    )
    with attached(session, path, source) as (source, files):
        if table := tables.preview(session.folder / source.file, source.options.get("sheet")):
            unasked = watched or source.in_record
            table = replace(table, rows=tuple(row for row in table.rows if tables.mark(row) not in old_rows))
            rows = tables.rows_of(session, step, table.answered(answers or {}), source, unasked)
        else:
            runs = _each_run(session, step, source)
            grown = old_name and len(runs) > 1
            rows = [injections.read_injection(session, step, replace(each, grown=grown)) for each in runs]
        fuller = _fuller(session, step, rows, files) if watched else []
        new = [row for row in rows if not injections.twin_of(session, row[1])] if watched else rows
        if fuller and not new:
            session.write(*fuller, *more)
        else:
            injections.add(session, step, new or rows, files, *fuller, *more)


def _each_run(session: Session, step: Series, source: Source) -> list[Source]:
    options = parse(injections.option_fields(session, step), source.options).require()
    runs, key = runs_in(session.folder / source.file, options), options.get("channel", "")
    # Release 1.0.0 numbered the channels on through the file.
    if len(runs) == 1 or "injection" in options or (key.isdecimal() and int(key) > len(runs[0].channels)):
        return [source]
    return [replace(source, options={**source.options, "injection": str(n)}) for n in range(1, len(runs) + 1)]


def _fuller(session: Session, step: Series, rows: injections.Rows, files: dict[str, str]) -> list[Entry]:
    return [
        Revised(step=step.id, injection=old.number, values=values, source=source, files=files, reason=say(_GROWN))
        for values, source in rows
        for old in session.facts.of(step.id).injections
        if old.source.details.get("fingerprint") != source.details["fingerprint"]
        and injections.has_grown(session, old.source, source)
    ]


def add_broken_run(session: Session, step: Series, path: Path, source: Source, fault: Wording) -> None:
    """A recording that gave nothing stays on file, voided for its technical cause."""
    with attached(session, path, source) as (source, files):
        number = len(session.facts.of(step.id).injections) + 1
        void = Excluded(step=step.id, injection=number, cause="technical", reason=say(fault))
        injections.add(session, step, [({}, replace(source, fault=fault_of(fault)))], files, void)
