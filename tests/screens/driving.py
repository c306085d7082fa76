"""Drives the app by keys, without a terminal, and reads its screen."""

import asyncio
import contextlib
import functools
import os
import re
import time

from textual import events
from textual.keys import _character_to_key
from textual.widgets import OptionList

from chromtui.store.files import home
from screens.shell.app import Chromtui
from screens.start.home import begin
from screens.widgets.actions import ActionButton

PATIENCE = float(os.environ.get("PATIENCE", 90))
NAMED = re.compile(
    r"enter|escape|(shift\+)?tab|up|down|left|right|page(up|down)|delete|backspace|home|end|f[1-4]|ctrl\+\w"
)


def in_a_loop(test):
    @functools.wraps(test)
    def run(*arguments, **fixtures):
        asyncio.run(test(*arguments, **fixtures))

    return run


class Operator:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    @property
    def session(self):
        return next(page.session for page in self.app.screen_stack if hasattr(page, "session"))

    @property
    def text(self):
        update = self.app.screen._compositor.render_update(full=True, screen_stack=self.app._background_screens)
        return "\n".join("".join(strip.text for strip in line).rstrip() for line in update.strips)

    @property
    def reversed(self):
        """What stands in reverse video, a string for each line that has any."""
        update = self.app.screen._compositor.render_update(full=True, screen_stack=self.app._background_screens)
        lines = (
            "".join(each.text for strip in line for each in strip if each.style and each.style.reverse).strip()
            for line in update.strips
        )
        return [line for line in lines if line]

    @property
    def words(self):
        """The screen without its frames and line breaks, for finding a wrapped sentence."""
        return " ".join(self.text.replace("│", " ").split())

    async def settle(self):
        """Until the keys are handled and the screen shows it."""
        for _ in range(3):
            await asyncio.wait_for(self.app.gate.turns.join(), 120)
            painted = asyncio.Event()
            self.app.screen.call_after_refresh(painted.set)
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(painted.wait(), 2)
        return self.words

    async def press(self, *keys):
        """Named keys, and anything else as typed text, all in one burst as a slow link delivers them."""
        for key in keys:
            for each in [key] if NAMED.fullmatch(key) else key:
                typed = len(each) == 1
                await self.app.on_event(events.Key(_character_to_key(each) if typed else each, each if typed else None))
        return await self.settle()

    async def paste(self, text):
        await self.app.on_event(events.Paste(text))
        return await self.settle()

    async def click(self, text):
        await self.expect(text)
        y, line = next((y, line) for y, line in enumerate(self.text.splitlines()) if text in line)
        x = line.index(text)
        for kind in (events.MouseDown, events.MouseUp):
            await self.app.on_event(kind(None, x, y, 0, 0, 1, False, False, False, x, y))
        return await self.settle()

    async def fill(self, *answers):
        """Type into field after field, and confirm."""
        await self.press(*(key for answer in answers for key in (answer, "enter")[: 1 + (answer not in ("y", "n"))]))
        return await self.press(*["pagedown"] * (not isinstance(self.app.focused, ActionButton)), "enter")

    async def choose(self, label):
        """Pick a button or an option by its label, with the keys."""
        await self.expect(label)
        for _ in range(80):
            focused = self.app.focused
            if isinstance(focused, OptionList):
                found = [n for n, option in enumerate(focused.options) if label in str(option.prompt)]
                by = found[0] - focused.highlighted
                return await self.press(*["down" if by > 0 else "up"] * abs(by), "enter")
            if isinstance(focused, ActionButton) and label in focused.label.plain:
                return await self.press("enter")
            await self.press("tab")
        raise AssertionError(f"cannot reach “{label}” in:\n{self.text}")

    async def expect(self, wanted, pressing=None, patience=PATIENCE):
        """The patience only stops a hang."""
        deadline = time.monotonic() + patience
        while not (wanted() if callable(wanted) else wanted in self.words):
            assert time.monotonic() < deadline and self.app.is_running, f"no “{wanted}” in:\n{self.text}"
            await asyncio.sleep(0.3 if pressing else 0.1)
            if pressing:
                await self.press(pressing)
        return self.words


def operating(session=None, **options):
    """The whole program, at its list or in a session."""
    return running(functools.partial(begin, session=session), **options)


@contextlib.asynccontextmanager
async def running(start, size=(80, 24), faults_expected=False):
    """`start` is the app's first flow, such as `lambda app: app.ask(MyPage())`."""
    app, log = Chromtui(start), home() / "errors.log"
    try:
        async with app.run_test(size=size) as pilot:
            operator = Operator(app, pilot)
            await operator.settle()
            yield operator
    finally:
        assert log.exists() == faults_expected, log.read_text()
