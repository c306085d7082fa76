"""What the first and the second series of injections share."""

from abc import abstractmethod
from collections.abc import Sequence
from datetime import datetime, timedelta
from statistics import fmean
from typing import Literal, Self

from pydantic import PositiveInt, model_validator

from chromtui.figures import moment
from chromtui.messages import Msg, Wording, join, thaw
from chromtui.metrology.statistics import grubbs, rsd
from chromtui.store.clock import Stamp
from procedures.definition.context import Context, Signal
from procedures.definition.facts import Injection
from procedures.definition.fields import Field, parse, parse_moment, quantity
from procedures.definition.findings import Mixture, Readout, Replicates, Room
from procedures.definition.model import PARAMETERS, Seconds
from procedures.definition.outcome import Judgement, Row
from procedures.steps import readout
from procedures.steps.base import Step

PARAMETER_NAMES = {
    "retention": Msg("Retention time", "Время удерживания"),
    "height": Msg("Peak height", "Высота пика"),
    "area": Msg("Peak area", "Площадь пика"),
    "width": Msg("Width at half height", "Ширина на половине высоты"),
}
SYMBOLS = {"retention": "t", "height": "h", "area": "S"}
SUSPICIONS = {
    "straggler": Msg("a straggler (Grubbs, 5 %)", "квазивыброс (Граббс, 5 %)"),
    "outlier": Msg("an outlier (Grubbs, 1 %)", "выброс (Граббс, 1 %)"),
}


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


def near(by_file: datetime, stated: datetime) -> bool:
    """Whether a file's own time can be believed."""
    return abs(by_file - stated.replace(tzinfo=None)) < timedelta(days=2)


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

    @model_validator(mode="after")
    def _counts_agree(self) -> Self:
        if not 2 <= self.least <= self.most <= 100:
            raise ValueError(Msg("needed: 2 ≤ least ≤ most ≤ 100", "нужно: 2 ≤ least ≤ most ≤ 100"))
        return self

    def seconds(self, context: Context) -> float:
        return self.least * self.run

    @abstractmethod
    def wanted(self, context: Context) -> set[str]:
        """The parameters that every injection must have."""

    @property
    @abstractmethod
    def stated_time(self) -> Field:
        """When the series ended or began, for injections that the program did not witness."""

    @abstractmethod
    def first(self, context: Context) -> Replicates | None:
        """The series that this one is compared with."""

    @abstractmethod
    def mixture(self, context: Context) -> Mixture | None: ...

    @abstractmethod
    def readout(self, context: Context) -> Readout: ...

    def signal(self, context: Context) -> Signal:
        return readout.raw_signal(context, self.readout(context).how)

    def row_fields(self, context: Context) -> list[Field]:
        unit, shown, equivalents = self.signal(context)
        wanted = self.wanted(context)

        def figure(name: str, base: str, offered: str, example: str) -> Field:
            return quantity(
                name,
                PARAMETER_NAMES[name],
                base,
                offered,
                equivalents=equivalents,
                optional=name not in wanted,
                example=example,
            )

        retention = figure("retention", "s", "min", "6.4")
        if unit == "mm":
            wanted |= {"height", "width"}
            return [retention, figure("height", "mm", "mm", "120"), figure("width", "mm", "mm", "4")]
        return [
            retention,
            figure("height", unit, shown, "400"),
            figure("area", f"{unit}·s", f"{shown}·s", "2100"),
            figure("width", "s", "s", "5"),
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
        retained = [index for index, row in enumerate(rows) if row.retained]
        for parameter in sorted(self.wanted(context)):
            if (found := grubbs(column(rows, parameter))) and rows[retained[found[0]]].suspicion != "outlier":
                rows[retained[found[0]]] = rows[retained[found[0]]]._replace(suspicion=found[1])
        return rows

    def review(self, context: Context, out: Judgement) -> list[Row]:
        """The rows, with everything that is wrong with the series added to `out`."""
        rows = out.rows = self.rows(context, out.facts.injections)
        numbered = Msg("Injection {n}: {text}", "Ввод {n}: {text}")
        for row in rows:
            injection = row.injection
            if injection.excluded:
                continue
            if injection.source.fault:
                out.problems.append(numbered(n=injection.number, text=thaw(injection.source.fault)))
            elif lacking := sorted(self.wanted(context) - row.figures.keys()):
                text = Msg(
                    "no value for “{what}” ({key}).",
                    "нет значения «{what}» ({key}).",
                    what=PARAMETER_NAMES[lacking[0]],
                    key=lacking[0],
                )
                out.problems.append(numbered(n=injection.number, text=text))
            out.warnings += [numbered(n=injection.number, text=remark) for remark in _remarks(row)]
        earlier = first.rows if (first := self.first(context)) else []
        whose = {row.injection.source.details.get("figures") for row in (*earlier, *rows) if row.retained}
        if whose >= {"ours", "vendor"}:
            text = Msg(
                "Some figures are chromtui's and some the vendor's. They differ a little, which distorts the result.",
                "Часть значений получена в chromtui, часть — из таблиц прибора. Они немного различаются и искажают "
                "итог.",
            )
            out.warnings.append(text)
        if len({row.injection.source.trigger for row in rows if row.retained} - {""}) > 1:
            text = Msg(
                "The runs were started in different ways, which alone can scatter their retention times.",
                "Записи начаты разными способами: уже это может дать разброс времени удерживания.",
            )
            out.warnings.append(text)
        self._check_dates(context, out)
        if not out.facts.closing or not self.least <= sum(row.retained for row in rows) <= self.most:
            out.problems.append(self.progress(rows))
        return rows

    def progress(self, rows: Sequence[Row]) -> Msg:
        count = sum(row.retained for row in rows)
        if count < self.least:
            text = Msg("Injections retained: {n}; {least} are needed.", "Принято вводов: {n}, нужно {least}.")
        elif count > self.most:
            text = Msg(
                "Injections retained: {n}; at most {most} are allowed.",
                "Принято вводов: {n}, допускается не более {most}.",
            )
        else:
            text = Msg(
                "Injections retained: {n}; the series is not closed yet.",
                "Принято вводов: {n}, серия ещё не завершена.",
            )
        return text(n=count, least=self.least, most=self.most)

    def closing_fields(self, context: Context, outcome: Judgement) -> list[Field]:
        """The time is asked for only where a wait depends on it and the program did not see it."""
        witnessed = all(injection.source.origin == "live" for injection in outcome.facts.injections)
        paired = self.kind == "stability" or context.resting_on(self.id, "stability")
        return [] if witnessed or not paired else [self.stated_time]

    def too_early(self, context: Context, when: datetime) -> list[Msg]:
        """A mistyped hour or year would shorten the wait unnoticed."""
        room = context.found(self.id, Room)
        text = Msg(
            "This is before the room's conditions were measured ({at}). If that time is wrong, correct it there.",
            "Это раньше, чем измерены условия поверки ({at}). Если неверно то время, исправьте его в том шаге.",
        )
        moments = [room.at] if room and room.at else []
        return [text(at=moment(at)) for at in moments if when < at.replace(second=0, microsecond=0)]

    def _check_dates(self, context: Context, out: Judgement) -> None:
        if not (times := self.times(out)):
            return
        when = times[0].at
        text = Msg("A file says that it was recorded on {day}.", "В файле указано, что он записан {day}.")
        out.warnings += [text(day=moment(each.date())) for each in acquired(out.rows) if not near(each, when)][:1]
        # A record may note the room later on the same day; the screens refuse even that.
        day_end = when.replace(hour=23, minute=59, second=59)
        for complaints, found in (
            (out.problems, self.too_early(context, day_end)),
            (out.warnings, self.too_early(context, when)),
        ):
            if found and self.stated(out):
                complaints.append(join(": ", [moment(when), found[0]]))
                break

    def stated(self, outcome: Judgement) -> Stamp | None:
        """The time that the verifier stated, tied to the kernel's count so that no later clock step moves it."""
        closing = outcome.facts.closing
        if not closing or not closing.stated:
            return None
        when, now = parse_moment(closing.stated), closing.stamp
        if closing.in_record:
            return Stamp(when)
        return now.shifted((when - now.at).total_seconds())

    def witnessed(self, outcome: Judgement) -> list[Stamp]:
        """The starts and ends of live runs, and the entry times of other injections unless a time is stated."""
        stamps = []
        for injection in outcome.facts.injections:
            source = injection.source
            if source.origin == "live":
                stamps += [Stamp.parse(text) for text in (source.started, source.ended) if text]
            elif not source.from_record and not self.stated(outcome):
                stamps.append(injection.entered)
        return stamps

    def times(self, outcome: Judgement) -> list[Stamp]:
        """All that is known of when the series ran, earliest first."""
        stamps = [*self.witnessed(outcome), *filter(None, [self.stated(outcome)])]
        return sorted(stamps, key=lambda stamp: stamp.since(stamps[0]))

    def moments(self, outcome: Judgement) -> list[datetime]:
        return [stamp.at for stamp in self.times(outcome)]


def _remarks(row: Row) -> list[Wording]:
    details = row.injection.source.details
    remarks: list[Wording] = [SUSPICIONS[row.suspicion]] if row.suspicion else []
    if row.figures and "fused" in details.get("flags", ()):
        remarks.append(Msg("the peak is fused with a neighbour", "пик не разделён с соседним"))
    return remarks
