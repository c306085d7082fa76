"""Limits that are typed from the instrument's own papers."""

import math
from collections.abc import Iterator, Mapping, Sequence

from chromtui.messages import Msg, join
from chromtui.metrology.statistics import within
from procedures.definition.doubt import Doubt
from procedures.definition.entries.precedent import Recalled
from procedures.definition.fields import Field, stored
from procedures.doubts.code import Code

# An hour's drift over the noise, in the papers of the instruments that we know: from 0.2 to 100.
_DRIFT_TO_NOISE = (0.1, 1000)

LIMIT_LEFT_OUT = Code("limit-left-out", "A limit is neither given nor answered with “not specified”.")
LIMITS_DISAGREE = Code(
    "limits-disagree",
    "The limits of noise and of drift do not go together, or the RSD's is looser for retention than for area.",
)
LIMIT_CHANGED = Code("limit-changed", "A limit differs from the one at this detector's last verification.")


def left_out(unanswered: Sequence[Field]) -> Iterator[Doubt]:
    if unanswered:
        text = Msg("No limit is given, so these are not judged: {names}. If the papers have none, type a dash.")
        yield LIMIT_LEFT_OUT.doubt(text(names=join(", ", (each.label for each in unanswered))), unanswered[0].key)


def disagreeing(limits: Mapping[str, float]) -> Iterator[Doubt]:
    if {"noise", "drift"} <= limits.keys() and not within(limits["drift"] / limits["noise"], _DRIFT_TO_NOISE):
        text = Msg("The limits of noise and of drift do not go together. Check their units.")
        yield LIMITS_DISAGREE.doubt(text, "drift")
    if {"rsd_retention", "rsd_area"} <= limits.keys() and limits["rsd_retention"] > limits["rsd_area"]:
        text = Msg("The limit of RSD is looser for retention than for area. Are they swapped?")
        yield LIMITS_DISAGREE.doubt(text, "rsd_retention")


def changed_since(last: Recalled, field: Field, typed: str) -> Iterator[Doubt]:
    before = last.results.get(field.key)
    if not before or not before["limit"] or before["unit"] != field.base:
        return
    if not math.isclose(field.read(typed) or 0, before["limit"], rel_tol=1e-6):
        was = stored(before["limit"], field.base)
        text = Msg("The limit “{what}” is {now}, and at the last verification it was {was}.")
        said = text(what=field.label, now=field.shown(typed), was=field.shown(was))
        yield LIMIT_CHANGED.doubt(said, field.key, correction=was)
