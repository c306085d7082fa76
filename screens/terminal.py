"""Runs the app on a real terminal, which may hang up at any moment or speak another encoding."""

import codecs
import locale
import os
import select
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver

from chromtui.messages import Msg, UserError
from screens.app import Chromtui
from screens.drafts import flush_drafts
from screens.text import set_ascii

_HANG_UP_EXIT = 129
# A stalled link can block Textual for good, so leaving must not depend on it.
_GRACE_S = 2.0


def _hang_up(*_: object) -> None:
    """All that was confirmed is on disk already, and the recorder is a process of its own."""
    flush_drafts()
    os._exit(_HANG_UP_EXIT)


class _Driver(LinuxDriver):
    def run_input_thread(self) -> None:
        """Textual's own loop spins at the end of input, and dies on a byte that is not UTF-8."""
        encoding = locale.getpreferredencoding(False)
        decode = codecs.getincrementaldecoder("utf-8" if codecs.lookup(encoding).name == "ascii" else encoding)(
            "replace"
        ).decode
        parser = XTermParser()
        while not self.exit_event.is_set():
            if select.select([self.fileno], [], [], 0.1)[0]:
                try:
                    data = os.read(self.fileno, 4096)
                except OSError:
                    data = b""
                if not data:
                    _hang_up()
                if text := decode(data):
                    for event in parser.feed(text):
                        self.process_message(event)
            for event in parser.tick():
                self.process_message(event)


def require_terminal() -> None:
    if not (sys.stdin.isatty() and sys.stderr.isatty()):
        raise UserError(
            Msg(
                "this needs a terminal (over SSH, `ssh -t`); `chromtui run` works without one",
                "нужен терминал (по SSH — `ssh -t`); без терминала работает `chromtui run`",
            )
        )


def run(start: Callable[[Chromtui], Any], ascii_only: bool) -> None:
    set_ascii(ascii_only)
    app = Chromtui(start, _Driver)

    def terminate(*_: object) -> None:
        timer = threading.Timer(_GRACE_S, _hang_up)
        timer.daemon = True
        timer.start()
        app.exit()

    signal.signal(signal.SIGHUP, _hang_up)
    signal.signal(signal.SIGTERM, terminate)
    # Without the mouse, the terminal's own selecting and pasting keep working.
    app.run(mouse=False)
    flush_drafts()
