"""Cells of a table as people save it: separators, decimal marks and headings."""

import csv
import re
from collections.abc import Iterable

from chromtui.messages import Msg, UserError
from chromtui.units import find_unit, signal_unit

# None stands for any run of blanks.
SEPARATORS = ("\t", ";", "|", ",", None)
_NUMBERLIKE = re.compile(r"[-+−–]?[.,]?\d[\d.,' \u00a0\u202f’]*(?:[eEеЕ][-+−]?\d+)?", re.ASCII)
_TIDY = str.maketrans({"−": "-", "–": "-", "е": "e", "Е": "e"} | dict.fromkeys("'’\u00a0\u202f", " "))
_NUMBERS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[ {other}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", re.ASCII
    )
    for mark, other in (".,", ",.")
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_MARK_UNCLEAR = Msg(
    "“{cell}” may hold a decimal mark or a thousands separator: save the table with one decimal mark and no "
    "thousands separators",
    "в «{cell}» знак может быть десятичным или разделителем тысяч: сохраните таблицу с одним десятичным знаком и "
    "без разделителей тысяч",
)


def split(line: str, separator: str | None) -> list[str]:
    """The cells of one line, unquoted and trimmed, without the empty ones at its end."""
    if separator is None:
        cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^ \t]+', line)]
    elif '"' in line and len(line) < 10_000:
        cells = next(csv.reader([line.replace("\0", "?")], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    return bool(_NUMBERLIKE.fullmatch(cell))


def decimal_mark(cells: Iterable[str], usual: str | None = ".") -> str:
    """The mark that these numbers use. Where all read both ways, as 1,234 does, a comma is trusted only if `usual`."""
    unclear = ""
    for cell in cells:
        if ("," in cell or "." in cell) and is_number(cell):
            tidy = cell.translate(_TIDY)
            if _EITHER.fullmatch(tidy):
                unclear = unclear if "," in unclear else cell
            elif marks := [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(tidy)]:
                return marks[0]
    if "," in unclear and usual != ",":
        raise UserError(_MARK_UNCLEAR(cell=unclear))
    return "," if "," in unclear else "."


def plain_number(cell: str, mark: str, grouped: bool = False) -> str:
    """A cell as Python writes numbers. 1,234 beside 0.5 is a thousand only where the format is known to group."""
    tidy = cell.translate(_TIDY)
    if _EITHER.fullmatch(tidy) and mark not in tidy and not grouped:
        raise UserError(_MARK_UNCLEAR(cell=cell))
    if not _NUMBERS[mark].fullmatch(tidy):
        if any(pattern.fullmatch(tidy) for pattern in _NUMBERS.values()):
            text = Msg(
                "“{cell}” has another decimal mark than the rows before it: use one mark throughout",
                "в «{cell}» другой десятичный знак, чем в строках выше: используйте везде один",
            )
        elif cell:
            text = Msg("“{cell}” is not a number", "«{cell}» — не число")
        else:
            text = Msg("a value is missing", "пропущено значение")
        raise UserError(text(cell=cell[:40]))
    return tidy.replace(" ", "").replace("," if mark == "." else ".", "").replace(",", ".")


def heading(cell: str) -> tuple[str, str]:
    """A heading's name and unit: `Area [mV.s]`, `Время, мин`, `signal_mV`, `t/s`, or a unit alone."""
    cell = " ".join(cell.lstrip("#").split())[:200]
    for found in reversed(list(re.finditer(r"[(\[]([^()\[\]]*)[)\]]", cell))):
        unit = found[1].strip()
        # "(254 nm)" and "(Detector A)" describe the channel.
        if _known(unit) or re.fullmatch(r"(?i)(?!ch\w*\d)[^\d\s]+( \S*(units?|ед\S*))?", unit):
            return (cell[: found.start()] + cell[found.end() :]).strip(" ,"), unit
    for found in re.finditer(r"^|, ?|[_/ ]", cell):
        name, unit = cell[: found.start()].strip(), cell[found.end() :].strip()
        # "Detector A" is no current, and "Sample C" no temperature.
        if _known(unit) and ("," in found[0] or unit not in "AaАаCcСdhLlg" or found[0] == "/"):
            return re.sub(r" (in|в)$", "", name), unit
    name, comma, unit = cell.rpartition(", ")
    return (name, unit) if comma and re.fullmatch(r"[^\d\s]+", unit) else (cell, "")


def _known(unit: str) -> bool:
    try:
        return bool(unit) and bool(find_unit(unit) or signal_unit(unit).base != unit)
    except UserError:
        return False
