"""The keeper's process."""

import os
from pathlib import Path

from chromtui.messages import Lang, set_language
from chromtui.store.faults import log_fault
from chromtui.store.locks import sign
from hardware.spawn import answer, detach


def main(folder: str, lock: str, lang: Lang, wait: str) -> None:
    detach("chromtui-keep")
    sign(int(lock))
    set_language(lang)
    if not wait:
        answer()
    try:
        from procedures.intake.keeping import Keeper  # the launcher need not wait for this

        Keeper(Path(folder), int(lock)).run(answer)
    except Exception as error:
        if Path(folder).is_dir():
            log_fault(error)
    os._exit(0)
