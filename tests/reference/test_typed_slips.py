"""One honest mistake in a sound simulated record must stop the verification, or raise the doubt about that mistake."""

from datetime import timedelta

from tests.records import EX1800, F80, MI, MORNING, MULTICHROM, NOON, STB, certified, series, sound, spread
from tests.reference.making import answer, changed, close_to, column, doubted, each, steps

FID, UV, CONVERTER = sound(F80), sound(EX1800, "uv"), sound(MULTICHROM)
MI_GAS, MI_LIQUID, STB_GAS, STB_LIQUID = sound(MI), sound(MI, "fpd"), sound(STB, "tcd"), sound(STB, "fpd")
MI_METHOD = changed(
    MI_GAS,
    {
        "measurement_method": "Simulated method 27-04",
        "accuracy": {"measured": "1.74 mg/cm3", "certified": "1.8 mg/cm3", "tolerance": "0.11 mg/cm3"},
        "stability": None,
        "attenuator": None,
    },
)
SOUND = {
    "F80": FID,
    "EX1800": UV,
    "МультиХром": CONVERTER,
    "МИ on a gas": MI_GAS,
    "МИ on a solution": MI_LIQUID,
    "МИ with a method": MI_METHOD,
    "СТБ on a gas": STB_GAS,
    "СТБ on a solution": STB_LIQUID,
}


def as_outliers(*numbers):
    return [{"injection": number, "reason": "Looks like an outlier"} for number in numbers]


def in_minutes(areas):
    return [area.replace("·s", "·min") for area in areas]


_A_CENTURY = timedelta(days=36525)
# The record, the slip, and the first step that it voids.
STOPS = {
    "a wide scatter is thinned out until it passes (F80 10.2.4)": (
        FID,
        {"injections.retention": series(8, 2e-9, "A")["retention"], "injections.height": None}
        | {"injections.area": spread(2000, 3.6, 8, "pA·s"), "injections.excluded": as_outliers(1, 7, 8)},
        "injections",
    ),
    "the second series is thinned out until it passes (F80 10.3)": (
        FID,
        {"stability.retention": None, "stability.height": None, "stability.excluded": as_outliers(3, 4)}
        | {"stability.area": column("pA·s", [2066, 2078, 2131, 2144])},
        "stability",
    ),
    "a noise in amperes is given the unit pA": (FID, {"baseline.noise": "6e-14 pA"}, "baseline"),
    "a dose in cm³ is given the unit µL": (FID, {"injections.volume": "0.002 µL"}, "injections"),
    "the loop of table В.1 is given as a liquid dose": (FID, {"injections.volume": "0.25 cm3"}, "injections"),
    "a material is less pure than F80's table 2 allows": (
        FID,
        {"solution.weighed.purity": "91 %", "solution.weighed.error": "4 %"},
        "solution",
    ),
    "the year is a century ahead": (
        FID,
        {"conditions.at": MORNING + _A_CENTURY, "injections.finished": NOON + _A_CENTURY}
        | {"stability.started": FID["stability"]["started"] + _A_CENTURY}
        | {"standards": [{"name": "Thermohygrometer", "valid_until": (NOON + 1.01 * _A_CENTURY).date()}]},
        "conditions",
    ),
    "a flow has lost its decimal point (EX1800 table 8)": (UV, {"injections.carrier_flow": "8 cm3/min"}, "injections"),
    "a gas loop is given in µL (МИ appendix 1)": (MI_GAS, {"injections.volume": "0.25 µL"}, "injections"),
    "a limit has lost its exponent's minus": (MI_GAS, {"limits.detection_limit": "3e11 g/s"}, "limits"),
    "a gas is richer than МИ 1.2 allows, which is no fault of the instrument": (
        MI_GAS,
        {"solution.gas.fraction": "31 %"},
        "solution",
    ),
    "a gas is leaner than СТБ 3.2 allows": (STB_GAS, {"solution.gas.fraction": "0.031 %"}, "solution"),
    "a solution is weaker than МИ appendix 2 allows": (
        MI_LIQUID,
        {"solution.weighed": None, "solution.dilutions": None, "solution.certified": certified(0.03)["certified"]},
        "solution",
    ),
    "the accuracy test's limit is over the content (МИ 3.3.4)": (
        MI_METHOD,
        {"accuracy.tolerance": "6 mg/cm3", "accuracy.measured": "0.2 mg/cm3"},
        "accuracy",
    ),
}
HEADER_STOPS = {
    "“there is none” stands as a method's name": (MI_METHOD, {"measurement_method": "у владельца не имеется"}),
    "the interval is longer than МультиХром's year": (CONVERTER, {"arshin.interval_months": 36}),
}
# The record, the slip, and every doubt that it raises.
DOUBTS = {
    "areas in seconds are marked as minutes": (
        MI_GAS,
        {f"{table}.area": in_minutes(MI_GAS[table]["area"]) for table in ("injections", "stability")}
        | {"limits.detection_limit": "1e-12 g/s"},
        ["injections.area.peak-shape", "stability.area.peak-shape"],
    ),
    "the limits of height and area are left out, and the areas scatter": (
        MI_GAS,
        {f"limits.{kind}_{name}": None for kind in ("rsd", "change") for name in ("height", "area")}
        | {"injections.area": spread(2000, 11, 5, "pA·s")},
        ["limits.rsd_height.limit-left-out"],
    ),
    "the second series scatters about the right mean": (
        STB_LIQUID,
        {"stability.area": spread(2006, 9, 10, "pA·s")},
        ["stability.area.later-scatter"],
    ),
    "the second series is of another peak": (
        FID,
        {"stability.retention": ["171.3 s", "171.6 s"]},
        ["stability.retention.other-peak"],
    ),
    "one figure fills every row": (
        FID,
        {"injections.retention": ["203.7 s"] * 5, "injections.area": ["1987.4 pA·s"] * 5, "injections.height": None}
        | {"stability.retention": None, "stability.area": ["1987.4 pA·s"] * 2, "stability.height": None},
        ["injections.area.identical", "stability.2.identical", "stability.copied"],
    ),
    "a converter's readings are copied from the voltmeter's": (
        CONVERTER,
        {"linearity.reading": CONVERTER["linearity"]["reference"]},
        ["linearity.reading.equals-nominal"],
    ),
    "the test peaks are copied from the nominal ones": (
        CONVERTER,
        {"test_peaks": [test | {"area": test["nominal_area"]} for test in CONVERTER["test_peaks"]]},
        ["test_1.area.equals-nominal", "test_2.area.equals-nominal"],
    ),
    "a purity is given as a fraction": (
        MI_LIQUID,
        {"solution.weighed.purity": "0.992 %", "stability.solution.weighed.purity": "0.992 %"}
        | {"limits.detection_limit": "1e-15 g/s"},
        [
            f"{step}.{doubt}"
            for step in ("solution", "later_solution")
            for doubt in ("weighed.purity.unusual", "concentration")
        ],
    ),
    "the attenuator is skipped though the papers give a limit (МИ 3.3.2)": (
        MI_GAS,
        {"attenuator": {"not_applicable": "The source is away for repair"}},
        ["attenuator.not_applicable.skipped"],
    ),
    "the 48 h are shortened to ten minutes": (
        MI_GAS,
        {"stability.started": NOON + timedelta(minutes=10), "stability.shortened_because": "In a hurry"},
        ["stability.wait-shortened"],
    ),
    "a diluted solution serves again after 48 h (СТБ Б.6)": (
        STB_LIQUID,
        {"stability.solution": None},
        ["stability.solution-old"],
    ),
    "the room's range is widened to take in a cold room (МИ 2.1)": (
        MI_GAS,
        {"conditions.temperature": "11 °C", "conditions.ranges.temperature": ["5 °C", "25 °C"]},
        ["conditions.ranges.temperature.range-edited"],
    ),
    "the 8 h test comes three weeks later": (
        FID,
        {"stability.started": NOON + timedelta(days=21)},
        ["stability.started.too-late", "stability.solution-old"],
    ),
    "a baseline of 80 min and ten runs take a quarter of an hour": (
        UV,
        {"injections.finished": MORNING + timedelta(minutes=15)},
        ["injections.too-fast"],
    ),
    "the program's name is copied with more words": (
        UV,
        {"software.name": "Workstation EX-Clarity for LC"},
        ["software.name.spelling"],
    ),
    "a method has no number": (MI_METHOD, {"measurement_method": "our own"}, ["header.measurement_method.method"]),
    "the document itself is named as the method": (
        MI_METHOD,
        {"measurement_method": "МИ 2402-97"},
        ["header.measurement_method.method"],
    ),
    "the limits of RSD are swapped": (
        MI_GAS,
        {"limits.rsd_retention": "2 %", "limits.rsd_area": "1.2 %"},
        ["limits.rsd_retention.limits-disagree"],
    ),
    "the limit of drift has the wrong prefix": (
        MI_GAS,
        {"limits.drift": "0.3 nA/h", "baseline.drift": "0.9 pA/h"},
        ["limits.drift.limits-disagree"],
    ),
    "a solution is three times as strong as МИ appendix 1 advises": (
        MI_LIQUID,
        {"solution.weighed.mass": "620 mg", "stability.solution.weighed.mass": "620 mg"}
        | {"limits.detection_limit": "5e-13 g/s"},
        ["solution.concentration", "later_solution.concentration"],
    ),
}


@each("made", SOUND)
def test_the_records_that_the_slips_start_from_are_fit_and_raise_no_doubt(made, tmp_path):
    assert doubted(made, tmp_path) == ("fit", [])


@each(("made", "slip", "step"), STOPS)
def test_an_impossible_figure_voids_its_step_and_gives_no_verdict(made, slip, step, tmp_path):
    said = answer(changed(made, slip), tmp_path)
    assert (said["verdict"], steps(said, "problem")[:1]) == ("incomplete", [step])


@each(("made", "slip"), HEADER_STOPS)
def test_an_impossible_header_gives_no_verdict(made, slip, tmp_path):
    said = answer(changed(made, slip), tmp_path)
    (key,) = slip
    assert said["verdict"] == "incomplete" and [key in problem for problem in said["problems"]] == [True]


@each(("made", "slip", "ids"), DOUBTS)
def test_a_likely_slip_raises_its_own_doubt_and_leaves_the_verdict(made, slip, ids, tmp_path):
    assert doubted(changed(made, slip), tmp_path) == ("fit", ids)


def test_a_content_a_thousand_times_off_its_certificate_is_doubted_though_it_fails(tmp_path):
    made = changed(MI_METHOD, {"accuracy.measured": "1.74 mg/dm3"})
    assert doubted(made, tmp_path) == ("unfit", ["accuracy.measured.far-from-nominal"])


def test_the_accuracy_test_may_be_in_per_cent(tmp_path):
    # МИ 3.3.4 names no unit.
    accuracy = {"measured": "6.31 %", "certified": "6.2 %", "tolerance": "0.15 %"}
    said = answer(changed(MI_METHOD, {"accuracy": accuracy}), tmp_path)
    assert (said["verdict"], said["doubts"]) == ("fit", [])
    assert said["results"]["accuracy_error"] == close_to({"value": 0.11, "unit": "%", "limit": 0.15, "passed": True})
