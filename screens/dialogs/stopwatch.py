"""A stopwatch, for a flow that is timed by hand."""

import time

from textual import events
from textual.app import ComposeResult

from chromtui.figures import Figure
from chromtui.messages import Msg
from screens.shell.keys import bind
from screens.shell.page import Dialog
from screens.shell.readout import Readout
from screens.text import FAINT, Lines, paragraphs, plain

_HOW = Msg("Enter starts it and stops it. A slow link delays both keys, so time a minute or more.")


class Stopwatch(Dialog[float]):
    """Answers with the seconds."""

    BINDINGS = [bind("enter", "nothing", Msg("start, stop"))]
    TICK = 0.2

    def __init__(self, heading: object) -> None:
        super().__init__()
        self.heading = heading
        self._began: float | None = None

    def body(self) -> ComposeResult:
        yield Readout(self._face)

    def _face(self, width: int) -> Lines:
        seconds = 0 if self._began is None else int(time.monotonic() - self._began)
        return [
            plain(Figure(seconds, "s", 6, trim=True), "bold reverse" * (self._began is not None)),
            *paragraphs([_HOW], width, FAINT),
        ]

    def on_key(self, event: events.Key) -> None:
        if event.key != "enter":
            return
        # Passed on, the key that closes it would move the cursor of the sheet beneath, and the time with it.
        event.stop()
        # By when the key came, not by when its turn did.
        if self._began is None:
            self._began = event.time
        else:
            self.close(event.time - self._began)
