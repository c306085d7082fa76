"""A calculation as its file states it, and the sheet that is read from that."""

import keyword
import math
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, TypeVar

import pydantic

from chromtui.figures import exact
from chromtui.messages import Counted, Msg, UserError, join
from chromtui.units import UnitName, last_digit, parse_number, parse_quantity, split_quantity, unit_of
from chromtui.units.numbers import split_number
from chromtui.units.spelling import misread, parts_of
from procedures.definition.fields import Bounds, Device, Range, Sign, items
from procedures.definition.mistakes import Mistake, mistake_of
from procedures.definition.model import Model, Text, checked, refusal
from procedures.definition.quantities import items_of
from procedures.definition.result import Characteristic
from procedures.steps.calculation.dimensions import Powers, coherent, in_unit, is_celsius, measure_of
from procedures.steps.calculation.formula import parse_formula
from procedures.steps.calculation.sheet import ABSOLUTE_ZERO, Given, Input, Limit, Rule, Sheet, SheetRow

S = TypeVar("S")
T = TypeVar("T")

MOST_FIGURES = 200
# The screens and record files have these keys already.
_RESERVED = ("at", "done_at", "file", "rows")
_DEVICES: dict[Powers, Device] = {
    measure_of("g").powers: "balance",
    measure_of("V").powers: "voltmeter",
    measure_of("s").powers: "stopwatch",
}

Stated = Annotated[object, pydantic.WithJsonSchema({"type": ["string", "number", "array", "object"]})]
Bound = Annotated[object, pydantic.WithJsonSchema({"type": ["string", "number"]})]


def _spelt(unit: str) -> str:
    """In our own spelling, where we know it."""
    if taken := misread(unit):
        raise UserError(
            Msg(
                "“{got}” would be read as {unit}; write it so, or use another unit",
                got=taken[0],
                unit=UnitName(taken[1]),
            )
        )
    return str(parts_of(unit.strip()) or unit.strip())


Unit = Annotated[str, pydantic.StringConstraints(max_length=30), pydantic.AfterValidator(partial(checked, _spelt))]


class InputSettings(Model):
    label: Text
    # With none, it is a plain number.
    unit: Unit = ""
    # How many figures are entered, where that is a list.
    count: Annotated[int, pydantic.Field(ge=1, le=50)] | None = None
    # Outside `possible` a figure voids the step, and outside `usual` it is a doubt.
    possible: tuple[Bound, Bound] | None = None
    usual: tuple[Bound, Bound] | None = None
    # A typical figure, for the form's help and for the demonstration.
    example: Bound = ""
    help: Text | None = None

    def _figure(self, text: str) -> float:
        return parse_quantity(text, self.unit) if self.unit else parse_number(text)

    def _range(self, key: str, pair: tuple[object, object] | None) -> Range | None:
        if not pair:
            return None
        low, high = (checked(self._figure, each, key) for each in pair)
        if low > high:
            raise refusal(Msg("the lower bound comes first"), key)
        return low, high

    def read(self) -> Input:
        if self.unit:
            checked(self._figure, f"1 {self.unit}", "unit")
        possible, usual = self._range("possible", self.possible), self._range("usual", self.usual)
        bounds = ABSOLUTE_ZERO if is_celsius(self.unit) else None
        if possible or usual:
            possible = possible or (bounds.possible if bounds else (-math.inf, math.inf))
            bounds = Bounds(possible, usual or possible, Msg("by the procedure"))
        typical = [each if unit_of(each) != "" else f"{each} {self.unit}" for each in items(str(self.example))]
        example = "; ".join(f"{checked(self._figure, each.strip(), 'example'):g}" for each in typical)
        device = _DEVICES.get(measure_of(self.unit).powers, "")
        # Bounds that are not below zero are held against a figure's size, and say nothing of its sign.
        sign: Sign = "not-negative" if bounds and bounds.possible[0] >= 0 else "any"
        return Input(self.label, self.unit, self.count, bounds, device, example, self.help, sign)


class ResultSettings(Model):
    # By default, its name.
    title: Text | None = None
    formula: str
    # The unit to show it in; none for a plain number.
    unit: Unit = ""
    # Each limit is a quantity or a formula.
    at_least: Bound = None
    at_most: Bound = None
    # It is first rounded, half away from zero, to the limit's last digit.
    rounded: bool = False


def _given(written: object) -> Given:
    """A quantity, or a list of quantities in one unit."""
    if not isinstance(written, list):
        if isinstance(written, bool) or not isinstance(written, str | int | float):
            raise UserError(Msg("a quantity in quotes is expected, such as “20 µL”"))
        value, unit = split_quantity(str(written))
        return Given(value, _spelt(unit), last_digit(str(written)))
    if not 0 < len(written) <= MOST_FIGURES or any(isinstance(each, list) for each in written):
        raise UserError(Counted("from 1 to {n} value is needed", "from 1 to {n} values are needed", n=MOST_FIGURES))
    figures = [_given(each) for each in written]
    unit = figures[0].unit
    if any(measure_of(each.unit).powers != measure_of(unit).powers for each in figures):
        raise UserError(Msg("the items of a list need units of one kind"))
    values = (in_unit(coherent(items_of(each.value)[0], each.unit), unit, False) for each in figures)
    return Given(tuple(float(f"{value:.12g}") for value in values), unit, min(each.last_digit for each in figures))


def _limit(written: object, rounded: bool) -> Limit | None:
    if written is None:
        return None
    if rounded and isinstance(written, float):
        raise UserError(Msg("with `rounded`, write the limit in quotes, so that its last zeros are kept"))
    number, rest = split_number(str(written))
    is_a_formula = isinstance(written, str) and (not number or rest[:1] in set("+-−*·×/^("))
    if is_a_formula:
        return parse_formula(str(written))
    return _given(written)


def _is_words(written: object) -> bool:
    if not isinstance(written, str):
        return isinstance(written, dict)
    # "68 / 69" and "1:10" begin with a number, but no unit follows it.
    number, rest = split_number(written)
    return not number or rest.lstrip()[:1] in set("/:-–,")


class SheetReader:
    """Reads all that it can, and notes the rest as mistakes."""

    def __init__(self) -> None:
        self.mistakes: list[Mistake] = []
        # The names of what could not be read. A formula that uses one is not at fault.
        self.unread: set[str] = set()
        self._taken: set[str] = set()

    def read(
        self,
        inputs: Mapping[str, InputSettings],
        rows: Sequence[Mapping[str, object]],
        constants: Mapping[str, object],
        results: Mapping[str, ResultSettings],
    ) -> Sheet:
        read_inputs = self._each("inputs", inputs, InputSettings.read)
        read_constants = self._each("constants", constants, _given)
        stated = set(self._taken)
        # A result may be named as the input that it reports, but not as a figure that the file states.
        read_rows = [self._row(number, row, rows[0], stated) for number, row in enumerate(rows, 1)]
        self._taken = {*constants, *(name for row in rows for name in row)}
        rules = [rule for name, each in results.items() if (rule := self._rule(name, each))]
        sheet = Sheet(read_inputs, rules, read_constants)
        return replace(sheet, rows=_labelled(read_rows, sheet)) if rows else sheet

    def _attempt(self, place: str, name: str, read: Callable[[], T]) -> T | None:
        try:
            return read()
        except UserError as error:
            self.mistakes.append(Mistake(place, error.message))
        except ValueError as error:
            self.mistakes.append(mistake_of(error).under(place))
        self.unread.add(name)
        return None

    def _check_name(self, name: str) -> None:
        """Python's parser would change a name that is not in its normal form, such as one with a µ in it."""
        usable = name.isidentifier() and len(name) <= 40 and unicodedata.normalize("NFKC", name) == name
        if not usable:
            raise UserError(Msg("a name has letters, digits and “_”, and begins with a letter"))
        if keyword.iskeyword(name) or name in _RESERVED:
            raise UserError(Msg("“{name}” has another meaning here; choose another name", name=name))
        if name in self._taken:
            raise UserError(Msg("“{name}” is used twice", name=name))
        self._taken.add(name)

    def _each(self, place: str, tables: Mapping[str, S], read: Callable[[S], T]) -> dict[str, T]:
        def named(name: str) -> T:
            self._check_name(name)
            return read(tables[name])

        found = {name: self._attempt(f"{place}.{name}", name, partial(named, name)) for name in tables}
        return {name: each for name, each in found.items() if each is not None}

    def _row(self, number: int, row: Mapping[str, object], first: Mapping[str, object], taken: set[str]) -> SheetRow:
        place, self._taken = f"rows.{number}", set(taken)
        if row.keys() != first.keys():
            self.mistakes.append(Mistake(place, Msg("every row needs the same keys: {known}", known=", ".join(first))))
            self.unread |= row.keys() ^ first.keys()
        worded = [name for name in row if all(map(_is_words, (row[name], first.get(name, row[name]))))]
        words = [self._attempt(f"{place}.{name}", "", partial(_words, row[name])) for name in worded]
        given = self._each(place, {name: each for name, each in row.items() if name not in worded}, _given)
        return SheetRow(given, join(", ", filter(None, words)) if any(words) else None)

    def _rule(self, name: str, result: ResultSettings) -> Rule | None:
        place = f"results.{name}"
        self._attempt(place, name, partial(self._check_name, name))
        formula = self._attempt(f"{place}.formula", name, partial(parse_formula, result.formula))
        at_least = self._attempt(f"{place}.at_least", "", partial(_limit, result.at_least, result.rounded))
        at_most = self._attempt(f"{place}.at_most", "", partial(_limit, result.at_most, result.rounded))
        of = Characteristic(name, result.title or join("", [name]), result.unit, optional=True, has_bounds=True)
        return Rule(of, formula, at_least, at_most, result.rounded) if formula else None


def _words(written: object) -> Text:
    try:
        return Text.model_validate(written)
    except pydantic.ValidationError:
        raise UserError(Msg("expected: {what}", what=Msg("text in quotes"))) from None


def _labelled(rows: Sequence[SheetRow], sheet: Sheet) -> list[SheetRow]:
    """A row with no words of its own is known by the figures that its results use, or else by its number."""
    labelled = []
    for number, row in enumerate(rows, 1):
        single = {name: each for name, each in row.given.items() if not isinstance(each.value, tuple)}
        # A figure that nothing uses can only be there to name the row.
        telling = [each for name, each in single.items() if name in sheet.names_in_results or name not in sheet.names]
        figures = [exact(items_of(each.value)[0], each.unit, 12) for each in telling[:2]]
        labelled.append(replace(row, label=row.label or (join(", ", figures) if figures else Msg("row {n}", n=number))))
    return labelled
