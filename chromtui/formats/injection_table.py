"""A table of injections (time, height, area) from a CSV file, a spreadsheet or Clarity's results."""

import re

from chromtui.formats.cells import SEPARATORS, decimal_mark, heading, is_number, plain_number, split
from chromtui.messages import Msg, UserError
from chromtui.units import find_unit, split_quantity

_NAMES = {
    "width": r"w|w ?0[.,]?5|w ?50|w ?1/2|fwhm|(half )?width( at half height)?|(полу)?ширина( пика)?( на .*)?",
    "retention": r"t|t ?r|rt|t ?уд|(r|ret|reten|retention) ?time|retention|time|время( уд\w*| выхода)?",
    "height": r"h|(peak )?height|высота( пика)?",
    "area": r"s|(peak )?area|площадь( пика)?",
}
_TOTAL = re.compile(
    r"(?i)(all signals )?(tot|sum\b|mean|average|avg|s\.?d\b|std|%? ?rsd|итог|всего|сумм|средн|о?ско\b)"
)
_NO_HEADINGS = Msg(
    "no headings were found: above the numbers there must be a line such as “Time (min); Height (mV); Area (mV·s)”",
    "заголовки не найдены: над числами нужна строка вида «Время, мин; Высота, мВ; Площадь, мВ·с»",
)

Columns = dict[str, tuple[int, str]]


def looks_like_injections(text: str) -> bool:
    """Whether `text` begins with headings that name an area, or a height."""
    found = _find_headings(text[:10_000].splitlines())
    return found is not None and any(
        len(heading(found[2][at])[0]) > 1 for key, (at, _) in _columns(found[2])[0].items() if key in ("area", "height")
    )


def read_injections(text: str) -> list[dict[str, str]]:
    """One dict a row, with `retention`, `height`, `area` and `width` as text such as `51.882 mV.s`."""
    lines = text.lstrip("\ufeff").splitlines()
    if not (found := _find_headings(lines)):
        raise UserError(_NO_HEADINGS)
    top, separator, titles = found
    columns, twice = _columns(titles)
    if twice:
        message = Msg("two columns could be “{name}”: leave one", "два столбца подходят под «{name}»: оставьте один")
        raise UserError(message(name=twice), _line(top + 1))
    rows = {at: cells for at, line in enumerate(lines[top + 1 :], top + 2) if (cells := _cells(line, separator))}
    if (
        rows
        and not any(map(is_number, units := rows[first := min(rows)]))
        and any(find_unit(u.strip("[]()")) for u in units)
    ):
        units = rows.pop(first) + [""] * len(titles)
        columns = {key: (at, unit or units[at].strip("[]()")) for key, (at, unit) in columns.items()}
    rows = {at: cells for at, cells in rows.items() if _is_row(cells, titles)}
    # A pasted table may have lost the empty heading above its row numbers.
    numbers = [cells[0] for cells in rows.values()]
    if numbers == [str(n + 1) for n in range(len(rows))] and _lost_corner(titles, columns, list(rows.values())):
        rows = {at: cells[1:] for at, cells in rows.items()}
    if not rows:
        raise UserError(Msg("there are no rows under the headings", "под заголовками нет строк"), _line(top + 1))
    sample = [
        re.split(r"\s+(?=[^\d\s])", cells[at])[0]
        for cells in rows.values()
        for at, _ in columns.values()
        if at < len(cells)
    ]
    mark = decimal_mark(sample, "," if separator == ";" or re.search("[а-я]", lines[top]) else ".")
    injections = []
    for number, cells in rows.items():
        try:
            injections.append(_injection(cells, titles, columns, mark, separator))
        except UserError as error:
            raise error.inside(_line(number)) from None
    return injections


def _cells(line: str, separator: str | None) -> list[str]:
    if separator:
        return split(line.strip("| ") if separator == "|" else line, separator)
    wide = re.split(r" {2,}", line.strip())
    return wide if len(wide) > 1 else re.findall(r"[^\s(\[]+(?:(?<=,) \S+| ?[(\[][^)\]]*[)\]])?", line)


def _find_headings(lines: list[str]) -> tuple[int, str | None, list[str]] | None:
    """The line, and the separator, that name the most columns."""
    best, most = None, 0
    for at, line in enumerate(lines[:60]):
        for separator in SEPARATORS:
            cells = _cells(line[:2000], separator)
            named = len(_columns(cells)[0])
            whole = len(cells) == 1 or all(map(heading, cells))
            if named > most and whole and not any(map(is_number, cells)) and (separator or named > 1):
                best, most = (at, separator, cells), named
    return best


def _columns(titles: list[str]) -> tuple[Columns, str]:
    """Place and unit of each figure, and a heading that occurs twice. Shares such as `Area [%]` are not figures."""
    columns: Columns = {}
    twice = ""
    for at, title in enumerate(titles):
        name, unit = heading(title) if len(title) > 1 else (title, "")
        name = re.sub(r"[\s._]+", " ", name.lower()).strip()
        key = next((key for key, pattern in _NAMES.items() if re.fullmatch(pattern, name)), None)
        if key and "%" not in title:
            twice = title if key in columns else twice
            columns[key] = at, unit
    return columns, twice


def _is_row(cells: list[str], titles: list[str]) -> bool:
    """Totals, rules, notes and repeated headings are not injections."""
    words = [cell for cell in cells if cell]
    if cells == titles or any(_TOTAL.match(cell) for cell in words[:2]) or words[0].startswith("#"):
        return False
    return any(re.match(r"[-+−]?[.,]?\d", cell) for cell in cells) or (
        len(words) > 1 and any(map(str.isalnum, "".join(words))) and len(cells) == len(titles)
    )


def _lost_corner(titles: list[str], columns: Columns, rows: list[list[str]]) -> bool:
    if not titles[0] or max(map(len, rows), default=0) < 2:
        return False
    figure = any(at == 0 for at, _ in columns.values())
    return (figure and len(rows) > 1) or (
        titles[0].lower() in ("signal name", "имя сигнала", "название сигнала")
        and not is_number(rows[0][1] if len(rows[0]) > 1 else "0")
    )


def _injection(
    cells: list[str], titles: list[str], columns: Columns, mark: str, separator: str | None
) -> dict[str, str]:
    if len(cells) > len(titles) or (separator is None and len(cells) != len(titles)):
        text = Msg(
            "{found} cells stand under {width} headings: check the separator and the decimal mark",
            "ячеек {found}, а заголовков {width}: проверьте разделитель и десятичный знак",
        )
        raise UserError(text(found=len(cells), width=len(titles)))
    injection = {}
    for key, (at, unit) in columns.items():
        cell = cells[at] if at < len(cells) else ""
        if cell and not is_number(cell) and find_unit(own := split_quantity(cell)[1]):
            cell, unit = cell.removesuffix(own).strip(), own
        if cell not in ("", "-", "—"):
            injection[key] = f"{plain_number(cell, mark)} {unit}".rstrip()
    if not injection:
        raise UserError(Msg("the row has no figures", "в строке нет значений"))
    return injection


def _line(number: int) -> Msg:
    return Msg("line {number}", "строка {number}", number=number)
