"""What the recorder says of itself."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from chromtui.messages import Msg, Wording, thaw
from chromtui.store.clock import Stamp
from hardware.recorder.board import Board, read_board
from hardware.recorder.control import is_alive

STATE = "state"
State = Literal["armed", "waiting", "recording", "reconnecting", "finished", "stopped", "failed", "interrupted"]
Outcome = Literal["open", "complete", "stopped", "failed", "interrupted"]
ENDS = ("finished", "stopped", "failed")
_UNWRITTEN: list[Any] = ["waiting", [], None]
_INTERRUPTED = Msg("the recorder was cut off (killed, or the power was lost); repeat what it did not finish")


@dataclass(frozen=True)
class Run:
    path: Path
    started: Stamp
    ended: Stamp | None = None
    outcome: Outcome = "open"
    trigger: str = "now"
    gaps: int = 0


@dataclass(frozen=True)
class Status:
    state: State
    alive: bool
    runs: list[Run]
    problem: Wording | None


def both(message: Wording) -> list[str]:
    """A message as it crosses between processes, for `from_both` to read."""
    return [message.text("en")[:600], message.text("ru")[:600]]


def from_both(texts: list[str]) -> Msg:
    return thaw({"en": texts[0], "ru": texts[1]})


def blank_state(runs: int) -> bytes:
    return b" " * 2 * (16384 + 256 * runs)


class StateWriter:
    def __init__(self, folder: Path) -> None:
        self._board = Board(folder / STATE)
        self._prefix = f"{folder}/"  # Left out, so that the folder may be moved.

    def write(self, state: State, runs: list[Run], problem: Wording | None) -> None:
        rows = [
            [
                str(run.path).removeprefix(self._prefix),
                str(run.started),
                str(run.ended or ""),
                run.outcome,
                run.trigger,
                run.gaps,
            ]
            for run in runs
        ]
        self._board.post(state, rows, problem and both(problem), sync=True)


def status(folder: Path) -> Status:
    alive = is_alive(folder)  # First: what a dead recorder has written is final.
    state, rows, problem = read_board(folder / STATE) or _UNWRITTEN
    runs = [
        Run(folder / name, Stamp.parse(started), Stamp.parse(ended) if ended else None, *rest)
        for name, started, ended, *rest in rows
    ]
    if alive or state in ENDS:
        return Status(state, alive, runs, problem and from_both(problem))
    runs = [replace(run, outcome="interrupted") if run.outcome == "open" else run for run in runs]
    return Status("interrupted", False, runs, _INTERRUPTED)
