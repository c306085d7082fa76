"""Lines of plain text. Nothing that a user typed is ever read as markup."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from rich.console import Console
from rich.text import Text

from chromtui.figures import level_powers, moment
from chromtui.messages import Msg, join, language, say
from chromtui.store.clock import today

Lines = list[Text]
GOOD, BAD, CAUTION, FAINT = "green", "bold red", "yellow", "dim"

_SYMBOLS = {
    **dict(zip("·×−–—“”«»‘’′─│█░•←→↑↓µ°³²№", '*x---""""\'\'\'-|#.*<>^vu 32N', strict=True)),
    "≤": "<=",
    "≥": ">=",
    "±": "+-",
    "…": "...",
    "√": "sqrt",
    "Δ": "d",
    "δ": "d",
    "σ": "s",
    "°": "",
    "²": "^2",
    "½": "1/2",
}
_LATIN = dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюя",
        [*"abvgdee", "zh", *"ziyklmnoprstuf", "kh", "ts", "ch", "sh", "shch", *"'y'e", "yu", "ya"],
        strict=True,
    )
)
_TABLES = {
    "ru": str.maketrans(_SYMBOLS),
    "en": str.maketrans(_SYMBOLS | _LATIN | {letter.upper(): latin.capitalize() for letter, latin in _LATIN.items()}),
}
_CONSOLE = Console(width=1000)
_ascii_only = False


def set_ascii(on: bool) -> None:
    global _ascii_only
    _ascii_only = on


def ascii_only() -> bool:
    return _ascii_only


def plain(what: object, style: str = "") -> Text:
    text = say(what).replace("\n", " ").replace("\t", " ")
    if _ascii_only:
        text = level_powers(text).translate(_TABLES[language()])
        if not text.isascii():
            text = "".join(c if c.isascii() or "Ё" <= c <= "ё" else "?" for c in text)
    return Text(text, style=style, end="")


def line(*parts: object) -> Text:
    return Text.assemble(*(part if isinstance(part, Text) else plain(part) for part in parts), end="")


def wrap(what: object, width: int, style: str = "") -> Lines:
    text = what if isinstance(what, Text) else plain(what, style)
    return list(map(line, [text] if text.cell_len <= width else text.wrap(_CONSOLE, max(width, 10))))


def paragraphs(items: Iterable[object], width: int, style: str = "") -> Lines:
    return [piece for item in items for piece in wrap(item, width, style)]


def fit(text: Text, width: int) -> Text:
    """Exactly `width` cells; what is cut off is marked."""
    text = text.copy()
    if text.cell_len > width:
        more = plain("…")
        text.truncate(max(width - more.cell_len, 0))
        text = line(text, more)
    text.truncate(width, pad=True)
    return text


def spread(left: object, right: object, width: int) -> Text:
    return line(fit(line(left), width - line(right).cell_len - 1), " ", right)


def columns(rows: Sequence[Sequence[object]], gap: int = 2) -> Lines:
    cells = [[line(cell) for cell in row] for row in rows]
    widths = [max(row[n].cell_len for row in cells if n < len(row)) for n in range(max(map(len, cells), default=0))]
    lines = [
        Text(" " * gap, end="").join(fit(cell, width) for cell, width in zip(row, widths, strict=False))
        for row in cells
    ]
    for each in lines:
        each.rstrip()
    return lines


def padded(lines: Lines, height: int) -> Lines:
    return [*lines[: max(height, 0)], *[Text()] * (height - len(lines))]


def progress(share: float, width: int, style: str = GOOD) -> Text:
    done = int(min(max(share, 0), 1) * width)
    return line(plain(("=" if _ascii_only else "━") * done, style), plain("─" * (width - done), FAINT))


def clock(seconds: float) -> str:
    """A countdown, as 1:05:09 or 5:09."""
    minutes, rest = divmod(max(int(seconds + 0.999), 0), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes >= 60 else f"{minutes}:{rest:02}"


def clipped(lines: Lines, most: int, width: int) -> Lines:
    """No more than `most` lines; the help has the rest."""
    if len(lines) <= most:
        return lines
    last, more = lines[most - 1].copy(), plain(" … F1", FAINT)
    last.truncate(min(last.cell_len, width - more.cell_len))
    return [*lines[: most - 1], fit(line(last, more), width)]


def when(at: datetime) -> Msg:
    """A time by this computer's clock, with its day unless that is today."""
    local = at.astimezone()
    day = [] if local.date() == today() else [moment(local.date())]
    return join(" ", [*day, f"{local:%H:%M}"])
