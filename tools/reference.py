"""Writes the parts of the docs that the code already knows, so that they cannot go stale.

`python -m tools.reference` puts each between its marks. A test fails where a page differs.
"""

import pkgutil
import re
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from procedures import doubts
from procedures.doubts.code import Code

DOCS = Path(__file__).parent.parent / "docs"


def doubt_codes() -> list[Code]:
    modules = (import_module(f"{doubts.__name__}.{each.name}") for each in pkgutil.iter_modules(doubts.__path__))
    found = {
        code for module in modules for name, code in vars(module).items() if isinstance(code, Code) and name[0] != "_"
    }
    return sorted(found, key=lambda code: code.name)


def _doubts() -> str:
    rows = (f"| `{code.name}` | {code.reason} |" for code in doubt_codes())
    return "\n".join(["| Code | When it is raised |", "|---|---|", *rows])


PARTS: dict[str, Callable[[], str]] = {"doubts.md": _doubts}


def regenerated(page: str) -> str:
    between_marks = re.compile(r"(?<=<!-- generated -->\n).*(?=<!-- end -->)", re.DOTALL)
    return between_marks.sub(lambda _: PARTS[page]() + "\n", (DOCS / page).read_text(encoding="utf-8"))


if __name__ == "__main__":
    for name in PARTS:
        (DOCS / name).write_text(regenerated(name), encoding="utf-8")
