"""The workbench."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widget import Widget
from textual.widgets import OptionList

from chromtui.messages import Msg, UserError, join, language, say
from chromtui.store.clock import Stamp
from procedures.intake import upkeep, waits
from procedures.session.session import Session
from procedures.session.summary import DEMO
from procedures.steps.base import Step
from screens.drafts import keep_draft, language_draft
from screens.settings import settings
from screens.shell.app import Action, Chromtui, flow
from screens.shell.keys import bind
from screens.shell.menu import Choice, menu
from screens.shell.readout import Readout
from screens.text import Lines, clipped, line, paragraphs, plain, spread, when
from screens.workbench import results, steps
from screens.workbench.desk import Desk
from screens.workbench.header import abandon, correct_header
from screens.workbench.panes.base import Pane
from screens.workbench.panes.conclusion import ConclusionPane
from screens.workbench.panes.entry import EntryPane
from screens.workbench.panes.measured import MeasuredPane
from screens.workbench.panes.series.pane import SeriesPane
from screens.workbench.panes.waiting import BROKEN_RUN, WaitPane
from screens.workbench.records import Protocol, read_history

_STEPS = Msg("Steps")


class Workbench(Desk):
    BINDINGS = [
        bind("f2", "menu", Msg("menu")),
        bind("escape", "steps", Msg("steps")),
    ]
    TICK = 0.5

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.pane: Pane[Any] | None = None
        self._step, self._editing = self.due_step(), False
        # Whether the step in view is the one to work on, so that the view follows another login.
        self._leading = True
        self._built: object = None
        self._title_shown = ""
        # As it was when the drawing began: the journal is followed on another thread, and may move on meanwhile.
        self._seen, self._upkeep = session.assessment, upkeep.Upkeep(session)
        self._stages: list[steps.Stage] = []

    @property
    def heading(self) -> object:  # type: ignore[override]
        return self.pane.heading if self.pane else ""

    def body(self) -> ComposeResult:
        yield Readout(self._strip, id="strip")
        with Horizontal(id="bench"):
            with Vertical(id="side"):
                yield _titled(steps.StepList(id="steps", classes="panel"), _STEPS)
                yield _titled(Readout(self._mode, id="mode", classes="panel"), Msg("Mode"))
            with Vertical(id="main"):
                yield Vertical(id="work", classes="panel")
                yield _titled(Readout(self._results, id="results", classes="panel"), Msg("Results", "workbench"))

    async def opened(self) -> None:
        self.pane, self._title_shown = None, ""
        if self.session.facts.is_open:
            keep_draft(language_draft(self.session.folder), {"lang": language()})
        self.query_one("#results").border_subtitle = plain(results.last_time(self.last))
        await self.show(self._step, self._editing)

    def _pane_for(self, step: Step | None) -> type[Pane[Any]]:
        if step is None:
            return ConclusionPane
        if step.as_series:
            set_up = self.session.outcome(step).judged or not step.fields(self.session.context, {})
            return SeriesPane if set_up and not self._editing else EntryPane
        if step.as_timed and self.session.outcome(step).status != "passed" and self.session.facts.is_open:
            return WaitPane
        return MeasuredPane if step.as_measured else EntryPane

    async def show(self, step: Step | None, editing: bool = False) -> None:
        self._step, self._editing, self._leading = step, editing, step == self.due_step()
        self._seen, pane = self.session.assessment, self._pane_for(step)(self, step, editing)
        work = self.query_one("#work")
        self.set_focus(None)
        self.remove_class("-choosing")
        await work.remove_children()
        self.pane, self._built = pane, pane.shape()
        self.set_class(step is None, "-concluding")
        await work.mount(pane)
        await pane.opened()
        self._restate()
        self.query_one(steps.StepList).highlighted = [stage.step for stage in self._stages].index(step)

    async def update(self) -> None:
        step, pane, self._seen = self._step, self.pane, self.session.assessment
        if step and not self.session.assessment.get(step.id):
            await self.advance()
        elif not pane or type(pane) is not self._pane_for(step) or pane.shape() != self._built:
            leading = self._leading
            await self.show(step)
            self._leading = leading
        else:
            await pane.update()
            self._restate()

    def _restate(self) -> None:
        self._list_steps()
        self.show_results()
        self.query_one("#mode", Readout).redraw()
        if (title := plain(self.heading)).plain != self._title_shown:
            self._title_shown, self.query_one("#work").border_title = title.plain, title
        self.query_one("#mode").set_class(not self.mode(), "-empty")

    def show_results(self) -> None:
        self.query_one("#results", Readout).redraw()

    def _list_steps(self) -> None:
        self._stages = steps.stages(self.session)
        self.query_one(steps.StepList).show(self._stages)
        self.restate()

    def banner(self) -> tuple[object, object]:
        session, header = self.session, self.session.facts.header
        instrument = join(" № ", [header["instrument.model"], header["instrument.serial"]])
        names = [session.procedure.designation, session.context.detector.short, instrument]
        return join(" · ", [*[DEMO] * bool(session.demo), *names]), join("  ", self._going_on())

    def _going_on(self) -> list[object]:
        news: list[object] = []
        for stage in self._stages:
            if stage.state == "live":
                news.append(join(" ", [steps.glyph("live").plain, Msg("recording")]))
            elif stage.step and (wait := stage.step.as_timed) and stage.detail:
                due = wait.due(self.session.context, self.session.facts.of(wait.id), Stamp.now())
                news += [Msg("wait until {time}", time=when(due.at))] if due else []
        return news

    def _strip(self, width: int) -> Lines:
        stage = next((each for each in self._stages if each.step == self._step), None)
        left = line(" ", steps.strip(self._stages, self._step), "  ", plain(self.heading, "bold"))
        return [spread(left, f"{stage.detail} " if stage else "", width)]

    def _mode(self, width: int) -> Lines:
        return clipped(paragraphs(self.mode(), width), max(self.app.size.height - len(self._stages) - 7, 2), width)

    def _results(self, width: int) -> Lines:
        room = max(2, math.ceil((self.app.size.height - 20) / 2.5))
        return results.panel(self.session.assessment, self.pane.outcomes if self.pane else [], self.last, room, width)

    def on_resize(self) -> None:
        if self.pane:
            self.call_after_refresh(self._restate)

    def help(self) -> Sequence[object]:
        text = Msg(
            "Esc goes to the steps: open any earlier one to look at it, correct it or repeat it. F2 lists all that can "
            "be done now. You can quit at any moment: `chromtui resume` brings you back."
        )
        where = Msg("This session's folder: {path}", path=self.session.folder)
        return [text, steps.legend(), where]

    def action_steps(self) -> None:
        self.add_class("-choosing")
        self.set_focus(self.query_one(steps.StepList))

    def on_click(self, event: events.Click) -> None:
        if event.widget and event.widget.id == "strip":
            self.action_steps()

    def on_descendant_blur(self) -> None:
        if not isinstance(self.focused, steps.StepList) and self.has_class("-choosing"):
            self.remove_class("-choosing")

    @flow
    async def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        step = self._stages[event.option_index].step
        if step and not self.reachable(step):
            raise UserError(Msg("This step's turn has not come."))
        await self.show(step)

    def action_menu(self) -> None:
        session, app = self.session, self.app
        actions = [
            *((*self.pane.more(), *self.pane.actions()) if self.pane else ()),
            Action(Msg("Instrument and standards"), lambda: correct_header(self)),
            Action(Msg("Read the protocol"), lambda: app.ask(Protocol(session))),
            Action(Msg("History"), lambda: read_history(app, session)),
            *[Action(Msg("Abandon the session"), self._abandon)] * session.facts.is_open,
            *settings(app, session.facts.header["instrument.serial"]),
        ]
        app.act(partial(self.updating, partial(menu, app, self.heading, actions)))

    async def _abandon(self) -> None:
        if await abandon(self.app, self.session):
            self.close()

    async def ask_unbroken(self) -> None:
        session = self.session
        if session.demo or not (wait := waits.needs_unbroken_answer(session)):
            return
        question = Msg("Has the chromatograph run without a break since the first series?")
        answers = [
            Msg("Yes, without a break"),
            Msg("No, it stopped: start the test again"),
        ]
        answer = await self.app.ask(Choice(wait.title, answers, [question]))
        if answer == 0:
            await self.app.work(waits.confirm_unbroken, session, wait)
        elif answer == 1:
            await self.repeat(wait, say(BROKEN_RUN))

    async def tick(self) -> None:
        news, alarms = await self.app.work(self._upkeep.tick)
        if alarms and not self.room_alarms:
            self.app.tell(alarms[0], bad=True)
            self.app.bell()
        for word in news:
            self.app.tell(word)
            self.app.bell()
        changed, self.room_alarms = len(alarms) != len(self.room_alarms), alarms
        if not self.is_active or not self.app.gate.idle:
            return
        if changed or self.session.assessment is not self._seen:
            self.app.later(self._catch_up)
        elif self.pane:
            await self.pane.tick()
            self._list_steps()

    async def _catch_up(self) -> None:
        if not self.is_active or (self.session.assessment is self._seen and not self.room_alarms):
            return
        settled = not self._step or self.session.outcome(self._step).status == "passed"
        due = self.due_step()
        lingers = self.pane and self.pane.lingers and not (due and self.session.facts.of(due.id).begun)
        if self._leading and settled and self._step != due and not lingers:
            await self.advance()
            self.app.tell(Msg("Another login has moved the session on."))
        else:
            await self.update()


def _titled(widget: Widget, title: Msg) -> Widget:
    widget.border_title = plain(title)
    return widget


async def work_on(app: Chromtui, session: Session | None) -> None:
    """Open a session where it stopped, and then each that it leads to."""
    while session:
        bench = Workbench(session)
        await app.guarded(lambda: app.work(bench.look_back))  # noqa: B023
        session = await app.ask(bench, first=bench.ask_unbroken)
