"""Checks a sheet's units, and settles which of its figures in °C are temperatures and which are differences.

Within a formula a temperature is in kelvins. A figure in °C that only limits use, such as `allowed = "2 °C"`, is a
difference. So is a result in °C, unless its formula adds up to one temperature, as `mean(reading)` does.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from chromtui.messages import Msg, UserError
from chromtui.units import UnitName
from procedures.definition.mistakes import Mistake, under
from procedures.definition.quantities import Quantity, items_of
from procedures.steps.calculation.checking import Shape, common_length, shape_of, shape_of_quantity
from procedures.steps.calculation.dimensions import TEMPERATURE, in_words, is_celsius, measure_of
from procedures.steps.calculation.formula import Node, names_in
from procedures.steps.calculation.sheet import Given, Limit, Rule, Sheet, SheetRow, written_out

_IN_KELVINS = Msg("it adds temperatures together; write a difference of temperatures in K, like “2 K”")


class Meaning(NamedTuple):
    # Of each result, by its name.
    shapes: dict[str, Shape]
    mistakes: list[Mistake]

    def is_temperature(self, rule: Rule) -> bool:
        return _is_temperature(self.shapes[rule.of.name])


def _is_temperature(shape: Shape) -> bool:
    return shape.powers == TEMPERATURE and math.isclose(shape.temperatures or 0, 1)


def given_quantities(sheet: Sheet, row: SheetRow, of_a_temperature: bool = False) -> dict[str, Quantity]:
    """In the limits `of_a_temperature`, every figure in °C is a temperature too."""
    return {
        name: each.quantity(name, is_difference=name not in sheet.names_in_results and not of_a_temperature)
        for name, each in sheet.given(row).items()
    }


def _given_shapes(sheet: Sheet, row: SheetRow, of_a_temperature: bool = False) -> dict[str, Shape]:
    quantities = given_quantities(sheet, row, of_a_temperature)
    return {name: shape_of_quantity(each, stated=True) for name, each in quantities.items()}


def meaning_of(sheet: Sheet, cited: Mapping[str, Quantity], unread: Collection[str] = ()) -> Meaning:
    """`cited` has the earlier steps' figures. A formula that names one of the `unread` has its mistake there."""
    meaning = Meaning({}, [])
    for row in sheet.rows:
        known = {name: shape_of_quantity(each) for name, each in cited.items()} | _given_shapes(sheet, row)
        known |= {name: shape_of_quantity(each.quantity()) for name, each in sheet.inputs.items()}
        for rule in sheet.rules:
            # Where its formula fails, its unit still lets the rest be checked.
            shape = Shape(measure_of(rule.of.unit).powers, length="?", temperatures=None)
            place = f"results.{rule.of.name}"
            if not _names_any(rule.formula, unread):
                try:
                    shape = _of_result(rule, known)
                except UserError as error:
                    meaning.mistakes.append(Mistake(f"{place}.{error.where or 'formula'}", error.message))
            known[rule.of.name] = meaning.shapes[rule.of.name] = shape
            in_limits = known | _given_shapes(sheet, row, _is_temperature(shape))
            meaning.mistakes.extend(under(place, _of_limits(rule, shape, in_limits, sheet.given(row), unread)))
    return meaning


def _names_any(node: Node, names: Collection[str]) -> bool:
    return any(name in names or name.partition(".")[0] in names for name in names_in(node))


def _of_result(rule: Rule, known: Mapping[str, Shape]) -> Shape:
    shape, unit = shape_of(rule.formula, known), rule.of.unit
    if shape.powers != measure_of(unit).powers:
        if not unit:
            raise UserError(Msg("the formula gives {got}, so the result needs a `unit`", got=in_words(shape.powers)))
        text = Msg("the formula gives {got}, which cannot be shown in {unit}")
        raise UserError(text(got=in_words(shape.powers), unit=UnitName(unit)), "unit")
    whole = shape.temperatures is not None and math.isclose(shape.temperatures, round(shape.temperatures))
    if is_celsius(unit) and whole and round(shape.temperatures or 0) not in (0, 1):
        raise UserError(_IN_KELVINS)
    return shape


def _of_limits(
    rule: Rule, result: Shape, known: Mapping[str, Shape], given: Mapping[str, Given], unread: Collection[str]
) -> Iterator[Mistake]:
    for key, limit in rule.limits.items():
        if not isinstance(limit, Given) and _names_any(limit, unread):
            continue
        try:
            _check_limit(rule, limit, result, known, given)
        except UserError as error:
            yield Mistake(key, error.message)


def _check_limit(
    rule: Rule, limit: Limit, result: Shape, known: Mapping[str, Shape], given: Mapping[str, Given]
) -> None:
    figure = written_out(limit, given)
    # A bare 2 beside a result in per cent would be 200 %.
    if figure and rule.of.unit and not figure.unit and figure.value != 0:
        raise UserError(Msg("the unit is missing, such as {unit}", unit=UnitName(rule.of.unit)))
    if rule.rounded and not figure:
        raise UserError(Msg("with `rounded`, a limit must be a figure that is written out, to have a last digit"))
    if isinstance(limit, Given):
        shape = Shape(measure_of(limit.unit).powers, constant=None if limit.unit else items_of(limit.value)[0])
    else:
        shape = shape_of(limit, known)
        _check_temperatures(shape, result)
    if shape.powers != result.powers and shape.constant != 0:
        text = Msg("the limit is {got}, and the result is {wanted}")
        raise UserError(text(got=in_words(shape.powers), wanted=in_words(result.powers)))
    common_length([shape, result])


def _check_temperatures(limit: Shape, result: Shape) -> None:
    """A limit that is 273 K off would pass or fail anything."""
    if limit.temperatures is None or result.temperatures is None or result.powers != TEMPERATURE:
        return
    if abs(limit.temperatures - result.temperatures) > 0.5:
        raise UserError(Msg("a temperature is compared with a difference of temperatures; write the difference in K"))
