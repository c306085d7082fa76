"""The conditions of a room, and its log against their ranges."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal

from chromtui.figures import Figure, exact, from_to
from chromtui.messages import Msg, Wording, join, lowered
from chromtui.metrology.statistics import within
from chromtui.units import parse_quantity
from procedures.definition.entries import Entry
from procedures.definition.entries.unattended import LoneReading, RoomLogged
from procedures.definition.fields import Range
from procedures.definition.findings import Room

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
# As both prescribed forms list them.
_ORDER = tuple(dict.fromkeys(["temperature", "pressure", "humidity", *CONDITIONS]))


def reading(room: Room, name: str) -> Figure:
    """Four digits, unless that could hide a reading's being out of range."""
    value = room.readings[name]
    return exact(value, CONDITIONS[name][1], 4 if within(value, room.ranges.get(name, (value, value))) else 10)


def outside(name: str, value: float, bounds: Range) -> Msg:
    label, unit = CONDITIONS[name]
    text = Msg("{what} {value} is outside the range {range}.")
    return text(what=label, value=Figure(value, unit, 10, trim=True), range=from_to(bounds, unit))


def room_log(step: str, rows: Sequence[Mapping[str, str]], room: Room, gaps: str = "") -> list[Entry]:
    """The extremes of each condition for the journal, and apart from them each lone reading out of range."""
    extremes, lone = {}, []
    for name, (_, unit) in CONDITIONS.items():
        logged = [(row.get("at", ""), parse_quantity(row[name], unit)) for row in rows if name in row]
        bounds = room.ranges.get(name)
        off = {n for n, (_, value) in enumerate(logged) if bounds and not within(value, bounds)}
        glitches = len(off) <= min(_MOST_LONE, len(logged) // 3) and not any(n + 1 in off for n in off)
        apart = sorted(off) if glitches else []
        lone += [LoneReading(step=step, condition=name, at=logged[n][0], value=logged[n][1]) for n in apart]
        if kept := [value for n, (_, value) in enumerate(logged) if n not in apart]:
            extremes[name] = [min(kept), max(kept)]
    return [RoomLogged(step=step, extremes=extremes, reason=gaps), *lone] if extremes else []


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


def in_words(readings: Room) -> Wording:
    present = (name for name in _ORDER if name in readings.readings)
    return join(", ", (join(" ", [lowered(CONDITIONS[name][0]), reading(readings, name)]) for name in present))


def logged_ranges(logs: list[RoomLogged], order: Iterable[str] = _ORDER) -> Iterator[tuple[Wording, Wording]]:
    for name in order:
        if values := [x for log in logs for x in log.extremes.get(name, ())]:
            yield CONDITIONS[name][0], from_to((min(values), max(values)), CONDITIONS[name][1])
