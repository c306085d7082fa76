"""A figure that a formula can use by name."""

from dataclasses import dataclass

from chromtui.messages import Wording

Value = float | tuple[float, ...]


@dataclass(frozen=True)
class Quantity:
    label: Wording
    # Empty for a plain number.
    unit: str
    # In that unit. None until it is entered or worked out, as when a file is checked.
    value: Value | None = None
    # Of a list: how many items it has, or the id of the step that will decide that. None for a single figure.
    length: int | str | None = None
    # A figure in °C is a temperature, unless this says that it is a difference of two.
    is_difference: bool = False


def items_of(value: Value) -> tuple[float, ...]:
    return value if isinstance(value, tuple) else (value,)


def symbol(step: str) -> str:
    """A step's id in a formula, where a hyphen would be a minus."""
    return step.replace("-", "_")
