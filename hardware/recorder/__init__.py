"""The recorder: a detached process that owns the ports. Everything else talks to it through its folder."""

from hardware.recorder.control import press, stop
from hardware.recorder.follower import Follower
from hardware.recorder.launcher import launch
from hardware.recorder.preflight import check_job, warnings
from hardware.recorder.preview import Preview, read_preview
from hardware.recorder.results import read_job, read_room, read_staircase, room_tries
from hardware.recorder.state import Run, Status, status

__all__ = [
    "Follower",
    "Preview",
    "Run",
    "Status",
    "check_job",
    "launch",
    "press",
    "read_job",
    "read_preview",
    "read_room",
    "read_staircase",
    "room_tries",
    "status",
    "stop",
    "warnings",
]
