"""The time axis and its check against the clock, on made-up arrival times."""

import random

import pytest

from chromtui.messages import Msg, say
from hardware.drivers.base import Sample, Text
from hardware.recorder.clockcheck import ClockCheck
from hardware.recorder.timeline import Point, Timeline

JUNK = Text("x", junk=True)


def placed(timeline, *reads):
    points = [p for now, events in reads for p in timeline.place(events, now) if isinstance(p, Point)]
    return [(round(point.t, 6), bool(point.gap)) for point in points]


def timed(*times):
    return [Sample(t, 0) for t in times]


def test_a_garbled_sample_keeps_its_place_and_a_comment_has_none():
    events = [*timed(None), JUNK, *timed(None), Text("# x", junk=False), *timed(None)]
    assert placed(Timeline(0.1, 0.25, True), (0, events)) == [(0, False), (0.2, True), (0.3, False)]


def test_junk_that_cost_no_timed_sample_is_no_gap():
    events = [*timed(5, 5.1), JUNK, *timed(5.2), JUNK, *timed(5.4)]
    assert [gap for _, gap in placed(Timeline(0, 0.25, True), (0, events))] == [False, False, False, True]


def test_after_a_loss_the_clock_places_the_next_sample():
    timeline = Timeline(0.1, 0.25, True)
    timeline.place(timed(None), 100)
    timeline.interrupt(Msg("lost"))
    assert placed(timeline, (107, timed(None, None))) == [(6.9, True), (7, False)]


@pytest.mark.parametrize("wrong", [0, 5.1, 9000, float("inf")])
def test_a_jump_of_the_devices_time_is_a_gap_and_time_still_rises(wrong):
    reads = (0, timed(5)), (0.1, timed(5.1)), (0.2, timed(wrong))
    assert placed(Timeline(0, 0.25, True), *reads)[-1] == (0.2, True)


def checked(arrival, duration=600):
    check = ClockCheck(duration, 0.1, 0)
    gaps = [gap for i in range(duration * 10 + 1) if (gap := check.add(i / 10, arrival(i / 10), arrival(i / 10)))]
    return check.mismatch, gaps


def test_delays_and_a_resonators_error_are_no_mismatch():
    delay = random.Random(1)
    assert checked(lambda t: 1.005 * t + delay.expovariate(5)) == (None, [])


@pytest.mark.parametrize("factor", [0.5, 0.98, 1.02, 1.25])
def test_a_wrong_rate_is_a_mismatch(factor):
    assert "stated rate of 10 Hz" in say(checked(lambda t: factor * t)[0])


def test_samples_lost_without_a_trace_are_found_by_the_clock():
    mismatch, [(start, end)] = checked(lambda t: t + (0.6 if t > 302 else 0))
    assert mismatch is None
    assert start <= 302 <= end


def test_a_whole_run_in_one_read_is_a_mismatch():
    check = ClockCheck(60, 0, 0)
    for t in range(61):
        check.add(t, 0.05 - (60 - t), 0.05)
    assert "unit of its time field" in say(check.mismatch)
