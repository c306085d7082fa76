"""The reference records, through the command; one of each verdict as a real process."""

import json
from pathlib import Path

import pytest

from tests.support import SHARED, chromtui, chromtui_here, needs_shared

EXPECTED = SHARED / "cases" / "expected.jsonl"
CASES = [json.loads(line) for line in EXPECTED.read_text().splitlines()] if EXPECTED.exists() else [{"case": "absent"}]


@needs_shared
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case"])
def test_reference_record(case):
    command = chromtui if case["case"] in ("f80-fid", "f80-scatter", "f80-hot-room") else chromtui_here
    done = command("run", SHARED / "cases" / f"{case['case']}.toml", "--json")
    answer = json.loads(done.stdout)
    assert (answer["verdict"], done.returncode) == (
        case["verdict"],
        {"fit": 0, "unfit": 1, "incomplete": 3}[case["verdict"]],
    )
    for name, value in case["results"].items():
        assert answer["results"][name]["value"] == pytest.approx(value, rel=case.get("tolerance", 1e-4), abs=0), name
    assert bool(answer["problems"]) == (case["verdict"] == "incomplete")
    assert Path(answer["protocol"]).is_file()
