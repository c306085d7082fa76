"""Works one row of a sheet out from its figures, and says how each result stands to its limits."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal, localcontext
from functools import partial
from typing import NamedTuple

from procedures.definition.quantities import Quantity, Value
from procedures.steps.calculation.computing import NoValue, compute, side_by_side
from procedures.steps.calculation.dimensions import coherent, in_unit, is_celsius, measure_of
from procedures.steps.calculation.formula import Node, names_in
from procedures.steps.calculation.meaning import Meaning, given_quantities
from procedures.steps.calculation.sheet import Given, Limit, Rule, Sheet, SheetRow, written_out

# Past these digits a float holds only rounding, and a half must still round up.
_DIGITS = 12


class Found(NamedTuple):
    """One figure of a result, with its limits, all in the result's unit."""

    value: float
    at_least: float | None
    at_most: float | None
    # What it was before it was rounded to its limit's last digit, if it was, and the decimals that it then has.
    unrounded: float | None = None
    decimals: int | None = None


@dataclass(frozen=True)
class Line:
    """One result in one row."""

    rule: Rule
    row: SheetRow
    # What its formula and its limits were given.
    figures: Mapping[str, Quantity]
    in_limits: Mapping[str, Quantity]
    result: Quantity
    # One for a single figure, and one for each item of a list.
    found: Sequence[Found]


class NotComputable(Exception):
    def __init__(self, rule: Rule, limits_cross: bool = False) -> None:
        self.rule, self.limits_cross = rule, limits_cross


def lines_of(sheet: Sheet, meaning: Meaning, row: SheetRow, entered: Mapping[str, Quantity]) -> Iterator[Line]:
    """`entered` has the row's inputs and the earlier steps' figures. Raises NotComputable at a result with no value."""
    known = {**entered, **given_quantities(sheet, row)}
    for rule in sheet.rules:
        is_difference = not meaning.is_temperature(rule)
        try:
            value = _shown(compute(rule.formula, _coherent(rule.formula, known)), rule, is_difference)
            result = Quantity(rule.of.label, rule.of.unit, value, meaning.shapes[rule.of.name].length, is_difference)
            in_limits = known | {rule.of.name: result} | given_quantities(sheet, row, not is_difference)
            found = _found(rule, result, in_limits, sheet.given(row))
        except NoValue:
            raise NotComputable(rule) from None
        if any(
            each.at_least is not None and each.at_most is not None and each.at_least > each.at_most for each in found
        ):
            raise NotComputable(rule, limits_cross=True)
        yield Line(rule, row, known, in_limits, result, found)
        # Later results take it unrounded.
        known = known | {rule.of.name: result}


def plain_number(node: Node, known: Mapping[str, Quantity]) -> Value:
    """Of a part of a formula that has no unit."""
    return compute(node, _coherent(node, known))


def _each(function: Callable[[float], float], value: Value) -> Value:
    return tuple(map(function, value)) if isinstance(value, tuple) else function(value)


def _coherent(formula: Node, known: Mapping[str, Quantity]) -> dict[str, Value]:
    values = {}
    for name in names_in(formula):
        quantity = known[name]
        assert quantity.value is not None
        values[name] = _each(
            partial(coherent, unit=quantity.unit, is_difference=quantity.is_difference), quantity.value
        )
    return values


def _shown(value: Value, rule: Rule, is_difference: bool) -> Value:
    def shown(figure: float) -> float:
        in_its_unit = in_unit(figure, rule.of.unit, is_difference)
        if abs(in_its_unit) > 1e100:
            raise NoValue
        # Kelvins leave their rounding in the last digits of a temperature.
        return float(f"{round(in_its_unit, 10) if is_celsius(rule.of.unit) else in_its_unit:.{_DIGITS}g}") + 0.0

    return _each(shown, value)


def _limit(rule: Rule, limit: Limit, result: Quantity, known: Mapping[str, Quantity]) -> Value:
    if isinstance(limit, Given):
        value = _each(partial(coherent, unit=limit.unit, is_difference=result.is_difference), limit.value)
        return 0.0 if limit.value == 0 and not limit.unit else _shown(value, rule, result.is_difference)
    return _shown(compute(limit, _coherent(limit, known)), rule, result.is_difference)


def _found(rule: Rule, result: Quantity, known: Mapping[str, Quantity], given: Mapping[str, Given]) -> list[Found]:
    assert result.value is not None
    limits = {key: _limit(rule, limit, result, known) for key, limit in rule.limits.items()}
    found = []
    for value, *bounds in side_by_side([result.value, *limits.values()]):
        by_key = dict(zip(limits, bounds, strict=True))
        each = Found(value, by_key.get("at_least"), by_key.get("at_most"))
        found.append(_rounded(rule, each, given) if rule.rounded and limits else each)
    return found


def _rounded(rule: Rule, found: Found, given: Mapping[str, Given]) -> Found:
    """Half away from zero, to the last digit of the limit that is nearer (USP General Notices 7.20)."""
    distances = {"at_least": found.at_least, "at_most": found.at_most}
    nearer = min(rule.limits, key=lambda key: abs(found.value - (distances[key] or 0)))
    figure = written_out(rule.limits[nearer], given)
    assert figure
    in_results_unit = figure.last_digit * measure_of(figure.unit).factor / measure_of(rule.of.unit).factor
    step = Decimal(f"{in_results_unit if figure.unit or not rule.of.unit else figure.last_digit:.{_DIGITS}g}")
    with localcontext(prec=200):
        value = (Decimal(repr(found.value)) / step).quantize(Decimal(1), ROUND_HALF_UP) * step
    return found._replace(value=float(value) + 0.0, unrounded=found.value, decimals=-step.adjusted())
