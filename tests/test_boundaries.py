"""The lint that keeps kinds of step, wording and doubts in their places can fail."""

import pytest

from tools.boundaries import breaches

BREACHES = [
    "isinstance(step, Series)",
    "isinstance(outcome.step, Wait | Settle)",
    'outcome.step.kind == "solution"',
    'context.plan[name].kind in ("baseline",)',
    "NAMES[step.kind]",
    'getattr(step, "later", False)',
    'context.resting_on(step.id, "stability")',
    "match step:\n case Baseline(): pass",
    'say(note, "en").startswith("The")',
    "fault == freeze(UNPICKED)",
    '"mmHg" in reading.text("en")',
    'entry.fault["en"].lower().endswith("x")',
    're.search("x", say(text))',
    'Doubt("unusual", text)',
    "UNUSUAL.doubt(text)",
]


@pytest.mark.parametrize("source", BREACHES)
def test_a_breach_is_found(source):
    assert len(list(breaches("procedures/paperwork/new.py", source))) == 1


@pytest.mark.parametrize("source", ["step.as_series", '{"kind": step.kind}', 'entry.kind == "amend"', "print(say(x))"])
def test_what_is_allowed_is_none(source):
    assert list(breaches("procedures/paperwork/new.py", source)) == []


def test_steps_may_name_each_others_kinds():
    assert list(breaches("procedures/steps/new.py", 'context.plan[name].kind == "baseline"')) == []
