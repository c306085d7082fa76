"""The theme, and the last resort for a terminal that knows only ASCII."""

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter
from textual.theme import BUILTIN_THEMES, Theme

from screens.text import plain

_BASE = BUILTIN_THEMES["ansi-dark"]
# Text keeps the terminal's own colours, so that a light terminal reads as well as a dark one.
THEME = Theme(
    **vars(_BASE)
    | {
        "name": "chromtui",
        "accent": "ansi_cyan",
        "variables": _BASE.variables
        | {
            **{
                f"{part}-background": "ansi_default" for part in ("block-cursor", "block-cursor-blurred", "block-hover")
            },
            **{f"{part}-foreground": "ansi_default" for part in ("block-cursor", "block-cursor-blurred")},
            "block-cursor-text-style": "reverse",
            "block-cursor-blurred-text-style": "bold",
            "border": "ansi_cyan",
            "border-blurred": "ansi_bright_black",
            "footer-key-foreground": "ansi_cyan",
        },
    }
)
_SHAPES = str.maketrans(
    dict.fromkeys("╭╮╰╯┌┐└┘├┤┬┴┼┏┓┗┛┣", "+")
    | dict.fromkeys("━╌▔▁", "-")
    | dict.fromkeys("┃▌▐▊▎▏▕▂▃▄▅▆▇", "|")
    | {"▼": "v", "▲": "^", "…": "."}
)


class SevenBit(LineFilter):
    """Our own text is spelled out by `plain`. This is for what Textual draws, and for what is typed: cell for cell."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [each if each.text.isascii() else Segment(_narrowed(each.text), *each[1:]) for each in segments]


def _narrowed(text: str) -> str:
    return "".join(plain(character).plain[:1] or " " for character in text.translate(_SHAPES))
