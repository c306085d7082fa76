"""A step with its judgement."""

from dataclasses import dataclass
from typing import Literal

from chromtui.messages import Msg, Wording
from procedures.definition.outcome import Judgement
from procedures.steps.base import Step

Status = Literal["todo", "problem", "failed", "passed"]


@dataclass(kw_only=True)
class Outcome(Judgement):
    step: Step
    # False where this step, or one that it rests on, has a problem.
    valid: bool = False

    @property
    def failures(self) -> list[Wording]:
        """The instrument's misses, whether or not they count."""
        missed = Msg("{what}: {value}, allowed {limit}")
        return [
            *(check.failure(self.step.title) for check in self.checks if not check.passed),
            *(
                missed(
                    what=result.full_label if result.of.has_bounds else result.label,
                    value=result.figures()[0],
                    limit=result.allowed(),
                )
                for result in self.results
                if result.fails_the_instrument
            ),
        ]

    @property
    def status(self) -> Status:
        if self.problems:
            return "problem"
        if not self.judged:
            return "todo"
        if self.failures:
            return "failed" if self.valid else "problem"
        return "passed"
