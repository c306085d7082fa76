"""What the first and the second series of injections share."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from datetime import datetime
from statistics import fmean
from typing import ClassVar, Literal, Self

from pydantic import PositiveInt, model_validator

from chromtui.figures import moment
from chromtui.formats.dates import typed_moment
from chromtui.messages import Msg, Wording, join, thaw
from chromtui.metrology.statistics import rsd
from chromtui.store.clock import Stamp
from procedures.definition import usual
from procedures.definition.context import Context, Signal
from procedures.definition.facts import Injection
from procedures.definition.fields import Field, parse, quantity
from procedures.definition.findings import Mixture, Readout, Replicates, Room
from procedures.definition.model import PARAMETERS, Seconds
from procedures.definition.outcome import Judgement, Row
from procedures.doubts.coincidences import check_copied, check_repeats
from procedures.doubts.files import check_files, check_grown, check_tables
from procedures.doubts.peaks import check_cells, check_shape
from procedures.doubts.times import check_stated
from procedures.steps.base import Step
from procedures.steps.reading import readout
from procedures.steps.series.exclusions import SUSPICIONS, check_causes, tested

PARAMETER_NAMES = {
    "retention": Msg("Retention time"),
    "height": Msg("Peak height"),
    "area": Msg("Peak area"),
    "width": Msg("Width at half height"),
}
SYMBOLS = {"retention": "t", "height": "h", "area": "S"}


def column(rows: Sequence[Row], parameter: str) -> list[float]:
    """The retained injections' values, or none unless every one of them has it."""
    retained = [row.figures for row in rows if row.retained]
    return [figures[parameter] for figures in retained] if all(parameter in each for each in retained) else []


def means(rows: Sequence[Row]) -> dict[str, float]:
    return {name: fmean(values) for name in PARAMETER_NAMES if (values := column(rows, name))}


def acquired(rows: Sequence[Row]) -> list[datetime]:
    """When the retained injections were made, by the vendor's files that say."""
    sources = (row.injection.source for row in rows if row.retained)
    stamps = (source.details.get("acquired") for source in sources if source.origin == "file")
    return [datetime.fromisoformat(stamp).replace(tzinfo=None) for stamp in stamps if stamp]


def scatter(rows: Sequence[Row]) -> dict[str, float]:
    """The RSD of each parameter so far, %."""
    return {name: rsd(values) for name in PARAMETERS if len(values := column(rows, name)) > 1}


class Series(Step):
    least: PositiveInt
    most: PositiveInt = 100
    # Why an injection may be left out: as an outlier, or only for a technical cause.
    exclusion: Literal["outlier", "technical"] = "technical"
    # The usual length of one chromatogram.
    run: Seconds = 300

    # When the series ended or began, for injections that the program did not witness.
    stated_time: ClassVar[Field]

    @model_validator(mode="after")
    def _counts_agree(self) -> Self:
        if not 2 <= self.least <= self.most <= 100:
            raise ValueError(Msg("needed: 2 ≤ least ≤ most ≤ 100"))
        return self

    def seconds(self, context: Context) -> float:
        return self.least * self.run

    @abstractmethod
    def wanted(self, context: Context) -> set[str]:
        """The parameters that every injection must have."""

    def first(self, context: Context) -> Replicates | None:
        """The series that this one is compared with."""
        return context.found(self.id, Replicates) if "injections" in self.grounds else None

    @abstractmethod
    def mixture(self, context: Context) -> Mixture | None: ...

    @abstractmethod
    def readout(self, context: Context) -> Readout: ...

    def signal(self, context: Context) -> Signal:
        return readout.raw_signal(context, self.readout(context).how)

    def row_fields(self, context: Context) -> list[Field]:
        signal, wanted = self.signal(context), self.wanted(context)
        examples = {"retention": "6.4", "height": "400", "area": "2100", "width": "5"}
        units = {name: signal.units(name) for name in examples}
        if signal.unit == "mm":
            examples, units["width"] = {"retention": "6.4", "height": "120", "width": "4"}, units["height"]
            wanted |= {"height", "width"}
        return [
            quantity(
                name,
                PARAMETER_NAMES[name],
                *units[name],
                equivalents=signal.equivalents,
                optional=name not in wanted,
                example=example,
                bounds=usual.bounds(context, name) if units[name][0] == context.signal.units(name)[0] else None,
            )
            for name, example in examples.items()
        ]

    def rows(self, context: Context, injections: list[Injection]) -> list[Row]:
        fields, (_, gain, speed) = self.row_fields(context), self.readout(context)
        rows = []
        for injection in injections:
            parsed = parse(fields, injection.values)
            figures = {} if parsed.errors else parsed.values
            if speed and {"height", "width"} <= figures.keys():
                # МИ 2402-97 formulas 4 to 6 take the area as height times width.
                figures["width"] /= speed
                figures["area"] = figures["height"] * figures["width"]
            rows.append(
                Row(injection, {name: x * gain if name in ("height", "area") else x for name, x in figures.items()})
            )
        return tested(rows, self.wanted(context))

    def review(self, context: Context, out: Judgement) -> list[Row]:
        """The rows, with everything that is wrong with the series added to `out`."""
        rows = out.rows = self.rows(context, out.facts.injections)
        numbered = Msg("Injection {n}: {text}")
        for row in rows:
            injection = row.injection
            if injection.excluded:
                continue
            if injection.source.fault:
                out.problems.append(numbered(n=injection.number, text=thaw(injection.source.fault)))
            elif lacking := sorted(self.wanted(context) - row.figures.keys()):
                text = Msg("no value for “{what}” ({key}).", key=lacking[0])
                out.problems.append(numbered(n=injection.number, text=text(what=PARAMETER_NAMES[lacking[0]])))
            out.warnings += [numbered(n=injection.number, text=remark) for remark in _remarks(row)]
            if row.figures and "uncertain" in injection.source.details.get("flags", ()) and injection.is_ours:
                text = Msg("the area depends much on where the peak's bounds are put. Look at the peak.")
                out.doubt("uncertain", numbered(n=injection.number, text=text), "area", injection.number)
        earlier = first.rows if (first := self.first(context)) else []
        whose = {row.injection.source.details.get("figures") for row in (*earlier, *rows) if row.retained}
        if whose >= {"ours", "vendor"}:
            text = Msg(
                "Some figures are chromtui's and some the vendor's. They differ a little, which distorts the result."
            )
            out.warnings.append(text)
        if len({row.injection.source.trigger for row in rows if row.retained} - {""}) > 1:
            text = Msg("The runs were started in different ways, which alone can scatter their retention times.")
            out.warnings.append(text)
        check_causes(out, self.exclusion == "outlier")
        check_tables(out)
        check_grown(out)
        check_cells(out, self.row_fields(context), earlier)
        check_shape(out, means(rows))
        check_repeats(out)
        check_copied(out, earlier)
        self._check_dates(context, out)
        if not out.facts.closing or not self.least <= out.retained <= self.most:
            out.problems.append(self.progress(out.retained))
        return rows

    def progress(self, count: int) -> Msg:
        if count < self.least:
            text = Msg("Injections retained: {n}; {least} are needed.")
        elif count > self.most:
            text = Msg("Injections retained: {n}; at most {most} are allowed.")
        else:
            text = Msg("Injections retained: {n}; the series is not closed yet.")
        return text(n=count, least=self.least, most=self.most)

    def asks_time(self, context: Context, outcome: Judgement) -> bool:
        """Only where a wait depends on it and the program did not see it."""
        witnessed = all(injection.source.origin == "live" for injection in outcome.facts.injections)
        paired = self.kind == "stability" or context.resting_on(self.id, "stability")
        return bool(paired) and not witnessed

    def too_early(self, context: Context, when: datetime) -> list[Msg]:
        """A mistyped hour or year would shorten the wait unnoticed."""
        room = context.found(self.id, Room)
        text = Msg(
            "This is before the room's conditions were measured ({at}). If that time is wrong, correct it there."
        )
        moments = [room.at] if room and room.at else []
        return [text(at=moment(at)) for at in moments if when < at.replace(second=0, microsecond=0)]

    def _check_dates(self, context: Context, out: Judgement) -> None:
        times, mixture, first = self.times(out), self.mixture(context), self.first(context)
        dose = first.dose.volume if first else out.values.get("volume")
        sources = [row.injection.source for row in out.rows if row.retained]
        check_files(context, out, sources, times[0].at if times else None, None if mixture and mixture.gas else dose)
        if not times:
            return
        when = times[0].at
        if not (closing := out.facts.closing) or not closing.stated:
            return
        check_stated(out, self.stated_time.key, typed_moment(closing.stated), closing.stamp, closing.in_record)
        # A record may note the room later on the same day; the screens refuse even that.
        if found := self.too_early(context, when.replace(hour=23, minute=59, second=59)):
            out.problems.append(join(": ", [moment(when), found[0]]))
        elif found := self.too_early(context, when):
            out.doubt("before-room", join(": ", [moment(when), found[0]]), self.stated_time.key)

    def marks(self, out: Judgement) -> list[object]:
        files = [row.injection.source.details["fingerprint"] for row in out.rows if row.injection.has_chromatogram]
        columns = (column(out.rows, name) for name in ("area", "height"))
        # Two round figures may come again by chance.
        return [*files, *(values for values in columns if len(set(values)) > 2 or any(map(_is_long, values[1:])))]

    def stated(self, outcome: Judgement) -> Stamp | None:
        """The time that the verifier stated, tied to the kernel's count so that no later clock step moves it."""
        closing = outcome.facts.closing
        if not closing or not closing.stated:
            return None
        when, now = typed_moment(closing.stated), closing.stamp
        return now.stated(when) if closing.in_record else now.shifted((when - now.at).total_seconds())

    def witnessed(self, outcome: Judgement) -> list[Stamp]:
        """The starts and ends of live runs, and the entry times of the others if it was closed with no time stated.

        Until it is closed, they may be yesterday's work.
        """
        stamps = []
        for injection in outcome.facts.injections:
            source = injection.source
            if source.origin == "live":
                stamps += [Stamp.parse(text) for text in (source.started, source.ended) if text]
            elif not source.from_record and outcome.facts.closing and not self.stated(outcome):
                stamps.append(injection.entered)
        return stamps

    def times(self, outcome: Judgement) -> list[Stamp]:
        """All that is known of when the series ran, earliest first."""
        stamps = [*self.witnessed(outcome), *filter(None, [self.stated(outcome)])]
        return sorted(stamps, key=lambda stamp: stamp.since(stamps[0]))

    def moments(self, outcome: Judgement) -> list[datetime]:
        return [stamp.at for stamp in self.times(outcome)]


def _is_long(value: float) -> bool:
    return not math.isclose(float(f"{value:.3e}"), value)


def _remarks(row: Row) -> Iterator[Wording]:
    if row.suspicion:
        yield join(" — ", [PARAMETER_NAMES[row.parameter], SUSPICIONS[row.suspicion]])
    if row.figures and "fused" in row.injection.source.details.get("flags", ()):
        yield Msg("the peak is fused with a neighbour")
