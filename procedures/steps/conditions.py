"""Room conditions against their ranges."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Literal, Self

from pydantic import model_validator

from chromtui.figures import Figure, exact
from chromtui.messages import Msg, Wording
from chromtui.metrology.statistics import within
from chromtui.units import parse_quantity
from procedures.definition.context import Context
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.fields import Field, Readings, Values, parse_moment, quantity
from procedures.definition.findings import Room
from procedures.definition.model import ascending, checked
from procedures.definition.outcome import Judgement, Table
from procedures.steps.base import Step

Condition = Literal["temperature", "humidity", "pressure", "voltage", "frequency", "helium_pressure"]
CONDITIONS: dict[str, tuple[Msg, str]] = {
    "temperature": (Msg("Air temperature", "Температура воздуха"), "°C"),
    "humidity": (Msg("Relative humidity", "Относительная влажность"), "%"),
    "pressure": (Msg("Atmospheric pressure", "Атмосферное давление"), "kPa"),
    "voltage": (Msg("Mains voltage", "Напряжение сети"), "V"),
    "frequency": (Msg("Mains frequency", "Частота сети"), "Hz"),
    "helium_pressure": (Msg("Helium inlet pressure", "Давление гелия на входе"), "MPa"),
}
_ROOM = ("temperature", "humidity", "pressure")


def from_to(bounds: Sequence[float], unit: str) -> Msg:
    return Msg("{a} to {b}", "от {a} до {b}", a=exact(bounds[0]), b=exact(bounds[1], unit))


def reading(room: Room, name: str) -> Figure:
    """Four digits, unless that could hide a reading's being out of range."""
    value = room.readings[name]
    return exact(value, CONDITIONS[name][1], 4 if within(value, room.ranges.get(name, (value, value))) else 10)


def _outside(name: str, value: float, bounds: Sequence[float]) -> Msg:
    label, unit = CONDITIONS[name]
    text = Msg("{what} {value} is outside the range {range}.", "{what} {value} вне диапазона {range}.")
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
                    device="room" if name in _ROOM else "",
                )
            )
            if bounds and self.editable:
                title = Msg("{what}: range", "{what}: от; до", what=label)
                default = f"{bounds[0]:g}; {bounds[1]:g}"
                ranges.append(
                    quantity(f"ranges.{name}", title, unit, sign="any", many=True, optional=True, default=default)
                )
        when = Msg("Measured at, if not now", "Время, если не сейчас")
        return [*readings, Field("at", when, parse_moment, optional=True, example="31.03.2027 09:00"), *ranges]

    def conflicts(self, context: Context, values: Readings) -> Mapping[str, Wording]:
        text = Msg("two values are needed, the lower first", "нужны два значения, сначала нижнее")
        return {k: text for k, v in values.items() if k.startswith("ranges.") and (len(v) != 2 or v[0] > v[1])}

    def moments(self, outcome: Judgement) -> list[datetime]:
        return [outcome.values["at"]] if "at" in outcome.values else super().moments(outcome)

    def judge(self, context: Context, out: Judgement) -> Room:
        room = Room(
            {name: out.values[name] for name in CONDITIONS if name in out.values},
            {name: tuple(out.values.get(f"ranges.{name}", self._range(name))) for name in self.ranges},
            next(iter(self.moments(out)), None),
        )
        for name, bounds in room.ranges.items():
            if bounds != self._range(name):
                text = Msg("{what}: the verifier set the range {range}.", "{what}: поверитель задал диапазон {range}.")
                out.notes.append(text(what=CONDITIONS[name][0], range=from_to(bounds, CONDITIONS[name][1])))
            if not within(room.readings[name], bounds):
                out.problems.append(_outside(name, room.readings[name], bounds))
        rows: list[list[object]] = [
            [label, reading(room, name), from_to(room.ranges[name], unit) if name in room.ranges else "—"]
            for name, (label, unit) in CONDITIONS.items()
            if name in room.readings
        ]
        heading: list[object] = [
            Msg("Condition", "Условие"),
            Msg("Measured", "Значение"),
            Msg("Allowed", "Допускается"),
        ]
        out.tables.append(Table(self.title, heading, rows))
        return room


def room_log(step: Step, rows: list[dict[str, str]]) -> list[RoomLogged]:
    """The thermohygrometer's extremes during a step, for the journal."""
    extremes = {}
    for name, (_, unit) in CONDITIONS.items():
        if readings := [parse_quantity(row[name], unit) for row in rows if name in row]:
            extremes[name] = [min(readings), max(readings)]
    return [RoomLogged(step=step.id, extremes=extremes)] if extremes else []


def logged_room_problems(room: Room, logs: Sequence[RoomLogged]) -> list[Wording]:
    """Where the thermohygrometer's log left the ranges during a step."""
    text = Msg("During this step: {fault} Repeat it.", "Во время этого шага: {fault} Повторите его.")
    return [
        text(fault=_outside(name, value, room.ranges[name]))
        for log in logs
        for name, extremes in log.extremes.items()
        for value in sorted(set(extremes))
        if name in room.ranges and not within(value, room.ranges[name])
    ]
