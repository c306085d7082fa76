"""Entries become facts."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from procedures.definition.entries import Entry, closing, opening, unattended, work
from procedures.definition.facts import Facts, Injection, StepFacts


def fold(entries: Sequence[Entry]) -> Facts:
    first, *rest = entries
    if not isinstance(first, opening.Opened):
        raise ValueError("a journal begins with its opening")
    facts = Facts(first.header, first)
    for entry in rest:
        apply(entry, facts)
    return facts


def apply(entry: Entry, facts: Facts) -> None:
    """Bring `facts` up to date with one more entry. A kind not named here is only listed in `entries`."""
    if not entry.step:
        facts.entries.append(entry)
    match entry:
        case opening.HeaderCorrected():
            facts.header = entry.header
        case opening.Abandoned():
            facts.abandoned = entry
        case opening.TakenUp():
            facts.abandoned = None
        case closing.Finished():
            facts.finish = entry
        case closing.Amended():
            facts.finish, facts.revision = None, facts.revision + 1
        case closing.Supplied():
            facts.supplied |= entry.values
        case work.Repeated():
            facts.steps[entry.step] = StepFacts(attempt=facts.of(entry.step).attempt + 1)
        case _ if entry.step:
            _apply_to_step(entry, facts.steps.setdefault(entry.step, StepFacts()))


def _apply_to_step(entry: Entry, step: StepFacts) -> None:
    step.entries.append(entry)
    match entry:
        case work.Entered():
            _apply_form(entry, step)
        case work.Started():
            step.started = entry
        case work.SeriesClosed():
            step.closing, step.watched = entry, None
        case work.SeriesReopened():
            step.closing = None
        case unattended.RecordingStarted():
            step.recording, step.options = entry.folder, entry.options
        case unattended.RecordingEnded():
            step.recording = ""
        case unattended.Halted():
            step.watched = None
        case unattended.Watching():
            step.watched = entry if entry.folder else None
            step.options = entry.options
        case _:
            _apply_to_injections(entry, step)


def _apply_form(entry: work.Entered, step: StepFacts) -> None:
    done = entry.stamp.stated(datetime.fromisoformat(entry.at)) if entry.at else entry.stamp
    step.values, step.source = entry.values, entry.source
    step.updated, step.done_at = done, entry.at
    # A correction keeps the time of the measurement, unless it states another.
    if entry.at:
        step.entered = done
    elif entry.anew:
        # A record is read in after the work, so the time of its entry is not the time of the measurement.
        step.entered = None if step.from_record else done


def _apply_to_injections(entry: Entry, step: StepFacts) -> None:
    match entry:
        case work.Injected():
            step.injections.append(Injection(len(step.injections) + 1, entry.values, entry.source, entry.stamp))
            step.closing = None
        case work.Revised():
            injection = step.injections[entry.injection - 1]
            injection.values, injection.source = entry.values, entry.source
        case work.Reintegrated():
            for number, peak in entry.peaks.items():
                injection = step.injections[number - 1]
                injection.values = peak["values"]
                injection.source = replace(injection.source, details=injection.source.details | peak["details"])
        case work.Withdrawn():
            step.injections.pop()
        case work.Excluded():
            injection = step.injections[entry.injection - 1]
            injection.excluded, injection.cause = entry.reason, entry.cause
        case work.Restored():
            injection = step.injections[entry.injection - 1]
            injection.excluded, injection.cause = "", None
