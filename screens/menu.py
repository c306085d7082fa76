"""Choosing by arrows and Enter: from a list, or from a row of actions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from rich.text import Text

from chromtui.messages import Msg, say
from screens.page import Handler, Key, Page, call
from screens.text import CHOSEN, Lines, fit, line, paragraphs, plain, window

if TYPE_CHECKING:
    from screens.app import Chromtui

CHOOSE = Msg("choose", "выбор")


class Action(NamedTuple):
    label: object
    handler: Handler


class Cursor:
    """A place in a list whose length may change."""

    def __init__(self, index: int = 0) -> None:
        self.index = index

    def at(self, count: int) -> int:
        return max(0, min(self.index, count - 1))

    def move(self, key: str, count: int) -> bool:
        moves = {
            "up": -1,
            "down": 1,
            "tab": 1,
            "shift+tab": -1,
            "pageup": -10,
            "pagedown": 10,
            "home": -count,
            "end": count,
        }
        self.index = max(0, min(self.at(count) + moves.get(key, 0), count - 1))
        return key in moves

    def draw(self, rows: Lines, width: int, height: int) -> Lines:
        index = self.at(len(rows))
        lines = [line("  ", row) for row in rows]
        if rows:
            lines[index] = fit(plain(f"> {rows[index].plain}", CHOSEN), width)
        return window(lines, range(index, index + 1), height)


class ActionRow:
    """The first action is what the operator would do next. When the actions change, the choice returns to it."""

    def __init__(self) -> None:
        self._index, self._offered = 0, [""]

    def _chosen(self, actions: Sequence[Action]) -> int:
        offered = [say(action.label, "en") for action in actions]
        if offered != self._offered:
            self._index, self._offered = 0, offered
        return self._index

    def draw(self, actions: Sequence[Action], width: int) -> Lines:
        lines, chosen = [Text()], self._chosen(actions)
        for index, action in enumerate(actions):
            button = (
                plain(f">{say(action.label)}<", f"bold {CHOSEN}")
                if index == chosen
                else plain(f"[{say(action.label)}]")
            )
            if lines[-1].cell_len + button.cell_len > width:
                lines.append(Text())
            lines[-1] = line(lines[-1], button, " ")
        for each in lines:
            each.rstrip()
        return lines

    def keys(self, actions: Sequence[Action]) -> list[Key]:
        return [
            *([Key("←→", CHOOSE)] if len(actions) > 1 else []),
            *([Key("Enter", Msg("do it", "выполнить"))] if actions else []),
        ]

    async def press(self, key: str, actions: Sequence[Action]) -> bool:
        moves = {"left": -1, "right": 1, "tab": 1, "shift+tab": -1}
        shown, chosen = self._offered, self._chosen(actions)
        if key in moves and actions:
            self._index = (chosen + moves[key]) % len(actions)
        elif key == "enter" and actions and shown in (self._offered, [""]):
            # Not if the actions changed under the operator's finger.
            await call(actions[chosen].handler)
        return key in moves or key == "enter"


class Menu(Page):
    """A question and its answers. Picking one closes the page, unless it is to `stay` beneath the next."""

    def __init__(
        self, app: "Chromtui", heading: object, actions: list[Action], text: Sequence[object] = (), stay: bool = False
    ) -> None:
        super().__init__(app)
        self.heading, self._actions, self._text, self._stay = heading, actions, text, stay
        self._cursor = Cursor()

    def body(self, width: int, height: int) -> Lines:
        text = [*paragraphs(self._text, width)[: height // 2 + 2], Text()] if self._text else []
        return [*text, *self._cursor.draw([line(action.label) for action in self._actions], width, height - len(text))]

    def keys(self) -> list[Key]:
        return [Key("↑↓", CHOOSE), Key("Enter", Msg("do it", "выполнить"), self._pick)]

    def help(self) -> list[object]:
        return [
            *self._text,
            Msg(
                "Choose with the arrows and press Enter. Esc goes back.",
                "Выберите стрелками и нажмите Enter. Esc — назад.",
            ),
        ]

    async def _pick(self) -> None:
        if not self._stay:
            self.app.close(self)
        await call(self._actions[self._cursor.at(len(self._actions))].handler)

    async def press(self, key: str, character: str) -> None:
        if not self._cursor.move(key, len(self._actions)):
            await super().press(key, character)


def confirm(app: "Chromtui", heading: object, text: Sequence[object], go_on: Action) -> None:
    """Nothing destructive happens on one key: the first answer is to do nothing."""
    app.open(Menu(app, heading, [Action(Msg("No, go back", "Нет, вернуться"), lambda: None), go_on], text))
