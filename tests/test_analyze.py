import json

import numpy as np
import pytest

from chromtui.cli.analyze import summary
from chromtui.formats import read_all
from tests.analysis import simulated
from tests.support import SHARED, chromtui, needs_shared


@pytest.fixture
def file(tmp_path):
    time = np.arange(3000) / 5
    signal = simulated.peak(time, 100, 2, 50)[0] + 0.01 * np.sin(time) + time / 3600
    np.savetxt(tmp_path / "simulated.csv", np.c_[time, signal], "%.6f", ",", header="time (s),signal (mV)", comments="")
    return tmp_path / "simulated.csv"


def test_json_is_in_base_units(file):
    (peak,) = json.loads(chromtui("analyze", file, "--json").stdout)["peaks"]
    assert (peak["retention_s"], peak["height"]) == pytest.approx((100, 0.05), rel=1e-3)
    quiet = json.loads(chromtui("analyze", file, "--json", "--range", "3min:10min").stdout)
    assert (quiet["noise"], quiet["drift_per_h"]) == pytest.approx((2e-5, 1e-3), rel=0.02)


def test_a_figure_that_cannot_be_had_is_null_with_a_reason(file):
    done = chromtui("analyze", file, "--json", "--noise", "sigma", "--window", "60s", "--drift", "largest-shift")
    assert [json.loads(done.stdout)[key] for key in ("noise", "drift_per_h")] == [None, None]
    assert "30 windows" in done.stderr


def test_the_page_fits_80_columns(file):
    page = chromtui("analyze", file, "--lang", "ru").stdout
    assert "Площадь" in page and "1,667" in page and max(map(len, page.splitlines())) <= 80


@pytest.mark.parametrize("flags", [("--channel", "2"), ("--range", "10min"), ("--range", "2h:3h"), ("--unit", "pA")])
def test_bad_input_gets_a_message(file, flags):
    done = chromtui("analyze", file, *flags)
    assert (done.returncode, done.stdout) == (2, "") and "Traceback" not in done.stderr


def test_a_peak_has_its_figures(file):
    (peak,) = json.loads(chromtui("analyze", file, "--json").stdout)["peaks"]
    assert (peak["symmetry"], peak["plates"], peak["signal_to_noise"]) == pytest.approx((1, 2500, 4700), rel=0.1)
    assert peak["resolution"] is None and 0 < peak["area_uncertainty"] < 0.005 * peak["area"]


@needs_shared
def test_one_injection_of_several_is_chosen_and_named():
    done = chromtui("analyze", SHARED / "field/made/shimadzu-three-injections.txt", "--json", "--injection", "2")
    answer = json.loads(done.stdout)
    assert (answer["injection"], answer["injections"], answer["max"]) == pytest.approx((2, 3, 0.2), rel=1e-3)
    assert "injection 2 of 3" in done.stderr


@pytest.mark.parametrize("drift", ["slope", "largest-shift"])
def test_a_second_core_changes_no_figure_and_no_refusal(file, monkeypatch, drift):
    def figures():
        made = summary.summarise(read_all(file), 1, None, summary.Request(drift=drift))
        return made.as_json(), list(map(str, made.problems()))

    alone = figures()
    monkeypatch.setattr(summary, "_LONG", 0)
    assert figures() == alone
