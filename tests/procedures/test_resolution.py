"""An injection is an outlier only by more than its figures can tell."""

import pytest

from chromtui.units import last_digit
from procedures.definition.facts import Injection
from procedures.definition.outcome import Row
from procedures.definition.resolution import resolution
from procedures.definition.source import Source
from tests.records import F80, run, sound

# An RSD of 3.2 % with the third, which is no outlier, and of 2.2 % without it.
AREAS = [f"{area} pA·s" for area in (2010.5, 2084.5, 2175.0, 2047.5, 2106.5, 1993.0)]


def with_times(*times):
    made = sound(F80)
    del made["injections"]["height"], made["stability"]["retention"], made["stability"]["height"]
    made["injections"] |= {"retention": list(times), "area": AREAS}
    return made


@pytest.mark.parametrize(
    ("usual", "odd"), [("4.215 min", "4.216 min"), ("4,21 мин", "4,23 мин"), ("253 s", "252 s"), ("4.2 min", "4.3 min")]
)
def test_a_last_digit_of_retention_does_not_let_an_injection_be_struck_out(usual, odd, tmp_path):
    made = with_times(usual, usual, odd, usual, usual, usual)
    made["injections"]["excluded"] = [{"injection": 3, "reason": "Outlier", "cause": "outlier"}]
    assessment = run(made, tmp_path).assessment
    assert assessment.verdict == "incomplete"
    assert [row.suspicion for row in assessment.get("injections").rows] == [""] * 6


def test_a_time_that_is_really_apart_is_still_an_outlier(tmp_path):
    made = with_times("4.215 min", "4.216 min", "4.262 min", "4.215 min", "4.214 min", "4.215 min")
    row = run(made, tmp_path).assessment.get("injections").rows[2]
    assert (row.suspicion, row.parameter) == ("outlier", "retention")


@pytest.mark.parametrize(
    ("text", "worth"), [("4.210 min", 0.001), ("253 s", 1), ("2,5e-12 A", 1e-13), ("1 250,5", 0.1), ("3·10⁻⁴ V", 1e-4)]
)
def test_the_last_digit_of_a_figure(text, worth):
    assert last_digit(text) == pytest.approx(worth)


def from_files(times, **details):
    source = Source("file", details={"format": "simulated", **details})
    return [Row(Injection(n, {"retention": f"{t!r} s"}, source, None), {"retention": t}) for n, t in enumerate(times)]


def test_a_time_from_a_record_is_no_finer_than_its_sampling():
    assert resolution(from_files([252.913, 252.957], figures="ours", sampling=0.2), "retention") == 0.2


def test_a_vendors_time_is_no_finer_than_its_report_prints_it():
    rows = from_files([4.215 * 60, 4.216 * 60, 4.215 * 60], figures="vendor")
    assert resolution(rows, "retention") == pytest.approx(0.06)
