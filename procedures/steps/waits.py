"""Waits. Each is a deadline that follows from the journal, never a running timer."""

from dataclasses import replace

from chromtui.figures import span
from chromtui.messages import Msg, Pattern
from chromtui.metrology.statistics import at_least
from chromtui.store.clock import Stamp
from chromtui.units import parse_quantity
from procedures.definition.context import Context
from procedures.definition.facts import StepFacts
from procedures.definition.fields import Field, Values, words, yes_no
from procedures.definition.findings import Interval, Mixture, Replicates
from procedures.definition.outcome import Judgement
from procedures.doubts.times import short_settling
from procedures.steps.base import Timed

_RESTARTED = Msg(
    "The computer restarted during the wait, so the program cannot vouch for its clock. "
    "Check the times shown against your own watch."
)
_CHECKED = Msg("The computer restarted; the verifier checked the time by another clock.")
_UNCHECKED = Msg("The computer restarted: confirm the time by another clock.")
CLOCK_CHECKED = yes_no("clock_checked", Msg("Another clock agrees"), optional=True, help=_RESTARTED, steers=True)


class Countdown(Timed):
    """What every wait does with the clock."""

    def left(self, context: Context, facts: StepFacts, now: Stamp) -> float | None:
        start = self.start(context, facts)
        return max(self.duration - context.elapsed(start, now), 0) if start else None

    def due(self, context: Context, facts: StepFacts, now: Stamp) -> Stamp | None:
        start = self.start(context, facts)
        return now.shifted((self.duration - context.elapsed(start, now)) / context.wait_speed) if start else None

    def restarted(self, context: Context, facts: StepFacts, now: Stamp) -> bool:
        """Whether the computer rebooted during the wait, leaving only the wall clock to go by."""
        start = self.start(context, facts)
        return bool(start and start.boot and not start.same_boot(now))

    def clock_remarks(self, context: Context, facts: StepFacts, now: Stamp) -> list[Msg]:
        start = self.start(context, facts)
        if self.restarted(context, facts, now):
            return [_RESTARTED]
        if start and (step := now.clock_step(start) or context.clock_steps(start, now)):
            text = Msg("The computer's clock was moved by {time}. The wait is counted without it.")
            return [text(time=span(abs(step)))]
        return []

    def questions(self, context: Context, facts: StepFacts, now: Stamp) -> list[Field]:
        asked = {
            "unbroken": True,
            "clock_checked": self.restarted(context, facts, now),
            "shortened_because": bool(self.left(context, facts, now)),
        }
        return [replace(field, optional=False) for field in self.fields(context, {}) if asked[field.key]]

    def _waited(self, context: Context, out: Judgement, excused: bool) -> float | None:
        """How long the wait was, where the program witnessed it."""
        start, end = self.start(context, out.facts), out.facts.updated
        if out.facts.from_record:
            out.note(Msg("The verifier attests: {what}.", what=self.title), printed=False)
            return None
        if not start or not end:
            out.judged = False
            return None
        waited = context.elapsed(start, end)
        if not excused and not at_least(waited, self.duration):
            out.problems.append(Msg("Only {a} of {b} have passed.", a=span(waited), b=span(self.duration)))
        if self.restarted(context, out.facts, end):
            if out.values.get("clock_checked"):
                out.note(_CHECKED)
            else:
                out.problems.append(_UNCHECKED)
        return waited


class Settle(Countdown):
    """The instrument reaches its working mode."""

    # The document only recommends the length.
    recommended: bool = False

    def may_end_early(self) -> bool:
        return self.recommended

    def _already(self, facts: StepFacts) -> float:
        return parse_quantity(facts.started.already, "s") if facts.started and facts.started.already else 0

    def start(self, context: Context, facts: StepFacts) -> Stamp | None:
        return facts.started.stamp.shifted(-self._already(facts)) if facts.started else None

    def fields(self, context: Context, values: Values) -> list[Field]:
        return [CLOCK_CHECKED]

    def judge(self, context: Context, out: Judgement) -> None:
        if (waited := self._waited(context, out, self.recommended)) is None:
            return
        out.note(Pattern("{what}: {time}.", what=self.title, time=span(waited)))
        if already := self._already(out.facts):
            text = Msg("Of that, {time} are by the verifier's word.")
            out.note(text(time=span(already)))
        if self.recommended:
            out.doubts += short_settling(waited, self.duration)


class Wait(Countdown):
    """Unbroken running between the two series."""

    # It may be shortened with a written justification.
    shorten: bool = False

    reads = ("injections",)

    def follow_kinds(self) -> tuple[str, ...]:
        return self.reads

    def may_end_early(self) -> bool:
        return self.shorten

    @property
    def between_series(self) -> bool:
        return True

    def repeated_from(self, context: Context) -> str:
        """A broken run spoils the first series too, and by then its solution is old."""
        if not (first := context.source(self.id, "injections")):
            return self.id
        solution = context.source(first, "solution")
        mixture = context.found(first, Mixture)
        return solution if solution and mixture and mixture.keeps else first

    def start(self, context: Context, facts: StepFacts) -> Stamp | None:
        return series.end if (series := context.found(self.id, Replicates)) else None

    def fields(self, context: Context, values: Values) -> list[Field]:
        fields = [
            yes_no("unbroken", Msg("It ran without a break"), attested=True),
            CLOCK_CHECKED,
        ]
        if self.shorten or "shortened_because" in values:
            label = Msg("Why the wait is shorter")
            fields.append(words("shortened_because", label, optional=True, telling=True))
        return fields

    def judge(self, context: Context, out: Judgement) -> Interval:
        excuse = out.values.get("shortened_because", "") if self.shorten else ""
        self._waited(context, out, bool(excuse))
        if excuse:
            out.note(Msg("The wait was shortened: {why}", why=excuse), printed=False)
        if out.values.get("unbroken") is False:
            out.problems.append(Msg("The run was broken, so the test must start again."))
        return Interval(self.duration, excuse)
