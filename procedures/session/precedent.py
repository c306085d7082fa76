"""Holds a session against the laboratory's others, and journals what they say of it."""

from collections.abc import Iterator
from datetime import date

from chromtui.messages import say
from procedures.definition.entries import Entry
from procedures.definition.entries.precedent import Recalled, SeenBefore
from procedures.session import catalog
from procedures.session.session import Session
from procedures.session.summary import Summary
from procedures.verdict.precedent import marks

# Sessions of one detector this near in time are attempts at one verification, and may share their figures.
_SAME_WORK_DAYS = 4


def compare(session: Session) -> None:
    if session.demo or not session.facts.is_open:
        return
    others = [each for each in catalog.list_sessions()[0] if not each.demo and each.id != session.id.lstrip(".")]
    this = session.summary()
    others = [each for each in others if not (each.abandoned or _same_work(each, this))]
    if entries := [*_recalled(session, this, others), *_seen_before(session, others)]:
        session.write(*entries)


def _same_work(other: Summary, this: Summary) -> bool:
    apart = abs((date.fromisoformat(other.day) - date.fromisoformat(this.day)).days)
    return (other.serial.casefold(), other.detector) == (
        this.serial.casefold(),
        this.detector,
    ) and apart <= _SAME_WORK_DAYS


def _recalled(session: Session, this: Summary, others: list[Summary]) -> Iterator[Entry]:
    # An unfit instrument has been repaired since, so its figures are no guide.
    last = catalog.earlier([each for each in others if each.verdict == "fit"], this)
    known = session.facts.all(Recalled)
    if last and not (known and known[-1].session == last.id):
        yield Recalled(session=last.id, day=last.day, results=last.results)


def _seen_before(session: Session, others: list[Summary]) -> Iterator[Entry]:
    known = {mark for entry in session.facts.all(SeenBefore) for mark in entry.marks}
    own = set(marks(session.assessment.outcomes)) - known
    for other in others:
        if shared := own.intersection(other.marks):
            own -= shared
            yield SeenBefore(session=other.id, day=other.day, instrument=say(other.instrument()), marks=sorted(shared))
