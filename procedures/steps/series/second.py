"""The second series, and the change of signal since the first."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Literal

from chromtui.figures import Figure, exact, moment, span
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.formulas import CHANGES
from chromtui.metrology.statistics import at_least, within
from procedures.definition import usual
from procedures.definition.context import Context
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.fields import Field, Values, quantity, stated_time
from procedures.definition.findings import Interval, Mixture, Readout, Room
from procedures.definition.model import Parameters
from procedures.definition.outcome import Judgement, Row
from procedures.definition.result import LABELS, Result
from procedures.doubts.files import check_written, near
from procedures.doubts.peaks import check_same_peak
from procedures.doubts.times import DAY, stale_room
from procedures.steps.preliminary.conditions import CONDITIONS, ROOM, outside
from procedures.steps.series.common import PARAMETER_NAMES, Series, acquired, means, scatter
from procedures.steps.solution.report import stale

# In %. A control peak's retention does not move further than this between two days.
_SAME_PEAK = 5


class Stability(Series):
    formula: Literal["over-later", "rise", "fall"]
    parameters: Parameters = ["area"]

    grounds = ("conditions", "solution", "injections", "wait")
    stated_time = stated_time("started", Msg("The series began at"))

    def judges(self) -> list[tuple[str, ...]]:
        return [tuple(f"change_{parameter}" for parameter in self.parameters)]

    def wanted(self, context: Context) -> set[str]:
        return {name for name in self.parameters if f"change_{name}" in context.limits(self.id)}

    def mixture(self, context: Context) -> Mixture | None:
        nearest, first = context.found(self.id, Mixture), self.first(context)
        return nearest if nearest and nearest.later else first.mixture if first else None

    def readout(self, context: Context) -> Readout:
        return first.readout if (first := self.first(context)) else Readout()

    def result_name(self, name: str) -> str:
        return f"later_{name}" if name.startswith("rsd_") else name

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
        if not self.wanted(context) and not self.awaits_limits(context, self.judges()[0]):
            out.problems.append(Msg("No limit of change is entered."))
        scale = first.mixture.concentration / mixture.concentration if first and first.mixture and mixture else 1
        for name in self.parameters:
            if first and name in later and name in first.means:
                pair = first.means[name], later[name]
                out.results.append(self._change(context, out, name, *pair, 1 if name == "retention" else scale))
            elif later and name in self.wanted(context):
                text = Msg("The first series lacks “{name}”.")
                out.problems.append(text(name=PARAMETER_NAMES[name]))
        if first and later:
            shift = max(_SAME_PEAK, 3 * context.limits(self.id).get("change_retention", 0))
            check_same_peak(out, first.means, later, scale, shift)
        self._report_scatter(context, out)

    def _report_scatter(self, context: Context, out: Judgement) -> None:
        """No document limits it, but a mean of scattered injections may hit the first one by luck."""
        for name, value in scatter(out.rows).items():
            if name not in self.parameters:
                continue
            title = Msg("{what}, second series", what=LABELS[f"rsd_{name}"])
            out.results.append(Result(f"rsd_{name}", value, "%", title=title))
            limit = context.limits(self.id).get(f"rsd_{name}")
            if limit and value > limit and out.facts.closing:
                text = Msg("{what} is {value}, over the first series' limit of {limit}, so its mean says little.")
                said = text(what=title, value=Figure(value, "%"), limit=exact(limit, "%"))
                out.doubt("later-scatter", said, name)

    def _judge_room(self, context: Context, out: Judgement) -> None:
        room, times = context.found(self.id, Room) or Room(), self.times(out)
        for name, value in out.values.items():
            if name in room.ranges and not within(value, room.ranges[name]) and not out.impossible:
                out.problems.append(outside(name, value, room.ranges[name]))
        # A record that does not give the room again leaves it to the verifier's word.
        if times and room.at and not (out.values or out.facts.from_record or context.demo):
            waits = (each for each in context.plan[self.id].grounds if context.plan[each].kind == "wait")
            logged = any(not log.reason for each in waits for log in context.facts.of(each).all(RoomLogged))
            if (passed := (times[0].at - room.at).total_seconds()) > DAY and not logged:
                stale_room(out, room, passed)

    def _check_interval(self, context: Context, out: Judgement, waited: float, interval: Interval) -> None:
        times = Msg("{got} passed between the series, and the document has {wanted}.")
        times = times(got=span(waited), wanted=span(interval.duration))
        mixture = self.mixture(context)
        if interval.shortened and not at_least(waited, interval.duration):
            out.doubt("wait-shortened", times)
        if context.demo:
            return
        # A night or a weekend may fall between; more than that is a slip in the date, or another test.
        if waited > interval.duration + max(DAY, interval.duration):
            out.doubt("too-late", times, "started")
        if mixture and mixture.reused and mixture.keeps and not mixture.made and waited > mixture.keeps:
            text = Msg(
                "The first series' solution is used again after {time}, and it keeps {keeps}. Give the fresh one."
            )
            out.doubt("solution-old", text(time=span(waited), keeps=span(mixture.keeps)))

    def _change(self, context: Context, out: Judgement, name: str, first: float, later: float, scale: float) -> Result:
        formula = CHANGES[self.formula]
        x, xt = (Figure(value, context.signal.units(name)[0], 5).scaled() for value in (first, later))
        working: list[object] = [formula.formula, "; X = ", x, "; Xt = ", xt]
        if scale != 1:
            unscaled = Msg(" (C1/C2; without it, {x})")
            working += [" · ", Figure(scale, digits=5), unscaled(x=Figure(formula.of(first, later), "%"))]
        limit = context.limits(self.id).get(key := f"change_{name}")
        result = Result(key, formula.of(first, later * scale), "%", limit, working=join("", working))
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
        out.notes.append(text(time=span(waited), a=moment(first.end.at), b=moment(times[0].at)))
        text = Msg("Only {got} passed between the series{how}; {wanted} are needed.")
        required = interval.duration if interval and not interval.shortened else 0
        by_files = Msg(", by the files' own times")
        for seconds, how in (
            (waited, ""),
            (_between_files(first.rows, out.rows, first.end.at, times[0].at) or waited, by_files),
        ):
            if seconds <= 0 or not at_least(seconds, required):
                return [text(got=span(seconds), wanted=span(required or 1), how=how)]
        check_written(out, first.end.shifted(required / context.wait_speed).at)
        if interval:
            self._check_interval(context, out, waited, interval)
        return []


def _between_files(first: Sequence[Row], second: Sequence[Row], end: datetime, start: datetime) -> float:
    """The vendor's files know when they were really made. Zero where they do not say."""
    ended, began = acquired(first), acquired(second)
    if not (ended and began):
        # One series' files count against the other's stated time only where their clock is believable.
        ended, began = [each for each in ended if near(each, end)], [each for each in began if near(each, start)]
    if not (ended or began):
        return 0
    return (min(began or [start.replace(tzinfo=None)]) - max(ended or [end.replace(tzinfo=None)])).total_seconds()
