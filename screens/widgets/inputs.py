"""The widgets that take one value: a line of text, a few answers side by side, or one of a longer list."""

from collections.abc import Callable, Mapping

from textual import events
from textual.app import ComposeResult
from textual.message import Message
from textual.suggester import Suggester
from textual.widget import Widget
from textual.widgets import Input, RadioButton, RadioSet, Select
from textual.widgets._select import SelectCurrent

from chromtui.messages import Wording, language, say
from screens.shell.keys import bind
from screens.shell.selection import DropDown, KeepsReverse
from screens.text import plain

# In either layout. One key gives both y and н, so it answers only in the language on the screen.
_YES_NO = {
    "en": {**dict.fromkeys("yд+", "yes"), **dict.fromkeys("nт-", "no")},
    "ru": {**dict.fromkeys("дl+", "yes"), **dict.fromkeys("нn-", "no")},
}


class Answered(Message):
    """A choice was made; `final` if by a key that also moves on."""

    def __init__(self, source: Widget, value: str, final: bool = False) -> None:
        super().__init__()
        self.source, self.value, self.final = source, value, final


class Known(Suggester):
    """Completes from what the lab has typed before."""

    def __init__(self, known: Callable[[], list[str]]) -> None:
        super().__init__(use_cache=False, case_sensitive=True)
        self.known = known

    def first(self, typed: str) -> str | None:
        return next((each for each in self.known() if each.casefold().startswith(typed.casefold())), None)

    async def get_suggestion(self, value: str) -> str | None:
        return self.first(value)


class Line(Input):
    """Typing replaces what it held on arrival, and Ctrl+Z brings that back."""

    DEFAULT_CLASSES = "stop"
    BINDINGS = [bind("ctrl+z", "restore")]

    def __init__(self, value: str = "", known: Callable[[], list[str]] = list) -> None:
        self._known = Known(known)
        with self.prevent(Input.Changed):
            super().__init__(say(value), suggester=self._known if known is not list else None)
        self.cursor_blink, self.cursor_position = False, 0
        self._on_arrival = self.value

    def hold(self, text: str) -> None:
        """Show a value that was not typed here."""
        with self.prevent(Input.Changed):
            self.value = self._on_arrival = say(text)
        if self.screen.focused is self:
            self.select_all()
        else:
            self.cursor_position = 0

    def on_focus(self) -> None:
        self._on_arrival = self.value

    def action_restore(self) -> None:
        self.value = self._on_arrival
        self.select_all()

    def action_cursor_right(self, select: bool = False) -> None:
        """The greyed suggestion comes from a worker, which a burst outruns."""
        at_end = self.cursor_at_end and self.selection.is_empty and not select
        if at_end and (known := self._known.first(self.value)):
            self.value, self.cursor_position = known, len(known)
        else:
            super().action_cursor_right(select)

    def on_paste(self, event: events.Paste) -> None:
        """It bubbles on: only the form or the sheet knows what several lines mean."""
        event.prevent_default()

    def take(self, text: str) -> None:
        self.replace(say(text), *self.selection)


def _choose(widget: Widget, choices: Mapping[str, Wording], event: events.Key) -> None:
    typed = (event.character or "").lower() if event.is_printable else ""
    if (answer := _YES_NO[language()].get(typed)) in choices:
        widget.post_message(Answered(widget, str(answer), final=True))
    elif typed.isalnum():
        named = [key for key, name in choices.items() if key == typed or say(name).lower().startswith(typed)]
        if named and "yes" not in choices:
            widget.post_message(Answered(widget, typed if typed in choices else named[0]))


def _stepped(choices: Mapping[str, Wording], value: str, by: int, wrap: bool = False) -> str:
    """From no answer, either arrow gives the first one."""
    keys = list(choices)
    at = keys.index(value) + by if value in keys else 0
    return keys[at % len(keys) if wrap else min(max(at, 0), len(keys) - 1)]


class _Dot(KeepsReverse, RadioButton):
    """Shows its state by shape, not by colour alone."""

    BUTTON_LEFT = BUTTON_RIGHT = ""

    @property
    def BUTTON_INNER(self) -> str:  # type: ignore[override]
        return plain("(•)" if self.value else "( )").plain


class Radio(RadioSet, inherit_bindings=False):
    DEFAULT_CLASSES = "stop"
    BINDINGS = [bind("left", "step(-1)"), bind("right", "step(1)"), bind("space", "step(1, True)")]

    def __init__(self, choices: Mapping[str, Wording], value: str) -> None:
        self._dots = {key: _Dot(plain(name), key == value, name=key) for key, name in choices.items()}
        super().__init__(*self._dots.values(), compact=True)
        self._choices, self._value = choices, value

    def hold(self, value: str) -> None:
        self._value = value
        with self.prevent(RadioButton.Changed):
            for key, dot in self._dots.items():
                dot.value = key == value

    def action_step(self, by: int, wrap: bool = False) -> None:
        self.post_message(Answered(self, _stepped(self._choices, self._value, by, wrap)))

    def on_key(self, event: events.Key) -> None:
        _choose(self, self._choices, event)

    def on_radio_button_changed(self, event: RadioButton.Changed) -> None:
        """A click."""
        event.prevent_default()
        self.post_message(Answered(self, event.radio_button.name or ""))


class Picker(Select[str], inherit_bindings=False):
    DEFAULT_CLASSES = "stop"
    BINDINGS = [bind("left", "step(-1)"), bind("right", "step(1)"), bind("space", "show_overlay")]

    def __init__(self, choices: Mapping[str, Wording], value: str) -> None:
        options = [(plain(name), key) for key, name in choices.items()]
        chosen = value if value in choices else Select.NULL
        super().__init__(options, prompt="?", allow_blank=value not in choices, value=chosen, compact=True)
        self._choices, self._held = choices, value

    def compose(self) -> ComposeResult:
        yield SelectCurrent(self.prompt)
        yield DropDown().data_bind(compact=Select.compact)

    def hold(self, value: str) -> None:
        self._held = value
        if value in self._choices and self.is_mounted:
            with self.prevent(Select.Changed):
                self.value = value

    def action_step(self, by: int) -> None:
        self.post_message(Answered(self, _stepped(self._choices, self._held, by)))

    def on_key(self, event: events.Key) -> None:
        if not self.expanded:
            _choose(self, self._choices, event)

    def on_select_changed(self, event: Select.Changed) -> None:
        event.stop()
        if isinstance(event.value, str) and event.value != self._held:
            self.post_message(Answered(self, event.value))
