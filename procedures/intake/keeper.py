"""Starts a session's keeper: the detached process that takes runs and files in, and ends when nothing is live."""

import os
from collections.abc import Iterable
from pathlib import Path

from chromtui.messages import Msg, UserError, explained, language
from chromtui.store.clock import Stamp
from chromtui.store.files import home, read_cache
from chromtui.store.locks import is_held, take
from hardware.spawn import READY, start
from procedures.intake import alarm
from procedures.intake.status import LOCK, NOTES
from procedures.session.summary import Summary


def is_needed(summary: Summary, folder: Path) -> bool:
    """A wait needs no keeper, but for the alarm at its end."""
    if summary.recordings or summary.watching:
        return True
    if not summary.wait_ends or not alarm.command():
        return False
    told = ["wait-ended", summary.step, ""] in read_cache(folder / NOTES).get("told", [])
    return not told or Stamp.now().since(Stamp.parse(summary.wait_ends)) < 0


def keep(summary: Summary, folder: Path, wait: bool = False) -> bool:
    """Returns whether the session needs a keeper, and so has one."""
    if needed := is_needed(summary, folder):
        ensure(folder, wait)
    return needed


def keep_all(summaries: Iterable[Summary], wait: bool = False) -> tuple[list[Summary], list[UserError]]:
    """Restart the unattended work, as after a reboot. Returns the sessions that have some, and what failed."""
    kept, faults = [], []
    for summary in summaries:
        try:
            if keep(summary, summary.folder, wait):
                kept.append(summary)
        except UserError as error:
            faults.append(error)
    return kept, faults


def ensure(folder: Path, wait: bool = False) -> None:
    """With `wait`, returns only once a new keeper has had its first look."""
    with explained(folder):
        # `is_held` takes the lock for an instant, hence the patience.
        if is_held(folder / LOCK) or (lock := take(folder / LOCK, 0.2)) is None:
            return
        try:
            started = start("procedures.intake.keeper_process", folder, lock, language(), "yes" * wait)
        finally:
            os.close(lock)
    if started.stdout.decode() != READY:
        text = Msg("the process that takes runs and files in did not start; see {log}")
        raise UserError(text(log=home() / "errors.log"), folder.name)
