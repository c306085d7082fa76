"""One injection close up: zoom, pick another peak, move its bounds. And all injections overlaid."""

from dataclasses import replace
from typing import TYPE_CHECKING

from chromtui.analysis.peaks import FLAG_NAMES
from chromtui.figures import Figure
from chromtui.messages import Msg, join, thaw
from chromtui.plot import Envelope
from procedures.definition.facts import Injection
from procedures.intake import series_work
from procedures.intake.peak_editor import PeakEditor, open_injection
from procedures.steps import picking
from procedures.steps.injections import parameter_unit
from procedures.steps.series import SYMBOLS
from screens import results
from screens.chart import Chart, peak_chart, peak_view
from screens.form_page import ask_reason
from screens.menu import Cursor
from screens.page import Key, Page
from screens.text import CAUTION, FAINT, Lines, columns, padded, plain

if TYPE_CHECKING:
    from screens.steps.series import SeriesPage

_MOVES = {"peak": Msg("peak", "пик"), "start": Msg("start", "начало"), "end": Msg("end", "конец")}
# One press moves a bound by this share of what is on the screen.
_NUDGE = 1 / 100


class PeakPage(Page):
    def __init__(self, series: "SeriesPage", injection: Injection, editor: PeakEditor) -> None:
        super().__init__(series.app)
        self._series, self._injection, self._editor = series, injection, editor
        self.heading = Msg("Injection {n}: the control peak", "Ввод {n}: контрольный пик", n=injection.number)
        fault = injection.source.fault
        choose = Msg(
            "Pick the control peak with ←→ and press Enter.", "Выберите контрольный пик клавишами ←→ и нажмите Enter."
        )
        self.intro = join(" — ", filter(None, [injection.source.name, fault and thaw(fault), choose]))
        self._moving = "peak"
        # With a question open, the whole chromatogram is what the operator needs to see.
        self._zoom = 2.0**-10 if fault else 1.0
        self._plot()

    def _plot(self) -> None:
        trace, peak = self._editor.trace, self._editor.peak
        self._chart: Chart | None = None
        if trace:
            baseline = [peak.start, peak.base_start, peak.end, peak.base_end] if peak else None
            whole = float(trace.time[0]), float(trace.time[-1])
            if baseline:
                self._zoom = max(self._zoom, 1.5 * (peak.end - peak.start) / trace.duration)
            if self._moving == "peak":
                self._view = peak_view(baseline, trace, self._zoom) if baseline else whole
            self._chart = peak_chart(trace, baseline, self._editor.figures().get("ours", {}), self._view)

    def _cells(self, figures: dict[str, float]) -> list[object]:
        context = self._series.session.context
        return [
            "—"
            if name not in figures
            else Figure(figures[name] / 60, "min", 4)
            if name == "retention"
            else Figure(figures[name], parameter_unit(context, name), 5).scaled()
            for name in SYMBOLS
        ]

    def body(self, width: int, height: int) -> Lines:
        editor = self._editor
        if not self._chart:
            return Cursor(editor.index).draw(
                columns([self._cells(picking.figures_of(peak)) for peak in editor.peaks]), width, height
            )
        used = editor.choice()["figures"] if editor.peak else ""
        rows = [
            ["(•)" if whose == used else "( )", picking.WHOSE[whose], *self._cells(figures)]
            for whose, figures in editor.figures().items()
        ]
        below = columns([["", "", *(plain(symbol, FAINT) for symbol in SYMBOLS.values())], *rows])
        flags: list[object] = [FLAG_NAMES[flag] for flag in (editor.peak.flags if editor.peak else ())]
        flags += (
            [Msg("integrated by hand; the protocol will say so", "ручная разметка, это будет отмечено в протоколе")]
            if editor.manual
            else []
        )
        below += results.flagged([join("; ", flags)] if flags else [], width, CAUTION)
        return [*self._chart.lines(width, height - 4), *padded(below, 4)]

    def keys(self) -> list[Key]:
        keys = [Key("←→", _MOVES[self._moving])]
        if self._chart:
            keys += [Key("Tab", Msg("bounds", "границы"), self._next_move), Key("↑↓", Msg("zoom", "масштаб"))]
        if self._editor.peak and not self._series.session.facts.finish:
            keys.append(Key("Enter", Msg("use", "принять"), self._accept))
        if len(self._editor.figures()) == 2 and not self._editor.manual:
            keys.append(Key("F2", Msg("whose", "чьи"), self._swap))
        return keys

    def help(self) -> list[object]:
        return [
            Msg(
                "←→ go from peak to peak. Tab makes them move the peak's start, and then its end; ↑↓ zoom, which also "
                "makes the steps finer. The baseline joins the two bounds. F2 chooses between chromtui's figures and "
                "the vendor's, where the file has both. The peak you pick first is followed through the series.",
                "←→ переходят от пика к пику. После Tab они двигают начало пика, после второго Tab — конец; ↑↓ меняют "
                "масштаб, а с ним и шаг. Базовая линия соединяет границы. F2 выбирает значения chromtui или таблицы из "
                "файла, если есть и те и другие. Выбранный первым пик отслеживается во всей серии.",
            )
        ]

    def _next_move(self) -> None:
        moves = list(_MOVES)
        self._moving = moves[(moves.index(self._moving) + 1) % len(moves)]

    def _swap(self) -> None:
        self._editor.vendors = not self._editor.vendors

    async def _accept(self) -> None:
        series, choice = self._series, self._editor.choice()

        def work(reason: str) -> None:
            series_work.repick(series.session, series.step, self._injection, choice, reason)

        if self._injection.source.fault and not self._editor.manual:
            await self.app.work(work, "")
            self.back()
        else:
            ask_reason(
                self.app,
                self.heading,
                Msg("Why is the integration changed?", "Почему изменена разметка?"),
                work,
                self.back,
            )

    async def press(self, key: str, character: str) -> None:
        editor = self._editor
        if key in ("left", "right") or (key in ("up", "down") and not self._chart):
            by = 1 if key in ("right", "down") else -1
            if self._moving == "peak":
                editor.step_peak(by)
            else:
                editor.move_bound(self._moving, by * _NUDGE * (self._view[1] - self._view[0]))
        elif (key in ("up", "down") or character in ("+", "-")) and editor.trace and editor.peak:
            self._zoom = min(self._zoom * (2 if key == "up" or character == "+" else 0.5), 16)
            peak = editor.peak
            middle, half = getattr(peak, self._moving, peak.retention), 1.5 * (peak.end - peak.start) / self._zoom
            self._view = (
                max(middle - half, float(editor.trace.time[0])),
                min(middle + half, float(editor.trace.time[-1])),
            )
        else:
            await super().press(key, character)
        self._plot()


async def open_peak(series: "SeriesPage", injection: Injection) -> None:
    editor = await series.app.work(PeakEditor, series.session, series.step, injection)
    series.app.open(PeakPage(series, injection, editor))


class Overlay(Page):
    heading = Msg("The retained injections, overlaid", "Наложение принятых вводов")
    intro = Msg("Each is drawn from its own baseline.", "Каждый показан от своей базовой линии.")

    def __init__(self, series: "SeriesPage") -> None:
        super().__init__(series.app)
        curves: list[Envelope] = []
        for row in series.rows:
            baseline = row.injection.source.details.get("baseline")
            if (
                row.retained
                and baseline
                and (trace := open_injection(series.session, series.step, row.injection)[0].channel.trace)
            ):
                view = (curves[0].start, curves[0].end) if curves else peak_view(baseline, trace, 1.5)
                curves.append(Envelope.of(replace(trace, signal=trace.signal - baseline[1]), *view))
        self._chart = Chart(curves, series.step.signal(series.session.context).unit)

    def body(self, width: int, height: int) -> Lines:
        return self._chart.lines(width, height)


async def open_overlay(series: "SeriesPage") -> None:
    series.app.open(await series.app.work(Overlay, series))
