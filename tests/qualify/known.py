"""The examples' sound records, as tables that a test can bend."""

import tomllib
from pathlib import Path

from procedures.selftest.records import SHIPPED

GC, LC = "example-gc", "example-lc"
MADE_UP = Path(__file__).with_name("made-up.toml").read_text()


def sound(procedure):
    return tomllib.loads((SHIPPED / f"{procedure}.toml").read_text())
