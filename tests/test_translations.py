"""Every string that a user sees exists in both languages."""

import ast
import gettext
import re
import tomllib

import pytest
from babel.messages.pofile import read_po

from chromtui.locale import CATALOGUE, plural_form, translations
from chromtui.messages import Counted
from tests.support import ROOT
from tools import catalogue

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


def test_the_catalogue_has_every_message_and_no_other():
    assert len(catalogue.extract()[0]) > 2000
    assert list(catalogue.faults()) == []


def test_our_reader_of_the_catalogue_agrees_with_babels():
    assert {key: forms for key, forms in translations().items() if key != "\x04"} == {
        f"{message.context}\x04{message.english}": forms for message, forms in catalogue.read().items()
    }


@pytest.mark.parametrize(
    ("source", "entries", "fault"),
    [
        ('Msg("New words")', "", "has no Russian"),
        ("", 'msgid "Old words"\nmsgstr "Старые слова"', "stale"),
        ('Msg("At {time}")', 'msgid "At {time}"\nmsgstr "В {время}"', "other placeholders"),
        ('Msg("Some words")', 'msgid "Some words"\nmsgstr "Some words"', "not translated"),
        ('Msg("Some words")', '#, fuzzy\nmsgid "Some words"\nmsgstr "Слова"', "has no Russian"),
        ('Msg(f"At {time}")', "", "must be written out"),
    ],
)
def test_a_missing_or_stale_entry_is_a_fault(source, entries, fault, tmp_path):
    (tmp_path / "chromtui" / "locale").mkdir(parents=True)
    (tmp_path / "chromtui" / "words.py").write_text(source)
    (tmp_path / catalogue.CATALOGUE).write_text(entries + "\n", encoding="utf-8")
    (found,) = catalogue.faults(tmp_path)
    assert fault in found


def test_a_count_has_its_plural_in_both_languages():
    said = [[Counted("{n} reading", "{n} readings", n=n).text(lang) for n in (1, 3, 11, 21)] for lang in ("en", "ru")]
    assert said == [
        ["1 reading", "3 readings", "11 readings", "21 readings"],
        ["1 показание", "3 показания", "11 показаний", "21 показание"],
    ]


def test_our_rule_for_plurals_is_the_one_in_the_catalogues_header():
    with CATALOGUE.open("rb") as file:
        stated = gettext.c2py(read_po(file).plural_expr)
    assert [plural_form(n) for n in range(250)] == [stated(n) for n in range(250)]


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
