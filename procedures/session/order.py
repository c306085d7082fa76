"""Which steps can be worked on now."""

from chromtui.store.clock import Stamp
from procedures.steps.base import Step, Timed
from procedures.verdict.assessment import Assessment


def running_wait(assessment: Assessment) -> Timed | None:
    """The wait that the session is at, once it has begun and until the operator ends it."""
    current = assessment.current if assessment.context.facts.is_open else None
    wait = current.step.as_timed if current else None
    return wait if wait and wait.start(assessment.context, assessment.of(wait).facts) else None


def awaited(assessment: Assessment, step: Step) -> Stamp | None:
    """When the wait before a series ends, while that is still ahead."""
    wait, now = assessment.wait_before(step), Stamp.now()
    if not wait or (outcome := assessment.of(wait)).status == "passed":
        return None
    left = wait.left(assessment.context, outcome.facts, now)
    return wait.due(assessment.context, outcome.facts, now) if left else None


def wait_ended(assessment: Assessment, step: Step) -> Stamp | None:
    """When the wait before a series ran out, or was cut short."""
    if not (wait := assessment.wait_before(step)):
        return None
    outcome = assessment.of(wait)
    ends = (
        wait.due(assessment.context, outcome.facts, Stamp.now()),
        outcome.status == "passed" and outcome.facts.updated,
    )
    return min((each for each in ends if each), key=lambda each: each.at, default=None)


def can_work_on(assessment: Assessment, step: Step) -> bool:
    """A step that is begun or whose turn has come; during a wait, also one whose grounds are done.

    The series after a wait counts among those, so that it can be armed.
    """
    steps, current = [outcome.step for outcome in assessment.walk], assessment.current
    if assessment.context.facts.of(step.id).begun:
        return True
    if not current or not assessment.context.facts.is_open:
        return False
    if steps.index(step) <= steps.index(current.step):
        return True
    wait = running_wait(assessment)
    done = {outcome.step.id for outcome in assessment.outcomes if outcome.status == "passed"}
    done |= {wait.id} if wait and wait.between_series else set()
    plan = assessment.context.plan[step.id]
    return bool(wait) and not step.as_timed and done >= {*plan.grounds, *plan.follows}
