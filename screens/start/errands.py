"""Where the list of sessions leads. It brings in numpy and pydantic, so the list loads it after its first frame."""

from collections.abc import Sequence
from functools import partial

from chromtui.messages import Msg
from procedures.intake import keeper
from procedures.session.session import Session
from procedures.session.summary import Summary
from screens.office.lab import open_lab
from screens.office.register import open_register
from screens.settings import settings
from screens.shell.app import Action, Chromtui
from screens.shell.menu import menu
from screens.start.new import NewVerification
from screens.workbench.header import abandon
from screens.workbench.screen import work_on


async def keep_all(app: Chromtui, summaries: Sequence[Summary]) -> None:
    for fault in (await app.work(keeper.keep_all, summaries))[1]:
        app.tell(fault, bad=True)


async def resume(app: Chromtui, summary: Summary) -> None:
    await work_on(app, await app.work(Session, summary.folder))


async def verify(app: Chromtui, summaries: Sequence[Summary], again: Summary | None = None, document: str = "") -> None:
    session = await app.ask(NewVerification(summaries, again, document))
    await work_on(app, session)


async def show_menu(app: Chromtui, heading: object, summaries: Sequence[Summary], chosen: Summary | None) -> None:
    async def register() -> None:
        if folder := await open_register(app):
            await work_on(app, await app.work(Session, folder))

    async def laboratory() -> None:
        if document := await open_lab(app, partial(work_on, app)):
            await verify(app, summaries, document=document)

    async def give_up(summary: Summary) -> None:
        await abandon(app, await app.work(Session, summary.folder))

    actions = [Action(Msg("Register of verifications"), register)]
    if chosen and chosen.closed and not chosen.demo:
        again = Msg("Verify this instrument again")
        actions.append(Action(again, partial(verify, app, summaries, chosen)))
    if chosen and chosen.is_open:
        actions.append(Action(Msg("Abandon this session"), partial(give_up, chosen)))
    await menu(app, heading, [*actions, *settings(app, laboratory=laboratory)])
