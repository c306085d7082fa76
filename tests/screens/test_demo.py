"""Enter alone takes every demonstration to its protocol, through the real recorder and the ordinary analysis."""

import pytest

from chromtui.messages import UserError
from procedures.paperwork.audit import check
from procedures.session import demo
from procedures.session.library import library, load_procedure
from tests.records import EX1800, F80, MI, MULTICHROM, STB
from tests.screens.operator import in_a_loop, operating

EVERY = [(name, detector) for name, path in library()[0].items() for detector in load_procedure(path).detectors]


@pytest.fixture(autouse=True)
def hurry(monkeypatch):
    monkeypatch.setattr(demo, "_RECORDINGS_S", 0.1)
    monkeypatch.setattr(demo, "_WAITS_S", 0.1)
    monkeypatch.setattr("screens.app._TICK_S", 0.05)


async def demonstrate(procedure, detector, fault=None):
    session = demo.start_demo(procedure, detector, None, fault, seed=1)
    async with operating(session) as operator:
        await operator.expect((session.folder / "protocol.md").exists, pressing="enter")
    return session


@pytest.mark.parametrize(("procedure", "detector"), EVERY)
@in_a_loop
async def test_a_healthy_instrument_is_fit(procedure, detector):
    session = await demonstrate(procedure, detector)
    assert session.verdict == "fit" and not any(
        outcome.warnings for outcome in session.assessment.outcomes if not outcome.rows
    )
    assert "DEMONSTRATION" in (session.folder / "protocol.md").read_text().upper()
    assert check(session.folder) == []


@pytest.mark.parametrize(
    ("procedure", "detector", "fault", "failing"),
    [
        (F80, "fid", "noise", "noise"),
        (F80, "tcd", "drift", "drift"),
        (F80, "fpd", "scatter", "rsd_area"),
        (F80, "fid", "lost-sensitivity", "change_area"),
        (EX1800, "uv", "lost-sensitivity", "detection_limit"),
        (EX1800, "fld", "lost-sensitivity", "sensitivity"),
        (EX1800, "rid", "noise", "noise"),
        (MI, "ecd", "drift", "drift"),
        (STB, "tid", "noise", "detection_limit"),
        (STB, "tcd", "lost-sensitivity", "change_height"),
        (MULTICHROM, "adc", "lost-sensitivity", "area_error"),
        (MULTICHROM, "adc", "drift", "drift"),
    ],
)
@in_a_loop
async def test_a_fault_makes_it_unfit(procedure, detector, fault, failing):
    session = await demonstrate(procedure, detector, fault)
    assert (session.verdict, session.assessment.results[failing].passed) == ("unfit", False)


@pytest.mark.parametrize(("procedure", "detector", "count"), [(F80, "fid", 6), (EX1800, "uv", 11)])
@in_a_loop
async def test_a_bad_injection_is_flagged_excluded_and_replaced(procedure, detector, count):
    session = await demonstrate(procedure, detector, "bad-injection")
    injections = session.facts.of("injections").injections
    assert (session.verdict, len(injections), [each.number for each in injections if each.excluded]) == (
        "fit",
        count,
        [3],
    )


@pytest.mark.parametrize(
    ("procedure", "detector", "fault"), [(STB, "fid", "drift"), (EX1800, "fld", "noise"), (MULTICHROM, None, "scatter")]
)
def test_a_fault_that_nothing_would_reveal_is_refused(procedure, detector, fault):
    with pytest.raises(UserError, match="no test for that fault"):
        demo.start_demo(procedure, detector, None, fault)
