"""Works a formula out, in coherent units."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence

from procedures.definition.quantities import Value, items_of
from procedures.steps.calculation import functions
from procedures.steps.calculation.formula import Call, Named, Negated, Node, Number, Operation

# Two figures that agree to this share are the same figure, and what is left between them is rounding.
_ROUNDING = 1e-13


class NoValue(Exception):
    """The formula has no finite value with these figures."""


def _sum(a: float, b: float) -> float:
    return 0.0 if abs(a + b) <= _ROUNDING * abs(a) else a + b


_OPERATIONS: dict[str, Callable[[float, float], float]] = {
    "+": _sum,
    "-": lambda a, b: _sum(a, -b),
    "*": operator.mul,
    "/": operator.truediv,
    "**": math.pow,
}


def compute(node: Node, values: Mapping[str, Value]) -> Value:
    match node:
        case Number():
            return node.value
        case Named():
            return values[node.name]
        case Negated():
            return _item_by_item(operator.neg, [compute(node.operand, values)])
        case Operation():
            return _item_by_item(_OPERATIONS[node.sign], [compute(node.left, values), compute(node.right, values)])
        case Call():
            arguments = [compute(each, values) for each in node.arguments]
            if functions.is_of_lists(node.function, len(arguments)):
                return _finite(functions.OF_LISTS[node.function], *map(items_of, arguments))
            return _item_by_item(functions.OF_FIGURES[node.function], arguments)


def side_by_side(values: Sequence[Value]) -> list[tuple[float, ...]]:
    """The items of the lists, with each single figure beside every one of them."""
    lengths = {len(each) for each in values if isinstance(each, tuple)} or {1}
    if len(lengths) > 1:
        raise NoValue
    (length,) = lengths
    return list(zip(*(each if isinstance(each, tuple) else (each,) * length for each in values), strict=True))


def _item_by_item(function: Callable[..., float], arguments: Sequence[Value]) -> Value:
    results = tuple(_finite(function, *items) for items in side_by_side(arguments))
    return results if any(isinstance(each, tuple) for each in arguments) else results[0]


def _finite(function: Callable[..., float], *arguments: object) -> float:
    """Checked at every step, since `max` and a division would hide an infinity further down."""
    try:
        value = float(function(*arguments))
    except (ArithmeticError, ValueError):
        raise NoValue from None
    if not math.isfinite(value):
        raise NoValue
    return value
