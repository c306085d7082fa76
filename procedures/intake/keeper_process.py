"""The keeper's process."""

import contextlib
import os
import signal
from pathlib import Path

from chromtui.messages import Lang, set_language
from chromtui.store.locks import sign
from hardware.spawn import call_me


def main(folder: str, lock: str, lang: Lang) -> None:
    # A second fork: the launcher has no child left to reap, and does not wait for the imports below.
    if os.fork():
        os._exit(0)
    sign(int(lock))
    call_me("chromtui-keep")
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    set_language(lang)
    from chromtui.store.faults import log_fault

    try:
        from procedures.intake.keeping import Keeper

        Keeper(Path(folder), int(lock)).run(_answer)
    except Exception as error:
        if Path(folder).is_dir():
            log_fault(error)
    os._exit(0)


def _answer() -> None:
    with contextlib.suppress(OSError):  # The launcher may be dead already.
        os.write(1, b"ready")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
