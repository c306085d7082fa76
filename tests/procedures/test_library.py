"""A lab's own procedure needs no Python."""

import pytest

from chromtui.messages import UserError
from procedures.session.library import find_procedure, library, load_procedure, own_folder
from tests.records import F80, NOON, record, run, series
from tests.support import chromtui

SIXTH = """
id = "made-up"
designation = { en = "XX 1", ru = "ХХ 1" }
title = { en = "A made-up procedure", ru = "Вымышленная методика" }

[substances.toluene]
name = { en = "toluene", ru = "толуол" }
range = ["1 mg/dm3", "2 mg/dm3"]
source = "certified"
content = "100"
error = "1"

[detectors.pid]
name = { en = "Photoionisation", ru = "Фотоионизационный" }
short = { en = "PID", ru = "ФИД" }
unit = "V"
substances = ["toluene"]
limits = { rsd_height = "1.5 %" }

[[steps]]
id = "conditions"
kind = "conditions"
clause = "1"
title = { en = "Room", ru = "Помещение" }
instruction = { en = "Measure it.", ru = "Измерьте." }
ranges = { temperature = ["10 °C", "35 °C"] }

[[steps]]
id = "solution"
kind = "solution"
clause = "2"
title = { en = "Solution", ru = "Раствор" }
instruction = { en = "Make it.", ru = "Приготовьте." }

[[steps]]
id = "three"
kind = "injections"
clause = "3"
title = { en = "Injections", ru = "Вводы" }
instruction = { en = "Inject.", ru = "Введите." }
least = 3
parameters = ["height"]
"""


def own(text):
    own_folder().mkdir(parents=True, exist_ok=True)
    (own_folder() / "own.toml").write_text(text)
    return own_folder() / "own.toml"


def sixth_record():
    made = {key: record(F80)[key] for key in ("kind", "verifier", "instrument", "standards", "conditions")}
    solution = {"certified": {"concentration": "1.5 mg/dm3", "error": "1 %"}}
    return made | {
        "procedure": "made-up",
        "solution": solution,
        "three": series(3, 1, "V", finished=NOON, volume="1 µL"),
    }


def test_a_sixth_procedure_is_offered_and_followed(tmp_path):
    own(SIXTH)
    assert "A made-up procedure" in chromtui("procedures").stdout
    assert run(sixth_record(), tmp_path).verdict == "fit"
    own(SIXTH.replace("1.5 %", "0.5 %"))
    assert run(sixth_record(), tmp_path).verdict == "unfit"


def test_a_session_keeps_its_own_copy(tmp_path):
    path = own(SIXTH)
    session = run(sixth_record(), tmp_path)
    path.unlink()
    assert type(session)(session.folder).verdict == "fit"


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ('"1.5 %"', '"1.5 V"', "detectors.pid.limits.rsd_height"),
        ("rsd_height =", "rsd_hieght =", "detectors.pid.limits.rsd_hieght"),
        ('"1.5 %" }', '"1.5 %", rsd_area = "1 %" }', "detectors.pid.limits.rsd_area"),
        ("least = 3", "leest = 3", "steps.3.leest"),
        ("least = 3", "least = 0", "steps.3.least"),
        ("least = 3", "least = 101", "steps.3.least"),
        ('kind = "solution"', 'kind = "detection"', "steps.2.kind"),
        (', ru = "Введите."', ', ru = ""', "steps.3.instruction.ru"),
        ('kind = "injections"', 'kind = "shots"', "steps.3.kind"),
        ('id = "three"', 'id = "solution"', "steps.3.id"),
        ('"35 °C"', '"35 kPa"', "steps.1.ranges.temperature"),
        ('["toluene"]', '["benzene"]', "detectors.pid.substances"),
        ('["1 mg/dm3", "2 mg/dm3"]', '["3 mg/dm3", "2 mg/dm3"]', "substances.toluene.range"),
        ('unit = "V"', 'unit = "25 mV"', "detectors.pid.unit"),
        ("least = 3", "least = 3\nwhen = [{ detector = ['x'] }]", "steps.3.when"),
    ],
)
def test_a_fault_is_named_by_its_key(old, new, key):
    with pytest.raises(UserError, match=f"own.toml: {key}: "):
        load_procedure(own(SIXTH.replace(old, new)))


def test_a_changed_copy_is_offered_but_cannot_pass_for_the_document(tmp_path):
    own(chromtui("procedures", "show", F80, "--source").stdout.replace('rsd_area = "3 %"', 'rsd_area = "0.5 %"'))
    assert f"own-{F80}" in chromtui("procedures").stdout
    assert run(record(F80), tmp_path).verdict == "fit"
    session = run(record(F80) | {"procedure": f"own-{F80}"}, tmp_path)
    assert session.verdict == "unfit" and "own file" in " ".join(chromtui("export", session.id).stdout.split())


def test_validate_names_the_key_and_a_broken_file_spoils_no_other(tmp_path):
    own(SIXTH.replace('["height"]', "[]"))
    done = chromtui("procedures", "validate")
    assert done.returncode == 2 and "own.toml: steps.3.parameters: " in done.stderr
    assert run(record(F80), tmp_path).verdict == "fit"


def test_the_shipped_ones_are_valid_and_named_by_their_files():
    files, faults = library()
    assert not faults and len(files) == 8
    assert all(load_procedure(path).id == name for name, path in files.items())


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [('duration = "30 min"', 'duration = "30 s"', "noise"), ('length = "20 min"', 'length = "20 s"', "drift")],
)
def test_a_baseline_that_could_never_be_measured_is_refused(old, new, key):
    with pytest.raises(UserError, match=f"steps.6.{key}: must last"):
        load_procedure(own(find_procedure(F80).read_text().replace(old, new)))
