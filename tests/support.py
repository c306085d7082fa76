"""Helpers that tests of every floor use."""

import io
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
CHROMTUI = str(Path(sys.executable).with_name("chromtui"))

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference files in ../shared are absent")


def chromtui(*arguments, **options):
    """Run the installed command as a user would."""
    return subprocess.run([CHROMTUI, *map(str, arguments)], capture_output=True, text=True, timeout=120, **options)


def chromtui_here(*arguments):
    """The same command in this process, which spares a second of start-up. Returns its exit code and output."""
    from chromtui.cli import main

    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as leaving:
        patch.setattr(sys, "argv", ["chromtui", *map(str, arguments)])
        patch.setattr(sys, "stdout", output)
        main()
    return subprocess.CompletedProcess(arguments, leaving.value.code or 0, output.buffer.getvalue().decode())


def wait_for(condition, patience=60):
    """The first true value of `condition()`. The patience only stops a hang; it measures nothing."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value
