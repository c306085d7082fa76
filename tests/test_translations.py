"""Every string that a user sees exists in both languages."""

import ast
import re
import string
import tomllib

from tests.support import ROOT

SOURCES = [
    path for package in ("chromtui", "screens", "procedures", "hardware") for path in (ROOT / package).rglob("*.py")
]
# Calls whose arguments reach the user as they stand.
SHOWING = {
    "UserError",
    "Unusable",
    "Action",
    "Key",
    "plain",
    "tell",
    "show",
    "warn",
    "paragraphs",
    "join",
    "line",
    "Table",
    "Check",
}


def calls(*names):
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", "")) in names:
                yield f"{path.relative_to(ROOT)}:{node.lineno}", node


def placeholders(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def has_words(text):
    return bool(re.search(r"\b[A-Za-z][a-z]{3,}\b", re.sub(r"\{\w*\}|`[^`]*`", "", text)))


def test_every_message_has_its_russian_with_the_same_placeholders():
    pairs = [
        (where, *(each.value for each in node.args))
        for where, node in calls("Msg")
        if node.args and all(isinstance(a, ast.Constant) for a in node.args)
    ]
    assert len(pairs) > 500
    # The one key that names the other language.
    untranslated = [
        where for where, en, ru in pairs if has_words(en) and not re.search("[а-яё]", ru, re.I) and ru != "English"
    ]
    unlike = [where for where, en, ru in pairs if placeholders(en) != placeholders(ru) and "english" not in en]
    assert (untranslated, unlike) == ([], [])


def test_no_bare_sentence_reaches_the_user():
    bare = [
        (where, each.value)
        for where, node in calls(*SHOWING)
        for argument in node.args
        for each in (argument.elts if isinstance(argument, ast.List) else [argument])
        if isinstance(each, ast.Constant)
        and isinstance(each.value, str)
        and re.search(r"[^\W\d_]{3,} [^\W\d_]{2,}", each.value)
    ]
    assert bare == []


def texts(value):
    if isinstance(value, dict) and "en" in value:
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from texts(each)


def test_the_procedures_are_in_both_languages():
    found = [
        text
        for path in (ROOT / "procedures" / "library").glob("*.toml")
        for text in texts(tomllib.loads(path.read_text()))
    ]
    assert len(found) > 200
    assert [
        text for text in found if not re.search("[а-яё]", text["ru"], re.I) or re.search("[а-я]{3}", text["en"])
    ] == []
