"""Whether the times of the work are possible, and likely."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from chromtui.figures import moment, span
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.statistics import at_least
from chromtui.store.clock import Stamp
from procedures.definition.doubt import Doubt
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.facts import StepFacts
from procedures.definition.findings import Interval, Mixture
from procedures.definition.outcome import Judgement
from procedures.doubts.code import Code

_DAY = 86400
# Two clocks in one laboratory differ by about this much.
_CLOCKS_DIFFER = 600
_LONG_AGO = 31 * _DAY

LONG_AGO = Code("long-ago", "A time that was typed on the screens is over a month ago.")
BEFORE_ROOM = Code("before-room", "A series is dated before the room was measured, on the same day.")
TOO_FAST = Code("too-fast", "Less time has passed since the room was measured than the records take.")
ROOM_STALE = Code("room-stale", "The room was last measured over a day before a series, and was not logged.")
SETTLING_SHORT = Code("settling-short", "The instrument settled for less than the document recommends.")
WAIT_SHORTENED = Code("wait-shortened", "The wait between two series was shortened, as the document allows.")
TOO_LATE = Code("too-late", "The wait between two series was longer than needed by a day and by its own length.")
SOLUTION_OLD = Code("solution-old", "A record uses the first series' solution again after longer than it keeps.")
TOO_LONG = Code("too-long", "A timed test of change ran half as long again as it should, or another test ten times.")


def check_stated(out: Judgement, key: str, stated: datetime, written: Stamp | None, in_record: bool) -> None:
    """A stated time against the moment when it was journalled. A record may be entered at any later time."""
    ahead = (stated - written.at).total_seconds() if written else 0
    if written and ahead > _CLOCKS_DIFFER:
        text = Msg("{at} is in the future ({key}): by this computer's clock it was entered on {now}.")
        out.problems.append(text(at=moment(stated), key=key, now=moment(written.at)))
    elif -ahead > _LONG_AGO and not in_record:
        text = Msg("{at} is more than a month ago. Check the date.", at=moment(stated))
        out.doubts.append(LONG_AGO.doubt(text, key))


def before_the_room(key: str, when: datetime, complaint: Wording) -> Doubt:
    return BEFORE_ROOM.doubt(join(": ", [moment(when), complaint]), key)


def against_the_room(
    facts: StepFacts, measured: datetime, ended: datetime, running: float, before: float
) -> Iterator[Doubt]:
    """Work that ran so many seconds and ended then, after other work that took `before` since the room was measured."""
    passed, needed = (ended - measured).total_seconds(), running + before
    if 0 <= passed < needed:
        text = Msg(
            "The work takes at least {needed}, but ended {passed} after the room was measured ({at}). If it was done "
            "earlier, give the real times."
        )
        yield TOO_FAST.doubt(text(needed=span(needed), passed=span(passed), at=moment(measured)))
    else:
        yield from stale_room(facts, measured, ended, running)


def stale_room(facts: StepFacts, measured: datetime, when: datetime, running: float = 0) -> Iterator[Doubt]:
    passed = (when - measured).total_seconds()
    if passed > _DAY + running and not facts.all(RoomLogged):
        text = Msg("The room was last measured {time} before this series ({at}).")
        yield ROOM_STALE.doubt(text(time=span(passed // 3600 * 3600), at=moment(measured)))


def short_settling(waited: float, recommended: float) -> Iterator[Doubt]:
    if not at_least(waited, recommended):
        text = Msg("It settled for {a}, and {b} are recommended.", a=span(waited), b=span(recommended))
        yield SETTLING_SHORT.doubt(text)


def _between_series(waited: float, interval: Interval) -> Msg:
    text = Msg("{got} passed between the series, and the document has {wanted}.")
    return text(got=span(waited), wanted=span(interval.duration))


def shortened_wait(waited: float, interval: Interval) -> Iterator[Doubt]:
    if interval.excuse and not at_least(waited, interval.duration):
        excuse = Msg("The wait was shortened because: {x}", x=interval.excuse)
        yield replace(WAIT_SHORTENED.doubt(_between_series(waited, interval)), excuse=excuse)


def late_series(key: str, waited: float, interval: Interval) -> Iterator[Doubt]:
    """A night or a weekend may fall between; more than that is a slip in the date, or another test."""
    if waited > interval.duration + max(_DAY, interval.duration):
        yield TOO_LATE.doubt(_between_series(waited, interval), key)


def old_solution(mixture: Mixture | None, waited: float) -> Iterator[Doubt]:
    """Of one whose age only the verifier attests. One that we know to be too old is a problem."""
    if mixture and mixture.reused and mixture.keeps and not mixture.made and waited > mixture.keeps:
        text = Msg("The first series' solution is used again after {time}, and it keeps {keeps}. Give the fresh one.")
        yield SOLUTION_OLD.doubt(text(time=span(waited), keeps=span(mixture.keeps)))


def long_test(key: str, elapsed: float, duration: float, of_change: bool) -> Iterator[Doubt]:
    if elapsed > (1.5 if of_change else 10) * duration:
        yield TOO_LONG.doubt(Msg("The limit is for {time}, and this is much longer.", time=span(duration)), key)
