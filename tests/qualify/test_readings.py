"""Readings against set points, taken by one key from emulated devices on pseudo-terminals."""

import pytest

from hardware.simulator.devices import MettlerBalance
from hardware.simulator.scpi import Voltmeter
from procedures.session.library import own_folder
from tests.hardware.rig import save_bench
from tests.records import F80, record, run
from tests.screens.driving import in_a_loop, operating

PROCEDURE = """
id = "points"
designation = {{ en = "Points", ru = "Точки" }}
title = {{ en = "Made up", ru = "Выдуманная" }}
detectors.fid = {{ name = {{ en = "FID", ru = "ПИД" }}, short = {{ en = "FID", ru = "ПИД" }}, unit = "A" }}

[[steps]]
id = "conditions"
kind = "conditions"
clause = "1"
title = {{ en = "Room", ru = "Условия" }}
instruction = {{ en = "Measure it.", ru = "Измерьте." }}
ranges = {{ temperature = ["15 °C", "25 °C"] }}

[[steps]]
id = "points"
kind = "set_points"
clause = "2"
title = {{ en = "Points", ru = "Точки" }}
instruction = {{ en = "Read them.", ru = "Снимите показания." }}
points = ["1 {unit}", "2 {unit}"]
limits = {{ relative_error = "2 %" }}
"""


@pytest.mark.parametrize(("role", "unit"), [("balance", "g"), ("voltmeter", "V")])
@in_a_loop
async def test_one_key_takes_each_reading(role, unit, tmp_path):
    own_folder().mkdir(parents=True)
    (own_folder() / "points.toml").write_text(PROCEDURE.format(unit=unit))
    kept = ("detector", "kind", "verifier", "instrument", "standards", "conditions")
    session = run({"procedure": "points", **{key: record(F80)[key] for key in kept}}, tmp_path)
    with MettlerBalance() if role == "balance" else Voltmeter() as device:
        save_bench({role: device.device()})
        async with operating(session) as operator:
            for reading in (1.0041, 2.0246):
                device.grams, device.volts = str(reading), lambda reading=reading: reading
                await operator.press("f3")
                await operator.expect(str(reading))
            await operator.expect("1.23 %")
