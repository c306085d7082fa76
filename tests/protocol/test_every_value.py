"""Every value that is entered, in every kind of step, is printed in the protocol."""

import re
from dataclasses import replace
from datetime import timedelta

import pytest

from chromtui.units import split_quantity
from procedures.definition.blocks import spell
from procedures.definition.fields import items
from procedures.intake.record import import_record
from procedures.paperwork.protocol import layout
from procedures.selftest.records import SHIPPED
from procedures.steps.kinds import KINDS
from procedures.verdict.assessment import assess
from tests.records import EX1800, F80, MI, MULTICHROM, NOON, STB, run, sound
from tests.reference.making import changed
from tests.reference.test_typed_slips import MI_METHOD

_CHART = {
    "amplifier": {"input": "100 pA", "factor": 2},
    "chart": {"width": "250 mm"},
    "noise": "1.5 mm",
    "drift": "2 mm/h",
}
RECORDS = {
    "F80, split": changed(sound(F80), {"injections.split_flow": "48 cm3/min", "injections.column_flow": "12 cm3/min"}),
    "F80, ended by its inspection": changed(sound(F80), {"inspection": {"passed": False, "remark": "Cracked"}}),
    "EX1800, fluorescence": sound(EX1800, "fld"),
    "МИ, on a chart": changed(sound(MI), {"baseline": _CHART, "stability.temperature": "21.5 °C"}),
    "МИ, shortened": changed(
        sound(MI, "ecd"),
        {"stability.started": NOON + timedelta(hours=5), "stability.shortened_because": "One shift"}
        | {"attenuator": {"not_applicable": "It has none"}},
    ),
    "МИ, with a method": MI_METHOD,
    "СТБ": sound(STB, "ecd"),
    "МультиХром": sound(MULTICHROM),
    "example GC": SHIPPED / "example-gc.toml",
    "example LC": SHIPPED / "example-lc.toml",
    "example GC-MS": SHIPPED / "example-gc-ms.toml",
}


def opened(record, folder):
    return run(record, folder) if isinstance(record, dict) else import_record(record)[0]


def printed_with(session, step, facts):
    """The protocol's words, were the step's facts these."""
    original = session.facts, session.assessment
    session.facts = replace(session.facts, steps=session.facts.steps | {step: facts})
    session.assessment = assess(session.procedure, session.facts)
    blocks = spell(layout.compose(session, issued=None), "en")
    session.facts, session.assessment = original
    return " ".join(" ".join([block.text, *(cell for row in block.rows for cell in row)]) for block in blocks)


def marked(field, text):
    """The value a little changed, so that it stands nowhere else, and what shows it. None where it has no such form."""
    value = field.read(text)
    value = value[-1] if field.many else value
    if isinstance(value, str) and not field.choices:
        mark = ".7319" if re.fullmatch(r"[\d.]+", text) else " qzx"
        return text + mark, re.escape(text + mark)
    if not isinstance(value, float) or not value:
        return None
    *others, last = items(text)
    number, unit = split_quantity(last)
    nudged = f"{float(f'{number:.2e}') * 0.9973:.3e}"
    digits = nudged.partition("e")[0].strip("-").replace(".", "").rstrip("0")
    return "; ".join([*others, f"{nudged} {unit}".strip()]), r"\.?".join(digits)


def unprinted(session):
    for outcome in session.assessment.outcomes:
        facts, step = outcome.facts, outcome.step
        for field in (each for each in outcome.fields if each.key in (facts.values or {}) and not each.steers):
            text = facts.values[field.key]
            if mark := marked(field, text):
                bent = replace(facts, values={**facts.values, field.key: mark[0]})
                shown = re.search(mark[1], printed_with(session, step.id, bent))
            else:
                # A choice, a time or a piece of glassware shows by what the protocol loses without it.
                without = replace(facts, values={key: each for key, each in facts.values.items() if key != field.key})
                shown = printed_with(session, step.id, without) != printed_with(session, step.id, facts)
            if not shown:
                yield f"{step.id}.{field.key}"
        for injection in facts.injections[-1:]:
            for field in (each for each in step.row_fields(session.context) if each.key in injection.values):
                text, pattern = marked(field, injection.values[field.key])
                rows = [*facts.injections[:-1], replace(injection, values={**injection.values, field.key: text})]
                if not re.search(pattern, printed_with(session, step.id, replace(facts, injections=rows))):
                    yield f"{step.id}.{injection.number}.{field.key}"


@pytest.mark.parametrize("record", RECORDS.values(), ids=RECORDS.keys())
def test_every_entered_value_is_printed(record, tmp_path):
    assert list(unprinted(opened(record, tmp_path))) == []


def test_a_width_that_was_typed_is_printed(tmp_path):
    widths = [f"{width} s" for width in (4.71, 4.69, 4.72, 4.7, 4.68)]
    assert list(unprinted(run(changed(sound(F80), {"injections.width": widths}), tmp_path))) == []


def test_those_records_have_every_kind_of_step(tmp_path):
    sessions = [opened(record, tmp_path) for record in RECORDS.values()]
    assert {outcome.step.kind for each in sessions for outcome in each.assessment.outcomes if outcome.judged} == {
        *KINDS
    }
