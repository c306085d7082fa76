"""Which reader a file needs, by its content."""

import re
from pathlib import Path

from chromtui.formats.text import head_of
from chromtui.messages import Msg, UserError

# 48 hours at 100 Hz take about 0.4 GB as text.
MAX_FILE_BYTES = 2 * 1024**3

EXPORT = Msg(
    "export the chromatogram as AIA/ANDI (netCDF-3) or as a text table of time and signal",
    "экспортируйте хроматограмму в AIA/ANDI (netCDF-3) или в текстовую таблицу времени и сигнала",
)
UNKNOWN = Msg("the format is unknown: {fix}", "формат неизвестен: {fix}", fix=EXPORT)

_TEXT_FORMATS = {
    "record": r"\A# chromtui record ",
    "shimadzu": r"^\"?\[(Header|((LC|GC|PDA Multi) )?Chromatogram ?\(.*\)|(Peak Table|Compound Results) ?\(.*\))\]",
    "chromeleon": r"^(Chromatogram|Raw) Data( Information)?:",
    "ezchrom": r"^(Maxchannels|Y Axis Multiplier):",
    "agilent_report": r"^Injection Date +:|^Signal +\d+: .*\n(?:.*\n){1,8}?-+\|-",
    "agilent_csv": r"\A\s*1[,;\t]\"?[\d.,]+\"?[,;\t]\"?[BVPMFHIR][BVPMFHIRA ][A-Z +]{0,4}\"?[,;\t]"
    r"|^\"?Number of Signals\"?[,;\t]",
    "waters": r"\A(?=\")(?:.*\n){0,40}?.*\"(SampleName|Sample Set Name|Instrument Method Name|Date Acquired|Channel)\"",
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
    if data.startswith((_ZIP, _OLE)):
        return "closed"
    for mark, name in _FOREIGN.items():
        if data.startswith(mark):
            text = Msg("{name} files cannot be read: {fix}", "файлы {name} не читаются: {fix}")
            raise UserError(text(name=name, fix=EXPORT))
    for name, pattern in _TEXT_FORMATS.items():
        if re.search(pattern, head, re.MULTILINE):
            return name
    if re.search("[\0-\x08]", head.rstrip("\0")):
        raise UserError(UNKNOWN)
    return "plain"


def companions(path: Path) -> list[Path]:
    """The files beside this one that are read with it, and must be copied with it under their own names."""
    name = path.name.lower()
    wanted = re.sub(r"\d\d\.csv$", "00.csv", name) if "report" in name else re.sub(r"\.dx$", ".rx", name)
    if wanted == name:
        return []
    return [other for other in path.parent.iterdir() if other.name.lower() == wanted and other.is_file()]
