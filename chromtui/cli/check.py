"""`check`."""

import click

from chromtui.cli.common import command, json_option, show, show_json
from chromtui.messages import Msg, say


@command(
    "check",
    Msg(
        "Verify a session's journal and files, and work its results out again. Exits with 0 where intact, 1 where not.",
        "Проверить журнал и файлы сеанса и пересчитать результаты. Код выхода: 0 — всё цело, 1 — есть нарушения.",
    ),
)
@click.argument("session_id", metavar="ID")
@json_option
def check_command(session_id: str, as_json: bool) -> int:
    from procedures.paperwork.audit import check
    from procedures.session.catalog import find_folder
    from procedures.session.session import Session

    folder = find_folder(session_id)
    faults = check(folder)
    session = None if faults else Session(folder)
    # The hash that the protocol prints: fields for Аршин may have been supplied after it.
    printed = (session.facts.finish or session.entries[-1]).hash if session else None
    if as_json:
        show_json({"session": folder.name, "intact": not faults, "faults": [say(f) for f in faults], "hash": printed})
    elif faults:
        show(Msg("Session {id} is NOT intact:", "Целостность сеанса {id} НАРУШЕНА:", id=folder.name))
        for fault in faults:
            show("!", fault)
    else:
        text = Msg(
            "Session {id} is intact: the journal, its files and the results agree.\n"
            "Compare the journal's hash with the one on the signed protocol:\n{hash}",
            "Сеанс {id} цел: журнал, файлы и результаты согласуются.\n"
            "Сверьте хеш журнала с указанным в подписанном протоколе:\n{hash}",
        )
        show(text(id=folder.name, hash=printed))
    return 1 if faults else 0
