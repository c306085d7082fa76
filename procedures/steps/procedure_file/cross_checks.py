"""Mistakes between the parts of a procedure file. A file that has one cannot be used at all.

Sessions keep the file that they began with, so no check may be added here that an earlier release's file would fail.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from chromtui.messages import Msg
from procedures.definition.context import Context
from procedures.definition.entries.opening import Opened
from procedures.definition.facts import Facts
from procedures.definition.mistakes import Mistake, under
from procedures.definition.model import DETECTOR_LIMITS, Detector
from procedures.definition.quantities import symbol
from procedures.steps.base import Step
from procedures.steps.kinds import KINDS
from procedures.steps.procedure_file.plan import with_steps
from procedures.steps.procedure_file.procedure import Procedure

_UNJUDGED = Msg("no step judges it; see the steps' `parameters`")
_NO_DRIFT = Msg('no step judges it; a baseline takes the drift only with a key such as `drift.method = "slope"`')
_NO_LIMITS: dict[str, object] = {"limits": {}, "plausible": {}}
NO_SUCH = Msg("“{name}” is not defined in this file")


class Listed(NamedTuple):
    """A step as the file lists it. One that could not be read still counts as being there."""

    id: str
    kind: str
    step: Step | None


def between_parts(procedure: Procedure, listed: Sequence[Listed], unread: Collection[str]) -> Iterator[Mistake]:
    """`unread` has the ids of the detectors and substances that could not be read, and so are not in `procedure`."""
    whole = not unread and all(each.step for each in listed)
    yield from _of_detectors(procedure, unread)
    if whole:
        yield from _limits_that_nothing_judges(procedure)
    for place, name in procedure.paper.strangers([each.id for each in listed], [*procedure.detectors, *unread]):
        yield Mistake(place, NO_SUCH(name=name))
    for index, (_, _, step) in enumerate(listed):
        if step:
            place = f"steps.{index + 1}"
            yield from under(place, _names_of(step, procedure, listed[:index], unread))
            yield from under(place, _limits_of(step, procedure, whole))
            yield from under(place, step.mistakes_among(procedure, [each.step for each in listed[:index] if each.step]))


def with_each_detector(procedure: Procedure, listed: Sequence[Listed], unread: Collection[str]) -> Iterator[Mistake]:
    """A formula's units may be a detector's own. `unread` has the ids of the steps that have mistakes of their own."""
    steps = [each.step for each in listed if each.step and (each.id not in unread or each.step.has_formulas)]
    if not any(step.has_formulas for step in steps):
        return
    symbols = {symbol(each.id) for each in listed if each.step not in steps}
    for name, detector in procedure.detectors.items():
        applying = [step for step in steps if step.may_apply_to(name)]
        for unit in (detector.unit, *detector.other_units):
            header = {"detector": name, "kind": "periodic", "signal_unit": unit.lower()}
            # A limit that cannot be read has been named, and must not keep the formulas from being checked.
            bare = procedure.model_copy(
                update={"limits": {}, "detectors": {name: detector.model_copy(update=_NO_LIMITS)}}
            )
            context = with_steps(bare, Context.start(bare, Facts({}, Opened(header={})), header), applying)
            for number, each in enumerate(listed, 1):
                if each.step in applying and each.step:
                    yield from under(f"steps.{number}", each.step.mistakes_in_context(context, symbols))


def _of_detectors(procedure: Procedure, unread: Collection[str]) -> Iterator[Mistake]:
    for name, detector in procedure.detectors.items():
        yield from detector.mistakes_in_limits(procedure.limits)
        for substance in dict.fromkeys([*detector.substances, *detector.ranges]):
            if substance in procedure.substances:
                limits = procedure.substances[substance].limits
                yield from under(f"substances.{substance}", detector.mistakes_in_limits(limits))
            elif substance not in unread:
                yield Mistake(f"detectors.{name}.substances", NO_SUCH(name=substance))
        if detector.other_units and {"noise", "drift"} & {*procedure.limits, *detector.limits}:
            yield Mistake(f"detectors.{name}.other_units", Msg("not possible with a printed limit of noise or drift"))


def _limits_that_nothing_judges(procedure: Procedure) -> Iterator[Mistake]:
    """Such a limit would only look like a requirement."""
    judged = {name for step in procedure.steps for group in step.judges() for name in group}
    for place, names in procedure.stated_limits.items():
        # A name that is no limit at all has been named as that.
        unjudged = (name for name in names if name in DETECTOR_LIMITS and name not in judged)
        yield from (Mistake(f"{place}.{name}", _unjudged(name)) for name in unjudged)


def _unjudged(limit: str) -> Msg:
    return _NO_DRIFT if limit == "drift" else _UNJUDGED


def _names_of(
    step: Step, procedure: Procedure, earlier: Sequence[Listed], unread: Collection[str]
) -> Iterator[Mistake]:
    """What the step names must be there, and what it needs must come before it."""
    ids, kinds = [each.id for each in earlier], [each.kind for each in earlier]
    if step.id in ids:
        yield Mistake("id", Msg("“{name}” is used twice", name=step.id))
    for case in step.cases():
        strangers = [name for name in case.detector or () if name not in (*procedure.detectors, *unread)]
        strangers += [case.module] if case.module and case.module not in procedure.modules else []
        yield from (Mistake("when", NO_SUCH(name=name)) for name in strangers)
    for name in (name for name in step.rests_on if name not in ids):
        yield Mistake("rests_on", Msg("no earlier step is called “{name}”", name=name))
    # A step of an unknown kind may be the one that is needed.
    for kind in step.needs() if set(kinds) <= KINDS.keys() else ():
        if kind not in kinds:
            yield Mistake("kind", Msg("a “{kind}” step must come before it", kind=kind))


def _limits_of(step: Step, procedure: Procedure, whole: bool) -> Iterator[Mistake]:
    """A step must never run without the limit that could fail it."""
    judged = {name for group in step.judges() for name in group}
    own = {each.limit_key for each in step.characteristics() if not each.of_detector}
    in_place_of_the_detectors = {} if own else step.own_limits
    for name in (name for name in in_place_of_the_detectors if name in DETECTOR_LIMITS and name not in judged):
        yield Mistake(f"limits.{name}", _unjudged(name))
    for name, detector in procedure.detectors.items():
        yield from detector.mistakes_in_limits(in_place_of_the_detectors)
        if not whole or own or not step.may_apply_to(name):
            continue
        stated = _limits_for(detector, procedure) | step.own_limits.keys()
        misspelt = not stated.issubset(DETECTOR_LIMITS)
        for group in step.judges():
            if stated.isdisjoint(group) and group not in procedure.only_reported(step) and not misspelt:
                text = Msg(
                    "it has no limit for the detector “{detector}”; give {names} in the step's `limits`, in the "
                    "detector's, or in the file's"
                )
                yield Mistake("limits", text(detector=name, names=" / ".join(f"`{each}`" for each in group)))


def _limits_for(detector: Detector, procedure: Procedure) -> set[str]:
    """The limits that hold for a detector whichever of its substances is used."""
    stated = {*procedure.limits, *detector.limits, *(name for step in procedure.steps for name in step.states())}
    substances = [procedure.substances[name] for name in detector.substances if name in procedure.substances]
    return stated | set.intersection(*(set(each.limits) for each in substances)) if substances else stated
