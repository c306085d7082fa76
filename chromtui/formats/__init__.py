"""Chromatograms from files, recognised by content. docs/files.md describes each format."""

import re
from importlib import import_module
from pathlib import Path

from chromtui.formats.model import Channel, Chromatogram, VendorPeak
from chromtui.formats.text import head_of
from chromtui.messages import Msg, UserError, explain

__all__ = ["MAX_FILE_BYTES", "Channel", "Chromatogram", "VendorPeak", "read", "recognise"]

# 48 hours at 100 Hz take about 0.4 GB as text.
MAX_FILE_BYTES = 2 * 1024**3

_TEXT_FORMATS = {
    "record": r"\A# chromtui record ",
    "shimadzu": r"^\"?\[(Header|(LC )?Chromatogram ?\(.*\)|Peak Table ?\(.*\))\]",
    "chromeleon": r"^(Chromatogram|Raw) Data( Information)?:",
    "ezchrom": r"^(Maxchannels|Y Axis Multiplier):",
    "agilent_report": r"^Injection Date +:|^Signal +\d+: .*\n\s*(?:.*\n){1,3}?-+\|-",
    "waters": r"\A(?=\")(?:.*\n){0,40}?.*\"(SampleName|Sample Set Name|Instrument Method Name|Date Acquired|Channel)\"",
}
_FOREIGN = {
    b"\x89HDF": "HDF5 (netCDF-4)",
    b"CDF\x05": "netCDF CDF-5",
    b"PK\x03\x04": "ZIP (XLSX, ODS, DX)",
    b"\xd0\xcf\x11\xe0": "OLE (XLS, LCD, GCD, DAT)",
    b"%PDF": "PDF",
    b"\x1f\x8b": "gzip",
}
_EXPORT = Msg(
    "export the chromatogram as AIA/ANDI (netCDF-3) or as a text table of time and signal",
    "экспортируйте хроматограмму в AIA/ANDI (netCDF-3) или в текстовую таблицу времени и сигнала",
)


def read(path: Path | str, unit: str | None = None, time_unit: str | None = None) -> Chromatogram:
    """The chromatogram in a file. `unit` and `time_unit` serve files that state none."""
    import numpy as np

    from chromtui.formats.source import Source

    try:
        reader = import_module(f"chromtui.formats.{recognise(Path(path))}")
        # Damaged numbers may overflow; Source refuses whatever is not finite.
        with np.errstate(all="ignore"):
            chromatogram: Chromatogram = reader.read(Source(Path(path), unit, time_unit))
    except OSError as error:
        raise explain(error, path) from error
    except MemoryError:
        text = Msg("there is not enough memory to read it", "не хватает памяти, чтобы прочитать файл")
        raise UserError(text, path) from None
    except UserError as error:
        raise error.inside(path) from None
    return chromatogram


def recognise(path: Path) -> str:
    """The name of the module that reads this file."""
    size = path.stat().st_size
    if not path.is_file():
        text = Msg(
            "this is not a file; in an Agilent .D folder, name a .ch file or Report.TXT",
            "это не файл; в папке Agilent .D укажите файл .ch или Report.TXT",
        )
        raise UserError(text)
    if size > MAX_FILE_BYTES:
        text = Msg("the file is larger than {limit} GiB", "файл больше {limit} ГиБ")
        raise UserError(text(limit=MAX_FILE_BYTES // 1024**3))
    data, head = head_of(path)
    if not head.strip():
        raise UserError(Msg("the file is empty", "файл пуст"))
    if data.startswith((b"CDF\x01", b"CDF\x02")):
        return "aia"
    if re.match(rb"\x01\d\0|\x02\d\d|\x03\d\d\d", data):
        return "agilent_ch"
    for mark, name in _FOREIGN.items():
        if data.startswith(mark):
            text = Msg("{name} files cannot be read: {fix}", "файлы {name} не читаются: {fix}")
            raise UserError(text(name=name, fix=_EXPORT))
    for name, pattern in _TEXT_FORMATS.items():
        if re.search(pattern, head, re.MULTILINE):
            return name
    if re.search("[\0-\x08]", head.rstrip("\0")):
        raise UserError(Msg("the format is unknown: {fix}", "формат неизвестен: {fix}", fix=_EXPORT))
    return "plain"
