"""A file being read, with the checks and the unit conversion that every format shares."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from math import isclose
from pathlib import Path

import numpy as np

from chromtui.figures import exact
from chromtui.formats.cells import plain_number
from chromtui.formats.model import Channel, VendorPeak
from chromtui.formats.particulars import detector_named
from chromtui.formats.recognition import EXPORT
from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError
from chromtui.trace import Array, Trace
from chromtui.units import Unit, convert, find_unit, signal_unit

TRUNCATED = Msg("the file is cut short or damaged: export or copy it again")
OTHER_SCALE = Msg(
    "the file's peak table is in a unit that it does not state and that does not fit the signal, so it is not used"
)
BACKWARDS = Msg("time does not move on: {later} follows {earlier}; the rows must be in order, each time once")
_NO_TIME_UNIT = Msg(
    "the file does not say whether time is in seconds or minutes: give the time unit "
    "(--time-unit s or min), or head the column “time (s)”"
)
_OVER_A_YEAR = Msg("the record is longer than a year: check the time unit")
_CONTRADICTS = Msg("the file states the unit “{stated}”, not “{given}”: leave the unit out")
# Words that stand where a unit would, and leave the scale open.
_UNITLESS = re.compile(r"(?i)counts?|cts|abundance.*|intensity|arb.*|none|unknown|n\.?/?a\.|отсч[её]т.*|код.*|-*")
_LARGEST, _BLOCK = 1e30, 1 << 20


@dataclass(frozen=True)
class Source:
    path: Path
    unit: str | None = None
    time_unit: str | None = None

    def text(self) -> str:
        return decode(self.path.read_bytes())

    def seconds(self, stated: str | None) -> float:
        """Seconds in one unit of the file's time."""
        if not stated and not self.time_unit:
            raise UserError(_NO_TIME_UNIT)
        factors = {convert(1, name, "s") for name in (stated, self.time_unit) if name}
        if len(factors) > 1:
            raise UserError(_CONTRADICTS(stated=stated, given=self.time_unit))
        return factors.pop()

    def scale(self, stated: str | None) -> tuple[str | None, float]:
        """The base unit of the file's signal, and the factor that leads to it."""
        stated = (stated or "").strip()
        own = _unit(stated) if stated else None
        if self.unit and self.unit.strip():
            given = _unit(self.unit)
            same = own and own.base == given.base and isclose(own.factor, given.factor)
            if not same and not _UNITLESS.fullmatch(stated):
                raise UserError(_CONTRADICTS(stated=stated, given=self.unit))
            return given
        return own or (None, 1.0)

    def report(self, name: str, stated: str | None, peaks: Iterable[VendorPeak], model: str | None = None) -> Channel:
        """A channel of the vendor's figures alone, in base units. `model` tells the detector where `name` does not."""
        unit, factor = self.scale(stated)
        return Channel(name, unit, None, scaled(peaks, factor), detector=detector_named(name, model))

    def channel(
        self, name: str, stated: str | None, time: Array, signal: Array, peaks: Iterable[VendorPeak] = ()
    ) -> Channel:
        """A checked channel in base units. `time` is in seconds; `signal` is scaled in place."""
        unit, factor = self.scale(stated)
        if len(time) < 2:
            raise UserError(Msg("there are fewer than two samples"))
        signal *= factor
        if not all(-_LARGEST < values.min() <= values.max() < _LARGEST for values in (time, signal)):
            text = Msg("some values are missing or out of any real range")
            raise UserError(text)
        for at in range(0, len(time), _BLOCK):
            for back in at + np.flatnonzero(np.diff(time[at : at + _BLOCK + 1]) < 1e-7):
                raise UserError(BACKWARDS(earlier=exact(time[back], "s", 9), later=exact(time[back + 1], "s", 9)))
        if time[-1] - time[0] > 366 * 86400:
            raise UserError(_OVER_A_YEAR)
        return Channel(name, unit, Trace(time, signal, unit), scaled(peaks, factor), detector=detector_named(name))


def _unit(text: str) -> Unit:
    # A Western 8-bit µ reads the same in cp1251, but not after a second conversion, and a Japanese one never.
    unit = signal_unit(re.sub("Вµ|Âµ|ѓК|¦М|\ufffd", "µ", text))
    return unit if find_unit(unit.base) != Unit("a.u.", 1.0) else Unit("a.u.", 1.0)


def printed_peak(cells: Iterable[str], mark: str) -> VendorPeak:
    """From a report's time, height, area and, if it has one, width. The time and the width are in minutes."""
    time, height, area, *width = (float(plain_number(cell, mark)) for cell in cells)
    return VendorPeak(time * 60, abs(height), abs(area), width[0] * 60 if width else None)


def scaled(peaks: Iterable[VendorPeak], factor: float) -> tuple[VendorPeak, ...]:
    """The peaks that were really found, with their heights and areas times `factor`."""

    def size(value: float | None, factor: float) -> float | None:
        return float(value * factor) if value is not None and 0 < value * factor < _LARGEST else None

    sized = (VendorPeak(p.retention, size(p.height, factor), size(p.area, factor), size(p.width, 1)) for p in peaks)
    return tuple(peak for peak in sized if abs(peak.retention) < _LARGEST and (peak.area or peak.height))


def wrong_count(found: int, stated: object) -> UserError:
    text = Msg("{found} rows, where the header states {stated}: {why}")
    return UserError(text(found=found, stated=stated, why=TRUNCATED))


def missing(field: str) -> UserError:
    text = Msg("“{field}” is missing or unreadable, so the file is either incomplete or of an unknown layout: {fix}")
    return UserError(text(field=field, fix=EXPORT))


def check_last_number(text: str, values: Array) -> None:
    """With no line end after it, a last whole number may have lost digits. It then falls far from its neighbours."""
    if not text.endswith("\n") and len(values) > 5:
        *before, last = values[-30:]
        if abs(last) < abs(before[-1]) / 5 and abs(last - before[-1]) > 10 * max(np.abs(np.diff(before)).max(), 1):
            raise UserError(TRUNCATED)
