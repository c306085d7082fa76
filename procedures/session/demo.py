"""Demonstrations: made-up paperwork, and what the simulated instrument is like."""

import secrets
from datetime import date, timedelta
from typing import Any

from chromtui.messages import Msg, UserError, say
from chromtui.metrology.formulas import GAUSSIAN_AREA, detection_limit, sensitivity
from chromtui.units import parse_quantity
from procedures.definition.context import Context
from procedures.definition.fields import ONE_OF, parse, settle
from procedures.definition.outcome import Row
from procedures.session.session import Session, new_session
from procedures.steps import detection
from procedures.steps.base import Step
from procedures.steps.procedure import find_procedure, load_procedure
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
    steps = steps_of(context)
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
    settings = {
        "speed": speed or min(max(round(recordings / _RECORDINGS_S), 1), FASTEST),
        "wait_speed": speed or max(round(waits / _WAITS_S), 1),
        "fault": fault,
        "seed": secrets.randbelow(10**6) if seed is None else seed,
    }
    with new_session(path, header, demo=settings) as session:
        return session


def _healthy_noise(context: Context) -> float:
    typical = context.limits.get("noise") or parse_quantity(
        context.example("noise", "20 µV"), context.signal.unit, context.signal.equivalents
    )
    return 0.35 * typical


def _area(context: Context, loss: float) -> float:
    """An area that puts the detection limit, or the sensitivity, well inside its limit."""
    mass = detection.mass(context)
    if "sensitivity" in context.limits:
        return 3 * loss * context.limits["sensitivity"] / sensitivity(1, mass)
    if "detection_limit" in context.limits:
        return loss * detection_limit(
            _healthy_noise(context), mass, 0.4 * context.limits["detection_limit"], detection.carrier_flow(context)
        )
    return 5000 * _healthy_noise(context) * _WIDTH_S * GAUSSIAN_AREA


def retention(step: Series) -> float:
    return 0.65 * step.run


def knows_to_exclude(session: Session, row: Row) -> bool:
    """The demonstration's operator saw the bubble; a real one has to decide."""
    flagged = row.retained and row.suspicion == "outlier"
    return flagged and session.demo.get("fault") == "bad-injection" and row.injection.number == _BAD_INJECTION


def instrument(session: Session, step: Step) -> dict[str, Any]:
    """The simulated instrument during a step. The results come out of its signal by the ordinary analysis."""
    context, fault = session.context, session.demo["fault"]
    noise = _healthy_noise(context)
    drift = context.limits.get("drift", noise)
    settings: dict[str, Any] = {
        "speed": session.demo["speed"],
        "seed": session.demo["seed"] + 1000 * len(session.journal.entries),
        "unit": context.signal.unit,
        "rate": context.rate or 5,
        "level": 0 if context.range else 300 * noise,
        "noise": noise * ((6 if "noise" in context.limits else 15) if fault == "noise" else 1),
        "drift": drift * (3 if fault == "drift" else 0.25),
        "range": context.range or 1,
        "gain_error": -0.01 if fault == "lost-sensitivity" else 1e-4,
    }
    if isinstance(step, Series):
        later = step.kind == "stability"
        # Where there is no second series to show the loss, the first one must.
        lost = fault == "lost-sensitivity" and (later or not context.first("stability"))
        area = _area(context, (0.85 if later else 0.2) if lost else 1)
        if later and context.mixture and context.later_mixture:
            area *= context.later_mixture.concentration / context.mixture.concentration
        first_runs = not later and not session.facts.of(step.id).injections
        settings |= {
            "retention": retention(step),
            "width": _WIDTH_S,
            "area": area,
            "area_rsd": 15 if fault == "scatter" else 0.5,
            "retention_rsd": 3 * context.limits.get("rsd_retention", 0.5) if fault == "scatter" else 0.08,
            "bad_injection": _BAD_INJECTION if fault == "bad-injection" and first_runs else 0,
        }
    return settings
