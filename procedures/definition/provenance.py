"""Where figures came from, in words."""

from collections.abc import Mapping

from chromtui.figures import Figure, moment
from chromtui.messages import Msg, Wording, join
from chromtui.store.clock import Stamp
from procedures.definition.source import Source

WHOSE = {
    "ours": Msg("chromtui's integration"),
    "vendor": Msg("the vendor's table"),
}
_TRIGGERS = {
    "now": Msg("started at once"),
    "key": Msg("started by the operator's key"),
    "marker": Msg("started by a marker in the data"),
    "modem": Msg("started by the contact on the port"),
    "cycle": Msg("started by the cycle's timer"),
}
_READ_WITH = {
    "unit": Msg("unit given as {x}"),
    "time_unit": Msg("time unit given as {x}"),
    "scale": Msg("scale {x}"),
    "picked": Msg("the peak was picked by the verifier"),
}


def story(source: Source, files: Mapping[str, int] | None) -> list[Wording]:
    """How a file or a recording gave its figures. Without `files`, only what several injections may have in common."""
    details = source.details
    parts: list[Wording] = []
    if source.origin == "live":
        when = moment(Stamp.parse(source.started).at) if source.started and files else ""
        parts.append(join(" ", filter(None, [Msg("recorded live"), when])))
        parts += [_TRIGGERS.get(source.trigger, join("", [source.trigger]))] if source.trigger else []
    if source.file and files:
        parts.append(Msg("file {n}", n=files.get(source.file, "—")))
    if "row" in details:
        parts.append(Msg("a row of a table"))
    if details.get("channel") and source.origin == "file":
        parts.append(Msg("channel {x}", x=details["channel"]))
    parts += [text(x=source.options[key]) for key, text in _READ_WITH.items() if source.options.get(key)]
    if source.options.get("count_pulses") == "yes":
        parts.append(Msg("single pulses counted as noise"))
    if details.get("manual"):
        start, end = (Figure(x, "s", 4) for x in details["baseline"][::2])
        parts.append(Msg("integrated by hand from {a} to {b}", a=start, b=end))
    elif details.get("figures") in WHOSE:
        parts.append(WHOSE[details["figures"]])
    if "carried_from" in details:
        parts.append(Msg("carried over from session {x}", x=details["carried_from"]))
    return parts


def facts_of_story(source: Source) -> tuple[object, ...]:
    """Sources that agree in these have the same `story` without their files."""
    details = source.details
    return (
        source.origin == "live" and [source.trigger],
        bool(source.file),
        "row" in details,
        source.origin == "file" and details.get("channel", ""),
        [source.options.get(key, "") for key in ("unit", "time_unit", "scale")],
        bool(source.options.get("picked")),
        details["baseline"] if details.get("manual") else details.get("figures"),
    )
