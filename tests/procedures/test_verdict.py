"""Only the instrument's own, validly found failure makes it unfit; and nothing doubtful makes it fit."""

from datetime import date, timedelta

import pytest

from tests.records import EX1800, F80, MI, MULTICHROM, NOON, STB, chromatogram, record, run, series, spread, weighed
from tests.support import SHARED, needs_shared

FAILURES = {
    "inspection": lambda r: r["inspection"].update(passed=False, remark="Dented"),
    "software": lambda r: r["software"].update(version="3.0"),
    "noise": lambda r: r["baseline"].update(noise="1 pA"),
    "scatter": lambda r: r["injections"].update(area=spread(2, 9, len(r["injections"]["area"]), "nA·s")),
    "change": lambda r: r["stability"].update(area=["3 nA·s", "3 nA·s"]),
}
FAULTS = {
    "hot room": lambda r: r["conditions"].update(temperature="30 °C"),
    "no room": lambda r: r.pop("conditions"),
    "expired": lambda r: r["standards"][0].update(valid_until=date(2026, 5, 11)),
    "weak solution": lambda r: r.update(solution=weighed(10, 10)),
    "four injections": lambda r: r["injections"].update(series(4, 2, "nA")),
    "short wait": lambda r: r["stability"].update(started=NOON + timedelta(hours=7)),
}
VOIDS = {
    "hot room": {"noise", "scatter", "change"},
    "no room": {"noise", "scatter", "change"},
    "expired": {"noise", "scatter", "change"},
    "weak solution": {"scatter", "change"},
    "four injections": {"scatter", "change"},
    "short wait": {"change"},
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("failure", [None, *FAILURES])
def test_a_fault_voids_just_the_figures_taken_under_it(fault, failure, tmp_path):
    made = record(F80)
    FAULTS[fault](made)
    if failure:
        FAILURES[failure](made)
    assert run(made, tmp_path).verdict == ("unfit" if failure and failure not in VOIDS[fault] else "incomplete")


@pytest.mark.parametrize(
    ("procedure", "detector"), [(F80, "tcd"), (EX1800, "uv"), (MI, "fid"), (STB, "fid"), (MULTICHROM, "adc")]
)
def test_no_table_can_be_left_out(procedure, detector, tmp_path):
    whole = record(procedure, detector)
    assert run(whole, tmp_path).verdict == "fit"
    for table in [key for key, value in whole.items() if not isinstance(value, str) and key != "instrument"]:
        assessment = run({key: value for key, value in whole.items() if key != table}, tmp_path).assessment
        assert assessment.verdict == "incomplete" and assessment.problems, table


@pytest.mark.parametrize(
    ("table", "key"),
    [
        ("baseline", "drift"),
        ("injections", "retention"),
        ("injections", "carrier_flow"),
        ("injections", "finished"),
        ("stability", "started"),
        ("software", "required"),
        ("inspection", "passed"),
    ],
)
def test_a_missing_value_never_passes_and_is_named(table, key, tmp_path):
    made = record(F80, "tcd")
    del made[table][key]
    assessment = run(made, tmp_path).assessment
    assert assessment.verdict == "incomplete" and key in " ".join(map(str, assessment.problems))


def test_a_valid_failure_is_unfit_though_nothing_follows(tmp_path):
    made = {key: value for key, value in record(F80).items() if key not in ("solution", "injections", "stability")}
    FAILURES["noise"](made)
    assert [str(reason) for reason in run(made, tmp_path).assessment.reasons] == [
        "Noise: 1.00 pA, allowed ≤ 0.1 pA (clause 8.3)"
    ]


def test_a_standard_must_last_to_the_day_of_the_last_measurement(tmp_path):
    made = record(MI)
    for day, verdict in ((13, "incomplete"), (14, "fit")):
        made["standards"][0]["valid_until"] = date(2026, 5, day)
        assert run(made, tmp_path).verdict == verdict


@pytest.mark.parametrize(
    ("header", "operations"),
    [
        ({"kind": "periodic"}, {"rsd", "change", "attenuator"}),
        ({"kind": "periodic", "measurement_method": "M"}, {"accuracy"}),
        ({"kind": "after-repair", "measurement_method": "M"}, {"rsd", "change", "attenuator"}),
        ({"kind": "initial", "type_tests": False, "measurement_method": "M"}, {"rsd", "attenuator"}),
        ({"kind": "initial", "type_tests": True}, {"rsd", "change", "attenuator"}),
        ({"kind": "initial"}, {"rsd", "change", "attenuator"}),
    ],
)
def test_the_table_of_operations_of_mi_2402(header, operations, tmp_path):
    accuracy = {"measured": "1 mg/cm3", "certified": "1 mg/cm3", "tolerance": "0.1 mg/cm3"}
    session = run(record(MI) | header | {"accuracy": accuracy}, tmp_path)
    done = {name.partition("_")[0] for name in session.assessment.results}
    assert (done & {"rsd", "change", "attenuator", "accuracy"}, session.verdict) == (operations, "fit")


def test_a_limit_of_change_asks_for_nothing_where_there_is_no_second_series(tmp_path):
    made = record(MI) | {"kind": "initial", "type_tests": False}
    del made["limits"]["rsd_height"], made["injections"]["height"]
    assert run(made, tmp_path).verdict == "fit"


@pytest.mark.parametrize("dropped", ["rsd", "change", "attenuator", "detection"])
def test_an_operation_with_no_limit_cannot_pass(dropped, tmp_path):
    made = record(MI)
    made["limits"] = {key: value for key, value in made["limits"].items() if not key.startswith(dropped)}
    assert run(made, tmp_path).verdict == "incomplete"


@pytest.mark.parametrize(("procedure", "verdict"), [(MI, "fit"), (STB, "incomplete"), (F80, "incomplete")])
def test_only_mi_2402_lets_the_wait_be_shortened(procedure, verdict, tmp_path):
    made = record(procedure)
    made["stability"] |= {"started": NOON + timedelta(hours=2), "shortened_because": "One shift"}
    assert run(made, tmp_path).verdict == verdict


def test_a_fresh_solution_scales_heights_and_areas_but_not_times(tmp_path):
    made = record(STB)
    made["stability"] |= series(10, 2.2, "nA", solution=weighed(110, 1))
    results = run(made, tmp_path).assessment.results
    assert [results[f"change_{name}"].value for name in ("area", "height", "retention")] == pytest.approx(
        [0] * 3, abs=1e-9
    )
    assert "without it, -10.0 %" in str(results["change_area"].working)


def test_f80_warns_where_the_other_divisor_would_change_the_verdict(tmp_path):
    made = record(F80)
    made["stability"]["area"] = ["2.082 nA·s"] * 2
    session = run(made, tmp_path)
    assert session.verdict == "fit" and "4.10 %" in str(session.assessment.outcomes[-1].warnings[0])


def test_the_dose_of_stb_1287_is_one_microlitre(tmp_path):
    made = record(STB)
    made["injections"]["volume"] = "2 µL"
    assert run(made, tmp_path).verdict == "incomplete"


def test_partial_scope_needs_a_periodic_verification(tmp_path):
    for kind, verdict in (("periodic", "fit"), ("initial", "incomplete")):
        assert run(record(EX1800, "uv") | {"kind": kind, "owner_request": "Letter 1"}, tmp_path).verdict == verdict


@pytest.mark.parametrize(
    ("detector", "typed", "value"), [("pda", "0.02 mV", 2e-5), ("rid", "0.002 mV", 2e-9), ("uv", "0,02 мБ", 2e-5)]
)
def test_what_a_displayed_millivolt_means(detector, typed, value, tmp_path):
    made = record(EX1800, detector)
    made["baseline"]["noise"] = typed
    assert run(made, tmp_path).assessment.results["noise"].value == pytest.approx(value, rel=1e-9, abs=0)


def test_amplifier_readings(tmp_path):
    made, amplifier = record(MI, "fpd"), {"input": "100 pA", "output": "1 V", "factor": 2}
    made["baseline"] = {"noise": "1 mV", "drift": "4 mV/h", "amplifier": amplifier, "photomultiplier": "40 A/lm"}
    made["injections"] |= series(5, 3, "V", amplifier=amplifier)
    made["stability"] |= series(5, 3, "V")
    results = run(made, tmp_path).assessment.results
    # Formula 1 with its divisor 0.1·40, and formula 9.
    assert [results[name].value for name in ("noise", "drift")] == pytest.approx([5e-14, 8e-13], rel=1e-9, abs=0)
    assert results["detection_limit"].value == pytest.approx(0.12 * 2 * 5e-14 * 1e-8 / 6e-10, rel=1e-9, abs=0)


def test_chart_recorder_readings(tmp_path):
    made, amplifier = record(MI, "tcd"), {"input": "1 mV", "factor": 1}
    made["baseline"] = {
        "no_oscillations": True,
        "full_scale": "250 mm",
        "drift": "5 mm/h",
        "amplifier": amplifier,
        "chart": {"width": "250 mm"},
    }
    del made["injections"]["area"], made["stability"]["area"]
    peaks = {"height": ["12.5 cm"] * 5, "width": ["2 mm"] * 5}
    made["injections"] |= peaks | {
        "amplifier": amplifier | {"factor": 8},
        "chart": {"width": "250 mm", "speed": "600 mm/h"},
    }
    made["stability"] |= peaks
    results = run(made, tmp_path).assessment.results
    assert [results[name].value for name in ("noise", "drift")] == pytest.approx([5e-6, 2e-5])
    # Formula 4: a peak of 4 mV, 12 s wide, in 1 cm³/s of carrier.
    assert results["detection_limit"].value == pytest.approx(2 * 5e-6 * 1e-8 / (4e-3 * 12), rel=1e-9, abs=0)


def with_files(folder, procedure=F80, count=5, **third):
    made = record(procedure)
    paths = [chromatogram(folder / f"{n}.csv", seed=n, **(third if n == 2 else {})).name for n in range(count)]
    made["injections"] = {"finished": NOON, "volume": "1 µL", "peak": "2 min", "files": paths}
    made["stability"] |= {"area": ["2000 pA·s"] * len(made["stability"]["area"])}
    return made


@pytest.mark.parametrize(("spoilt", "word"), [({"top": 300}, "clipped"), ({"area": 0}, "2.000 min")])
def test_a_spoilt_injection_is_never_skipped_in_silence(spoilt, word, tmp_path):
    made = with_files(tmp_path, count=6, **spoilt)
    assessment = run(made, tmp_path).assessment
    assert assessment.verdict == "incomplete" and word in str(assessment.problems[0])
    made["injections"]["excluded"] = [{"injection": 3, "reason": "Spoilt"}]
    assert run(made, tmp_path).verdict == "fit"


def test_a_baseline_file_that_gives_no_figure_leaves_it_incomplete(tmp_path):
    (tmp_path / "flat.csv").write_text("time (s),signal (pA)\n" + "".join(f"{t},5\n" for t in range(1801)))
    chromatogram(tmp_path / "short.csv", area=0, others=())
    for name in ("flat.csv", "short.csv"):
        assessment = run(record(F80) | {"baseline": {"file": name}}, tmp_path).assessment
        assert assessment.verdict == "incomplete" and "detection_limit" not in assessment.results


def test_sigma_noise_takes_its_window_from_the_injections(tmp_path):
    made = with_files(tmp_path, STB, 10) | {"baseline": {"file": chromatogram(tmp_path / "b.csv", 0, others=()).name}}
    baseline = run(made, tmp_path).assessment.get("baseline")
    assert baseline.facts.source.details["window"] == pytest.approx(4.0, rel=0.01)
    assert baseline.results[0].value == pytest.approx(1.96 * 0.005e-12, rel=0.1, abs=0)


@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("linearity", {"reference": ["0 V", "2 V"], "reading": ["0 V", "2 V"]}),
        ("linearity", {"reference": ["0 V", "0.1 V", "0.2 V"], "reading": ["0 V", "0.1 V", "0.2 V"]}),
        ("linearity", {"reading": ["0 V"] * 3}),
        ("linearity", {"reference": ["0 V", "0.2 V", "2 V"], "reading": ["0 V", "0.2 V", "2 V"]}),
        ("converter", {"rate": "50 Hz"}),
        ("retention", {"width": ["2 s", "40 s"]}),
        ("retention", {"nominal": ["20 s"], "measured": ["21 s"], "width": ["2 s"]}),
        ("retention", {"nominal": ["20 s", "101 min"], "measured": ["20 s", "101 min"]}),
        ("retention", {"height": ["0.5 V", "1 V"]}),
    ],
)
def test_a_multichrom_test_that_could_not_fail_does_not_count(table, change, tmp_path):
    made = record(MULTICHROM)
    made[table] |= change
    assert run(made, tmp_path).verdict == "incomplete"


@needs_shared
def test_real_files_give_away_a_short_wait_and_mixed_figures_are_warned_of(tmp_path):
    runs = sorted((SHARED / "traces" / "agilent-ch").glob("hao_*.D"))
    made = record(F80)
    made["injections"] = {
        "finished": NOON,
        "volume": "1 µL",
        "peak": "2.83 min",
        "files": [f"{each}/FID1A.ch" for each in runs[:5]],
    }
    made["stability"] = {"started": NOON + timedelta(hours=9), "files": [f"{runs[5]}/Report.TXT"]}
    second = run(made, tmp_path).assessment.get("stability")
    assert "by the files' own times" in str(second.problems[-1]) and "vendor's" in str(second.warnings[0])


def test_tiny_test_peaks_do_not_count(tmp_path):
    made = record(MULTICHROM)
    made["test_peaks"][0] = {
        key: [each.replace(" V", " mV") for each in values] for key, values in made["test_peaks"][0].items()
    }
    assert run(made, tmp_path).verdict == "incomplete"


def test_a_file_that_ends_inside_the_peak_does_not_make_the_instrument_unfit(tmp_path):
    made = with_files(tmp_path)
    (tmp_path / "2.csv").write_text("".join((tmp_path / "2.csv").read_text().splitlines(keepends=True)[:607]))
    assessment = run(made, tmp_path).assessment
    assert assessment.verdict == "incomplete" and "ends inside the peak" in str(assessment.problems[0])


def test_a_series_dated_the_day_before_the_room_is_a_misprint(tmp_path):
    made = record(F80)
    made["injections"]["finished"] -= timedelta(days=1)
    assert run(made, tmp_path).verdict == "incomplete"


def test_one_limit_left_out_does_not_take_the_others(tmp_path):
    made = record(MI)
    made["baseline"]["noise"] = "5 pA"
    del made["limits"]["detection_limit"]
    assert run(made, tmp_path).verdict == "unfit"


@needs_shared
def test_a_channel_is_found_by_the_name_that_analyze_gives_it(tmp_path):
    file = SHARED / "traces" / "agilent-ch" / "hao_001F0113.D" / "FID1A.ch"
    made = record(F80) | {
        "injections": {"volume": "1 µL", "peak": "2.83 min", "channel": "FID1A", "files": [str(file)]}
    }
    assert run(made, tmp_path).context.findings["injections"].means["area"] == pytest.approx(7721e-12, rel=0.01, abs=0)
