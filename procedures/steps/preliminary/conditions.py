"""The room's conditions against their ranges."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from chromtui.figures import from_to, moment
from chromtui.messages import Msg, Wording
from chromtui.metrology.statistics import within
from chromtui.units import parse_quantity
from procedures.definition import usual
from procedures.definition.context import Context
from procedures.definition.entries.work import Entered
from procedures.definition.fields import Field, Range, Readings, Values, quantity, stated_time
from procedures.definition.findings import Room
from procedures.definition.mistakes import Mistake, attempt, under
from procedures.definition.model import ascending, checked
from procedures.definition.outcome import Judgement, Table
from procedures.definition.room import CONDITIONS, ROOM, Condition, in_words, outside, reading
from procedures.definition.section import Page, Section
from procedures.doubts.room import edited_range
from procedures.doubts.times import check_stated
from procedures.steps.base import Step


class Conditions(Step):
    ranges: dict[Condition, tuple[str, str]]
    # Noted where they are known, with no range.
    also: list[Condition] = []
    # The document refers to ranges that it does not print.
    editable: bool = False

    def _range(self, name: str) -> tuple[float, float]:
        texts = next(pair for key, pair in self.ranges.items() if key == name)
        low, high = (checked(lambda x: parse_quantity(x, CONDITIONS[name][1]), t) for t in texts)
        return ascending((low, high))

    def mistakes(self) -> Iterator[Mistake]:
        yield from super().mistakes()
        for name in self.ranges:
            yield from under(f"ranges.{name}", attempt(self._range, name))

    def obstacles(self, context: Context, earlier: Sequence[Step]) -> Iterator[Mistake]:
        for name in self.ranges:
            (low, high), possible = self._range(name), usual.GENERAL[name].possible
            if high < possible[0] or low > possible[1]:
                text = Msg("no reading in this range is possible, only {range}")
                yield Mistake(f"ranges.{name}", text(range=from_to(possible, CONDITIONS[name][1])))

    def _wanted_by_others(self, context: Context) -> list[str]:
        """A gas mixture's concentration or a formula depends on these, whether or not the document limits them."""
        substances = context.detector.substances if context.resting_on(self.id, "solution") else []
        of_a_gas = any(context.substance(name).source == "gas" for name in substances)
        cited = (name for name in CONDITIONS if name in context.cited_of(self.id))
        return [*(["temperature", "pressure"] if of_a_gas else []), *cited]

    def fields(self, context: Context, values: Values) -> list[Field]:
        readings, ranges, wanted = [], [], self._wanted_by_others(context)
        for name in dict.fromkeys([*self.ranges, *self.also, *wanted, *(key for key in values if key in CONDITIONS)]):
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
                    example=_middle(name, bounds or usual.GENERAL[name].usual) if bounds or name in wanted else "",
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

    def sample(self, context: Context, field: Field) -> str:
        return field.example if field.key in self._wanted_by_others(context) else super().sample(context, field)

    def room_fields(self, context: Context) -> list[Field]:
        return [one for one in self.fields(context, dict.fromkeys(ROOM, "")) if one.key in ROOM]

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
        elif out.facts.done_at and (entries := out.facts.all(Entered)):
            check_stated(out, "at", datetime.fromisoformat(out.facts.done_at), entries[-1].stamp, out.facts.from_record)
        for name, bounds in room.ranges.items():
            out.doubts += edited_range(name, bounds, self._range(name))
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

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return [one.key for one in out.fields]

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        section = replace(super().section(context, out, page), tables=(), judges=True)
        if not isinstance(room := context.findings.get(self.id), Room):
            return section
        when = Msg("Measured {x}", x=moment(room.at.replace(tzinfo=None))) if room.at else self.title
        ranges = [
            (CONDITIONS[name][0], Msg("allowed {x}", x=from_to(bounds, CONDITIONS[name][1])))
            for name, bounds in room.ranges.items()
        ]
        return replace(section, room=[(when, in_words(room))], entered=[*ranges, *section.entered])


def _middle(name: str, bounds: Range) -> str:
    """Of the part of a range that is possible, since a document may say no more than “up to 80 %”."""
    possible = usual.GENERAL[name].possible
    return f"{(max(bounds[0], possible[0]) + min(bounds[1], possible[1])) / 2:.3g}"
