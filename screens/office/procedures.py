"""The laboratory's own procedures: making one, changing it, and trying it."""

from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path

from chromtui.messages import Msg, UserError, join, marked
from procedures.session.demo import start_demo
from procedures.session.library import is_own, library, load_procedure
from procedures.session.session import Session
from procedures.session.usual_procedure.saving import reopened
from procedures.steps.procedure_file.procedure import Procedure
from screens.office.procedure_form import NEW, fill_procedure
from screens.shell.app import Action, Chromtui
from screens.shell.menu import Choice
from screens.shell.page import Reader

# Opens a session. The workbench has the laboratory in its menu, so it is handed in and not imported.
WorkOn = Callable[[Session], Awaitable[object]]

PROCEDURES = Msg("The lab's own procedures")
_BY_HAND = Msg(
    "This file was written or edited by hand, or by another version of the program. The form could lose a part of "
    "it, so change it in a text editor:"
)
_SAVED = Msg(
    "Saved. Try it in a demonstration first: that needs no instrument, and Enter alone reaches the protocol. "
    "Esc, pressed twice, comes back here."
)
_IN_A_SESSION = Msg("To try it or to begin a verification, open this menu from the list of sessions.")


def _own() -> tuple[dict[Path, Procedure], list[UserError]]:
    files, faults = library()
    return {path: load_procedure(path) for path in files.values() if is_own(path)}, faults


def _offered_as(path: Path) -> str:
    """The library's name for a file, which is not always the id in it."""
    name = next((name for name, each in library()[0].items() if each == path), None)
    return name or load_procedure(path).id


def _named(procedure: Procedure) -> Msg:
    return join(": ", [procedure.designation, procedure.title])


async def open_procedures(app: Chromtui, work_on: WorkOn | None) -> str | None:
    """Returns the procedure under which a verification is to begin, if any. Within a session, none can."""
    path: Path | None = None
    while True:
        own, faults = await app.work(_own)
        options = [join("", ["+ ", NEW]), *map(_named, own.values())]
        at = await app.ask(
            Choice(PROCEDURES, options, marked(faults), at=list(own).index(path) + 1 if path in own else 0)
        )
        if at is None:
            return None
        path = list(own)[at - 1] if at else await fill_procedure(app)
        if path and await _offer(app, path, work_on, saved=not at):
            return await app.work(_offered_as, path)


async def make_procedure(app: Chromtui, work_on: WorkOn) -> str | None:
    """For a verification that is being begun. Returns the new procedure, if one was saved."""
    if not (path := await fill_procedure(app)):
        return None
    await _offer(app, path, work_on, saved=True)
    return await app.work(_offered_as, path)


async def _offer(app: Chromtui, path: Path, work_on: WorkOn | None, saved: bool) -> bool:
    """What can be done with a procedure, until one goes back. Returns whether a verification is to begin."""
    begin = False

    async def demonstrate(work_on: WorkOn, detector: str) -> None:
        name = await app.work(_offered_as, path)
        await work_on(await app.work(start_demo, name, detector, None, None))

    async def change() -> None:
        nonlocal saved
        if stored := await app.work(reopened, path):
            saved = bool(await fill_procedure(app, stored))
        else:
            await app.ask(Reader(heading, [_BY_HAND, path]))

    def verify() -> None:
        nonlocal begin
        begin = True

    while not begin:
        procedure = await app.work(load_procedure, path)
        heading, actions = procedure.designation, []
        if work_on:
            for key, detector in procedure.detectors.items():
                label = Msg("Demonstration: {detector}", detector=detector.short)
                actions.append(Action(label, partial(demonstrate, work_on, key)))
            actions.append(Action(Msg("Begin a real verification"), verify))
        actions.append(Action(Msg("Change the procedure"), change))
        text = [_SAVED if saved else procedure.title] if work_on else [*[Msg("Saved.")] * saved, _IN_A_SESSION]
        at = await app.ask(Choice(heading, [*(each.label for each in actions), Msg("Back")], text))
        if at is None or at == len(actions):
            break
        saved = False
        await app.guarded(actions[at].handler)
    return begin
