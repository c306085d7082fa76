"""An unattended series whose control peak is gone is stopped: the vial is empty, say, or the flame is out."""

from statistics import median

from chromtui.messages import Msg, freeze
from hardware import recorder
from procedures.definition.entries.unattended import Halted, RecordingStarted, Watching
from procedures.definition.outcome import Row
from procedures.session.session import Session
from procedures.steps.base import Series

# One such injection may be a bubble or a blank.
_IN_A_ROW = 2
# What is found where the peak was, and is this much smaller, is not the peak.
_TRACE = 0.05


def halt_if_lost(session: Session, step: Series) -> None:
    outcome = session.outcome(step)
    facts = outcome.facts
    begun = [*facts.all(RecordingStarted), *facts.all(Watching), *facts.all(Halted)]
    latest = max(begun, key=lambda entry: entry.number, default=None)
    if not latest or isinstance(latest, Halted) or not (facts.recording or facts.watched):
        return
    count = sum(entry.kind == "injection" and entry.number > latest.number for entry in facts.entries)
    # Until its dose is entered, a series is not judged.
    rows = outcome.rows or step.rows(session.context, facts.injections)
    earlier, last = rows[:-_IN_A_ROW], rows[-_IN_A_ROW:]
    first = step.first(session.context)
    if count < _IN_A_ROW or not all(_is_lost(row, list(first.rows) if first else earlier) for row in last):
        return
    why = Msg(
        "The series was stopped, since injections {a} and {b} have no control peak. "
        "Check the vial, the syringe, the gases and the detector, then exclude them and go on."
    )
    # First, so that a kill between the two leaves no recorder running behind a journal that says it was stopped.
    if facts.recording:
        recorder.stop(session.folder / facts.recording)
    session.write(Halted(step=step.id, why=freeze(why(a=last[0].injection.number, b=last[-1].injection.number))))


def _is_lost(row: Row, usual: list[Row]) -> bool:
    for name in ("area", "height"):
        sizes = [each.figures[name] for each in usual if each.retained and name in each.figures]
        if sizes and name in row.figures:
            return row.figures[name] < _TRACE * median(sizes)
    return row.injection.source.details.get("missing", False)
