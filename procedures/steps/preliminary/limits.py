"""Limits that the document leaves to the instrument's own papers."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Literal

from chromtui.messages import Msg, join
from procedures.definition import usual
from procedures.definition.answers import in_lines
from procedures.definition.characteristics import LABELS
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.entries.precedent import Recalled
from procedures.definition.fields import Field, Values, quantity
from procedures.definition.findings import Finding
from procedures.definition.outcome import Judgement
from procedures.definition.section import Page, Section
from procedures.doubts.limits import changed_since, disagreeing, left_out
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

    gives_limits = "typed"
    lasting = True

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
        out.doubts += self._doubts(context, out, limits)
        # Nothing is judged by an impossible limit.
        return Finding(limits={k: v for k, v in limits.items() if all(each.key != k for each in out.impossible)})

    def _doubts(self, context: Context, out: Judgement, limits: dict[str, float]) -> Iterator[Doubt]:
        # Where the attenuator's is missing, its own step says so.
        wanted = {name for step in context.plan.values() for group in step.wanted for name in group}
        asked = (wanted - {"attenuator_error"}).intersection(self.optional)
        yield from left_out([one for one in out.fields if one.key in asked and one.key not in out.values])
        yield from disagreeing(limits)
        for last in context.facts.all(Recalled)[-1:]:
            for field in (one for one in out.fields if one.key in out.values):
                yield from changed_since(last, field, out.typed(field.key))

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        """A limit stands beside its result. Only those that no result was held to are listed here."""
        section = super().section(context, out, page)
        unused = [one for one in out.fields if out.judged and one.key not in page.results]
        return replace(section, entered=[*in_lines(unused, out.facts.values or {}), *section.entered])

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return [one.key for one in out.fields]
