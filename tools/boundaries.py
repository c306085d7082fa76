"""Holds three rules that the import contracts cannot see. `make lint` runs it.

1. Outside `procedures/steps/`, nothing asks what kind a step is.
2. No logic reads the words of a message.
3. Only `procedures/doubts/` makes a doubt.
"""

import ast
import sys
from collections.abc import Iterator

from procedures.steps.base import Step
from procedures.steps.kinds import KINDS
from tools.catalogue import ROOT, sources

_STEP_CLASSES = {base.__name__ for kind in KINDS.values() for base in kind.__mro__ if issubclass(base, Step)}
_SEARCHES = {"startswith", "endswith", "removeprefix", "removesuffix", "find", "index", "partition", "count"}
# `say` also makes a user's own text safe to show, under these names.
_USERS_TEXT = {"name", "setting", "where"}
# The context is how steps find each other.
_KNOW_KINDS = ("procedures/steps/", "procedures/definition/context.py")
# These may look at words, each for its reason, and decide nothing else by them.
_READ_WORDS = {
    "procedures/definition/faults.py": "gives codes to the sentences that earlier formats stored",
    "chromtui/messages.py": "puts a full stop where a sentence has none",
    "procedures/paperwork/protocol/conditions.py": "puts a unit after a procedure's own bare number",
    "screens/widgets/actions.py": "skips drawing buttons that would look the same",
    "screens/widgets/inputs.py": "picks an answer by the first letter that it shows",
}


def _name(node: ast.AST) -> str:
    """The last part of `a`, `x.a` or `x.a(...)`."""
    if isinstance(node, ast.Call):
        return _name(node.func)
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


def _is_a_step(node: ast.AST) -> bool:
    return _name(node) == "step" or (isinstance(node, ast.Subscript) and _name(node.value) == "plan")


def _asks_a_kind(node: ast.AST) -> bool:
    if isinstance(node, ast.MatchClass):
        return _name(node.cls) in _STEP_CLASSES
    if isinstance(node, ast.Compare | ast.Match | ast.Subscript):
        parts = [node.subject] if isinstance(node, ast.Match) else list(ast.iter_child_nodes(node))
        return any(isinstance(each, ast.Attribute) and each.attr == "kind" and _is_a_step(each.value) for each in parts)
    if not isinstance(node, ast.Call) or not node.args:
        return False
    if _name(node) in ("isinstance", "issubclass"):
        return any(_name(each) in _STEP_CLASSES for each in ast.walk(node.args[1]))
    if _name(node) in ("getattr", "hasattr", "type"):
        return _is_a_step(node.args[0])
    # These two find steps by their kind.
    return _name(node) in ("resting_on", "source") and isinstance(node.func, ast.Attribute)


def _is_words(node: ast.AST) -> bool:
    """Whether it is a message as text: `say(x)`, `freeze(x)`, `x.text("en")`, `x["en"]`, or a method of those."""
    if isinstance(node, ast.Subscript):
        return _is_language(node.slice) or _is_words(node.value)
    if isinstance(node, ast.ListComp | ast.SetComp | ast.GeneratorExp):
        return _is_words(node.elt)
    if not isinstance(node, ast.Call):
        return False
    if _name(node) == "say":
        return _name(node.args[0]) not in _USERS_TEXT
    if _name(node) == "freeze" or (_name(node) == "text" and _has_a_language(node)):
        return True
    return isinstance(node.func, ast.Attribute) and _is_words(node.func.value)


def _is_language(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and node.value in ("en", "ru")


def _has_a_language(call: ast.Call) -> bool:
    return any(_is_language(each) or _name(each) == "lang" for each in call.args)


def _reads_words(node: ast.AST) -> bool:
    if isinstance(node, ast.Compare):
        return any(map(_is_words, (node.left, *node.comparators)))
    if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Attribute):
        return False
    if _name(node.func.value) == "re" and _name(node) in ("search", "match", "fullmatch"):
        return any(map(_is_words, node.args))
    return _name(node) in _SEARCHES and _is_words(node.func.value)


def breaches(name: str, source: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        place = f"{name}:{getattr(node, 'lineno', 0)}"
        if not name.startswith(_KNOW_KINDS) and _asks_a_kind(node):
            yield f"{place}: ask what the step can do (procedures/steps/base.py), and not what kind it is"
        if name not in _READ_WORDS and _reads_words(node):
            yield f"{place}: compare a code or a value, and not the words of a message"
        makes_a_doubt = isinstance(node, ast.Call) and _name(node) in ("Doubt", "Code", "doubt")
        if makes_a_doubt and name.startswith(("procedures/", "screens/")) and not name.startswith("procedures/doubts/"):
            yield f"{place}: a doubt is made in procedures/doubts/, beside its code and its threshold"


def main() -> int:
    found = [each for path in sources() for each in breaches(str(path.relative_to(ROOT)), path.read_text("utf-8"))]
    for breach in found:
        print(breach)
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
