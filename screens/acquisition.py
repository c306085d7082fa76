"""Between a session and the recorder: starts jobs, and takes what they recorded into the journal."""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from chromtui.messages import Msg, UserError, Wording, freeze, say
from chromtui.store.faults import log_fault
from chromtui.store.files import write_atomic
from chromtui.store.journal import NotWritten
from chromtui.units import UnitName, signal_unit
from hardware import recorder
from hardware.bench import load_bench
from hardware.device import Device
from hardware.job import Job, Kind, Simulation
from procedures.definition.entries import Entry
from procedures.definition.entries.unattended import RecordingEnded, RecordingStarted
from procedures.definition.entries.work import Entered
from procedures.definition.fields import Values
from procedures.definition.source import Source
from procedures.intake import series_work
from procedures.intake.files import measure
from procedures.session import demo
from procedures.session.session import Session
from procedures.steps.base import Measured, Step
from procedures.steps.conditions import logged_room_problems, room_log
from procedures.steps.series import Series

_STOP_PATIENCE_S = 10
_OVERTAKEN = Msg("The recording ended after these figures were entered", "Запись закончилась после ввода этих значений")
_CUT_OFF = Msg("the recording was interrupted", "запись была прервана")


def folder_of(session: Session, step: Step) -> Path | None:
    """Where the step's recorder works, until all its work is taken in."""
    name = session.facts.of(step.id).recording
    return session.folder / name if name else None


def _next_folder(session: Session, step: Step) -> Path:
    number = sum(entry.kind == "record" for entry in session.entries) + 1
    return session.folder / "recordings" / f"{number:02}-{step.id}"


def make_job(session: Session, step: Step, **settings: Any) -> Job:
    if session.demo:
        return Job(simulation=Simulation(**demo.instrument(session, step)), **settings)
    roles = (*Job(**settings).roles, "room")
    return Job({role: device for role, device in load_bench().items() if role in roles}, **settings)


def last_signal(session: Session) -> Device | None:
    """The device that this session last recorded from. The bench may since have been set up for another instrument."""
    folders = (
        session.folder / entry.folder for entry in reversed(session.entries) if isinstance(entry, RecordingStarted)
    )
    jobs = (recorder.read_job(folder) for folder in folders if folder.is_dir())
    return next((job.devices["signal"] for job in jobs if "signal" in job.devices and not job.simulation), None)


def missing_role(session: Session, kind: Kind) -> str | None:
    return None if session.demo else next((role for role in Job(kind=kind).roles if role not in load_bench()), None)


def _check_unit(session: Session, step: Step, device: Device) -> None:
    """Better now than after half an hour of recording."""
    signal = step.signal(session.context) if isinstance(step, Series) else session.context.signal
    unit = signal_unit(device.settings.get("unit") or "V").base
    if unit not in (signal.unit, *signal.equivalents):
        text = Msg(
            "The bench's signal is in {got}, but this detector's is in {wanted}. In the bench's set-up, give as the "
            "unit what one unit of the device stands for, like 100 {shown}.",
            "Сигнал на стенде выражен в {got}, а у этого детектора — в {wanted}. В настройке стенда укажите как "
            "единицу то, чему соответствует единица показаний, например 100 {shown}.",
        )
        raise UserError(text(got=UnitName(unit), wanted=UnitName(signal.unit), shown=UnitName(signal.shown)))


def cautions(session: Session, job: Job) -> list[Msg]:
    return [] if job.simulation else recorder.warnings(session.folder, job)


def start(session: Session, step: Step, job: Job, options: Values) -> None:
    if "signal" in job.devices and job.kind != "room":
        _check_unit(session, step, job.devices["signal"])
    session.refresh()
    if session.facts.of(step.id).recording:
        return
    folder = _next_folder(session, step)
    # A recorder that is there already was started by a screen that died before it could say so.
    if not recorder.status(folder).alive and not recorder.status(folder).runs:
        recorder.launch(folder, job)
    session.write(RecordingStarted(step=step.id, folder=str(folder.relative_to(session.folder)), options=options))


def stop(session: Session, step: Step) -> None:
    if folder := folder_of(session, step):
        recorder.stop(folder)


def stop_all(session: Session) -> None:
    """End every recording and take it in: a session must not close over a log that nobody has read."""
    deadline = time.monotonic() + _STOP_PATIENCE_S
    while busy := [each.step for each in session.assessment.outcomes if each.facts.recording]:
        if time.monotonic() > deadline:
            raise UserError(
                Msg("A recording has not stopped yet. Try again.", "Запись ещё не остановилась. Повторите.")
            )
        for step in busy:
            stop(session, step)
        time.sleep(0.1)
        collect(session)


def collect(session: Session) -> list[Wording]:
    """Take in finished runs. Returns a word on each job that has ended."""
    ended = []
    for step in [outcome.step for outcome in session.assessment.outcomes]:
        if not (folder := folder_of(session, step)):
            continue
        status = recorder.status(folder)
        if isinstance(step, Series):
            taken = {injection.source.file for injection in session.facts.of(step.id).injections}
            for run in status.runs:
                if run.outcome != "open" and str(run.path.relative_to(session.folder)) not in taken:
                    _take_injection(session, step, run)
        if not status.alive:
            _wind_up(session, step, folder, status)
            ended.append(status.problem or Msg("The recording has ended.", "Запись закончена."))
    return ended


def room_alarms(session: Session) -> list[Wording]:
    """What the running logs already hold against their steps, so that nobody waits two days to hear it."""
    folders = ((each.step, folder_of(session, each.step)) for each in session.assessment.outcomes)
    logs = [entry for step, folder in folders if folder for entry in room_log(step, recorder.read_room(folder))]
    return logged_room_problems(session.context.room, logs)


def _source(run: recorder.Run, options: Values) -> Source:
    return Source("live", options=options, trigger=run.trigger, started=str(run.started), ended=str(run.ended or ""))


def _failure(error: Exception) -> Wording:
    if isinstance(error, NotWritten):
        raise error
    return error.message if isinstance(error, UserError) else log_fault(error)


def _take_injection(session: Session, step: Series, run: recorder.Run) -> None:
    source = _source(run, series_work.with_usual_peak(session, step, session.facts.of(step.id).options))
    fault: Wording = _CUT_OFF
    if run.outcome in ("complete", "stopped"):
        try:
            series_work.add_file(session, step, run.path, source)
            return
        except Exception as error:  # whatever it was, the series must be able to go on
            fault = _failure(error)
    if not run.path.exists():
        write_atomic(run.path, b"")
    series_work.add_broken_run(session, step, run.path, source, fault)


def _wind_up(session: Session, step: Step, folder: Path, status: recorder.Status) -> None:
    path = status.runs[0].path if status.runs else None
    if status.state == "finished" and recorder.read_job(folder).kind == "staircase":
        path = folder / "means.csv"
        write_atomic(path, "".join(f"{a!r};{b!r}\n" for a, b in recorder.read_staircase(folder)).encode())
    files = session.checksums(*sorted(folder.glob("*.csv")))
    closing: list[Entry] = [
        *room_log(step, recorder.read_room(folder)),
        RecordingEnded(step=step.id, state=status.state, files=files),
    ]
    if not isinstance(step, Measured) or not path:
        session.write(*closing)
        return
    source = (
        _source(status.runs[0], session.facts.of(step.id).options)
        if status.runs
        else Source("live", options=session.facts.of(step.id).options)
    )
    fault: Wording = status.problem or _CUT_OFF
    if status.state == "finished" or (status.state == "stopped" and recorder.read_job(folder).kind == "runs"):
        try:
            measure(session, step, path, source, say(_OVERTAKEN) if session.needs_reason(step) else "", *closing)
            return
        except Exception as error:
            fault = _failure(error)
    # Figures that another login entered meanwhile are not wiped by a recording that gave none.
    failed = Entered(step=step.id, values={}, source=replace(source, fault=freeze(fault)))
    session.write(*([] if session.needs_reason(step) else [failed]), *closing)
