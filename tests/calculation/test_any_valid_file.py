"""A file that validates can be run to a verdict. The files are made at random, and many of them are faulty."""

import os
import random

import pytest

from procedures.paperwork.check.audit import check
from procedures.paperwork.protocol.closing import finish
from procedures.session import demo
from procedures.steps.procedure_file.validation import validate
from tests.calculation.making import install, step
from tests.qualify.demos import demonstrate

# A longer search: SEEDS=20 pytest tests/calculation/test_any_valid_file.py
SEEDS = int(os.environ.get("SEEDS", 1))
UNITS = ["", "", "%", "psi", "°C", "g", "s", "mL/min", "u"]
CITED = ["baseline.noise", "injections.height", "injections.area", "injections.volume", "solution.concentration"]
SUBSTANCE = '[substances.one]\nname = "Вещество"\nrange = ["1 mg/dm3", "10 mg/dm3"]\nsource = "certified"\n'
LIMITS = {"noise": "0.1 pA", "drift": "5 pA/h", "rsd_area": "3 %", "change_area": "5 %", "detection_limit": "5e-12 g/s"}


def formula(dice, names, depth=2):
    if not depth or dice.random() < 0.2:
        return dice.choice([*names, *names, *names, "2", "0"])
    a, b = formula(dice, names, depth - 1), formula(dice, names, depth - 1)
    function = dice.choice(["abs", "mean", "max", "min", "sum", "sd", "rsd", "sqrt", "log10"])
    return dice.choice([f"({a} - {b})", f"({a} + {b})", f"{a} / {b}", f"{a} * {b}", f"{function}({a})", f"-{a}"])


def calculation(dice, name, cited):
    unit, lines = dice.choice(UNITS), []
    names = ["x", "y"][: dice.randint(not cited, 2)]
    for each in names:
        lines.append(f'inputs.{each} = {{ label = "{each}", unit = "{unit}"{dice.choice(["", ", count = 3"])} }}')
    if dice.random() < 0.4:
        lines.append(f'rows = [{{ set = "40 {unit}" }}, {{ set = "100 {unit}" }}]')
        names.append("set")
    shown = dice.choice([unit, unit, "", "%"])
    limits = [
        f'at_least = "{dice.choice([-2, 0, 0.5, 600])} {shown}"',
        f'at_most = "{dice.choice([0, 1, 900])} {shown}"',
    ]
    more = ", ".join([*dice.sample(limits, dice.randint(1, 2)), f"rounded = {dice.choice(['true', 'false'])}"])
    text = formula(dice, names) if not cited else f"{formula(dice, [cited], 1)} / {formula(dice, [cited], 1)}"
    return step(name, "\n".join([*lines, f'results.{name} = {{ formula = "{text}", unit = "{shown}", {more} }}']))


def formulas_alone(dice):
    return "".join(calculation(dice, f"test{n}", None) for n in range(dice.randint(1, 2)))


def every_kind(dice):
    """The usual operations, with any of them or of their limits left out, and now and then two exchanged."""
    least = dice.choice([1, 2, 3])
    steps = [
        step("inspection", 'items = ["Цел"]', "checklist"),
        step("conditions", 'ranges = { temperature = ["15 °C", "25 °C"] }', "conditions"),
        step("baseline", 'duration = "2 min"\n' + dice.choice(["", 'drift = { method = "slope" }']), "baseline"),
        step("solution", "", "solution"),
        step("injections", f'least = {least}\nparameters = ["area"]', "injections"),
        step("detection", "", "detection"),
        calculation(dice, "worked", dice.choice(CITED)),
        step("wait", 'duration = "1 h"', "wait") + step("stability", 'least = 2\nparameters = ["area"]', "stability"),
    ]
    steps = [each for each in steps if dice.random() < 0.7]
    if len(steps) > 1 and dice.random() < 0.3:
        n = dice.randrange(len(steps) - 1)
        steps[n : n + 2] = steps[n + 1], steps[n]
    text = "".join(steps)
    needs = {"noise": "baseline", "drift": "slope", "rsd_area": "injections", "change_area": "stability"}
    limits = (f'{key} = "{limit}"' for key, limit in LIMITS.items() if f'"{needs.get(key, "detection")}"' in text)
    kept = ", ".join(each for each in limits if dice.random() < 0.85)
    return f'limits = {{ {kept} }}\nsubstances = ["one"]\n{SUBSTANCE}{text}'


def valid_files(make, seed, count):
    dice = random.Random(seed)
    while count:
        if validate((path := install(make(dice))).read_bytes()).procedure:
            count -= 1
            yield path.read_text()


@pytest.mark.parametrize("seed", range(2 * SEEDS))
@pytest.mark.parametrize(("make", "count"), [(formulas_alone, 8), (every_kind, 2)])
def test_a_file_that_validates_is_demonstrated_to_a_verdict_and_a_protocol(make, count, seed, monkeypatch):
    monkeypatch.setattr(demo, "_RECORDINGS_S", 0.1)
    monkeypatch.setattr(demo, "_WAITS_S", 0.1)
    for text in valid_files(make, seed, count):
        session = demonstrate("ours")
        assert session.verdict in ("fit", "unfit"), (text, *map(str, session.assessment.problems))
        finish(session, "ru")
        assert check(session.folder) == [], text
