"""One injection close up: pick another peak, or move its bounds. And all injections overlaid."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
from textual.app import ComposeResult
from textual.widgets import OptionList

from chromtui.analysis.peak import FLAG_NAMES, Peak
from chromtui.figures import Figure
from chromtui.messages import Msg, join, thaw
from procedures.definition.facts import Injection
from procedures.definition.provenance import WHOSE
from procedures.definition.rows import SYMBOLS
from procedures.intake import series_work
from procedures.intake.injections import open_source
from procedures.intake.peak_editor import PeakEditor
from procedures.steps.base import Series
from procedures.steps.reading import picking
from screens.dialogs.form import with_reason
from screens.shell.app import flow
from screens.shell.keys import bind
from screens.shell.page import Page
from screens.shell.readout import Readout
from screens.shell.selection import Options
from screens.text import CAUTION, Lines, columns, line, padded, paragraphs, plain
from screens.widgets.plot import Chart, Plot
from screens.workbench.desk import Desk
from screens.workbench.panes.charts import overlay_chart, peak_chart
from screens.workbench.results import flagged

_MOVES = {"peak": Msg("peak"), "start": Msg("start"), "end": Msg("end")}
# One press moves a bound by this share of what is on the screen.
_NUDGE = 1 / 100
_HELP = Msg(
    "←→ go from peak to peak. Tab makes them move the peak's start, and then its end. + and − zoom in time, which also "
    "makes the steps finer; ↑↓ zoom the signal; Home shows all. The baseline joins the two bounds. Ctrl+Z undoes. F2 "
    "chooses between chromtui's figures and the vendor's, where the file has both. The peak you pick first is "
    "followed through the series."
)


class PeakPage(Page[None]):
    BINDINGS = [
        bind("left", "nudge(-1)", first=True),
        bind("right", "nudge(1)", first=True),
        bind("tab", "next_move", Msg("bounds")),
        bind("plus,equals_sign", "zoom(2)", first=True),
        bind("minus", "zoom(0.5)", first=True),
        bind("enter", "accept", Msg("use"), first=True),
        bind("ctrl+z", "undo", Msg("undo")),
        bind("f2", "swap", Msg("whose")),
    ]
    hint = Msg("← → move what is marked; + − zoom in time, ↑ ↓ the signal; Home shows all.")

    def __init__(self, desk: Desk, step: Series, injection: Injection, editor: PeakEditor) -> None:
        super().__init__()
        self._session, self._step, self._injection, self._editor = desk.session, step, injection, editor
        self.heading = Msg("Injection {n}: the control peak", n=injection.number)
        self._moving = "peak"
        self._undo: list[tuple[int, Peak | None, bool]] = []
        self._area = self._used().get("area") if not injection.source.fault else None

    def help(self) -> Sequence[object]:
        return [_HELP]

    def body(self) -> ComposeResult:
        source, editor = self._injection.source, self._editor
        pick = Msg("Pick the control peak and press Enter.")
        intro = join(" — ", filter(None, [source.name, source.fault and thaw(source.fault), pick]))
        yield Readout(lambda width: paragraphs([intro], width)[:3], classes="margins")
        if editor.trace:
            yield _Trace()
            yield Readout(self._figures, id="figures", classes="margins")
        else:
            rows = columns([self._cells(picking.figures_of(peak)) for peak in editor.peaks])
            yield Options(*rows, classes="stop fill margins")

    async def opened(self) -> None:
        await super().opened()
        self._show(keep_zoom=False)
        for listing in self.query(OptionList):
            listing.highlighted = self._editor.index
        if self._injection.source.fault:
            # With a question open, the whole chromatogram is what the operator needs to see.
            for plot in self.query(Plot):
                plot.action_reset()

    def _used(self) -> dict[str, float]:
        editor = self._editor
        return editor.figures().get(editor.choice()["figures"], {}) if editor.peak else {}

    def _cells(self, figures: dict[str, float]) -> list[object]:
        def cell(name: str) -> object:
            if name == "retention":
                return Figure(figures[name] / 60, "min", 4)
            return Figure(figures[name], self._session.context.signal.units(name)[0], 5).scaled()

        shown = ("retention", "height", "area")
        return [join(" ", [SYMBOLS[name], cell(name) if name in figures else "—"]) for name in shown]

    def _figures(self, width: int) -> Lines:
        editor, peak = self._editor, self._editor.peak
        used = editor.choice()["figures"] if peak else ""
        rows = [
            ["(•)" if whose == used else "( )", WHOSE[whose], *self._cells(figures)]
            for whose, figures in editor.figures().items()
        ]
        state: list[object] = []
        for name, label in _MOVES.items():
            at = getattr(peak, name.replace("peak", "retention"), None)
            text = join(" ", [label, "—" if at is None else Figure(at / 60, "min", 4)])
            state += [plain(text, "reverse" if name == self._moving else ""), "   "]
        if self._area and (area := self._used().get("area")) and area != self._area:
            change = 100 * (area / self._area - 1)
            state.append(
                plain(
                    Msg("area {sign}{x}", sign="+" * (change > 0), x=Figure(change, "%", 2)),
                    "bold",
                )
            )
        flags: list[object] = [FLAG_NAMES[flag] for flag in (peak.flags if peak else ())]
        if editor.manual:
            flags.append(Msg("integrated by hand; the protocol will say so"))
        return padded([line(*state), *columns(rows), *flagged([join("; ", flags)] * bool(flags), width, CAUTION)], 4)

    def _show(self, keep_zoom: bool = True) -> None:
        trace, peak = self._editor.trace, self._editor.peak
        if not trace:
            return
        plot, baseline = self.query_one(Plot), [peak.start, peak.base_start, peak.end, peak.base_end] if peak else None
        start, end = plot.span
        chart = peak_chart(trace, baseline, self._editor.figures().get("ours", {}))
        if peak:
            times = np.linspace(peak.start, peak.end, 13)
            points = list(zip(times.tolist(), peak.baseline(times).tolist(), strict=True))
            chart = replace(chart, lines=[(*a, *b) for a, b in pairwise(points)])
        plot.show(chart, keep_zoom)
        if keep_zoom:
            at = self._point()
            plot.look_at((start + end) / 2 if at is None or start < at < end else at, end - start)
        self.restate()
        self.refresh_bindings()

    def _point(self) -> float | None:
        point: float | None = getattr(self._editor.peak, self._moving.replace("peak", "retention"), None)
        return point

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        editor = self._editor
        if action in ("nudge", "next_move", "zoom", "undo"):
            return bool(editor.trace)
        if action == "accept":
            return bool(editor.peak) and self._session.facts.is_open
        return action != "swap" or (len(editor.figures()) == 2 and not editor.manual)

    def _remember(self) -> None:
        self._undo.append((self._editor.index, self._editor.manual, self._editor.vendors))

    def action_undo(self) -> None:
        if self._undo:
            self._editor.index, self._editor.manual, self._editor.vendors = self._undo.pop()
            self._show()

    @flow
    def action_nudge(self, by: int) -> None:
        start, end = self.query_one(Plot).span
        self._remember()
        if self._moving == "peak":
            self._editor.step_peak(by)
        else:
            self._editor.move_bound(self._moving, by * _NUDGE * (end - start))
        self._show()

    def action_zoom(self, factor: float) -> None:
        self.query_one(Plot).action_zoom(factor, self._point())

    def action_next_move(self) -> None:
        moves = list(_MOVES)
        self._moving = moves[(moves.index(self._moving) + 1) % len(moves)]
        self._show()

    def action_swap(self) -> None:
        self._remember()
        self._editor.vendors = not self._editor.vendors
        self._show()

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self._editor.index = event.option_index
        self._undo.append((event.option_index, None, True))

    @flow
    async def action_accept(self) -> None:
        injection = self._injection
        repick = partial(series_work.repick, self._session, self._step, injection, self._editor.choice())
        why = Msg("Why is the integration changed?")
        if injection.source.fault and not self._editor.manual:
            await self.app.work(repick, "")
        elif self._used().get("area") != self._area and not await with_reason(self.app, self.heading, [why], repick):
            return
        self.close()


class _Trace(Plot, inherit_bindings=False):
    """The page has the arrows and the zoom in time."""

    BINDINGS = [bind("up", "gain(2)"), bind("down", "gain(0.5)"), bind("home", "reset")]

    def help(self) -> list[object]:
        return []


async def edit_peak(desk: Desk, step: Series, injection: Injection) -> None:
    editor = await desk.app.work(PeakEditor, desk.session, step, injection)
    await desk.app.ask(PeakPage(desk, step, injection, editor))
    await desk.update()


class _Overlay(Page[None]):
    heading = Msg("The retained injections, overlaid")
    hint = Msg("Each is drawn from its own baseline.")

    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self._chart = chart

    def body(self) -> ComposeResult:
        yield Plot(self._chart)


async def overlay(desk: Desk, step: Series) -> None:
    def chart() -> Chart:
        injections = [row.injection for row in desk.session.outcome(step).rows if row.retained]
        bounded = [each for each in injections if each.source.details.get("baseline")]
        traces = [open_source(desk.session, step, each.source)[0].channel.trace for each in bounded]
        return overlay_chart(
            [(trace, each.source.details["baseline"]) for trace, each in zip(traces, bounded, strict=True) if trace]
        )

    await desk.app.ask(_Overlay(await desk.app.work(chart)))
