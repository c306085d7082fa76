"""Each kind of screen, small in Russian and large in English, and the main ones the other way round too.

`pytest --snapshot-update` writes them anew.
"""

import os

import pytest

from chromtui import __version__
from chromtui.messages import set_language
from procedures.intake import series_work
from screens.text import set_ascii
from tests.records import F80, MI, MULTICHROM, chromatogram, run, sound
from tests.screens.driving import in_a_loop, operating
from tests.screens.sessions import at_the_sheet, up_to

SMALL, LARGE = (80, 24), (140, 40)


@pytest.fixture(autouse=True)
def steady(clock, monkeypatch):
    ids = iter(range(1000))
    monkeypatch.setattr(
        "secrets.token_hex",
        lambda size: f"{next(ids):0{2 * size}}" if size == 3 else os.urandom(size).hex(),
    )
    yield
    set_ascii(False)


async def shot(operator, snapshot, name):
    """Once what follows the typing has caught up."""
    for form in operator.app.screen.query("Form"):
        form.review()
    await operator.settle()
    await operator.expect(lambda: "F1" in operator.text.splitlines()[-1])
    assert operator.text.replace(__version__, "x.y.z") == snapshot(name=name)


def both(test):
    return pytest.mark.parametrize(("lang", "size"), [("ru", SMALL), ("en", LARGE)])(in_a_loop(test))


@both
async def test_starting(lang, size, snapshot, tmp_path):
    set_language(lang)
    up_to(tmp_path, "trial")
    async with operating(size=size) as operator:
        await shot(operator, snapshot, "sessions")
        await operator.press("up", "enter", "pagedown", "pagedown", "enter")
        await shot(operator, snapshot, "new")


@both
async def test_steps(lang, size, snapshot, tmp_path):
    set_language(lang)
    session = up_to(tmp_path, "stability", MI)
    async with operating(session, size=size) as operator:
        await shot(operator, snapshot, "question")
        await operator.press("enter")
        await shot(operator, snapshot, "wait")
        await operator.press("escape")
        await shot(operator, snapshot, "steps")
        for name in ("inspection", "limits", "solution", "attenuator"):
            operator.app.later(lambda name=name: operator.app.screen.show(session.procedure.step(name)))
            await shot(operator, snapshot, name)


@both
async def test_lists(lang, size, snapshot, tmp_path):
    set_language(lang)
    async with operating(up_to(tmp_path, "test_peaks", MULTICHROM), size=size) as operator:
        await operator.press("0,9", "enter", "x", "enter")
        await shot(operator, snapshot, "lists")


@pytest.mark.parametrize(
    ("lang", "size", "ascii_only"), [("ru", SMALL, False), ("en", SMALL, True), ("ru", LARGE, False)]
)
@in_a_loop
async def test_chromatograms(lang, size, ascii_only, snapshot, tmp_path):
    set_language(lang)
    set_ascii(ascii_only)
    session, step = at_the_sheet(tmp_path)
    paths = [chromatogram(tmp_path / f"{n}.csv", area, seed=n) for n, area in enumerate((2000, 2011, 1500, 1992, 2004))]
    for path in paths:
        series_work.add_files(session, step, [path], {"peak": "2 min"})
    async with operating(session, size=size) as operator:
        await operator.expect(lambda: operator.app.screen.pane.plot.chart)
        await shot(operator, snapshot, "series")
        assert operator.text.isascii() == ascii_only
        await operator.press("f2")
        await shot(operator, snapshot, "menu")
        await operator.press("enter", "tab", "left", "left")
        await shot(operator, snapshot, "peak")


@both
async def test_conclusion(lang, size, snapshot, tmp_path):
    set_language(lang)
    made = sound(F80)
    made["baseline"] = {"noise": "0.095 pA", "drift": "-5.0004 pA/h"}
    async with operating(run(made, tmp_path), size=size) as operator:
        await shot(operator, snapshot, "unfit")
