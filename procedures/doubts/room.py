"""The room's ranges, and its log."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from chromtui.figures import from_to, moment
from chromtui.messages import Msg
from chromtui.metrology.statistics import within
from procedures.definition.doubt import Doubt
from procedures.definition.entries.unattended import LoneReading
from procedures.definition.fields import Range
from procedures.definition.findings import Room
from procedures.definition.room import CONDITIONS, outside
from procedures.doubts.code import Code

RANGE_EDITED = Code("range-edited", "The verifier changed a range of the room's conditions.")
ROOM_READING = Code(
    "room-reading", "A lone logged reading is out of range between good ones. Confirming it sets it aside."
)


def edited_range(name: str, used: Range, printed: Range) -> Iterator[Doubt]:
    if used != printed:
        label, unit = CONDITIONS[name]
        text = Msg("{what}: the verifier set the range {range} in place of {printed}.")
        said = text(what=label, range=from_to(used, unit), printed=from_to(printed, unit))
        yield RANGE_EDITED.doubt(said, f"ranges.{name}")


def lone_readings(room: Room, readings: Sequence[LoneReading]) -> Iterator[Doubt]:
    text = Msg(
        "One logged reading, at {at}, between good ones: {fault} Set it aside with a reason, or repeat the step."
    )
    for number, each in enumerate(readings, 1):
        if (bounds := room.ranges.get(each.condition)) and not within(each.value, bounds):
            at = moment(datetime.fromisoformat(each.at)) if each.at else "—"
            said = text(at=at, fault=outside(each.condition, each.value, bounds))
            yield ROOM_READING.doubt(said, f"{each.condition}-{number}")
