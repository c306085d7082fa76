"""The room's log, kept beside a job and never in its way."""

import threading

from chromtui.messages import Msg, UserError
from chromtui.store.clock import Stamp
from hardware.job import Job
from hardware.ports import terminal_birth
from hardware.probe import read_once
from hardware.recorder.archive import Archive
from hardware.recorder.record import one_line
from hardware.recorder.results import ROOM, ROOM_COLUMNS

_EVERY_S = 60.0
_TAKEN = Msg("the port's name has passed to another terminal")


class RoomLog:
    def __init__(self, job: Job, archive: Archive) -> None:
        self._device, self._archive = job.devices["room"], archive
        self._birth = terminal_birth(self._device.port)
        self._every = max(_EVERY_S / job.simulation.speed, 0.1) if job.simulation else _EVERY_S
        self._spool = archive.spool(ROOM)
        if self._spool.path.exists():
            self._spool.append("#,,,,\n")  # Ends, and spoils, a row that a power cut tore.
        else:
            self._spool.append(("# simulated: yes\n" if job.simulation else "") + ",".join(ROOM_COLUMNS) + "\n")
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join(1)

    def _run(self) -> None:
        while True:
            at = Stamp.now().at.isoformat(timespec="milliseconds")
            try:
                if terminal_birth(self._device.port) not in (0, self._birth):
                    raise UserError(_TAKEN, self._device.port)
                row = {"at": at} | read_once(self._device)
                self._spool.append(",".join(row.get(name, "") for name in ROOM_COLUMNS) + "\n")
                self._archive.notice = None
            except UserError as error:
                self._spool.append(f"# {at} {one_line(error)}\n")
                self._archive.notice = error
            if self._done.wait(self._every):
                return
