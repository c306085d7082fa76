"""Demonstrations: made-up paperwork, and what the simulated instrument is like."""

import secrets
from datetime import date, timedelta
from typing import Any

from chromtui.messages import Msg, UserError, say
from chromtui.metrology.formulas import GAUSSIAN_AREA, detection_limit, sensitivity
from chromtui.units import parse_quantity
from procedures.definition.context import Context
from procedures.definition.entries.opening import Demo
from procedures.definition.fields import ONE_OF, parse, settle
from procedures.definition.findings import InputRange, Replicates
from procedures.definition.outcome import Row
from procedures.session.library import find_procedure, load_procedure
from procedures.session.session import Session, new_session
from procedures.steps import detection
from procedures.steps.base import Step
from procedures.steps.series import Series
from procedures.steps.wait import Timed
from procedures.verdict.header import header_fields
from procedures.verdict.needs import outline, steps_of

# Each fault, and the kinds of step of which a procedure needs one to reveal it.
FAULTS = {
    "noise": ("baseline",),
    "drift": ("baseline",),
    "scatter": ("injections",),
    "bad-injection": ("injections",),
    "lost-sensitivity": ("injections", "test_peaks"),
}
VOIDING_REASON = Msg("A bubble in the syringe (simulated)", "Пузырь в шприце (имитация)")
# With no speed asked for, all recordings take this long together, and all waits this long.
_RECORDINGS_S, _WAITS_S = 75, 20
_WIDTH_S = 6.0
_BAD_INJECTION = 3
FASTEST = 10_000


def start_demo(
    procedure_id: str, detector: str | None, speed: float | None, fault: str | None, seed: int | None = None
) -> Session:
    if speed is not None and not 1 <= speed <= FASTEST:
        raise UserError(Msg("must be from 1 to {most}", "допустимо от 1 до {most}", most=FASTEST), "--speed")
    if fault and fault not in FAULTS:
        raise UserError(ONE_OF(known=", ".join(FAULTS)), "--fault")
    path = find_procedure(procedure_id)
    procedure = load_procedure(path)
    typed = {
        "instrument.serial": "DEMO-1",
        "instrument.model": procedure.model or "GC-1",
        "instrument.owner": say(Msg("Demonstration laboratory", "Учебная лаборатория")),
        "verifier": say(Msg("Demonstration", "Демонстрация")),
        "standards.1.name": say(Msg("Simulated bench", "Имитатор стенда")),
        "standards.1.valid_until": (date.today() + timedelta(days=365)).isoformat(),
    }
    if detector or "fid" in procedure.detectors:
        typed["detector"] = detector or "fid"
    header = settle(lambda values: header_fields(procedure, values), typed, lambda field, _: field.default)[1]
    parse(header_fields(procedure, header), header).require()
    context = outline(procedure, header)
    steps = steps_of(procedure, context)
    if fault and not any(
        step.kind in FAULTS[fault] and (fault != "drift" or getattr(step, "drift", None)) for step in steps
    ):
        raise UserError(
            Msg(
                "this procedure and detector have no test for that fault",
                "в этой методике для этого детектора нет такой проверки",
            ),
            "--fault",
        )
    waits = sum(step.seconds(context) for step in steps if isinstance(step, Timed))
    recordings = sum(step.seconds(context) for step in steps) - waits
    settings = Demo(
        speed=speed or min(max(round(recordings / _RECORDINGS_S), 1), FASTEST),
        wait_speed=speed or max(round(waits / _WAITS_S), 1),
        fault=fault,
        seed=secrets.randbelow(10**6) if seed is None else seed,
    )
    with new_session(path, header, demo=settings) as session:
        return session


def _healthy_noise(context: Context, step: Step) -> float:
    typical = context.limits(step.id).get("noise") or parse_quantity(
        context.example("noise", "20 µV"), context.signal.unit, context.signal.equivalents
    )
    return 0.35 * typical


def _area(context: Context, step: Step, series: Replicates, loss: float) -> float:
    """An area that puts the detection limit, or the sensitivity, well inside its limit."""
    mass, limits, noise = detection.mass(context, series), context.limits(step.id), _healthy_noise(context, step)
    if "sensitivity" in limits:
        return 3 * loss * limits["sensitivity"] / sensitivity(1, mass)
    if "detection_limit" in limits:
        flow = detection.carrier_flow(context, series)
        return loss * detection_limit(noise, mass, 0.4 * limits["detection_limit"], flow)
    return 5000 * noise * _WIDTH_S * GAUSSIAN_AREA


def retention(step: Series) -> float:
    return 0.65 * step.run


def knows_to_exclude(session: Session, row: Row) -> bool:
    """The demonstration's operator saw the bubble; a real one has to decide."""
    flagged = row.retained and row.suspicion == "outlier"
    return (
        flagged
        and bool(session.demo and session.demo.fault == "bad-injection")
        and row.injection.number == _BAD_INJECTION
    )


def instrument(session: Session, step: Step) -> dict[str, Any]:
    """The simulated instrument during a step. The results come out of its signal by the ordinary analysis."""
    assert session.demo
    context, fault = session.context, session.demo.fault
    noise, limits = _healthy_noise(context, step), context.limits(step.id)
    converter = context.found(step.id, InputRange)
    drift = limits.get("drift", noise)
    settings: dict[str, Any] = {
        "speed": session.demo.speed,
        "seed": session.demo.seed + 1000 * len(session.entries),
        "unit": context.signal.unit,
        "rate": converter.rate if converter else 5,
        "level": 0 if converter else 300 * noise,
        "noise": noise * ((6 if "noise" in limits else 15) if fault == "noise" else 1),
        "drift": drift * (3 if fault == "drift" else 0.25),
        "range": converter.top if converter else 1,
        "gain_error": -0.01 if fault == "lost-sensitivity" else 1e-4,
    }
    if isinstance(step, Series):
        later = step.kind == "stability"
        # Where there is no second series to show the loss, the first one must.
        lost = fault == "lost-sensitivity" and (later or not context.resting_on(step.id, "stability"))
        first, mixture = step.first(context) or context.findings[step.id], step.mixture(context)
        assert isinstance(first, Replicates) and first.mixture and mixture
        area = _area(context, step, first, (0.85 if later else 0.2) if lost else 1)
        area *= mixture.concentration / first.mixture.concentration
        first_runs = not later and not session.facts.of(step.id).injections
        settings |= {
            "retention": retention(step),
            "width": _WIDTH_S,
            "area": area,
            "area_rsd": 15 if fault == "scatter" else 0.5,
            "retention_rsd": 3 * limits.get("rsd_retention", 0.5) if fault == "scatter" else 0.08,
            "bad_injection": _BAD_INJECTION if fault == "bad-injection" and first_runs else 0,
        }
    return settings
