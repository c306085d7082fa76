"""What to look at once an instrument has failed."""

from chromtui.messages import Wording
from procedures.definition import causes
from procedures.verdict.assessment import Assessment


def usual_causes(assessment: Assessment) -> list[Wording]:
    """One sentence or two for each way in which the instrument failed."""
    failed = (outcome for outcome in assessment.outcomes if outcome.status == "failed")
    missed = (result.of.cause for outcome in failed for result in outcome.results if result.passed is False)
    # A bare converter has no column or detector to blame.
    electrical = not assessment.context.detector.substances
    return list(dict.fromkeys(causes.WIRING if electrical else cause for cause in missed if cause))
