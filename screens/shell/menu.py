"""Choosing one of a few."""

from collections.abc import Sequence

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import OptionList

from chromtui.messages import Msg
from screens.shell.app import Action, Chromtui, call
from screens.shell.keys import bind
from screens.shell.page import Dialog
from screens.shell.readout import Readout
from screens.shell.selection import Options
from screens.text import FAINT, line, paragraphs, plain

_NUMBERED = 9


class Choice(Dialog[int]):
    """Answers with the index of the option. A digit picks it at once."""

    BINDINGS = [bind("pageup", "page(-1)", first=True), bind("pagedown", "page(1)", first=True)]

    def __init__(self, heading: object, options: Sequence[object], text: Sequence[object] = (), at: int = 0) -> None:
        super().__init__()
        self.heading, self._options, self._text, self._at = heading, options, text, at

    def body(self) -> ComposeResult:
        if self._text:
            with VerticalScroll(id="text", can_focus=False):
                yield Readout(lambda width: paragraphs(self._text, width))
        yield Options(*(self._prompt(n, each) for n, each in enumerate(self._options, 1)), classes="stop")

    def _prompt(self, number: int, option: object) -> Text:
        # Two answers are a question, which a figure typed ahead must not answer.
        numbered = len(self._options) > 2
        return line(plain(f"{number} " if number <= _NUMBERED else "  ", FAINT) if numbered else "", option)

    async def opened(self) -> None:
        self.query_one(OptionList).highlighted = self._at
        await super().opened()

    def action_page(self, by: int) -> None:
        for text in self.query(VerticalScroll):
            text.scroll_relative(y=by * (text.size.height - 1), animate=False)

    def on_key(self, event: events.Key) -> None:
        if len(self._options) > 2 and event.key in map(str, range(1, min(len(self._options), _NUMBERED) + 1)):
            event.stop()
            self.close(int(event.key) - 1)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.close(event.option_index)


async def menu(app: Chromtui, heading: object, actions: Sequence[Action], text: Sequence[object] = ()) -> None:
    index = await app.ask(Choice(heading, [action.label for action in actions], text))
    if index is not None:
        await call(actions[index].handler)


async def confirm(app: Chromtui, heading: object, text: Sequence[object], yes: object, likely: bool = False) -> bool:
    """Enter alone goes back, unless yes is `likely`."""
    options = [yes, Msg("No, go back")]
    return await app.ask(Choice(heading, options, text, at=0 if likely else 1)) == 0
