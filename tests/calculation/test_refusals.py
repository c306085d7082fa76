"""What a calculation's file or record is refused for, and what voids its step."""

import re

import pytest

from tests.calculation.making import faults, install, judged, record_file, step
from tests.calculation.test_outside_rules import LEAK, OVEN, SOLUTION
from tests.reference.making import each
from tests.support import chromtui

INPUTS = """
inputs.p = { label = "Давление", unit = "psi" }
inputs.t = { label = "Температура", unit = "°C" }
inputs.many = { label = "Показания", unit = "psi", count = 3 }
inputs.two = { label = "Пара", unit = "psi", count = 2 }
"""


def with_result(formula, rest='unit = "psi", at_most = "1 psi"'):
    return step("test", f"{INPUTS}results.r = {{ formula = '{formula}', {rest} }}")


@each(
    ("formula", "words"),
    {
        "an import": ('__import__("os").getcwd()', "cannot be read"),
        "a call of Python's": ('open("x")', "there is no function “open”"),
        "an attribute": ("p.__class__", "no earlier step"),
        "an index": ("many[0]", "cannot be read"),
        "a lambda": ("(lambda: p)()", "cannot be read"),
        "a comparison": ("p < 1", "cannot be read"),
        "a comment": ("p # - p", "cannot be read"),
        "a tower of powers": ("p * 9**9**9", "too large"),
        "a long one": ("p" + " + p" * 200, "longer than 500 characters"),
        "a deep one": ("-" * 40 + "p", "too deep"),
        "very many brackets": ("(" * 240 + "p" + ")" * 240, "too deep"),
        "a division by a written zero": ("p / (1 - 1)", "divides by zero"),
        "one that never has a value": ("p * p / (p - p)", "no figures were found"),
        "a decimal comma": ("0,5 * p", "with a point"),
        "a unit in it": ("p - 2 psi", "no units in it"),
        "a misspelt name": ("mean(meny)", "is it “many”?"),
        "unlike units added": ("p + t", "cannot be added"),
        "another unit than the result's": ("p * p", "cannot be shown in psi"),
        "a logarithm of a pressure": ("p * log10(p)", "takes a plain number"),
        "lists of two lengths": ("many - two", "lists of 2 and of 3 items"),
        "the scatter of one figure": ("sd(p)", "a list of at least two"),
    },
)
def test_a_formula_is_refused_when_the_file_is_read(formula, words):
    (fault,) = faults(with_result(formula))
    assert words in fault and "in the step “test”" in fault


@each(
    ("formula", "rest", "words"),
    {
        "a limit in another unit": ("p", 'unit = "psi", at_most = "1 °C"', "the limit is"),
        "a bare limit, which would be 200 %": ("p / p", 'unit = "%", at_most = 2', "the unit is missing"),
        "limits that cross": ("p", 'unit = "psi", at_least = "2 psi", at_most = "1 psi"', "nothing could pass"),
        "no unit for a pressure": ("p", "at_most = 1", "needs a `unit`"),
        "a float has lost its last zeros": ("p / p", "at_most = 2.0, rounded = true", "write the limit in quotes"),
        "two temperatures added": ("t + t", 'unit = "°C", at_most = "1 °C"', "adds temperatures"),
        "no limit anywhere": ("p", 'unit = "psi"', "nothing could be concluded"),
    },
)
def test_a_limit_is_refused_when_the_file_is_read(formula, rest, words):
    assert words in faults(with_result(formula, rest))[0]


FAULTY = (
    LEAK.replace("after - before", "after - befor").replace('"0.5 psi"', '"0.5 kg"')
    + OVEN.replace("count = 3", "count = 0").replace("kind =", 'clouse = "2"\nkind =')
    + step("series", 'least = "six"', "injections")
    + step("end", "", "calculus")
)


@pytest.mark.parametrize(("lang", "line", "in_step"), [("en", "line", "step “{}”"), ("ru", "строка", "«{}»")])
def test_every_fault_is_listed_in_one_run_with_its_line_and_its_step(lang, line, in_step):
    lines = install(FAULTY).read_text().splitlines()
    wanted = [
        ("leak", "befor"),
        ("leak", "0.5 kg"),
        ("oven", "clouse"),
        ("oven", "count = 0"),
        ("series", '"six"'),
        ("end", "calculus"),
    ]
    found = faults(FAULTY, "--lang", lang)
    assert len(found) == len(wanted)
    for fault, (name, text) in zip(found, wanted, strict=True):
        number = next(n for n, each in enumerate(lines, 1) if re.search(rf"{text}(?!\w)", each))
        assert f"{line} {number})" in fault and in_step.format(name) in fault
        # The validation library's own words are English.
        assert "Input should" not in fault and (lang == "en" or re.search("[а-я]{4}", fault.partition(",")[0]))


def test_a_division_by_zero_voids_the_step():
    said = judged(with_result("p / mean(two)", "at_most = 1"), RECORD.format(p="1 psi", two=["1 psi", "-1 psi"]))
    assert said["verdict"] == "incomplete" and "has no value with these figures" in said["problems"][0]


RECORD = '[test]\np = "{p}"\nt = "20 °C"\nmany = ["1 psi", "1.1 psi", "1.2 psi"]\ntwo = {two}'


@each(
    ("table", "words"),
    {
        "a row too few": ('reading = [["101 °C", "101.1 °C", "101.2 °C"]]', "1 item, but the step has 2 rows"),
        "another kind of unit": ('reading = [["1 psi", "1 psi", "1 psi"], ["1 psi", "1 psi", "1 psi"]]', "psi"),
        "a reading too few": ('reading = [["101 °C", "101.1 °C"], ["231 °C", "231 °C"]]', "3 values are needed"),
        "a misspelt name": ('readings = [["101 °C"]]', "readings"),
    },
)
def test_a_record_that_does_not_fit_the_sheet_is_never_fit(table, words):
    install(OVEN)
    done = chromtui("run", record_file(f"[oven]\n{table}"))
    assert done.returncode in (2, 3) and words in done.stdout + done.stderr


@each(
    ("rows", "code"),
    {
        "a slipped point in one reading": ([[101.4, 10.15, 101.6], [230.9, 231.0, 231.1]], "far-from-others"),
        "the set points copied": ([[100, 100, 100], [230, 230, 230]], "equals-nominal"),
        "the rows exchanged": ([[230.9, 231.0, 231.1], [101.4, 101.5, 101.6]], "far-from-limit"),
    },
)
def test_a_slip_is_doubted(rows, code):
    said = judged(OVEN, f"oven.reading = {[[f'{each} °C' for each in row] for row in rows]}")
    assert any(code in doubt["id"] for doubt in said["doubts"])


def test_good_work_is_not_doubted():
    tables = 'oven.reading = [["99.8 °C", "99.8 °C", "99.8 °C"], ["230 °C", "230.1 °C", "230 °C"]]\n'
    said = judged(LEAK + OVEN, tables + 'leak = { before = "25 psi", after = "25 psi" }')
    assert (said["verdict"], said["doubts"]) == ("fit", [])


LEAST = step(
    "least",
    """
constants = { noise = "1 nS/cm" }
inputs.c = { label = "Концентрация", unit = "mg/L" }
inputs.h = { label = "Высота", unit = "µS/cm", count = 2 }
results.least = { formula = "3 * noise * c / mean(h)", unit = "µg/L", at_most = "20 µg/L" }
""",
)


@each(
    ("c", "h", "verdict", "codes"),
    {
        "sound": ("10 mg/L", 3, "fit", []),
        "a negative concentration": ("-10 mg/L", 3, "incomplete", []),
        "a concentration of zero": ("0 mg/L", 3, "fit", ["passes-by-sign"]),
        "a negative height": ("10 mg/L", -3, "fit", ["passes-by-sign"]),
        "a wrong prefix beside a mean": ("10 µg/L", 3, "fit", ["far-from-limit"]),
    },
)
def test_a_slip_that_would_flatter_a_product_does_not_pass_in_silence(c, h, verdict, codes):
    said = judged(LEAST, f'least = {{ c = "{c}", h = ["{h} µS/cm", "{h * 1.01:.2f} µS/cm"] }}')
    assert said["verdict"] == verdict
    assert [code for code in codes for doubt in said["doubts"] if code in doubt["id"]] == codes
    assert len(said["doubts"]) == len(codes)


@pytest.mark.parametrize(
    ("unit", "typed", "value"),
    [
        ("mPa", "0.02 Pa", 20),
        ("мПа", "0,02 Па", 20),
        ("mM", "0.002 mol/L", 2),
        ("nM", "0.003 µM", 3),
        ("mS", "400 µS", 0.4),
        ("mTorr", "0.012 Torr", 12),
        ("nm", "6561 Å", 656.1),
        ("µS/m", "0.003 µS/cm", 0.3),
        ("nS/(cm·h)", "0.008 µS/cm/h", 8),
        ("mg/(L·h)", "0.5 mg/L/min", 30),
    ],
)
def test_a_unit_is_never_taken_for_one_that_differs_from_it_in_case_or_brackets(unit, typed, value):
    body = f"""
inputs.x = {{ label = "x", unit = "{unit}" }}
results.y = {{ formula = "x", unit = "{unit}", at_most = "1000 {unit}" }}
"""
    said = judged(step("test", body), f'test.x = "{typed}"')
    assert said["results"]["y"]["value"] == pytest.approx(value)


def test_a_unit_that_would_be_misread_is_refused():
    found = faults(step("test", 'inputs.x = { label = "x", unit = "S" }\nresults.y = { formula = "x", at_most = 1 }'))
    assert "“S” would be read as s" in found[0]


@each(
    ("unit", "formula", "limit", "typed", "code"),
    {
        "a time that makes a flow negative": ("s", "1 / (x / one)", "at_least = -9", "-20 s", "negative-size"),
        "a width that widens a resolution": ("min", "one / (x + one)", "at_least = 1.5", "-0.5 min", "negative-size"),
        "a signed reading": ("mV", "x / one", "at_least = -2, at_most = 2", "-0.5 mV", None),
        "a signed reading with one limit": ("mV", "x / one", "at_most = 2", "-5 mV", "passes-by-sign"),
    },
)
def test_a_minus_is_doubted_only_where_it_is_unlikely_or_flatters(unit, formula, limit, typed, code):
    body = f"""
constants.one = "1 {unit}"
inputs.x = {{ label = "x", unit = "{unit}" }}
results.y = {{ formula = "{formula}", {limit} }}
"""
    said = judged(step("test", body), f'test.x = "{typed}"')
    assert [doubt["id"].rpartition(".")[2] for doubt in said["doubts"]] == [code] * bool(code)


def test_a_solution_within_the_documents_own_range_is_not_doubted():
    steps = 'substances = ["control"]\n' + SOLUTION.replace("0.05 mg/dm3", "0.001 mg/dm3") + LEAK
    tables = 'solution.certified = { concentration = "0.005 mg/dm3", error = "2 %" }\n'
    said = judged(steps, tables + 'leak = { before = "25 psi", after = "24.9 psi" }')
    assert (said["verdict"], said["doubts"]) == ("fit", [])
