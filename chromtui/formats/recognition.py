"""Which reader a file needs, by its content."""

import os
import re
from pathlib import Path

from chromtui.formats.text import head_of
from chromtui.messages import Msg, UserError

# 48 hours at 100 Hz take about 0.4 GB as text.
MAX_FILE_BYTES = 2 * 1024**3
_LONGEST_LINE, _WORKBOOK_BYTES = 1 << 16, 20_000_000

EXPORT = Msg("export the chromatogram as AIA/ANDI (netCDF-3) or as a text table of time and signal")
UNKNOWN = Msg("the format is unknown: {fix}", fix=EXPORT)

# For each format, a piece of text that it cannot lack, which spares most files the pattern; and the pattern.
_TEXT_FORMATS = {
    "record": ("# chromtui", r"\A# chromtui record "),
    "shimadzu": (
        "]",
        r"^\"?\[(Header|((LC|GC|PDA Multi) )?Chromatogram ?\(.*\)|(Peak Table|Compound Results) ?\(.*\))\]",
    ),
    "chromeleon": (" Data", r"^(Chromatogram|Raw) Data( Information)?:"),
    "ezchrom": (":", r"^(Maxchannels|Y Axis Multiplier):"),
    "agilent_report": (":", r"^Injection Date +:|^Signal +\d+: .*\n(?:.*\n){1,8}?-+\|-"),
    "agilent_csv": (
        "1",
        r"\A[\s\"]*1[ \"]*[,;\t][ \"]*[-+\d.,eE]{1,30}[ \"]*[,;\t][ \"]*[BVPMFHIR][BVPMFHIRA ][A-Z +]{0,6}\"? *[,;\t]"
        r"|\A(?=\")(?s:.*)\"Number of Signals\"",
    ),
    "waters": (
        '"',
        r"\A(?=\")(?:.*\n){0,40}?.*\"(SampleName|Sample Set Name|Instrument Method Name|Date Acquired|Channel)\"",
    ),
}
_FOREIGN = {
    b"\x89HDF": "HDF5 (netCDF-4)",
    b"CDF\x05": "netCDF CDF-5",
    b"%PDF": "PDF",
    b"\x1f\x8b": "gzip",
    b"{\\rtf": "RTF",
    b"<?xml": "XML",
}
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def recognise(path: Path) -> str:
    """The name of the module that reads this file."""
    size = path.stat().st_size
    if path.is_dir() and files_in(path):
        return "agilent_folder"
    if not path.is_file():
        text = Msg("this is neither a file nor an Agilent .D folder with .ch files or Report.TXT")
        raise UserError(text)
    if size > MAX_FILE_BYTES:
        text = Msg("the file is larger than {limit} GiB")
        raise UserError(text(limit=MAX_FILE_BYTES // 1024**3), code="too-large")
    data, head = head_of(path)
    if not head.strip():
        raise UserError(Msg("the file is empty"), code="empty")
    if data.startswith((b"CDF\x01", b"CDF\x02")):
        return "aia"
    if re.match(rb"\x01\d\0|\x02\d\d|\x03\d\d\d", data):
        return "agilent_ch"
    if data.startswith((_ZIP, _OLE)):
        return "sheet" if _is_workbook(path, size) else "unpublished"
    for mark, foreign in _FOREIGN.items():
        if data.startswith(mark):
            text = Msg("{name} files cannot be read: {fix}")
            raise UserError(text(name=foreign, fix=EXPORT), code="unknown-format")
    fitting = (
        name for name, (mark, pattern) in _TEXT_FORMATS.items() if mark in head and re.search(pattern, head, re.M)
    )
    name = next(fitting, "plain")
    if name == "plain" and re.search("[\0-\x08]", head.rstrip("\0")):
        raise UserError(UNKNOWN, code="unknown-format")
    _check_lines(path, size, zeros=name == "record")
    return name


def may_hold_peaks(path: Path) -> bool:
    """A quick look, which spares a plain signal the start-up of the readers of peak tables."""
    top = "\n".join(head_of(path)[1].split("\n", 60)[:60]).lower()
    words = ("area", "height", "площад", "высот", "·", "*", ".s", ".с")
    return any(word in top for word in words) or bool(re.search(r"(?m)(^|[;\t|\"]|,(?! )|  ) ?[shн]_?i?\b", top))


def _is_workbook(path: Path, size: int) -> bool:
    """By the names of its parts, which stand at an archive's end, and anywhere in a compound file."""
    with path.open("rb") as file:
        data = file.read(_WORKBOOK_BYTES)
        file.seek(max(0, size - _LONGEST_LINE))
        data += file.read()
    if data.startswith(_ZIP):
        return b"xl/workbook." in data or b"content.xml" in data
    names = [name.encode("utf-16-le") in data for name in ("Raw Data", "Workbook\0", "Book\0", "EncryptedPackage")]
    return not names[0] and any(names)


def _check_lines(path: Path, size: int, zeros: bool) -> None:
    """Look for a line's end at every step along the file, which takes no time and no memory."""
    # A power cut may leave any number of zeros at the end of our own record.
    ends, step = rb"[\r\n\0]" if zeros else rb"[\r\n]", _LONGEST_LINE
    with path.open("rb", buffering=0) as file:
        for at in range(0, size - step, step):
            if not any(re.search(ends, os.pread(file.fileno(), count, at)) for count in (256, step)):
                text = Msg("a line is longer than the limit of {limit} KB, so this is no table: {fix}")
                raise UserError(text(limit=_LONGEST_LINE // 1024, fix=EXPORT))


def files_in(folder: Path) -> list[Path]:
    """What is read of an Agilent `.D` folder: its signals in the order of their channels, or else its report."""
    if folder.suffix.lower() != ".d":
        return []
    files = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))
    signals = [path for path in files if path.suffix.lower() == ".ch"]
    return signals or [path for path in files if path.name.lower() == "report.txt"]


def companions(path: Path) -> list[Path]:
    """The files beside this one that are read with it, and must be copied with it under their own names."""
    name = path.name.lower()
    wanted = re.sub(r"\d\d\.csv$", "00.csv", name) if "report" in name else re.sub(r"\.dx$", ".rx", name)
    if wanted == name:
        return []
    return [other for other in path.parent.iterdir() if other.name.lower() == wanted and other.is_file()]
