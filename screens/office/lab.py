"""The laboratory's settings."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial

from chromtui.messages import Msg
from chromtui.store.files import home
from procedures.definition.fields import Field, Values
from procedures.paperwork.register import deadline_fields
from procedures.session import lab
from screens.dialogs.form import FormDialog
from screens.office.bench import open_bench
from screens.office.saving import SAVE
from screens.office.standards import STANDARDS, edit_standards
from screens.shell.app import Chromtui
from screens.shell.menu import Choice
from screens.widgets.answers import Answers

DEADLINES = Msg("Deadlines and days off", "Сроки и нерабочие дни")
_DETAILS = Msg("The lab's details", "Реквизиты лаборатории")


async def _edit(
    app: Chromtui,
    heading: object,
    text: Msg,
    fields: Sequence[Field],
    load: Callable[[], Values],
    save: Callable[[Values], object],
    draft: str,
) -> None:
    answers = Answers(fields, await app.work(load), draft=home() / "drafts" / f"{draft}.json")
    if await app.ask(FormDialog(heading, answers, lambda v: app.work(save, v), [text], SAVE, at_top=True)) is not None:
        app.tell(Msg("Saved.", "Сохранено."))


async def _edit_details(app: Chromtui) -> None:
    text = Msg(
        "They head the papers of sessions closed from now on.", "Войдут в документы сеансов, закрытых после этого."
    )
    await _edit(app, _DETAILS, text, lab.fields(), lab.details, lab.save_details, "lab")


async def edit_deadlines(app: Chromtui) -> None:
    text = Msg(
        "The days off that the government moves each year are not known: add them here.",
        "Ежегодные переносы выходных программе неизвестны: добавьте их сюда.",
    )
    load, save = deadline_fields.deadline_values, deadline_fields.set_deadlines
    await _edit(app, DEADLINES, text, deadline_fields.FIELDS, load, save, "deadlines")


async def open_lab(app: Chromtui) -> None:
    parts: dict[Msg, Callable[[Chromtui], Awaitable[None]]] = {
        _DETAILS: _edit_details,
        STANDARDS: edit_standards,
        DEADLINES: edit_deadlines,
        Msg("Bench devices", "Приборы стенда"): open_bench,
    }
    at: int | None = 0
    while (at := await app.ask(Choice(Msg("Laboratory", "Лаборатория"), list(parts), at=at or 0))) is not None:
        await app.guarded(partial(list(parts.values())[at], app))
