"""A verification procedure, as its TOML file states it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Annotated, Self

from pydantic import Field, PlainValidator, ValidationError, model_validator

from chromtui.formats.small_files import parse_toml
from chromtui.messages import Msg
from procedures.definition.fields import ONE_OF, REQUIRED
from procedures.definition.model import Document, When, refusal
from procedures.definition.paper import Paper
from procedures.steps.base import Step
from procedures.steps.kinds import KINDS
from procedures.steps.procedure_file.errors import worded
from procedures.steps.procedure_file.placeholders import filled


def _step(table: object) -> Step:
    if not isinstance(table, dict) or (kind := str(table.get("kind"))) not in KINDS:
        raise refusal(ONE_OF(known=", ".join(KINDS)), "kind")
    return filled(KINDS[kind].model_validate(table), table)


class Procedure(Document):
    steps: Annotated[list[Annotated[Step, PlainValidator(_step)]], Field(min_length=1)]
    paper: Paper = Paper()

    def __hash__(self) -> int:
        return hash(self.id)

    def step(self, step_id: str) -> Step:
        return next(step for step in self.steps if step.id == step_id)

    def cases(self) -> list[When]:
        return [case for step in self.steps for case in step.cases()]

    def asks(self, key: str) -> bool:
        """Whether the operations depend on this answer in the header."""
        return any(getattr(case, key) is not None for case in self.cases())

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        for name, detector in self.detectors.items():
            detector.read_limits(self.limits)
            for substance in (*detector.substances, *detector.ranges):
                if substance not in self.substances:
                    raise refusal(_NO_SUCH(name=substance), f"detectors.{name}.substances")
                with _under(f"substances.{substance}"):
                    detector.read_limits(self.substances[substance].limits)
        self._check_limits_are_judged()
        for place, name in self.paper.strangers([step.id for step in self.steps], self.detectors):
            raise refusal(_NO_SUCH(name=name), place)
        for index, step in enumerate(self.steps):
            earlier, place = self.steps[:index], f"steps.{index + 1}"
            if any(other.id == step.id for other in earlier):
                raise refusal(Msg("“{name}” is used twice", name=step.id), f"{place}.id")
            for detector_id in {name for case in step.cases() for name in case.detector or ()} - self.detectors.keys():
                raise refusal(_NO_SUCH(name=detector_id), f"{place}.when")
            for name in set(getattr(step, "substances", ())) - self.substances.keys():
                raise refusal(_NO_SUCH(name=name), f"{place}.substances")
            for name in set(step.rests_on) - {other.id for other in earlier}:
                text = Msg("no earlier step is called “{name}”", name=name)
                raise refusal(text, f"{place}.rests_on")
            for detector in self.detectors.values():
                with _under(place):
                    step.read_limits(detector)
            for name in sorted(step.own_limits.keys() - {name for group in step.judges() for name in group}):
                raise refusal(_UNJUDGED, f"{place}.limits.{name}")
            for kind in step.needs():
                if not any(other.kind == kind for other in earlier):
                    text = Msg("a “{kind}” step must come before it", kind=kind)
                    raise refusal(text, f"{place}.kind")
            for name in self.detectors:
                self._check_detector(step, name, place)
            if step.kind == "stability":
                _check_pair(step, earlier, place)
        return self

    def _check_limits_are_judged(self) -> None:
        """A limit that nothing is held to would only look like a requirement."""
        judged = {name for step in self.steps for group in step.judges() for name in group}
        stated = {
            "limits": list(self.limits),
            **{f"detectors.{key}.limits": list(each.limits) for key, each in self.detectors.items()},
            **{f"substances.{key}.limits": list(each.limits) for key, each in self.substances.items()},
            **{f"steps.{n}": step.states() for n, step in enumerate(self.steps, 1)},
        }
        for place, names in stated.items():
            for name in sorted(set(names) - judged):
                raise refusal(_UNJUDGED, f"{place}.{name}")
        for key, detector in self.detectors.items():
            if detector.other_units and {"noise", "drift"} & {*self.limits, *detector.limits}:
                text = Msg("not possible with a printed limit of noise or drift")
                raise refusal(text, f"detectors.{key}.other_units")

    def _check_detector(self, step: Step, name: str, place: str) -> None:
        """A step must never run without the limit that could fail it."""
        detector = self.detectors[name]
        if step.when and not any(name in (case.detector or [name]) for case in step.when):
            return
        if step.kind == "solution" and not detector.substances:
            raise refusal(REQUIRED, f"detectors.{name}.substances")
        own = getattr(step, "substances", None)
        if own and set(own).isdisjoint(detector.substances):
            raise refusal(ONE_OF(known=", ".join(detector.substances)), f"{place}.substances")
        stated = {*self.limits, *detector.limits, *step.own_limits}
        stated |= {limit for other in self.steps for limit in other.states()}
        if detector.substances:
            stated |= set.intersection(*(set(self.substances[each].limits) for each in detector.substances))
        for group in step.judges():
            if stated.isdisjoint(group):
                raise refusal(REQUIRED, f"detectors.{name}.limits.{group[-1]}")


_UNJUDGED = Msg("no step judges it; see the steps' `parameters`")
_NO_SUCH = Msg("“{name}” is not defined in this file")


def _check_pair(step: Step, earlier: list[Step], place: str) -> None:
    """A second series must not be scaled by a solution that was made for another pair."""
    solution = next((each for each in earlier if each.id in step.meant(earlier, ["solution"])), step)
    certain = not any(each.when for each in earlier if each.kind in ("injections", "solution"))
    before = earlier[: earlier.index(solution)] if solution is not step else earlier
    other = solution.meant(before, ["injections"])[:1] != step.meant(earlier, ["injections"])[:1]
    if certain and getattr(solution, "later", False) and other:
        text = Msg("“{name}” is made for another series; name this one's solution")
        raise refusal(text(name=solution.id), f"{place}.rests_on")


@contextmanager
def _under(place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(error.args[0].inside(place)) from None


@lru_cache(maxsize=32)
def parse_procedure(data: bytes) -> Procedure:
    try:
        return Procedure.model_validate(parse_toml(data))
    except ValidationError as error:
        raise worded(error, data) from None
