"""What can be done with one line of the register, and with all that is listed."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

from chromtui.messages import Msg, UserError, say
from procedures.paperwork.exports import Export
from procedures.paperwork.register import tables
from procedures.paperwork.register.due import Due
from procedures.paperwork.register.rows import Row
from procedures.paperwork.register.trends import trends
from procedures.session.session import Session
from screens.office.arshin import ANSWER, STATE, make_upload, read_reply, tell_state
from screens.office.exports import open_exports
from screens.office.history import HistoryPage
from screens.office.lab import DEADLINES, edit_deadlines
from screens.office.saving import save_file
from screens.shell.app import Action, Chromtui
from screens.shell.menu import menu
from screens.shell.page import Reader

REGISTER = Msg("Register of verifications")
# Each is opened and assessed, so a longer backlog goes in several rounds, the oldest first.
_MOST_AT_ONCE = 100


async def _sessions(app: Chromtui, rows: Sequence[Row]) -> list[Session]:
    return await app.work(lambda: [Session(row.session.folder) for row in rows])


async def _tell(app: Chromtui, rows: Sequence[Row]) -> None:
    await tell_state(app, await _sessions(app, rows))


async def row_menu(app: Chromtui, row: Row, rows: Sequence[Row]) -> Path | None:
    """Returns the session's folder, if the operator wants it opened."""
    wanted: list[Path] = []

    async def history() -> None:
        same = [each for each in rows if each.session.identity == row.session.identity]
        await app.ask(HistoryPage(same, await app.work(trends, same)))

    async def papers() -> None:
        await open_exports(app, *await _sessions(app, [row]))

    actions = [
        Action(Msg("The instrument's history"), history),
        Action(Msg("Papers: protocol, certificate, Arshin"), papers),
        *[Action(STATE, partial(_tell, app, [row]))] * row.session.is_legal,
        Action(Msg("Open the session"), lambda: wanted.append(row.session.folder)),
    ]
    await menu(app, row.session.instrument(), actions)
    return next(iter(wanted), None)


async def list_menu(app: Chromtui, listed: Sequence[Row | Due], faults: Sequence[UserError], today: date) -> None:
    rows = sorted((each for each in listed if isinstance(each, Row)), key=lambda row: (row.session.day, row.session.id))
    dues = [each for each in listed if isinstance(each, Due)]
    unsent = [row for row in rows if row.state in ("unsent", "rejected") and row.instrument_verdict != "incomplete"]
    unsent = unsent[:_MOST_AT_ONCE]

    def table(values: object) -> Export:
        name = f"{say(Msg('Due') if dues else REGISTER)} {today}.csv"
        return Export(tables.due_csv(dues) if dues else tables.as_csv(rows), name, [])

    async def upload() -> None:
        await make_upload(app, await _sessions(app, unsent))

    one_file = Msg("One upload file for the unsent ({n})")
    state = Msg("Mark the unsent ({n})")
    sending = [Action(one_file(n=len(unsent)), upload), Action(state(n=len(unsent)), partial(_tell, app, unsent))]
    excel = Msg("Save this list for Excel")
    damaged = Msg("Sessions that do not open")
    actions = [
        *(sending if unsent else []),
        Action(ANSWER, partial(read_reply, app)),
        Action(excel, partial(save_file, app, excel, table)),
        Action(DEADLINES, partial(edit_deadlines, app)),
        *[Action(damaged, lambda: app.ask(Reader(damaged, faults)))] * bool(faults),
    ]
    await menu(app, REGISTER, actions)
