"""A form made from field declarations."""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial

from textual import events, getters
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.timer import Timer
from textual.widget import Widget
from textual.widgets import Input

from chromtui.messages import Msg, UserError, Wording, join, say
from procedures.definition.fields import Field, items
from screens.shell.app import Chromtui, flow
from screens.shell.keys import bind
from screens.text import plain
from screens.widgets.answers import Answers, Query
from screens.widgets.field_sheet import FieldSheet, parts
from screens.widgets.form_parts import FieldRow, Part, SheetPart
from screens.widgets.inputs import Answered, Line

# What follows the typing waits for a pause, so that half a number raises no doubt and costs no bytes.
_PAUSE_S = 0.35
_WIDEST_LABEL = 48
_HOW = Msg(
    "Enter or ↓ goes to the next field, and PgDn to the next that is still needed, or to the button. ←→ pick an "
    "answer; so do y and n. → takes a greyed suggestion. Typing replaces a value, and Ctrl+Z brings it back. A number "
    "takes a comma or a point. Without a unit it is in the one shown; you can type another, in Latin or Cyrillic."
)
Reading = Callable[[Field], Awaitable[Mapping[str, str]]]


class Form(VerticalScroll, can_focus=False, inherit_bindings=False):
    """Shows `answers`, and keeps them up with the typing. Its owner supplies the button."""

    app = getters.app(Chromtui)

    BINDINGS = [
        bind("enter", "onward"),
        bind("pagedown", "skip", Msg("skip"), first=True),
        bind("pageup", "first", first=True),
        bind("f3", "read", Msg("from device")),
    ]

    def __init__(
        self,
        answers: Answers,
        follow: Callable[[], object] = lambda: None,
        read: Reading | None = None,
        changed: Callable[[], Awaitable[object]] | None = None,
        beneath: Widget | None = None,
    ) -> None:
        """`follow` is called when the typing pauses, and may set `answers.queries`; `changed` at every key."""
        self._changed, self._beneath = changed, beneath
        super().__init__()
        self.answers, self._follow, self._read = answers, follow, read
        self._parts: dict[object, Part] = {}
        self._pause: Timer | None = None

    def compose(self) -> ComposeResult:
        self._parts = self._arranged()
        yield from self._parts.values()
        if self._beneath:
            yield self._beneath

    def _arranged(self) -> dict[object, Part]:
        runs = parts(self.answers.shown)
        width = min(max((len(say(run[0].prompt)) for name, run in runs if not name), default=0), _WIDEST_LABEL)
        arranged: dict[object, Part] = {}
        for name, run in runs:
            key = name, run[0].key, tuple(run[0].choices)
            if (part := self._parts.get(key)) is not None:
                part.update(run)
                if isinstance(part, FieldRow):
                    part.query_one(".label").styles.width = width + 1
            else:
                part = SheetPart(self.answers, name, run, self.sync) if name else FieldRow(self.answers, run[0], width)
            arranged[key] = part
        return arranged

    async def sync(self) -> None:
        """Show the answers as they are now: fields come and go with them."""
        old, self._parts = self._parts, self._arranged()
        before: Widget | None = None
        for key, part in self._parts.items():
            if key not in old:
                await (self.mount(part, after=before) if before else self.mount(part, before=0))
            before = part
        if gone := [part for key, part in old.items() if key not in self._parts]:
            if self.part in gone:
                self.screen.set_focus(None)
                self.focus_needed()
            await self.remove_children(gone)
        if self._changed:
            await self._changed()
        if self._pause:
            self._pause.stop()
        self._pause = self.set_timer(_PAUSE_S, lambda: self.app.guarded(self.review, repeats=True))

    def review(self) -> None:
        self._follow()
        for part in self._parts.values():
            part.update(part.fields)

    @property
    def part(self) -> Part | None:
        around = self.screen.focused.ancestors if self.screen.focused else []
        return next((node for node in around if isinstance(node, Part) and node.parent is self), None)

    @property
    def hint(self) -> object:
        if not self.part:
            return ""
        field = self.part.field
        example = field.example and not field.choices and not field.many and _example(field)
        if isinstance(self.part, SheetPart) and field.many:
            return field.help
        return join(" ", filter(None, [example, field.help])) if example or field.help else ""

    def help(self) -> list[object]:
        field = self.part.field if self.part else None
        about = [plain(field.label, "bold"), self.hint, field.hint] if field else []
        return [*about, _HOW]

    def focus_field(self, key: str) -> bool:
        part = next((each for each in self._parts.values() if any(one.key == key for one in each.fields)), None)
        if part:
            self.screen.set_focus(part.entry, scroll_visible=False)
            if isinstance(part, SheetPart):
                part.sheet.show(key)
            elif isinstance(part.entry, Line):
                part.entry.select_all()
        return part is not None

    def focus_needed(self, after: Part | None = None) -> bool:
        """Go to the first field that lacks a right value, if any does."""
        ordered = list(self._parts.values())
        later = ordered[ordered.index(after) + 1 :] if after else ordered
        keys = (one.key for part in later for one in part.fields if one.key in self.answers.complaints)
        return self.focus_field(next(keys, ""))

    def focus_drafted(self) -> bool:
        """Go to where the typing stopped, if it was cut off."""
        return self.answers.drafted and any(self.focus_field(key) for key in reversed(list(self.answers.typed)))

    def ready(self) -> bool:
        """Whether it can be confirmed; if not, the focus goes to the first field at fault, which says why."""
        self.answers.visited |= {*self.answers.values, *list(self.answers.complaints)[:1]}
        if self.focus_needed() and self.part:
            self.answers.visited.add(self.part.field.key)
        elif self.answers.complaints:
            self.app.tell(next(iter(self.answers.complaints.values())), bad=True)
        self.review()
        return self.answers.complete

    def complain(self, error: UserError) -> None:
        """Beside the field that it names, or else at the foot."""
        if self.focus_field(key := say(error.where)):
            self.answers.refused[key] = error.message
            self.review()
        else:
            self.app.tell(error, bad=True)

    async def correct(self, query: Query) -> None:
        for sheet in self.query(FieldSheet):
            await sheet.commit()
        self.answers.put({query.key: query.correction})
        await self.sync()
        for part in self._parts.values():
            if isinstance(part, FieldRow) and part.field.key == query.key and isinstance(part.input, Line):
                part.input.hold(self.answers.text(part.field))
        self.review()

    def correct_nearest(self) -> None:
        """The focused field's doubt, or else the first that offers a correction."""
        self.review()
        here = self.part.field.key if self.part else ""
        for query in sorted(
            (each for each in self.answers.queries if each.correction), key=lambda each: each.key != here
        )[:1]:
            self.app.act(partial(self.correct, query))

    async def on_input_changed(self, event: Input.Changed) -> None:
        row = next((each for each in self._parts.values() if each.entry is event.input), None)
        if row and (event.value != self.answers.text(row.field) or row.field.key in self.answers.typed):
            self.answers.put({row.field.key: event.value})
            await self.sync()

    @flow
    async def on_answered(self, event: Answered) -> None:
        if part := next((each for each in self._parts.values() if each.entry is event.source), None):
            self.screen.set_focus(part.entry, scroll_visible=False)
            self.answers.put({part.field.key: event.value})
            await self.sync()
            if event.final:
                self.action_onward()

    def on_input_submitted(self) -> None:
        self.action_onward()

    def on_descendant_blur(self, event: events.DescendantBlur) -> None:
        for part in self._parts.values():
            if part.entry is event.widget:
                self.answers.visited |= {one.key for one in part.fields if one.key in self.answers.values}
                part.update(part.fields)

    def on_descendant_focus(self) -> None:
        self.refresh_bindings()

    def on_paste(self, event: events.Paste) -> None:
        if self.part and isinstance(entry := self.part.entry, Line):
            event.stop()
            entry.take("; ".join(items(event.text)) if self.part.field.many else " ".join(event.text.split()))

    def action_onward(self) -> None:
        """From the last field, what is still needed comes before the button."""
        if self.part and (self.part is not list(self._parts.values())[-1] or self.ready()):
            self.screen.call_later(self.screen.run_action, "move(1)")

    def action_skip(self) -> None:
        if not self.focus_needed(after=self.part):
            # What is about to be confirmed must not stay below the fold.
            for last in list(self._parts.values())[-1:]:
                self.call_after_refresh(self.scroll_to_widget, last, animate=False)
            self.screen.set_focus(next(iter(self.screen.query(".action")), self.screen.focused), scroll_visible=False)

    def action_first(self) -> None:
        self.focus_field(next((field.key for field in self.answers.shown), ""))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "read" or bool(self._read and self.part and self.part.field.device)

    @flow
    async def action_read(self) -> None:
        part = self.part
        if not (part and self._read and (reading := await self._read(part.field))):
            return
        if isinstance(part, SheetPart):
            part.sheet.take(next(iter(reading.values())))
        else:
            same = (each.key for each in self.answers.fields if each.device == part.field.device)
            named = {key: reading[name] for key in same if (name := key.rpartition(".")[2]) in reading}
            self.answers.put(named or dict(zip([part.field.key], reading.values(), strict=False)))
        await self.sync()


def _example(field: Field) -> Wording:
    shown = field.shown(field.complete(field.example)) if field.unit else field.example
    return Msg("For example: {x}.", x=shown)
