"""Agilent ChemStation `.ch` signals, versions 30, 81, 130, 179 and 181."""

import struct
from array import array
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chromtui.formats.dates import iso_time
from chromtui.formats.model import Chromatogram
from chromtui.formats.source import TRUNCATED, Source
from chromtui.messages import Msg, UserError
from chromtui.trace import Array


class _Header(NamedTuple):
    """Where things are. A string is a length byte and that many characters."""

    date: int
    offset_and_scale: int
    unit: int
    signal: int
    data: int
    encoding: str


_NARROW = _Header(0xB2, 0x27C, 0x244, 0x254, 0x400, "latin-1")
_WIDE = _Header(0x957, 0x1274, 0x104C, 0x1075, 0x1800, "utf-16-le")
_TIMES = 0x11A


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


def read(source: Source) -> Chromatogram:
    data = source.path.read_bytes()
    version = data[1 : 1 + data[0]].decode()
    if version not in _VERSIONS:
        text = Msg(
            "Agilent files of version {version} cannot be read: export the signal as AIA/ANDI",
            "файлы Agilent версии {version} не читаются: экспортируйте сигнал в AIA/ANDI",
        )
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
    # These versions have no count and no sure end mark, so a cut file would be stretched over the whole run in silence.
    if version in ("81", "179", "181") and not _is_usual_rate((len(signal) - 1) / (end - start), len(signal)):
        text = Msg(
            "its samples fit none of the detector's rates; probably {why}",
            "число отсчётов не отвечает ни одной частоте детектора; вероятно, {why}",
        )
        raise UserError(text(why=TRUNCATED))
    name = string(header.signal).partition(",")[0].replace(" ", "") or source.path.stem
    channel = source.channel(name, string(header.unit), np.linspace(start, end, len(signal)), signal)
    return Chromatogram("agilent-ch", (channel,), iso_time(string(header.date), american=True))


def _is_usual_rate(rate: float, count: int) -> bool:
    """Whether the rate is 1, 2 or 5 times a power of ten (GC), or 10 Hz times a power of two (LC)."""
    usual = [a * 10.0**n for a in (1, 2, 2.5, 5) for n in range(-2, 4)] + [10 * 2.0**n for n in range(-7, 6)]
    return any(abs(rate / other - 1) < 2e-4 + 1.5 / count for other in (*usual, 120, 240))
