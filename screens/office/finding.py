"""“Find my device”: the search on one port, and comparing what it found with the device's display."""

import asyncio
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from textual.app import ComposeResult

from chromtui.messages import Msg, UserError, join
from hardware.finder import COMPARE, Attempt, Guess, find_device
from hardware.ports import Port
from procedures.definition.fields import words
from screens.dialogs.form import fill
from screens.shell.app import Chromtui
from screens.shell.menu import Choice, confirm
from screens.shell.page import Dialog
from screens.shell.readout import Readout
from screens.text import FAINT, Lines, fit, line, plain, progress
from screens.widgets.actions import NEXT
from screens.widgets.answers import Answers

FIND = Msg("Find my device")
PORT = words(
    "port",
    Msg("Port"),
    example="/dev/ttyUSB0",
    help=Msg("→ takes the first port found."),
)
_SENT = Msg("The device sent:")


class SearchDialog(Dialog[bool]):
    TICK = 0.25
    hint = Msg("It takes up to a minute. Esc stops it.")

    def __init__(self, port: str, role: str) -> None:
        super().__init__()
        self.heading = Msg("Looking on {port}", port=port)
        self.stop, self._attempt = threading.Event(), Attempt(0, 1, "")
        # Not on the app's one thread, where it would hold up the drafts for a minute.
        thread = ThreadPoolExecutor(1)
        self.search = thread.submit(find_device, port, role, self._tell, self.stop)
        thread.shutdown(wait=False)

    def _tell(self, attempt: Attempt) -> None:
        self._attempt = attempt

    def body(self) -> ComposeResult:
        yield Readout(self._lines, id="heard")

    def _lines(self, width: int) -> Lines:
        now = self._attempt
        count = Msg(" {n} of {total}: {line}", n=now.number, total=now.total, line=now.line)
        heard = [plain(_SENT), *(fit(plain(each, FAINT), width) for each in now.raw)] if now.raw else []
        return [line(progress((now.number - 1) / now.total, 20), count), plain(self.hint, FAINT), *heard]

    async def tick(self) -> None:
        self.restate()
        if self.search.done():
            self.app.later(lambda: self.close(True))

    def on_unmount(self) -> None:
        self.stop.set()


async def find(app: Chromtui, port: str, role: str) -> Guess | None:
    """The guess that the operator has seen to agree with the device's display."""
    while True:
        dialog = SearchDialog(port, role)
        ended = await app.ask(dialog)
        dialog.stop.set()
        try:
            guesses = await asyncio.wrap_future(dialog.search)
        except UserError as error:
            if ended and await confirm(app, FIND, [error], Msg("Look again"), likely=True):
                continue
            return None
        return await _compare(app, guesses) if ended and guesses else None


async def _compare(app: Chromtui, guesses: Sequence[Guess]) -> Guess | None:
    text = [guesses[0].name, _SENT, *(plain(f"  {each}", FAINT) for each in guesses[0].raw), COMPARE]
    options = [Msg("Yes: {x}", x=each.reading) for each in guesses]
    no = Msg("No, the display shows something else")
    # Enter pressed during the search must not stand for the comparison.
    index = await app.ask(Choice(FIND, [*options, no], text, at=len(options)))
    if index == len(options):
        advice = Msg("Nothing is saved. Set the device up by hand, from its manual.")
        app.tell(advice, bad=True)
    return guesses[index] if index is not None and index < len(guesses) else None


async def pick_and_find(app: Chromtui, role: str, ports: Sequence[Port]) -> Guess | None:
    which = Msg("Which port is it connected to?")
    other = Msg("Another: type its name")
    names = [join("  ", [port.path, port.description]) for port in ports]
    # The search writes to the port, so Enter alone must not begin it.
    choice = Choice(FIND, [*names, other], [which], at=len(ports))
    if ports and (index := await app.ask(choice)) != len(ports):
        return None if index is None else await find(app, ports[index].path, role)
    typed = Answers([PORT])
    if not await fill(app, FIND, typed, text=[which if ports else NO_PORTS], button=NEXT):
        return None
    return await find(app, typed.values[PORT.key], role)


NO_PORTS = Msg("No serial port was found. Check the adapter's cable.")
