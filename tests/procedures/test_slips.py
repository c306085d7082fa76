"""The reference slips, and the records that must raise no doubt."""

import json

import pytest

from chromtui.messages import UserError
from procedures.intake.record import import_record
from tests.support import SHARED, needs_shared

EXPECTED = SHARED / "slips" / "expected.jsonl"
SLIPS = [json.loads(line) for line in EXPECTED.read_text().splitlines()] if EXPECTED.exists() else [{"record": "none"}]
# The doubt about the very slip. Those not listed must stop the verification.
DOUBTS = {
    "area-in-minutes": "peak-shape",
    "mi-limits-left-out": "limit-left-out",
    "stb-second-series-scatter": "later-scatter",
    "f80-second-series-other-peak": "other-peak",
    "identical-rows": "identical",
    "multichrom-nominal-copied": "equals-nominal",
    "mi-purity-as-fraction": "unusual",
    "mi-attenuator-skipped": "skipped",
    "mi-48h-in-one-minute": "wait-shortened",
    "stb-diluted-solution-reused": "solution-old",
    "mi-room-range-widened": "range-edited",
    "8h-test-a-month-later": "too-late",
    "ex1800-all-in-five-minutes": "too-fast",
    "fid-files-as-fpd": "file-detector",
    "baseline-of-another-instrument-2015": "file-date",
    "injections-of-2023": "file-date",
    "f80-noisy-working-chromatograms": "working-noise",
    "f80-quiet-stretch-chosen": "noise-outside",
    "ex1800-baseline-hump": "hump",
    "f80-periodic-spikes": "pulses",
    "unfit-software-name": "spelling",
}
SOUND = ["f80-fid", "f80-tcd", "f80-fpd", "ex1800-uv", "ex1800-fld", "ex1800-rid", "multichrom"]


@needs_shared
@pytest.mark.parametrize("slip", SLIPS, ids=lambda slip: slip["record"])
def test_reference_slip(slip):
    try:
        assessment = import_record(SHARED / "slips" / slip["record"])[0].assessment
    except UserError as error:
        assert slip["must"] in ("stop", "doubt") and ".toml: " in str(error)
        return
    if code := DOUBTS.get(slip["record"].removesuffix(".toml")):
        assert slip["must"] == "doubt" and assessment.verdict != "unfit"
        assert code in [doubt.code for doubt in assessment.doubts]
    else:
        assert assessment.verdict == ("incomplete" if slip["must"] in ("stop", "doubt") else slip["must"])
    if "rsd_area" in slip:
        assert assessment.results["rsd_area"].value == pytest.approx(slip["rsd_area"], abs=0.005)


@needs_shared
@pytest.mark.parametrize("name", [*SOUND, "mi-fid-propane", "mi-tcd-propane", "stb-propane"])
def test_a_sound_reference_record_raises_no_doubt(name):
    assert import_record(SHARED / "cases" / f"{name}.toml")[0].assessment.doubts == []
