"""Help for whoever writes a procedure."""

import json
import tomllib

import jsonschema
import pytest

from chromtui.messages import UserError
from procedures.session.library import find_procedure, library, load_procedure
from procedures.steps.procedure_file.placeholders import unfilled
from tests.procedures.test_library import SIXTH, own
from tests.qualify.known import GC, LC, MADE_UP
from tests.support import ROOT, chromtui


@pytest.fixture(scope="module")
def schema():
    return jsonschema.Draft202012Validator(json.loads(chromtui("procedures", "schema").stdout))


def test_the_schema_takes_every_valid_file(schema):
    schema.check_schema(schema.schema)
    stored = (ROOT / "tests" / "fixtures").rglob("procedure.toml")
    for text in (SIXTH, MADE_UP, *(path.read_text() for path in (*library()[0].values(), *stored))):
        schema.validate(tomllib.loads(text))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("least = 6", "leest = 6"),
        ('kind = "levels"', 'kind = "level"'),
        ('duration = "20 min"', "duration = 1200"),
        ('duration = "20 min"', 'duration = "20"'),
        ('"volume"]', '"bubbles"]'),
        ('method = "astm"', 'method = "ASTM"'),
        ("example = true", 'example = "maybe"'),
        ('"150 mg/dm3", "300 mg/dm3"', '"150 mg/dm3"'),
    ],
)
def test_the_schema_and_the_program_refuse_alike_and_the_line_is_named(old, new, schema):
    text = find_procedure(GC).read_text()
    line = text.partition(old)[0].count("\n") + 1
    assert not schema.is_valid(tomllib.loads(text.replace(old, new, 1)))
    with pytest.raises(UserError, match=rf"\(line {line}\)$"):
        load_procedure(own(text.replace(old, new, 1)))


def test_a_missing_key_is_placed_at_its_table_whatever_the_line_ends():
    text = SIXTH.replace("least = 3\n", 'help.en = """\nkind = "not a key"\n[[steps]]\n"""\nhelp.ru = "Да"\n')
    line = text.partition('[[steps]]\nid = "three"')[0].count("\n") + 1
    path = own("")
    path.write_bytes(b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode())
    with pytest.raises(UserError, match=rf"steps.3.least: .* \(line {line}\)"):
        load_procedure(path)


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ('{ error = "2 °C" }', '{ error = "2 kPa" }', "limits.error"),
        ('{ error = "2 °C" }', '{ eror = "2 °C" }', "limits.eror"),
        ('limits = { error = "2 °C" }', "", "limits.error"),
        ('{ error = "2 °C" }', '{ spread = "2 °C" }', "readings"),
        ('"60 °C"]', '"60 s"]', "points"),
        ('"60 °C"]', '"60 °C"]\nways = ["mass"]', "ways"),
        ("correlation = 0.99", "correlation = 99", "limits.correlation"),
        ("least_symmetry = 0.8", "least_symmetry = 1.9", "limits"),
    ],
)
def test_a_general_step_that_could_not_be_judged_is_refused(old, new, key):
    with pytest.raises(UserError, match=rf"steps.\d+.{key}: "):
        load_procedure(own(find_procedure(LC).read_text().replace(old, new)))


def test_instructions_follow_the_settings():
    text = find_procedure(GC).read_text().replace("least = 6", "least = 8").replace('"5 min"', '"7.5 min"')
    procedure = load_procedure(own(text))
    assert "8 times" in procedure.step("injections").instruction.en
    assert "через 7,5 мин" in procedure.step("leak").instruction.ru
    assert "0,5; 1; 1,5; 2; 2,5 мкл" in procedure.step("linearity").instruction.ru
    assert not [
        each for path in library()[0].values() for step in load_procedure(path).steps for each in unfilled(step)
    ]


def test_other_braces_stay_plain_text():
    written = "Use {A}, {{x}}, {0}, {, }, {kind}, {leest} and {least.__class__}."
    path = own(SIXTH.replace("Inject.", written))
    assert load_procedure(path).step("three").instruction.en == written
    done = chromtui("procedures", "validate")
    assert done.returncode == 0 and "steps.3.instruction.en: {leest} is no figure" in done.stderr
