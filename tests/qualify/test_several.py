"""Two series and two baselines, by a file alone."""

import json
from pathlib import Path

import pytest

from chromtui.messages import UserError
from procedures.session.library import find_procedure, load_procedure
from tests.procedures.test_library import own
from tests.qualify.known import GC, MADE_UP, sound
from tests.records import F80, chromatogram, run, write
from tests.support import chromtui


def series(*areas):
    return {"volume": "20 µL", "carrier_flow": "1.2 cm3/min", "area": [f"{area} µS/cm·s" for area in areas]}


def record():
    own(MADE_UP)
    return {key: sound(GC)[key] for key in ("kind", "verifier", "instrument", "standards", "conditions")} | {
        "procedure": "made-up-ic",
        "anion_zero": {"noise": "0.002 µS/cm"},
        "cation_zero": {"noise": "30 nS/cm"},
        "chloride": {"certified": {"concentration": "10 mg/dm3", "error": "1 %"}},
        "sodium": {"certified": {"concentration": "2 mg/dm3", "error": "1 %"}},
        "anions": series(99, 100, 101),
        "cations": series(48.5, 50, 51.5),
    }


def test_each_result_rests_on_its_own_baseline_solution_and_series(tmp_path):
    answer = json.loads(chromtui("run", write(record(), tmp_path), "--json").stdout)
    found = {
        (step, name): (each["value"], each["limit"])
        for step, all in answer["steps"].items()
        for name, each in all.items()
    }
    assert (answer["verdict"], answer["doubts"], answer["results"]["noise"]["unit"]) == ("fit", [], "µS/cm")
    assert found["anions", "rsd_area"] == pytest.approx((1, 2))
    assert found["cations", "rsd_area"] == pytest.approx((3, 4))
    assert found["anion_limit", "detection_limit"] == pytest.approx((2 * 0.002 * 1e-5 * 0.02 / (100 * 0.02), 5e-9))
    assert found["cation_limit", "detection_limit"] == pytest.approx((2 * 0.03 * 2e-6 * 0.02 / (50 * 0.02), 2e-8))
    protocol = Path(answer["protocol"]).read_text()
    assert all(word in protocol for word in ("Anions: noise", "Cations: injections", "48.5", "101"))


@pytest.mark.parametrize("bent", [{"anion_zero": {"noise": "0.03 µS/cm"}}, {"anions": series(97, 100, 103)}])
def test_the_other_ones_wider_limit_does_not_serve(bent, tmp_path):
    assert run(record() | bent, tmp_path).verdict == "unfit"


def test_a_solution_is_of_its_own_substance(tmp_path):
    with pytest.raises(UserError, match=r"sodium\.substance"):
        run(record() | {"sodium": {"substance": "chloride", **record()["chloride"]}}, tmp_path)


def test_a_file_may_spell_the_unit_otherwise(tmp_path):
    files = [chromatogram(tmp_path / f"{n}.csv", 99_000 + 1000 * n, seed=n, unit="nS/cm").name for n in range(3)]
    anions = {"volume": "20 µL", "carrier_flow": "1.2 cm3/min", "files": files, "peak": "2 min"}
    found = run(record() | {"anions": anions}, tmp_path).assessment
    assert found.get("anion_limit").results[0].value == pytest.approx(4e-10, rel=0.01)


def test_a_second_series_cannot_take_another_pairs_solution():
    step = '[[steps]]\nid = "{}"\nkind = "{}"\nclause = "1"\n'
    step += 'title = {{ en = "A", ru = "А" }}\ninstruction = {{ en = "A", ru = "А" }}\n'
    more = step.format("other", "injections") + "least = 3\n"
    more += step.format("again", "stability") + 'least = 3\nformula = "rise"\n'
    with pytest.raises(UserError, match="rests_on: “later_solution” is made for another series"):
        load_procedure(own(find_procedure(F80).read_text() + more))
