"""Which actions a series offers now: its buttons, and the rest in the menu."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from chromtui.messages import Msg, say
from procedures.definition.faults import SPOILT, code_of
from procedures.definition.outcome import Row
from procedures.intake import recording
from procedures.session import demo
from procedures.steps.base import Series
from screens.shell.app import Action, Handler
from screens.widgets.actions import NEXT
from screens.workbench.desk import Desk
from screens.workbench.panes.peak import edit_peak, overlay
from screens.workbench.panes.recording import FROM_FILE, RECORD, Recording
from screens.workbench.panes.series.closing import Closing
from screens.workbench.panes.series.exclusions import Exclusions
from screens.workbench.panes.series.sheet import SeriesSheet
from screens.workbench.panes.series.sources import Sources
from screens.workbench.panes.series.state import SeriesState


@dataclass(frozen=True, kw_only=True)
class Buttons:
    """It only chooses. The work behind each action is done by one of the other parts."""

    desk: Desk
    step: Series
    state: SeriesState
    sheet: SeriesSheet
    recording: Recording
    sources: Sources
    exclusions: Exclusions
    closing: Closing
    # These are the same for every step, so the pane supplies them.
    repeat: Action
    ask_time: Handler
    spoilt_by_the_room: Callable[[], bool]

    def offered(self) -> list[Action]:
        """The likeliest comes first, since Enter presses it."""
        outcome, advance = self.state.outcome, self.desk.advance
        if self.recording.live:
            return self._while_recording()
        if not self.desk.session.facts.is_open:
            return [Action(NEXT, advance)]
        if outcome.facts.closing and not outcome.problems:
            return [Action(NEXT, advance), self.repeat]
        if self.state.is_held_by_a_wait() and not outcome.rows:
            arm = Action(Msg("Arm the recording"), self.sources.record)
            return [arm, self._watching(), Action(Msg("Back to the wait"), advance)]
        if self.spoilt_by_the_room():
            return [self.repeat]
        if row := self.state.row_in_question():
            return [*self._answers_about(row), *self._ways_in()[:1]]
        if outcome.facts.closing and self.state.has_enough():
            return [*self._time_correction(), *self._fresh_solution(), self.repeat]
        return self._while_filling()

    def _while_recording(self) -> list[Action]:
        keep, stop = self.recording.buttons()
        if (live := self.recording.live) and live.feed.wants_key:
            press = partial(self.desk.app.work, recording.press, self.desk.session, self.step)
            return [Action(Msg("Start now"), press), stop]
        return [keep, stop]

    def _while_filling(self) -> list[Action]:
        # A demonstration is walked by Enter alone, so the injection that it has spoilt is offered first.
        spoilt = [row for row in self.state.outcome.rows if demo.knows_to_exclude(self.desk.session, row)]
        actions = [self.exclusions.action_for(row) for row in spoilt]
        if self.state.has_enough():
            actions.append(Action(Msg("Close the series"), self.closing.review_and_close))
        return [*actions, *self._fresh_solution(), *self._ways_in()]

    def _answers_about(self, row: Row) -> list[Action]:
        """Picking another peak does not help a spoilt run, so there the exclusion comes first."""
        pick, exclude = Action(Msg("Pick the peak"), self._peak_of(row)), self.exclusions.action_for(row)
        return [exclude, pick] if code_of(row.injection.source.fault) in SPOILT else [pick, exclude]

    def _peak_of(self, row: Row) -> Handler:
        return partial(edit_peak, self.desk, self.step, row.injection)

    def _ways_in(self) -> list[Action]:
        """The way that the last injection came by is first. A full series takes no more."""
        outcome = self.state.outcome
        if outcome.retained >= self.step.most:
            return []
        injections = outcome.facts.injections
        records = injections[-1].source.origin == "live" if injections else self.recording.can_record
        record, from_files = Action(RECORD, self.sources.record), Action(FROM_FILE, self.sources.from_files)
        return [record, from_files, self._watching()] if records else [from_files, record, self._watching()]

    def _watching(self) -> Action:
        label = Msg("Stop watching") if self.state.outcome.facts.watched else Msg("Watch a folder")
        return Action(label, self.sources.start_or_stop_watching)

    def _fresh_solution(self) -> list[Action]:
        """A solution that has aged must be noticed before the injections, not after them."""
        walk = self.desk.session.assessment.walk
        mixtures = [each.step for each in walk[: walk.index(self.state.outcome)] if each.step.makes_mixture]
        return [
            Action(Msg("A fresh solution"), partial(self.desk.repeat, mixtures[-1], say(complaint)))
            for complaint in self.state.stale_solution()
        ]

    def _time_correction(self) -> list[Action]:
        return [Action(Msg("Correct the series' time"), self.ask_time)] if self.closing.asks_time() else []

    def in_the_menu(self) -> Iterator[Action]:
        session_is_open, row = self.desk.session.facts.is_open, self.sheet.current
        if row and row.injection.has_chromatogram:
            yield Action(Msg("Look at the peak of injection {n}", n=row.injection.number), self._peak_of(row))
        if row and session_is_open:
            yield self.exclusions.action_for(row)
        yield from self._other_views()
        if session_is_open:
            yield from self._changes()

    def _other_views(self) -> Iterator[Action]:
        sheet = self.sheet
        if any(row.retained and row.injection.source.details.get("baseline") for row in sheet.rows):
            yield Action(Msg("Overlay the injections"), partial(overlay, self.desk, self.step))
        if len(sheet.fields) < len(sheet.all_fields):
            yield Action(Msg("Show the columns that are not judged"), sheet.show_all)

    def _changes(self) -> Iterator[Action]:
        outcome = self.state.outcome
        if outcome.facts.closing:
            yield Action(Msg("Reopen the series"), self.closing.reopen)
        elif self.state.takes_rows():
            yield Action(Msg("Set how files are read"), partial(self.sources.from_files, ask_first=True))
        if outcome.fields:
            yield Action(Msg("Correct the dose and flows"), partial(self.desk.show, self.step, editing=True))
        yield Action(Msg("Repeat the whole series"), partial(self.desk.repeat, self.step))
