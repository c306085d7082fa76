"""The second series, and the change of signal since the first."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Literal

from chromtui.figures import Figure, moment, span
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.formulas import CHANGES
from chromtui.metrology.statistics import at_least, within
from procedures.definition import usual
from procedures.definition.characteristics import CHANGE, RSD
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.fields import Field, Values, quantity, stated_time
from procedures.definition.findings import Interval, Mixture, Readout, Replicates, Room
from procedures.definition.mistakes import Mistake
from procedures.definition.model import Document, Parameters
from procedures.definition.outcome import Judgement, Row
from procedures.definition.result import Characteristic, Formula, Result, Working
from procedures.definition.room import CONDITIONS, ROOM, in_words, outside
from procedures.definition.rows import PARAMETER_NAMES, means, scatter
from procedures.definition.section import Page, Section, Waited
from procedures.doubts.files import is_believable, written_in_the_wait
from procedures.doubts.peaks import other_peak
from procedures.doubts.results import later_scatter
from procedures.doubts.times import late_series, old_solution, shortened_wait, stale_room
from procedures.steps.base import Step
from procedures.steps.series.common import InjectionSeries
from procedures.steps.solution.shelf_life import stale

_IN_PRINT = {
    "over-later": "delta = abs(X - X_t) / X_t dot 100",
    "rise": "delta = (X_t - X) / X dot 100",
    "fall": "delta = (X - X_t) / X dot 100",
}


class Stability(InjectionSeries):
    # 100·|X − Xt|/Xt, 100·(Xt − X)/X or 100·(X − Xt)/X, from the first series' mean X and this one's Xt.
    formula: Literal["over-later", "rise", "fall"] = "rise"
    parameters: Parameters = ["area"]

    grounds = ("conditions", "solution", "injections", "wait")
    topic = "change"
    faults = ("lost-sensitivity",)
    is_later = True
    stated_time = stated_time("started", Msg("The series began at"))

    def characteristics(self) -> list[Characteristic]:
        return [CHANGE[parameter] for parameter in self.parameters]

    def mistakes_among(self, document: Document, earlier: Sequence[Step]) -> Iterator[Mistake]:
        """A second series must not be scaled by a solution that was made for another pair."""
        if any(each.when for each in earlier if each.kind in ("injections", "solution")):
            return
        for index, solution in enumerate(earlier):
            meant = solution.between_series and solution.id in self.meant(earlier, ["solution"])
            if meant and solution.meant(earlier[:index], ["injections"])[:1] != self.meant(earlier, ["injections"])[:1]:
                text = Msg("“{name}” is made for another series; name this one's solution", name=solution.id)
                yield Mistake("rests_on", text)
            if solution.id in self.meant(earlier, ["solution"]):
                return

    def obstacles(self, context: Context, earlier: Sequence[Step]) -> Iterator[Mistake]:
        steps = {step.id: step for step in earlier}
        wait, solution = (steps.get(context.source(self.id, kind) or "") for kind in ("wait", "solution"))
        keeps = solution.shelf_life() if solution and not solution.between_series else None
        if wait and keeps and wait.seconds(context) >= keeps:
            text = Msg("its solution keeps less than the wait; put a “solution” step with `later = true` before it")
            yield Mistake("kind", text)

    def wanted(self, context: Context) -> set[str]:
        limited = {name for name in self.parameters if f"change_{name}" in context.limits(self.id)}
        return limited | self._cited_columns(context)

    def first(self, context: Context) -> Replicates | None:
        return context.found(self.id, Replicates)

    def mixture(self, context: Context) -> Mixture | None:
        nearest, first = context.found(self.id, Mixture), self.first(context)
        return nearest if nearest and nearest.later else first.mixture if first else None

    def readout(self, context: Context) -> Readout:
        return first.readout if (first := self.first(context)) else Readout()

    def result_name(self, name: str) -> str:
        return f"later_{name}" if any(name == each.name for each in RSD.values()) else name

    def fields(self, context: Context, values: Values) -> list[Field]:
        about = Msg("The room at this series, if it was measured again.")
        return [
            quantity(name, *CONDITIONS[name], optional=True, device="room", bounds=usual.GENERAL[name], help=about)
            for name in ROOM
        ]

    def judge(self, context: Context, out: Judgement) -> None:
        later = means(self.review(context, out))
        mixture, first = self.mixture(context), self.first(context)
        out.problems += self._timing(context, out)
        if times := self.times(out):
            out.problems += stale(context, mixture, times[-1])
        self._judge_room(context, out)
        if context.limits(self.id).keys().isdisjoint(self.judges()[0]) and not context.awaits_limits(
            self.id, self.judges()[0]
        ):
            out.problems.append(Msg("No limit of change is entered."))
        scale = self._scale(context)
        for name in self.parameters:
            if first and name in later and name in first.means:
                pair = first.means[name], later[name]
                out.results.append(self._change(context, out, name, *pair, 1 if name == "retention" else scale))
            elif later and name in self.wanted(context):
                text = Msg("The first series lacks “{name}”.")
                out.problems.append(text(name=PARAMETER_NAMES[name]))
        if first and later:
            out.doubts += other_peak(first.means, later, scale, context.limits(self.id).get("change_retention", 0))
        self._report_scatter(context, out)

    def _scale(self, context: Context) -> float:
        """C1/C2, which is not 1 where this series was taken at another concentration than the first."""
        mixture, first = self.mixture(context), self.first(context)
        return first.mixture.concentration / mixture.concentration if first and first.mixture and mixture else 1

    def _report_scatter(self, context: Context, out: Judgement) -> None:
        for name, value in scatter(out.rows).items():
            if name not in self.parameters:
                continue
            label = Msg("{what}, second series", what=RSD[name].label)
            out.results.append(result := Result(replace(RSD[name], label=label), value))
            if out.facts.closing:
                out.doubts += later_scatter(name, result, context.limits(self.id).get(result.name))

    def _judge_room(self, context: Context, out: Judgement) -> None:
        room, times = context.found(self.id, Room) or Room(), self.times(out)
        for name, value in out.values.items():
            if name in room.ranges and not within(value, room.ranges[name]) and not out.impossible:
                out.problems.append(outside(name, value, room.ranges[name]))
        # A record that does not give the room again leaves it to the verifier's word.
        if times and room.at and not (out.values or out.facts.from_record or context.demo):
            waits = (each for each in context.plan[self.id].grounds if context.plan[each].kind == "wait")
            logged = any(not log.reason for each in waits for log in context.facts.of(each).all(RoomLogged))
            if not logged:
                out.doubts += stale_room(out.facts, room.at, times[0].at)

    def _doubts_of_interval(self, context: Context, waited: float, interval: Interval) -> Iterator[Doubt]:
        yield from shortened_wait(waited, interval)
        if not context.demo:
            yield from late_series(self.stated_time.key, waited, interval)
            yield from old_solution(self.mixture(context), waited)

    def _change(self, context: Context, out: Judgement, name: str, first: float, later: float, scale: float) -> Result:
        formula = CHANGES[self.formula]
        x, xt = (Figure(value, context.signal.units(name)[0], 5).scaled() for value in (first, later))
        inputs: list[object] = ["X = ", x, "; Xt = ", xt]
        if scale != 1:
            unscaled = Msg(" (C1/C2; without it, {x})")
            inputs += [" · ", Figure(scale, digits=5), unscaled(x=Figure(formula.of(first, later), "%"))]
        working = Working(join("", inputs), Formula(formula.formula, _IN_PRINT[self.formula]))
        result = self.hold(context, CHANGE[name], formula.of(first, later * scale), working=working)
        other = replace(result, value=CHANGES["rise"].of(first, later * scale))
        if other.passed != result.passed:
            text = Msg(
                "Dividing by the first mean would give {x} and the opposite verdict. The printed formula is followed."
            )
            out.warnings.append(text(x=other.figures()[0]))
        return result

    def _timing(self, context: Context, out: Judgement) -> list[Wording]:
        times, first, interval = self.times(out), self.first(context), context.found(self.id, Interval)
        if not out.facts.injections or not first:
            out.judged = first is not None
            return []
        if not times and not out.facts.closing:
            return []
        if not times or not first.end:
            return [Msg("The wait is unknown: give injections.finished and stability.started.")]
        waited = context.elapsed(first.end, times[0])
        text = Msg("The second series began {time} after the first ended ({a}, {b}).")
        out.note(text(time=span(waited), a=moment(first.end.at), b=moment(times[0].at)))
        text = Msg("Only {got} passed between the series{how}; {wanted} are needed.")
        required = interval.duration if interval and not interval.excuse else 0
        by_files = Msg(", by the files' own times")
        for seconds, how in (
            (waited, ""),
            (_between_files(first.rows, out.rows, first.end.at, times[0].at) or waited, by_files),
        ):
            if seconds <= 0 or not at_least(seconds, required):
                return [text(got=span(seconds), wanted=span(required or 1), how=how)]
        out.doubts += written_in_the_wait(out.rows, first.end.shifted(required / context.wait_speed).at)
        if interval:
            out.doubts += self._doubts_of_interval(context, waited, interval)
        return []

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return ROOM if out.rows else ()

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        section = replace(super().section(context, out, page), waited=self._waited(context, out))
        if out.rows and out.values:
            room = Room(out.values, context.room.ranges)
            section = replace(section, room=[(Msg("At the second series"), in_words(room))])
        if (scale := self._scale(context)) == 1:
            return section
        text = Msg("This series' solution has another concentration, so its heights and areas are multiplied by {x}.")
        rescaled = [text(x=Figure(scale, digits=5))] if out.results else []
        return replace(section, departures=[*section.departures, *rescaled], touches=section.touches | {"rescaled"})

    def _waited(self, context: Context, out: Judgement) -> Waited | None:
        times, first, wait = self.times(out), self.first(context), context.source(self.id, "wait")
        if not (wait and times and first and first.end):
            return None
        return Waited(context.elapsed(first.end, times[0]), context.plan[wait].seconds)


def _acquired(rows: Sequence[Row]) -> list[datetime]:
    """When the retained injections were made, by the vendor's files that say."""
    sources = (row.injection.source for row in rows if row.retained)
    stamps = (source.details.get("acquired") for source in sources if source.origin == "file")
    return [datetime.fromisoformat(stamp).replace(tzinfo=None) for stamp in stamps if stamp]


def _between_files(first: Sequence[Row], second: Sequence[Row], end: datetime, start: datetime) -> float:
    """The vendor's files know when they were really made. Zero where they do not say."""
    ended, began = _acquired(first), _acquired(second)
    if not (ended and began):
        # One series' files count against the other's stated time only where their clock is believable.
        ended, began = (
            [each for each in ended if is_believable(each, end)],
            [each for each in began if is_believable(each, start)],
        )
    if not (ended or began):
        return 0
    return (min(began or [start.replace(tzinfo=None)]) - max(ended or [end.replace(tzinfo=None)])).total_seconds()
