"""A form made from field declarations: its state, and what the keys do to it."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from chromtui.messages import Wording, language, say
from procedures.definition.fields import Declaration, Field, Values, items, parse, settle
from screens.drafts import keep_draft, load_draft
from screens.editor import Editor

Fill = Callable[[Field, Values], str]
_LONGEST_ENTRY = 8000
# In either layout. One key gives both y and н, so it answers only in the language on the screen.
_ANSWERS = {
    "en": {**dict.fromkeys("yд+", "yes"), **dict.fromkeys("nт-", "no")},
    "ru": {**dict.fromkeys("дl+", "yes"), **dict.fromkeys("нn-", "no")},
}


def usual(field: Field, values: Values) -> str:
    return field.default


class Form:
    def __init__(
        self,
        declare: Declaration,
        initial: Values | None = None,
        *,
        fill: Fill = usual,
        check: Callable[[Values], Mapping[str, Wording]] | None = None,
        suggest: Callable[[Field], list[str]] = lambda field: [],
        draft: Path | None = None,
    ) -> None:
        self._declare, self._fill, self._check, self._suggest, self._draft = declare, fill, check, suggest, draft
        self._typed = {**(initial or {}), **(load_draft(draft) if draft else {})}
        # Complaints show only for fields that the operator has been through.
        self._visited: set[str] = set()
        self._refused: dict[str, Wording] = {}
        self.index, self.recalls = 0, True
        self._settle()
        self._focus(0)

    def _settle(self) -> None:
        self.fields, self.values = settle(self._declare, self._typed, self._fill)
        self._complaints = dict(self._check(self.values) if self._check else parse(self.fields, self.values).complaints)
        self.index = min(self.index, len(self.fields))

    @property
    def field(self) -> Field | None:
        """The focused field; None on the button."""
        return self.fields[self.index] if self.index < len(self.fields) else None

    @property
    def complete(self) -> bool:
        return not self._complaints

    def complaint(self, field: Field) -> Wording | None:
        return self._refused.get(field.key) or (self._complaints.get(field.key) if field.key in self._visited else None)

    def text(self, field: Field) -> str:
        """A field's value as the operator would type it: without the unit that stands beside it."""
        text = self.values.get(field.key, "")
        if field.unit:
            parts = items(text) if field.many else [text]
            if all(part.endswith(f" {field.unit}") for part in parts):
                text = "; ".join(part.removesuffix(f" {field.unit}") for part in parts)
            if language() == "ru":
                text = re.sub(r"(?<=\d)\.(?=\d)", ",", text)
        return text

    def is_recalled(self, field: Field) -> bool:
        """Whether it holds a figure from an earlier session, which the operator has not touched."""
        offered = self.values.get(field.key, "") not in ("", field.complete(field.default))
        return (
            offered and field.key not in self._typed and field.remember in ("substance", "instrument") and self.recalls
        )

    def completion(self) -> str:
        """A remembered value that begins with what is typed."""
        typed = self.editor.text
        known = self._suggest(self.field) if self.field and (not self.editor.untouched or not typed) else []
        return next((each for each in known if each.casefold().startswith(typed.casefold()) and each != typed), "")

    def _focus(self, index: int) -> None:
        self.index = max(0, min(index, len(self.fields)))
        self.editor = Editor(self.text(self.field), keep=self.field.many) if self.field else Editor()

    def focus_button(self) -> None:
        self._focus(len(self.fields))

    def put(self, values: Values) -> None:
        """Values from a device."""
        for key, text in values.items():
            self._set(key, text)
        self._focus(self.index)

    def _set(self, key: str, text: str) -> None:
        self._typed[key] = text[:_LONGEST_ENTRY]
        self._refused.clear()
        self._visited.discard(key)
        self._settle()
        if self._draft:
            keep_draft(self._draft, self._typed)

    def forget_draft(self) -> None:
        if self._draft:
            keep_draft(self._draft, None)

    def refuse(self, key: str, complaint: Wording) -> bool:
        """Put a complaint beside a field, if there is such a field."""
        keys = [field.key for field in self.fields]
        if key in keys:
            self._refused[key] = complaint
            self._focus(keys.index(key))
        return key in keys

    def ready(self) -> bool:
        """Whether it can be confirmed; if not, the focus goes to the first field at fault."""
        self._visited |= {field.key for field in self.fields}
        for index, field in enumerate(self.fields):
            if field.key in self._complaints:
                self._focus(index)
                return False
        return True

    def paste(self, text: str) -> None:
        if self.field and not self.field.choices:
            self.editor.insert(say("; ".join(items(text)) if self.field.many else " ".join(text.split())))
            self._set(self.field.key, self.editor.text)

    def press(self, key: str, character: str) -> None:
        field = self.field
        moves = {"up": -1, "shift+tab": -1, "down": 1, "tab": 1, "enter": 1, "pageup": -99999, "pagedown": 99999}
        if key in moves:
            if field and (key == "enter" or field.key in self.values):
                self._visited.add(field.key)
            # A missing value may wait on a later field; a wrong one is mended at once.
            wrong = key == "enter" and field and field.key in self._complaints and field.key in self.values
            self._focus(self.index + (0 if wrong else moves[key]))
        elif field and field.choices:
            self._choose(field, key, character)
        elif field:
            before = self.editor.text
            if self.editor.press(key, character, self.completion()) and (self.editor.text != before or character):
                self._set(field.key, self.editor.text)

    def _choose(self, field: Field, key: str, character: str) -> None:
        choices, current = list(field.choices), self.values.get(field.key, "")
        at = choices.index(current) if current in choices else None
        if key == "space":
            chosen = choices[0 if at is None else (at + 1) % len(choices)]
        elif key in ("left", "right"):
            step = 1 if key == "right" else -1
            chosen = choices[
                (min(max(step, 0), len(choices) - 1)) if at is None else max(0, min(at + step, len(choices) - 1))
            ]
        else:
            chosen = _ANSWERS[language()].get(character.lower(), character)
        if chosen in choices and (chosen or not character) and (character or key in ("left", "right")):
            self._set(field.key, chosen)
