"""Whether the times of the work are possible, and likely."""

from datetime import datetime

from chromtui.figures import moment, span
from chromtui.messages import Msg
from chromtui.store.clock import Stamp
from procedures.definition.context import Context
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.findings import Room
from procedures.definition.outcome import Judgement

DAY = 86400
# Two clocks in one laboratory differ by about this much.
_CLOCKS_DIFFER = 600
_LONG_AGO = 31 * DAY


def check_stated(out: Judgement, key: str, stated: datetime, written: Stamp | None, in_record: bool) -> None:
    """A stated time against the moment when it was journalled. A record may be entered at any later time."""
    ahead = (stated - written.at).total_seconds() if written else 0
    if written and ahead > _CLOCKS_DIFFER:
        text = Msg("{at} is in the future ({key}): by this computer's clock it was entered on {now}.")
        out.problems.append(text(at=moment(stated), key=key, now=moment(written.at)))
    elif -ahead > _LONG_AGO and not in_record:
        text = Msg("{at} is more than a month ago. Check the date.")
        out.doubt("long-ago", text(at=moment(stated)), key)


def check_against_room(context: Context, step: str, out: Judgement, ended: datetime, running: float) -> None:
    """Work that takes `running` seconds and ended then, against the reading of the room that it rests on."""
    room = context.found(step, Room)
    # A demonstration runs faster than the clock.
    if not room or not room.at or context.demo:
        return
    passed, needed = (ended - room.at).total_seconds(), running + _baselines_before(context, step)
    if 0 <= passed < needed:
        text = Msg(
            "The work takes at least {needed}, but ended {passed} after the room was measured ({at}). If it was done "
            "earlier, give the real times."
        )
        out.doubt("too-fast", text(needed=span(needed), passed=span(passed), at=moment(room.at)))
    elif passed > DAY + running:
        stale_room(out, room, passed)


def stale_room(out: Judgement, room: Room, passed: float) -> None:
    if room.at and not out.facts.all(RoomLogged):
        text = Msg("The room was last measured {time} before this series ({at}).")
        out.doubt("room-stale", text(time=span(passed // 3600 * 3600), at=moment(room.at)))


def _baselines_before(context: Context, step: str) -> float:
    """Settling may well begin before the room is measured, so only the records of the zero signal count."""
    earlier = list(context.plan)[: list(context.plan).index(step)]
    room = max((n for n, name in enumerate(earlier) if context.plan[name].kind == "conditions"), default=0)
    return sum(context.plan[name].seconds for name in earlier[room:] if context.plan[name].kind == "baseline")
