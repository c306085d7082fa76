"""Demonstrations, through the real recorder and the ordinary analysis.

Enter alone takes some to their protocols. The other detectors and the faults differ only beneath the
screens, so they are walked by the same operations with none.
"""

import pytest

from chromtui.messages import UserError
from procedures.paperwork.check.audit import check
from procedures.session import demo
from procedures.session.library import library, load_procedure
from screens.workbench.screen import Workbench
from tests.qualify.demos import demonstrate
from tests.records import EX1800, F80, MI, MULTICHROM, STB
from tests.screens.driving import in_a_loop, operating
from tests.screens.sessions import RARE, rare

EVERY = [
    (name, detector)
    for name in (F80, EX1800, MI, STB, MULTICHROM)
    for detector in load_procedure(library()[0][name]).detectors
]
USUAL = [(MI, "fid"), (STB, "tcd"), (MULTICHROM, "adc"), (EX1800, "fld")]
# F80 is done on a real terminal, in test_survival.
BY_KEYS = [rare(EX1800, "uv"), rare(MI, "fid"), rare(MULTICHROM, "adc"), rare("example-lc", None)]


@pytest.fixture(autouse=True)
def hurry(monkeypatch):
    monkeypatch.setattr(demo, "_RECORDINGS_S", 0.1)
    monkeypatch.setattr(demo, "_WAITS_S", 0.1)
    monkeypatch.setattr(Workbench, "TICK", 0.1)


async def by_enter(procedure, detector, fault=None):
    session = demo.start_demo(procedure, detector, None, fault, seed=1)
    async with operating(session) as operator:
        await operator.expect((session.folder / "protocol.md").exists, pressing="enter")
    assert "DEMONSTRATION" in (session.folder / "protocol.md").read_text().upper()
    assert check(session.folder) == []
    return session


@pytest.mark.parametrize(("procedure", "detector"), BY_KEYS)
@in_a_loop
async def test_enter_alone_reaches_the_protocol(procedure, detector):
    assert (await by_enter(procedure, detector)).verdict == "fit"


@pytest.mark.parametrize(("procedure", "detector"), [each if each in USUAL else rare(*each) for each in EVERY])
def test_a_healthy_instrument_is_fit_and_raises_no_doubt(procedure, detector):
    session = demonstrate(procedure, detector)
    assert session.verdict == "fit" and not session.assessment.doubts
    assert not any(outcome.warnings for outcome in session.assessment.outcomes if not outcome.rows)


@pytest.mark.parametrize(
    ("procedure", "detector", "fault", "failing"),
    [
        (F80, "fid", "noise", "noise"),
        rare(F80, "tcd", "drift", "drift"),
        (F80, "fid", "lost-sensitivity", "change_area"),
        (EX1800, "uv", "lost-sensitivity", "detection_limit"),
        rare(EX1800, "fld", "lost-sensitivity", "sensitivity"),
        rare(EX1800, "rid", "noise", "noise"),
        rare(MI, "ecd", "drift", "drift"),
        rare(STB, "tid", "noise", "detection_limit"),
        rare(STB, "tcd", "lost-sensitivity", "change_height"),
        rare(MULTICHROM, "adc", "lost-sensitivity", "area_error"),
        (MULTICHROM, "adc", "drift", "drift"),
    ],
)
def test_a_fault_makes_it_unfit(procedure, detector, fault, failing):
    session = demonstrate(procedure, detector, fault)
    assert (session.verdict, session.assessment.results[failing].passed) == ("unfit", False)


@RARE
@in_a_loop
async def test_enter_alone_reaches_an_unfit_protocol_too():
    session = await by_enter(F80, "fpd", "scatter")
    assert (session.verdict, session.assessment.results["rsd_area"].passed) == ("unfit", False)


@in_a_loop
async def test_a_bad_injection_is_flagged_excluded_and_replaced():
    session = await by_enter(F80, "fid", "bad-injection")
    injections = session.facts.of("injections").injections
    assert (session.verdict, len(injections)) == ("fit", 6)
    assert [each.number for each in injections if each.excluded] == [3]


@pytest.mark.parametrize(
    ("procedure", "detector", "fault"), [(STB, "fid", "drift"), (EX1800, "fld", "noise"), (MULTICHROM, None, "scatter")]
)
def test_a_fault_that_nothing_would_reveal_is_refused(procedure, detector, fault):
    with pytest.raises(UserError, match="no test for that fault"):
        demo.start_demo(procedure, detector, None, fault)
