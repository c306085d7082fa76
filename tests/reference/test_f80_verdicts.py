"""МП-820-2025 on simulated figures."""

from datetime import timedelta
from pathlib import Path

from tests.records import F80, NOON, certified, sound, weighed
from tests.reference.arithmetic import FLASK_100, PIPETTE, mean, rsd, solution
from tests.reference.making import (
    NOTHING_MORE,
    Case,
    answer,
    changed,
    close_to,
    column,
    each,
    failed,
    figures,
    steps,
    times,
)

RETENTION = [287.41, 287.66, 287.18, 287.53, 287.8, 287.35, 287.59]
AREAS = [3114.2, 3161.7, 3087.5, 3140.9, 3102.3, 3175.4, 3129.8]
LATER = [3071.6, 3098.1, 3059.4]
SCATTERED = [3114.2, 3261.7, 2987.5, 3190.9, 3002.3, 3235.4, 3089.8]

# Б.4.1: 22.9 mg at 99.2 % in 100 cm³. Б.4.2 dilutes it tenfold.
_WEIGHING = {"balance": "0.05 mg", "error": "0.15 %", "purity": "99.2 %"}
_STOCK, _BALANCE = 22.9e-3 * 0.992 / 100, 100 * 0.05 / 22.9
# Б.4.3: 4 cm³ from a pipette of 5, into a flask whose tolerance comes from its certificate.
_FIFTH = {"aliquot": "4 cm3", "pipette": "1-2-2-5", "flask": {"volume": "20 cm3", "tolerance": "0.06 cm3"}}
SOLUTIONS = {
    "tcd": (weighed(22.9, **_WEIGHING), solution(_STOCK, 0.15, _BALANCE, FLASK_100)),
    "fid": (weighed(22.9, 10, **_WEIGHING), solution(_STOCK / 10, 0.15, _BALANCE, FLASK_100, PIPETTE, FLASK_100)),
    "fpd": (certified(11.6) | {"dilutions": [_FIFTH]}, solution(11.6e-6 * 4 / 20, 2, 100 * 0.05 / 4, 100 * 0.06 / 20)),
}
# Table А.1
LIMITS = {
    "fid": {"noise": 1e-13, "drift": 5e-12, "detection_limit": 1.5e-12, "rsd_area": 3, "change_area": 4},
    "tcd": {"noise": 5e-4, "drift": 1e-4, "detection_limit": 5e-10, "rsd_area": 3, "change_area": 4},
    "fpd": {"noise": 5e-12, "drift": 8e-12, "detection_limit": 8e-12, "rsd_area": 5, "change_area": 5},
}


def f80(detector="fid", noise=0.046, drift=2.3, areas=AREAS, later=LATER, flows=None, outlier=None):
    """In pA, or µV on the TCD. `flows` are the split's and the column's; `outlier` is an injection's number."""
    unit, scale = ("µV", 1e-6) if detector == "tcd" else ("pA", 1e-12)
    (mixture, results), retention = SOLUTIONS[detector], RETENTION[: len(areas)]
    first = {"finished": NOON, "volume": "0.8 µL", "retention": column("s", retention)}
    first["area"] = column(f"{unit}·s", areas)
    if detector == "tcd":
        first["carrier_flow"] = "6.3 cm3/min"
    if flows:
        first["split_flow"], first["column_flow"] = column("cm3/min", flows)
    if outlier:
        first["excluded"] = [{"injection": outlier, "reason": "The septum leaked"}]
        areas, retention = (values[: outlier - 1] + values[outlier:] for values in (areas, retention))
    tables = {
        "solution": mixture,
        "baseline": {"noise": f"{noise} {unit}", "drift": f"{drift} {unit}/h"},
        "injections": first,
        "stability": {"started": NOON + timedelta(hours=8, minutes=25), "area": column(f"{unit}·s", later)},
    }
    # Formulas 3 and 4
    mass = results["concentration"] * 0.8e-3 * (0.122 if detector == "fpd" else 1)
    mass /= 1 + flows[0] / flows[1] if flows else 1
    results = results | {
        "noise": noise * scale,
        "drift": drift * scale,
        # Formulas 1 and 2
        "detection_limit": 2 * noise * mass / mean(areas) / (6.3 / 60 if detector == "tcd" else 1),
        "rsd_area": rsd(areas),
        "rsd_retention": rsd(retention),
        # Formula 7
        "change_area": 100 * abs(mean(areas) - mean(later)) / mean(later),
    }
    return Case(changed(sound(F80, detector), tables), results)


SOUND = {
    "an FID": f80(),
    "a TCD divides by the carrier's flow": f80("tcd", 0.9, -27, times(6, AREAS), times(6, LATER)),
    "an FPD counts only the sulphur": f80("fpd", 3.1, 4.4, times(0.17, AREAS), times(0.175, LATER)),
    "a split lessens the mass (formula 4)": f80(areas=times(0.2, AREAS), later=times(0.2, LATER), flows=(66, 11)),
    "an excluded outlier is in no figure (10.2.4)": f80(areas=[*AREAS[:4], 2260.5, *AREAS[5:]], outlier=5),
}
UNFIT = {
    "areas that scatter (10.2.7)": (f80(areas=SCATTERED), "rsd_area"),
    "a baseline that falls (8.3.2)": (f80(drift=-6.8), "drift"),
    "a signal lost in eight hours (10.3.3)": (f80(later=times(0.968, LATER)), "change_area"),
}
REJECTED = {
    "another version of the program (9.2)": ({"software.version": "3.0.4"}, "software"),
    "a failed inspection, and nothing after it (7.2)": (
        {"inspection": {"passed": False, "remark": "The oven's door is bent"}, **NOTHING_MORE},
        "inspection",
    ),
}
_HOT = {"conditions.temperature": "25.8 °C"}
VOID = {
    "four injections (10.2.2)": (f80(areas=AREAS[:4]), ["injections"]),
    "a second series ten minutes early (10.3.1)": (
        f80().but({"stability.started": NOON + timedelta(hours=7, minutes=50)}),
        ["stability"],
    ),
    "a hot room (3.1)": (f80().but(_HOT), ["conditions"]),
    "a hot room, where even scatter condemns nothing": (f80(areas=SCATTERED).but(_HOT), ["conditions", "injections"]),
    # 20.1 mg at 99.2 % give 19.94 mg/dm³.
    "a mass that Б.4.1 allows, yet under the range of table Б.1": (
        f80().but({"solution.weighed.mass": "20.1 mg"}),
        ["solution"],
    ),
}


@each("case", SOUND)
def test_a_sound_f80_is_fit_by_the_documents_figures_and_raises_no_doubt(case, tmp_path):
    said, limits = answer(case.record, tmp_path), LIMITS[case.record["detector"]] | {"rsd_retention": 0.5}
    assert (said["verdict"], said["doubts"]) == ("fit", [])
    assert figures(said, case.results) == close_to(case.results)
    assert figures(said, limits, "limit") == close_to(limits)
    assert Path(said["protocol"]).is_file()


def test_a_noise_exactly_at_its_limit_is_fit(tmp_path):
    case = f80(noise=0.1)
    said = answer(case.record, tmp_path)
    assert (said["verdict"], said["results"]["noise"]["passed"]) == ("fit", True)
    assert figures(said, case.results) == close_to(case.results)


@each(("case", "result"), UNFIT)
def test_one_result_over_its_limit_makes_an_f80_unfit(case, result, tmp_path):
    said = answer(case.record, tmp_path)
    assert (said["verdict"], failed(said)) == ("unfit", [result])
    assert said["results"][result]["value"] == close_to(case.results[result])


@each(("changes", "step"), REJECTED)
def test_a_failed_check_makes_an_f80_unfit(changes, step, tmp_path):
    said = answer(f80().but(changes).record, tmp_path)
    assert (said["verdict"], steps(said, "failed")) == ("unfit", [step])


@each(("case", "void"), VOID)
def test_work_done_against_the_document_leaves_an_f80_unjudged(case, void, tmp_path):
    said = answer(case.record, tmp_path)
    assert (said["verdict"], steps(said, "problem")) == ("incomplete", void)
    assert Path(said["protocol"]).is_file()
