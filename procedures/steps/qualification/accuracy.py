"""The error of measurement under a certified method."""

from chromtui.figures import exact
from chromtui.messages import Msg, join
from chromtui.metrology.statistics import within
from chromtui.units import any_unit, unit_of
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt, nominal_copied
from procedures.definition.fields import Bounds, Field, Values, quantity
from procedures.definition.outcome import Judgement
from procedures.definition.result import Result
from procedures.doubts.magnitudes import asking, likely
from procedures.steps.base import Step

_CONTENT = Msg("no sample holds more")
_MOST = {"%": 100, "g/cm3": 25}


def _units(values: Values) -> tuple[str, str]:
    """The base unit and the one shown. The first figure with a unit decides for all three."""
    name = next(filter(None, (unit_of(values.get(key, "")) for key in ("measured", "certified", "tolerance"))), "")
    return (any_unit(name).base, name) if name else ("g/cm3", "mg/cm3")


class Accuracy(Step):
    grounds = ("conditions",)

    def fields(self, context: Context, values: Values) -> list[Field]:
        unit = _units(values)
        bounds = Bounds((0, _MOST[unit[0]]), (0, _MOST[unit[0]]), _CONTENT) if unit[0] in _MOST else None
        about = Msg(
            "In the method's own unit, such as mg/cm3, % or mg/kg: type it after the first figure. The limit of error "
            "is absolute, in the same unit."
        )
        labels = {
            "measured": (Msg("Content measured"), "0.51"),
            "certified": (Msg("Content by certificate"), "0.5"),
            "tolerance": (Msg("The method's limit of error"), "0.04"),
        }
        return [
            quantity(
                key,
                label,
                *unit,
                sign="not-negative" if key == "measured" else "positive",
                example=example,
                help=about,
                bounds=bounds,
            )
            for key, (label, example) in labels.items()
        ]

    def judge(self, context: Context, out: Judgement) -> None:
        measured, certified, tolerance = (out.values[key] for key in ("measured", "certified", "tolerance"))
        base, typed = out.fields[0].base, out.facts.values or {}
        working = join("", ["C − C0 = ", exact(measured, base), " − ", exact(certified, base)])
        out.results.append(Result("accuracy_error", measured - certified, base, tolerance, working=working))
        share = Msg("The limit of error is {share} of the content. It is absolute, in the content's own unit.")(
            share=exact(100 * tolerance / certified, "%", 3)
        )
        if tolerance >= certified:
            out.problems.append(share)
        elif not within(tolerance / certified, (5e-4, 0.1 if base == "%" and tolerance >= 1 else 0.5)):
            # Beside a content in %, a few per cent are more likely the relative limit.
            out.doubt("unusual", share, "tolerance")
        if not within(measured, (certified / 3, certified * 3)):
            text = Msg("The content measured is far from the certificate's.")
            mended = likely(out.fields[0], typed["measured"], (certified / 2, certified * 2))
            out.doubts.append(asking(Doubt("far-from-nominal", text, "measured"), mended))
        out.doubts += nominal_copied("measured", out.fields[0].label, [measured], [certified])
