"""What a formula will give, known before there are figures: its kind of unit, and whether it is a list."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction

from chromtui.messages import Msg, UserError
from procedures.definition.quantities import Quantity, items_of
from procedures.steps.calculation import functions
from procedures.steps.calculation.computing import NoValue, compute
from procedures.steps.calculation.dimensions import (
    PLAIN,
    TEMPERATURE,
    Powers,
    in_words,
    is_celsius,
    measure_of,
    multiplied,
)
from procedures.steps.calculation.formula import TOO_LARGE, Call, Named, Negated, Node, Number, Operation, names_in

_HIGHEST_POWER = 100
# A stated figure in kelvins is a temperature from here up, and a difference below it.
_COLDEST = 60


@dataclass(frozen=True)
class Shape:
    powers: Powers = PLAIN
    # As `Quantity.length`.
    length: int | str | None = None
    # How many temperatures it adds up to: 1 for a temperature, 0 for a difference of two. None where that is unknown.
    temperatures: float | None = 0
    # Its value, where it is made of numbers alone.
    constant: float | None = None


def shape_of_quantity(quantity: Quantity, stated: bool = False) -> Shape:
    """A `stated` one is written in the file, so its size tells what a figure in kelvins is."""
    powers = measure_of(quantity.unit).powers
    temperatures: float | None = 0
    if is_celsius(quantity.unit):
        temperatures = 0 if quantity.is_difference else 1
    elif powers == TEMPERATURE:
        temperatures = float(min(items_of(quantity.value)) >= _COLDEST) if stated and quantity.value else None
    return Shape(powers, quantity.length, temperatures)


def shape_of(node: Node, known: Mapping[str, Shape]) -> Shape:
    """Raises UserError where the formula names what is not `known`, or its units or lists do not go together."""
    match node:
        case Number():
            return Shape(constant=node.value)
        case Named():
            if node.name not in known:
                raise _unknown(node.name, known)
            return known[node.name]
        case Negated():
            inner = shape_of(node.operand, known)
            shape = replace(inner, temperatures=_scaled(inner.temperatures, -1))
        case Operation():
            shape = _of_operation(node.sign, shape_of(node.left, known), shape_of(node.right, known))
        case Call():
            shape = _of_call(node.function, [shape_of(each, known) for each in node.arguments])
    return replace(shape, constant=None if names_in(node) else _constant(node))


def _unknown(name: str, known: Collection[str]) -> UserError:
    step, dot, _ = name.partition(".")
    offered = (
        [each for each in known if each.startswith(step + dot)] if dot else [each for each in known if "." not in each]
    )
    if near := get_close_matches(name, offered, 1, 0.75):
        return UserError(Msg("“{name}” is not known here; is it “{near}”?", name=name, near=near[0]))
    if dot and not offered:
        return UserError(Msg("no earlier step with figures is called “{name}”", name=step))
    return UserError(Msg("“{name}” is not known here; there are: {known}", name=name, known=", ".join(offered) or "—"))


def _constant(node: Node) -> float:
    try:
        return items_of(compute(node, {}))[0]
    except NoValue:
        raise UserError(TOO_LARGE) from None


def _scaled(temperatures: float | None, times: float | None) -> float | None:
    return 0 if temperatures == 0 else None if temperatures is None or times is None else temperatures * times


def common_length(shapes: Sequence[Shape]) -> int | str | None:
    """A length that is not known yet may turn out to be any other."""
    lengths = [each.length for each in shapes if each.length is not None]
    fixed = sorted({each for each in lengths if isinstance(each, int)})
    if fixed[1:]:
        raise UserError(Msg("lists of {a} and of {b} items cannot go together", a=fixed[0], b=fixed[1]))
    return next(iter([*fixed, *lengths]), None)


def _common_powers(shapes: Sequence[Shape]) -> Powers:
    """A bare zero is zero in any unit."""
    first, *others = [each for each in shapes if each.constant != 0] or shapes
    for other in others:
        if other.powers != first.powers:
            text = Msg("{a} and {b} cannot be added or compared", a=in_words(first.powers), b=in_words(other.powers))
            raise UserError(text)
    return first.powers


def _plain(shape: Shape, what: str) -> None:
    if shape.powers:
        raise UserError(Msg("“{what}” takes a plain number, and not {unit}", what=what, unit=in_words(shape.powers)))


def _of_operation(sign: str, left: Shape, right: Shape) -> Shape:
    length = common_length([left, right])
    if sign in ("+", "-"):
        added = _scaled(right.temperatures, -1 if sign == "-" else 1)
        temperatures = None if left.temperatures is None or added is None else left.temperatures + added
        return Shape(_common_powers([left, right]), length, temperatures)
    if sign == "**":
        return Shape(_raised(left, right), length, _scaled(left.temperatures, None))
    if sign == "/" and right.constant == 0:
        raise UserError(TOO_LARGE)
    powers = multiplied(left.powers, right.powers, -1 if sign == "/" else 1)
    if powers != TEMPERATURE:
        return Shape(powers, length)
    if sign == "/":
        return Shape(powers, length, _scaled(left.temperatures, right.constant and 1 / right.constant))
    temperature, times = (left, right) if left.powers == TEMPERATURE else (right, left)
    return Shape(powers, length, _scaled(temperature.temperatures, times.constant))


def _raised(base: Shape, exponent: Shape) -> Powers:
    _plain(exponent, "**")
    if abs(exponent.constant or 0) > _HIGHEST_POWER:
        raise UserError(TOO_LARGE)
    if base.powers and exponent.constant is None:
        raise UserError(Msg("a figure with a unit can be raised only to a number that is written out"))
    return multiplied(PLAIN, base.powers, Fraction(exponent.constant or 0).limit_denominator(1000))


def _of_call(function: str, arguments: list[Shape]) -> Shape:
    first, length = arguments[0], common_length(arguments)
    if functions.is_of_lists(function, len(arguments)):
        return _of_lists(function, arguments)
    if function == "abs":
        if first.temperatures:
            raise UserError(Msg("“abs” is given a temperature; write a difference of temperatures in K"))
        return first
    if function == "sqrt":
        return Shape(multiplied(PLAIN, first.powers, Fraction(1, 2)), length)
    if function in ("min", "max", "choose"):
        if function == "choose":
            _plain(first, function)
        among = arguments[1:] if function == "choose" else arguments
        alike = {each.temperatures for each in among}
        return Shape(_common_powers(among), length, alike.pop() if len(alike) == 1 else None)
    for each in arguments:
        _plain(each, function)
    return Shape(length=length)


def _of_lists(function: str, arguments: list[Shape]) -> Shape:
    first, last = arguments[0], arguments[-1]
    if function in ("sd", "rsd", *functions.OF_A_LINE) and any(each.length in (None, 1) for each in arguments):
        raise UserError(Msg("“{name}” needs a list of at least two figures", name=function))
    if function in ("rsd", "count", "correlation"):
        return Shape()
    if function == "slope":
        return Shape(multiplied(last.powers, first.powers, -1))
    if function == "sd":
        return Shape(first.powers)
    count = None if isinstance(first.length, str) else first.length or 1
    return Shape(last.powers, None, _scaled(last.temperatures, count if function == "sum" else 1))
