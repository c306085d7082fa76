"""The error of measurement under a certified method."""

from chromtui.figures import exact
from chromtui.messages import Msg, join
from procedures.definition.context import Context
from procedures.definition.fields import Field, Values, quantity
from procedures.definition.outcome import Judgement, Result
from procedures.steps.base import Step


class Accuracy(Step):
    grounds = ("conditions",)

    def fields(self, context: Context, values: Values) -> list[Field]:
        unit = ("g/cm3", "mg/cm3")
        return [
            quantity(
                "measured", Msg("Content measured", "Измеренное содержание"), *unit, sign="not-negative", example="0.51"
            ),
            quantity("certified", Msg("Content by certificate", "Содержание по паспорту"), *unit, example="0.5"),
            quantity(
                "tolerance", Msg("The method's limit of error", "Норматив погрешности по МВИ"), *unit, example="0.04"
            ),
        ]

    def judge(self, context: Context, out: Judgement) -> None:
        measured, certified = out.values["measured"], out.values["certified"]
        working = join("", ["C − C0 = ", exact(measured, "g/cm3"), " − ", exact(certified, "g/cm3")])
        out.results.append(
            Result("accuracy_error", measured - certified, "g/cm3", out.values["tolerance"], working=working)
        )
