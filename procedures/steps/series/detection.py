"""The detection limit and the sensitivity, computed from the baseline and the injections."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from chromtui.figures import Figure, exact
from chromtui.messages import Msg, join
from chromtui.metrology import formulas
from procedures.definition import usual
from procedures.definition.characteristics import DETECTION_LIMIT, SENSITIVITY
from procedures.definition.context import Context, NotYet
from procedures.definition.findings import Replicates, ZeroSignal
from procedures.definition.mistakes import Mistake
from procedures.definition.outcome import Judgement
from procedures.definition.result import Characteristic, Formula, Working
from procedures.definition.section import Page, Section
from procedures.doubts.baseline import noisier_at_work
from procedures.doubts.results import areas_in_another_unit
from procedures.steps.base import Step

_BY_VOLUME = Formula("Cmin = 2·Δx·G/(S·Q)", "C_min = (2 dot Delta_x dot G) / (S dot Q)")
_BY_MASS = Formula("Cmin = 2·Δx·G/S", "C_min = (2 dot Delta_x dot G) / S")
_SENSITIVITY = Formula("S/G", "theta = S / G")


def mass(context: Context, series: Replicates) -> float:
    """Grams of the control substance, or of its element, that reach the detector."""
    assert series.mixture and series.dose.volume
    injected = formulas.injected_mass(series.mixture.concentration, series.dose.volume, series.dose.split)
    return context.detector.factor * injected


def carrier_flow(context: Context, series: Replicates) -> float:
    return (context.detector.formula == "concentration" and series.dose.carrier_flow) or 1


def _series(context: Context, step: str) -> Replicates:
    series = context.needed(step, Replicates)
    if not series.mixture or "area" not in series.means:
        raise NotYet
    return series


def _without_a_solution(context: Context, step: str) -> Iterator[Mistake]:
    series = context.source(step, "injections")
    if series and not context.source(series, "solution"):
        yield Mistake("kind", Msg("it needs the mass injected, so a “solution” step must come before its series"))


def _inputs(context: Context, series: Replicates) -> list[object]:
    assert series.mixture and series.dose.volume
    factor, dose = context.detector.factor, series.dose
    parts: list[object] = [Figure(series.mixture.concentration, "g/cm3", 5), " · ", exact(series.dose.volume, "cm3")]
    parts += [" · ", exact(factor)] if factor != 1 else []
    parts += [" / ", exact(dose.split)] if dose.split != 1 else []
    area = Figure(series.means["area"], f"{context.signal.unit}·s", 5).scaled()
    return ["G = ", *parts, " = ", Figure(mass(context, series), "g", 5), "; S = ", area]


class Detection(Step):
    grounds = ("conditions", "baseline", "injections")
    topic = "detection"
    faults = ("lost-sensitivity",)

    @property
    def computed(self) -> bool:
        return True

    def characteristics(self) -> list[Characteristic]:
        return [DETECTION_LIMIT]

    def obstacles(self, context: Context, earlier: Sequence[Step]) -> Iterator[Mistake]:
        yield from _without_a_solution(context, self.id)

    def judge(self, context: Context, out: Judgement) -> None:
        noise, series = context.needed(self.id, ZeroSignal).noise, _series(context, self.id)
        by_volume, flow = context.detector.formula == "concentration", carrier_flow(context, series)
        inputs = ["Δx = ", Figure(noise, context.signal.unit, 4).scaled(), "; ", *_inputs(context, series)]
        inputs += ["; Q = ", Figure(flow, "cm3/s", 4)] if by_volume else []
        working = Working(join("", inputs), _BY_VOLUME if by_volume else _BY_MASS)
        value = formulas.detection_limit(noise, mass(context, series), series.means["area"], flow)
        result = self.hold(context, DETECTION_LIMIT, value, working=working, qualifier=context.detector.element)
        out.results.append(result)
        out.doubts += noisier_at_work(series.rows, noise, context.signal.unit, result)
        out.doubts += areas_in_another_unit(result, series)

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        """МИ 2402-97, appendix 3: the output signal stands beside the detection limit."""
        section = super().section(context, out, page)
        if not out.results:
            return section
        area = Figure(_series(context, self.id).means["area"], f"{context.signal.unit}·s", 5).scaled()
        return replace(section, beside=[(Msg("Output signal, mean peak area"), area)])


class Sensitivity(Step):
    grounds = ("conditions", "injections")
    faults = ("lost-sensitivity",)

    @property
    def computed(self) -> bool:
        return True

    def characteristics(self) -> list[Characteristic]:
        return [SENSITIVITY]

    def obstacles(self, context: Context, earlier: Sequence[Step]) -> Iterator[Mistake]:
        yield from _without_a_solution(context, self.id)
        if context.signal.unit != "V" and "V" not in context.detector.other_units:
            yield Mistake("kind", Msg("Sensitivity needs a signal in volts."))

    def judge(self, context: Context, out: Judgement) -> None:
        series = _series(context, self.id)
        if context.signal.unit != "V":
            out.problems.append(Msg("Sensitivity needs a signal in volts."))
            return
        value = formulas.sensitivity(series.means["area"], mass(context, series))
        # Where the file states the usual areas, those have been checked instead.
        characteristic = replace(SENSITIVITY, too_good=None) if usual.stated(context, "area") else SENSITIVITY
        working = Working(join("", _inputs(context, series)), _SENSITIVITY)
        out.results.append(result := self.hold(context, characteristic, value, working=working))
        out.doubts += areas_in_another_unit(result, series)
