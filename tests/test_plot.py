import numpy as np
import pytest

from chromtui.plot import Envelope, draw
from chromtui.trace import Trace

TIME = np.arange(6000) / 10
PEAK = Trace(TIME, 4e-11 * np.exp(-((TIME - 200) ** 2) / 50), "A")


@pytest.mark.parametrize("trace", [PEAK, Trace(TIME, TIME * 0), Trace(TIME, TIME * 0 + 1e20), PEAK.between(-2, -1)])
@pytest.mark.parametrize(("width", "height"), [(40, 6), (80, 10), (200, 40), (5, 1)])
@pytest.mark.parametrize("ascii_only", [False, True])
def test_the_size_is_exact(trace, width, height, ascii_only):
    extras = {"lines": [(0, 0, 1e6, 1)], "marks": [100, -5], "labels": [(200, 4e-11, "1")]}
    lines = draw([Envelope.of(trace)], width, height, unit="V", lang="en", ascii_only=ascii_only, **extras)
    assert [len(line) for line in lines] == [width] * height
    assert not ascii_only or "".join(lines).isascii()


def test_units_are_scaled_and_in_the_language():
    lines = draw([Envelope.of(PEAK)], 80, 10, unit="A", lang="ru")
    assert "40┤пА" in lines[0] and "мин" in lines[-1]


def test_adding_in_pieces_changes_nothing_and_holes_stay_open():
    kept = (TIME < 300) | (TIME > 400)
    trace, live = Trace(TIME[kept], PEAK.signal[kept]), Envelope(0, TIME[-1])
    for at in range(0, len(trace.time), 7):
        live.add(trace.time[at : at + 7], trace.signal[at : at + 7])
    np.testing.assert_array_equal(live.high, Envelope.of(trace).high)
    assert np.isnan(live.high[1100:1300]).all() and not np.isnan(live.high[:1000]).any()
