"""The four general kinds, through the examples' records."""

import re

import pytest

from chromtui.messages import UserError, say
from procedures.session.library import find_procedure
from tests.procedures.test_library import own
from tests.qualify.known import GC, LC, sound
from tests.records import chromatogram, run


def assessed(procedure, folder, **tables):
    return run(sound(procedure) | tables, folder).assessment


def changed(procedure, old, new):
    text = find_procedure(procedure).read_text()
    assert old in text
    own(text.replace(old, new, 1))
    return {"procedure": f"own-{procedure}"}


def degrees(*values):
    return [f"{value} °C" for value in values]


@pytest.mark.parametrize("procedure", [GC, LC])
def test_a_sound_record_raises_no_doubt(procedure, tmp_path):
    found = assessed(procedure, tmp_path)
    assert (found.verdict, [doubt.id for doubt in found.doubts]) == ("fit", [])


@pytest.mark.parametrize(("reading", "verdict"), [(102, "fit"), (102.01, "unfit"), (97.99, "unfit")])
def test_the_worst_point_decides_and_the_limit_is_inclusive(reading, verdict, tmp_path):
    found = assessed(GC, tmp_path, oven={"readings": degrees(40.3, reading, 229)})
    result = found.results["oven_error"]
    assert (found.verdict, result.value, say(result.qualifier)) == (verdict, pytest.approx(reading - 100), "100 °C")


@pytest.mark.parametrize(("last", "verdict"), [(232.3, "fit"), (232.4, "unfit")])
def test_of_two_allowances_the_larger_holds(last, verdict, tmp_path):
    record = sound(GC) | changed(GC, '{ error = "2 °C" }', '{ error = "1 °C", relative_error = "1 %" }')
    assert run(record | {"oven": {"readings": degrees(40.9, 100.2, last)}}, tmp_path).verdict == verdict


def test_spread_and_rsd_are_by_point_and_rows_may_come_in_any_order(tmp_path):
    limits = 'readings = 2\nlimits = { spread = "0.5 °C", rsd = "1 %" }'
    oven = {"set": degrees(60, 40, 40, 60), "readings": degrees(60.5, 39.8, 40.2, 60.2)}
    results = run(sound(LC) | changed(LC, 'limits = { error = "2 °C" }', limits) | {"oven": oven}, tmp_path)
    found = [results.assessment.results[name].value for name in ("spread_oven", "rsd_oven")]
    assert found == pytest.approx([0.4, 100 * 0.08**0.5 / 40])


def test_a_dose_is_weighed(tmp_path):
    step = 'points = ["10 µL"]\nways = ["mass"]\nlimits = { relative_error = "2 %" }'
    record = sound(LC) | changed(LC, 'points = ["40 °C", "60 °C"]\nlimits = { error = "2 °C" }', step)
    found = run(record | {"oven": {"mass": "7.8 mg", "density": "0.79 g/cm3"}}, tmp_path).assessment
    assert found.results["oven_error"].value == pytest.approx(100 * (7.8 / 7.9 - 1))


@pytest.mark.parametrize(
    ("procedure", "table", "values", "problem"),
    [
        (GC, "leak", {"readings": ["25.1 psi", "25 psi"], "elapsed": "1 min"}, "Only 1 min of 5 min"),
        (GC, "leak", {"readings": ["2.5 psi", "2.4 psi"]}, "must begin at about 25 psi"),
        (GC, "leak", {"readings": ["25.1 psi"]}, "2 are needed"),
        (GC, "oven", {"set": degrees(40, 100), "readings": degrees(40.2, 99)}, "Readings at 230 °C: 0"),
        (GC, "oven", {"readings": degrees(40.2, 99, 23000)}, "cannot be"),
        (GC, "linearity", {"amount": ["1 µL", "2 µL"], "area": ["2000 pA·s", "4100 pA·s"]}, "0.5 µL: 0"),
        (LC, "linearity", {"amount": ["5 mg/dm3", "1 g/dm3"], "area": ["1 AU·s", "2 AU·s"]}, "none of this step's"),
        (LC, "peak_figures", {"symmetry": 0.12, "plates": 7400}, "cannot be"),
    ],
)
def test_a_test_done_otherwise_is_void(procedure, table, values, problem, tmp_path):
    found = assessed(procedure, tmp_path, **{table: values})
    assert found.verdict == "incomplete" and problem in " ".join(say(each, "en") for each in found.problems)


@pytest.mark.parametrize(
    ("table", "values", "key"),
    [
        ("oven", {"readings": degrees(40.2, 99)}, "oven.readings"),
        ("oven", {"set": degrees(40, 100, 200), "readings": degrees(40.2, 99, 201)}, "oven.set"),
        ("oven", {"readings": ["40 kPa"] * 3}, "oven.readings"),
        ("air", {"mass": "1 g", "time": "3 s"}, "air.way"),
        ("linearity", {"area": ["1 pA·s"] * 4}, "linearity.area"),
    ],
)
def test_bad_input_is_named(table, values, key, tmp_path):
    with pytest.raises(UserError, match=key):
        assessed(GC, tmp_path, **{table: values})


def areas(*values):
    return {"area": [f"{value} pA·s" for value in values]}


@pytest.mark.parametrize(
    ("procedure", "table", "values", "code", "correction"),
    [
        (GC, "oven", {"readings": degrees(40, 100, 230)}, "equals-nominal", ""),
        (GC, "oven", {"readings": degrees(403, 99, 231)}, "far-from-set", "40.3 °C; 99 °C; 231 °C"),
        (GC, "oven", {"readings": degrees(99, 40.3, 231)}, "far-from-set", ""),
        (GC, "inlet", {"readings": "25.3 kPa"}, "far-from-set", "25.3 psi"),
        (GC, "leak", {"readings": ["25.1 psi", "24 psi"], "elapsed": "50 min"}, "too-long", ""),
        (GC, "linearity", areas(1000, 2000, 3000, 4000, 5000), "equals-nominal", ""),
        (GC, "linearity", areas(1010, 1990, 3020, 4995, 3985), "out-of-order", ""),
        (GC, "linearity", areas(1010, 1990, 3020, 3020, 4995), "identical", ""),
        (
            GC,
            "linearity",
            areas(1010, 199, 3020, 3985, 4995),
            "stray-level",
            "; ".join(areas(1010, 1990, 3020, 3985, 4995)["area"]),
        ),
        (GC, "carry_over", {"blank": "1990 pA·s"}, "not-a-blank", ""),
        (GC, "carry_over", {"blank": "3 fA·s"}, "too-small", ""),
        (LC, "peak_figures", {"symmetry": 1.8, "plates": 7400}, "equals-nominal", ""),
    ],
)
def test_a_likely_slip_is_doubted(procedure, table, values, code, correction, tmp_path):
    doubts = assessed(procedure, tmp_path, **{table: values}).doubts
    assert (table, code, correction) in [(doubt.step, doubt.code, doubt.correction) for doubt in doubts]


def test_no_figure_a_thousand_times_off_passes_in_silence(tmp_path):
    silent = set()
    general = {
        GC: ("leak", "inlet", "oven", "hydrogen", "carry_over"),
        LC: ("flow", "gradient", "linearity", "peak_figures"),
    }
    for procedure, tables in general.items():
        session = run(sound(procedure), tmp_path)
        for table in tables:
            step, values = session.procedure.step(table), session.facts.of(table).values
            for key, factor in ((key, factor) for key in values.keys() - {"way"} for factor in (1e3, 1e-3)):
                slip = re.sub(r"[\d.]+", lambda found, by=factor: f"{float(found[0]) * by:g}", values[key], count=1)
                outcome = session.preview(step, {**values, key: slip}).get(table)
                if slip != values[key] and not (outcome.problems or outcome.doubts):
                    silent.add(f"{table}.{key}·{factor:g}")
    # A zero near nothing is as good as any other.
    assert silent == {"gradient.zero·0.001"}


def test_a_falling_line_is_no_calibration(tmp_path):
    record = sound(GC) | changed(GC, "correlation = 0.999", "determination = 0.99")
    assert run(record | {"linearity": areas(4995, 3985, 3020, 1990, 1010)}, tmp_path).verdict == "unfit"


def from_files(folder, blank, **peak):
    files = [chromatogram(folder / f"{n}.csv", 600 + n % 3, seed=n, unit="mAU", **peak).name for n in range(6)]
    chromatogram(folder / "blank.csv", blank, seed=9, unit="mAU")
    series = {"volume": "10 µL", "files": files, "peak": "2 min"}
    return sound(LC) | {"injections": series, "peak_figures": {}, "carry_over": {"file": "blank.csv"}}


@pytest.mark.parametrize(("blank", "verdict"), [(0, "fit"), (0.45, "fit"), (0.9, "unfit")])
def test_carry_over_and_peak_figures_come_from_files(blank, verdict, tmp_path):
    session = run(from_files(tmp_path, blank), tmp_path)
    results = session.assessment.results
    assert session.verdict == verdict
    assert results["carry_over"].value == pytest.approx(100 * blank / 601, rel=0.1)
    assert results["plates"].value == pytest.approx((120 / 1.7) ** 2, rel=0.01)
    assert results["symmetry"].value == pytest.approx(1, abs=0.02)


def test_a_blank_that_ends_before_the_peak_shows_nothing(tmp_path):
    record = from_files(tmp_path, 5)
    blank = tmp_path / "blank.csv"
    blank.write_text("".join(blank.read_text().splitlines(keepends=True)[:500]))
    found = run(record, tmp_path).assessment
    assert found.verdict == "incomplete" and "must run past" in say(found.problems[0], "en")


def test_typed_peak_figures_are_held_against_the_chromatograms(tmp_path):
    record = from_files(tmp_path, 0) | {"peak_figures": {"symmetry": 1.02, "plates": 50000}}
    assert "peak_figures.plates.far-from-series" in [doubt.id for doubt in run(record, tmp_path).assessment.doubts]


def test_a_blank_is_searched_for_a_peak_that_points_as_the_series_does(tmp_path):
    record = from_files(tmp_path, -0.9)
    for n in range(6):
        chromatogram(tmp_path / f"{n}.csv", -600 - n % 3, seed=n, unit="mAU")
    record["injections"]["negative"] = True
    assert run(record, tmp_path).assessment.results["carry_over"].passed is False
