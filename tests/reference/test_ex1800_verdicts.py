"""МП 12-251-2023 on simulated figures."""

from tests.records import EX1800, NOON, sound, weighed
from tests.reference.arithmetic import FLASK_10, FLASK_100, PIPETTE, mean, rsd, solution
from tests.reference.making import (
    Case,
    answer,
    changed,
    close_to,
    column,
    dilution,
    each,
    failed,
    figures,
    steps,
    times,
)

MINUTES = [5.412, 5.418, 5.407, 5.421, 5.415, 5.409, 5.424, 5.413, 5.41, 5.419, 5.416]
AREAS = [611.4, 607.9, 615.2, 609.3, 618.8, 604.6, 613.1, 616.7, 606.2, 612.5, 620.3]

_GLASS = (FLASK_100, PIPETTE, FLASK_100)
CAFFEINE = (
    {"substance": "caffeine", **weighed(93.4, 1, balance="0.3 mg", error="0.6 %", purity="99.4 %")},
    solution(93.4e-3 * 0.994 / 100 / 100, 0.6, 100 * 0.3 / 93.4, *_GLASS),
)
SUCROSE = (
    {"substance": "sucrose", **weighed(226, 10, balance="0.3 mg", error="0.7 %", purity="98.8 %")},
    solution(226e-3 * 0.988 / 100 / 10, 0.7, 100 * 0.3 / 226, *_GLASS),
)
_AMPOULE = {"substance": "anthracene", "certified": {"concentration": "0.204 mg/cm3", "error": "1.6 %"}}
# The pipette's 0.01 cm³ count against the 0.4 cm³ that are taken.
ANTHRACENE = (_AMPOULE | {"dilutions": [dilution(0.4, 1, 10)]}, solution(0.204e-3 * 0.04, 1.6, 2.5, FLASK_10))
WEAK_ANTHRACENE = (
    _AMPOULE | {"dilutions": [dilution(0.4, 1, 10), dilution(2, 2, 10)]},
    solution(0.204e-3 * 0.04 * 0.2, 1.6, 2.5, FLASK_10, PIPETTE, FLASK_10),
)
# The note to 12.2: what the program shows, and how much of the detector's own unit that is.
SHOWN = {"uv": ("mAU", 1e-3), "pda": ("mV", 1e-3), "rid": ("mV", 1e-6), "fld": ("mV", 1e-3)}


def ex1800(detector, mixture, areas, noise=None, drift=None):
    (unit, scale), (table, results), minutes = SHOWN[detector], mixture, MINUTES[: len(areas)]
    first = {"finished": NOON, "volume": "25 mm3", "carrier_flow": "0.9 cm3/min"}
    first |= {"retention": column("min", minutes), "area": column(f"{unit}·s", areas)}
    tables = {"solution": table, "injections": first}
    results = results | {"rsd_area": rsd(areas), "rsd_retention": rsd(minutes)}
    if detector == "fld":
        # 12.3, in mV·s/g
        results["sensitivity"] = mean(areas) / (results["concentration"] * 25e-3)
    else:
        tables["baseline"] = {"noise": f"{noise} {unit}", "drift": f"{drift} {unit}/h"}
        # 12.2, formula 1, which takes mm³ and cm³/min
        limit = 2 * noise * results["concentration"] * 25 * 0.06 / (mean(areas) * 0.9)
        results |= {"noise": noise * scale, "drift": drift * scale, "detection_limit": limit}
    return Case(changed(sound(EX1800, detector), tables), results)


UV = ex1800("uv", CAFFEINE, AREAS, 0.037, -0.52)
# With the limits of tables 1 to 3.
SOUND = {
    "a UV detector on caffeine, with the oldest program allowed": (
        UV.but({"software.version": "8.1.0.76"}),
        {"noise": 5e-5, "drift": 1e-3, "detection_limit": 1e-8},
    ),
    "a diode array on anthracene shows mV for mAU, and version 8.1.0.100 is a later one": (
        ex1800("pda", ANTHRACENE, times(2.6, AREAS), 0.028, 0.71).but({"software.version": "8.1.0.100"}),
        {"noise": 5e-5, "drift": 1e-3, "detection_limit": 1e-9},
    ),
    "a refractometer shows mV for millionths": (
        ex1800("rid", SUCROSE, times(0.13, AREAS), 0.0033, -0.41),
        {"noise": 6e-9, "drift": 6e-7, "detection_limit": 1e-7},
    ),
    "a fluorimeter has a sensitivity and no baseline": (
        ex1800("fld", WEAK_ANTHRACENE, times(0.05, AREAS)),
        {"sensitivity": 1e8},
    ),
}
UNFIT = {
    "a detection limit that would pass on caffeine fails on anthracene (table 1)": (
        ex1800("uv", ANTHRACENE, AREAS, 0.037, -0.52),
        "detection_limit",
    ),
    "a sensitivity is a floor (table 2)": (ex1800("fld", WEAK_ANTHRACENE, times(0.006, AREAS)), "sensitivity"),
}


@each(("case", "limits"), SOUND)
def test_a_sound_ex1800_is_fit_by_the_documents_figures_and_raises_no_doubt(case, limits, tmp_path):
    said, limits = answer(case.record, tmp_path), limits | {"rsd_area": 2, "rsd_retention": 0.5}
    assert (said["verdict"], said["doubts"]) == ("fit", [])
    assert figures(said, said["results"]) == close_to(case.results)
    assert figures(said, limits, "limit") == close_to(limits)


@each(("case", "result"), UNFIT)
def test_one_result_beyond_its_limit_makes_an_ex1800_unfit(case, result, tmp_path):
    said = answer(case.record, tmp_path)
    assert (said["verdict"], failed(said)) == ("unfit", [result])
    assert said["results"][result]["value"] == close_to(case.results[result])


def test_a_version_that_is_later_only_as_text_is_too_old(tmp_path):
    # Table 6 asks for 8.1.0.76 at least.
    said = answer(UV.but({"software.version": "8.1.0.8"}).record, tmp_path)
    assert (said["verdict"], steps(said, "failed")) == ("unfit", ["software"])


def test_nine_injections_are_one_too_few(tmp_path):
    # 11.4.1
    said = answer(ex1800("uv", CAFFEINE, AREAS[:9], 0.037, -0.52).record, tmp_path)
    assert (said["verdict"], steps(said, "problem")) == ("incomplete", ["injections"])
