"""Planning, starting and stopping a step's recording."""

import contextlib
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from chromtui.messages import Msg, UserError
from chromtui.store.clock import Stamp
from chromtui.store.journal import MovedOn
from chromtui.units import UnitName, signal_unit
from hardware import recorder
from hardware.bench import load_bench
from hardware.device import Device
from hardware.job import Job, Simulation
from procedures.definition.entries.unattended import RecordingStarted
from procedures.definition.fields import Values, parse
from procedures.intake import keeper
from procedures.intake.channel import factor
from procedures.intake.collecting import collect, folder_of
from procedures.intake.runs_form import plan_fields
from procedures.session import demo, order
from procedures.session.session import Session
from procedures.steps.base import Series, Step
from procedures.steps.reading.file_options import PLAYED

_STOP_PATIENCE_S = 10
WHICH_PORT = Msg("The bench's set-up has changed since this session last recorded. Which is this instrument's signal?")


@dataclass(frozen=True)
class Plan:
    """A recording that is ready to start, and what the operator should settle first."""

    step: Step
    job: Job
    # How its runs are to be read.
    options: Values
    cautions: list[Msg]
    # The device that the session last recorded from, where the bench now has another.
    earlier: Device | None = None

    @property
    def port(self) -> str:
        return self.job.devices["signal"].port if "signal" in self.job.devices else ""

    def as_before(self) -> "Plan":
        assert self.earlier
        return replace(self, job=replace(self.job, devices=self.job.devices | {"signal": self.earlier}), earlier=None)


def bench_of(session: Session) -> dict[str, Device]:
    return load_bench(session.facts.header["instrument.serial"])


def missing_role(session: Session, step: Step) -> str | None:
    """A device that must be set up before the step can be recorded."""
    job = Job(kind=step.as_measured.recording(session.context).kind) if step.as_measured else Job()
    return None if session.demo else next((role for role in job.roles if role not in bench_of(session)), None)


def read_device(session: Session, role: str) -> dict[str, str]:
    """One reading of the balance or the thermohygrometer, by name and with units."""
    from hardware.probe import read_once

    if not (device := bench_of(session).get(role)):
        raise UserError(Msg("This device is not set up on the bench."))
    return read_once(device)


def plan(session: Session, step: Step, values: Values | None = None) -> Plan:
    """A series takes the `values` of `plan_fields`, and is armed if its wait still runs. A demonstration needs none."""
    if measured := step.as_measured:
        wanted = measured.recording(session.context)
        played = {PLAYED.key: "yes"} if wanted.peaks else {}
        return plan_job(session, step, {**measured.usual_options(session.context), **played}, **wanted._asdict())
    assert step.as_series
    return _plan_series(session, step.as_series, values)


def _plan_series(session: Session, step: Series, values: Values | None) -> Plan:
    if session.demo:
        count = max(step.least - session.outcome(step).retained, 1)
        options = {"peak": f"{step.simulated_retention()} s"}
        settings: dict[str, Any] = {"count": count, "duration": step.run, "trigger": "marker", "marker": "INJECT"}
    else:
        values = values or {}
        settings = parse(plan_fields(session, step, values), values).require()
        options = {key: values[key] for key in ("peak", "negative") if settings.pop(key, None)}
        if settings.get("cycle", settings["duration"]) < settings["duration"]:
            raise UserError(Msg("cannot be shorter than a run"), "cycle")
    return plan_job(session, step, options, **settings, **_arming(session, step))


def _arming(session: Session, step: Series) -> dict[str, Any]:
    if not (due := order.awaited(session.assessment, step)):
        return {}
    for complaint in step.stale(session.context, due):
        raise UserError(Msg("By then: {complaint}", complaint=complaint))
    now = Stamp.now()
    # A moment more, so that rounding never starts it early.
    return {"not_before": str(now), "delay": due.since(now) + 0.01}


def plan_job(session: Session, step: Step, options: Values, **settings: Any) -> Plan:
    if session.demo:
        return Plan(step, Job(simulation=Simulation(**demo.instrument(session, step)), **settings), options, [])
    roles = (*Job(**settings).roles, "room")
    job = Job({role: device for role, device in bench_of(session).items() if role in roles}, **settings)
    before = _last_signal(session) if "signal" in job.devices else None
    earlier = before if before != job.devices.get("signal") else None
    return Plan(step, job, options, recorder.warnings(session.folder, job), earlier)


def _last_signal(session: Session) -> Device | None:
    folders = (
        session.folder / entry.folder for entry in reversed(session.entries) if isinstance(entry, RecordingStarted)
    )
    jobs = (recorder.read_job(folder) for folder in folders if folder.is_dir())
    return next((job.devices["signal"] for job in jobs if "signal" in job.devices and not job.simulation), None)


def _check_unit(session: Session, step: Step, device: Device) -> None:
    """Better now than after half an hour of recording."""
    signal = step.as_series.signal(session.context) if step.as_series else session.context.signal
    unit = signal_unit(device.settings.get("unit") or "V").base
    if not factor(unit, signal, {}):
        text = Msg(
            "The bench's signal is in {got}, but this detector's is in {wanted}. In the bench's set-up, give as the "
            "unit what one unit of the device stands for, like 100 {shown}."
        )
        raise UserError(text(got=UnitName(unit), wanted=UnitName(signal.unit), shown=UnitName(signal.shown)))


def start(session: Session, plan: Plan) -> None:
    step, job = plan.step, plan.job
    if "signal" in job.devices:
        _check_unit(session, step, job.devices["signal"])
    session.refresh()
    if session.facts.of(step.id).recording:
        return
    number = sum(isinstance(entry, RecordingStarted) for entry in session.entries) + 1
    name = f"recordings/{number:02}-{step.id}"
    # A recorder that is there already was started by a screen that died before it could say so.
    found = recorder.status(session.folder / name)
    if not found.alive and not found.runs:
        recorder.launch(session.folder / name, job)
    session.write(RecordingStarted(step=step.id, folder=name, options=plan.options))
    keeper.ensure(session.folder)


def press(session: Session, step: Step) -> None:
    """The injection is made now."""
    if folder := folder_of(session, step):
        recorder.press(folder)


def stop(session: Session, step: Step) -> None:
    """Ask the recorder to stop. What it has recorded is taken in as usual."""
    if folder := folder_of(session, step):
        recorder.stop(folder)
        # One that is dead hears nothing, and the keeper would start it again.
        if not recorder.status(folder).alive:
            with contextlib.suppress(MovedOn):
                collect(session)


def stop_and_collect(session: Session, steps: Iterable[Step]) -> None:
    """End the steps' recordings and take them in: nothing may close over a log that nobody has read."""
    deadline, busy = time.monotonic() + _STOP_PATIENCE_S, list(steps)
    while busy := [step for step in busy if folder_of(session, step)]:
        if time.monotonic() > deadline:
            raise UserError(Msg("A recording has not stopped yet. Try again."))
        for step in busy:
            stop(session, step)
        time.sleep(0.1)
        session.refresh()
        with contextlib.suppress(MovedOn):
            collect(session)
