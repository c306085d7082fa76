"""Test chromatograms played into a converter. МультиХром 4.3."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import PositiveFloat, PositiveInt

from chromtui.figures import Figure, exact, span
from chromtui.messages import Msg, Wording, join
from chromtui.metrology import formulas
from chromtui.metrology.statistics import at_least, at_most, rsd, within
from chromtui.units import UnitName
from procedures import intake
from procedures.context import Context
from procedures.fields import Field, Values, quantity, stored
from procedures.model import Hertz, Seconds
from procedures.outcome import Outcome, Result, Table
from procedures.picking import PLAYED, figures_option, tallest_peaks
from procedures.steps.base import Measured, Measurement, Recording, unequal

_PEAK = Msg("peak {n}", "пик {n}")
_LIMIT, _ERROR = Msg("Limit", "Предел"), Msg("Error", "Погрешность")
_OUR_INTEGRATION = Msg(
    "chromtui integrated the recorded signal, so this tests the converter and not its own software.",
    "Записанный сигнал обработан программой chromtui: проверен преобразователь, но не его собственное ПО.",
)


def _listed(values: list[float], unit: str = "") -> str:
    return "; ".join(stored(value, unit) if unit else f"{value:.9g}" for value in values)


def _list(key: str, label: Msg, unit: str, default: list[float] | None = None, **more: Any) -> Field:
    about = Msg(
        "A value for each peak, separated by “;”. A column can be pasted.",
        "По значению на пик, через «;». Можно вставить столбец из таблицы.",
    )
    return quantity(
        key, label, unit, many=True, default=_listed(default or []), example="0.9; 0.45", help=about, **more
    )


def _worst(results: list[Result]) -> Result:
    return max(results, key=lambda result: result.share)


class PeakErrors(Measured):
    count: PositiveInt = 10
    # The first peak as a share of the range, and each next one as a share of the one before.
    first: PositiveFloat
    ratio: PositiveFloat = 1
    width: Seconds = 5
    spacing: Seconds = 40
    # The scatter is reported too.
    rsd: bool = False

    grounds = ("conditions", "converter", "baseline")

    def _heights(self, context: Context) -> list[float]:
        return [(context.range or 1) * self.first * self.ratio**n for n in range(self.count)]

    def _nominal_fields(self, context: Context) -> list[Field]:
        heights = self._heights(context)
        areas = [height * self.width * formulas.GAUSSIAN_AREA for height in heights]
        return [
            _list("nominal_height", Msg("Nominal heights", "Расчётные высоты"), "V", heights),
            _list("nominal_area", Msg("Nominal areas", "Расчётные площади"), "V·s", areas),
        ]

    def fields(self, context: Context, values: Values) -> list[Field]:
        measured = [
            _list("height", Msg("Measured heights", "Измеренные высоты"), "V"),
            _list("area", Msg("Measured areas", "Измеренные площади"), "V·s"),
        ]
        return [*self._nominal_fields(context), *measured]

    def conflicts(self, context: Context, values: dict[str, Any]) -> Mapping[str, Wording]:
        return unequal(values, "nominal_height", "height", "nominal_area", "area")

    def recording(self, context: Context) -> Recording:
        peaks = tuple((self.spacing * n, height, self.width) for n, height in enumerate(self._heights(context), 1))
        return Recording(self.spacing * (self.count + 1), "playback", peaks=peaks)

    def options(self, context: Context) -> list[Field]:
        return [*self._nominal_fields(context), *intake.file_fields(context.signal), figures_option(), PLAYED]

    def measure(self, context: Context, path: Path, options: dict[str, Any]) -> Measurement:
        peaks, whose = tallest_peaks(
            path,
            context.signal,
            options,
            self.recording(context).peaks,
            len(options["nominal_height"]),
            ("height", "area"),
        )
        values = {}
        for name, unit in (("height", "V"), ("area", "V·s")):
            values[f"nominal_{name}"] = _listed(options[f"nominal_{name}"], unit)
            values[name] = _listed([peak[name] for peak in peaks], unit)
        return Measurement(values, {"figures": whose})

    def _is_this_test(self, heights: list[float], top: float) -> bool:
        """The limit widens as peaks shrink, so small ones could never fail."""
        # "0.9 V of the range" may mean volts or a share; equal peaks have no stated height.
        least = self.first * min(top, 1) * (0.8 if self.ratio < 1 else 0.2)
        falls = math.isclose(min(heights) / max(heights), self.ratio ** (self.count - 1), rel_tol=0.1)
        return falls and max(heights) >= least

    def judge(self, context: Context, out: Outcome) -> None:
        if not context.noise or not context.range:
            out.judged = False
            return
        values, heights = out.values, out.values["nominal_height"]
        if len(heights) < self.count:
            out.problems.append(Msg("The test needs {n} peaks.", "В тесте должно быть {n} пиков.", n=self.count))
        elif not self._is_this_test(heights, context.range):
            out.problems.append(
                Msg("The nominal heights are not those of this test.", "Расчётные высоты не соответствуют этому тесту.")
            )
        limits = [formulas.peak_error_limit(context.noise, height) for height in heights]
        errors = {}
        for name, unit in (("height", "V"), ("area", "V·s")):
            errors[name] = [
                Result(
                    f"{name}_error",
                    formulas.relative_error(measured, nominal),
                    "%",
                    limit,
                    working=join(
                        "",
                        [
                            "100·(Y − Y0)/Y0; Y = ",
                            exact(measured, unit),
                            "; Y0 = ",
                            exact(nominal, unit),
                            "; ",
                            _LIMIT,
                            Msg(" 0.2 + 200·Δx/H", " 0,2 + 200·Δx/H"),
                        ],
                    ),
                    qualifier=_PEAK(n=n),
                )
                for n, (measured, nominal, limit) in enumerate(
                    zip(values[name], values[f"nominal_{name}"], limits, strict=True), 1
                )
            ]
            out.results.append(_worst(errors[name]))
        if self.rsd and len(heights) > 1:
            out.results += [Result(f"rsd_{name}", rsd(values[name]), "%") for name in errors]
        heading: list[object] = [
            "№",
            Msg("h, V", "h, В"),
            "δh, %",
            Msg("S, V·s", "S, В·с"),
            "δS, %",
            join(", ", [_LIMIT, "%"]),
        ]
        rows: list[list[object]] = [
            [
                n + 1,
                Figure(values["height"][n], digits=6),
                errors["height"][n].cell(),
                Figure(values["area"][n], digits=6),
                errors["area"][n].cell(),
                Figure(limit),
            ]
            for n, limit in enumerate(limits)
        ]
        out.tables.append(Table(self.title, heading, rows))
        out.notes += [_OUR_INTEGRATION] if out.facts.source.details.get("figures") == "ours" else []


class RetentionErrors(Measured):
    rates: list[Hertz]
    longest: Seconds
    widths: tuple[Seconds, Seconds]
    # As a share of the range.
    least_height: PositiveFloat
    # The chromatogram that the bench plays: each peak's time and width.
    peaks: list[tuple[Seconds, Seconds]]

    grounds = ("conditions", "converter")

    def _nominal_fields(self) -> list[Field]:
        return [
            _list(
                "nominal",
                Msg("Nominal times", "Расчётные времена"),
                "s",
                [time for time, _ in self.peaks],
                sign="not-negative",
            ),
            _list("width", Msg("Widths at half height", "Ширины пиков"), "s", [width for _, width in self.peaks]),
        ]

    def fields(self, context: Context, values: Values) -> list[Field]:
        return [
            *self._nominal_fields(),
            _list("measured", Msg("Measured times", "Измеренные времена"), "s", sign="not-negative"),
            _list("height", Msg("Heights", "Высоты пиков"), "V", optional=True),
        ]

    def conflicts(self, context: Context, values: dict[str, Any]) -> Mapping[str, Wording]:
        return unequal(values, "nominal", "measured", "width", "height")

    def recording(self, context: Context) -> Recording:
        height = (context.range or 1) * (1 + self.least_height) / 2
        end = max(time + 6 * width for time, width in self.peaks)
        return Recording(end, "playback", peaks=tuple((time, height, width) for time, width in self.peaks), areas=False)

    def options(self, context: Context) -> list[Field]:
        return [*self._nominal_fields(), *intake.file_fields(context.signal), figures_option(), PLAYED]

    def measure(self, context: Context, path: Path, options: dict[str, Any]) -> Measurement:
        peaks, whose = tallest_peaks(
            path,
            context.signal,
            options,
            self.recording(context).peaks,
            len(options["nominal"]),
            ("retention", "height"),
        )
        values = {key: _listed(options[key], "s") for key in ("nominal", "width")}
        values |= {
            "measured": _listed([peak["retention"] for peak in peaks], "s"),
            "height": _listed([peak["height"] for peak in peaks], "V"),
        }
        return Measurement(values, {"figures": whose})

    def _broken_rules(self, values: dict[str, Any], rate: float, top: float) -> list[Wording]:
        rules = [
            (len(set(values["nominal"])) > 1, Msg("At least two peaks are needed.", "Нужно не менее двух пиков.")),
            (
                any(within(rate, (each, each)) for each in self.rates),
                Msg(
                    "This test runs at {rates}.",
                    "Этот тест проводят при частоте {rates}.",
                    rates=join(" / ", (exact(each, "Hz") for each in self.rates)),
                ),
            ),
            (
                at_most(max(values["nominal"]), self.longest),
                Msg(
                    "The chromatogram may last {time} at most.",
                    "Хроматограмма не должна быть длиннее {time}.",
                    time=span(self.longest),
                ),
            ),
            (
                all(within(width, self.widths) for width in values["width"]),
                Msg(
                    "Peaks must be {a} to {b} wide.",
                    "Ширина пиков должна быть от {a} до {b}.",
                    a=exact(self.widths[0]),
                    b=exact(self.widths[1], "s"),
                ),
            ),
            (
                all(at_least(height, self.least_height * top) for height in values.get("height", ())),
                Msg(
                    "Peaks must be at least {x} tall.",
                    "Высота пиков должна быть не менее {x}.",
                    x=Figure(self.least_height * top, "V"),
                ),
            ),
        ]
        return [complaint for kept, complaint in rules if not kept]

    def judge(self, context: Context, out: Outcome) -> None:
        if not context.rate or not context.range:
            out.judged = False
            return
        values = out.values
        out.problems += self._broken_rules(values, context.rate, context.range)
        errors, rows = [], []
        for n, (nominal, measured, width) in enumerate(
            zip(values["nominal"], values["measured"], values["width"], strict=True), 1
        ):
            # Times count from the first peak, the reference.
            nominal, measured = nominal - values["nominal"][0], measured - values["measured"][0]
            limit = formulas.retention_error_limit(context.rate, width)
            working = join(
                "",
                [
                    "T0 − T = ",
                    exact(nominal, "s"),
                    " − ",
                    exact(measured, "s"),
                    "; ",
                    _LIMIT,
                    Msg(" 0.2/F + 0.1·W", " 0,2/F + 0,1·W"),
                ],
            )
            errors.append(
                Result("retention_error", nominal - measured, "s", limit, working=working, qualifier=_PEAK(n=n))
            )
            rows.append(
                [
                    n,
                    exact(round(nominal, 3), digits=8),
                    exact(round(measured, 3), digits=8),
                    errors[-1].cell(),
                    exact(limit),
                ]
            )
        out.results.append(_worst(errors[1:] or errors))
        out.tables.append(
            Table(
                self.title,
                [
                    "№",
                    *(
                        join(", ", [name, UnitName("s")])
                        for name in (Msg("Nominal", "Расчётное"), Msg("Measured", "Измеренное"), _ERROR, _LIMIT)
                    ),
                ],
                rows,
            )
        )
        if "height" not in values:
            out.notes.append(Msg("The verifier attests the peaks' heights.", "Высоту пиков подтверждает поверитель."))
        out.notes += [_OUR_INTEGRATION] if out.facts.source.details.get("figures") == "ours" else []
