"""Takes what the recorder has made into the journal."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from chromtui.messages import Msg, Wording, freeze, say
from chromtui.store.files import write_atomic
from hardware import recorder
from procedures.definition.entries import Entry
from procedures.definition.entries.unattended import RecordingEnded
from procedures.definition.entries.work import Entered
from procedures.definition.faults import fault_of
from procedures.definition.fields import Values
from procedures.definition.room import logged_room_problems, room_log
from procedures.definition.source import Source
from procedures.intake import series_rule
from procedures.intake.files import failure, measure
from procedures.intake.injections import with_usual_peak
from procedures.intake.lost_peak import halt_if_lost
from procedures.intake.series_files import add_broken_run, take_file
from procedures.session.session import Session
from procedures.steps.base import Series, Step

_OVERTAKEN = Msg("The recording ended after these figures were entered")
_CUT_OFF = Msg("the recording was interrupted")


def folder_of(session: Session, step: Step) -> Path | None:
    """Where the step's recorder works, until all its work is taken in."""
    name = session.facts.of(step.id).recording
    return session.folder / name if name else None


def collect(session: Session, restart: Callable[[Step, Path, recorder.Status], bool] | None = None) -> None:
    """Take in the finished runs, and wind up each job that has ended, unless `restart` sets it going again."""
    for step in [outcome.step for outcome in session.assessment.outcomes]:
        if not (folder := folder_of(session, step)):
            continue
        status = recorder.status(folder)
        if series := step.as_series:
            taken = {injection.source.file for injection in session.facts.of(step.id).injections}
            ended = (run for run in status.runs if run.outcome != "open")
            new = [run for run in ended if str(run.path.relative_to(session.folder)) not in taken]
            for run in new:
                _take_injection(session, series, run)
                halt_if_lost(session, series)
            if new or not status.alive:
                series_rule.refresh(session, series)
        if not status.alive and not (restart and restart(step, folder, status)):
            _wind_up(session, step, folder, status)


def room_alarms(session: Session, step: Step) -> list[Wording]:
    """What a running log already holds against its step, so that nobody waits two days to hear it."""
    folder, room = folder_of(session, step), session.context.room
    return logged_room_problems(room, room_log(step.id, recorder.read_room(folder), room)) if folder else []


def _source(run: recorder.Run, options: Values) -> Source:
    return Source("live", options=options, trigger=run.trigger, started=str(run.started), ended=str(run.ended or ""))


def _take_injection(session: Session, step: Series, run: recorder.Run) -> None:
    source = _source(run, with_usual_peak(session, step, session.facts.of(step.id).options))
    fault: Wording = _CUT_OFF
    if run.outcome in ("complete", "stopped"):
        try:
            take_file(session, step, run.path, source)
            return
        except Exception as error:  # whatever it was, the series must be able to go on
            fault = failure(error)
    if not run.path.exists():
        write_atomic(run.path, b"")
    add_broken_run(session, step, run.path, source, fault)


def _gaps(tries: list[bool]) -> str:
    """A log that lacks over a tenth of its readings must not pass for the whole time."""
    text = Msg("the thermohygrometer gave {n} of {m} readings")
    return say(text(n=sum(tries), m=len(tries))) if sum(tries) < 0.9 * len(tries) else ""


def _wind_up(session: Session, step: Step, folder: Path, status: recorder.Status) -> None:
    path = status.runs[0].path if status.runs else None
    if status.state == "finished" and recorder.read_job(folder).kind == "staircase":
        path = folder / "means.csv"
        write_atomic(path, "".join(f"{a!r};{b!r}\n" for a, b in recorder.read_staircase(folder)).encode())
    files = session.checksums(*sorted(folder.glob("*.csv")))
    problem = freeze(status.problem) if status.problem else {}
    closing: list[Entry] = [
        *room_log(step.id, recorder.read_room(folder), session.context.room, _gaps(recorder.room_tries(folder))),
        RecordingEnded(step=step.id, state=status.state, problem=problem, files=files),
    ]
    if not (measured := step.as_measured) or not path:
        session.write(*closing)
        return
    options = session.facts.of(step.id).options
    source = _source(status.runs[0], options) if status.runs else Source("live", options=options)
    fault: Wording = status.problem or _CUT_OFF
    if status.state == "finished" or (status.state == "stopped" and recorder.read_job(folder).kind == "runs"):
        try:
            measure(session, measured, path, source, say(_OVERTAKEN) if session.needs_reason(step) else "", *closing)
            return
        except Exception as error:
            fault = failure(error)
    # Figures that another login entered meanwhile are not wiped by a recording that gave none.
    failed = Entered(step=step.id, values={}, source=replace(source, fault=fault_of(fault)))
    session.write(*([] if session.needs_reason(step) else [failed]), *closing)
