"""What the journal shows to be waiting for a person, in work that went on without one."""

from collections.abc import Iterator

from chromtui.messages import Counted, Msg, Wording, join, thaw
from procedures.definition.entries.unattended import (
    FileSeen,
    Halted,
    RecordingEnded,
    RecordingStarted,
    RoomLogged,
    Watching,
)
from procedures.definition.entries.work import Figured
from procedures.definition.facts import StepFacts
from procedures.definition.room import logged_room_problems
from procedures.session.summary import Call, call_for
from procedures.steps.base import Series
from procedures.verdict.assessment import Assessment
from procedures.verdict.outcome import Outcome

# Why a person is called: the event, a key that tells it from an earlier one of its kind, and the words.
_Cause = tuple[str, int, Wording]


def calls(assessment: Assessment) -> Iterator[Call]:
    for outcome in assessment.outcomes:
        for event, key, text in _of_step(assessment, outcome):
            yield call_for(event, join(": ", [outcome.step.title, text]), outcome.step.id, key)


def _of_step(assessment: Assessment, outcome: Outcome) -> Iterator[_Cause]:
    facts = outcome.facts
    for problem in logged_room_problems(assessment.context.room, facts.all(RoomLogged))[:1]:
        yield "room", facts.attempt, problem
    ran_unattended = bool(facts.all(RecordingStarted)) or bool(facts.all(Watching))
    if outcome.status == "passed" or not ran_unattended:
        return
    since = _last_attended(facts)
    halts = [each for each in facts.all(Halted) if each.number > since]
    ends = [each for each in facts.all(RecordingEnded) if each.number > since]
    closed = facts.closing and facts.closing.number > since
    if not closed:
        yield from _of_breaks(halts, ends)
    if (series := outcome.step.as_series) and not closed:
        yield from _of_series(series, outcome, since, bool(halts))
    elif ends:
        yield from _of_recorded_figures(outcome, ends[-1])


def _last_attended(facts: StepFacts) -> int:
    """The number of the latest entry in which a person began the work or typed figures. All before it is dealt with."""
    starts = [each.number for each in facts.entries if isinstance(each, RecordingStarted | Watching) and each.folder]
    typed = [each.number for each in facts.all(Figured) if each.source.origin == "typed" and each.values]
    return max(starts + typed, default=0)


def _of_breaks(halts: list[Halted], ends: list[RecordingEnded]) -> Iterator[_Cause]:
    for halt in halts:
        yield "peak-gone", halt.number, thaw(halt.why)
    for end in ends:
        if end.state in ("failed", "interrupted"):
            why = thaw(end.problem) if end.problem else Msg("it broke off")
            yield "recording-failed", end.number, Msg("the recording failed: {why}", why=why)


def _of_recorded_figures(outcome: Outcome, last_end: RecordingEnded) -> Iterator[_Cause]:
    """A recording that ran to its end still needs a person if its figures do not pass."""
    facts = outcome.facts
    if not facts.recording and facts.source.origin == "live" and last_end.state == "finished":
        for text in [*outcome.problems, *outcome.failures][:1]:
            yield "figures", last_end.number, text


def _of_series(step: Series, outcome: Outcome, since: int, halted: bool) -> Iterator[_Cause]:
    facts = outcome.facts
    asked = [each for each in facts.injections if each.source.fault and not each.excluded]
    if asked and not halted:
        text = Msg("injection {n}: {fault}", n=asked[0].number, fault=thaw(asked[0].source.fault))
        yield "figures", facts.entries[0].number + asked[0].number, text
    refused = [each for each in facts.refused if each.number > since]
    if refused:
        text = Counted("{n} file not taken; {fault}", "{n} files not taken; {fault}")
        # A person is called again for each new cause, and not for each file.
        firsts = {
            each.cause: each.number for each in reversed(facts.all(FileSeen)) if each.fault and each.number > since
        }
        yield "file-refused", max(firsts.values()), text(n=len(refused), fault=thaw(refused[-1].fault))
    if not facts.recording and not asked and facts.retained >= step.least:
        text = Msg("it has enough injections; look it over and close it")
        yield "series-ready", since, text
