"""What a verification will take, known before it starts: materials, devices and hours."""

from chromtui.figures import span
from chromtui.messages import Counted, Msg, Wording, join
from procedures.definition.context import Context
from procedures.definition.entries.opening import Opened
from procedures.definition.facts import Facts
from procedures.definition.fields import Values, parse
from procedures.steps.base import Step
from procedures.steps.procedure_file.plan import planned
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict.task import task_fields


def outline(procedure: Procedure, values: Values) -> Context:
    """The context of a session with this task, before anything is entered."""
    return planned(
        procedure, Facts(values, Opened(header=values)), parse(task_fields(procedure, values), values).values
    )


def steps_of(procedure: Procedure, context: Context) -> list[Step]:
    return [step for step in procedure.steps if step.id in context.plan]


def duration(context: Context) -> float:
    return sum(step.seconds for step in context.plan.values())


def needs(procedure: Procedure, values: Values) -> list[Wording]:
    context = outline(procedure, values)
    steps = steps_of(procedure, context)
    substances = join(" / ", (procedure.substances[name].name for name in context.detector.substances))
    driven = any(step.as_measured and step.as_measured.recording(context).kind != "runs" for step in steps)
    devices = (
        Msg("the converter, the voltmeter and the source on serial ports")
        if driven
        else Msg("a converter or voltmeter on the detector's output")
    )
    return [
        Counted("Time: at least {time}, in {n} step.", "Time: at least {time}, in {n} steps.")(
            time=span(duration(context)), n=sum(not step.computed for step in steps)
        ),
        Msg("Materials: {items}.")(
            items=join("; ", [*([substances] if context.detector.substances else []), *procedure.materials])
        ),
        Msg("Devices: to record live, {devices}. With exported files or typed figures, none.")(devices=devices),
    ]
