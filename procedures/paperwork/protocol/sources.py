"""Where figures came from, and the numbered list of the session's files."""

from collections.abc import Iterator
from pathlib import Path

from chromtui.figures import Figure, moment
from chromtui.messages import Msg, Wording, join
from chromtui.store.clock import Stamp
from chromtui.store.files import sha256
from procedures.definition.blocks import Block, lines
from procedures.definition.entries.work import Figured
from procedures.definition.source import Source
from procedures.paperwork.protocol.history import file_name
from procedures.session.session import Session
from procedures.steps.reading.picking import WHOSE

# A file's path inside the session's folder, and its number in the protocol.
Files = dict[str, int]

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


def checksums(session: Session) -> dict[str, str]:
    return {name: digest for entry in session.entries for name, digest in entry.files.items()}


def numbered(session: Session) -> Files:
    return {name: number for number, name in enumerate(checksums(session), 1)}


def intact(path: Path, digest: str) -> bool:
    try:
        return path.is_file() and sha256(path) == digest
    except OSError:
        return False


def origins(session: Session) -> Iterator[Wording]:
    """Who or what gave the figures that no file or recording did, said once for the whole session."""
    if record := session.facts.opening.record:
        text = Msg(
            "The session was entered from a record, {name}. The verifier attests that the list of standards is "
            "complete and, where the procedure asks for them, the settling time, unbroken running, and the "
            "solution's conditioning and age."
        )
        yield text(name=record)
    if any(entry.source.origin == "typed" for entry in session.entries if isinstance(entry, Figured)):
        yield Msg("Figures for which no file, recording or record is named were typed by the verifier.")


def story(source: Source, files: Files | None) -> list[Wording]:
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


def listing(session: Session) -> list[Block]:
    sources = (entry.source for entry in session.entries if isinstance(entry, Figured))
    names = {source.file: file_name(source) for source in sources if source.origin == "file"}
    rows: list[object] = []
    for number, (path, digest) in enumerate(checksums(session).items(), 1):
        rows += [f"{number:>3} {path}", f"    {digest}"]
        if path in names and not path.endswith(f"/{names[path]}"):
            rows.append(Msg("    imported as {x}", x=names[path]))
        if not intact(session.folder / path, digest):
            rows.append(Msg("    THE FILE IS MISSING OR WAS CHANGED"))
    return lines("listing", rows)
