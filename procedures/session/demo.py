"""Demonstrations: made-up paperwork, and the simulated instrument's faults."""

import secrets
from datetime import date, timedelta
from typing import Any

from chromtui.messages import Msg, UserError, say
from procedures.definition.entries.opening import Demo
from procedures.definition.fields import ONE_OF, Values, parse, settle
from procedures.definition.outcome import Row
from procedures.session.beginning import new_session
from procedures.session.library import find_procedure, load_procedure
from procedures.session.session import Session
from procedures.steps.base import Step
from procedures.steps.demonstration import BAD_INJECTION
from procedures.steps.kinds import KINDS
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict.header import header_fields
from procedures.verdict.needs import outline, steps_of

FAULTS = tuple(dict.fromkeys(fault for kind in KINDS.values() for fault in kind.faults))
VOIDING_REASON = Msg("A bubble in the syringe (simulated)")
# With no speed asked for, all recordings take this long together, and all waits this long.
_RECORDINGS_S, _WAITS_S = 75, 20
FASTEST = 10_000


def start_demo(
    procedure_id: str, detector: str | None, speed: float | None, fault: str | None, seed: int | None = None
) -> Session:
    if speed is not None and not 1 <= speed <= FASTEST:
        raise UserError(Msg("must be from 1 to {most}", most=FASTEST), "--speed")
    if fault and fault not in FAULTS:
        raise UserError(ONE_OF(known=", ".join(FAULTS)), "--fault")
    path = find_procedure(procedure_id)
    procedure = load_procedure(path)
    header = _header(procedure, detector)
    context = outline(procedure, header)
    steps = steps_of(procedure, context)
    if fault and not any(step.reveals(fault) for step in steps):
        raise UserError(
            Msg("this procedure and detector have no test for that fault"),
            "--fault",
        )
    waits = sum(step.seconds(context) for step in steps if step.as_timed)
    recordings = sum(step.seconds(context) for step in steps) - waits
    settings = Demo(
        speed=speed or min(max(round(recordings / _RECORDINGS_S), 1), FASTEST),
        wait_speed=speed or max(round(waits / _WAITS_S), 1),
        fault=fault,
        seed=secrets.randbelow(10**6) if seed is None else seed,
    )
    with new_session(path, header, demo=settings) as session:
        return session


def _header(procedure: Procedure, detector: str | None) -> Values:
    typed = {
        "instrument.serial": "DEMO-1",
        "instrument.model": procedure.model or ("GC-1" if "fid" in procedure.detectors else "SIM-1"),
        "instrument.owner": say(Msg("Demonstration laboratory")),
        "verifier": say(Msg("Demonstration")),
        "standards.1.name": say(Msg("Simulated bench")),
        "standards.1.valid_until": (date.today() + timedelta(days=365)).isoformat(),
    }
    typed |= {f"modules.{key}": "yes" for key in procedure.modules}
    if procedure.asks("measurement_method"):
        typed["has_method"] = "no"
    if detector or "fid" in procedure.detectors:
        typed["detector"] = detector or "fid"
    header = settle(lambda values: header_fields(procedure, values), typed, lambda field, _: field.default)[1]
    parse(header_fields(procedure, header), header).require()
    return header


def knows_to_exclude(session: Session, row: Row) -> bool:
    """The demonstration's operator saw the bubble; a real one has to decide."""
    flagged = row.retained and row.suspicion == "outlier"
    return (
        flagged
        and bool(session.demo and session.demo.fault == "bad-injection")
        and row.injection.number == BAD_INJECTION
    )


def instrument(session: Session, step: Step) -> dict[str, Any]:
    """The settings of the simulated bench during a step."""
    assert session.demo
    return {
        "speed": session.demo.speed,
        "seed": session.demo.seed + 1000 * len(session.entries),
        "unit": session.context.signal.unit,
        **_simulated(session, step),
    }


def _simulated(session: Session, step: Step) -> dict[str, float]:
    settings = step.bench(session.context)
    for outcome in session.assessment.outcomes:
        settings |= outcome.step.simulated(session.context, step, settings)
    # A peak needs a dozen samples across it.
    if width := settings.get("width"):
        settings["rate"] = max(settings["rate"], round(12 / width))
    return settings
