"""Makes a copy of the program in which every message has other words, in both languages."""

import ast
import re
import shutil
import string

from tools import catalogue

_ALPHABETS = (string.ascii_lowercase, "абвгдежзийклмнопрстуфхцчшщъыьэюя")
_SHIFTED = str.maketrans(
    {a: b for abc in _ALPHABETS for each in (abc, abc.upper()) for a, b in zip(each, each[1:] + each[0], strict=True)}
)


def reworded(template):
    """No word, first letter, last letter or order of placeholders is left as it was."""
    parts = re.split(r"(\{\w*\})", template)
    return "Zz " + " ".join(part if part.startswith("{") else part.translate(_SHIFTED) for part in parts[::-1]) + " zZ"


def reworded_copy(folder):
    for package in catalogue.PACKAGES:
        shutil.copytree(catalogue.ROOT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__"))
    for path in catalogue.sources(folder):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        if calls := list(catalogue.message_calls(tree)):
            for call in calls:
                # A second argument is a plural, or else a context that nobody sees.
                for literal in call.args if call.func.id == "Counted" else call.args[:1]:
                    literal.value = reworded(literal.value)
            path.write_text(ast.unparse(tree), encoding="utf-8")
    russian = {
        each._replace(english=reworded(each.english), plural=each.plural and reworded(each.plural)): [
            reworded(form) for form in forms
        ]
        for each, forms in catalogue.read().items()
    }
    catalogue.write({each: [] for each in russian}, russian, folder)
    return folder
