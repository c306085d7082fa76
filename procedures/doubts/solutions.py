"""A control solution that departs from what the document advises."""

from collections.abc import Iterator

from chromtui.messages import Msg, Wording
from chromtui.metrology.statistics import within
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Range
from procedures.definition.model import Substance
from procedures.doubts.code import Code

# A range that only advises may be missed, but one slip in the recipe misses it by more than this.
_OFF_ADVICE = 2

CONCENTRATION = Code("concentration", f"A solution is {_OFF_ADVICE} times outside the range that the document advises.")
OTHER_MATERIAL = Code(
    "other-material", "A solution is made from another kind of reference material than the document's."
)


def far_from_advice(concentration: float, advised: Range, complaint: Wording) -> Iterator[Doubt]:
    if not within(concentration, (advised[0] / _OFF_ADVICE, advised[1] * _OFF_ADVICE)):
        yield CONCENTRATION.doubt(complaint)


def other_material(key: str, source: str, substance: Substance, wanted: Wording) -> Iterator[Doubt]:
    """Only where the document says what it asks of its own material."""
    if source != substance.source and "content" in substance.plausible:
        text = Msg("The document starts from another reference material: {wanted} ({why}).")
        yield OTHER_MATERIAL.doubt(text(wanted=wanted, why=substance.plausible["content"].why), key)
