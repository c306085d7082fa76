"""All of the recorder's writing, on a thread of its own, so that a slow disk never delays a sample."""

import errno
import threading
import time
from dataclasses import replace
from pathlib import Path

from chromtui.messages import Msg, Wording, explain
from hardware.recorder.preview import PreviewWriter
from hardware.recorder.record import Record
from hardware.recorder.spool import Spool
from hardware.recorder.state import ENDS, Outcome, Run, State, StateWriter, both

# The first is for the live plot. The second leaves room for the sync itself within a second.
_WRITE_S, _SYNC_S = 0.25, 0.7
_FULL = Msg("the disk is full: samples are kept in memory and will be written as soon as you free some room")


class Archive:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.state: State = "waiting"
        self.problem: Wording | None = None
        # A lesser trouble, shown while there is no other.
        self.notice: Wording | None = None
        self.records: list[Record] = []
        # Records that are no runs, such as the reference voltmeter's.
        self.others: list[Record] = []
        self.preview = PreviewWriter(folder)
        self._spools: list[Spool] = []
        self._disk: Wording | None = None
        self._writer = StateWriter(folder)
        self._published: object = None
        self._synced = 0.0
        self._flushing = threading.Lock()
        self._wake = threading.Event()
        threading.Thread(target=self._keep_flushing, daemon=True).start()

    def spool(self, name: str) -> Spool:
        self._spools.append(spool := Spool(self.folder / name))
        return spool

    def report(self, state: State, problem: Wording | None) -> None:
        changed = state != self.state
        self.state, self.problem = state, problem
        if changed:
            self._wake.set()

    def flush(self, sync: bool = True) -> bool:
        """Returns whether the disk took everything."""
        with self._flushing:
            # Looked at before the flush: a run is called ended only once its last line is on the disk.
            state, runs = self.state, [(record, record.run) for record in list(self.records)]
            sync = sync or any(run.ended and record.spool.backlog for record, run in runs)
            trouble: Wording | None = None
            for spool in list(self._spools):
                try:
                    spool.flush(sync)
                except OSError as error:
                    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
                    trouble = _FULL if full else explain(error, spool.path)
            self.preview.publish()
            if sync:
                self._synced = time.monotonic()
            if sync or trouble:
                self._disk = trouble
            unsaved: Outcome = "interrupted" if state in ENDS else "open"
            shown = [replace(run, ended=None, outcome=unsaved) if record.spool.backlog else run for record, run in runs]
            return self._publish(state, shown) and not trouble

    def _publish(self, state: State, runs: list[Run]) -> bool:
        problem = self._disk or self.problem or self.notice
        if (news := (state, runs, problem and both(problem))) != self._published:
            try:
                self._writer.write(state, runs, problem)
            except OSError:
                return False
            self._published = news
        return True

    def _keep_flushing(self) -> None:
        while True:
            self._wake.wait(_WRITE_S)
            self._wake.clear()
            self.flush(sync=time.monotonic() - self._synced > _SYNC_S)
