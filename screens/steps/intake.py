"""The ways in which injections reach a series: recorded, from files, from a watched folder, typed or pasted."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from chromtui.messages import Msg, UserError
from procedures.definition.facts import Injection
from procedures.definition.fields import Field, Values, parse
from procedures.definition.source import Source
from procedures.intake import series_work, tables
from procedures.intake.runs_form import TRIGGER_HELP, plan_fields
from procedures.steps import picking
from screens.files import FilePicker
from screens.form import Form
from screens.form_page import REASON, FormPage, ask, without_reason
from screens.menu import Action, Menu
from screens.steps.base import draft_path, offered, remember, step_form
from screens.steps.measured import READ_OPTIONS
from screens.text import columns

if TYPE_CHECKING:
    from screens.steps.series import SeriesPage

WAYS = [
    Msg(
        "Record: chromtui takes each chromatogram from the bench, even with nobody logged in.",
        "Записать: chromtui снимет хроматограммы со стенда, даже если вы выйдете.",
    ),
    Msg(
        "From a file: chromatograms, reports or a table of injections.",
        "Из файла: хроматограммы, отчёты или таблица вводов.",
    ),
    Msg(
        "Type in: figures from the instrument's software. You can also paste a table here.",
        "Ввести: значения из программы прибора. Сюда же можно вставить таблицу.",
    ),
    Msg(
        "Watch a folder: each file is taken as that software exports it.",
        "Следить за папкой: файлы берутся по мере их выгрузки этой программой.",
    ),
]


async def plan_recording(page: "SeriesPage") -> None:
    session, step = page.session, page.step
    if session.demo:
        await page.record()
        return
    if not page.bench_ready():
        return

    async def submit(values: Values) -> None:
        await page.app.work(remember, page.walk, form.fields, values)
        await page.record(values)
        form.forget_draft()

    usual = {
        key: text for key, text in series_work.usual_options(session, page.step).items() if key in ("peak", "negative")
    }
    form = Form(
        lambda values: plan_fields(session, step, values),
        usual,
        fill=lambda field, values: offered(page.walk, step, field, values),
        draft=draft_path(page.walk, step, "plan"),
    )
    page.app.open(FormPage(page.app, page.heading, form, submit, TRIGGER_HELP, Msg("Start", "Начать")))


def type_in(page: "SeriesPage", injection: Injection | None = None) -> None:
    session, step = page.session, page.step
    fields = step.row_fields(session.context)
    number = injection.number if injection else len(page.rows) + 1
    # Only what is judged is asked for, so that a long series is quick to type.
    fields = [field for field in fields if not field.optional or (injection and field.key in injection.values)]

    def work(values: Values) -> None:
        figures = without_reason(values)
        if injection:
            series_work.correct_typed(session, step, injection, figures, values[REASON.key])
        else:
            series_work.add_next(session, step, number, figures)

    form = step_form(
        page.walk,
        step,
        [*fields, *([REASON] if injection else [])],
        f"injection-{number}",
        injection.values if injection else None,
    )
    intro = Msg(
        "Copy the control peak's figures from the instrument's software.",
        "Перепишите параметры контрольного пика из программы прибора.",
    )
    ask(page.app, Msg("Injection {n}", "Ввод {n}", n=number), form, work, intro=intro)


async def paste_table(page: "SeriesPage", text: str) -> None:
    session, step = page.session, page.step
    table = await page.app.work(tables.preview, session, step, text)
    assert table
    rows = [values for values, _ in tables.rows_of(session, step, table, Source())]

    async def add() -> None:
        await page.app.work(tables.add_table, session, step, text)

    fields = [field for field in step.row_fields(session.context) if field.key in rows[0]]
    cells = [[field.shown(row[field.key]) if field.key in row else "" for field in fields] for row in rows]
    shown = columns([[field.label for field in fields], *cells])
    add_them = Action(Msg("Add these {n} injections", "Добавить вводы: {n}", n=len(rows)), add)
    page.app.open(Menu(page.app, Msg("Pasted table", "Вставленная таблица"), [add_them], shown))


def _options_form(page: "SeriesPage", extra: list[Field]) -> Form:
    fields = [*extra, *picking.peak_options(page.step.signal(page.session.context))]
    return step_form(
        page.walk,
        page.step,
        fields,
        "watch" if extra else "options",
        series_work.usual_options(page.session, page.step),
    )


def from_files(page: "SeriesPage", ask_first: bool = False) -> None:
    session, step, app = page.session, page.step, page.app

    def add(paths: list[Path], options: Values) -> None:
        # Each file leaves the list once it is in, so a second try goes on from the one at fault.
        while paths:
            series_work.add_file(session, step, paths[0], Source("file", options=options))
            paths.pop(0)

    def ask_how(paths: list[Path]) -> FormPage:
        form = _options_form(page, [])
        return ask(app, READ_OPTIONS, form, partial(add, paths), lambda: app.close_above(page), intro=paths[0].name)

    async def take(paths: list[Path]) -> None:
        if ask_first:
            ask_how(paths)
            return
        try:
            await app.work(add, paths, series_work.usual_options(session, page.step))
            app.close_above(page)
        except series_work.Twin:
            raise
        except UserError as error:
            ask_how(paths).complain(error)

    app.open(FilePicker(app, take, many=True))


async def watch(page: "SeriesPage") -> None:
    from procedures.intake import watching

    if page.outcome.facts.watched:
        await page.app.work(watching.end, page.session, page.step)
        return
    own = watching.watch_fields()

    def work(values: Values) -> None:
        chosen = parse(own, {field.key: values[field.key] for field in own}).require()
        watching.begin(
            page.session, page.step, **chosen, options={key: text for key, text in values.items() if key not in chosen}
        )
        remember(page.walk, own, values)

    intro = Msg(
        "Name the folder where the instrument's software exports. Files that arrive while you are away are taken too.",
        "Укажите папку, куда выгружает программа прибора. Файлы, пришедшие без вас, тоже будут взяты.",
    )
    ask(page.app, Msg("Watch a folder", "Слежение за папкой"), _options_form(page, own), work, intro=intro)
