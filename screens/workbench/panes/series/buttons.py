"""What can be done to a series now: its buttons, and the rest in the menu."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial

from chromtui.messages import Msg, UserError, Wording, marked, say, thaw
from chromtui.store.clock import Stamp
from procedures.definition.entries.work import Cause
from procedures.definition.faults import SPOILT, UNPICKED, code_of
from procedures.definition.fields import Values, choice
from procedures.definition.outcome import Row
from procedures.intake import recording, series_work
from procedures.session import demo, order
from procedures.steps.base import Series
from screens.dialogs.form import REASON, fill, with_reason
from screens.shell.app import Action
from screens.shell.menu import confirm
from screens.widgets.actions import NEXT
from screens.widgets.answers import Answers
from screens.workbench.doubts import weigh
from screens.workbench.moment import ask_moment
from screens.workbench.panes.base import StepPane
from screens.workbench.panes.peak import edit_peak, overlay
from screens.workbench.panes.recording import FROM_FILE, RECORD, Recording
from screens.workbench.panes.series.sheet import SeriesSheet
from screens.workbench.panes.series.sources import Sources

_EXCLUSION_RULES = {
    "outlier": Msg("It stays in the protocol with your reason, and the series is topped up."),
    "technical": Msg("It can be left out only for a technical fault, not for an unwelcome figure. Name the fault."),
}

_CAUSES = {"outlier": Msg("an outlier"), "technical": Msg("a technical fault")}


class SeriesActions(StepPane[Series]):
    sheet: SeriesSheet
    _recording: Recording
    _sources: Sources

    def _takes_rows(self) -> bool:
        short = self.outcome.retained < self.step.least
        return not (
            self.closed or self._recording.live or self._awaited() or (self.outcome.facts.closing and not short)
        )

    def _awaited(self) -> bool:
        return bool(order.awaited(self.session.assessment, self.step))

    def _stale(self) -> list[Msg]:
        """Today's age of the solution says nothing of injections that were made earlier."""
        context = self.session.context
        return [] if self.done_at or self.follows_past_work else self.step.stale(context, Stamp.now())

    def _asked(self) -> Row | None:
        return next(
            (row for row in self.outcome.rows if row.injection.source.fault and not row.injection.excluded), None
        )

    def actions(self) -> Sequence[Action]:
        outcome, live, enough = self.outcome, self._recording.live, self.outcome.retained >= self.step.least
        if live:
            start = Action(Msg("Start now"), partial(self.app.work, recording.press, self.session, self.step))
            return [start, *self._recording.buttons()[1:]] if live.feed.wants_key else self._recording.buttons()
        if self.closed or (outcome.facts.closing and not outcome.problems):
            return [Action(NEXT, self.desk.advance), *[self.repeat_action()] * (not self.closed)]
        if self._awaited() and not outcome.rows:
            arm = Action(Msg("Arm the recording"), self._sources.record)
            return [arm, self._watching(), Action(Msg("Back to the wait"), self.desk.advance)]
        if self.spoilt_by_the_room:
            return [self.repeat_action()]
        if asked := self._asked():
            answers = [
                Action(Msg("Pick the peak"), partial(self._inspect, asked)),
                self._exclusion(asked),
            ]
            return [
                *(answers[::-1] if code_of(asked.injection.source.fault) in SPOILT else answers),
                *self._ways_in()[:1],
            ]
        if outcome.facts.closing and enough:
            return [*self._restatement(), *self._renewal(), self.repeat_action()]
        close = [Action(Msg("Close the series"), self._review_and_close)] * enough
        spoilt = [self._exclusion(row) for row in outcome.rows if demo.knows_to_exclude(self.session, row)]
        return [*spoilt, *close, *self._renewal(), *self._ways_in()]

    def more(self) -> Sequence[Action]:
        return [*self._more(), *super().more()]

    def _more(self) -> Iterator[Action]:
        row, sheet = self.sheet.current, self.sheet
        if row and row.injection.has_chromatogram:
            label = Msg("Look at the peak of injection {n}", n=row.injection.number)
            yield Action(label, partial(self._inspect, row))
        if row and not self.closed:
            yield self._exclusion(row)
        if any(each.retained and each.injection.source.details.get("baseline") for each in sheet.rows):
            yield Action(Msg("Overlay the injections"), partial(overlay, self.desk, self.step))
        if len(sheet.fields) < len(sheet.all_fields):
            yield Action(Msg("Show the columns that are not judged"), sheet.show_all)
        if self.closed:
            return
        if self.outcome.facts.closing:
            yield Action(Msg("Reopen the series"), self._reopen)
        elif self._takes_rows():
            yield Action(Msg("Set how files are read"), partial(self._sources.from_files, True))
        if self.outcome.fields:
            label = Msg("Correct the dose and flows")
            yield Action(label, partial(self.desk.show, self.step, editing=True))
        yield Action(Msg("Repeat the whole series"), partial(self.desk.repeat, self.step))

    def _watching(self) -> Action:
        stop, start = Msg("Stop watching"), Msg("Watch a folder")
        return Action(stop if self.outcome.facts.watched else start, self._sources.start_or_stop_watching)

    def _ways_in(self) -> list[Action]:
        """The way that the last injection came by is first."""
        facts = self.outcome.facts
        ways = [Action(RECORD, self._sources.record), Action(FROM_FILE, self._sources.from_files), self._watching()]
        if facts.injections[-1].source.origin != "live" if facts.injections else not self._recording.can_record:
            ways.insert(0, ways.pop(1))
        return ways if self.outcome.retained < self.step.most else []

    def _renewal(self) -> list[Action]:
        """A solution that has aged must be noticed before the injections, not after them."""
        walk = self.session.assessment.walk
        made = [each.step for each in walk[: walk.index(self.outcome)] if each.step.makes_mixture]
        label = Msg("A fresh solution")
        return [Action(label, partial(self.desk.repeat, made[-1], say(aged))) for aged in self._stale()]

    def _restatement(self) -> list[Action]:
        stated = self.step.asks_time(self.session.context, self.outcome)
        return [Action(Msg("Correct the series' time"), self.ask_time)] if stated else []

    def time_label(self) -> Wording:
        return self.step.stated_time.label

    async def ask_time(self) -> bool:
        if not self.outcome.facts.closing:
            return await super().ask_time()

        def restate(at: datetime | None, values: Values) -> None:
            series_work.close(self.session, self.step, at, values[REASON.key])

        return await ask_moment(self.app, self.step.title, self.time_label(), restate, self.done_at, [REASON])

    def _exclusion(self, row: Row) -> Action:
        number = row.injection.number
        if row.injection.excluded:
            label = Msg("Restore injection {n}", n=number)
            restore = partial(series_work.restore, self.session, self.step, number)
            return Action(label, partial(with_reason, self.app, label, [], restore))
        label = Msg("Exclude injection {n}", n=number)
        return Action(label, partial(self._exclude, label, row))

    async def _exclude(self, label: Msg, row: Row) -> None:
        fault, outlier = row.injection.source.fault, self.step.exclusion == "outlier" and bool(row.suspicion)
        causes = {key: name for key, name in _CAUSES.items() if outlier or key == "technical"}
        cause = choice("cause", Msg("Cause"), causes, default="" if outlier else "technical")
        known = thaw(fault) if fault and code_of(fault) != UNPICKED else ""
        known = demo.VOIDING_REASON if self.session.demo else known
        initial = {REASON.key: say(known)} | ({"cause": "technical"} if self.session.demo else {})

        def work(values: Values) -> None:
            named: Cause = "outlier" if values["cause"] == "outlier" else "technical"
            series_work.exclude(self.session, self.step, row.injection.number, values[REASON.key], named)

        rule = _EXCLUSION_RULES["outlier" if outlier else "technical"]
        await fill(self.app, label, Answers([cause, REASON], initial), work, [rule])

    async def _inspect(self, row: Row) -> None:
        await edit_peak(self.desk, self.step, row.injection)
        await self.desk.update()

    async def _reopen(self) -> None:
        text = Msg("The protocol will show what it had given before. When you close it again, give its time again.")
        await with_reason(self.app, self.heading, [text], partial(series_work.reopen, self.session, self.step))

    async def _review_and_close(self) -> None:
        await self.sheet.entered()
        if complaint := self.sheet.unfinished():
            self.screen.set_focus(self.sheet.cursor)
            raise UserError(complaint)
        if self.step.asks_time(self.session.context, self.outcome) and not await self.timed():
            return
        # A stated time counts only from the closing, so until then only the doubts about figures hold.
        while doubt := next((each for each in self.open_doubts if each.key or not self.done_at), None):
            decision, reason = await weigh(self.desk, doubt, self.sheet.worded(doubt))
            if decision == "stands":
                await self.app.work(self.session.confirm, doubt.id, reason)
                continue
            if decision == "correct":
                await self.sheet.correct(doubt)
            elif doubt.injection:
                self.screen.set_focus(self.sheet.cursor)
                self.sheet.go(doubt.injection - 1, self.sheet.column_of(doubt.key))
            elif decision and any(field.key == doubt.key for field in self.outcome.fields):
                await self.desk.show(self.step, editing=True)
            return
        failures = [text for outcome in self.outcomes for text in outcome.failures]
        text = Msg("Closing the series like this makes the instrument unfit.")
        lines = [*marked([*failures, *self.outcome.warnings]), text]
        yes = Msg("Yes, close it")
        if not failures or await confirm(self.app, self.heading, lines, yes, likely=bool(self.session.demo)):
            await self.app.work(series_work.close, self.session, self.step, self.done_at)
            self.desk.done_at.pop(self.step.id, None)
            await self.desk.advance()
