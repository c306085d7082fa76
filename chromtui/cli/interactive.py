"""The commands that open the screens."""

import sys
from functools import partial
from typing import TYPE_CHECKING

import click

from chromtui.cli.common import ascii_option, command, needs_ascii, option, show
from chromtui.messages import LANGUAGES, Msg, language, set_language
from chromtui.store.settings import saved_language

if TYPE_CHECKING:
    from procedures.session.session import Session

_FAULTS = (
    "noise, drift, scatter, bad-injection, lost-sensitivity, set-point, nonlinearity, carry-over, tailing, calculation"
)


def open_screens(ascii_only: bool, session: "Session | None" = None) -> None:
    from screens.shell import terminal
    from screens.start.home import begin

    terminal.require_terminal()
    root = click.get_current_context().find_root()
    code = terminal.run(partial(begin, session=session), ascii_only or root.params["ascii_only"] or needs_ascii())
    if code:
        raise SystemExit(code)
    if session and session.facts.finish:
        show(Msg("The protocol is in {folder}", folder=session.folder))
    elif session:
        show(Msg("To go on: chromtui resume {id}", id=session.id))


@command(
    "demo",
    Msg("A whole verification on the simulated bench. Enter alone reaches the protocol."),
)
@click.argument("procedure", default="mp-820-2025")
@option("--detector", about=Msg("The detector, such as fid or uv."))
@option(
    "--speed",
    type=float,
    metavar="N",
    about=Msg("Run time N times faster, up to 10000."),
)
@option(
    "--fault",
    metavar="FAULT",
    about=Msg("Give the instrument a fault: {names}.", names=_FAULTS),
)
@ascii_option
def demo_command(
    procedure: str, detector: str | None, speed: float | None, fault: str | None, ascii_only: bool
) -> None:
    from procedures.session.demo import start_demo
    from screens.shell.terminal import require_terminal

    require_terminal()
    open_screens(ascii_only, start_demo(procedure, detector, speed, fault))


@command(
    "resume",
    Msg("Open a session, or the latest unfinished one, where it stopped."),
)
@click.argument("session_id", metavar="[ID]", required=False)
@ascii_option
def resume_command(session_id: str | None, ascii_only: bool) -> None:
    from procedures.session.catalog import find_folder, latest_unfinished
    from procedures.session.session import Session
    from screens.drafts import language_draft, load_draft

    session = Session(find_folder(session_id) if session_id else latest_unfinished())
    # A session that was begun with --lang comes back in that language, unless one has been chosen since.
    if not saved_language() and not any(argument.startswith("--lang") for argument in sys.argv):
        used = load_draft(language_draft(session.folder)).get("lang")
        set_language(next((lang for lang in LANGUAGES if lang == used), language()))
    open_screens(ascii_only, session)
