"""A page with a form, a panel that follows what is typed, and a button."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING

from rich.text import Text

from chromtui.messages import Msg, UserError, join, say
from chromtui.units import UnitName
from procedures.definition.fields import Field, Values, words
from screens.form import Form
from screens.page import Key, Page
from screens.text import BAD, CHOSEN, FAINT, Lines, fit, line, padded, plain, rule, window, wrap

if TYPE_CHECKING:
    from screens.app import Chromtui

CONFIRM = Msg("Confirm", "Подтвердить")
REASON = words(
    "reason",
    Msg("Reason", "Причина"),
    help=Msg(
        "It goes into the journal and the protocol, beside the earlier entry.",
        "Войдёт в журнал и протокол; прежняя запись сохранится.",
    ),
)
_LEAST_FORM = 7
_RECALLED = Msg("as last time: check it", "как в прошлый раз: сверьте")
_HOW = Msg(
    "Enter or ↓ goes to the next field, ↑ to the one before, PgDn to the button. ←→ pick an answer, and → takes a "
    "greyed suggestion. Typing replaces a field's value, or adds to a list; Delete clears it, and Ctrl+Z brings it "
    "back. A number takes a comma or a point. Without a unit it is in the one shown; you can type another, in Latin "
    "or Cyrillic.",
    "Enter или ↓ — следующее поле, ↑ — предыдущее, PgDn — к кнопке. ←→ выбирают ответ, → принимает серую подсказку. "
    "Ввод заменяет значение поля (список — дополняет), Delete стирает его, Ctrl+Z возвращает. Дробную часть отделяют "
    "запятой или точкой. Число без единицы считается в показанной; можно набрать другую, латиницей или кириллицей.",
)


def without_reason(values: Values) -> dict[str, str]:
    return {key: text for key, text in values.items() if key != REASON.key}


def _example(field: Field) -> object:
    return field.shown(field.complete(field.example)) if field.unit else field.example


class FormPage(Page):
    """`submit` closes the page itself, if it should. A UserError from it shows beside the field that it names."""

    def __init__(
        self,
        app: "Chromtui",
        heading: object,
        form: Form,
        submit: Callable[[Values], Awaitable[None]],
        intro: object = "",
        button: object = CONFIRM,
    ) -> None:
        super().__init__(app)
        self.heading, self.intro, self.form, self._submit, self._button = heading, intro, form, submit, button

    def panel(self, width: int, height: int) -> Lines:
        return []

    def body(self, width: int, height: int) -> Lines:
        rows, focus = self._rows(width)
        room = height - min(len(rows), _LEAST_FORM) - 1
        panel = self.panel(width, room)[:room]
        if not panel:
            return window(rows, focus, height)
        left = height - len(panel) - 1
        return [*padded(window(rows, focus, left), min(left, len(rows))), rule(width), *panel]

    def _rows(self, width: int) -> tuple[Lines, range]:
        form, rows, focus = self.form, list[Text](), range(0)
        labels = [plain(field.label).cell_len for field in form.fields]
        label_width = min(max(labels, default=0), width - 26)
        for field in form.fields:
            start, focused = len(rows), field is form.field
            *above, label = wrap(field.label, label_width, "bold" if focused else "")
            rows += [line("  ", each) for each in above]
            rows.append(
                line(
                    "> " if focused else "  ",
                    fit(label, label_width),
                    " ",
                    self._value(field, focused, width - label_width - 3),
                )
            )
            if complaint := form.complaint(field):
                rows += wrap(join("", ["! ", complaint]), width, BAD, indent=4)
            focus = range(start, len(rows)) if focused else focus
        on_button = form.field is None
        rows.append(
            line("  ", plain(f">{say(self._button)}<", f"bold {CHOSEN}") if on_button else f"[{say(self._button)}]")
        )
        return rows, range(len(rows) - 1, len(rows)) if on_button else focus

    def _value(self, field: Field, focused: bool, width: int) -> Text:
        form = self.form
        if field.choices:
            chosen = form.values.get(field.key, "")
            marked = f"bold {CHOSEN}" if focused else "bold"
            options = [
                plain(join(" ", ["(•)", name]), marked) if key == chosen else plain(join(" ", ["( )", name]))
                for key, name in field.choices.items()
            ]
            inline = Text("  ", end="").join(options)
            if inline.cell_len <= width:
                return inline
            place = list(field.choices).index(chosen) + 1 if chosen in field.choices else 0
            count = plain(f" {place}/{len(options)}" if focused and not chosen.isdigit() else "", FAINT)
            return line("← ", plain(field.choices.get(chosen, chosen or "?"), marked), " →", count)
        text = form.editor.text if focused else form.text(field)
        bare = field.unit and all(
            part.strip().endswith(f" {field.unit}") for part in field.complete(text or "1").split(";")
        )
        unit = line(" ", UnitName(field.unit)) if bare and not text.rstrip().endswith(field.unit) else Text()
        room = min(16 if field.unit and not field.many else 60, width - 2 - unit.cell_len)
        box = form.editor.draw(room, form.completion()) if focused else fit(plain(text), room)
        example = Msg("like {x}", "напр. {x}", x=_example(field)) if field.example and focused and not text else None
        value, hint = line("[", box, "]", unit), (_RECALLED if form.is_recalled(field) else field.hint or example)
        with_hint = line(value, "  ", plain(hint, FAINT)) if hint else value
        return with_hint if with_hint.cell_len <= width else value

    def keys(self) -> list[Key]:
        field = self.form.field
        if not field:
            return [Key("Enter", say(self._button).lower(), self.confirm), Key("↑", Msg("fields", "к полям"))]
        return [
            *([Key("←→", Msg("answer", "ответ"))] if field.choices else []),
            Key("Enter", Msg("next", "далее")),
            *(
                [Key("F3", Msg("from device", "с прибора"), self._read_device)]
                if field.device
                else [Key("PgDn", Msg("button", "к кнопке"))]
            ),
        ]

    def help(self) -> list[object]:
        return [*self.field_help(), self.intro, _HOW]

    def field_help(self) -> list[object]:
        if not (field := self.form.field):
            return []
        parts = [
            field.help,
            field.hint and join("", [field.hint, "."]),
            field.example and not field.choices and Msg("For example: {x}", "Например: {x}", x=_example(field)),
            field.optional and Msg("May be left empty.", "Можно не заполнять."),
        ]
        return [plain(say(field.label).strip(), "bold"), *parts]

    async def _read_device(self) -> None:
        from hardware.bench import load_bench
        from hardware.probe import read_once

        field = self.form.field
        assert field
        if not (device := load_bench().get(field.device)):
            from screens.bench import DevicePage

            self.app.open(DevicePage(self.app, field.device))
            return
        reading = await asyncio.to_thread(read_once, device)
        keys = {each.key: each.key.rpartition(".")[2] for each in self.form.fields if each.device == field.device}
        self.form.put({key: reading[name] for key, name in keys.items() if name in reading})

    async def confirm(self) -> None:
        if not self.form.ready():
            return
        try:
            await self._submit(self.form.values)
        except UserError as error:
            self.complain(error)

    def complain(self, error: UserError) -> None:
        """Beside the field that it names, or else at the foot."""
        if not self.form.refuse(say(error.where), error.message):
            self.app.tell(error, bad=True)

    def done(self) -> None:
        self.form.forget_draft()
        self.app.close(self)

    async def press(self, key: str, character: str) -> None:
        self.form.press(key, character)

    async def paste(self, text: str) -> None:
        self.form.paste(text)


def ask(
    app: "Chromtui",
    heading: object,
    form: Form,
    work: Callable[[Values], object],
    then: Callable[[], None] = lambda: None,
    **more: object,
) -> FormPage:
    """Open a form. On confirming, `work` runs off the screen's thread, the page closes, and `then` follows."""

    async def submit(values: Values) -> None:
        await app.work(work, values)
        page.done()
        then()

    page = FormPage(app, heading, form, submit, **more)
    app.open(page)
    return page


def ask_reason(
    app: "Chromtui",
    heading: object,
    intro: object,
    work: Callable[[str], object],
    then: Callable[[], None] = lambda: None,
    offered: str = "",
) -> None:
    form = Form(lambda _: [REASON], {"reason": offered})
    ask(app, heading, form, lambda values: work(values["reason"]), then, intro=intro)
