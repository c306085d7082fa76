"""A calculation's sheet: typing with live results, pasting, and figures from the bench."""

from hardware.simulator.devices import MettlerBalance
from hardware.simulator.scpi import Voltmeter
from procedures.intake.record import import_record
from tests.calculation.making import install, record_file, step
from tests.calculation.test_outside_rules import OVEN
from tests.hardware.rig import save_bench
from tests.screens.driving import in_a_loop, operating

FLOW = step(
    "flow",
    """
rows = [{ set = "1 mL/min" }, { set = "2 mL/min" }]
constants = { density = "0.998 g/mL" }
inputs.mass = { label = "Mass", unit = "g" }
inputs.time = { label = "Time", unit = "min" }
results.flow = { title = "Flow", formula = "mass / density / time", unit = "mL/min" }
results.error = { title = "Error", formula = "(flow - set) / set", unit = "%", at_least = "-2 %", at_most = "2 %" }
""",
)


def at(steps):
    install(steps)
    return import_record(record_file(""))[0]


def result(session, name):
    session.refresh()
    return round(session.assessment.results[name].value, 3)


@in_a_loop
async def test_each_row_shows_its_result_as_soon_as_it_is_typed(snapshot):
    async with operating(session := at(OVEN)) as operator:
        await operator.press("101,4", "enter", "101,5", "enter", "101,6", "enter")
        await operator.expect("0.402 %")
        await operator.press("235", "enter", "235.1", "enter", "235.2", "enter")
        await operator.expect("230 °C 1.01 % FAIL")
        assert "\n".join(operator.text.splitlines()[1:]) == snapshot
        await operator.choose("Confirm")
        await operator.choose("Yes, that is what I found")
    assert (result(session, "error"), session.verdict) == (1.014, "unfit")


@in_a_loop
async def test_a_block_from_a_spreadsheet_is_pasted_into_the_rows():
    async with operating(session := at(FLOW)) as operator:
        await operator.paste("4,95\t5\r\n9,90\t5\r\n")
        await operator.expect("-0.802 %")
        await operator.choose("Confirm")
    assert (result(session, "error"), session.verdict) == (-0.802, "fit")


@in_a_loop
async def test_the_balance_and_the_stopwatch_fill_their_cells():
    with MettlerBalance() as balance:
        balance.grams = "0.0231"
        save_bench({"balance": balance.device()})
        async with operating(at(FLOW)) as operator:
            await operator.press("f3")
            await operator.expect("0.0231")
            await operator.press("f3", "enter")
            await operator.expect("1 s")
            await operator.press("enter")
            await operator.expect("Flow (1 cm³/min): ")


@in_a_loop
async def test_the_voltmeter_fills_a_field():
    body = """
inputs.zero = { label = "Zero", unit = "mV" }
results.offset = { title = "Offset", formula = "abs(zero)", unit = "mV", at_most = "20 mV" }
"""
    with Voltmeter() as voltmeter:
        voltmeter.volts = lambda: -0.0125
        save_bench({"voltmeter": voltmeter.device()})
        async with operating(at(step("zero", body))) as operator:
            await operator.press("f3")
            await operator.expect("Offset 12.5 mV")
