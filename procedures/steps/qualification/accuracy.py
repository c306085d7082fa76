"""The error of measurement under a certified method."""

from collections.abc import Collection
from dataclasses import replace

from chromtui.figures import exact
from chromtui.messages import Msg, join
from chromtui.units import any_unit, unit_of
from procedures.definition.answers import in_lines
from procedures.definition.blocks import fields
from procedures.definition.characteristics import ACCURACY_ERROR
from procedures.definition.context import Context
from procedures.definition.fields import Bounds, Field, Values, quantity
from procedures.definition.outcome import Judgement
from procedures.definition.result import Formula, Working
from procedures.definition.section import Page, Section
from procedures.doubts.coincidences import nominal_copied
from procedures.doubts.magnitudes import tolerance_share, unusual_tolerance
from procedures.doubts.odd_figures import far_from_certificate
from procedures.steps.base import Step

_CONTENT = Msg("no sample holds more")
_FORMULA = Formula("C − C0", "Delta = C - C_0")
_MOST = {"%": 100, "g/cm3": 25}


def _units(values: Values) -> tuple[str, str]:
    """The base unit and the one shown. The first figure with a unit decides for all three."""
    name = next(filter(None, (unit_of(values.get(key, "")) for key in ("measured", "certified", "tolerance"))), "")
    return (any_unit(name).base, name) if name else ("g/cm3", "mg/cm3")


class Accuracy(Step):
    grounds = ("conditions",)
    topic = "accuracy"

    def can_fail(self, context: Context) -> bool:
        return True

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
        field = out.field_of("measured")
        inputs = join(" − ", [exact(measured, field.base), exact(certified, field.base)])
        working = Working(inputs, _FORMULA, lead=f"{_FORMULA.plain} = ")
        characteristic = replace(ACCURACY_ERROR, unit=field.base)
        out.results.append(self.hold(context, characteristic, measured - certified, limit=tolerance, working=working))
        if tolerance >= certified:
            out.problems.append(tolerance_share(tolerance, certified))
        else:
            out.doubts += unusual_tolerance("tolerance", tolerance, certified, field.base)
        out.doubts += far_from_certificate(field, out.typed(field.key), certified)
        out.doubts += nominal_copied(field, [measured], [certified])

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        """Its working has the two contents, and its limit is the third figure."""
        return [one.key for one in out.fields]

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        form = fields(in_lines(out.fields, out.facts.values or {})) if page.in_form else []
        return replace(super().section(context, out, page), form=form)
