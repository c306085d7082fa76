"""Drives the app by keys, without a terminal, and reads its screen."""

import asyncio
import contextlib
import functools
import time

from textual import events

from chromtui.store.files import home
from screens.app import Chromtui
from screens.home import Home
from screens.walk import Walk

NAMED = {
    "enter",
    "escape",
    "tab",
    "up",
    "down",
    "left",
    "right",
    "pagedown",
    "pageup",
    "delete",
    "backspace",
    "home",
    "end",
    "f1",
    "f2",
    "f3",
    "f4",
    "ctrl+z",
}


def in_a_loop(test):
    @functools.wraps(test)
    def run(*arguments, **fixtures):
        asyncio.run(test(*arguments, **fixtures))

    return run


class Operator:
    def __init__(self, app):
        self.app = app

    @property
    def session(self):
        return next(page.session for page in self.app.pages if isinstance(page, Walk))

    @property
    def text(self):
        self.app.draw()
        return "\n".join(line.plain.rstrip() for line in self.app.canvas.lines)

    @property
    def words(self):
        """The screen without its line breaks, for finding a wrapped sentence."""
        return " ".join(self.text.split())

    async def press(self, *keys):
        """Named keys, and anything else as typed text, all in one burst as a slow link delivers them."""
        self.app.draw()
        for key in keys:
            for each in [key] if key in NAMED else key:
                named = each in NAMED
                await self.app.on_event(
                    events.Key(each if named else {" ": "space"}.get(each, each), None if named else each)
                )
        await self.app.inputs.join()
        return self.words

    async def paste(self, text):
        await self.app.on_event(events.Paste(text))
        await self.app.inputs.join()

    async def fill(self, *answers):
        """Type into field after field, and confirm."""
        for answer in answers:
            await self.press(answer, "enter")
        return await self.press("pagedown", "enter")

    async def choose(self, label):
        """Pick an action from the row or the list, by its label."""
        await self.expect(label)
        for _ in range(40):
            if any(
                f">{label}" in line or (line.startswith(">") and "<" not in line and label in line)
                for line in self.text.splitlines()
            ):
                return await self.press("enter")
            await self.press("right" if f"[{label}" in self.text else "down")
        raise AssertionError(f"cannot reach “{label}” in:\n{self.text}")

    async def expect(self, wanted, pressing=None, patience=120):
        """The patience only stops a hang."""
        deadline = time.monotonic() + patience
        while not (wanted() if callable(wanted) else wanted in self.words):
            assert time.monotonic() < deadline, f"no “{wanted}” in:\n{self.text}"
            await asyncio.sleep(0.03)
            if pressing:
                await self.press(pressing)


@contextlib.asynccontextmanager
async def operating(session=None, size=(80, 24), faults_expected=False):
    def start(app):
        app.open(page := Home(app))
        Walk(app, session).begin() if session else page.load()

    app = Chromtui(start)
    async with app.run_test(size=size):
        await app.inputs.join()
        yield Operator(app)
    log = home() / "errors.log"
    assert log.exists() == faults_expected, log.read_text()
