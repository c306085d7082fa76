"""Each quantity of each sound record, a thousand times off either way, never gives a verdict in silence."""

import random
import re
from dataclasses import replace

import pytest

from procedures.verdict.assessment import assess
from tests.records import EX1800, F80, MI, MULTICHROM, STB, run, sound

SOUND = [
    *((F80, detector) for detector in ("fid", "tcd", "fpd")),
    *((EX1800, detector) for detector in ("uv", "fld", "rid")),
    *((procedure, detector) for procedure in (MI, STB) for detector in ("tcd", "fpd")),
    (MI, "fid"),
    (MULTICHROM, "adc"),
]
# By step, key and factor.
UNTOLD = {
    (step, "temperature_change", 1e-3): "a room may well keep its temperature, and the figure enters no formula"
    for step in ("solution", "later_solution")
}
NUMBER = re.compile(r"(-?[\d.]+(?:e[-+]?\d+)?)( \S+)?")
COUNTS = re.compile(r"dilutions|points|version|required")


def scaled(text, factor):
    found = NUMBER.fullmatch(text)
    return f"{float(found[1]) * factor!r}{found[2] or ''}"


def slips_of_text(key, text, factor, chance):
    """A whole list, and one of its values; of glassware, its volume or its tolerance."""
    separator = " ± " if " ± " in text else "; "
    parts = text.split(separator)
    if COUNTS.fullmatch(key) or not all(NUMBER.fullmatch(part) and part.count(".") < 2 for part in parts):
        return
    places = [n for n, part in enumerate(parts) if float(NUMBER.fullmatch(part)[1])]
    groups = [[n] for n in places] if separator == " ± " else [places, [chance.choice(places)]][: len(places)]
    for group in groups if places else ():
        yield separator.join(scaled(part, factor) if n in group else part for n, part in enumerate(parts))


def slips(facts, factor, chance):
    for name, step in facts.steps.items():
        for key, text in (step.values or {}).items():
            for wrong in slips_of_text(key, text, factor, chance):
                yield name, key, replace(step, values={**step.values, key: wrong})
        for key in step.injections[0].values if step.injections else ():
            for chosen in (step.injections, [chance.choice(step.injections)]):
                injections = [
                    replace(each, values={**each.values, key: scaled(each.values[key], factor)})
                    if each in chosen
                    else each
                    for each in step.injections
                ]
                yield name, key, replace(step, injections=injections)


def silent(session):
    """The slips that leave a verdict and raise no doubt, and how many were tried."""
    found, tried, chance = set(), 0, random.Random(11)
    for factor in (1e3, 1e-3):
        for name, key, step in slips(session.facts, factor, chance):
            assessment = assess(session.procedure, replace(session.facts, steps=session.facts.steps | {name: step}))
            tried += 1
            if assessment.verdict != "incomplete" and not assessment.doubts:
                found.add((name, key, factor))
    return found, tried


@pytest.mark.parametrize(("procedure", "detector"), SOUND)
def test_no_thousandfold_slip_is_silent(procedure, detector, tmp_path):
    session = run(sound(procedure, detector), tmp_path)
    assert (session.verdict, [str(doubt.text) for doubt in session.assessment.doubts]) == ("fit", [])
    found, tried = silent(session)
    assert tried > 25 and found <= UNTOLD.keys()
