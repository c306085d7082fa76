"""What a file holds, whatever its format."""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from chromtui.messages import Msg, UserError

if TYPE_CHECKING:
    from chromtui.formats.particulars import Detector
    from chromtui.trace import Trace


@dataclass(frozen=True)
class VendorPeak:
    """A row of the vendor's peak table, in seconds and the channel's unit."""

    retention: float
    height: float | None = None
    area: float | None = None
    width: float | None = None


@dataclass(frozen=True, eq=False)
class Channel:
    """One detector's signal. A report has no trace."""

    name: str
    unit: str | None
    trace: Trace | None
    peaks: tuple[VendorPeak, ...] = ()
    # Why the vendor's figures were left out.
    note: Msg | None = None
    detector: Detector | None = None
    # Where the signal was read otherwise than the file states, and why.
    caveat: Msg | None = None

    def fingerprint(self) -> str:
        """A hash of the measured values alone, so that a copy under another name or encoding is recognised."""
        digest = hashlib.sha256()
        if self.trace is None:
            digest.update(" ".join(f"{v or 0:.6e}" for p in self.peaks for v in (p.retention, p.area)).encode())
        else:
            for at in range(0, len(self.trace.signal), 1 << 20):
                # Adding zero turns -0.0 into 0.0.
                digest.update((self.trace.signal[at : at + (1 << 20)].astype("<f4") + 0).tobytes())
        return digest.hexdigest()


@dataclass(frozen=True, eq=False)
class Chromatogram:
    """One injection. What the file does not state is None, or empty."""

    format: str
    channels: tuple[Channel, ...]
    # The local time of injection; both readings where the file's day and month cannot be told apart.
    times: tuple[datetime, ...] = ()
    sample: str | None = None
    # The name or model that the data system knows it by, which is seldom its serial number.
    instrument: str | None = None
    # In cm³.
    volume: float | None = None

    @property
    def acquired(self) -> str | None:
        """The time of injection in ISO form, where there is no doubt of it."""
        return self.times[0].isoformat() if len(self.times) == 1 else None

    def channel(self, key: int | str | None = None) -> Channel:
        """A channel by its number from 1 or by its name; the first by default."""
        wanted = _plain("1" if key is None else str(key))
        numbered = [channel for number, channel in enumerate(self.channels, 1) if str(number) == wanted]
        named = [channel for channel in self.channels if _plain(channel.name) == wanted]
        begun = [channel for channel in self.channels if wanted and _plain(channel.name).startswith(wanted)]
        found = numbered or named or ([] if wanted.isdigit() else begun)
        if len(found) != 1:
            names = "; ".join(f"{number} {channel.name}" for number, channel in enumerate(self.channels, 1))
            text = Msg("“{key}” does not name one channel; the file has: {names}")
            raise UserError(text(key=key, names=names))
        return found[0]


def _plain(name: str) -> str:
    return re.sub(r"\s", "", name).casefold()
