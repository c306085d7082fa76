"""The laboratory's settings."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial

from chromtui.messages import LANGUAGES, Msg, language
from chromtui.store.files import home
from procedures.definition.fields import Field, Values, words
from procedures.intake import alarm
from procedures.paperwork.certificate import wording
from procedures.paperwork.register import deadline_fields
from procedures.session import lab
from screens.dialogs.form import fill
from screens.office.bench import open_bench
from screens.office.exports import LANGUAGE_NAMES
from screens.office.procedures import PROCEDURES, WorkOn, open_procedures
from screens.office.saving import SAVE
from screens.office.standards import STANDARDS, StandardsPage
from screens.shell.app import Chromtui
from screens.shell.menu import Choice, confirm
from screens.widgets.answers import Answers

DEADLINES = Msg("Deadlines and days off")
_WORDING = Msg("Wording of the certificate and the notice")
_ALARM = Msg("Alarm command")
_DETAILS = Msg("The lab's details")


async def _edit(
    app: Chromtui,
    heading: object,
    text: Msg,
    fields: Sequence[Field],
    load: Callable[[], Values],
    save: Callable[[Values], object],
    draft: str,
) -> bool:
    answers = Answers(fields, await app.work(load), draft=home() / "drafts" / f"{draft}.json")
    if saved := await fill(app, heading, answers, save, [text], SAVE, at_top=True):
        app.tell(Msg("Saved."))
    return saved


async def _edit_details(app: Chromtui) -> None:
    text = Msg("They head the papers of sessions closed from now on.")
    await _edit(app, _DETAILS, text, lab.fields(), lab.details, lab.save_details, "lab")


async def edit_deadlines(app: Chromtui) -> None:
    text = Msg("The days off that the government moves each year are not known: add them here.")
    load, save = deadline_fields.deadline_values, deadline_fields.set_deadlines
    await _edit(app, DEADLINES, text, deadline_fields.FIELDS, load, save, "deadlines")


async def _edit_wording(app: Chromtui) -> None:
    names = [LANGUAGE_NAMES[each] for each in LANGUAGES]
    which = [Msg("For the papers in which language?")]
    if (at := await app.ask(Choice(_WORDING, names, which, at=LANGUAGES.index(language())))) is None:
        return
    lang = LANGUAGES[at]
    text = Msg("The usual words were not checked against the rule in force.")
    load, save = partial(wording.load, lang), partial(wording.save, lang)
    await _edit(app, _WORDING, text, wording.fields(lang), load, save, f"wording-{lang}")


async def _edit_alarm(app: Chromtui) -> None:
    text = Msg(
        "A program to run when a session needs a person, such as a script that sends a message. It gets the event as "
        "JSON on standard input. Leave it empty for none."
    )
    field = words("alarm", Msg("Command"), optional=True, example="/home/lab/notify.sh")

    def save(values: Values) -> None:
        alarm.set_command(values.get(field.key, ""))

    saved = await _edit(app, _ALARM, text, [field], lambda: {field.key: alarm.command()}, save, "alarm")
    test = Msg("Yes, run it as a test")
    if saved and (command := alarm.command()) and await confirm(app, _ALARM, [command], test, likely=True):
        await app.work(alarm.try_command)
        app.tell(Msg("It ran without an error. Check that the message came."))


async def open_lab(app: Chromtui, work_on: WorkOn | None = None) -> str | None:
    """Returns the procedure under which a verification is to begin, if one was picked. That needs `work_on`."""
    picked: str | None = None

    async def procedures(app: Chromtui) -> None:
        nonlocal picked
        picked = await open_procedures(app, work_on)

    parts: dict[Msg, Callable[[Chromtui], Awaitable[object]]] = {
        _DETAILS: _edit_details,
        STANDARDS: lambda app: app.ask(StandardsPage()),
        _WORDING: _edit_wording,
        DEADLINES: edit_deadlines,
        _ALARM: _edit_alarm,
        Msg("Bench devices"): open_bench,
        PROCEDURES: procedures,
    }
    at: int | None = 0
    while not picked and (at := await app.ask(Choice(Msg("Laboratory"), list(parts), at=at or 0))) is not None:
        await app.guarded(partial(list(parts.values())[at], app))
    return picked
