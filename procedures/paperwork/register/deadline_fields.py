"""The deadlines as a form, and as `chromtui register --set`."""

import re
from datetime import date

from chromtui.formats.dates import typed_day
from chromtui.messages import Msg, UserError, join
from procedures.definition.fields import Field, Values, parse, whole, yes_no
from procedures.paperwork.register.deadlines import Deadlines, load_deadlines, save_deadlines


def _day(text: str) -> str:
    if not (yearly := re.fullmatch(r"([0-9]{1,2})\.([0-9]{1,2})\.?", text)):
        return typed_day(text).isoformat()
    try:
        return date(2000, int(yearly[2]), int(yearly[1])).isoformat()[5:]
    except ValueError:
        raise UserError(Msg("there is no such day: {x}", x=text)) from None


def _days(key: str, label: Msg) -> Field:
    about = Msg("Day and month for every year, or a whole date: 09.05; 10.05.2027.")
    return Field(key, label, _day, many=True, commas=True, optional=True, help=about)


FIELDS = (
    whole(
        "working_days",
        Msg("Send to Arshin within, working days"),
        0,
        366,
        help=Msg("Check it against the rule in force. 0: nothing is sent."),
    ),
    yes_no(
        "russian_holidays",
        Msg("Russia's holidays are days off"),
        help=join(", ", ["01–08.01", "23.02", "08.03", "01.05", "09.05", "12.06", "04.11"]),
    ),
    _days("days_off", Msg("Other days off")),
    _days("days_on", Msg("Working Saturdays")),
    Field(
        "since",
        Msg("Follow verifications from"),
        typed_day,
        optional=True,
        help=Msg("Earlier ones are not shown as waiting to be sent."),
    ),
    whole("notice_days", Msg("Show what falls due within, days"), 0, 3660),
)


def deadline_values() -> dict[str, str]:
    def typed(*days: str) -> str:
        return "; ".join(".".join(reversed(day.split("-"))) for day in days)

    now = load_deadlines()
    numbers = {"working_days": str(now.working_days), "notice_days": str(now.notice_days)}
    numbers["russian_holidays"] = "yes" if now.russian_holidays else "no"
    return numbers | {"days_off": typed(*now.days_off), "days_on": typed(*now.days_on), "since": typed(now.since)}


def set_deadlines(values: Values) -> None:
    known = {one.key: one for one in FIELDS}
    texts = {key: known[key].complete(text) if key in known else text for key, text in values.items()}
    read = parse(FIELDS, texts).require()
    days_off, days_on = (tuple(read.get(key, ())) for key in ("days_off", "days_on"))
    rest = str(read.get("since", "")), read["notice_days"], read["russian_holidays"]
    save_deadlines(Deadlines(read["working_days"], days_off, days_on, *rest))
