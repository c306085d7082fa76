"""Doubts that any kind of step earns by its results: far off the limit, or far off the instrument's last."""

import math

from chromtui.figures import Figure, moment
from chromtui.messages import Msg
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.entries.precedent import Recalled
from procedures.definition.result import Result
from procedures.doubts.magnitudes import asking, likely, near_limit
from procedures.verdict.outcome import Outcome

# Minutes taken for seconds are sixty times off, so a miss is doubted well before it is a hundredfold.
_WORSE, _BETTER = 30, 100
# A small drift with the wrong prefix misses by less.
_TYPED_WORSE = 10
# An error or a drift may be near zero by chance. A typed drift is doubted only where a prefix would explain it.
_DRIFT_BETTER = 1000
_NEVER_ZERO = ("noise", "detection_limit", "sensitivity", "rsd_")
# Doubts that name the very figure which put the step's results off, so that one slip asks for one reason.
_EXPLAINING = ("far-from-set", "far-from-others", "far-from-nominal", "stray-level", "identical")
_FROM_LAST = 10
_STEADY = ("noise", "detection_limit", "sensitivity")


def scrutinise(context: Context, outcome: Outcome) -> None:
    # The scatter of the first two or three injections is too much chance to tell anything by.
    if outcome.rows and not outcome.facts.closing:
        return
    recalled = context.facts.all(Recalled)
    explained = any(doubt.code in _EXPLAINING for doubt in outcome.doubts)
    for result in () if explained else outcome.results:
        doubted = {doubt.key for doubt in (*outcome.doubts, *outcome.impossible)}
        if result.of_instrument and result.name not in doubted:
            doubt = _off_limit(context, outcome, result) or (recalled and _off_last(outcome, result, recalled[-1]))
            outcome.doubts += [doubt] if doubt else []


def _off_limit(context: Context, outcome: Outcome, result: Result) -> Doubt | None:
    if result.limit is None:
        return None
    typed = {} if outcome.facts.source.file else outcome.facts.values or {}
    better = math.inf
    if result.name.startswith(_NEVER_ZERO) and not result.may_be_far_inside:
        # Where the file states what is usual, that has been checked instead.
        better = math.inf if result.name == "noise" and _has_own_range(context) else _BETTER
    elif result.name == "drift" and result.value and "drift" in typed:
        better = _DRIFT_BETTER
    if result.name in typed and math.isclose(result.share, 1):
        text = Msg("{what} is {value}, exactly its limit.")
    elif result.share >= (_TYPED_WORSE if result.name in typed else _WORSE):
        text = Msg("{what} is {value}, far beyond its limit of {limit}.")
    elif result.share * better <= 1:
        text = Msg("{what} is {value}, too good to be likely beside its limit of {limit}.")
    else:
        return None
    value, limit = result.figures()
    check = Msg("{text} Check the figures and their units.")
    doubt = Doubt("far-from-limit", check(text=text(what=result.label, value=value, limit=limit)), result.name)
    field = next((each for each in outcome.fields if each.key == result.name and each.base == result.unit), None)
    near = near_limit(result.limit)
    return asking(doubt, likely(field, typed[field.key], near) if field and field.key in typed else "")


def _has_own_range(context: Context) -> bool:
    return "noise" in context.detector.plausible and "noise" in context.detector.limits


def _off_last(outcome: Outcome, result: Result, last: Recalled) -> Doubt | None:
    before = last.results.get(outcome.step.result_name(result.name))
    if result.name not in _STEADY or not before or before["unit"] != result.unit or not before["value"]:
        return None
    if 1 / _FROM_LAST < result.value / before["value"] < _FROM_LAST:
        return None
    text = Msg("{what} is {value}, and on {day} this instrument gave {before}.")
    value, day = result.figures()[0], moment(last.day)
    earlier = Figure(before["value"], result.unit).to(value.unit)
    return Doubt("far-from-last", text(what=result.label, value=value, day=day, before=earlier), result.name)
