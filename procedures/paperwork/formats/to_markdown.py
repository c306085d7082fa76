"""Lays a protocol out as Markdown that also reads well raw, in 80 columns."""

import re
import textwrap
from collections.abc import Sequence

from procedures.definition.blocks import Block

WIDTH = 80
_MARKUP = re.compile(
    r"""[\\`*\[\]<>&|~$@#]
    | (?<![^\W_])_ | _(?![^\W_])            # an underscore inside a word is no emphasis
    | (?<=/)/ | :(?=/)                      # renderers make links of bare addresses
    | (?<=\S)\.(?=[a-z]{2}|рф)""",
    re.VERBOSE | re.IGNORECASE,
)
_BLANK = re.compile(r"(?<!\S)(\\_){3,}(?!\S)")
_OPENS_A_BLOCK = re.compile(r"^(\d*)((?<=\d)[.)](?= |$)|(?<!\d)[-+=_:](?!\d))")
# Spaces at which a line must not break: before a unit, and after a sign of number or limit.
_TIED = re.compile(r"(?<=\d) (?=[^\s\d]{1,8}(?: |$))|(?<=[№≤≥±]) |(?<=\bп\.) |(?<=\bфайл|\bfile) (?=\d)")
_NUMBER = re.compile(r"([≤≥±] )?[-−]?\d+([.,]\d+)?(·10\S+)?( \D+)?|—|")
_HEADINGS = {"title": "# ", "heading": "## ", "annex": "## ", "subheading": "### "}


def render(blocks: Sequence[Block], journal_hash: str) -> str:
    parts: list[str] = []
    bullet = ""
    for block in blocks:
        lines = _lines(block, journal_hash)
        # Two lists in a row would be rendered as one, unless their bullets differ.
        bullet = ("*" if bullet == "-" else "-") if lines[0].startswith("- ") else ""
        parts.append("\n".join(bullet + line[1:] if bullet and line.startswith("- ") else line for line in lines))
    return "\n\n".join(parts) + "\n"


def _lines(block: Block, journal_hash: str) -> list[str]:
    match block.kind:
        case "title" | "heading" | "annex" | "subheading":
            return [_HEADINGS[block.kind] + _escape(block.text)]
        case "banner":
            return [f"> {line}" for line in _strong(block.text)]
        case "strong":
            return _strong(block.text)
        case "items" | "fields":
            return [line for row in block.rows for line in _item(": ".join(row))]
        case "signature" | "letterhead":
            return "\n\n".join("\n".join(_wrap(row[0])) for row in block.rows).split("\n")
        case "table" | "across":
            return _table(block.rows)
        case "results":
            return _results(block)
        case "roster":
            return _roster(block.rows)
        case "formula":
            return [f"`{block.text}`"]
        case "listing" | "plot":
            return _fenced([row[0] for row in block.rows])
        case "seal":
            return [*_wrap(block.text), "", *_fenced([journal_hash])]
    return _wrap(block.text)


def _escape(text: str) -> str:
    escaped = _MARKUP.sub(lambda found: "\\" + found[0], text)
    return _BLANK.sub(lambda found: found[0].replace("\\", ""), escaped)


def _wrap(text: str, width: int = WIDTH) -> list[str]:
    # One column is kept for the backslash that a line's first character may need.
    lines = textwrap.wrap(_TIED.sub("\0", _escape(text)), width - 1, break_long_words=False, break_on_hyphens=False)
    return [_OPENS_A_BLOCK.sub(r"\1\\\2", line.replace("\0", " ")) for line in lines] or [""]


def _strong(text: str) -> list[str]:
    return ("**" + "\n".join(_wrap(text, WIDTH - 6)) + "**").split("\n")


def _item(text: str, level: int = 0) -> list[str]:
    lines = _wrap(text, WIDTH - 2 - 2 * level)
    return ["  " * level + ("  " if number else "- ") + line for number, line in enumerate(lines)]


def _roster(rows: Sequence[Sequence[str]]) -> list[str]:
    lines = []
    for name, *cells in rows[1:]:
        lines += _item(name)
        lines += [line for pair in zip(rows[0][1:], cells, strict=True) for line in _item(": ".join(pair), level=1)]
    return lines


def _results(block: Block) -> list[str]:
    """The documents' terms are too long for a table of 80 columns, so each result is a line under its operation."""
    heading, *rows = block.rows
    assert block.drawing
    lines = []
    for (label, *figures, mark), level in zip(rows, block.drawing["levels"], strict=True):
        named = [f"{name.lower()} {cell}" for name, cell in zip(heading[1:], figures, strict=False) if cell]
        text = " — ".join(filter(None, [": ".join(filter(None, [label, ", ".join(named)])), mark]))
        lines += _item(text, level)
    return lines


def _fenced(lines: list[str]) -> list[str]:
    fence = "`" * max([3, *(len(run) + 1 for line in lines for run in re.findall("`+", line))])
    return [fence + "text", *lines, fence]


def numeric(column: Sequence[str]) -> bool:
    """Whether a column, under its heading, holds figures and so is aligned right."""
    return all(_NUMBER.fullmatch(cell) for cell in column[1:])


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    columns = list(zip(*([_escape(cell) for cell in row] for row in rows), strict=True))
    widths = [max(2, *map(len, column)) for column in columns]
    pad = " " if sum(widths) + 3 * len(widths) < WIDTH else ""
    if sum(widths) + len(widths) >= WIDTH:
        # A Markdown cell cannot be wrapped, so a table this wide becomes a list.
        named = ([f"{name}: {cell}" for name, cell in zip(rows[0], row, strict=True) if cell] for row in rows[1:])
        return [line for cells in named for line in _item("; ".join(cells))]
    laid = []
    for column, width in zip(columns, widths, strict=True):
        right = numeric(column)
        head, *body = (pad + (cell.rjust(width) if right else cell.ljust(width)) + pad for cell in column)
        laid.append([head, "-" * (len(head) - 1) + (":" if right else "-"), *body])
    return [f"|{'|'.join(row)}|" for row in zip(*laid, strict=True)]
