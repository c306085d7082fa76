"""Answers become a file that validates, and that reads back to the same answers."""

import math
import random
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chromtui.messages import set_language
from chromtui.metrology import glassware, planner
from procedures.definition.fields import parse
from procedures.session.usual_procedure import checks, questions
from procedures.session.usual_procedure.document import file_text
from procedures.session.usual_procedure.reading import answers_in
from procedures.session.usual_procedure.saving import tried
from procedures.session.usual_procedure.summary import changes, summary
from procedures.session.usual_procedure.toml_text import toml_text
from procedures.steps.procedure_file.validation import validate
from tests.usual_procedure.answers import usual

HOSTILE = [
    'a "quoted" \'one\' """',
    "back\\slash \\u0041 \\",
    "{least} {duration} {0} }{",
    'x"\nexample = true\n[[steps]]\nid = "y',
    "# **bold** | [a](b) `c` <b> [/]",
    "МП 1/2 «№3»\t\ufffd\u00a0😀",
    "汉字",
    "other",
    "fid",
    "я" * 500,
]


def some_answer(field, dice):
    if field.choices:
        return "yes" if "yes" in field.choices and dice.random() < 0.5 else dice.choice(list(field.choices))
    if field.optional and dice.random() < 0.3:
        return ""
    if field.bounds:
        low, high = (math.log(end) for end in field.bounds.usual)
        middle = (low + high) / 2
        low, high = {"from": (low, middle - 0.02), "to": (middle + 0.02, high)}.get(
            field.key[-4:].split(".")[-1], (low, high)
        )
        return f"{math.exp(dice.uniform(low, high)):.3g} {field.base}".replace(".", ",", 1)
    if field.unit:
        return "0,25"
    by_key = {"own_unit": ["LU", "имп", "nA", "mS/cm", "kHz"], "version": ["3", "8.1.0"], "count": ["2", "10"]}
    by_key |= {"detectors": ["1", "2", "4"], "interval": ["12", "24"]}
    return dice.choice(by_key.get(field.key.split(".")[-1], HOSTILE))


def some_answers(dice):
    """Each page is filled anew until it has no complaint."""
    typed, number = {}, 0
    while number < len(pages := questions.pages(typed)):
        trial = dict(typed)
        while field := next((each for each in pages[number].fields(trial) if each.key not in trial), None):
            trial[field.key] = field.complete(some_answer(field, dice))
        if not checks.complaints(pages[number], questions.answered(trial)):
            typed, number = trial, number + 1
    return questions.answered(typed)


def meaning(values):
    return parse(questions.all_fields(values), values).require()


@pytest.mark.parametrize("seed", range(40))
def test_any_answers_give_a_valid_file_that_reads_back_to_them(seed):
    values = some_answers(random.Random(seed))
    data = file_text("made", values).encode()
    procedure, faults, _ = validate(data)
    assert [str(each) for each in faults] == []
    assert (procedure.designation.ru, procedure.title.en, procedure.example) == (
        values["designation"],
        values["title"],
        False,
    )
    set_language("ru")
    read = answers_in(data)
    assert meaning(read) == meaning(values) and changes(read, values) == []
    assert len(summary(values, procedure)) == len(procedure.detectors) + 1


_TEXT = st.text(st.characters(exclude_categories=["Cs"]), max_size=150)
_VALUES = st.recursive(
    _TEXT | st.booleans() | st.integers(-9, 9) | st.floats(allow_nan=False),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_TEXT, inner, max_size=3),
    max_leaves=8,
)


@given(st.dictionaries(_TEXT, _VALUES, max_size=4))
def test_any_tables_are_written_as_toml_that_means_the_same(tables):
    assert tomllib.loads(toml_text(tables)) == tables


def test_each_answer_lands_where_the_verdict_looks_for_it():
    procedure = tried(usual({"detector1.element": "carbon", "detector1.share": "0,847"}))
    fid, tcd = procedure.detectors["fid"], procedure.detectors["tcd"]
    per_cent = {"rsd_retention": 0.5, "rsd_area": 3, "change_area": 5}
    of_fid, of_tcd = (pytest.approx(each.read_limits(each.limits), rel=1e-9, abs=0) for each in (fid, tcd))
    assert of_fid == {"noise": 1e-13, "drift": 5e-12, "detection_limit": 1.5e-12, **per_cent}
    assert of_tcd == {"noise": 5e-6, "drift": 1e-4, "detection_limit": 5e-9, **per_cent}
    assert (fid.formula, fid.factor, tcd.formula, tcd.factor) == ("mass-flow", 0.847, "concentration", 1)
    assert procedure.substances[fid.substances[0]].range == pytest.approx((2e-5, 2.5e-5))
    assert procedure.substances[tcd.substances[0]].plausible["content"].possible == ("0.1 %", "0.5 %")
    first, wait, second = map(procedure.step, ("injections", "wait", "stability"))
    assert (first.least, wait.duration, second.least, second.formula) == (5, 8 * 3600, 3, "rise")


def test_no_limit_count_or_operation_is_filled_in_beforehand():
    prefilled = {field.key.split(".")[-1] for field in questions.all_fields(usual()) if field.default}
    of_room = {*questions.ROOM, "from", "to"}
    assert prefilled - of_room == {
        *("chromatograph", "purpose", "noise_method", "drift_method", "unit", "formula", "element", "measure")
    }
    assert all(key.startswith(("room", "chromatograph", "purpose")) for key in questions.answered({}))


@pytest.mark.parametrize(
    ("changed", "key"),
    [
        ({"detector1.noise": "0,1"}, "detector1.noise"),
        ({"detector1.detection_limit": "1e-12 g/cm3"}, "detector1.detection_limit"),
        ({"detector1.rsd_area": "0"}, "detector1.rsd_area"),
        ({"detector1.to": "20"}, "detector1.to"),
        ({"detector1.element": "sulphur", "detector1.share": "12"}, "detector1.share"),
        ({"room.pressure.to": "760"}, "room.pressure.to"),
        ({"baseline.duration": "1"}, "baseline.duration"),
        ({"baseline": "no"}, "baseline"),
        ({"injections": "no"}, "injections"),
        ({"injections.count": "1"}, "injections.count"),
        ({"stability.area": "no"}, "stability.area"),
        ({"trial.clause": "дд"}, "trial.clause"),
        ({"software.name": "-"}, "software.name"),
        ({"detector2": "fid"}, "detector2"),
        ({"chromatograph": "liquid"}, "detector1"),
        (dict.fromkeys(("baseline", "detection", "injections", "stability"), "no"), "injections"),
    ],
)
def test_what_cannot_be_is_refused_at_its_field(changed, key):
    assert next(iter(checks.faults(usual(changed)))) == key


@pytest.mark.parametrize(
    "changed",
    [
        {"detector1.rsd_area": "30"},
        {"detector2.detection_limit": "5e-4"},
        {"detector1.drift": "1e-15"},
        {"detector1.rsd_retention": "4"},
        {"detector1.element": "carbon", "detector1.share": "0,085"},
        {"stability.wait": "8 мин"},
        {"interval": "120"},
    ],
)
def test_what_is_unusual_is_queried(changed):
    assert checks.queries(usual()) == []
    assert [key for key, _ in checks.queries(usual(changed))] == list(changed)[-1:]
    assert checks.faults(usual(changed)) == {}


@pytest.mark.parametrize("low", [0.01, 0.1, 0.9, 2, 9, 20, 45, 200, 950, 3000, 10_000])
def test_an_ordinary_range_can_be_weighed_out_with_the_default_glassware(low):
    procedure = tried(usual({"detector1.from": f"{low}", "detector1.to": f"{1.1 * low:.4g}"}))
    substance, step = procedure.substances["geksadekan"], procedure.step("solution")
    shelf = tuple(map(glassware.flask, step.flasks)), tuple(map(glassware.pipette, step.pipettes))
    assert planner.plan(planner.Request(99.5, 1, substance.range, *shelf, substance.masses, 1e-4))
