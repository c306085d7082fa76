"""Agilent ChemStation `.ch` signals, versions 30, 81, 130, 179 and 181."""

import struct
from array import array
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chromtui.formats.dates import chemstation_times
from chromtui.formats.model import Chromatogram
from chromtui.formats.particulars import detector_named, label
from chromtui.formats.source import TRUNCATED, Source
from chromtui.messages import Msg, UserError
from chromtui.trace import Array


class _Header(NamedTuple):
    """Where things are. A string is a length byte and that many characters."""

    sample: int
    date: int
    module: int
    offset_and_scale: int
    unit: int
    signal: int
    data: int
    encoding: str


_NARROW = _Header(0x18, 0xB2, 0xD0, 0x27C, 0x244, 0x254, 0x400, "latin-1")
_WIDE = _Header(0x35A, 0x957, 0x9BC, 0x1274, 0x104C, 0x1075, 0x1800, "utf-16-le")
_SIZE, _TIMES, _RATE = 0x116, 0x11A, 0x101A
# GC detectors, then the LC ones, whose rates halve from 80, 148.1 (RID, FLD) and 13.74 Hz (VWD).
_RATES = [
    *(first * 10.0**n for first in (1, 2, 2.5, 5) for n in range(-2, 4)),
    *(first * 2.0**n for first in (10, 1 / 0.216, 1 / 0.0728) for n in range(-7, 6)),
    *(120, 240),
]


def _words(body: bytes) -> "array[int]":
    return array("h", np.frombuffer(body, ">i2").astype(np.int16).tobytes())


def _differences(body: bytes) -> Array:
    """Runs of differences, each after 0x10 and a count; 0x8000 announces a 32-bit value. A zero word ends them."""
    words, values, level = iter(_words(body)), array("d"), 0
    while (run := next(words)) >> 8 == 0x10:
        for _ in range(run & 0xFF):
            word = next(words)
            level = next(words) << 16 | next(words) & 0xFFFF if word == -0x8000 else level + word
            values.append(level)
    if run:
        raise ValueError
    return np.frombuffer(values)


def _second_differences(body: bytes) -> Array:
    """Changes of the slope; 0x7FFF announces a 48-bit value and zeroes the slope."""
    words, values, level, slope = iter(_words(body)), array("d"), 0, 0
    for word in words:
        if word == 0x7FFF:
            level, slope = next(words) << 32 | (next(words) & 0xFFFF) << 16 | next(words) & 0xFFFF, 0
        else:
            slope += word
            level += slope
        values.append(level)
    return np.frombuffer(values)


def _closed_second_differences(body: bytes) -> Array:
    """The same, with a last zero word that is no sample."""
    values = _second_differences(body[:-2])
    if body[-2:] != b"\0\0":
        raise ValueError
    return values


def _doubles(body: bytes) -> Array:
    return np.frombuffer(body, "<f8").astype(float)


# The header, the type of the first and last time in milliseconds, and the coding of the samples.
_VERSIONS: dict[str, tuple[_Header, str, Callable[[bytes], Array]]] = {
    "30": (_NARROW, ">2i", _differences),
    "81": (_NARROW, ">2f", _second_differences),
    "130": (_WIDE, ">2i", _differences),
    "179": (_WIDE, ">2f", _doubles),
    "181": (_WIDE, ">2f", _closed_second_differences),
}


def read(source: Source) -> list[Chromatogram]:
    data = source.path.read_bytes()
    version = data[1 : 1 + data[0]].decode()
    if version not in _VERSIONS:
        text = Msg("Agilent files of version {version} cannot be read: export the signal as AIA/ANDI")
        raise UserError(text(version=version))
    header, times, samples = _VERSIONS[version]

    def string(at: int) -> str:
        size = data[at] * len("a".encode(header.encoding))
        return data[at + 1 : at + 1 + size].decode(header.encoding, "replace").strip("\0 ")

    try:
        start, end = (value / 1000 for value in struct.unpack_from(times, data, _TIMES))
        offset, scale = struct.unpack_from(">2d", data, header.offset_and_scale)
        signal = samples(data[header.data :]) * scale + offset
    except (struct.error, StopIteration, ValueError):
        raise UserError(TRUNCATED) from None
    if len(signal) < 2 or not 0 < end - start < 1e8 or not scale:
        raise UserError(TRUNCATED)
    if version in ("81", "179", "181"):
        _check_whole(data, header, len(signal), end - start)
    name = string(header.signal).partition(",")[0].replace(" ", "") or source.path.stem
    channel = source.channel(name, string(header.unit), np.linspace(start, end, len(signal)), signal)
    channel = replace(channel, detector=detector_named(string(header.signal), name))
    # "GCI" is the interface that stands for any newer instrument.
    module = label(string(header.module).removeprefix("GCI"))
    times_ = chemstation_times(string(header.date))
    return [Chromatogram("agilent-ch", (channel,), times_, label(string(header.sample)), module)]


def _check_whole(data: bytes, header: _Header, count: int, duration: float) -> None:
    """These versions have no sure end mark, and a cut file would be stretched over the whole run."""
    (size,) = struct.unpack_from(">I", data, _SIZE)
    seconds, samples = struct.unpack_from(">2H", data, _RATE) if header is _WIDE else (0, 0)
    lacking = duration * samples / seconds + 1 - count if seconds and samples else None
    # The size is the count of samples, or a rough count of 512-byte blocks.
    if abs(size - count) <= 1 or (lacking is not None and abs(lacking) < 2):
        return
    if size - len(data) / 512 > 1:
        raise UserError(TRUNCATED)
    if size and len(data) / 512 - size < 3:
        # Up to four blocks could be lost unseen, but not where the rate is stated exactly.
        if lacking is not None and samples % seconds == 0 and 0 < lacking < 1024:
            raise UserError(TRUNCATED)
        return
    rate = (count - 1) / duration
    if not any(abs(rate / usual - 1) < 5e-4 + 1.5 / count for usual in _RATES):
        text = Msg(
            "the file does not state its size, and {rate} Hz is no known rate of Agilent's detectors, so a part of it "
            "may be missing: copy it again, or export the signal as AIA/ANDI"
        )
        raise UserError(text(rate=f"{rate:.4g}"))
