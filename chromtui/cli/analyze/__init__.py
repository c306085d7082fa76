"""`chromtui analyze`: the plot, peaks, noise and drift of one chromatogram."""

import gc
import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

from chromtui import formats
from chromtui.cli.common import ascii_option, command, json_option, needs_ascii, option, show_json, show_lines, warn
from chromtui.messages import Msg, UserError, inside, language
from chromtui.units import parse_duration

if TYPE_CHECKING:
    from chromtui.analysis.drift import DriftMethod
    from chromtui.analysis.noise import NoiseMethod

_NO_RANGE = Msg("give an earlier and a later time, like 10min:30min")


@command(
    "analyze",
    Msg("Plot, peaks, noise and drift of one chromatogram."),
)
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@option(
    "--injection",
    metavar="N",
    type=int,
    about=Msg("Which injection of a file that holds several, from 1."),
)
@option("--channel", metavar="N", about=Msg("Channel: its number from 1, or its name."))
@option("--unit", metavar="U", about=Msg("Signal unit, if the file states none."))
@option(
    "--time-unit",
    type=click.Choice(["s", "min"]),
    about=Msg("Time unit, if the file states none."),
)
@option(
    "--range",
    "part",
    metavar="FROM:TO",
    about=Msg("Use only this part: 10min:30min."),
)
@option(
    "--noise",
    type=click.Choice(["peak-to-peak", "astm", "sigma"]),
    default="peak-to-peak",
    about=Msg("Noise method; peak-to-peak by default."),
)
@option(
    "--window",
    metavar="TIME",
    about=Msg("Noise window: by default 20s, 60s for astm, the main peak's width for sigma."),
)
@option("--count-pulses", is_flag=True, about=Msg("Count single pulses as noise."))
@option(
    "--drift",
    type=click.Choice(["slope", "largest-shift", "end-to-end"]),
    default="slope",
    about=Msg("Drift method; slope by default."),
)
@option("--negative", is_flag=True, about=Msg("Find peaks that point down."))
@json_option
@ascii_option
def analyze_command(
    file: Path,
    injection: int | None,
    channel: str | None,
    unit: str | None,
    time_unit: str | None,
    part: str | None,
    noise: "NoiseMethod",
    window: str | None,
    count_pulses: bool,
    drift: "DriftMethod",
    negative: bool,
    as_json: bool,
    ascii_only: bool,
) -> None:
    # In so short a process the garbage collector and the threads of BLAS only cost time.
    gc.disable()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # `chromtui --help` imports every command, and should not wait for numpy.
    import numpy as np

    from chromtui.cli.analyze.summary import Request, summarise

    # Once glibc has freed so large a block, it reuses memory for lesser arrays and no longer maps each anew.
    np.empty(4_000_000)
    request = Request(_range(part), noise, _window(window), count_pulses, drift, negative, plotted=not as_json)
    runs = formats.read_all(file, unit, time_unit)
    with inside(file):
        summary = summarise(runs, *formats.choose(runs, injection, channel), request)
    if as_json:
        show_json(summary.as_json())
        warn(*summary.problems())
    else:
        from chromtui.cli.analyze.page import page

        show_lines(*page(summary, file.name, language(), ascii_only or needs_ascii()))


def _range(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    start, colon, end = (side.strip() for side in text.partition(":"))
    with inside("--range"):
        first = 0.0 if start == "0" else parse_duration(start) if start else -1e30
        last = parse_duration(end) if end else 1e30
        if not colon or first >= last:
            raise UserError(_NO_RANGE)
    return first, last


def _window(text: str | None) -> float | None:
    with inside("--window"):
        window = None if text is None else parse_duration(text)
        if window is not None and window <= 0:
            raise UserError(Msg("the window must be longer than zero"))
    return window
