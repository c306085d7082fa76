"""Key bindings that are described in both languages."""

from textual.binding import Binding
from textual.screen import Screen
from textual.widgets import Footer

from chromtui.letters import OTHER_LAYOUT
from chromtui.messages import Msg, language
from screens.text import plain

# Textual's own list of options describes one key.
_DESCRIPTIONS = {"Dismiss menu": Msg("close")}
_RUSSIAN_KEYS = {chr(latin): chr(russian) for russian, latin in OTHER_LAYOUT.items()}


def bind(keys: str, action: str, about: Msg | None = None, display: str | None = None, first: bool = False) -> Binding:
    """Shown in the footer if there is a word `about` it. A letter works in both layouts."""
    twins = [key[:-1] + _RUSSIAN_KEYS[key[-1]] for key in keys.split(",") if key.rpartition("+")[2] in _RUSSIAN_KEYS]
    name = f"message {len(_DESCRIPTIONS)}" if about else ""
    if about:
        _DESCRIPTIONS[name] = about
    shown = display or {"escape": "Esc", "pagedown": "PgDn"}.get(keys) or keys.replace("ctrl+", "^").title()
    return Binding(",".join([keys, *twins]), action, name, show=bool(about), key_display=shown, priority=first)


def stepping(page: int) -> list[Binding]:
    """For a list that is moved through while the focus stays in a line of text."""
    by = {"up": -1, "down": 1, "pageup": -page, "pagedown": page}
    return [bind(key, f"step({rows})") for key, rows in by.items()]


def translated(binding: Binding) -> Binding:
    if about := _DESCRIPTIONS.get(binding.description):
        words = {"description": plain(about).plain, "key_display": plain(binding.key_display or "Esc").plain}
        return Binding(**vars(binding) | words)
    return binding


class Keys(Footer):
    """Textual's footer is built anew at each change of focus. This one is left alone unless it would differ."""

    _listed: object = None

    def __init__(self) -> None:
        super().__init__(compact=True, show_command_palette=False)

    def bindings_changed(self, screen: Screen[object]) -> None:
        listed = language(), [each.binding for each in screen.active_bindings.values() if each.binding.show]
        if listed != self._listed and screen.app.app_focus:
            self._listed = listed
            super().bindings_changed(screen)
