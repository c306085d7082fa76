"""A calculation once it is read: what is entered, what is given, and the rules that make results of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from chromtui.messages import Msg, Wording, join
from procedures.definition.fields import Bounds, Device, Sign
from procedures.definition.quantities import Quantity, Value
from procedures.definition.result import Characteristic
from procedures.steps.calculation.dimensions import ZERO_CELSIUS
from procedures.steps.calculation.formula import Named, Negated, Node, names_in

ABSOLUTE_ZERO = Bounds((-ZERO_CELSIUS, 5000), (-ZERO_CELSIUS, 5000), Msg("what a laboratory measures"))


@dataclass(frozen=True)
class Input:
    label: Wording
    unit: str = ""
    # How many figures, where it is a list.
    count: int | None = None
    bounds: Bounds | None = None
    device: Device = ""
    example: str = ""
    help: Wording | None = None
    sign: Sign = "any"
    # The unit that the form shows, where that is another.
    shown: str = ""

    @property
    def may_have_any_sign(self) -> bool:
        """Nothing has been said of its sign. Absolute zero, which bounds every temperature, says nothing of it."""
        return self.sign == "any" and (not self.bounds or self.bounds is ABSOLUTE_ZERO)

    def quantity(self, value: Value | None = None) -> Quantity:
        return Quantity(self.label, self.unit, value, self.count)


@dataclass(frozen=True)
class Given:
    """A figure, or a list of them, that the file states."""

    value: Value
    unit: str
    # What its last written digit is worth, in its unit.
    last_digit: float = 0

    def quantity(self, name: str, is_difference: bool) -> Quantity:
        length = len(self.value) if isinstance(self.value, tuple) else None
        return Quantity(join("", [name]), self.unit, self.value, length, is_difference)


# Written out, or worked out.
Limit = Given | Node


@dataclass(frozen=True)
class Rule:
    """How one result is worked out and judged."""

    of: Characteristic
    formula: Node
    at_least: Limit | None = None
    at_most: Limit | None = None
    # It is rounded to its limit's last digit before it is compared.
    rounded: bool = False
    # The document's own symbols, where a paper prints those in place of the names.
    symbols: Mapping[str, str] = field(default_factory=dict)

    @property
    def limits(self) -> dict[str, Limit]:
        both = {"at_least": self.at_least, "at_most": self.at_most}
        return {key: limit for key, limit in both.items() if limit is not None}

    @property
    def formulas(self) -> list[Node]:
        return [self.formula, *(each for each in self.limits.values() if not isinstance(each, Given))]


@dataclass(frozen=True)
class SheetRow:
    given: Mapping[str, Given] = field(default_factory=dict)
    # What tells it from the other rows. None where a calculation has no rows.
    label: Wording | None = None


@dataclass(frozen=True)
class Sheet:
    inputs: Mapping[str, Input]
    rules: Sequence[Rule]
    constants: Mapping[str, Given] = field(default_factory=dict)
    rows: Sequence[SheetRow] = (SheetRow(),)

    @property
    def has_rows(self) -> bool:
        return self.rows[0].label is not None

    def key(self, row: int, name: str) -> str:
        """Of an input's field, with rows counted from 0."""
        return f"rows.{row + 1}.{name}" if self.has_rows else name

    @cached_property
    def names(self) -> list[str]:
        """All that its formulas and limits name."""
        return list(dict.fromkeys(name for rule in self.rules for each in rule.formulas for name in names_in(each)))

    @cached_property
    def names_in_results(self) -> set[str]:
        return {name for rule in self.rules for name in names_in(rule.formula)}

    def given(self, row: SheetRow) -> dict[str, Given]:
        return {**self.constants, **row.given}


def written_out(limit: Limit, given: Mapping[str, Given]) -> Given | None:
    """The figure in the file that a limit is, or is the opposite of. Only such a one has a last digit."""
    bare = limit.operand if isinstance(limit, Negated) else limit
    return given.get(bare.name) if isinstance(bare, Named) else bare if isinstance(bare, Given) else None
