"""What the operator is asked before a series is recorded."""

from dataclasses import replace

from chromtui.messages import Msg, Wording, join
from hardware.job import LINES, TRIGGERS
from procedures.definition.fields import Field, Values, choice, peek, quantity, whole, words
from procedures.session import order
from procedures.session.session import Session
from procedures.steps.base import Series
from procedures.steps.reading import picking

TRIGGER_HELP = Msg(
    "A key pressed over a slow link comes late, and scatters the retention times: prefer a marker or a modem line "
    "from the injector. The protocol says which was used. On a cycle, only the first run starts on a key."
)


def plan_fields(session: Session, step: Series, values: Values) -> list[Field]:
    armed, retained = order.awaited(session.assessment, step), session.outcome(step).retained
    triggers = {key: name for key, name in TRIGGERS.items() if key != "now" and not (armed and key == "key")}
    label, first = Msg("Each run starts"), next(iter(triggers))
    trigger = choice(
        "trigger", label, triggers, default=first, help=TRIGGER_HELP, remember="" if armed else "instrument"
    )
    lines: dict[str, Wording] = {name: join("", [name.upper()]) for name in LINES}
    extras = {
        "cycle": quantity("cycle", Msg("Length of the cycle"), "s", "min", example="10"),
        "marker": words("marker", Msg("Marker line"), example="START"),
        "modem": choice("line", Msg("Modem line"), lines, default="cts"),
    }
    count, length = Msg("Number of injections"), Msg("Length of each run")
    return [
        whole("count", count, 1, step.most - retained, default=str(max(step.least - retained, 1))),
        quantity("duration", length, "s", "min", most=86400, default=f"{step.run / 60:g}", remember="instrument"),
        trigger,
        *(replace(one, remember="instrument") for key, one in extras.items() if key == peek(trigger, values)),
        *picking.peak_options(session.context.signal)[:3:2],
    ]
