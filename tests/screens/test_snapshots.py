"""Each kind of screen at 80x24, in both languages. `pytest --snapshot-update` writes them anew."""

import os
import time

import pytest

from chromtui.messages import set_language
from procedures.definition.source import Source
from procedures.intake import series_work
from procedures.session.library import library, load_procedure
from procedures.verdict.header import header_fields
from screens.files import FilePicker
from screens.text import set_ascii
from tests.records import EX1800, F80, MI, MULTICHROM, STB, chromatogram, record, run
from tests.screens.operator import in_a_loop, operating
from tests.screens.test_walk import up_to

pytestmark = pytest.mark.parametrize("lang", ["ru", "en"])


@pytest.fixture(autouse=True)
def steady(lang, clock, monkeypatch):
    set_language(lang)
    ids = iter(range(1000))
    monkeypatch.setattr(
        "procedures.session.session.secrets.token_hex",
        lambda size: f"{next(ids):0{2 * size}}" if size == 3 else os.urandom(size).hex(),
    )
    monkeypatch.setattr("screens.bench.list_ports", list)
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "MSK-3")
        time.tzset()
        yield
    time.tzset()
    set_ascii(False)


def whole(operator):
    """The screen, having checked that nothing on it is cut off."""
    lines = operator.text.split("\n")
    assert len(lines) == 24 and max(map(len, lines)) <= 80
    assert [line for line in lines if "…" in line and "]" not in line] == []
    assert "F1" in lines[-1] or "↑↓" in lines[-1]
    return operator.text


@in_a_loop
async def test_starting(lang, snapshot, tmp_path):
    up_to(tmp_path, "trial")
    async with operating() as operator:
        assert whole(operator) == snapshot(name="sessions")
        for name, keys in [
            ("procedures", ["up", "enter"]),
            ("task", ["enter"]),
            ("instrument", ["pagedown", "enter"]),
            ("complaint", ["pagedown", "enter"]),
            ("help", ["f1"]),
        ]:
            await operator.press(*keys)
            assert whole(operator) == snapshot(name=name)
        await operator.press("escape")
        await operator.fill("1", "GC", "Lab", "Verifier 1")
        assert whole(operator) == snapshot(name="standards")
        await operator.press(*["escape"] * 4, "f2")
        assert whole(operator) == snapshot(name="bench")
        await operator.press("enter")
        assert whole(operator) == snapshot(name="device")


@pytest.mark.parametrize(
    ("procedure", "table", "keys"),
    [
        (F80, "inspection", ["y", "enter", "n"]),
        (STB, "conditions", ["26", "enter", "5x", "enter"]),
        (MI, "limits", []),
        (
            F80,
            "solution",
            ["down", "down", "98,45", "down", "0,1", "down", "down", "0,1", "down", "down", "down", "24"],
        ),
        (F80, "baseline", []),
        (F80, "injections", ["1", "pagedown", "enter"]),
        (MI, "stability", ["enter"]),
        (MI, "stability", []),
        (MI, "attenuator", []),
        (MULTICHROM, "test_peaks", ["left", "enter"]),
        (MI, "attenuator", ["escape"]),
        (F80, "baseline", ["escape", "up", "enter"]),
    ],
)
@in_a_loop
async def test_steps(lang, procedure, table, keys, snapshot, tmp_path):
    async with operating(up_to(tmp_path, table, procedure)) as operator:
        await operator.press(*keys)
        assert whole(operator) == snapshot


@pytest.mark.parametrize("ascii_only", [False, True])
@in_a_loop
async def test_chromatograms(lang, ascii_only, snapshot, tmp_path):
    set_ascii(ascii_only)
    session = up_to(tmp_path, "injections")
    step = session.procedure.step("injections")
    session.enter(step, {"volume": "1 µL"})
    for n, area in enumerate((2000, 2011, 1500, 1992, 2004)):
        series_work.add_file(
            session, step, chromatogram(tmp_path / f"{n}.csv", area, seed=n), Source("file", options={"peak": "2 min"})
        )
    async with operating(session) as operator:
        await operator.expect(lambda: "300" in operator.text or "400" in operator.text)
        assert whole(operator) == snapshot(name="series")
        await operator.press("f2")
        assert whole(operator) == snapshot(name="more")
        await operator.press("enter", "tab", "left", "left")
        assert whole(operator) == snapshot(name="peak")


@in_a_loop
async def test_conclusion(lang, snapshot, tmp_path):
    made = record(F80, area=2e-9)
    made["baseline"] = {"noise": "0.095 pA", "drift": "-5.0004 pA/h"}
    async with operating(run(made, tmp_path)) as operator:
        assert whole(operator) == snapshot


@in_a_loop
async def test_file_picker(lang, snapshot, tmp_path, monkeypatch):
    (tmp_path / "exports" / "run-1.D").mkdir(parents=True)
    chromatogram(tmp_path / "exports" / "a.csv")
    monkeypatch.setattr(FilePicker, "folder", tmp_path / "exports")
    async with operating(up_to(tmp_path, "baseline")) as operator:
        await operator.press("right", "enter")
        lines = operator.text.split("\n")
        assert "\n".join(line for line in lines[lines.index("[" + " " * 78 + "]") :] if line) == snapshot


@pytest.mark.parametrize(
    ("procedure", "detector"), [(F80, "fpd"), (EX1800, "rid"), (MI, "crd"), (STB, "tcd"), (MULTICHROM, "adc")]
)
@in_a_loop
async def test_every_step_of_every_document_fits(lang, procedure, detector, tmp_path):
    session = run(record(procedure, detector), tmp_path)
    async with operating(session) as operator:
        whole(operator)
        for outcome in session.assessment.walk:
            operator.app.pages[1].show(outcome.step)
            assert " ".join(outcome.step.instruction.text(lang).split()) in operator.words
            whole(operator)
            await operator.press("f1")
            whole(operator)


def test_labels_leave_room_for_their_values(lang):
    for path in library()[0].values():
        assert (
            max(len(field.label.text(lang)) for field in header_fields(load_procedure(path), {"standards": "1"})) <= 32
        )
