"""What the first and the second series of injections share."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from chromtui.figures import moment
from chromtui.formats.dates import typed_moment
from chromtui.messages import Msg, Wording, join, thaw
from chromtui.store.clock import Stamp
from procedures.definition import usual
from procedures.definition.blocks import Block
from procedures.definition.context import Context, Signal
from procedures.definition.facts import Injection
from procedures.definition.fields import Field, parse, quantity
from procedures.definition.findings import Mixture, Room
from procedures.definition.mistakes import Mistake
from procedures.definition.outcome import Judgement, Row
from procedures.definition.quantities import Quantity
from procedures.definition.rows import PARAMETER_NAMES, column, means, of_injection
from procedures.definition.section import Page, Section
from procedures.definition.source import caveats
from procedures.doubts.coincidences import copied_from, within_a_series
from procedures.doubts.files import against_the_session
from procedures.doubts.odd_figures import check_cells
from procedures.doubts.peaks import odd_shape, uncertain_areas
from procedures.doubts.tables import grown_files, left_out_text, unclear_rows
from procedures.doubts.times import before_the_room, check_stated
from procedures.steps.base import Series
from procedures.steps.reading import readout
from procedures.steps.series import report, simulated_peak
from procedures.steps.series.exclusions import SUSPICIONS, check_causes, tested
from procedures.steps.solution.shelf_life import stale


class InjectionSeries(Series):
    def mistakes(self) -> Iterator[Mistake]:
        yield from super().mistakes()
        if not self.least <= self.most <= 100:
            yield Mistake("least", Msg("needed: least ≤ most ≤ 100"))

    @abstractmethod
    def wanted(self, context: Context) -> set[str]:
        """The parameters that every injection must have."""

    @abstractmethod
    def mixture(self, context: Context) -> Mixture | None: ...

    def offers(self, context: Context) -> dict[str, Quantity]:
        """Also each column of its retained injections."""
        columns = {
            name: Quantity(label, context.signal.units(name)[0], length=self.id)
            for name, label in PARAMETER_NAMES.items()
        }
        return super().offers(context) | columns

    def figures(self, context: Context, out: Judgement) -> dict[str, Quantity]:
        figures = super().figures(context, out)
        return figures | {
            name: replace(figures[name], value=tuple(column(out.rows, name)) or None) for name in PARAMETER_NAMES
        }

    def _cited_columns(self, context: Context) -> set[str]:
        cited = context.cited_of(self.id)
        return {name for name in PARAMETER_NAMES if not cited.isdisjoint([name, f"rsd_{name}", f"change_{name}"])}

    def stale(self, context: Context, used: Stamp) -> list[Msg]:
        return stale(context, self.mixture(context), used)

    def simulated_retention(self) -> float:
        return 0.65 * self.run

    def bench(self, context: Context) -> dict[str, float]:
        return super().bench(context) | simulated_peak.peak(context, self, self.mixture(context))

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
        earlier = first.rows if (first := self.first(context)) else []
        out.problems += self._unusable_injections(context, rows)
        out.warnings += _warnings(rows, earlier)
        out.doubts += uncertain_areas(rows)
        check_causes(out, self.exclusion == "outlier")
        out.doubts += [*unclear_rows(rows), *grown_files(rows)]
        check_cells(out, self.row_fields(context), earlier)
        out.doubts += [*odd_shape(means(rows)), *within_a_series(rows), *copied_from(rows, earlier)]
        self._check_files(context, out)
        self._check_stated_time(context, out)
        if not out.facts.closing or not self.least <= out.retained <= self.most:
            out.progress = self.progress(out.retained)
            out.problems.append(out.progress)
        return rows

    def _unusable_injections(self, context: Context, rows: Sequence[Row]) -> Iterator[Wording]:
        wanted = self.wanted(context)
        for injection, figures in ((row.injection, row.figures) for row in rows if not row.injection.excluded):
            if injection.source.fault:
                yield of_injection(injection.number, thaw(injection.source.fault))
            elif lacking := sorted(wanted - figures.keys()):
                text = Msg("no value for “{what}” ({key}).", what=PARAMETER_NAMES[lacking[0]], key=lacking[0])
                yield of_injection(injection.number, text)

    def progress(self, count: int) -> Msg:
        if count < self.least:
            text = Msg("Injections retained: {n}; {least} are needed.")
        elif count > self.most:
            text = Msg("Injections retained: {n}; at most {most} are allowed.")
        else:
            text = Msg("Injections retained: {n}; the series is not closed yet.")
        return text(n=count, least=self.least, most=self.most)

    def asks_time(self, context: Context, outcome: Judgement) -> bool:
        witnessed = all(injection.source.origin == "live" for injection in outcome.facts.injections)
        paired = self.is_later or context.resting_on(self.id, "stability")
        return bool(paired) and not witnessed

    def too_early(self, context: Context, when: datetime) -> list[Msg]:
        """A mistyped hour or year would shorten the wait unnoticed."""
        room = context.found(self.id, Room)
        text = Msg(
            "This is before the room's conditions were measured ({at}). If that time is wrong, correct it there."
        )
        moments = [room.at] if room and room.at else []
        return [text(at=moment(at)) for at in moments if when < at.replace(second=0, microsecond=0)]

    def _check_files(self, context: Context, out: Judgement) -> None:
        times, mixture, first = self.times(out), self.mixture(context), self.first(context)
        dose = first.dose.volume if first else out.values.get("volume")
        liquid_dose = None if mixture and mixture.gas else dose
        sources = [row.injection.source for row in out.rows if row.retained]
        out.doubts += against_the_session(context, sources, times[0].at if times else None, liquid_dose)
        out.warnings += caveats(sources)

    def _check_stated_time(self, context: Context, out: Judgement) -> None:
        closing, key = out.facts.closing, self.stated_time.key
        if not closing or not closing.stated:
            return
        check_stated(out, key, typed_moment(closing.stated), closing.stamp, closing.in_record)
        when = self.times(out)[0].at
        # A record may note the room later on the same day; the screens refuse even that.
        if complaints := self.too_early(context, when.replace(hour=23, minute=59, second=59)):
            out.problems.append(join(": ", [moment(when), complaints[0]]))
        elif complaints := self.too_early(context, when):
            out.doubts.append(before_the_room(key, when, complaints[0]))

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

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        section, in_form = super().section(context, out, page), page.in_form and report.fits_the_form(out)
        form = report.table(context, out, across=True) if in_form else []
        if page.in_form and not in_form:
            form = [Block("text", Msg("The {n} injections are listed in annex A.", n=len(out.rows)))]
        tables = [
            *([] if in_form else report.table(context, out)),
            *report.provenance(context, self, out, page.files),
            *report.comparison(self.signal(context), out),
        ]
        touches = section.touches | readout.touches(out.values)
        return replace(section, form=form, tables=tables, departures=list(report.departures(out)), touches=touches)


def _is_long(value: float) -> bool:
    return not math.isclose(float(f"{value:.3e}"), value)


def _warnings(rows: Sequence[Row], earlier: Sequence[Row]) -> Iterator[Wording]:
    for row in (row for row in rows if not row.injection.excluded):
        yield from (of_injection(row.injection.number, remark) for remark in _remarks(row))
    whose = {row.injection.source.details.get("figures") for row in (*earlier, *rows) if row.retained}
    if whose >= {"ours", "vendor"}:
        yield Msg("Some figures are chromtui's and some the vendor's. They differ a little, which distorts the result.")
    if len({row.injection.source.trigger for row in rows if row.retained} - {""}) > 1:
        yield Msg("The runs were started in different ways, which alone can scatter their retention times.")
    left_out = (each for row in rows for each in row.injection.source.details.get("left_out", ()))
    yield from (left_out_text(each) for each in left_out if not each["unclear"])


def _remarks(row: Row) -> Iterator[Wording]:
    if row.suspicion:
        yield join(" — ", [PARAMETER_NAMES[row.parameter], SUSPICIONS[row.suspicion]])
    if row.figures and "fused" in row.injection.source.details.get("flags", ()):
        yield Msg("the peak is fused with a neighbour")
