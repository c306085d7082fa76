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
    """The keeper gives its `own` calls; for anyone else they are read from its notes."""
    if not summary.is_open:
        return Activity()
    folder = folder or summary.folder
    found = Activity(watching=summary.watching, calls=list(summary.calls))
    for name in summary.recordings:
        _ask_recorder(found, folder / name)
    if (summary.recordings or summary.watching) and (disk := shutil.disk_usage(folder)).total and not disk.free:
        found.calls.append(call_for("disk-full", explain(OSError(errno.ENOSPC, ""))))
    if summary.wait_ends:
        ends, now = Stamp.parse(summary.wait_ends), Stamp.now()
        found.due = now.shifted(ends.since(now)).at if now.clock_step(ends) else ends.at
        if now.since(ends) >= 0 and not (found.recording or found.armed):
            text = join(": ", [thaw(summary.action), Msg("the wait is over")])
            found.calls.append(call_for("wait-ended", text, summary.step or ""))
    if own is not None:
        found.calls += own
    elif is_held(folder / LOCK):
        found.calls += keepers_calls(folder)
    elif summary.recordings or summary.watching:
        found.calls.append(call_for("not-kept", _NOT_KEPT))
    else:
        found.calls += [call for call in keepers_calls(folder) if call["event"] == "alarm-failed" and found.calls]
    return found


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
