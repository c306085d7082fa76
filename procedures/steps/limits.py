"""Limits that the document leaves to the instrument's own papers."""

from typing import Literal

from chromtui.messages import Msg, join
from procedures.definition.context import Context
from procedures.definition.fields import Field, Values, quantity
from procedures.definition.findings import Finding
from procedures.definition.outcome import LABELS, Judgement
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
_EXAMPLES = {"rsd_retention": "1", "change_retention": "2", "change_height": "5", "change_area": "5"}


class Limits(Step):
    required: list[Limit] = []
    # Judged only where the papers give them.
    optional: list[Limit] = []

    def states(self) -> list[str]:
        return [*self.required, *self.optional]

    def fields(self, context: Context, values: Values) -> list[Field]:
        units, shown = (context.detector.limit_units(unit) for unit in context.signal[:2])
        about = Msg(
            "Leave it empty if the papers give no such limit; it is then not judged.",
            "Оставьте пустым, если в документации эта характеристика не нормирована: тогда она не оценивается.",
        )
        return [
            quantity(
                name,
                LABELS[name],
                units[name],
                shown[name],
                equivalents=context.signal.equivalents,
                optional=name in self.optional,
                # One limit left out of a record must not take the others with it.
                attested=True,
                example=context.example(name, _EXAMPLES.get(name, "3")),
                help=about if name in self.optional else None,
                remember="instrument",
            )
            for name in self.states()
        ]

    def sample(self, context: Context, field: Field) -> str:
        return field.example

    def judge(self, context: Context, out: Judgement) -> Finding:
        for name in self.required:
            if name not in out.values:
                out.problems.append(Msg("“{what}” is needed.", "Нужна норма «{what}».", what=LABELS[name]))
        text = Msg("“{step}” needs at least one of: {names}.", "Для шага «{step}» нужна хотя бы одна норма: {names}.")
        for step in context.plan.values():
            for group in step.wanted:
                if len(group) > 1 and {*step.printed, *out.values}.isdisjoint(group):
                    out.problems.append(text(step=step.title, names=join(", ", (LABELS[name] for name in group))))
        return Finding(limits=out.values)
