"""Chromatograms from files, recognised by content. docs/files.md describes each format."""

import re
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from chromtui.formats.model import Channel, Chromatogram, VendorPeak
from chromtui.formats.recognition import companions, files_in, may_hold_peaks, recognise
from chromtui.messages import Msg, UserError, explained, inside

__all__ = ["Channel", "Chromatogram", "VendorPeak", "choose", "companions", "files_in", "read", "read_all", "recognise"]


def read_all(path: Path | str, unit: str | None = None, time_unit: str | None = None) -> list[Chromatogram]:
    """Every injection in a file, in the file's order. `unit` and `time_unit` serve files that state none."""
    import numpy as np

    from chromtui.formats.source import Source

    with explained(path), inside(path):
        try:
            name = recognise(Path(path))
            name = "results" if name == "plain" and may_hold_peaks(Path(path)) else name
            reader = import_module(f"chromtui.formats.{name}")
            # Damaged numbers may overflow; Source refuses whatever is not finite.
            with np.errstate(all="ignore"):
                runs: list[Chromatogram] = reader.read(Source(Path(path), unit, time_unit))
        except MemoryError:
            text = Msg("there is not enough memory to read it")
            raise UserError(text) from None
    return runs


def read(
    path: Path | str, unit: str | None = None, time_unit: str | None = None, injection: int | None = None
) -> Chromatogram:
    """One injection. Of a file that holds several, `injection` must say which, from 1."""
    runs = read_all(path, unit, time_unit)
    with inside(path):
        return _numbered(runs, 1 if injection is None and len(runs) == 1 else injection)


def choose(runs: Sequence[Chromatogram], injection: int | None, channel: str | None) -> tuple[int, str | None]:
    """The injection, from 1, and the channel within it. With no injection named, channels count on through the file."""
    if injection is None and channel and re.fullmatch("[0-9]{1,6}", channel):
        places = [(at, str(own + 1)) for at, run in enumerate(runs, 1) for own in range(len(run.channels))]
        if 1 <= int(channel) <= len(places):
            return places[int(channel) - 1]
    _numbered(runs, 1 if injection is None else injection)
    return injection or 1, channel


def _numbered(runs: Sequence[Chromatogram], injection: int | None) -> Chromatogram:
    if injection is None or not 1 <= injection <= len(runs):
        text = Msg("injections in this file: {count}; one of them must be chosen, by its number from 1 to {count}")
        raise UserError(text(count=len(runs)))
    return runs[injection - 1]
