"""Wording steers no logic: a program with other words for everything judges and prints alike."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from procedures.selftest.records import SHIPPED
from procedures.session.session import Session
from tests.protocol.samples import SAMPLES
from tests.records import run, write
from tests.reference.making import changed
from tests.reference.test_typed_slips import DOUBTS, STOPS
from tests.support import ROOT
from tests.wording.rewording import reworded_copy


def meanings(program, paths, home):
    script = Path(__file__).with_name("meaning.py")
    environment = os.environ | {"PYTHONPATH": str(program), "CHROMTUI_HOME": str(home)}
    done = subprocess.run([sys.executable, script, *paths], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def records(folder):
    yield from SAMPLES.glob("*/record.toml")
    yield from SHIPPED.glob("example-*.toml")
    for number, (made, slip, _) in enumerate([*STOPS.values(), *DOUBTS.values()]):
        (place := folder / f"record-{number}").mkdir()
        yield write(changed(made, slip), place)


def sessions(folder):
    """Open ones whose doubts were confirmed under today's words, and those that earlier releases stored."""
    for made, slip, _ in DOUBTS.values():
        session = run(changed(made, slip), folder)
        for doubt in session.assessment.doubts:
            session.confirm(doubt.id, "Checked")
        yield session.folder
    for stored in (ROOT / "tests" / "fixtures").glob("format-*/sessions/*"):
        if Session(copy := shutil.copytree(stored, folder / "stored" / stored.name)).facts.is_open:
            yield copy


def test_other_words_give_the_same_verdicts_doubts_confirmations_and_structure_of_protocol(tmp_path):
    paths = [*records(tmp_path), *sessions(tmp_path)]
    usual_words, *usual = meanings(ROOT, paths, tmp_path / "usual")
    other_words, *other = meanings(reworded_copy(tmp_path / "program"), paths, tmp_path / "other")
    assert (usual_words, other_words) == (
        ["unknown key", "неизвестный ключ"],
        ["Zz volopxo lfz zZ", "Zz ожйигжтуоьк лмяш zZ"],
    )
    assert {each["verdict"] for each in usual} == {"fit", "unfit", "incomplete"}
    assert sum(bool(confirmed) for each in usual for _, _, confirmed in each["doubts"]) > 30
    for path, expected, found in zip(paths, usual, other, strict=True):
        assert found == expected, path
