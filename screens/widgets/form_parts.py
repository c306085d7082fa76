"""The rows of a form."""

from collections.abc import Awaitable, Callable
from functools import partial

from textual.app import ComposeResult
from textual.containers import HorizontalGroup, VerticalGroup
from textual.widget import Widget

from chromtui.messages import Msg, Wording, join, say
from chromtui.units import UnitName
from procedures.definition.fields import Field, items
from screens.shell.readout import Readout
from screens.text import BAD, CAUTION, FAINT, Lines, line, plain, wrap
from screens.widgets.answers import Answers
from screens.widgets.field_sheet import FieldSheet
from screens.widgets.inputs import Line, Picker, Radio

_NARROWEST_FORM = 68
_RECALLED = Msg("as last time: check it")


class Part(VerticalGroup):
    """A field or a sheet, with what is wrong beneath it."""

    DEFAULT_CLASSES = "whole"

    def __init__(self, answers: Answers, fields: list[Field]) -> None:
        super().__init__()
        self.answers, self.fields = answers, fields
        self._remarks = Readout(self._remark_lines, classes="remarks")

    @property
    def field(self) -> Field:
        return self.fields[0]

    @property
    def entry(self) -> Widget:
        raise NotImplementedError

    def update(self, fields: list[Field]) -> None:
        self.fields = fields
        self._remarks.redraw()

    def complaint(self, field: Field) -> Wording | None:
        return self.answers.complaint(field.key)

    def _remark_lines(self, width: int) -> Lines:
        lines: Lines = []
        for field in self.fields:
            name = [field.label, ": "] if len(self.fields) > 1 else []
            if complaint := self.complaint(field):
                lines += wrap(join("", ["! ", *name, complaint]), width, BAD)
            for query in self.answers.queries:
                if query.key == field.key and not complaint:
                    fix = [" Ctrl+F: ", field.shown(query.correction)] if query.correction else []
                    mark, style = ("! ", BAD) if query.impossible else ("? ", CAUTION)
                    lines += wrap(join("", [mark, *name, query.text, *fix]), width, style)
        return lines[:4]


class FieldRow(Part):
    def __init__(self, answers: Answers, field: Field, label_width: int) -> None:
        super().__init__(answers, [field])
        self._label = Readout(self._label_lines, classes="label")
        self._label.styles.width = label_width + 1
        self._aside = Readout(self._aside_lines, classes="aside")
        self._text = answers.text(field)
        self._head()
        self.input: Line | Radio | Picker
        if not field.choices:
            self.input = Line(answers.text(field), partial(answers.suggest, field))
            self.set_class(bool(field.unit) and not field.many, "-figure")
        else:
            inline = sum(len(say(name)) + 6 for name in field.choices.values()) <= _NARROWEST_FORM - label_width
            self.input = (Radio if inline else Picker)(field.choices, answers.values.get(field.key, ""))
            if not inline:
                self.input.styles.max_width = max(len(say(name)) for name in field.choices.values()) + 4

    @property
    def entry(self) -> Widget:
        return self.input

    def compose(self) -> ComposeResult:
        yield HorizontalGroup(self._label, self.input, *([] if self.field.choices else [self._aside]))
        yield self._remarks

    def _head(self) -> None:
        title = self.answers.sections.get(self.field.key)
        if bool(title) != self.has_class("-section"):
            self.set_class(bool(title), "-section")
            self.border_title = plain(title or "")

    def _label_lines(self, width: int) -> Lines:
        return wrap(self.field.prompt, width - 1, "bold cyan" if self.screen.focused is self.input else "")

    def on_descendant_focus(self) -> None:
        self._label.redraw()

    def _aside_lines(self, width: int) -> Lines:
        field = self.field
        bare = field.unit and all(
            part.endswith(f" {field.unit}") for part in items(self.answers.values.get(field.key, ""))
        )
        note: object = (
            _RECALLED if (field.unit or self.answers.lasting) and self.answers.is_recalled(field) else field.hint
        )
        note = note or (Msg("optional") if field.optional and not field.default else "")
        return [line(" ", *([UnitName(field.unit), "  "] if bare else []), plain(note, FAINT))]

    def update(self, fields: list[Field]) -> None:
        super().update(fields)
        field, answers = self.field, self.answers
        if not isinstance(self.input, Line):
            self.input.hold(answers.values.get(field.key, ""))
        elif self._text != (text := answers.text(field)):
            # Only a change in the answers may change the line: its own last key may not have reached them yet.
            self._text = text
            if answers.typed.get(field.key) != self.input.value:
                self.input.hold(text)
        self._head()
        self._label.redraw()
        self._aside.redraw()


class SheetPart(Part):
    def __init__(
        self, answers: Answers, name: str, fields: list[Field], changed: Callable[[], Awaitable[None]]
    ) -> None:
        super().__init__(answers, fields)
        self.remove_class("whole")
        self.sheet = FieldSheet(answers, name, fields, changed)

    @property
    def field(self) -> Field:
        return self.sheet.field

    @property
    def entry(self) -> Widget:
        return self.sheet.cursor

    def complaint(self, field: Field) -> Wording | None:
        complaint = super().complaint(field)
        return complaint and (self.sheet.hole(field) or complaint)

    def compose(self) -> ComposeResult:
        yield self.sheet
        yield self._remarks

    def update(self, fields: list[Field]) -> None:
        self.sheet.fields = fields
        self.sheet.redraw()
        super().update(fields)
