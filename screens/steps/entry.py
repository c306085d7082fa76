"""A step's form, with its results following the typing."""

from collections.abc import Mapping
from functools import partial

from chromtui.messages import Msg, Wording, join, say
from procedures.definition.fields import REQUIRED, Field, Values
from procedures.steps.base import Step
from procedures.steps.series import Series
from procedures.verdict.outcome import Outcome
from screens import results
from screens.form import Form
from screens.form_page import REASON, FormPage, without_reason
from screens.menu import Action, confirm
from screens.page import Key
from screens.steps.base import STEPS, draft_path, heading, offered, remember, step_help
from screens.steps.waiting import WaitPage
from screens.text import CAUTION, Lines, wrap
from screens.walk import Walk

_SET_UP = Msg("First say how the sample is injected.", "Сначала укажите, как вводится проба.")


class EntryPage(FormPage):
    def __init__(self, walk: Walk, step: Step) -> None:
        self.walk, self.session, self.step = walk, walk.session, step
        self._correcting = self.session.needs_reason(step)
        facts = self.session.facts.of(step.id)
        earlier = facts.values if facts.source.origin in ("typed", "record") and facts.values else {}
        # A field that was left empty stays empty; it is not filled from memory again.
        blanks = {field.key: "" for field in self.session.outcome(step).fields if field.optional and earlier}
        form = Form(
            self._fields,
            {**blanks, **earlier},
            fill=partial(offered, walk, step),
            check=self._check,
            suggest=walk.memory.suggestions,
            draft=draft_path(walk, step, "form"),
        )
        form.recalls = not self.session.demo
        if self.session.demo and form.complete and not earlier:
            form.focus_button()
        intro = _SET_UP if isinstance(step, Series) else step.instruction
        super().__init__(walk.app, heading(step), form, self._submit_values, intro)
        self._previewed: tuple[Values | None, list[Outcome], list[Wording]] = None, [], []

    def _fields(self, values: Values) -> list[Field]:
        return [*self.step.fields(self.session.context, values), *([REASON] if self._correcting else [])]

    def _check(self, values: Values) -> Mapping[str, Wording]:
        unexplained = {REASON.key: REQUIRED} if self._correcting and REASON.key not in values else {}
        return self.step.parse(self.session.context, without_reason(values)).complaints | unexplained

    def _preview(self) -> tuple[list[Outcome], list[Wording]]:
        values = without_reason(self.form.values)
        if values != self._previewed[0]:
            outcomes = self.session.preview(self.step, values).with_derived(self.step.id)
            # A series' own problems come after its set-up.
            shown = outcomes if outcomes[0].judged and not isinstance(self.step, Series) else []
            self._previewed = values, shown, self.step.advice(self.session.context, values)
        return self._previewed[1:]

    def panel(self, width: int, height: int) -> Lines:
        outcomes, advice = self._preview()
        lines = [each for text in advice for each in wrap(text, width, CAUTION if say(text).startswith("!") else "")]
        found = results.findings(outcomes, width, height - len(lines))
        return (
            [*lines, *found][-height:]
            if len(lines) + len(found) > height and outcomes[0].problems
            else [*lines, *found]
        )

    def keys(self) -> list[Key]:
        on_its_own = self.app.pages[-2] is self.walk
        return [*super().keys(), *([Key("Esc", STEPS, self.back)] if on_its_own else [])]

    def help(self) -> list[object]:
        about = step_help(self.walk, self._preview()[0] or self.session.assessment.with_derived(self.step.id))
        return [*self.field_help(), *about, super().help()[-1]]

    async def _submit_values(self, values: Values) -> None:
        failures = [text for outcome in self._preview()[0] if outcome.status == "failed" for text in outcome.failures]
        if not failures:
            await self._enter(values)
            return
        warning = Msg(
            "With this the instrument is unfit, and the verification ends. Check for a slip of the pen.",
            "С этими данными прибор непригоден, и поверка прекращается. Проверьте, нет ли опечатки.",
        )
        go_on = Action(Msg("Yes, that is what I found", "Да, данные верны"), lambda: self._enter(values))
        confirm(self.app, self.heading, [*(join(" ", ["!", text]) for text in failures), warning], go_on)

    async def _enter(self, values: Values) -> None:
        await self.app.work(self.session.enter, self.step, without_reason(values), values.get(REASON.key, ""))
        self.form.forget_draft()
        outcome = self.session.outcome(self.step)
        self.walk.advance()
        if not outcome.problems and isinstance(page := self.app.page, WaitPage) and "wait" in self.step.follow_kinds():
            page.prepare()
        if outcome.problems and not isinstance(self.step, Series):
            self.app.tell(
                Msg(
                    "Noted, but the verification cannot go on like this.", "Записано, но так продолжать поверку нельзя."
                ),
                bad=True,
            )
        elif outcome.reminder:
            self.app.tell(outcome.reminder)
        await self.app.work(remember, self.walk, self.form.fields, values)
