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
_VOLTAGE = r"(?i)|u|сигнал|напряжение|отклик|signal|voltage"
_FACTOR = r"10 ?(\^|\*\*|[-−–⁻⁰¹²³⁴⁵⁶⁷⁸⁹])|\b1[eE][-+]?\d|[×·*/] ?10+\b|(?<![^\W\d])[xх] ?10+\b"
_MARK_UNCLEAR = Msg(
    "“{cell}” may hold a decimal mark or a thousands separator: save the table with one decimal mark and no "
    "thousands separators"
)


def split(line: str, separator: str | None) -> list[str]:
    """The cells of one line, unquoted and trimmed, without the empty ones at its end."""
    if separator is None:
        cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^ \t]+', line)]
    elif '"' in line and len(line) < 10_000:
        cells = next(csv.reader([line.replace("\0", "?")], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = line.split(separator)
    return trimmed([cell.strip() for cell in cells])


def split_lines(lines: Iterable[str], separator: str | None, first: int = 1) -> dict[int, list[str]]:
    """The cells of each line that has any, by its number."""
    return {number: cells for number, line in enumerate(lines, first) if (cells := split(line, separator))}


def trimmed(cells: list[str]) -> list[str]:
    """The same list, with the empty cells at its end removed."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


def line_number(number: int) -> Msg:
    return Msg("line {number}", number=number)


def is_number(cell: str) -> bool:
    return bool(_NUMBERLIKE.fullmatch(cell))


def is_one_number(cell: str) -> bool:
    """Whether its marks and blanks can all belong to one number: `1 276,5`, but not `4.27 1276.5`."""
    return any(pattern.fullmatch(cell.translate(_TIDY)) for pattern in _NUMBERS.values())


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
        if is_one_number(cell):
            text = Msg("“{cell}” has another decimal mark than the rows before it: use one mark throughout")
        elif cell:
            text = Msg("“{cell}” is not a number")
        else:
            text = Msg("a value is missing")
        raise UserError(text(cell=cell[:40]))
    return tidy.replace(" ", "").replace("," if mark == "." else ".", "").replace(",", ".")


def heading(cell: str) -> tuple[str, str]:
    """A heading's name and unit: `Area [mV.s]`, `Время, мин`, `signal_mV`, `t/s`, `U (10^-3 V)`, or a unit alone."""
    name, unit = _name_and_unit(" ".join(cell[:400].lstrip("#").split())[:200])
    # In `U×10³, V` and `U (V×1000)` people mean a thousandth as often as a thousand, so the unit must be given.
    return (name, "") if _known(unit) and re.search(_FACTOR, name) else (name, unit)


def one_unit(above: str, below: str) -> str:
    """The unit of a column with two rows of headings; none where they contradict each other."""
    differ = (
        _known(above)
        and _known(below)
        and (find_unit(above) or signal_unit(above)) != (find_unit(below) or signal_unit(below))
    )
    return "" if differ else below if _known(below) or not above else above


def _name_and_unit(cell: str) -> tuple[str, str]:
    for found in reversed(list(re.finditer(r"[(\[]((?:[^()\[\]]|\^\(-?\d+\))*)[)\]]", cell))):
        name, unit = (cell[: found.start()] + cell[found.end() :]).strip(" ,"), found[1].strip()
        # "(254 nm)" and "(Detector A)" describe the channel.
        if _known(unit) or re.fullmatch(r"(?i)(?!ch\w*\d)[^\d\s]+( \S*(units?|ед\S*))?", unit):
            return (cell, "") if _is_channel_letter(name, unit) else (name, unit)
    for found in re.finditer(r"^|, ?|[_/ ]", cell):
        name, unit = cell[: found.start()].strip(), cell[found.end() :].strip()
        # "Detector A" is no current, "Sample C" no temperature, and "FID 2 B" no two volts.
        lone = unit in "AaАаCcСdhLlgB" or (unit in "Вв" and not re.fullmatch(_VOLTAGE, name))
        marked = "," in found[0] or found[0] == "/"
        if _known(unit) and (marked or not (lone or re.match(r"\d+ ", unit))) and not _is_channel_letter(name, unit):
            return re.sub(r" (in|в)$", "", name), unit
    name, comma, unit = cell.rpartition(", ")
    return (
        (name, unit) if comma and not _is_channel_letter(name, unit) and re.fullmatch(r"[^\d\s]+", unit) else (cell, "")
    )


def _is_channel_letter(name: str, unit: str) -> bool:
    """`Канал (В)` is the second channel, but `Канал 1, В` is in volts."""
    return (
        len(unit) == 1
        and unit in "ABАВ"
        and bool(re.fullmatch(r"(?i)канал|детектор|channel|chan|ch|det(ector)?", name))
    )


def _known(unit: str) -> bool:
    try:
        return bool(unit) and bool(find_unit(unit) or signal_unit(unit).base != unit)
    except UserError:
        return False
