"""`procedures`: list, show, validate, and the schema."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from chromtui.cli.common import command, json_option, option, show, show_json, warn
from chromtui.cli.validate import validated
from chromtui.messages import Msg, UserError, join, say

if TYPE_CHECKING:
    from procedures.steps.procedure_file.procedure import Procedure

_ABOUT = Msg(
    "List the procedures. `show ID` describes one, `show ID --source` prints its file to copy, and "
    "`validate [FILE]...` checks files, by default the lab's own. `schema` prints a JSON Schema for an editor."
)
# A procedure with its id in the library and its file.
_Loaded = tuple[str, "Procedure", Path]


@command("procedures", _ABOUT)
@click.argument("words", nargs=-1, metavar="[list | show ID | validate [FILE]... | schema]")
@option("--source", is_flag=True, about=Msg("With show: print the procedure's file."))
@json_option
def procedures_command(words: tuple[str, ...], source: bool, as_json: bool) -> int:
    from procedures.session.library import library

    verb, *names = words or ("list",)
    if words == ("schema",):
        from procedures.steps.procedure_file.schema import procedure_schema

        show_json(procedure_schema())
        return 0
    if verb not in ("list", "show", "validate"):
        verb, names = "validate" if Path(verb).is_file() else "show", list(words)
    files, faults = library()
    if verb == "validate":
        return _validate(names, files, faults, as_json)
    if not names:
        warn(*faults)
    loaded = _load(names, files)
    if as_json:
        show_json([_as_json(*each) for each in loaded])
    else:
        _show_as_text(verb, loaded, source)
    return 0


def _validate(names: list[str], files: dict[str, Path], faults: list[UserError], as_json: bool) -> int:
    from procedures.session.library import own_files

    paths = _paths(names) or list(dict.fromkeys([*files.values(), *own_files()]))
    valid, ids = validated(paths), {path: name for name, path in files.items()}
    taken = [] if names else [fault for fault in faults if fault.code == "id-taken"]
    warn(*taken)
    loaded = [(ids.get(path, procedure.id), procedure, path) for path, procedure in valid.items()]
    loaded = [each for each in loaded if names or each[2] in ids]
    if as_json:
        show_json([_as_json(*each) for each in loaded])
    else:
        for name, _, _ in loaded:
            show(f"{name:16}", Msg("valid"))
    return 2 if taken or len(valid) < len(set(paths)) else 0


def _paths(names: list[str]) -> list[Path]:
    from procedures.session.library import find_procedure

    return [Path(name) if Path(name).is_file() or name.endswith(".toml") else find_procedure(name) for name in names]


def _load(names: list[str], files: dict[str, Path]) -> list[_Loaded]:
    """The procedures that are named by id or by file. With no names, all of the library's `files`."""
    from procedures.session.library import load_procedure

    ids = {path: name for name, path in files.items()}
    loaded = []
    for path in _paths(names) or files.values():
        procedure = load_procedure(path)
        loaded.append((ids.get(path, procedure.id), procedure, path))
    return loaded


def _show_as_text(verb: str, loaded: list[_Loaded], source: bool) -> None:
    from procedures.session.library import EXAMPLE, own_folder

    for name, procedure, path in loaded:
        about = join(", ", [procedure.designation, procedure.title])
        if procedure.example:
            about = join(", ", [about, procedure.worded(EXAMPLE)])
        if verb == "list":
            show(f"{name:16}", about)
        elif source:
            click.echo(path.read_bytes(), nl=False)
        else:
            show(join("\n", [about, path]))
            _describe(procedure)
    if verb == "list":
        show(Msg("The lab's own go in {folder}", folder=own_folder()))


def _as_json(name: str, procedure: "Procedure", path: Path) -> dict[str, object]:
    named = {"id": name, "title": say(procedure.title), "detectors": list(procedure.detectors)}
    return {**named, "file": str(path), "example": procedure.example}


def _describe(procedure: "Procedure") -> None:
    from procedures.definition.outcome import with_clause

    for name, detector in procedure.detectors.items():
        show(f"  {name:4}", detector.name)
        for key, limit in (procedure.limits | detector.limits).items():
            show(f"       {key} = {limit}")
    for number, step in enumerate(procedure.steps, 1):
        show(f"{number:3}.", with_clause(step.title, step.clause), f"[{step.table}]")
        for rule in step.rules_in_brief():
            show(" " * 6, rule)
