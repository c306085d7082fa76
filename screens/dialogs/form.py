"""A form in a box."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace

from textual.app import ComposeResult

from chromtui.messages import Msg, UserError
from procedures.definition.fields import Values, words
from screens.shell.app import Action, Chromtui
from screens.shell.page import Dialog
from screens.shell.readout import Readout
from screens.text import paragraphs
from screens.widgets.actions import CONFIRM, ActionBar
from screens.widgets.answers import Answers
from screens.widgets.form import Form


def _in_words(text: str) -> str:
    """Figures that were typed ahead, for another screen, must not pass for a reason."""
    if not any(character.isalpha() for character in text):
        raise UserError(Msg("give it in words"))
    return str(_ANY_REASON.parse(text))


_ANY_REASON = words(
    "reason",
    Msg("Reason"),
    help=Msg("It goes into the journal and the protocol, beside the earlier entry."),
)
REASON = replace(_ANY_REASON, parse=_in_words)


class FormDialog(Dialog[Values]):
    """Stays open until `submit` succeeds. A UserError from it shows beside the field that it names."""

    def __init__(
        self,
        heading: object,
        answers: Answers,
        submit: Callable[[Values], Awaitable[object]],
        text: Sequence[object] = (),
        button: object = CONFIRM,
        error: UserError | None = None,
        at_top: bool = False,
        by_enter: bool = False,
    ) -> None:
        """The focus begins at the first field that is needed, else on the button unless `at_top`.

        A question of one line is confirmed `by_enter`, with no stop on the button.
        """
        super().__init__()
        self._at_top, self._by_enter = at_top, by_enter
        self.heading, self.answers, self._submit, self._button, self._error = heading, answers, submit, button, error
        self._text = [each for each in text if each]

    def body(self) -> ComposeResult:
        if self._text:
            yield Readout(lambda width: paragraphs(self._text, width)[:8], id="text")
        yield Form(self.answers)
        yield ActionBar([Action(self._button, self._confirm)])

    async def opened(self) -> None:
        form = self.query_one(Form)
        if not form.focus_needed():
            begins = self.answers.shown and (self._at_top or not self.answers.values)
            form.action_first() if begins else self.query_one(ActionBar).take_focus()
        if self._error:
            form.complain(self._error)

    def on_input_submitted(self) -> None:
        if self._by_enter:
            self.app.act(self._confirm)

    def help(self) -> Sequence[object]:
        return self._text

    async def _confirm(self) -> None:
        form = self.query_one(Form)
        if form.ready():
            try:
                await self._submit(self.answers.values)
            except UserError as error:
                form.complain(error)
            else:
                self.answers.forget_draft()
                self.close(self.answers.values)


async def fill(
    app: Chromtui,
    heading: object,
    answers: Answers,
    work: Callable[[Values], object] = dict,
    text: Sequence[object] = (),
    button: object = CONFIRM,
    error: UserError | None = None,
    at_top: bool = False,
) -> bool:
    """Ask, and give the values to `work` off the screen's thread. Returns whether it was done."""
    lone = [field.key for field in answers.fields] == [REASON.key]
    by_enter = lone and not answers.values
    dialog = FormDialog(heading, answers, lambda v: app.work(work, v), text, button, error, at_top or lone, by_enter)
    return await app.ask(dialog) is not None


async def with_reason(
    app: Chromtui, heading: object, text: Sequence[object], work: Callable[[str], object], offered: str = ""
) -> bool:
    return await fill(app, heading, Answers([REASON], {REASON.key: offered}), lambda v: work(v[REASON.key]), text)
