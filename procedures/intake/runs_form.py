"""What the operator is asked before a series is recorded."""

from typing import Any

from chromtui.messages import Msg, join
from hardware.job import LINES, TRIGGERS
from procedures.definition.fields import Field, Values, choice, peek, quantity, whole, words
from procedures.session import order
from procedures.session.session import Session
from procedures.steps import picking
from procedures.steps.series import Series

TRIGGER_HELP = Msg(
    "A key pressed over a slow link comes late, and scatters the retention times: prefer a marker or a modem line "
    "from the injector. The protocol says which was used. On a cycle, only the first run starts on a key.",
    "Нажатие клавиши по медленной связи опаздывает и даёт разброс времени удерживания: лучше метка или модемная линия "
    "от инжектора. Способ старта войдёт в протокол. При цикле по клавише начинается только первая запись.",
)


def plan_fields(session: Session, step: Series, values: Values) -> list[Field]:
    armed, own = order.awaited(session.assessment, step), dict[str, Any](remember="instrument")
    retained = session.outcome(step).retained
    triggers = {key: name for key, name in TRIGGERS.items() if key != "now" and not (armed and key == "key")}
    trigger = choice(
        "trigger",
        Msg("Each run starts", "Старт записи"),
        triggers,
        default=next(iter(triggers)),
        help=TRIGGER_HELP,
        **({} if armed else own),
    )
    extras = {
        "cycle": quantity("cycle", Msg("Length of the cycle", "Длительность цикла"), "s", "min", example="10", **own),
        "marker": words("marker", Msg("Marker line", "Строка-метка"), example="START", **own),
        "modem": choice(
            "line",
            Msg("Modem line", "Модемная линия"),
            {name: join("", [name.upper()]) for name in LINES},
            default="cts",
            **own,
        ),
    }
    return [
        whole(
            "count",
            Msg("Number of injections", "Число вводов"),
            1,
            step.most - retained,
            default=str(max(step.least - retained, 1)),
        ),
        quantity(
            "duration",
            Msg("Length of each run", "Длительность записи"),
            "s",
            "min",
            most=86400,
            default=f"{step.run / 60:g}",
            **own,
        ),
        trigger,
        *filter(None, [extras.get(peek(trigger, values))]),
        *picking.peak_options(session.context.signal)[:3:2],
    ]
