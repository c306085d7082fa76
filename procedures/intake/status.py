"""What an open session is doing, from its cached summary and its recorders' folders. It reads no journal."""

import errno
import shutil
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from chromtui.messages import Msg, Wording, explain, join, thaw
from chromtui.store.clock import Stamp
from chromtui.store.files import read_cache
from chromtui.store.locks import is_held
from procedures.session.summary import Call, Summary, call_for

# What the keeper has seen for itself, and whom it has told.
NOTES = "keeper.json"
# The keeper holds it for as long as it lives.
LOCK = "keeper.lock"
# A thermohygrometer that has missed so many readings in a row is lost.
_SILENT = 3
_NOT_KEPT = Msg("nothing is taking its runs and files in; `chromtui keep` restarts that")


@dataclass
class Activity:
    # A recorder is taking a signal, or waiting for the next injection. An armed one and a room's log are not.
    recording: bool = False
    armed: bool = False
    watching: str = ""
    # The end of the wait that the session is at.
    due: datetime | None = None
    calls: list[Call] = field(default_factory=list)

    @property
    def attention(self) -> list[Wording]:
        return [thaw(call["text"]) for call in self.calls]


def activity(summary: Summary, folder: Path | None = None, own: list[Call] | None = None) -> Activity:
    """The keeper passes its `own` calls in. For any other caller they are read from the keeper's notes."""
    if not summary.is_open:
        return Activity()
    folder = folder or summary.folder
    found = Activity(watching=summary.watching, calls=list(summary.calls))
    for name in summary.recordings:
        _ask_recorder(found, folder / name)
    needs_keeper = bool(summary.recordings or summary.watching)
    if needs_keeper and _disk_is_full(folder):
        found.calls.append(call_for("disk-full", explain(OSError(errno.ENOSPC, ""))))
    if summary.wait_ends:
        _note_wait(found, summary)
    if own is None:
        _ask_keeper(found, folder, needs_keeper)
    else:
        found.calls += own
    return found


def _disk_is_full(folder: Path) -> bool:
    """Some file systems report no size at all, and they are not full."""
    disk = shutil.disk_usage(folder)
    return bool(disk.total) and not disk.free


def _note_wait(found: Activity, summary: Summary) -> None:
    ends, now = Stamp.parse(summary.wait_ends), Stamp.now()
    # If the clock was set during the wait, its end is shown by the clock as it now stands.
    found.due = now.shifted(ends.since(now)).at if now.clock_step(ends) else ends.at
    is_over = now.since(ends) >= 0
    if is_over and not (found.recording or found.armed):
        text = join(": ", [thaw(summary.action), Msg("the wait is over")])
        found.calls.append(call_for("wait-ended", text, summary.step or ""))


def _ask_keeper(found: Activity, folder: Path, needs_keeper: bool) -> None:
    if is_held(folder / LOCK):
        found.calls += keepers_calls(folder)
    elif needs_keeper:
        found.calls.append(call_for("not-kept", _NOT_KEPT))
    elif found.calls:
        # The keeper has gone. That its alarm failed still matters while something is waiting for a person.
        found.calls += [call for call in keepers_calls(folder) if call["event"] == "alarm-failed"]


def keepers_calls(folder: Path) -> list[Call]:
    return list(read_cache(folder / NOTES).get("calls", []))


def _ask_recorder(found: Activity, folder: Path) -> None:
    from hardware import recorder  # it brings the drivers, which a list of sessions can do without

    status, step = recorder.status(folder), folder.name.partition("-")[2]
    if status.alive and recorder.read_job(folder).kind != "room":
        found.armed |= status.state == "armed"
        found.recording |= status.state != "armed"
    lost = status.state in ("reconnecting", "failed", "interrupted")
    if status.problem and (lost or (status.alive and set(recorder.room_tries(folder)[-_SILENT:]) == {False})):
        found.calls.append(call_for("device-lost" if status.alive else "not-kept", status.problem, step, folder.name))
