"""Where figures came from, and the numbered list of the session's files."""

from collections.abc import Iterator
from pathlib import Path

from chromtui.messages import Msg, Wording
from chromtui.store.files import sha256
from procedures.definition.blocks import Block, lines
from procedures.definition.entries.work import Figured
from procedures.paperwork.protocol.history import file_name
from procedures.session.session import Session

# A file's path inside the session's folder, and its number in the protocol.
Files = dict[str, int]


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
