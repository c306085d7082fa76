"""Simulated sessions that stand at a given step."""

import os

import pytest

from tests.records import F80, MI, record, run

NASTY = "ООО «А|Б» <b>&</b> [/] [x](y)"
RARE = pytest.mark.skipif(not os.environ.get("EVERY_CASE"), reason="a slow variant of another test; set EVERY_CASE=1")
_ORDER = (
    "inspection conditions trial software limits converter solution baseline injections stability attenuator "
    "linearity test_peaks retention"
)


def rare(*values):
    return pytest.param(*values, marks=RARE)


def up_to(folder, table, procedure=F80, detector="fid", **header):
    """Everything before `table` is done."""
    order = _ORDER.split()
    made = record(procedure, detector) | header
    return run({key: value for key, value in made.items() if key not in order[order.index(table) :]}, folder)


def at_the_sheet(folder, procedure=F80, detector="fid"):
    session = up_to(folder, "injections", procedure, detector)
    step = session.procedure.step("injections")
    readout = {"readout": "digital"} if procedure == MI else {}
    dose = {"volume": "20 µL", "carrier_flow": "1 cm3/min"} if detector == "uv" else {"volume": "1 µL"}
    session.enter(step, dose | readout)
    return session, step


async def open_step(operator, title):
    await operator.press("escape")
    return await operator.choose(title)


async def from_menu(operator, label):
    await operator.press("f2")
    return await operator.choose(label)
