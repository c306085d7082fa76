"""The menu's last items, which are the same everywhere."""

from chromtui.messages import Msg
from chromtui.store.settings import save_setting
from screens.office.bench import open_bench
from screens.office.lab import open_lab
from screens.shell.app import Action, Chromtui, Handler


def settings(app: Chromtui, instrument: str = "", laboratory: Handler | None = None) -> list[Action]:
    """The list of sessions gives its own way into the `laboratory`, from which a session can be begun."""

    async def switch_mouse() -> None:
        app.mouse = not app.mouse
        await app.work(save_setting, "mouse", app.mouse)

    off = Msg("Turn the mouse off, to select and copy text")
    return [
        Action(Msg("Bench devices"), lambda: open_bench(app, instrument)),
        Action(Msg("The laboratory and its standards"), laboratory or (lambda: open_lab(app))),
        Action(off if app.mouse else Msg("Turn the mouse on"), switch_mouse),
    ]
