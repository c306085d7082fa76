"""Sets the tree that was computed: in plain signs, with its figures put in, and in typst's notation for a PDF."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from chromtui.figures import Figure, exact
from chromtui.messages import Wording, join
from procedures.definition.result import Formula
from procedures.steps.calculation.formula import Call, Named, Negated, Node, Number, Operation

_SIGNS = {"+": " + ", "-": " − ", "*": "·", "/": "/", "**": "^"}
_SUM, _PRODUCT, _NEGATED, _POWER, _WHOLE = range(5)
_BINDING = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "**": _POWER}
# A longer formula would run off the page, since a set one is never broken.
_LONGEST_SET = 90


def _binding(node: Node) -> int:
    return _BINDING[node.sign] if isinstance(node, Operation) else _NEGATED if isinstance(node, Negated) else _WHOLE


def _needs_brackets(node: Operation, side: Node, on_the_right: bool) -> bool:
    if node.sign == "**":
        return _binding(side) < _WHOLE
    if isinstance(side, Negated):
        return on_the_right
    return _binding(side) < _binding(node) or (on_the_right and _binding(side) == _binding(node))


def _bracketed(words: object, needed: object = True) -> object:
    return join("", ["(", words, ")"]) if needed else words


def _number(node: Number) -> Figure:
    return exact(node.value, digits=15)


class _Plain(NamedTuple):
    # The figures to put in for each name, or None for the names themselves.
    figures: Mapping[str, Sequence[Figure]] | None

    def of(self, node: Node) -> object:
        match node:
            case Number():
                return _number(node)
            case Named():
                return node.name if self.figures is None else join("; ", self.figures[node.name])
            case Negated():
                return join("", ["−", self._operand(node.operand, _binding(node.operand) <= _NEGATED)])
            case Operation():
                return self._operation(node)
            case Call():
                several = len(node.arguments) > 1
                arguments = (self._operand(each, False) if several else self.of(each) for each in node.arguments)
                return join("", [node.function, _bracketed(join("; ", arguments))])

    def _operation(self, node: Operation) -> object:
        left = self._operand(node.left, _needs_brackets(node, node.left, False), tight=node.sign == "**")
        right = self._operand(node.right, _needs_brackets(node, node.right, True), tight=node.sign == "**")
        # Between figures with units, a bare sign would read as part of a unit.
        spaced = self.figures is not None and node.sign in ("*", "/")
        return join(f" {_SIGNS[node.sign]} " if spaced else _SIGNS[node.sign], [left, right])

    def _operand(self, node: Node, in_brackets: bool, tight: bool = False) -> object:
        """A list, a negative figure, and a figure with a unit under a power need brackets of their own."""
        if isinstance(node, Named) and self.figures is not None:
            first, *others = self.figures[node.name]
            in_brackets = bool(others or first.value < 0 or (tight and first.unit))
        return _bracketed(self.of(node), in_brackets)


def plain(node: Node) -> Wording:
    return join("", [_Plain(None).of(node)])


def with_figures(node: Node, figures: Mapping[str, Sequence[Figure]]) -> Wording:
    return join("", [_Plain(figures).of(node)])


def in_print(name: str, node: Node) -> Formula:
    """`name = formula`, for the line above a result's workings."""
    words = join(" = ", [name, plain(node)])
    short = len(words.text("en")) <= _LONGEST_SET
    return Formula(words, join(" = ", [_math(Named(name)), _math(node)]) if short else None)


def _math(node: Node) -> object:
    """Names and numbers go in as quoted text, and a name has only letters, digits and dots: none becomes markup."""
    match node:
        case Number():
            return join("", ['"', _number(node), '"'])
        case Named():
            return f'italic("{node.name}")'
        case Negated():
            return join("", ["-", _bracketed(_math(node.operand), _binding(node.operand) <= _NEGATED)])
        case Call(function="abs" | "sqrt"):
            return join("", [node.function, _bracketed(_math(node.arguments[0]))])
        case Call():
            return join("", [f'op("{node.function}")', _bracketed(join(r" \; ", map(_math, node.arguments)))])
        case Operation(sign="/"):
            return join("", ["frac(", _math(node.left), ", ", _math(node.right), ")"])
        case Operation(sign="**"):
            base = _bracketed(_math(node.left), _binding(node.left) < _WHOLE)
            return join("", [base, "^(", _math(node.right), ")"])
        case Operation():
            left = _bracketed(_math(node.left), _needs_brackets(node, node.left, False))
            right = _bracketed(_math(node.right), _needs_brackets(node, node.right, True))
            return join({"*": " dot "}.get(node.sign, f" {node.sign} "), [left, right])
