"""The self-test passes as shipped, and fails on a wrong formula, integrator or procedure."""

import inspect
import math
import shutil
from dataclasses import replace

import pytest

from chromtui.analysis.peaks import find_peaks
from chromtui.metrology import formulas, qualification
from chromtui.store.files import home
from procedures.selftest import formulas as formula_trials
from procedures.selftest import records, report, running, signals
from procedures.session import library
from tests.procedures.test_library import SIXTH, own, sixth_record
from tests.records import F80, write
from tests.support import chromtui


def test_it_passes_and_leaves_the_labs_data_alone(tmp_path):
    own(SIXTH)
    before = sorted(home().rglob("*"))
    done = chromtui("selftest", "--out", tmp_path / "report.md")
    assert done.returncode == 0, [line for line in done.stdout.splitlines() if "FAIL" in line]
    assert all(text in done.stdout for text in (*library.library()[0], "numpy", "Signature", "was not tried"))
    assert (tmp_path / "report.md").read_text() == done.stdout
    assert sorted(set(home().rglob("*")) - {tmp_path / "report.md"}) == before


def test_each_known_answer_is_what_its_arithmetic_gives():
    answers = [each for case in records.cases(records.SHIPPED) for each in case.results.values() if each.by]
    assert len(answers) > 40
    for answer in answers:
        assert eval(answer.by.replace("^", "**"), {"sqrt": math.sqrt}) == pytest.approx(answer.value, 1e-8, 0)


FORMULAS = [
    (module, name)
    for module in (formulas, qualification)
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if function.__module__ == module.__name__ and function.__annotations__["return"] is float
]


@pytest.mark.parametrize(("module", "name"), FORMULAS, ids=[name for _, name in FORMULAS])
def test_a_formula_that_is_slightly_wrong_fails_it(module, name, monkeypatch):
    right = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: 1.001 * right(*given))
    assert not formula_trials.section().passed


def test_a_wrong_integrator_fails_it(monkeypatch, tmp_path):
    monkeypatch.setattr(
        signals, "find_peaks", lambda trace: [replace(p, area=1.01 * p.area) for p in find_peaks(trace)]
    )
    assert sum(not trial.passed for trial in signals.section(tmp_path).trials) == 2


@pytest.fixture
def first_case_only(monkeypatch):
    cases = records.cases
    monkeypatch.setattr(records, "cases", lambda folder: cases(folder)[:1])
    monkeypatch.setattr(signals, "section", lambda folder: formula_trials.section())


def failures(test, procedure):
    (section,) = (each for each in test.sections if procedure in str(each.title))
    return [str(trial.what).strip() for trial in section.trials if not trial.passed]


def test_a_step_that_misuses_a_right_formula_fails_it(monkeypatch, first_case_only):
    monkeypatch.setattr("procedures.steps.series.first.split_ratio", lambda split, column: split / column)
    test = running.selftest()
    assert failures(test, F80) == ["Detection limit, g/s"] and "FAILED" in report.as_text(test)


def test_an_edited_limit_fails_it(monkeypatch, tmp_path, first_case_only):
    copy = shutil.copytree(library.find_procedure(F80).parent, tmp_path / "library")
    (copy / f"{F80}.toml").write_text(
        (copy / f"{F80}.toml").read_text().replace('rsd_area = "3 %"', 'rsd_area = "4 %"')
    )
    monkeypatch.setattr(library, "_BUILT_IN", copy)
    assert failures(running.selftest(), F80) == ["its limit"]


@pytest.mark.parametrize(("value", "failed"), [(1, []), (1.1, ["RSD of height, %"])])
def test_a_lab_can_add_answers_for_its_own_procedure(value, failed, first_case_only):
    (folder := own(SIXTH).with_name("selftest")).mkdir()
    write(sixth_record(), folder)
    case = f'[[cases]]\nrecord = "record.toml"\nverdict = "fit"\nresults.rsd_height = {{ value = {value} }}\n'
    (folder / "answers.toml").write_text(case)
    assert failures(running.selftest(), "made-up") == failed
