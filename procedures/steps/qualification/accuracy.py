"""The error of measurement under a certified method: a calculation whose unit and limit the operator gives."""

from collections.abc import Iterator
from dataclasses import replace

from chromtui.messages import Msg
from chromtui.units import unit_of
from chromtui.units.spelling import any_unit
from procedures.definition.answers import in_lines
from procedures.definition.blocks import fields
from procedures.definition.characteristics import ACCURACY_ERROR
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Bounds, Field, Values
from procedures.definition.outcome import Judgement
from procedures.definition.section import Page, Section
from procedures.doubts.coincidences import nominal_copied
from procedures.doubts.magnitudes import tolerance_share, unusual_tolerance
from procedures.doubts.odd_figures import far_from_certificate
from procedures.steps.calculation.formula import parse_formula
from procedures.steps.calculation.judging import Calculated
from procedures.steps.calculation.sheet import Input, Rule, Sheet

_RULE = Rule(
    ACCURACY_ERROR,
    parse_formula("measured - certified"),
    parse_formula("-tolerance"),
    parse_formula("tolerance"),
    symbols={"accuracy_error": "Δ", "measured": "C", "certified": "C0", "tolerance": "K"},
)
_CONTENT = Msg("no sample holds more")
_MOST = {"%": 100, "g/cm3": 25}
_ABOUT = Msg(
    "In the method's own unit, such as mg/cm3, % or mg/kg: type it after the first figure. The limit of error "
    "is absolute, in the same unit."
)
_INPUTS = {
    "measured": Input(Msg("Content measured"), example="0.51", help=_ABOUT),
    "certified": Input(Msg("Content by certificate"), example="0.5", help=_ABOUT),
    "tolerance": Input(Msg("The method's limit of error"), example="0.04", help=_ABOUT),
}


def _units(values: Values) -> tuple[str, str]:
    """The base unit and the one shown. The first figure with a unit decides for all three."""
    name = next(filter(None, (unit_of(values.get(key, "")) for key in _INPUTS)), "")
    return (any_unit(name).base, name) if name else ("g/cm3", "mg/cm3")


class Accuracy(Calculated):
    topic = "accuracy"
    faults = ()

    def sheet(self, values: Values) -> Sheet:
        unit, shown = _units(values)
        bounds = Bounds((0, _MOST[unit]), (0, _MOST[unit]), _CONTENT) if unit in _MOST else None
        inputs = {
            key: replace(
                each, unit=unit, shown=shown, bounds=bounds, sign="not-negative" if key == "measured" else "positive"
            )
            for key, each in _INPUTS.items()
        }
        return Sheet(inputs, [replace(_RULE, of=replace(ACCURACY_ERROR, unit=unit))])

    def sample(self, context: Context, field: Field) -> str:
        return field.example

    def judge(self, context: Context, out: Judgement) -> None:
        super().judge(context, out)
        if out.values["tolerance"] >= out.values["certified"]:
            out.problems.append(tolerance_share(out.values["tolerance"], out.values["certified"]))

    def doubts(self, sheet: Sheet, out: Judgement) -> Iterator[Doubt]:
        measured, certified, tolerance = (out.values[key] for key in _INPUTS)
        field = out.field_of("measured")
        if tolerance < certified:
            yield from unusual_tolerance("tolerance", tolerance, certified, field.base)
        yield from far_from_certificate(field, out.typed(field.key), certified)
        yield from nominal_copied(field, [measured], [certified])

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        form = fields(in_lines(out.fields, out.facts.values or {})) if page.in_form else []
        return replace(super().section(context, out, page), form=form)
