"""What a step is. This file is the whole contract between a kind of step and the rest of the program.

A kind subclasses `Step` and is listed in `kinds.py`. Its pydantic fields are its settings in the procedure file. It
must write `judge`, and nearly always writes `fields` and `characteristics`. All else has a default that works.

A step is pure: it reads no file, clock or port. It gets a `Context`, which never changes, and fills in a `Judgement`.

Three abilities, at the end of this file, let a kind do more than fill in a form: `Measured` takes its figures from a
file or a recording, `Timed` is a wait, and `Series` takes injections. Other rooms ask `step.as_series` and the like,
and never what kind a step is.
"""

from abc import abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Literal, Self, final

import pydantic

from chromtui.messages import Msg, Wording
from chromtui.store.clock import Stamp
from chromtui.units import parse_number
from procedures.definition.context import Context, Signal
from procedures.definition.facts import Injection, StepFacts
from procedures.definition.fields import ONE_OF, REQUIRED, Field, Parsed, Readings, Values, parse, signed, unequal
from procedures.definition.findings import Finding, Readout, Replicates
from procedures.definition.mistakes import Mistake, attempt
from procedures.definition.model import (
    UNSAID,
    Detector,
    Document,
    Model,
    Name,
    Seconds,
    Text,
    When,
    checked,
    in_place_of_unsaid,
    positive,
)
from procedures.definition.outcome import Advice, Judgement, Row
from procedures.definition.quantities import Quantity
from procedures.definition.result import Characteristic, Result, Working
from procedures.definition.section import Page, Section, Topic, usual_section
from procedures.steps.demonstration import zero_signal
from procedures.steps.reading.measurement import Measurement, Readable, Recording

if TYPE_CHECKING:
    from chromtui.trace import Trace


class Step(Model):
    # The settings that every step has in the procedure file.

    id: Name
    kind: str
    title: Text
    # Of the document, where it has clauses.
    clause: str = ""
    # By default, its title.
    instruction: Text = UNSAID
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

    # What a kind may say of itself.

    # Kinds of earlier step whose problems void this one's figures. A measurement names "conditions" at the least.
    grounds: ClassVar[tuple[str, ...]] = ()
    # Kinds of earlier step whose findings it uses, though their problems do not void it.
    reads: ClassVar[tuple[str, ...]] = ()
    # Its finding holds limits for later steps: ones typed from the instrument's papers, or ones that follow from it.
    gives_limits: ClassVar[Literal["", "typed", "derived"]] = ""
    # What is entered in it stays the same from one verification of an instrument to the next, and is offered again.
    lasting: ClassVar[bool] = False
    # It prepares the solution or the gas that a series is run on.
    makes_mixture: ClassVar[bool] = False
    # The part of a prescribed form of protocol that it fills, if any.
    topic: ClassVar[Topic | None] = None
    # The faults of a demonstration's instrument that it reveals, as `chromtui demo --fault` names them.
    faults: ClassVar[tuple[str, ...]] = ()

    # ---- What is entered.

    @property
    def computed(self) -> bool:
        """It has nothing to enter, and is worked out from the steps before it."""
        return False

    @property
    def has_formulas(self) -> bool:
        """It has `mistakes_in_context` to look for."""
        return False

    @property
    def takes_rows(self) -> bool:
        """Its table in a record may have lists of lists, which `from_record` gets as `key.1`, `key.2` and so on."""
        return False

    def fields(self, context: Context, values: Values) -> list[Field]:
        """Its form, which is also its table in a record. Later fields may depend on the `values` typed so far.

        Give each measured figure its `bounds`: they are what catches a wrong unit or a slipped decimal point.
        """
        return []

    def conflicts(self, context: Context, values: Readings) -> Iterator[tuple[str, Wording]]:
        """Values that are fine one by one but not together: each key with its complaint."""
        yield from ()

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        """A record's table, with the choices filled in that it makes by having a key."""
        return values

    def advice(self, context: Context, values: Values) -> list[Advice]:
        """What to tell the operator while the form is still incomplete."""
        return []

    @property
    def form_instruction(self) -> Wording:
        """What stands above its form."""
        return self.instruction

    @final
    def parse(
        self, context: Context, values: Values, from_record: bool = False, fields: list[Field] | None = None
    ) -> Parsed:
        fields = self.fields(context, values) if fields is None else fields
        parsed = parse(fields, values, from_record)
        if not parsed.complaints:
            # A step's own lists of quantities are the columns of one table.
            columns = [one.key for one in fields if one.many and one.base and not one.length and "." not in one.key]
            parsed.errors |= unequal(parsed.values, *columns) or dict(self.conflicts(context, parsed.values))
        return parsed

    # ---- What it finds.

    def characteristics(self) -> Sequence[Characteristic]:
        """The figures that it holds to limits which the procedure file states, under `limits` by their names."""
        return ()

    @abstractmethod
    def judge(self, context: Context, out: Judgement) -> Finding | None:
        """Fill in `out` from `out.values`, and return what later steps may rest on, if anything.

        `out.values` has each field's value in the field's base unit. It is called only when all of them can be read.
        Add figures to `out.results`, each from `hold`, and yes-or-no requirements to `out.checks`: a miss in either
        makes the instrument unfit. What is wrong with the work itself goes to `out.problems`, and voids the step.
        Doubts come from `procedures.doubts`.
        """

    @final
    def hold(
        self,
        context: Context,
        characteristic: Characteristic,
        value: float,
        *,
        limit: float | None = None,
        between: tuple[float | None, float | None] | None = None,
        working: Working | None = None,
        qualifier: Wording | None = None,
    ) -> Result:
        """The one way to hold a figure to its limit: the procedure's, or a `limit` that the step has worked out.

        `between` gives a least and a most instead, of which either may be None.
        `working` shows how the figure came about, and `qualifier` says, for instance, which peak it is of.
        """
        if between:
            return Result(characteristic, value, None, working, qualifier).between(*between)
        if characteristic.of_detector:
            unit = context.detector.limit_units(context.signal.unit)[characteristic.name]
            characteristic, stated = replace(characteristic, unit=unit), context.limits(self.id)
        else:
            stated = self.allowed
        limit = stated.get(characteristic.limit_key) if limit is None else limit
        return Result(characteristic, value, limit, working, qualifier)

    def offers(self, context: Context) -> dict[str, Quantity]:
        """What a later formula may name as `step.name`: by default its typed figures and its characteristics."""
        typed = {
            one.key: Quantity(one.label, one.base, length=(one.length or self.id) if one.many else None)
            for one in self.fields(context, {})
            if one.is_figure
        }
        held = (self.hold(context, each, 0) for each in self.characteristics())
        return typed | {each.name: Quantity(each.label, each.unit, is_difference=True) for each in held}

    def figures(self, context: Context, out: Judgement) -> dict[str, Quantity]:
        """What it `offers`, with the values that it has now."""
        typed = {one.key: (out.values.get(one.key), one.base) for one in out.fields}
        found = typed | {each.name: (each.value, each.unit) for each in out.results}
        figures = {}
        for name, quantity in self.offers(context).items():
            value, unit = found.get(name, (None, ""))
            # A form may take a figure in another kind of unit than it first offers.
            if value is not None and unit == quantity.unit:
                quantity = replace(quantity, value=tuple(value) if isinstance(value, list) else value)
            figures[name] = quantity
        return figures

    def cites(self) -> list[str]:
        """The figures of earlier steps that it uses by name, as `step.name`. It then rests on those steps."""
        return []

    def result_name(self, name: str) -> str:
        """The name under which one of its results is stored and given as JSON."""
        return name

    def moments(self, outcome: Judgement) -> list[datetime]:
        """When its measurements were made."""
        return [outcome.facts.entered.at] if outcome.facts.entered else []

    def marks(self, out: Judgement) -> list[object]:
        """What no other verification could give exactly, unless it was copied."""
        return list(filter(None, [out.facts.source.details.get("fingerprint")]))

    # ---- Its part of the protocol.

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        """By default: its checks and results in the signed part; its values, tables, workings and notes in the annex.

        To change a part of that, return `dataclasses.replace(super().section(context, out, page), ...)`.
        """
        return usual_section(self.title, out, page, self.printed_elsewhere(out) if out.judged else ())

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        """The keys of the fields whose values one of its tables, checks or other lines shows. All others are listed."""
        return ()

    # ---- Its part in the demonstration.

    def sample(self, context: Context, field: Field) -> str:
        """What a demonstration puts in a field. The examples should be those of a fit instrument."""
        return field.default or ("" if field.optional else field.example)

    def reveals(self, fault: str) -> bool:
        return fault in self.faults

    @final
    def faulty(self, context: Context) -> bool:
        """Whether this is a demonstration with one of its `faults`."""
        return bool(context.demo and context.demo.fault in self.faults)

    def bench(self, context: Context) -> dict[str, float]:
        """The simulator's settings while this step is recorded."""
        # A second series and a blank are run on the instrument as it was for the first series.
        return zero_signal(context, self.id, like=context.source(self.id, "injections") or self.id)

    def simulated(self, context: Context, step: "Step", usual: Mapping[str, float]) -> Mapping[str, float]:
        """What it changes in the `usual` settings while any `step` is recorded, so that its own limits are met."""
        return {}

    # ---- Its place in the procedure. Few kinds need to change these.

    def ground_kinds(self) -> tuple[str, ...]:
        """`grounds`, for a kind where they depend on its settings."""
        return self.grounds

    def read_kinds(self) -> tuple[str, ...]:
        """`reads`, likewise."""
        return self.reads

    def follow_kinds(self) -> tuple[str, ...]:
        """Kinds of earlier step whose repetition means doing this one again. A new baseline only changes the sums."""
        return tuple(kind for kind in self.ground_kinds() if kind != "baseline")

    def needs(self) -> tuple[str, ...]:
        """Kinds of step that the procedure must list earlier. A document may have no room, settling or solution."""
        kinds = (*self.ground_kinds(), *self.read_kinds())
        return tuple(kind for kind in kinds if kind not in ("conditions", "settle", "solution"))

    @final
    def may_apply_to(self, detector: str) -> bool:
        return not self.when or any(detector in (case.detector or [detector]) for case in self.when)

    def repeated_from(self, context: Context) -> str:
        """The step at which repeating this one begins."""
        return self.id

    def cases(self) -> list[When]:
        """Every case that it tells apart, so that the header asks what they depend on."""
        return self.when

    def seconds(self, context: Context) -> float:
        """About how long the instrument is kept busy."""
        return 0

    def skipped(self, facts: StepFacts) -> bool:
        """Whether the operator has said that it does not apply, so that it needs no standard."""
        return False

    def material(self, facts: StepFacts) -> tuple[str, str]:
        """The substance and the kind of reference material that it was entered with, where it has them."""
        return "", ""

    def shelf_life(self) -> float | None:
        """Of the mixture that it makes: the longest that it may be used, in seconds."""
        return None

    def room_fields(self, context: Context) -> list[Field]:
        """The fields for the room's temperature, humidity and pressure, where it is the step that measures them."""
        return []

    @property
    def shared_by_detectors(self) -> bool:
        """It is about the instrument as a whole, and is carried over to its next detector."""
        return False

    @property
    def between_series(self) -> bool:
        """It stands between two series, and a record that has the second may leave it to the verifier's word."""
        return False

    @property
    def table(self) -> str:
        return self.record or self.id

    @final
    def meant(self, earlier: Sequence["Step"], kinds: Iterable[str]) -> tuple[str, ...]:
        """Of each kind, the steps that this one names, or else the nearest."""
        by_kind = ([each.id for each in earlier if each.kind == kind] for kind in kinds)
        return tuple(name for ids in by_kind for name in [each for each in ids if each in self.rests_on] or ids[-1:])

    # ---- Its limits. All of this follows from `characteristics`.

    def states(self) -> list[str]:
        """The names of the limits that it gives to later steps."""
        return []

    @final
    def judges(self) -> list[tuple[str, ...]]:
        """Groups of limits, of which the procedure must provide one each: every required one, and any optional one."""
        required = [(each.limit_key,) for each in self.characteristics() if not each.optional]
        optional = tuple(each.limit_key for each in self.characteristics() if each.optional)
        return [*required, optional] if optional else [*required]

    def may_lack_limit(self, group: tuple[str, ...], steps: Sequence["Step"]) -> bool:
        """Whether a file with these `steps` may state none of the group's limits, and only report the figures."""
        return False

    def can_fail(self, context: Context) -> bool:
        """Whether it asks anything of the instrument. A kind with only checks, or limits that it works out, says so."""
        return bool(context.plan[self.id].wanted)

    def wanted_limits(self, context: Context) -> list[tuple[str, ...]]:
        """Those of the groups that this verification needs."""
        return self.judges()

    def limits(self, context: Context) -> list[Result]:
        """The limits that it will be held to, to show before there is a figure."""
        wanted = {key for group in context.plan[self.id].wanted for key in group}
        held = (self.hold(context, each, 0) for each in self.characteristics() if each.limit_key in wanted)
        return [replace(each, value=each.limit) for each in held if each.limit is not None]

    @cached_property
    def allowed(self) -> dict[str, float]:
        """The limits of the characteristics that are its own and not the detector's, each in its unit."""
        return {key: self._own_limit(key) for key in self.own_limits if key in self._own_units()}

    def _own_units(self) -> dict[str, str]:
        return {each.limit_key: each.unit for each in self.characteristics() if not each.of_detector}

    def _own_limit(self, key: str) -> float:
        unit = self._own_units()[key]
        return checked(positive(unit) if unit else _positive_number, self.own_limits[key], f"limits.{key}")

    @final
    def read_limits(self, detector: Detector) -> dict[str, float]:
        """Those of its limits that stand in place of the detector's."""
        return detector.read_limits({key: text for key, text in self.own_limits.items() if key not in self.allowed})

    @pydantic.field_validator("own_limits", mode="before")
    @classmethod
    def _numbers_need_no_quotes(cls, limits: object) -> object:
        if not isinstance(limits, dict):
            return limits
        return {name: str(value) if isinstance(value, int | float) else value for name, value in limits.items()}

    @pydantic.model_validator(mode="before")
    @classmethod
    def _its_title_serves_as_the_instruction(cls, table: object) -> object:
        return in_place_of_unsaid(table, "instruction", "title")

    # ---- What `validate` finds in it. Each mistake has its key within the step's table.

    def mistakes(self) -> Iterator[Mistake]:
        """In its own settings. A kind that adds to these begins with `yield from super().mistakes()`."""
        if not (own := self._own_units()):
            return
        known = [each.limit_key for each in self.characteristics()]
        strangers = [key for key in self.own_limits if key not in known]
        yield from (Mistake(f"limits.{key}", ONE_OF(known=", ".join(known))) for key in strangers)
        for key in self.own_limits.keys() & own.keys():
            yield from attempt(self._own_limit, key)
        for group in self.judges():
            if own.keys() >= set(group) and self.own_limits.keys().isdisjoint(group) and not strangers:
                yield Mistake(f"limits.{group[0]}", REQUIRED)

    def mistakes_among(self, document: Document, earlier: Sequence["Step"]) -> Iterator[Mistake]:
        """Between it and the rest of the file. Any of these, too, keeps the file from being used."""
        yield from ()

    def mistakes_in_context(self, context: Context, unread: Collection[str]) -> Iterator[Mistake]:
        """As those, but known only once a detector gives the units. `unread` has the steps that could not be read."""
        yield from ()

    def obstacles(self, context: Context, earlier: Sequence["Step"]) -> Iterator[Mistake]:
        """What would void it on this occasion, however well the work were done. `earlier` has the steps that apply."""
        yield from ()

    def remarks(self) -> Iterator[Mistake]:
        """What may be meant so, but is worth its writer's look."""
        yield from ()

    def rules_in_brief(self) -> Iterator[object]:
        """Its own limits, a line each, for whoever reads the procedure through."""
        yield from (f"{key} = {limit}" for key, limit in self.own_limits.items())

    # ---- What else it can do.

    @property
    def as_measured(self) -> "Measured | None":
        return None

    @property
    def as_timed(self) -> "Timed | None":
        return None

    @property
    def as_series(self) -> "Series | None":
        return None


def _positive_number(text: str) -> float:
    return signed(parse_number(text), "positive")


class Measured(Step):
    """A step whose fields can be typed, or filled from a file or a recording."""

    # Its file holds a signal against time, which can be drawn.
    has_signal: ClassVar[bool] = True
    # That signal is the zero signal, and is drawn with the stretches that its noise and drift were taken on.
    is_zero_signal: ClassVar[bool] = False

    @property
    def as_measured(self) -> Self:
        return self

    @abstractmethod
    def recording(self, context: Context) -> Recording:
        """What the bench is to do."""

    @abstractmethod
    def options(self, context: Context) -> list[Field]:
        """How a file is to be read."""

    @abstractmethod
    def measure(self, context: Context, file: Readable, options: Readings) -> Measurement:
        """The values of its fields. Raises `Unusable` where the file was read but gives none."""

    def seconds(self, context: Context) -> float:
        return self.recording(context).duration

    def usual_options(self, context: Context) -> dict[str, str]:
        return {one.key: one.complete(one.default) for one in self.options(context) if one.default}

    def results_so_far(self, context: Context, trace: "Trace") -> list[Result]:
        """What can be told from a recording that is still going on."""
        return []

    def noise_of(self, trace: "Trace", peak_width: float | None, negative: bool) -> float | None:
        """Of a step of the zero signal: the noise of a chromatogram away from its peaks, by this step's method."""
        return None


class Timed(Step):
    """A wait. It is a deadline that follows from the journal, never a running timer."""

    duration: Seconds

    @property
    def as_timed(self) -> Self:
        return self

    def seconds(self, context: Context) -> float:
        return self.duration

    def may_end_early(self) -> bool:
        return False

    @abstractmethod
    def start(self, context: Context, facts: StepFacts) -> Stamp | None:
        """When it began: with the first series' end if it stands `between_series`, and else at the operator's word."""

    @abstractmethod
    def left(self, context: Context, facts: StepFacts, now: Stamp) -> float | None:
        """Seconds to go; None before it has begun."""

    @abstractmethod
    def due(self, context: Context, facts: StepFacts, now: Stamp) -> Stamp | None:
        """The real moment at which it ends."""

    @abstractmethod
    def clock_remarks(self, context: Context, facts: StepFacts, now: Stamp) -> list[Msg]:
        """What has happened to the computer's clock meanwhile."""

    @abstractmethod
    def questions(self, context: Context, facts: StepFacts, now: Stamp) -> list[Field]:
        """What the operator must answer to end it now."""


class Series(Step):
    """A step that takes injections. Its own `fields` are the set-up that all of them share."""

    least: pydantic.PositiveInt
    most: pydantic.PositiveInt = 100
    # Why an injection may be left out: as an outlier, or only for a technical cause.
    exclusion: Literal["outlier", "technical"] = "technical"
    # The usual length of one chromatogram.
    run: Seconds = 300

    # When the series ended or began, for injections that the program did not witness.
    stated_time: ClassVar[Field]
    # It comes after a wait, and is compared with the series before that.
    is_later: ClassVar[bool] = False

    @property
    def as_series(self) -> Self:
        return self

    def seconds(self, context: Context) -> float:
        return self.least * self.run

    @abstractmethod
    def row_fields(self, context: Context) -> list[Field]:
        """The figures of one injection."""

    @abstractmethod
    def rows(self, context: Context, injections: list[Injection]) -> list[Row]:
        """The injections with their figures in the detector's unit, and what Grubbs' test says of each."""

    @abstractmethod
    def signal(self, context: Context) -> Signal:
        """What its figures are typed or recorded in, which may be an amplifier's volts or a chart's millimetres."""

    @abstractmethod
    def readout(self, context: Context) -> Readout: ...

    @abstractmethod
    def first(self, context: Context) -> Replicates | None:
        """The series that it is compared with."""

    @abstractmethod
    def stale(self, context: Context, used: Stamp) -> list[Msg]:
        """The complaint, if its solution would be too old by then."""

    @abstractmethod
    def asks_time(self, context: Context, outcome: Judgement) -> bool:
        """Whether to ask when it ran: a wait is counted from it, and we did not record it ourselves."""

    @abstractmethod
    def too_early(self, context: Context, when: datetime) -> list[Msg]:
        """The complaint, if it cannot have run then."""

    @abstractmethod
    def simulated_retention(self) -> float:
        """Where a demonstration's control peak comes, in seconds."""
