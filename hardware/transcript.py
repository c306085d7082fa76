"""The bytes exchanged with a device, kept so that a test can play the device's part."""

import json
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from chromtui import __version__
from chromtui.messages import explained
from chromtui.store.files import write_atomic
from hardware.device import Device

Way = Literal["line", "sent", "heard", "dropped"]


@dataclass
class Transcript:
    device: Device
    # What the driver made of it: a reading, or its complaint in English.
    reading: dict[str, str] = field(default_factory=dict)
    error: str = ""
    # By `time.monotonic`. A character stands for the byte of its number.
    events: list[tuple[float, Way, str]] = field(default_factory=list)

    def add(self, way: Way, data: bytes) -> None:
        self.events.append((time.monotonic(), way, data.decode("latin-1")))


def save_transcripts(path: Path, transcripts: list[Transcript]) -> None:
    exchanges = [
        asdict(each) | {"events": [(round(at - each.events[0][0], 3), way, data) for at, way, data in each.events]}
        for each in transcripts
    ]
    text = json.dumps({"format": 1, "program": f"chromtui {__version__}", "exchanges": exchanges})
    with explained(path):
        write_atomic(path, (text.replace('"], [', '"],\n [') + "\n").encode())
