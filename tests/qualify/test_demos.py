"""Demonstrations of the general kinds and of a lab's own procedure, through the real recorder."""

import pytest

from procedures.session import demo
from tests.procedures.test_library import own
from tests.qualify.demos import demonstrate, offered
from tests.qualify.known import GC, LC, MADE_UP


@pytest.fixture(autouse=True)
def hurry(monkeypatch):
    monkeypatch.setattr(demo, "_RECORDINGS_S", 0.1)


@pytest.mark.parametrize(
    ("procedure", "fault", "failing"),
    [
        (GC, "set-point", "change_leak"),
        (LC, "set-point", "flow_error"),
        (LC, "tailing", "symmetry"),
        (LC, "carry-over", "carry_over"),
    ],
)
def test_a_fault_makes_an_example_unfit(procedure, fault, failing):
    found = demonstrate(procedure, fault=fault).assessment
    assert (found.verdict, found.results[failing].passed, found.doubts) == ("unfit", False, [])


@pytest.mark.parametrize("procedure", [GC, LC])
def test_a_saturating_detector_misses_its_linearity(procedure):
    session = demo.start_demo(procedure, None, None, "nonlinearity", 1)
    step = session.procedure.step("linearity")
    outcome = session.preview(step, offered(session, step, lambda values: step.fields(session.context, values))).get(
        step.id
    )
    assert (outcome.results[0].passed, outcome.doubts) == (False, [])


def test_a_labs_own_procedure_can_be_tried_at_once():
    own(MADE_UP)
    found = demonstrate("made-up-ic").assessment
    assert (found.verdict, found.doubts) == ("fit", [])
