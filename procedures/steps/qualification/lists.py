"""Lists of quantities, as a procedure file states them and as a form holds them."""

from collections.abc import Sequence

from chromtui.messages import Msg
from chromtui.units import split_quantity, units_like
from procedures.definition.model import checked, refusal


def common_unit(texts: Sequence[str], key: str) -> str:
    """The unit of the first of a list of quantities, in our own spelling."""
    if not (unit := checked(split_quantity, texts[0], key)[1]):
        raise refusal(Msg("the unit is missing"), key)
    return units_like(unit)[0]


def as_typed(values: Sequence[float], digits: int = 5) -> str:
    return "; ".join(f"{value:.{digits}g}" for value in values)
