"""A stray minus or a zero among typed figures. Where a writer has stated an input's ranges, those settle it instead."""

from collections.abc import Sequence

from chromtui.messages import Msg
from procedures.definition.outcome import Judgement
from procedures.definition.result import Result
from procedures.doubts.results import negative_size, passes_by_its_sign
from procedures.steps.calculation.dimensions import is_a_time, is_an_amount
from procedures.steps.calculation.formula import is_a_product, names_in
from procedures.steps.calculation.report import Held
from procedures.steps.calculation.sheet import Sheet


def weigh_signs(sheet: Sheet, held: Sequence[Held], out: Judgement) -> None:
    for number, row in enumerate(sheet.rows):
        for name in (name for name, each in sheet.inputs.items() if each.may_have_any_sign):
            if (key := sheet.key(number, name)) in out.values:
                flattered = [each for each in held if each.line.row is row and _passes_any_limit(each, name)]
                _weigh(out, key, sheet.inputs[name].unit, flattered)


def _least(held: Held) -> Result:
    return min(held.results, key=lambda each: each.value)


def _passes_any_limit(held: Held, name: str) -> bool:
    """It is worked out from this input, has only an upper limit, and is not above zero."""
    rule, result = held.line.rule, _least(held)
    return name in names_in(rule.formula) and "at_least" not in rule.limits and result.value <= 0 < (result.limit or 0)


def _weigh(out: Judgement, key: str, unit: str, flattered: Sequence[Held]) -> None:
    field, typed = out.field_of(key), out.values[key]
    least = min(typed) if isinstance(typed, list) else typed
    is_a_factor = is_an_amount(unit) and any(is_a_product(each.line.rule.formula) for each in flattered)
    if least < 0 and is_a_factor:
        out.problems.append(Msg("“{what}” cannot be below zero.", what=field.label))
    elif (least == 0 and is_a_factor) or (least < 0 and any(_least(each).value < 0 for each in flattered)):
        out.doubts.append(passes_by_its_sign(field, _least(flattered[0])))
    elif least < 0 and (is_an_amount(unit) or is_a_time(unit)):
        out.doubts.append(negative_size(field, least))
