"""What a step may know: the header, the limits, and what earlier steps found."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from chromtui.figures import span
from chromtui.messages import Msg
from chromtui.store.clock import Stamp
from chromtui.units import Unit
from procedures.definition.facts import Facts
from procedures.definition.model import Detector, Substance, When
from procedures.definition.outcome import LABELS, Outcome, Result

if TYPE_CHECKING:
    from procedures.steps.procedure import Procedure

_USUAL_PREFIX = {"V": "µV", "A": "pA", "AU": "mAU", "RIU": "µRIU"}


class Signal(NamedTuple):
    """The detector's unit, the one that forms offer, and what other displayed units stand for."""

    unit: str
    shown: str
    equivalents: dict[str, Unit]


class Mixture(NamedTuple):
    substance: str
    concentration: float
    gas: bool
    # When it was made, unless the verifier attests its age, and how long it keeps.
    made: Stamp | None
    keeps: float | None


@dataclass
class Context:
    procedure: "Procedure"
    facts: Facts
    header: dict[str, Any]
    detector: Detector
    signal: Signal
    limits: dict[str, float]
    outcomes: dict[str, Outcome] = field(default_factory=dict)

    room: dict[str, float] = field(default_factory=dict)
    room_ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    mixture: Mixture | None = None
    later_mixture: Mixture | None = None
    noise: float | None = None
    # Of the first series: its set-up, the means of its retained injections, and its end.
    dose: dict[str, Any] = field(default_factory=dict)
    means: dict[str, float] = field(default_factory=dict)
    series_end: Stamp | None = None
    # The wait that the second series must have kept.
    wait: float = 0
    # Of a converter.
    range: float | None = None
    rate: float | None = None

    @staticmethod
    def start(procedure: "Procedure", facts: Facts, header: dict[str, Any]) -> "Context":
        detector = procedure.detectors[header.get("detector") or next(iter(procedure.detectors))]
        unit = next((u for u in detector.other_units if u.lower() == header.get("signal_unit")), detector.unit)
        own = unit == detector.unit
        signal = Signal(unit, (own and detector.shown) or _USUAL_PREFIX[unit], detector.equivalents() if own else {})
        limits = detector.read_limits(procedure.limits | detector.limits)
        return Context(procedure, facts, header, detector, signal, limits)

    def matches(self, cases: list[When]) -> bool:
        """Whether any of the cases is ours. No cases means always."""
        return not cases or any(
            self.header["kind"] in (case.kind or [self.header["kind"]])
            and (not case.detector or self.header.get("detector") in case.detector)
            and case.measurement_method in (None, "measurement_method" in self.header)
            # Unstated, it must not let a test be skipped.
            and case.type_tests in (None, self.header.get("type_tests", True))
            for case in cases
        )

    def applies(self, kind: str) -> bool:
        return any(step.kind == kind and self.matches(step.when) for step in self.procedure.steps)

    def first(self, kind: str) -> Outcome | None:
        return next((outcome for outcome in self.outcomes.values() if outcome.step.kind == kind), None)

    def substance(self, name: str) -> Substance:
        own = self.detector.ranges.get(name)
        return self.procedure.substances[name].model_copy(
            update={key: value for key, value in own or () if value != ""}
        )

    def example(self, key: str, usual: str = "") -> str:
        return self.detector.examples.get(key, usual)

    @property
    def wait_speed(self) -> float:
        """A demonstration's waits run faster."""
        return float(self.facts.opening.get("demo", {}).get("wait_speed", 1))

    def clock_steps(self, start: Stamp, end: Stamp) -> float:
        """What we saw the wall clock jump between two moments that only it can span."""
        if start.same_boot(end) or not end.boot:
            return 0
        # A step after a reboot may be the clock being put right, so the operator is asked about those instead.
        seen = (doubt for doubt in self.facts.clock_doubts if not start.boot or doubt.stamp.same_boot(start))
        return float(sum(d.data["stepped"] for d in seen if d.stamp.since(start) >= 0 and end.since(d.stamp) >= 0))

    def elapsed(self, start: Stamp, end: Stamp) -> float:
        return (end.since(start) - self.clock_steps(start, end)) * self.wait_speed

    def tighten(self, limits: dict[str, float]) -> None:
        """A limit that is already known cannot be loosened."""
        for name, value in limits.items():
            self.limits[name] = (max if name == "sensitivity" else min)(value, self.limits.get(name, value))

    def stale(self, mixture: Mixture | None, used: Stamp) -> list[Msg]:
        """The complaint, if the solution is past its shelf life when it is used."""
        # A demonstration's clock runs fast only in its waits, so its solutions have no age.
        if not (mixture and mixture.made and mixture.keeps) or "demo" in self.facts.opening:
            return []
        text = Msg(
            "The solution is more than {age} old. Prepare a fresh one.",
            "Раствору больше {age}. Приготовьте свежий.",
        )
        return [text(age=span(mixture.keeps))] if used.since(mixture.made) > mixture.keeps else []

    def judge(self, out: Outcome, name: str, value: float, **more: Any) -> None:
        """Hold a figure against its limit, which must be known."""
        unit = self.detector.limit_units(self.signal.unit)[name]
        out.results.append(Result(name, value, unit, self.limits.get(name), **more))
        if name not in self.limits:
            text = Msg(
                "No limit is entered for “{what}”. Add it in the step with the limits.",
                "Не введена норма «{what}». Добавьте её в шаге с нормами.",
            )
            out.problems.append(text(what=LABELS[name]))
