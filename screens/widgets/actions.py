"""What can be done, as a row of buttons."""

from collections.abc import Sequence

from textual import events, getters
from textual.app import ComposeResult
from textual.containers import HorizontalScroll
from textual.widgets import Button

from chromtui.messages import Msg, say
from screens.shell.app import Action, Chromtui
from screens.shell.keys import bind
from screens.text import line

CONFIRM = Msg("Confirm")
NEXT = Msg("Next")


class ActionButton(Button):
    DEFAULT_CLASSES = "stop action"

    def __init__(self, action: Action) -> None:
        super().__init__(line("[", action.label, "]"), compact=True)
        self.deed = action
        # While the effect lasts, a second Enter would be dropped.
        self.active_effect_duration = 0


class ActionBar(HorizontalScroll, can_focus=False, inherit_bindings=False):
    app = getters.app(Chromtui)

    BINDINGS = [bind("left", "step(-1)"), bind("right", "step(1)")]

    def __init__(self, actions: Sequence[Action] = ()) -> None:
        super().__init__()
        self._actions = actions
        self._stray = ""

    def compose(self) -> ComposeResult:
        yield from map(ActionButton, self._actions)

    @property
    def buttons(self) -> list[ActionButton]:
        return list(self.query_children(ActionButton))

    async def offer(self, actions: Sequence[Action]) -> None:
        """The likeliest first. The focus stays on a button while the row is the same, and else goes to the first."""
        self._actions, old = actions, self.buttons
        if [say(each.label) for each in actions] == [say(each.deed.label) for each in old]:
            for button, action in zip(old, actions, strict=True):
                button.deed = action
            return
        focused = self.screen.focused in old
        if focused:
            self.screen.set_focus(None)
        await self.recompose()
        if focused:
            self.take_focus()

    def take_focus(self, index: int = 0) -> None:
        if buttons := self.buttons:
            self.screen.set_focus(buttons[min(max(index, 0), len(buttons) - 1)], scroll_visible=False)

    def action_step(self, by: int) -> None:
        self._stray = ""
        self.take_focus(next(n for n, each in enumerate(self.buttons) if each is self.screen.focused) + by)

    def on_descendant_blur(self) -> None:
        self._stray = ""

    def on_key(self, event: events.Key) -> None:
        if event.character and (event.character.isalnum() or (self._stray and event.is_printable)):
            event.stop()
            self._stray += event.character
            text = Msg("“{text}” was typed on a button, and is not entered. ↑ goes back to the fields.")
            self.app.tell(text(text=self._stray[-30:]), bad=True)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        event.stop()
        if self._stray:
            # This Enter ends that text; it is no decision.
            text = Msg(
                "“{text}” was typed on a button, and is not entered. ↑ goes to the fields; Enter again presses it."
            )
            self.app.tell(text(text=self._stray[-30:]), bad=True)
            self._stray = ""
        elif isinstance(event.button, ActionButton):
            self.app.act(event.button.deed.handler)
