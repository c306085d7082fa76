"""`check`."""

import click

from chromtui.cli.common import command, json_option, show, show_json, show_lines
from chromtui.messages import Msg, marked, say


@command(
    "check",
    Msg(
        "Verify a session's journal and files, and work its results out again. Exits with 0 where intact, 1 where not."
    ),
)
@click.argument("session_id", metavar="ID")
@json_option
def check_command(session_id: str, as_json: bool) -> int:
    from procedures.paperwork.check.audit import audit
    from procedures.session.catalog import find_folder

    folder = find_folder(session_id)
    faults, notes, printed = audit(folder)
    if as_json:
        said = {"faults": [say(fault) for fault in faults], "notes": [say(note) for note in notes]}
        show_json({"session": folder.name, "intact": not faults, **said, "hash": printed})
    elif faults:
        broken = Msg("Session {id} is NOT intact:", id=folder.name)
        show_lines(broken, *marked(faults))
    else:
        text = Msg(
            "Session {id} is intact: its journal, files and protocol are as they were written.\n"
            "Compare the journal's hash with the one on the signed protocol:\n{hash}"
        )
        show(text(id=folder.name, hash=printed))
    if notes and not as_json:
        text = Msg("The program has changed since. This is no fault, and what was signed stands:")
        show_lines(text, *marked(notes, "-"))
    return 1 if faults else 0
