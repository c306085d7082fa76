"""Holds a session against the laboratory's others, and journals what they say of it."""

from collections.abc import Iterator
from datetime import date

from chromtui.messages import say
from procedures.definition.entries import Entry
from procedures.definition.entries.precedent import Recalled, SeenBefore
from procedures.session import catalog
from procedures.session.session import Session
from procedures.session.summary import Summary

# Sessions of one detector this near in time are attempts at one verification, and may share their figures.
_SAME_WORK_DAYS = 4


def compare(session: Session) -> None:
    if session.demo or not session.facts.is_open:
        return
    this = session.summary()
    others = [
        each for each in catalog.list_sessions()[0] if not (each.demo or each.abandoned or _same_work(each, this))
    ]
    if entries := [*_recalled(session, this, others), *_seen_before(session, this, others)]:
        session.write(*entries)


def _same_work(other: Summary, this: Summary) -> bool:
    apart = abs(date.fromisoformat(other.day) - date.fromisoformat(this.day)).days
    same = (other.serial.casefold(), other.detector) == (this.serial.casefold(), this.detector)
    return same and (other.id == this.id or apart <= _SAME_WORK_DAYS)


def _recalled(session: Session, this: Summary, others: list[Summary]) -> Iterator[Entry]:
    # An unfit instrument has been repaired since, so its figures are no guide.
    last = catalog.earlier([each for each in others if each.verdict == "fit"], this)
    known = session.facts.all(Recalled)
    if last and not (known and known[-1].session == last.id):
        yield Recalled(session=last.id, day=last.day, results=catalog.signed_results(last))


def _seen_before(session: Session, this: Summary, others: list[Summary]) -> Iterator[Entry]:
    known = {mark for entry in session.facts.all(SeenBefore) for mark in entry.marks}
    own = set(this.marks.split()) - known
    for other in others:
        if shared := own.intersection(other.marks.split()):
            own -= shared
            yield SeenBefore(session=other.id, day=other.day, instrument=say(other.instrument()), marks=sorted(shared))
