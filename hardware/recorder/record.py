"""One run's file."""

import math
from dataclasses import replace

from chromtui.messages import Msg, Wording, say
from chromtui.store.clock import Stamp
from hardware.recorder.spool import Spool
from hardware.recorder.state import Outcome, Run

# About an hour and a half at 100 Hz.
BACKLOG_BYTES = 16 << 20
_NO_ROOM = Msg("the disk was full")


def one_line(message: object) -> str:
    return " ".join(say(message, "en").split())


class Record:
    def __init__(self, spool: Spool, unit: str, started: Stamp, trigger: str, about: dict[str, object]) -> None:
        self.spool = spool
        self.run = Run(spool.path, started, trigger=trigger)
        self.last = 0.0
        self._overloaded = self._dropping = False
        self._kept = 0.0
        head = "".join(f"# {key}: {one_line(value)}\n" for key, value in about.items())
        spool.append(
            f"# chromtui record 1\n# started: {started}\n# trigger: {trigger}\n{head}time (s),signal ({unit})\n"
        )

    def add(self, t: float, value: float) -> None:
        self.last = t
        if self.spool.backlog > BACKLOG_BYTES:
            self._dropping = True
        elif math.isinf(value):
            self._overloaded = True
        else:
            self._account(t)
            self.spool.append(f"{t:.6f},{value:.12g}\n")
            self._kept = t

    def gap(self, start: float, end: float, why: Wording) -> None:
        self.run = replace(self.run, gaps=self.run.gaps + 1)
        # Beyond this, rows are being dropped, and their gap will cover this one.
        if self.spool.backlog <= 2 * BACKLOG_BYTES:
            self.remark("gap", f"{max(start, 0):.6f} {end:.6f} {one_line(why)}")

    def remark(self, kind: str, words: object) -> None:
        self.spool.append(f"# {kind}: {one_line(words)}\n")

    def end(self, outcome: Outcome, why: Wording | None = None) -> None:
        self._account(self.last)
        self.remark("end", f"{outcome} {one_line(why)}" if why else outcome)
        self.run = replace(self.run, ended=Stamp.now(), outcome=outcome)

    @property
    def short(self) -> bool:
        """Whether the latest samples left no row."""
        return self._overloaded or self._dropping

    def _account(self, t: float) -> None:
        """Say why there is no row between the last one and `t`."""
        if self._dropping:
            self.remark("gap", f"{self._kept:.6f} {t:.6f} {one_line(_NO_ROOM)}")
            self.run = replace(self.run, gaps=self.run.gaps + 1)
        if self._overloaded:
            self.remark("overload", f"{self._kept:.6f} {t:.6f}")
        self._overloaded = self._dropping = False
