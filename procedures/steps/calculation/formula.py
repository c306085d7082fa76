"""A formula's text becomes a tree. Python's parser reads it, but nothing is ever run as Python."""

import ast
import re
import warnings
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from chromtui.messages import Counted, Msg, UserError
from procedures.steps.calculation import functions

LONGEST, DEEPEST = 500, 30
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
# As documents print them. A caret binds as a power only once it is spelt as one.
_AS_PRINTED = str.maketrans({"·": "*", "⋅": "*", "×": "*", "−": "-", "–": "-", "^": "**", "\n": " ", "\t": " "})


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Named:
    # An earlier step's figure has the step's id and a dot before it.
    name: str


@dataclass(frozen=True)
class Negated:
    operand: "Node"


@dataclass(frozen=True)
class Operation:
    sign: str
    left: "Node"
    right: "Node"


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Node", ...]


Node = Number | Named | Negated | Operation | Call


@lru_cache(maxsize=1024)
def parse_formula(text: str) -> Node:
    if len(text) > LONGEST:
        raise UserError(Counted("longer than {n} character", "longer than {n} characters", n=LONGEST))
    text = text.translate(_AS_PRINTED).strip()
    # What follows a hash would be passed over in silence.
    if "#" in text:
        raise _unreadable(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval")
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    except (SyntaxError, ValueError):
        raise (_too_deep() if text.count("(") > 100 else _unreadable(text)) from None
    return _node(tree.body, text, 1)


def _too_deep() -> UserError:
    return UserError(Msg("the formula is too deep; give a part of it as a result of its own"))


def _unreadable(text: str) -> UserError:
    if re.search(r"\d,\d", text):
        return UserError(Msg("a number in a formula is written with a point, like 0.5"))
    if re.search(r"(?<![\w.])\d[\d.]*\s*(?![eE][-+\d])([^\W\d]|[%°])", text):
        return UserError(Msg("a formula has no units in it: name such a figure under `constants`, and write each `*`"))
    text_ = Msg("“{text}” cannot be read: a formula has numbers, names, + - * / **, brackets and functions")
    return UserError(text_(text=text[:60]))


def _node(tree: ast.expr, text: str, depth: int) -> Node:
    if depth > DEEPEST:
        raise _too_deep()

    def part(each: ast.expr) -> Node:
        return _node(each, text, depth + 1)

    match tree:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            if abs(value) > 1e30:
                raise UserError(TOO_LARGE)
            return Number(float(value))
        case ast.Name() | ast.Attribute() if name := _dotted(tree):
            return Named(name)
        case ast.UnaryOp(op=ast.USub()):
            return Negated(part(tree.operand))
        case ast.UnaryOp(op=ast.UAdd()):
            return part(tree.operand)
        case ast.BinOp() if type(tree.op) in _OPERATORS:
            return Operation(_OPERATORS[type(tree.op)], part(tree.left), part(tree.right))
        case ast.Call(func=ast.Name(id=function), keywords=[]):
            _check_call(function, len(tree.args), text)
            return Call(function, tuple(map(part, tree.args)))
    raise _unreadable(text)


TOO_LARGE = Msg("it cannot be computed: a number in it is too large, or it divides by zero")


def _dotted(tree: ast.expr) -> str:
    if isinstance(tree, ast.Attribute):
        return (head := _dotted(tree.value)) and f"{head}.{tree.attr}"
    return tree.id if isinstance(tree, ast.Name) else ""


def _check_call(function: str, count: int, text: str) -> None:
    if function not in functions.NAMES:
        unknown = Msg("there is no function “{name}”; there are: {known}")
        raise UserError(unknown(name=function[:40], known=", ".join(functions.NAMES)))
    # In max(x, 0,5) a decimal comma would pass for one more argument.
    if re.search(r"(?<![\w.])\d+,\d", text):
        raise UserError(Msg("a number in a formula is written with a point, and a space follows a comma"))
    if not functions.takes(function, count):
        wrong = Counted("“{name}” cannot take {n} argument", "“{name}” cannot take {n} arguments")
        raise UserError(wrong(name=function, n=count))


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, as they are read."""
    yield node
    match node:
        case Negated():
            yield from walk(node.operand)
        case Operation():
            yield from (*walk(node.left), *walk(node.right))
        case Call():
            for argument in node.arguments:
                yield from walk(argument)


def names_in(node: Node) -> list[str]:
    return list(dict.fromkeys(each.name for each in walk(node) if isinstance(each, Named)))


def arguments_of(node: Node, called: Collection[str]) -> set[str]:
    """The names that stand inside calls of these functions."""
    calls = (each for each in walk(node) if isinstance(each, Call) and each.function in called)
    return {name for call in calls for name in names_in(call)}


def is_a_product(node: Node) -> bool:
    """It has no difference and no scatter in it, so it cannot come near zero by chance."""
    return not any(
        isinstance(each, Negated)
        or (isinstance(each, Operation) and each.sign == "-")
        or (isinstance(each, Call) and each.function not in functions.KEEP_THE_SIZE)
        for each in walk(node)
    )


def renamed(node: Node, names: Mapping[str, str]) -> Node:
    match node:
        case Number():
            return node
        case Named():
            return Named(names.get(node.name, node.name))
        case Negated():
            return Negated(renamed(node.operand, names))
        case Operation():
            return Operation(node.sign, renamed(node.left, names), renamed(node.right, names))
        case Call():
            return Call(node.function, tuple(renamed(each, names) for each in node.arguments))
