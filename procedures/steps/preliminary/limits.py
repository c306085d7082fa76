"""Limits that the document leaves to the instrument's own papers."""

import math
from typing import Literal

from chromtui.messages import Msg, join
from chromtui.metrology.statistics import within
from procedures.definition import usual
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.entries.precedent import Recalled
from procedures.definition.fields import Field, Values, quantity, stored
from procedures.definition.findings import Finding
from procedures.definition.outcome import Judgement
from procedures.definition.result import LABELS
from procedures.steps.base import Step

Limit = Literal[
    "noise",
    "drift",
    "detection_limit",
    "rsd_retention",
    "rsd_height",
    "rsd_area",
    "change_retention",
    "change_height",
    "change_area",
    "attenuator_error",
]
# An hour's drift over the noise, in the papers of the instruments that we know: from 0.2 to 100.
_DRIFT_TO_NOISE = (0.1, 1000)
_EXAMPLES = {"rsd_retention": "1", "change_retention": "2", "change_height": "5", "change_area": "5"}


class Limits(Step):
    required: list[Limit] = []
    # Judged only where the papers give them.
    optional: list[Limit] = []

    def states(self) -> list[str]:
        return [*self.required, *self.optional]

    def fields(self, context: Context, values: Values) -> list[Field]:
        units, shown = (context.detector.limit_units(unit) for unit in context.signal[:2])
        about = Msg("Type a dash if the papers give no such limit; it is then not judged.")
        return [
            quantity(
                name,
                LABELS[name],
                units[name],
                shown[name],
                equivalents=context.signal.equivalents,
                optional=name in self.optional,
                waivable=True,
                bounds=usual.bounds(context, name),
                # One limit left out of a record must not take the others with it.
                attested=True,
                example=context.detector.examples.get(name, _EXAMPLES.get(name, "3")),
                help=about if name in self.optional else None,
                remember="instrument",
            )
            for name in self.states()
        ]

    def sample(self, context: Context, field: Field) -> str:
        return field.example

    def judge(self, context: Context, out: Judgement) -> Finding:
        limits = {name: value for name, value in out.values.items() if value is not None}
        for name in self.required:
            if name not in limits:
                text = Msg("“{what}” is needed: the document always judges it. Look in the type description too.")
                out.problems.append(text(what=LABELS[name]))
        text = Msg("“{step}” needs at least one of: {names}.")
        for step in context.plan.values():
            for group in step.wanted:
                if len(group) > 1 and {*step.printed, *limits}.isdisjoint(group):
                    out.problems.append(text(step=step.title, names=join(", ", (LABELS[name] for name in group))))
        self._check_answers(context, out, limits)
        # Nothing is judged by an impossible limit.
        return Finding(limits={k: v for k, v in limits.items() if all(each.key != k for each in out.impossible)})

    def _check_answers(self, context: Context, out: Judgement, limits: dict[str, float]) -> None:
        wanted = {name for step in context.plan.values() for group in step.wanted for name in group}
        # Where the attenuator's is missing, its own step says so.
        if unanswered := [n for n in self.optional if n in wanted - {"attenuator_error"} and n not in out.values]:
            text = Msg("No limit is given, so these are not judged: {names}. If the papers have none, type a dash.")
            out.doubt("limit-left-out", text(names=join(", ", (LABELS[n] for n in unanswered))), unanswered[0])
        if {"noise", "drift"} <= limits.keys() and not within(limits["drift"] / limits["noise"], _DRIFT_TO_NOISE):
            text = Msg("The limits of noise and of drift do not go together. Check their units.")
            out.doubt("limits-disagree", text, "drift")
        if {"rsd_retention", "rsd_area"} <= limits.keys() and limits["rsd_retention"] > limits["rsd_area"]:
            text = Msg("The limit of RSD is looser for retention than for area. Are they swapped?")
            out.doubt("limits-disagree", text, "rsd_retention")
        for last in context.facts.all(Recalled)[-1:]:
            for field in out.fields:
                before = last.results.get(field.key)
                if field.key not in out.values or not before or not before["limit"] or before["unit"] != field.base:
                    continue
                if not math.isclose(limits.get(field.key, 0), before["limit"], rel_tol=1e-6):
                    was = stored(before["limit"], field.base)
                    text = Msg("The limit “{what}” is {now}, and at the last verification it was {was}.")(
                        what=field.label, now=field.shown((out.facts.values or {})[field.key]), was=field.shown(was)
                    )
                    out.doubts.append(Doubt("limit-changed", text, field.key, correction=was))
