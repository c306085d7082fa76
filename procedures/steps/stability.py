"""The second series, and the change of signal since the first."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Literal

from chromtui.figures import Figure, moment, span
from chromtui.messages import Msg, Wording, join
from chromtui.metrology.formulas import CHANGES
from chromtui.metrology.statistics import at_least
from procedures.definition.context import Context
from procedures.definition.fields import Field, parse_moment
from procedures.definition.findings import Interval, Mixture, Readout, Replicates
from procedures.definition.model import Parameters
from procedures.definition.outcome import Judgement, Result, Row
from procedures.steps.injections import parameter_unit
from procedures.steps.series import PARAMETER_NAMES, Series, acquired, means, near
from procedures.steps.solution_text import stale


class Stability(Series):
    formula: Literal["over-later", "rise", "fall"]
    parameters: Parameters = ["area"]

    grounds = ("conditions", "solution", "injections", "wait")

    def judges(self) -> list[tuple[str, ...]]:
        return [tuple(f"change_{parameter}" for parameter in self.parameters)]

    def wanted(self, context: Context) -> set[str]:
        return {name for name in self.parameters if f"change_{name}" in context.limits(self.id)}

    def first(self, context: Context) -> Replicates | None:
        return context.found(self.id, Replicates)

    def mixture(self, context: Context) -> Mixture | None:
        nearest, first = context.found(self.id, Mixture), self.first(context)
        return nearest if nearest and nearest.later else first.mixture if first else None

    def readout(self, context: Context) -> Readout:
        return first.readout if (first := self.first(context)) else Readout()

    @property
    def stated_time(self) -> Field:
        about = Msg(
            "When its first injection was made. Leave it empty if you entered each one as it ended.",
            "Когда сделан её первый ввод. Оставьте пустым, если вносили каждый ввод сразу.",
        )
        return Field(
            "started",
            Msg("The series began at", "Серия начата"),
            parse_moment,
            optional=True,
            example="31.03.2027 21:10",
            help=about,
        )

    def judge(self, context: Context, out: Judgement) -> None:
        later = means(self.review(context, out))
        mixture, first = self.mixture(context), self.first(context)
        out.problems += self._timing(context, out)
        if times := self.times(out):
            out.problems += stale(context, mixture, times[-1])
        if not self.wanted(context):
            out.problems.append(Msg("No limit of change is entered.", "Не введена ни одна норма изменения сигнала."))
        scale = first.mixture.concentration / mixture.concentration if first and first.mixture and mixture else 1
        for name in self.parameters:
            if first and name in later and name in first.means:
                pair = first.means[name], later[name]
                out.results.append(self._change(context, out, name, *pair, 1 if name == "retention" else scale))
            elif later and name in self.wanted(context):
                out.problems.append(
                    Msg(
                        "The first series lacks “{name}”.",
                        "В первой серии нет значений «{name}».",
                        name=PARAMETER_NAMES[name],
                    )
                )

    def _change(self, context: Context, out: Judgement, name: str, first: float, later: float, scale: float) -> Result:
        formula = CHANGES[self.formula]
        x, xt = (Figure(value, parameter_unit(context, name), 5).scaled() for value in (first, later))
        working: list[object] = [formula.formula, "; X = ", x, "; Xt = ", xt]
        if scale != 1:
            unscaled = Figure(formula.of(first, later), "%")
            working += [
                " · ",
                Figure(scale, digits=5),
                Msg(" (C1/C2; without it, {x})", " (C1/C2; без пересчёта {x})", x=unscaled),
            ]
        result = Result(
            f"change_{name}",
            formula.of(first, later * scale),
            "%",
            context.limits(self.id).get(f"change_{name}"),
            working=join("", working),
        )
        other = replace(result, value=CHANGES["rise"].of(first, later * scale))
        if other.passed != result.passed:
            text = Msg(
                "Dividing by the first mean would give {x} and the opposite verdict. The printed formula is followed.",
                "Деление на среднее первой серии дало бы {x} и обратный вывод. Расчёт выполнен по формуле методики.",
            )
            out.warnings.append(text(x=other.figures()[0]))
        return result

    def _timing(self, context: Context, out: Judgement) -> list[Wording]:
        if not out.facts.injections:
            return []
        times, first, interval = self.times(out), self.first(context), context.found(self.id, Interval)
        if not times or not first or not first.end:
            return [
                Msg(
                    "The wait is unknown: give injections.finished and stability.started.",
                    "Выдержка неизвестна: укажите injections.finished и stability.started.",
                )
            ]
        waited = context.elapsed(first.end, times[0])
        text = Msg(
            "The second series began {time} after the first ended ({a}, {b}).",
            "Вторая серия начата через {time} после окончания первой ({a}, {b}).",
        )
        out.notes.append(text(time=span(waited), a=moment(first.end.at), b=moment(times[0].at)))
        text = Msg(
            "Only {got} passed between the series{how}; {wanted} are needed.",
            "Между сериями прошло лишь {got}{how}, а нужно {wanted}.",
        )
        required = interval.required if interval else 0
        by_files = Msg(", by the files' own times", " (по времени в самих файлах)")
        for seconds, how in (
            (waited, ""),
            (_between_files(first.rows, out.rows, first.end.at, times[0].at) or waited, by_files),
        ):
            if seconds <= 0 or not at_least(seconds, required):
                return [text(got=span(seconds), wanted=span(required or 1), how=how)]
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
