"""A step's form, with its results following the typing. A step that is entered shows the same form, to correct."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property, partial
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import VerticalScroll

from chromtui.messages import Msg, UserError, marked
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, Values, parse, peek
from procedures.definition.outcome import Advice
from procedures.intake import recording
from procedures.verdict.outcome import Outcome
from screens.dialogs.form import with_reason
from screens.dialogs.stopwatch import Stopwatch
from screens.office.bench import set_up_device
from screens.shell.app import Action
from screens.shell.keys import bind
from screens.shell.menu import confirm
from screens.shell.readout import Readout
from screens.text import CAUTION, Lines, columns, paragraphs, plain, wrap
from screens.widgets.actions import CONFIRM, NEXT
from screens.widgets.answers import Answers, Query, usual, without
from screens.widgets.form import Form
from screens.workbench.doubts import Correction, confirm_in_journal, settle
from screens.workbench.moment import WHEN, as_text, placed
from screens.workbench.panes.base import StepPane, T
from screens.workbench.results import table_lines

_UNFIT = Msg("With this the instrument is unfit, and the verification ends. Check for a slip of the pen.")


_own = partial(without, field=WHEN)


def _about(outcome: Outcome, values: Values) -> Outcome:
    """With only those of its faults that are about a value which is there."""
    impossible = [each for each in outcome.impossible if each.key in values]
    doubts = [each for each in outcome.doubts if each.key in values]
    return replace(outcome, problems=[each.text for each in impossible], impossible=impossible, doubts=doubts)


def _about_the_set_up(series: Outcome, values: Values) -> Outcome:
    """Only the slips in a series' set-up. Its injections are judged later, in the sheet."""

    def in_the_form(slips: list[Doubt]) -> list[Doubt]:
        return [each for each in slips if each.key in values and not each.injection]

    doubts, impossible = in_the_form(series.doubts), in_the_form(series.impossible)
    return Outcome(series.facts, doubts=doubts, impossible=impossible, step=series.step)


class EntryPane(StepPane[T]):
    BINDINGS = [bind("ctrl+f", "correct")]

    form: Form | None = None
    _tried = False
    _previewed: tuple[Values, list[Outcome], list[Advice]] | None = None

    @property
    def has_form(self) -> bool:
        return not self.closed and not self.step.as_timed

    def shape(self) -> object:
        return self.has_form, self.outcome.facts.values, self.outcome.facts.attempt

    @property
    def earlier(self) -> Values | None:
        """What was typed for this step before."""
        facts = self.outcome.facts
        return facts.values if facts.source.origin in ("typed", "record") else None

    def fill(self, field: Field, values: Values) -> str:
        return self.desk.offered(self.step, field, _own(values))

    def _answers(self, draft: Path | None) -> Answers:
        session, earlier = self.session, self.earlier
        # A field that was left empty stays empty.
        blanks = {field.key: "" for field in self.outcome.fields if field.optional and earlier}
        stated = {WHEN.key: as_text(self.done_at)} if self._has_time else {}
        answers = Answers(
            self._fields,
            {**blanks, **(earlier or {}), **stated},
            fill=usual if earlier else self.fill,
            check=lambda values: (
                self.step.parse(session.context, _own(values)).complaints
                | parse([WHEN], {WHEN.key: values.get(WHEN.key, "")}).errors
            ),
            suggest=self.desk.memory.suggestions,
            draft=draft,
        )
        answers.recalls = not session.demo
        answers.lasting = self.step.id in self.desk.last_values
        # The room's time dates the verification, so it is always asked.
        asked = self.follows_past_work or any(field.key == "at" for field in answers.fields)
        answers.folded = {"at", *[WHEN.key] * (not asked)} - answers.values.keys()
        return answers

    @property
    def _has_time(self) -> bool:
        """A series is timed when it is closed, and a record may have stated a time of its own."""
        return not self.step.as_series and "at" not in (self.earlier or {})

    def _fields(self, values: Values) -> list[Field]:
        return [*self.step.fields(self.session.context, _own(values)), *[WHEN] * self._has_time]

    async def ask_time(self) -> bool:
        if not self.form or not self._has_time:
            return await super().ask_time()
        self.form.answers.folded.discard(WHEN.key)
        await self.form.sync()
        return self.form.focus_field(WHEN.key)

    async def timed(self) -> bool:
        if not self.form:
            return await super().timed()
        self.desk.done_at[self.step.id] = self._at
        return True

    @cached_property
    def _untouched(self) -> Values:
        return self._answers(None).values

    @property
    def touched(self) -> bool:
        return self.form is not None and self.form.answers.values != self._untouched

    def content(self) -> ComposeResult:
        if self.has_form:
            answers = self._answers(self.desk.draft(self.step, "form"))
            self.form = Form(answers, self._follow, self._read, self.offer, Readout(self._findings, id="findings"))
            yield self.form
        else:
            with VerticalScroll(classes="stop by-tab fill"):
                yield Readout(self.entered_lines)

    def entered_lines(self, width: int) -> Lines:
        outcome, values = self.outcome, self.outcome.facts.values or {}
        rows = [[one.prompt, one.shown(values[one.key])] for one in outcome.fields if values.get(one.key)]
        tables = [each for table in outcome.tables for each in (plain(""), *table_lines(table))]
        notes = paragraphs(filter(None, [*outcome.notes, outcome.reminder]), width)
        return [*(paragraphs(columns(rows), width) if not tables else tables[1:]), *notes]

    def instruction(self) -> object:
        return self.step.form_instruction

    def _preview(self) -> tuple[list[Outcome], list[Advice]]:
        assert self.form
        values = self.form.answers.values
        if not self._previewed or values != self._previewed[0]:
            outcomes = self._outcomes_if_entered(self.form)
            self._previewed = values, outcomes, self.step.advice(self.session.context, _own(values))
        return self._previewed[1:]

    def _outcomes_if_entered(self, form: Form) -> list[Outcome]:
        values = form.answers.values
        outcomes = self.session.preview(self.step, _own(values), self._at).with_derived(self.step.id)
        if self.step.as_series:
            return [_about_the_set_up(outcomes[0], values)]
        if not outcomes[0].judged:
            return []
        begun = self.touched or self.session.demo or self._tried
        if self.outcome.facts.values is None and not (form.answers.complete and begun):
            # What is merely not typed yet is no fault.
            return [_about(each, values) for each in outcomes]
        return outcomes

    @property
    def outcomes(self) -> list[Outcome]:
        """As of the last pause in the typing."""
        entered, corrects = super().outcomes, self.earlier is not None and not self.step.as_series
        if not self.form or not self._previewed or (corrects and self._previewed[0] == self._untouched):
            return entered
        return self._previewed[1] or [Outcome(each.facts, step=each.step) for each in entered]

    def remarks(self, width: int) -> Lines:
        advice = self._previewed[2] if self._previewed else []
        said = [each for text in advice for each in wrap(text, width, CAUTION if text.warns else "cyan")]
        return [*super().remarks(width), *said]

    def _findings(self, width: int) -> Lines:
        tables = (table for outcome in self.outcomes if outcome.results for table in outcome.tables)
        return [each for table in tables for each in (plain(""), *table_lines(table))]

    def beside_a_field(self, doubt: Doubt) -> bool:
        own = self.form and doubt.step in ("", self.step.id) and not doubt.injection
        return bool(own and self.form and any(field.key == doubt.key for field in self.form.answers.shown))

    def _follow(self) -> None:
        assert self.form
        self._preview()
        slips, doubts = filter(self.beside_a_field, self.slips), self.open_doubts
        self.form.answers.queries = [Query(one.key, one.text, one.correction, one not in doubts) for one in slips]
        self.restate()
        self.desk.show_results()

    async def opened(self) -> None:
        if self.form:
            self.form.review()
        await super().opened()

    def take_focus(self) -> None:
        entered = self.earlier is not None and not self.touched
        if self.form and self.touched and self.form.focus_drafted():
            return
        if not self.form or (entered and not self.outcome.problems and not self.editing):
            super().take_focus()
        elif not self.form.focus_needed():
            self.form.action_first() if entered else super().take_focus()

    def actions(self) -> Sequence[Action]:
        if self.closed:
            return [Action(NEXT, self.desk.advance)]
        if not self.form:
            return [Action(NEXT, self.desk.advance), self.repeat_action()]
        if self.outcome.facts.values is None or self.step.as_series:
            return [Action(CONFIRM, self.confirm)]
        stands = not self.touched and not self.outcome.problems
        return [Action(NEXT, self.desk.advance) if stands else Action(CONFIRM, self.confirm), self.repeat_action()]

    def action_correct(self) -> None:
        if self.form:
            self.form.correct_nearest()

    async def _read(self, field: Field) -> Mapping[str, str]:
        if field.device == "stopwatch":
            seconds = await self.app.ask(Stopwatch(field.label))
            return {"time": f"{seconds:.1f} s"} if seconds else {}
        known = self.session.demo or field.device in recording.bench_of(self.session)
        if not known and not await set_up_device(
            self.app, field.device, self.session.facts.header["instrument.serial"]
        ):
            return {}
        return await self.app.work(recording.read_device, self.session, field.device)

    async def confirm(self) -> None:
        form, step = self.form, self.step
        assert form
        if step.as_series and self._stands_as_entered():
            await self.desk.show(step)
            return
        self._tried, self._previewed = True, None
        if not form.ready():
            return
        reasons = await self._weigh_doubts(form)
        if reasons is None or not await self._failures_are_accepted():
            return
        values = _own(form.answers.values)
        if not await self._enter(form, values):
            return
        form.answers.forget_draft()
        self.desk.done_at.pop(step.id, None)
        await self._confirm_doubts(reasons)
        await self.app.work(self.desk.remember, form.answers.fields, values)
        if step.as_series:
            # Its form was only the set-up, and the sheet comes next.
            await self.desk.show(step)
        else:
            await self._leave()

    def _stands_as_entered(self) -> bool:
        return self.earlier is not None and not self.touched and self.outcome.judged

    async def _failures_are_accepted(self) -> bool:
        failures = [text for outcome in self._preview()[0] if outcome.status == "failed" for text in outcome.failures]
        if not failures:
            return True
        return await confirm(self.app, self.heading, [*marked(failures), _UNFIT], Msg("Yes, that is what I found"))

    async def _enter(self, form: Form, values: Values) -> bool:
        """Whether the values went into the journal. A refusal is shown in the form."""
        enter = partial(self.session.enter, self.step, values, at=self._at)
        try:
            if self.session.needs_reason(self.step):
                return await with_reason(self.app, Msg("Correction"), [self.heading], enter)
            await self.app.work(enter)
        except UserError as error:
            form.complain(placed(error))
            return False
        return True

    async def _confirm_doubts(self, reasons: Mapping[str, str]) -> None:
        for doubt in self.session.assessment.open_doubts:
            if doubt.id in reasons:
                await confirm_in_journal(self.desk, doubt, reasons[doubt.id])

    @property
    def _at(self) -> datetime | None:
        at: datetime | None = peek(WHEN, self.form.answers.values) if self.form else None
        return at

    async def _weigh_doubts(self, form: Form) -> dict[str, str] | None:
        """The reasons by doubt, or None if the form is to stay open.

        Doubts are put before the step is entered, while a correction needs no reason. So the reasons have to wait.
        """
        for query in form.answers.queries:
            if query.impossible:
                form.focus_field(query.key)
                return None
        reasons: dict[str, str] = {}

        async def keep_reason(doubt: Doubt, reason: str) -> None:
            reasons[doubt.id] = reason

        async def look_at(doubt: Doubt) -> None:
            form.focus_field(doubt.key)

        settled = await settle(
            self.desk,
            self.open_doubts,
            keep_reason=keep_reason,
            look_at=look_at,
            correction_for=partial(self._correction_for, form),
        )
        return reasons if settled else None

    def _correction_for(self, form: Form, doubt: Doubt) -> Correction | None:
        field = next((each for each in form.answers.fields if each.key == doubt.key), None)
        if not field or not doubt.correction or not self.beside_a_field(doubt):
            return None
        query = Query(doubt.key, doubt.text, doubt.correction)
        return Correction(field.shown(doubt.correction), partial(form.correct, query))

    async def _leave(self) -> None:
        outcome = self.outcome
        await self.desk.advance()
        if outcome.problems:
            text = Msg("Noted, but the verification cannot go on like this.")
            self.app.tell(text, bad=True)
        elif outcome.reminder:
            self.app.tell(outcome.reminder)
