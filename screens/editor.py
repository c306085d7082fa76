"""Editing one line of text."""

from rich.text import Text

from screens.text import CHOSEN, FAINT, fit, line, plain


class Editor:
    def __init__(self, text: str = "", keep: bool = False) -> None:
        self.text, self.cursor, self._original, self._keep = text, len(text), text, keep
        # Until it is touched, typing replaces what the field held, unless that is a list and so to be kept.
        self.untouched = True

    def insert(self, typed: str) -> None:
        if self.untouched and not self._keep:
            self.text, self.cursor = "", 0
        self.text = self.text[: self.cursor] + typed + self.text[self.cursor :]
        self.cursor, self.untouched = self.cursor + len(typed), False

    def press(self, key: str, character: str, completion: str = "") -> bool:
        """Returns whether the key was an editing one."""
        text, cursor = self.text, self.cursor
        if character:
            self.insert(character)
            return True
        edits = {
            "left": (text, cursor - 1),
            "right": (completion, len(completion)) if completion and cursor == len(text) else (text, cursor + 1),
            "home": (text, 0),
            "end": (text, len(text)),
            "backspace": (text[: max(cursor - 1, 0)] + text[cursor:], cursor - 1),
            "delete": ("", 0) if self.untouched else (text[:cursor] + text[cursor + 1 :], cursor),
            "ctrl+u": ("", 0),
            "ctrl+z": (self._original, len(self._original)),
        }
        if key in edits:
            self.text, cursor = edits[key]
            self.cursor, self.untouched = max(0, min(cursor, len(self.text))), False
        return key in edits

    def draw(self, width: int, completion: str = "") -> Text:
        whole = completion or self.text
        before = plain(self.text[: self.cursor], "bold")
        if before.cell_len >= width:
            before = line(plain("<", FAINT), before[before.cell_len - width + 2 :])
        after = plain(self.text[self.cursor + 1 :], "bold")
        rest = plain(whole[max(len(self.text), self.cursor + 1) :], FAINT)
        text = line(before, plain(whole[self.cursor : self.cursor + 1] or " ", CHOSEN), after, rest)
        text.truncate(width)
        return fit(text, width)
