"""Reading the small text files that people write: records, procedures and tables."""

import re
import tomllib
from pathlib import Path
from typing import Any

from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, explain

LARGEST_BYTES = 1_000_000


def parse_toml(data: bytes) -> dict[str, Any]:
    content = decode(data)
    if "\ufffd" in content:
        spoilt = Msg("line {n} has a damaged character", "в строке {n} повреждён символ")
        raise UserError(spoilt(n=content.partition("\ufffd")[0].count("\n") + 1))
    try:
        return tomllib.loads(content)
    except (ValueError, RecursionError) as error:
        line = re.search(r"line (\d+)", str(error))
        text = Msg(
            "line {line} is not valid TOML ({detail}); text and quantities go in straight quotes",
            "строка {line} записана не по правилам TOML ({detail}); текст и величины берут в прямые кавычки",
        )
        raise UserError(text(line=line[1] if line else data.count(b"\n") + 1, detail=str(error)[:100])) from None


def read_small(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_BYTES + 1)
    except OSError as error:
        raise explain(error, path) from None
    if len(data) > LARGEST_BYTES:
        raise UserError(Msg("larger than the limit of 1 MB", "больше предельного размера 1 МБ"), path)
    return data
