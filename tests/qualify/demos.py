"""Runs a demonstration to its verdict with no screen, taking every value that its forms would offer."""

import time

from procedures.definition.fields import settle
from procedures.intake import recording, series_work, waits
from procedures.session import demo
from procedures.steps.base import Measured, Series, Timed
from procedures.steps.waits import Settle
from tests.support import wait_for


def offered(session, step, declare):
    return settle(declare, {}, lambda field, _: step.sample(session.context, field))[1]


def record(session, step):
    recording.start(session, recording.plan(session, step))

    def done():
        session.refresh()
        return not session.facts.of(step.id).recording

    wait_for(done)


def work(session, step):
    if isinstance(step, Timed):
        if isinstance(step, Settle):
            waits.start_wait(session, step)
        time.sleep(step.duration / session.demo.wait_speed)
        waits.end_wait(session, step, offered(session, step, lambda _: waits.questions(session, step)))
        return
    if not isinstance(step, Measured):
        session.enter(step, offered(session, step, lambda values: step.fields(session.context, values)))
    if isinstance(step, Measured | Series):
        record(session, step)
    if isinstance(step, Series):
        series_work.close(session, step)


def demonstrate(procedure, detector=None, fault=None, seed=1):
    session = demo.start_demo(procedure, detector, None, fault, seed)
    while current := session.assessment.current:
        work(session, current.step)
        if session.assessment.current and session.assessment.current.step is current.step:
            break
    return session
