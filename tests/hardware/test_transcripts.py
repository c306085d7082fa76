"""Every file in `transcripts/`, as `chromtui devices test --transcript` saves it, is played back to the drivers."""

import json
import re
import time
from dataclasses import replace
from pathlib import Path

import pytest

from chromtui.messages import UserError, say
from hardware.device import Device
from hardware.probe import read_once
from hardware.simulator.devices import Thermohygrometer
from hardware.simulator.terminal import Emulator
from tests.hardware.emulators import Board
from tests.support import chromtui, chromtui_here


class Replay(Emulator):
    """Answers each command as it was answered then, at the same pace. So a driver may change the order of its own."""

    def __init__(self, events):
        super().__init__()
        self._due, self._answers = [], {None: [answer := []]}
        asked = -0.3  # What comes unasked is a little late, lest a busy machine drop it with the old lines.
        for at, way, data in events:
            if way in ("heard", "dropped"):
                answer.append((at - asked if way == "heard" else 0, data))
            elif way == "sent":
                for command in re.findall("[^\r\n]+", data):
                    self._answers.setdefault(command, []).append(answer := [])
                    asked = at

    def opened(self):
        self.answer(None)

    def answer(self, command):
        answers = self._answers.get(command, [[]])
        self._due += [(time.monotonic() + delay, data) for delay, data in answers[0]]
        self._answers[command] = answers[1:] or answers
        return ""

    def tick(self):
        while self._due and self._due[0][0] <= time.monotonic():
            self.send(self._due.pop(0)[1])


def replayed(exchange):
    with Replay(exchange["events"]) as replay:
        try:
            return read_once(replace(Device.from_json(exchange["device"]), port=replay.port)), ""
        except UserError as error:
            return {}, say(error.message, "en")


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("transcripts").glob("*.json")), ids=lambda p: p.stem)
def test_a_saved_exchange_gives_the_same_reading(path):
    for exchange in json.loads(path.read_bytes())["exchanges"]:
        assert replayed(exchange) == (exchange["reading"], exchange["error"])


def test_a_transcript_of_the_bench_keeps_failures_and_overwrites_nothing(tmp_path):
    path = tmp_path / "bench.json"
    with Thermohygrometer() as room, Board(lambda t: 513, 20) as board:
        room.status, board.start, board.boot = 4, "GO", 0.5
        chromtui_here("devices", "save", "room", room.port, "--driver", "ivtm")
        chromtui_here("devices", "save", "signal", board.port, "--driver", "lines", "--unit", "mV", "--set", "start=GO")
        assert chromtui("devices", "test", "--transcript", path).returncode == 2
        saved = path.read_bytes()
        assert "exists" in chromtui("devices", "test", "--transcript", path).stderr
    signal, failed = json.loads(saved)["exchanges"]
    assert path.read_bytes() == saved
    assert replayed(signal) == ({"signal": "513 mV"}, "") == (signal["reading"], signal["error"])
    assert replayed(failed) == ({}, failed["error"]) and "humidity sensor" in failed["error"]
