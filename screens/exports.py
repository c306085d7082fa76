"""Writing a session out in another format."""

from functools import partial
from pathlib import Path

from chromtui.messages import LANGUAGES, Msg, join, language
from procedures import paperwork as protocol
from procedures.definition.fields import Field, Values, choice, folder, parse
from screens.form import Form
from screens.form_page import FormPage, ask
from screens.menu import Action, Menu, confirm
from screens.steps.base import remember
from screens.walk import Walk

_FORMATS = {
    "pdf": Msg("PDF, ready to print", "PDF для печати"),
    "md": Msg("Markdown", "Текст Markdown"),
    "arshin": Msg("The upload file for FGIS Arshin", "Файл для загрузки в ФГИС «Аршин»"),
    "json": Msg("JSON: the whole session", "JSON: весь сеанс"),
}


def open_exports(walk: Walk) -> None:
    actions = [Action(label, partial(_begin, walk, name)) for name, label in _FORMATS.items()]
    walk.app.open(Menu(walk.app, Msg("Export", "Выгрузка"), actions))


def _begin(walk: Walk, kind: str) -> None:
    session = walk.session
    missing = protocol.arshin_form(session) if kind == "arshin" and session.facts.finish and not session.demo else []
    if not missing:
        _ask_where(walk, kind)
        return

    def recall(field: Field, values: Values) -> str:
        return walk.memory.recall(field, session.procedure.id, {**session.facts.header, **values}) or field.default

    def supply(values: Values) -> None:
        protocol.supply(session, dict(values))
        remember(walk, missing, values)
        if not protocol.arshin_missing(session):
            # Whatever the file is refused for is said while the form is still open.
            protocol.export([session], "arshin", "ru")

    def then() -> None:
        # One answer can raise another question: a reference material needs its year.
        (_begin if protocol.arshin_missing(session) else _ask_where)(walk, kind)

    form = Form(lambda _: missing, session.facts.supplied, fill=recall, draft=session.folder / "drafts" / "arshin.json")
    intro = Msg(
        "The upload file needs these too. They do not change the protocol.",
        "Для загрузки нужны ещё эти сведения. На протокол они не влияют.",
    )
    ask(walk.app, _FORMATS[kind], form, supply, then, intro=intro)


def _ask_where(walk: Walk, kind: str) -> None:
    app = walk.app
    names = {"ru": Msg("Russian", "русский"), "en": Msg("English", "английский")}
    fields = [
        folder("folder", Msg("Into the folder", "В папку"), default=str(Path.cwd())),
        *([] if kind == "arshin" else [choice("lang", Msg("Language", "Язык"), names, default=language())]),
    ]

    async def submit(values: Values) -> None:
        made = await app.work(
            protocol.export,
            [walk.session],
            kind,
            next(lang for lang in LANGUAGES if lang == values.get("lang", language())),
        )
        path = parse(fields, values).require()["folder"] / made.suggested_name

        async def save(overwrite: bool) -> None:
            await app.work(protocol.save, path, made.data, overwrite)
            page.done()
            app.tell(
                join(" ", [Msg("Written: {path}", "Сохранено: {path}", path=path), *made.warnings]),
                bad=bool(made.warnings),
            )

        if path.exists() and path.read_bytes() != made.data:
            text = Msg("{path} exists, and differs.", "Файл {path} уже есть и отличается.", path=path)
            confirm(app, _FORMATS[kind], [text], Action(Msg("Yes, replace it", "Да, заменить"), lambda: save(True)))
        else:
            await save(False)

    page = FormPage(app, _FORMATS[kind], Form(lambda _: fields), submit, button=Msg("Save", "Сохранить"))
    app.open(page)
