"""What the panes of all steps share."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import Generic, TypeVar

from textual import getters
from textual.app import ComposeResult
from textual.containers import Vertical

from chromtui.formats.dates import typed_moment
from chromtui.messages import Msg, Wording, join
from procedures.definition.doubt import Doubt
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.fields import Values
from procedures.definition.room import logged_room_problems
from procedures.steps.base import Step
from procedures.verdict.outcome import Outcome
from screens.shell.app import Action, Chromtui
from screens.shell.keys import bind
from screens.shell.readout import Readout
from screens.text import CAUTION, FAINT, Lines, clipped, paragraphs, when
from screens.widgets.actions import ActionBar
from screens.workbench.desk import Desk
from screens.workbench.moment import DONE_AT, EARLIER, ask_moment
from screens.workbench.results import flagged

S = TypeVar("S")


def titled(step: Step) -> Wording:
    return Msg("{title}, clause {clause}", title=step.title, clause=step.clause) if step.clause else step.title


class Pane(Vertical, Generic[S]):
    """An instruction, the work, what is wrong with it, and a row of buttons."""

    app = getters.app(Chromtui)

    # It stays in view once done, since its figures came with nobody typing them.
    lingers = False

    def __init__(self, desk: Desk, step: S, editing: bool = False) -> None:
        super().__init__()
        self.desk, self.session, self.step, self.editing = desk, desk.session, step, editing
        self.bar = ActionBar()

    @property
    def heading(self) -> object:
        raise NotImplementedError

    @property
    def outcomes(self) -> list[Outcome]:
        """Whose results are this pane's own."""
        return []

    def shape(self) -> object:
        """The pane is built anew when this changes."""
        return None

    def intro(self, width: int) -> Lines:
        return []

    def content(self) -> ComposeResult:
        yield from ()

    def remarks(self, width: int) -> Lines:
        return []

    def actions(self) -> Sequence[Action]:
        """The buttons, the likeliest first."""
        return []

    def more(self) -> Sequence[Action]:
        """What only the menu offers."""
        return []

    async def tick(self) -> None:
        """Twice a second while it is in view and no key is being handled."""

    def take_focus(self) -> None:
        self.bar.take_focus()

    def compose(self) -> ComposeResult:
        yield Readout(self.intro, id="intro")
        yield from self.content()
        yield Readout(self._remark_lines, id="remarks")
        yield self.bar

    def _remark_lines(self, width: int) -> Lines:
        return clipped(self.remarks(width), max(3, self.app.size.height // 6), width)

    async def opened(self) -> None:
        await self.update()
        self.take_focus()

    async def update(self) -> None:
        await self.offer()
        self.restate()
        if not self.screen.focused:
            self.take_focus()

    def restate(self) -> None:
        for readout in self.query("#intro, #clock, #findings, #remarks").results(Readout):
            readout.redraw()

    async def offer(self) -> None:
        await self.bar.offer([Action(label, partial(self.desk.updating, handler)) for label, handler in self.actions()])


T = TypeVar("T", bound=Step)


class StepPane(Pane[T]):
    # Whether the instrument's mode matters here, and so is shown even where the side is folded away.
    runs_the_instrument = False
    BINDINGS = [bind("ctrl+t", "earlier", Msg("earlier"))]

    @property
    def heading(self) -> object:
        at = self.done_at
        return join(" · ", [titled(self.step), Msg("done {at}", at=when(at))]) if at else titled(self.step)

    @property
    def outcome(self) -> Outcome:
        return self.session.outcome(self.step)

    @property
    def outcomes(self) -> list[Outcome]:
        return self.session.assessment.with_derived(self.step.id)

    @property
    def closed(self) -> bool:
        return not self.session.facts.is_open

    @property
    def spoilt_by_the_room(self) -> bool:
        return bool(logged_room_problems(self.session.context.room, self.outcome.facts.all(RoomLogged)))

    @property
    def open_doubts(self) -> list[Doubt]:
        return [doubt for outcome in self.outcomes for doubt in outcome.doubts if not doubt.confirmed]

    @property
    def slips(self) -> list[Doubt]:
        """What is impossible or doubtful about one figure, and may come with a correction."""
        return [*(each for outcome in self.outcomes for each in outcome.impossible), *self.open_doubts]

    def instruction(self) -> object:
        return self.step.instruction

    def intro(self, width: int) -> Lines:
        narrow, low = self.app.size.width < 100, self.app.size.height < 30
        mode = join("; ", self.desk.mode()) if narrow and self.runs_the_instrument and self.desk.mode() else None
        lines = clipped(paragraphs([self.instruction()], width), (2 if mode else 4) if low else 6, width)
        return lines + (clipped(paragraphs([mode], width, FAINT), 2 if low else 4, width) if mode else [])

    def remarks(self, width: int) -> Lines:
        outcomes, beside = self.outcomes, [each.text for each in self.slips if self.beside_a_field(each)]
        return [
            *flagged((text for outcome in outcomes for text in outcome.problems if text not in beside), width),
            *flagged((doubt.text for doubt in self.open_doubts if not self.beside_a_field(doubt)), width, CAUTION, "?"),
            *flagged((text for outcome in outcomes for text in outcome.warnings), width, CAUTION),
        ]

    def beside_a_field(self, doubt: Doubt) -> bool:
        return False

    def _stated(self, outcome: Outcome) -> datetime | None:
        text = outcome.facts.closing.stated if outcome.facts.closing else outcome.facts.done_at
        return typed_moment(text) if text else None

    @property
    def done_at(self) -> datetime | None:
        return self.desk.done_at.get(self.step.id, self._stated(self.outcome))

    @property
    def retimed(self) -> bool:
        return self.done_at != self._stated(self.outcome)

    def time_label(self) -> Wording:
        return DONE_AT

    async def ask_time(self) -> bool:
        def keep(at: datetime | None, _: Values) -> None:
            self.desk.done_at[self.step.id] = at

        return await ask_moment(self.app, titled(self.step), self.time_label(), keep, self.done_at)

    @property
    def follows_past_work(self) -> bool:
        """After a step that was done earlier, the next is not taken for today's without asking."""
        walk = self.session.assessment.walk
        before = [
            each
            for each in walk[: walk.index(self.outcome)]
            if each.judged and (self._stated(each) or not each.step.as_timed)
        ][-1:]
        return any(map(self._stated, before))

    async def timed(self) -> bool:
        known = self.step.id in self.desk.done_at or self.done_at or not self.follows_past_work
        return bool(known) or await self.ask_time()

    def more(self) -> Sequence[Action]:
        return [] if self.closed else [Action(join("  ", [EARLIER, "(Ctrl+T)"]), self.ask_time)]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "earlier" or not (self.closed or self.outcome.facts.recording)

    def action_earlier(self) -> None:
        self.app.act(partial(self.desk.updating, self.ask_time))

    def repeat_action(self) -> Action:
        return Action(Msg("Repeat", "button"), lambda: self.desk.repeat(self.step))

    def help(self) -> list[object]:
        """The step and those computed from it: clause, instruction, formulas with their inputs, and our readings."""
        items: list[object] = []
        for outcome in self.outcomes:
            step = outcome.step
            items += [*outcome.problems, *(doubt.text for doubt in outcome.doubts), *outcome.warnings]
            items += [
                join(": ", [self.session.procedure.designation, titled(step)]),
                step.instruction,
                step.help,
                step.note,
            ]
            items += [join(": ", [result.label, result.working]) for result in outcome.results if result.working]
        return [*items, *self.desk.mode()]
