"""Passes input on one event at a time.

A slow link delivers keys in bursts. Textual hands each key to the widget that has the focus at that moment, while the
change of focus caused by the key before is still in a queue, so the end of a burst would land in the wrong field.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import ExitStack
from typing import Any

from textual import events
from textual.app import App
from textual.dom import DOMNode

Turn = Callable[[], Awaitable[object]]
_SLOW_S, _LONGEST_BLANK_S = 0.5, 1.5


class Gate:
    def __init__(self, app: App[Any], on_slow: Callable[[bool], None], on_idle: Callable[[], None]) -> None:
        self._app, self._on_slow, self._on_idle = app, on_slow, on_idle
        self.turns: asyncio.Queue[Turn] = asyncio.Queue()
        # Whether long work is holding the keys back.
        self.slow = False
        self._flows = 0
        self._quiet = asyncio.Event()
        self._quiet.set()
        self._unpainted = ExitStack()
        self._painting, self._held_since = True, 0.0

    @property
    def idle(self) -> bool:
        return self._painting and self._quiet.is_set()

    def hold(self) -> None:
        """Keys wait until the matching `release`."""
        self._flows += 1
        self._quiet.clear()

    def release(self) -> None:
        self._flows -= 1
        if not self._flows:
            self._quiet.set()

    async def serve(self) -> None:
        while True:
            turn = await self.turns.get()
            # Frames that the next key would overwrite are not worth their bytes.
            if self._painting:
                self._painting, self._held_since = False, time.monotonic()
                self._unpainted.enter_context(self._app.batch_update())
            await self._flows_done()
            await turn()
            await self.settle()
            if self.turns.empty() or time.monotonic() - self._held_since > _LONGEST_BLANK_S:
                self._paint()
                self._on_idle()
                # Long enough for the frame to go out, if more keys are waiting.
                await asyncio.sleep(0 if self.turns.empty() else 0.05)
            self.turns.task_done()

    def _paint(self) -> None:
        self._unpainted.close()
        self._painting = True
        self._app.screen.check_idle()

    async def _flows_done(self) -> None:
        if self._quiet.is_set():
            return
        try:
            await asyncio.wait_for(self._quiet.wait(), _SLOW_S)
        except TimeoutError:
            self.slow = True
            self._on_slow(True)
            self._paint()
            await self._quiet.wait()
            self.slow = False
            self._on_slow(False)

    def _chain(self) -> list[DOMNode]:
        return (self._app.focused or self._app.screen).ancestors_with_self

    async def settle(self) -> None:
        """A key bubbles up to its binding, and what the binding posts bubbles up in its turn: so two passes."""
        passes = 2
        while passes:
            chain = self._chain()
            for node in chain:
                await _drained(node)
            passes = passes - 1 if self._quiet.is_set() and chain == self._chain() else 1
            await self._flows_done()


class _Mark(asyncio.Future[None]):
    def reach(self) -> None:
        if not self.done():
            self.set_result(None)

    def drop(self, _: object) -> None:
        self.reach()


async def _drained(node: DOMNode) -> None:
    """Until the node has handled all that it holds now, or has been removed."""
    mark = _Mark()
    if not node.is_running or not node.post_message(events.Callback(mark.reach)):
        return
    if isinstance(node, App):
        await mark
        return
    task = node.task
    task.add_done_callback(mark.drop)
    await mark
    task.remove_done_callback(mark.drop)
