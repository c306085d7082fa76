"""Why a file or a recording gave no figures, as the journal keeps it: a code, and the words that were shown."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator

from chromtui.messages import UserError, Wording, freeze

# The operator has yet to say which peak is the control peak.
UNPICKED = "unpicked"
# The peak was found but cannot be used, so picking it again will not help. These are the analysis's own flags.
SPOILT = ("clipped", "truncated", "gap")
# A watched file came during the wait.
TOO_EARLY = "too-early"
# A watched table was there before, and which of its rows are new is not known.
OLD_TABLE = "old-table"
OTHER = "other"

# How the English ended in formats 1 and 2, which kept no code. Stored sessions hold these, so they never change.
_EARLIER_FORMATS = {
    "the control peak is not picked yet": UNPICKED,
    "the peak's top is clipped, so it cannot be used": "clipped",
    "the record ends inside the peak": "truncated",
    "the record has a gap inside the peak": "gap",
    "it came before the wait was over": TOO_EARLY,
    "which of its rows are new is not known; later ones will be taken": OLD_TABLE,
}


def _with_code(fault: Mapping[str, str]) -> Mapping[str, str]:
    if not fault or "code" in fault:
        return fault
    known = (code for ending, code in _EARLIER_FORMATS.items() if fault["en"].endswith(ending))
    return {**fault, "code": next(known, OTHER)}


# It has the keys `code`, `en` and `ru`, or none where there is no fault.
Fault = Annotated[Mapping[str, str], AfterValidator(_with_code)]


def fault_of(why: Wording) -> Fault:
    return {**freeze(why), "code": (isinstance(why, UserError) and why.code) or OTHER}


def code_of(fault: Fault) -> str:
    return fault.get("code", "")
