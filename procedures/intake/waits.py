"""What an operator does to a wait."""

from datetime import datetime

from chromtui.figures import moment, span
from chromtui.messages import Msg, UserError
from chromtui.store.clock import Stamp
from procedures.definition.entries.work import Started, Unbroken
from procedures.definition.fields import Field, Values, stored
from procedures.definition.source import Source
from procedures.intake import recording
from procedures.session import order
from procedures.session.session import Session, past
from procedures.steps.base import Step, Timed

_LONGEST_HEAD_START_S = 1e7


def start_wait(session: Session, step: Timed, since: datetime | None = None) -> None:
    """The instrument settles from now, or by the verifier's word since an earlier moment."""
    already = round((Stamp.now().at - past(since, "since")).total_seconds()) if since else 0
    if already > _LONGEST_HEAD_START_S:
        raise UserError(Msg("that is too long ago; check the date"), "since")
    session.write(Started(step=step.id, already=stored(already, "s") if since else ""))


def _moment(at: datetime | None) -> Stamp:
    return Stamp.now().stated(past(at)) if at else Stamp.now()


def questions(session: Session, step: Timed, at: datetime | None = None) -> list[Field]:
    """What must be answered to end the wait now, or `at`."""
    return step.questions(session.context, session.facts.of(step.id), _moment(at))


def end_wait(session: Session, step: Timed, answers: Values, at: datetime | None = None) -> None:
    """A settling that the program never saw begin is done already, by the verifier's word."""
    context, facts = session.context, session.facts.of(step.id)
    start = step.start(context, facts)
    if not start and not step.between_series:
        session.enter(step, {}, source=Source(attested=True), at=at)
        return
    if (
        start
        and (left := step.left(context, facts, _moment(at)))
        and (not step.may_end_early() or left > step.duration)
    ):
        text = Msg(
            "The wait began at {began}, so {left} of it are lacking. If it began earlier, correct that time first."
        )
        if answers.get("unbroken") != "no":
            raise UserError(text(began=moment(start.at), left=span(left)), "at" if at else "")
    recording.stop_and_collect(session, [step])
    session.enter(step, answers, at=at)


def needs_unbroken_answer(session: Session) -> Timed | None:
    """The wait about which someone who comes back between the two series must be asked."""
    assessment = session.assessment
    if not session.facts.is_open or not assessment.current:
        return None
    for outcome in assessment.outcomes:
        later, wait = outcome.step.as_series, assessment.wait_before(outcome.step)
        first = later.first(session.context) if later else None
        between = first and first.end and not outcome.facts.closing
        # A wait that is over asks this itself.
        if between and wait and (assessment.of(wait).judged or order.awaited(assessment, outcome.step)):
            return wait
    return None


def confirm_unbroken(session: Session, step: Step) -> None:
    session.write(Unbroken(step=step.id))


def log_room(session: Session, step: Timed) -> None:
    """Log the room for the rest of a wait, where the bench has a thermohygrometer."""
    left = step.left(session.context, session.facts.of(step.id), Stamp.now())
    if left and not session.demo and "room" in recording.bench_of(session):
        recording.start(session, recording.plan_job(session, step, {}, kind="room", duration=left))
