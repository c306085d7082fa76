"""The detection limit and the sensitivity, computed from the baseline and the injections."""

from chromtui.figures import Figure, exact
from chromtui.messages import Msg, join
from chromtui.metrology import formulas
from procedures.definition.context import Context
from procedures.definition.outcome import Outcome
from procedures.steps.base import Derived


def split(context: Context) -> float:
    dose = context.dose
    return formulas.split_ratio(dose["split_flow"], dose["column_flow"]) if "split_flow" in dose else 1


def mass(context: Context) -> float:
    """Grams of the control substance, or of its element, that reach the detector."""
    assert context.mixture
    return context.detector.factor * formulas.injected_mass(
        context.mixture.concentration, context.dose["volume"], split(context)
    )


def carrier_flow(context: Context) -> float:
    return float(context.dose["carrier_flow"]) if context.detector.formula == "concentration" else 1


def _inputs(context: Context) -> list[object]:
    assert context.mixture
    factor = context.detector.factor
    parts: list[object] = [
        Figure(context.mixture.concentration, "g/cm3", 5),
        " · ",
        exact(context.dose["volume"], "cm3"),
    ]
    parts += [" · ", exact(factor)] if factor != 1 else []
    parts += [" / ", exact(split(context))] if split(context) != 1 else []
    area = Figure(context.means["area"], f"{context.signal.unit}·s", 5).scaled()
    return ["; G = ", *parts, " = ", Figure(mass(context), "g", 5), "; S = ", area]


class Detection(Derived):
    grounds = ("conditions", "solution", "baseline", "injections")

    def judges(self) -> list[tuple[str, ...]]:
        return [("detection_limit",)]

    def judge(self, context: Context, out: Outcome) -> None:
        if not (context.noise and context.mixture and "area" in context.means):
            out.judged = False
            return
        by_volume = context.detector.formula == "concentration"
        working = [
            "Cmin = 2·Δx·G/(S·Q)" if by_volume else "Cmin = 2·Δx·G/S",
            "; Δx = ",
            Figure(context.noise, context.signal.unit, 4).scaled(),
            *_inputs(context),
            *(["; Q = ", Figure(carrier_flow(context), "cm3/s", 4)] if by_volume else []),
        ]
        value = formulas.detection_limit(context.noise, mass(context), context.means["area"], carrier_flow(context))
        context.judge(out, "detection_limit", value, working=join("", working), qualifier=context.detector.element)


class Sensitivity(Derived):
    grounds = ("conditions", "solution", "injections")

    def judges(self) -> list[tuple[str, ...]]:
        return [("sensitivity",)]

    def judge(self, context: Context, out: Outcome) -> None:
        if not (context.mixture and "area" in context.means):
            out.judged = False
        elif context.signal.unit != "V":
            out.problems.append(
                Msg("Sensitivity needs a signal in volts.", "Для чувствительности нужен сигнал в вольтах.")
            )
        else:
            value = formulas.sensitivity(context.means["area"], mass(context))
            context.judge(out, "sensitivity", value, floor=True, working=join("", ["S/G", *_inputs(context)]))
