"""A converter's range and rate, from which its limits follow."""

from collections.abc import Collection
from dataclasses import replace

from pydantic import PositiveFloat

from chromtui.figures import exact
from chromtui.messages import Msg, join
from procedures.definition import usual
from procedures.definition.context import Context
from procedures.definition.fields import Field, Values, quantity
from procedures.definition.findings import InputRange
from procedures.definition.outcome import Judgement
from procedures.definition.section import Page, Section
from procedures.steps.base import Step


class Converter(Step):
    # As shares of the range; the drift's is per hour.
    noise: PositiveFloat
    drift: PositiveFloat

    gives_limits = "derived"
    lasting = True

    def states(self) -> list[str]:
        return ["noise", "drift"]

    def fields(self, context: Context, values: Values) -> list[Field]:
        return [
            quantity(key, label, unit, example=example, bounds=usual.GENERAL[key], remember="instrument")
            for key, label, unit, example in (
                ("range", Msg("Top of the input range"), "V", "1"),
                ("rate", Msg("Sampling rate"), "Hz", "12.5"),
            )
        ]

    def judge(self, context: Context, out: Judgement) -> InputRange:
        top, rate = out.values["range"], out.values["rate"]
        text = Msg("Range {range}, sampling rate {rate}.")
        out.note(text(range=exact(top, "V"), rate=exact(rate, "Hz")), printed=False)
        return InputRange(top, rate, limits={"noise": self.noise * top, "drift": self.drift * top})

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return [one.key for one in out.fields]

    def section(self, context: Context, out: Judgement, page: Page) -> Section:
        shown = [one.shown(out.typed(one.key)) for one in out.fields if out.judged]
        return replace(super().section(context, out, page), set_up=[(self.title, join("; ", shown))] if shown else [])


def input_top(context: Context, step: Step) -> float:
    """The top of the converter's range; 1 V until it is entered."""
    converter = context.found(step.id, InputRange)
    return converter.top if converter else 1
