"""What a step may know: the header, the plan, and what the steps before it found. Nothing in it ever changes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from chromtui.messages import Wording
from chromtui.store.clock import Stamp
from chromtui.units import Unit
from procedures.definition.characteristics import STANDARD
from procedures.definition.entries.opening import ClockMoved, Demo
from procedures.definition.facts import Facts
from procedures.definition.fields import Readings
from procedures.definition.findings import Finding, Replicates, Room
from procedures.definition.model import Detector, Document, Substance, When
from procedures.definition.quantities import Quantity, symbol
from procedures.definition.source import Figures

F = TypeVar("F", bound=Finding)
_USUAL_PREFIX = {"V": "µV", "A": "pA", "AU": "mAU", "RIU": "µRIU"}


class Signal(NamedTuple):
    """The detector's unit, the one that forms offer, and what other displayed units stand for."""

    unit: str
    shown: str
    equivalents: dict[str, Unit]

    def units(self, parameter: str) -> tuple[str, str]:
        """Of a peak's parameter: the unit that it is kept in, and the one that forms offer."""
        own = {"retention": ("s", "min"), "height": self[:2], "area": (f"{self.unit}·s", f"{self.shown}·s")}
        return own.get(parameter, ("s", "s"))


class Planned(NamedTuple):
    """A step that applies, and its ties to earlier ones, by id."""

    kind: str
    title: Wording
    seconds: float
    # Their problems void its figures.
    grounds: tuple[str, ...] = ()
    # It gets their findings.
    sources: tuple[str, ...] = ()
    # When one of them is repeated, so is this.
    follows: tuple[str, ...] = ()
    # The limits printed for it, and the groups of limits of which it needs one each.
    printed: Mapping[str, float] = {}
    wanted: tuple[tuple[str, ...], ...] = ()
    # Whether its finding holds limits for later steps, and whether they are typed or derived.
    gives_limits: str = ""
    # The earlier steps' figures that its formulas use, as `step.name`.
    cites: tuple[str, ...] = ()
    # Of a series: how many injections it needs.
    injections: int = 0


class NotYet(Exception):
    """The step cannot be judged until those that it rests on are in order."""


@dataclass(frozen=True)
class Context:
    procedure: Document
    facts: Facts
    header: Readings
    detector: Detector
    signal: Signal
    plan: Mapping[str, Planned] = field(default_factory=dict)
    findings: Mapping[str, Finding] = field(default_factory=dict)
    # The figures of the steps that formulas cite, as `step.name`. They have values once their step is judged.
    figures: Mapping[str, Quantity] = field(default_factory=dict)
    # Those of the cited steps that are judged and have no problem.
    done: frozenset[str] = frozenset()

    @staticmethod
    def start(procedure: Document, facts: Facts, header: Readings) -> "Context":
        detector = procedure.detectors[header.get("detector") or next(iter(procedure.detectors))]
        unit = next((u for u in detector.other_units if u.lower() == header.get("signal_unit")), detector.unit)
        own = unit == detector.unit
        signal = Signal(
            unit, (own and detector.shown) or _USUAL_PREFIX.get(unit, unit), detector.equivalents() if own else {}
        )
        return Context(procedure, facts, header, detector, signal)

    @property
    def detector_id(self) -> str:
        """A header need not name the only one."""
        return str(self.header.get("detector") or next(iter(self.procedure.detectors)))

    def matches(self, cases: list[When]) -> bool:
        """Whether any of the cases is ours. No cases means always."""
        return not cases or any(
            self.header["kind"] in (case.kind or [self.header["kind"]])
            and (not case.detector or self.detector_id in case.detector)
            and case.measurement_method in (None, "measurement_method" in self.header)
            # Unstated, it must not let a test be skipped.
            and case.type_tests in (None, self.header.get("type_tests", True))
            and (not case.module or self.header.get(f"modules.{case.module}", True))
            for case in cases
        )

    def _sources(self, step: str) -> list[Finding]:
        sources = self.plan[step].sources if step in self.plan else ()
        return [self.findings[each] for each in sources if each in self.findings]

    def found(self, step: str, kind: type[F]) -> F | None:
        """The finding of this kind among those that the step rests on; None until that step is done."""
        return next((each for each in self._sources(step) if isinstance(each, kind)), None)

    def needed(self, step: str, kind: type[F]) -> F:
        """As `found`, for a step that cannot be judged without it."""
        if not (finding := self.found(step, kind)):
            raise NotYet
        return finding

    def means(self, step: str) -> Figures:
        """Of the series that the step rests on."""
        return series.means if (series := self.found(step, Replicates)) else {}

    def cited(self, step: str) -> dict[str, Quantity]:
        """The figures of the earlier steps that this one's formulas name."""
        if step not in self.plan or not self.plan[step].cites:
            return {}
        earlier = {symbol(each) for each in self.plan[step].grounds}
        return {name: each for name, each in self.figures.items() if name.partition(".")[0] in earlier}

    def cited_work_is_done(self, step: str) -> bool:
        return all(name.partition(".")[0] in map(symbol, self.done) for name in self.plan[step].cites)

    def cited_of(self, step: str) -> set[str]:
        """The names of this step's figures that later formulas use."""
        names = (name.partition(".") for each in self.plan.values() for name in each.cites)
        return {name for source, _, name in names if source == symbol(step)}

    def offering(self, step: str, figures: Mapping[str, Quantity]) -> "Context":
        named = {f"{symbol(step)}.{name}": each for name, each in figures.items()}
        return replace(self, figures={**self.figures, **named})

    def source(self, step: str, kind: str) -> str | None:
        """The earlier step of a kind that this one rests on."""
        return next((each for each in self.plan[step].sources if self.plan[each].kind == kind), None)

    def resting_on(self, step: str, kind: str) -> list[str]:
        """The later steps of a kind that use this one's finding."""
        return [name for name, each in self.plan.items() if each.kind == kind and step in each.sources]

    def limits(self, step: str) -> dict[str, float]:
        """The limits in force for a step. What is printed can only be tightened."""
        limits = dict(self.plan[step].printed) if step in self.plan else {}
        for finding in self._sources(step):
            for name, value in finding.limits.items():
                tighter = max if STANDARD[name].side == "at-least" else min
                limits[name] = tighter(value, limits.get(name, value))
        return limits

    def awaits_limits(self, step: str, names: Iterable[str]) -> bool:
        """Whether such a limit was typed, or follows from an earlier step, and is missing for that step's fault."""
        for source in self.plan[step].sources:
            gives, typed = self.plan[source].gives_limits, self.facts.of(source).values or {}
            if gives == "typed" and not typed.keys().isdisjoint(names):
                return True
            if gives == "derived" and source not in self.findings:
                return True
        return False

    @property
    def room(self) -> Room:
        """As it was last measured."""
        return next((each for each in reversed(list(self.findings.values())) if isinstance(each, Room)), Room())

    def substance(self, name: str) -> Substance:
        own = self.detector.ranges.get(name)
        return self.procedure.substances[name].model_copy(
            update={key: value for key, value in own or () if value != ""}
        )

    @property
    def demo(self) -> Demo | None:
        return self.facts.opening.demo

    @property
    def wait_speed(self) -> float:
        """A demonstration's waits run faster."""
        return self.demo.wait_speed if self.demo else 1

    def clock_steps(self, start: Stamp, end: Stamp) -> float:
        """What we saw the wall clock jump between two moments that only it can span."""
        if start.same_boot(end) or not end.boot:
            return 0
        # A step after a reboot may be the clock being put right, so the operator is asked about those instead.
        seen = (each for each in self.facts.all(ClockMoved) if not start.boot or each.stamp.same_boot(start))
        return float(sum(each.stepped for each in seen if each.stamp.since(start) >= 0 and end.since(each.stamp) >= 0))

    def elapsed(self, start: Stamp, end: Stamp) -> float:
        return (end.since(start) - self.clock_steps(start, end)) * self.wait_speed
