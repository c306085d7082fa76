"""The example of docs/writing-a-procedure.md runs as it is pasted, and the formulas of calculations.md can be read."""

import json
import re

import pytest

from procedures.session import demo
from procedures.steps.calculation.formula import parse_formula
from procedures.steps.calculation.functions import NAMES
from tests.qualify.demos import demonstrate
from tests.support import ROOT, chromtui

PROCEDURE, RECORD = re.findall(r"(?s)```toml\n(.*?)```", (ROOT / "docs" / "writing-a-procedure.md").read_text())


@pytest.fixture(autouse=True)
def pasted(home):
    (home / "procedures").mkdir(parents=True)
    (home / "procedures" / "our-gc.toml").write_text(PROCEDURE)


def test_it_validates_with_no_warning_and_its_record_gives_the_stated_figures(tmp_path):
    checked = chromtui("procedures", "validate")
    assert (checked.returncode, checked.stderr) == (0, "")
    (tmp_path / "trial.toml").write_text(RECORD)
    said = json.loads(chromtui("run", tmp_path / "trial.toml", "--json").stdout)
    assert (said["verdict"], said["doubts"]) == ("fit", [])
    assert (round(said["results"]["oven_error"]["value"], 3), said["results"]["ratio"]["value"]) == (0.402, 250)


def test_its_demonstration_is_fit(monkeypatch):
    monkeypatch.setattr(demo, "_RECORDINGS_S", 0.1)
    session = demonstrate("our-gc")
    assert (session.verdict, session.assessment.doubts) == ("fit", [])


def test_the_reference_names_every_function_and_its_formulas_parse():
    reference = (ROOT / "docs" / "calculations.md").read_text()
    assert [name for name in NAMES if f"`{name}" not in reference] == []
    rules = reference.partition("## Some rules")[2].partition("## In a record")[0]
    formulas = re.findall(r'(?m)^\|[^|]*\| `(?:at_most = ")?([^`"]+)', rules)
    assert len(formulas) == 6 and all(map(parse_formula, formulas))
