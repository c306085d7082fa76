"""Keeps the Russian catalogue abreast of the messages in the source.

`python -m tools.catalogue` adds the new messages and drops the unused ones. With `--check` it only lists the faults.
"""

import ast
import io
import re
import string
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parent.parent
PACKAGES = ("chromtui", "hardware", "procedures", "screens")
CATALOGUE = "chromtui/locale/ru.po"
# These are kept by hand, and hold only the messages that a qualification words otherwise.
VARIANTS = ("chromtui/locale/en@qualification.po", "chromtui/locale/ru@qualification.po")
_HEADER = """\
# The Russian of chromtui. The English stands in the source.
# Keep each {name} in braces as it is: a figure or a name is put there.
# A message with a count has three forms: for 1 and 21, for 2 to 4, and for 5 to 20.
"""
_FIELDS = """\
msgid ""
msgstr ""
"Project-Id-Version: chromtui\\n"
"Language: ru\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Content-Transfer-Encoding: 8bit\\n"
"Plural-Forms: nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && "
"n%10<=4 && (n%100<12 || n%100>14) ? 1 : 2);\\n"

"""
# What is rightly the same in both languages, or in English on the Russian screen.
_NOT_RUSSIAN = {"English"}


class Message(NamedTuple):
    context: str
    english: str
    # The English for more than one, where the message has a count.
    plural: str = ""

    @property
    def id(self) -> str | tuple[str, str]:
        return (self.english, self.plural) if self.plural else self.english


def sources(root: Path = ROOT) -> Iterator[Path]:
    for package in PACKAGES:
        yield from sorted((root / package).rglob("*.py"))


def message_calls(tree: ast.AST) -> Iterator[ast.Call]:
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    named = (call for call in calls if isinstance(call.func, ast.Name) and call.func.id in ("Msg", "Counted"))
    yield from sorted(named, key=lambda call: (call.lineno, call.col_offset))


def message_of(call: ast.Call) -> Message | None:
    """None where its words are not written out, so that no catalogue could hold them."""
    texts = [each.value for each in call.args if isinstance(each, ast.Constant) and isinstance(each.value, str)]
    if not texts or len(texts) < len(call.args):
        return None
    if isinstance(call.func, ast.Name) and call.func.id == "Counted":
        return Message("", *texts)
    return Message("".join(texts[1:]), texts[0])


def extract(root: Path = ROOT) -> tuple[dict[Message, list[str]], list[str]]:
    """Each message with the files that have it, and the places of those that are not written out."""
    found: dict[Message, list[str]] = {}
    computed = []
    for path in sources(root):
        name = str(path.relative_to(root))
        for call in message_calls(ast.parse(path.read_text(encoding="utf-8"))):
            if not (message := message_of(call)):
                computed.append(f"{name}:{call.lineno}")
            elif name not in found.setdefault(message, []):
                found[message].append(name)
    return found, computed


def read(root: Path = ROOT, catalogue: str = CATALOGUE) -> dict[Message, list[str]]:
    """The Russian forms of each message. One that is marked fuzzy counts as having none."""
    with (root / catalogue).open("rb") as file:
        entries = [entry for entry in read_po(file, abort_invalid=True) if entry.id]
    return {
        Message(entry.context or "", *_listed(entry.id)): [] if entry.fuzzy else _listed(entry.string or "")
        for entry in entries
    }


def _listed(texts: str | tuple[str, ...] | list[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def write(messages: dict[Message, list[str]], russian: dict[Message, list[str]], root: Path = ROOT) -> None:
    catalogue, written = Catalog(locale="ru"), io.BytesIO()
    for message, files in messages.items():
        forms = russian.get(message) or [""] * (3 if message.plural else 1)
        string = tuple(forms) if message.plural else forms[0]
        entry = catalogue.add(message.id, string, [(name, 0) for name in files], context=message.context or None)
        # Babel guesses at the placeholders' style, and takes any per cent sign for one. `faults` checks them.
        entry.flags.clear()
    write_po(written, catalogue, width=118, omit_header=True, include_lineno=False)
    (root / CATALOGUE).write_text(_HEADER + _FIELDS + written.getvalue().decode().rstrip() + "\n", encoding="utf-8")


def placeholders(template: str) -> set[str]:
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def faults(root: Path = ROOT) -> Iterator[str]:
    (messages, computed), russian = extract(root), read(root)
    yield from (f"{place}: a message's words must be written out" for place in computed)
    yield from (f"stale: “{each.english}” is no longer in the source" for each in russian if each not in messages)
    for message, files in messages.items():
        if fault := _fault(message, russian.get(message, [])):
            yield f"{files[0]}: “{message.english}” {fault}"
    for variant in VARIANTS:
        for message, forms in read(root, variant).items() if (root / variant).exists() else ():
            if message not in messages:
                yield f"{variant}: “{message.english}” is no longer in the source"
            elif not forms or placeholders(forms[0]) != placeholders(message.english):
                yield f"{variant}: “{message.english}” has other placeholders"


def _fault(message: Message, forms: list[str]) -> str:
    if len(forms) != (3 if message.plural else 1) or not all(forms):
        return "has no Russian"
    if any(placeholders(form) != placeholders(message.plural or message.english) for form in forms):
        return "has other placeholders in Russian"
    has_words = re.search(r"\b[A-Za-z][a-z]{3,}\b", re.sub(r"\{\w*\}|`[^`]*`", "", message.english))
    if has_words and not all(re.search("[а-яё]", form, re.IGNORECASE) or form in _NOT_RUSSIAN for form in forms):
        return "is not translated"
    return ""


def main() -> int:
    if "--check" not in sys.argv:
        write(extract()[0], read())
    found = list(faults())
    for fault in found:
        print(fault)
    if found:
        first = "Run `make catalogue`, and fill" if "--check" in sys.argv else "Fill"
        print(f"{first} in what is empty in {CATALOGUE}.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
