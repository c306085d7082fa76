"""Asking where a file goes, and writing it there."""

from collections.abc import Callable, Sequence
from pathlib import Path

from chromtui.messages import Msg, marked
from procedures.definition.fields import Field, Values, folder, parse
from procedures.paperwork.exports import Exists, Export, save
from screens.dialogs.form import FormDialog
from screens.shell.app import Chromtui
from screens.shell.menu import confirm
from screens.shell.page import Reader
from screens.widgets.answers import Answers

SAVE = Msg("Save")
WRITTEN = Msg("Written: {path}")
# The next file usually goes where the last one went.
_last: dict[str, str] = {}


async def write(app: Chromtui, heading: object, path: Path, data: bytes) -> None:
    """Another file is replaced only by the operator's word."""
    try:
        await app.work(save, path, data)
    except Exists:
        text = Msg("{path} exists, and differs.", path=path)
        if not await confirm(app, heading, [text], Msg("Yes, replace it")):
            raise
        await app.work(save, path, data, overwrite=True)


async def save_file(
    app: Chromtui, heading: object, make: Callable[[Values], Export], more: Sequence[Field] = (), warn: bool = True
) -> bool:
    """`make` gets the answers to the `more` fields, off the screen's thread. Returns whether a file was written."""
    fields = [folder("folder", Msg("Into the folder"), default=str(Path.cwd())), *more]
    written: list[object] = []

    async def submit(values: Values) -> None:
        made = await app.work(make, values)
        path = parse(fields, values).require()["folder"] / (made.title or made.suggested_name)
        await write(app, heading, path, made.data)
        _last["folder"] = values["folder"]
        written.extend([WRITTEN(path=path), *marked(made.warnings if warn else [])])

    if await app.ask(FormDialog(heading, Answers(fields, _last), submit, button=SAVE)) is None:
        return False
    if written[1:]:
        await app.ask(Reader(heading, written))
    else:
        app.tell(written[0])
    return True
