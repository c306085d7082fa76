"""External inspection and trial: questions to which "no" is a possible answer."""

from collections.abc import Collection
from dataclasses import replace
from typing import Annotated

import pydantic

from chromtui.messages import Msg
from procedures.definition.context import Context
from procedures.definition.fields import Field, Values, words, yes_no
from procedures.definition.model import Text
from procedures.definition.outcome import Check, Judgement
from procedures.definition.section import Page, Section
from procedures.doubts.answers import adverse_remark
from procedures.steps.base import Step


class Checklist(Step):
    items: Annotated[list[Text], pydantic.Field(min_length=1)]
    # The instrument is switched on, so a "no" counts only in a proper room.
    running: bool = False

    def ground_kinds(self) -> tuple[str, ...]:
        return ("conditions",) if self.running else ()

    @property
    def shared_by_detectors(self) -> bool:
        return not self.running

    def can_fail(self, context: Context) -> bool:
        return True

    def fields(self, context: Context, values: Values) -> list[Field]:
        if "passed" in values:
            questions = [yes_no("passed", Msg("All requirements are met"))]
        else:
            questions = [yes_no(f"items.{n}", item) for n, item in enumerate(self.items, 1)]
        refused = any(values.get(question.key) == "no" for question in questions)
        about = Msg("What is wrong. It goes into the protocol.")
        return [
            *questions,
            words("remark", Msg("Remark", "checklist"), optional=not refused, attested=True, help=about),
        ]

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        return values if any(key.startswith("items.") for key in values) else {"passed": "", **values}

    def judge(self, context: Context, out: Judgement) -> None:
        remark = out.values.get("remark", "")
        for question in out.fields[:-1]:
            passed = out.values[question.key]
            whole_list = question.key == "passed"
            out.checks.append(Check(question.label, passed, "" if passed else remark, whole_list=whole_list))
        if all(check.passed for check in out.checks):
            out.doubts += adverse_remark("remark", remark)

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return [one.key for one in out.fields]

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        """A plain “yes” is left to the annex, and a “no” stands in the signed part with the remark."""
        affirmed = [check for check in out.checks if check.passed]
        statements: list[object] = (
            [*self.items] if any(each.whole_list for each in affirmed) else [each.label for each in affirmed]
        )
        if "remark" in out.values and affirmed == out.checks:
            statements.append(out.values["remark"].rstrip("."))
        refused = [check for check in out.checks if not (check.passed or check.whole_list)]
        return replace(super().section(context, out, page), checks=refused, statements=statements, listed=True)
