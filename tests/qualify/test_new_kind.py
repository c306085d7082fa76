"""The kind of step in docs/adding-a-step.md works everywhere, as it is written there."""

import re
import tomllib

import pytest

from procedures.paperwork.check.audit import check
from procedures.paperwork.protocol.closing import finish
from procedures.session.library import library
from procedures.steps.kinds import KINDS
from procedures.steps.procedure_file.loading import parse_procedure
from tests.protocol.making import plain
from tests.qualify.demos import offered
from tests.qualify.known import GC, sound
from tests.records import run
from tests.support import ROOT

PAGE = (ROOT / "docs" / "adding-a-step.md").read_text()
CODE, DOUBT, STEP, TABLE = re.findall(r"(?s)```(?:python|toml)\n(.*?)```", PAGE)
(RAISING,) = re.findall(r"`(out.doubts \+= .*?)`", PAGE)


@pytest.fixture(autouse=True)
def procedure(home, monkeypatch):
    module = {"__name__": __name__}
    exec(f"{DOUBT}\n{CODE}        {RAISING}\n", module)
    monkeypatch.setitem(KINDS, "syringe", module["Syringe"])
    (home / "procedures").mkdir(parents=True)
    text = library()[0][GC].read_text().replace(f'id = "{GC}"', 'id = "ours"')
    (home / "procedures" / "ours.toml").write_text(f"{text}\n{STEP}")
    yield
    parse_procedure.cache_clear()


def session_with(folder, **changes):
    return run(sound(GC) | {"procedure": "ours", "syringe": tomllib.loads(TABLE)["syringe"] | changes}, folder)


def test_it_is_judged_and_printed_with_all_that_was_entered(tmp_path):
    session = session_with(tmp_path)
    assert session.verdict == "fit" and session.assessment.doubts == []
    assert session.assessment.results["dose_error"].value == pytest.approx(-0.42076, abs=1e-5)
    text = plain(finish(session, "en").read_text())
    for phrase in ("Error of the dose: allowed ± 1 %, found −0.421 %", "Volume: 50 µL", "Mass: 49.7 mg", "ρ = 0.9982"):
        assert phrase in text
    assert check(session.folder) == []


def test_a_miss_is_unfit_and_a_wrong_unit_is_caught(tmp_path):
    assert session_with(tmp_path, mass="49.3 mg").verdict == "unfit"
    assert session_with(tmp_path, volume="50 cm3").verdict == "incomplete"


def test_a_demonstration_fills_it_in_as_a_fit_instrument_would(tmp_path):
    session = session_with(tmp_path)
    step = session.procedure.step("syringe")
    values = offered(session, step, lambda values: step.fields(session.context, values))
    assert session.preview(step, values).get("syringe").status == "passed"


def test_a_no_voids_it_and_its_own_doubt_is_raised(tmp_path):
    assert session_with(tmp_path, full=False).verdict == "incomplete"
    assert [doubt.code for doubt in session_with(tmp_path, mass="50 mg").assessment.doubts] == ["mass-is-volume"]
