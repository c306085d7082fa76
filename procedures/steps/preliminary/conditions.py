"""Room conditions against their ranges: as typed, and as logged during a step."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Literal, Self

from pydantic import model_validator

from chromtui.figures import Figure, exact, moment
from chromtui.messages import Msg, Wording
from chromtui.metrology.statistics import within
from chromtui.units import parse_quantity
from procedures.definition import usual
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.entries import Entry
from procedures.definition.entries.unattended import LoneReading, RoomLogged
from procedures.definition.fields import Field, Range, Readings, Values, quantity, stated_time
from procedures.definition.findings import Room
from procedures.definition.model import ascending, checked
from procedures.definition.outcome import Judgement, Table
from procedures.doubts.magnitudes import from_to
from procedures.doubts.times import check_stated
from procedures.steps.base import Step

Condition = Literal["temperature", "humidity", "pressure", "voltage", "frequency", "helium_pressure"]
CONDITIONS: dict[str, tuple[Msg, str]] = {
    "temperature": (Msg("Air temperature"), "°C"),
    "humidity": (Msg("Relative humidity"), "%"),
    "pressure": (Msg("Atmospheric pressure"), "kPa"),
    "voltage": (Msg("Mains voltage"), "V"),
    "frequency": (Msg("Mains frequency"), "Hz"),
    "helium_pressure": (Msg("Helium inlet pressure"), "MPa"),
}
# A room does not leave its range and come back within a minute; more such readings than this are no glitch.
_MOST_LONE = 3
ROOM = ("temperature", "humidity", "pressure")


def reading(room: Room, name: str) -> Figure:
    """Four digits, unless that could hide a reading's being out of range."""
    value = room.readings[name]
    return exact(value, CONDITIONS[name][1], 4 if within(value, room.ranges.get(name, (value, value))) else 10)


def outside(name: str, value: float, bounds: Range) -> Msg:
    label, unit = CONDITIONS[name]
    text = Msg("{what} {value} is outside the range {range}.")
    return text(what=label, value=Figure(value, unit, 10, trim=True), range=from_to(bounds, unit))


class Conditions(Step):
    ranges: dict[Condition, tuple[str, str]]
    # Noted where they are known, with no range.
    also: list[Condition] = []
    # The document refers to ranges that it does not print.
    editable: bool = False

    def _range(self, name: str) -> tuple[float, float]:
        texts = next(pair for key, pair in self.ranges.items() if key == name)
        low, high = (checked(lambda x: parse_quantity(x, CONDITIONS[name][1]), t, f"ranges.{name}") for t in texts)
        return ascending((low, high))

    @model_validator(mode="after")
    def _ranges_are_readable(self) -> Self:
        for name in self.ranges:
            self._range(name)
        return self

    def fields(self, context: Context, values: Values) -> list[Field]:
        readings, ranges = [], []
        for name in dict.fromkeys([*self.ranges, *self.also, *(key for key in values if key in CONDITIONS)]):
            label, unit = CONDITIONS[name]
            bounds = self._range(name) if name in self.ranges else None
            readings.append(
                quantity(
                    name,
                    label,
                    unit,
                    sign="any" if name == "temperature" else "positive",
                    most=100 if name == "humidity" else None,
                    optional=not bounds,
                    example=f"{sum(bounds) / 2:.3g}" if bounds else "",
                    hint=from_to(bounds, unit) if bounds else None,
                    device="room" if name in ROOM else "",
                    bounds=usual.GENERAL[name],
                )
            )
            if bounds and self.editable:
                title = Msg("{what}: range", what=label)
                default = f"{bounds[0]:g}; {bounds[1]:g}"
                ranges.append(
                    quantity(f"ranges.{name}", title, unit, sign="any", many=True, optional=True, default=default)
                )
        when = Msg("Measured at, if not now")
        return [*readings, stated_time("at", when, "31.03.2027 09:00"), *ranges]

    def conflicts(self, context: Context, values: Readings) -> Iterator[tuple[str, Wording]]:
        text = Msg("two values are needed, the lower first")
        return ((k, text) for k, v in values.items() if k.startswith("ranges.") and (len(v) != 2 or v[0] > v[1]))

    def moments(self, outcome: Judgement) -> list[datetime]:
        return [outcome.values["at"]] if "at" in outcome.values else super().moments(outcome)

    def judge(self, context: Context, out: Judgement) -> Room:
        room = Room(
            {name: out.values[name] for name in CONDITIONS if name in out.values},
            {name: tuple(out.values.get(f"ranges.{name}", self._range(name))) for name in self.ranges},
            next(iter(self.moments(out)), None),
        )
        if "at" in out.values:
            check_stated(out, "at", out.values["at"], out.facts.updated, out.facts.from_record)
        for name, bounds in room.ranges.items():
            if bounds != self._range(name):
                text = Msg("{what}: the verifier set the range {range} in place of {printed}.")
                label, unit = CONDITIONS[name]
                said = text(what=label, range=from_to(bounds, unit), printed=from_to(self._range(name), unit))
                out.doubt("range-edited", said, f"ranges.{name}")
            if not within(room.readings[name], bounds) and all(each.key != name for each in out.impossible):
                out.problems.append(outside(name, room.readings[name], bounds))
        rows = [
            [label, reading(room, name), from_to(room.ranges[name], unit) if name in room.ranges else "—"]
            for name, (label, unit) in CONDITIONS.items()
            if name in room.readings
        ]
        heading = [Msg("Condition"), Msg("Measured"), Msg("Allowed")]
        out.tables.append(Table(self.title, heading, rows))
        return room


def room_log(step: Step, rows: Sequence[Mapping[str, str]], room: Room, gaps: str = "") -> list[Entry]:
    """The extremes of each condition for the journal, and apart from them each lone reading out of range."""
    extremes, lone = {}, []
    for name, (_, unit) in CONDITIONS.items():
        logged = [(row.get("at", ""), parse_quantity(row[name], unit)) for row in rows if name in row]
        bounds = room.ranges.get(name)
        off = {n for n, (_, value) in enumerate(logged) if bounds and not within(value, bounds)}
        glitches = len(off) <= min(_MOST_LONE, len(logged) // 3) and not any(n + 1 in off for n in off)
        apart = sorted(off) if glitches else []
        lone += [LoneReading(step=step.id, condition=name, at=logged[n][0], value=logged[n][1]) for n in apart]
        if kept := [value for n, (_, value) in enumerate(logged) if n not in apart]:
            extremes[name] = [min(kept), max(kept)]
    return [RoomLogged(step=step.id, extremes=extremes, reason=gaps), *lone] if extremes else []


def logged_room_problems(room: Room, logs: Sequence[Entry]) -> list[Wording]:
    """Where the log left the ranges."""
    text = Msg("During this step: {fault} Repeat it.")
    return [
        text(fault=outside(name, value, room.ranges[name]))
        for log in logs
        if isinstance(log, RoomLogged)
        for name, extremes in log.extremes.items()
        for value in sorted(set(extremes))
        if name in room.ranges and not within(value, room.ranges[name])
    ]


def lone_doubts(room: Room, readings: Sequence[LoneReading]) -> list[Doubt]:
    text = Msg(
        "One logged reading, at {at}, between good ones: {fault} Set it aside with a reason, or repeat the step."
    )
    doubts = []
    for n, each in enumerate(readings, 1):
        if (bounds := room.ranges.get(each.condition)) and not within(each.value, bounds):
            at = moment(datetime.fromisoformat(each.at)) if each.at else "—"
            said = text(at=at, fault=outside(each.condition, each.value, bounds))
            doubts.append(Doubt("room-reading", said, f"{each.condition}-{n}"))
    return doubts
