"""Runs the app on a real terminal, which may hang up at any moment or speak another encoding."""

import codecs
import copy
import locale
import os
import select
import signal
import sys
import threading
from collections.abc import Awaitable, Callable
from typing import Any

from textual.app import App
from textual.drivers.linux_driver import LinuxDriver

from chromtui.messages import Msg, UserError
from chromtui.store.settings import setting
from screens.drafts import flush_drafts
from screens.shell.app import Chromtui
from screens.shell.changed_cells import Thrift
from screens.text import set_ascii

_HANG_UP_EXIT = 129
# A stalled link can block Textual for good, so leaving must not depend on it.
_GRACE_S = 2.0
# Textual asks for every movement of the mouse, which would cost a repaint each. Clicks and the wheel are enough.
_NO_MOUSE, _CLICKS = "\x1b[?1003l\x1b[?1000l", "\x1b[?1000h"


def _hang_up(*_: object) -> None:
    """All that was confirmed is on disk already, and the recorder is a process of its own."""
    flush_drafts()
    os._exit(_HANG_UP_EXIT)


class _Driver(LinuxDriver):
    def __init__(self, app: App[Any], **options: Any) -> None:
        super().__init__(app, **options)
        self._owner, self._thrift = app, Thrift()

    def write(self, data: str) -> None:
        super().write(self._thrift.filter(data))

    def start_application_mode(self) -> None:
        super().start_application_mode()  # type: ignore[no-untyped-call]
        self._owner.watch(self._owner, "mouse", lambda on: self.write(_NO_MOUSE + _CLICKS * on))
        self._owner.watch(self._owner, "repaints", self._thrift.forget)

    def run_input_thread(self) -> None:
        """Textual's loop spins at the end of input and dies on a byte that is not UTF-8, so it reads from a relay."""
        reader = copy.copy(self)
        reader.process_message = self.process_message  # type: ignore[method-assign]
        reader.fileno, pipe = os.pipe()
        threading.Thread(target=self._relay, args=(pipe,), daemon=True).start()
        LinuxDriver.run_input_thread(reader)

    def _relay(self, pipe: int) -> None:
        encoding = codecs.lookup(locale.getpreferredencoding(False)).name
        decode = codecs.getincrementaldecoder("utf-8" if encoding == "ascii" else encoding)("replace").decode
        with open(pipe, "wb") as relay:
            while select.select([self.fileno], [], []):
                try:
                    data = os.read(self.fileno, 4096)
                except OSError:
                    data = b""
                if not data:
                    _hang_up()
                relay.write(decode(data).encode())
                relay.flush()


def require_terminal() -> None:
    if not (sys.stdin.isatty() and sys.stderr.isatty()):
        raise UserError(Msg("this needs a terminal (over SSH, `ssh -t`); `chromtui run` works without one"))


def run(start: Callable[[Chromtui], Awaitable[object]], ascii_only: bool) -> int:
    """Returns the exit code."""
    set_ascii(ascii_only)
    app = Chromtui(start, _Driver)
    app.mouse = setting("mouse") is not False

    def terminate(*_: object) -> None:
        timer = threading.Timer(_GRACE_S, _hang_up)
        timer.daemon = True
        timer.start()
        app.exit()

    signal.signal(signal.SIGHUP, _hang_up)
    signal.signal(signal.SIGTERM, terminate)
    app.run()
    flush_drafts()
    return app.return_code or 0
