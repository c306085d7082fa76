"""What every step has. A kind adds its settings in the procedure file, its fields and its judgement."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Protocol

import pydantic

from chromtui.messages import Counted, Msg, UserError, Wording
from procedures.definition.context import Context, Signal
from procedures.definition.fields import Field, Parsed, Readings, Values, parse
from procedures.definition.findings import Finding
from procedures.definition.model import Detector, Model, Name, Text, When, Words
from procedures.definition.outcome import Judgement
from procedures.definition.result import LABELS, Result
from procedures.definition.source import Details

if TYPE_CHECKING:
    from chromtui.formats import Channel
    from chromtui.trace import Trace


class Step(Model):
    id: Name
    kind: str
    title: Text
    clause: Words
    instruction: Text
    help: Text | None = None
    # Goes into the protocol: where our reading departs from the print.
    note: Text | None = None
    # The step's table in a record file, where that is not its id.
    record: str = ""
    when: list[When] = []
    # The earlier steps that it rests on. Of a kind that it needs and does not name, the nearest is meant.
    rests_on: list[Name] = []
    # Limits for this step alone, in place of the detector's.
    own_limits: dict[str, str] = pydantic.Field({}, alias="limits")

    # Kinds of earlier step whose problems void this one's figures.
    grounds: ClassVar[tuple[str, ...]] = ()
    # Kinds of earlier step whose findings it uses, though their problems do not void it.
    reads: ClassVar[tuple[str, ...]] = ()

    def ground_kinds(self) -> tuple[str, ...]:
        return self.grounds

    def read_kinds(self) -> tuple[str, ...]:
        return self.reads

    def follow_kinds(self) -> tuple[str, ...]:
        """Kinds of earlier step whose repetition means doing this one again. A new baseline only changes the sums."""
        return tuple(kind for kind in self.ground_kinds() if kind != "baseline")

    def needs(self) -> tuple[str, ...]:
        """Kinds of step that the procedure must list earlier."""
        return tuple(kind for kind in (*self.ground_kinds(), *self.read_kinds()) if kind != "settle")

    @property
    def table(self) -> str:
        return self.record or self.id

    def cases(self) -> list[When]:
        return self.when

    def judges(self) -> list[tuple[str, ...]]:
        """Groups of limits; the procedure must provide one of each."""
        return []

    def wanted_limits(self, context: Context) -> list[tuple[str, ...]]:
        """Those of the groups that this verification needs."""
        return self.judges()

    def limits(self, context: Context) -> list[Result]:
        """The limits that it will be held to, to show before there is a figure."""
        units, limits = context.detector.limit_units(context.signal.unit), context.limits(self.id)
        names = (name for group in self.wanted_limits(context) for name in group if name in limits)
        return [Result(name, limits[name], units[name], limits[name]) for name in names]

    def meant(self, earlier: Sequence["Step"], kinds: Iterable[str]) -> tuple[str, ...]:
        """Of each kind, the steps that this one names, or else the nearest."""
        by_kind = ([each.id for each in earlier if each.kind == kind] for kind in kinds)
        return tuple(name for ids in by_kind for name in [each for each in ids if each in self.rests_on] or ids[-1:])

    def read_limits(self, detector: Detector) -> dict[str, float]:
        return detector.read_limits(self.own_limits)

    def marks(self, out: Judgement) -> list[object]:
        """What no other verification could give exactly, unless it was copied."""
        return list(filter(None, [out.facts.source.details.get("fingerprint")]))

    def states(self) -> list[str]:
        """The limits that this step provides."""
        return []

    def seconds(self, context: Context) -> float:
        """About how long the instrument is kept busy."""
        return 0

    def result_name(self, name: str) -> str:
        return name

    def fields(self, context: Context, values: Values) -> list[Field]:
        return []

    def conflicts(self, context: Context, values: Readings) -> Iterator[tuple[str, Wording]]:
        """Values that are fine one by one but not together: each key with its complaint."""
        yield from ()

    def parse(
        self, context: Context, values: Values, from_record: bool = False, fields: list[Field] | None = None
    ) -> Parsed:
        fields = self.fields(context, values) if fields is None else fields
        parsed = parse(fields, values, from_record)
        if not parsed.complaints:
            # A step's own lists of quantities are the columns of one table.
            columns = [one.key for one in fields if one.many and one.base and "." not in one.key]
            parsed.errors |= unequal(parsed.values, *columns) or dict(self.conflicts(context, parsed.values))
        return parsed

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        """A record's table with the choices that it makes by having a key."""
        return values

    def advice(self, context: Context, values: Values) -> list[Wording]:
        """What to tell the operator while the form is still incomplete."""
        return []

    def sample(self, context: Context, field: Field) -> str:
        """What a demonstration puts in a field."""
        return field.default or ("" if field.optional else field.example)

    def moments(self, outcome: Judgement) -> list[datetime]:
        """When the step's measurements were made."""
        facts = outcome.facts
        return [facts.entered.at] if facts.entered else []

    @abstractmethod
    def judge(self, context: Context, out: Judgement) -> Finding | None:
        """Fill in `out` from `out.values`, and return what later steps may rest on."""

    def hold(self, context: Context, out: Judgement, name: str, value: float, **more: Any) -> None:
        """Hold a figure against its limit, which must be known."""
        limit = context.limits(self.id).get(name)
        out.results.append(Result(name, value, context.detector.limit_units(context.signal.unit)[name], limit, **more))
        if limit is None and self.awaits_limits(context, [name]):
            out.judged = False
        elif limit is None:
            text = Msg("No limit is entered for “{what}”. Add it in the step with the limits.")
            out.problems.append(text(what=LABELS[name]))

    def awaits_limits(self, context: Context, names: Iterable[str]) -> bool:
        """Whether such a limit was typed, or follows from an earlier step, and is missing for that step's fault."""
        for source in context.plan[self.id].sources:
            typed = context.facts.of(source).values or {}
            if context.plan[source].kind == "limits" and not typed.keys().isdisjoint(names):
                return True
            if context.plan[source].kind in ("converter", "solution") and source not in context.findings:
                return True
        return False


class Derived(Step):
    """A step with nothing to enter, computed from earlier ones."""


class Recording(NamedTuple):
    """What the bench is to do for a step."""

    duration: float
    kind: Literal["runs", "staircase", "playback"] = "runs"
    levels: tuple[float, ...] = ()
    peaks: tuple[tuple[float, float, float], ...] = ()
    areas: bool = True


class Unusable(UserError):
    """A file that was read, but gives no figure. That leaves a verification incomplete; it is no bad input."""


class Measurement(NamedTuple):
    values: Values
    details: Details


class Opened(NamedTuple):
    # In the detector's unit.
    channel: "Channel"
    # What tells this injection from any other.
    identity: Details

    def whole_trace(self) -> "Trace":
        trace = self.channel.trace
        if trace is None:
            raise UserError(Msg("this file is a report and holds no signal"))
        if trace.interrupted:
            raise Unusable(Msg("The recording was interrupted. Repeat it."))
        return trace


class Readable(Protocol):
    """A file or a recording, as a step sees it."""

    def channel(self, signal: Signal, options: Readings) -> Opened: ...

    def text(self) -> str: ...


class Measured(Step):
    """A step whose fields can be typed, or filled from a file or a recording."""

    def seconds(self, context: Context) -> float:
        return self.recording(context).duration

    @abstractmethod
    def recording(self, context: Context) -> Recording: ...

    @abstractmethod
    def options(self, context: Context) -> list[Field]:
        """How a file is to be read."""

    def usual_options(self, context: Context) -> dict[str, str]:
        return {one.key: one.complete(one.default) for one in self.options(context) if one.default}

    @abstractmethod
    def measure(self, context: Context, file: Readable, options: Readings) -> Measurement: ...


def unequal(values: Readings, *keys: str) -> dict[str, Wording]:
    """Complaints about the lists that are not as long as the first."""
    given = [key for key in keys if key in values]
    text = Counted("{n} value, but the first list has {m}", "{n} values, but the first list has {m}")
    return {
        key: text(n=len(values[key]), m=len(values[given[0]]))
        for key in given
        if len(values[key]) != len(values[given[0]])
    }
