"""The detection limit and the sensitivity, computed from the baseline and the injections."""

from chromtui.figures import Figure, exact
from chromtui.messages import Msg, join
from chromtui.metrology import formulas
from chromtui.metrology.statistics import within
from chromtui.units import UnitName, split_quantity
from chromtui.units.spelling import parts_of
from procedures.definition import usual
from procedures.definition.context import Context, NotYet
from procedures.definition.findings import Replicates, ZeroSignal
from procedures.definition.outcome import Judgement
from procedures.doubts.baseline import check_working
from procedures.steps.base import Derived

# Shares of the limit that a sixtyfold slip makes of a usual result. Further out, the general doubt is raised.
_FLATTERED, _BELITTLED = (1 / 100, 1 / 20), (4, 30)


def mass(context: Context, series: Replicates) -> float:
    """Grams of the control substance, or of its element, that reach the detector."""
    assert series.mixture
    injected = formulas.injected_mass(series.mixture.concentration, series.dose.volume, series.dose.split)
    return context.detector.factor * injected


def carrier_flow(context: Context, series: Replicates) -> float:
    return (context.detector.formula == "concentration" and series.dose.carrier_flow) or 1


def _series(context: Context, step: str) -> Replicates:
    series = context.needed(step, Replicates)
    if not series.mixture or "area" not in series.means:
        raise NotYet
    return series


def _inputs(context: Context, series: Replicates) -> list[object]:
    assert series.mixture
    factor, dose = context.detector.factor, series.dose
    parts: list[object] = [Figure(series.mixture.concentration, "g/cm3", 5), " · ", exact(dose.volume, "cm3")]
    parts += [" · ", exact(factor)] if factor != 1 else []
    parts += [" / ", exact(dose.split)] if dose.split != 1 else []
    area = Figure(series.means["area"], f"{context.signal.unit}·s", 5).scaled()
    return ["; G = ", *parts, " = ", Figure(mass(context, series), "g", 5), "; S = ", area]


def _check_time_unit(out: Judgement, series: Replicates) -> None:
    """With no heights to tell by, areas in minutes and in seconds differ only in what they make of the result."""
    typed = (row.injection.values.get("area") for row in series.rows if not row.injection.source.file)
    text, share = next(filter(None, typed), None), out.results[-1].share
    if not text or "height" in series.means:
        return
    in_minutes = "min" in str(parts_of(split_quantity(text)[1]))
    if within(share, _FLATTERED if in_minutes else _BELITTLED):
        said = Msg(
            "The areas are typed per {typed}. Per {other} the result would be usual. Which does the software show?"
        )
        units = (UnitName("min"), UnitName("s"))
        out.doubt("area-unit", said(typed=units[not in_minutes], other=units[in_minutes]))


class Detection(Derived):
    grounds = ("conditions", "baseline", "injections")

    def judges(self) -> list[tuple[str, ...]]:
        return [("detection_limit",)]

    def judge(self, context: Context, out: Judgement) -> None:
        zero, series = context.needed(self.id, ZeroSignal), _series(context, self.id)
        by_volume, flow = context.detector.formula == "concentration", carrier_flow(context, series)
        working = [
            "Cmin = 2·Δx·G/(S·Q)" if by_volume else "Cmin = 2·Δx·G/S",
            "; Δx = ",
            Figure(zero.noise, context.signal.unit, 4).scaled(),
            *_inputs(context, series),
            *(["; Q = ", Figure(flow, "cm3/s", 4)] if by_volume else []),
        ]
        value = formulas.detection_limit(zero.noise, mass(context, series), series.means["area"], flow)
        self.hold(context, out, "detection_limit", value, working=join("", working), qualifier=context.detector.element)
        check_working(out, series.rows, zero.noise, context.signal.unit, out.results[-1])
        _check_time_unit(out, series)


class Sensitivity(Derived):
    grounds = ("conditions", "injections")

    def judges(self) -> list[tuple[str, ...]]:
        return [("sensitivity",)]

    def judge(self, context: Context, out: Judgement) -> None:
        series = _series(context, self.id)
        if context.signal.unit != "V":
            text = Msg("Sensitivity needs a signal in volts.")
            out.problems.append(text)
            return
        value = formulas.sensitivity(series.means["area"], mass(context, series))
        working, ranged = join("", ["S/G", *_inputs(context, series)]), bool(usual.stated(context, "area"))
        self.hold(context, out, "sensitivity", value, floor=True, working=working, may_be_far_inside=ranged)
        _check_time_unit(out, series)
