"""`procedures`: list, show, validate, and the schema."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from chromtui.cli.common import command, json_option, option, show, show_json, warn
from chromtui.messages import Msg, join, say

if TYPE_CHECKING:
    from procedures.steps.procedure_file.procedure import Procedure

_ABOUT = Msg(
    "List the procedures. `show ID` describes one, `show ID --source` prints its file to copy, and "
    "`validate [FILE]...` checks files, by default the lab's own. `schema` prints a JSON Schema for an editor."
)


@command("procedures", _ABOUT)
@click.argument("words", nargs=-1, metavar="[list | show ID | validate [FILE]... | schema]")
@option("--source", is_flag=True, about=Msg("With show: print the procedure's file."))
@json_option
def procedures_command(words: tuple[str, ...], source: bool, as_json: bool) -> int:
    from procedures.session.library import EXAMPLE, find_procedure, library, load_procedure, own_folder

    verb, *names = words or ("list",)
    if words == ("schema",):
        from procedures.steps.procedure_file.schema import procedure_schema

        show_json(procedure_schema())
        return 0
    if verb not in ("list", "show", "validate"):
        verb, names = "validate" if Path(verb).is_file() else "show", list(words)
    files, faults = library()
    paths = [Path(name) if Path(name).is_file() or name.endswith(".toml") else find_procedure(name) for name in names]
    warn(*([] if names else faults))
    paths = paths or list(files.values())
    ids = {path: name for name, path in files.items()}
    loaded = [(ids.get(path, one.id), one, path) for path, one in zip(paths, map(load_procedure, paths), strict=True)]
    if as_json:
        show_json([_as_json(*each) for each in loaded])
    for name, procedure, path in () if as_json else loaded:
        about = join(", ", [procedure.designation, procedure.title, *[EXAMPLE] * procedure.example])
        if verb == "list":
            show(f"{name:16}", about)
        elif verb == "validate":
            show(f"{name:16}", Msg("valid"))
            _warn_of_braces(procedure, path)
        elif source:
            click.echo(path.read_bytes(), nl=False)
        else:
            show(join("\n", [about, path]))
            _describe(procedure)
    if verb == "list" and not as_json:
        show(Msg("The lab's own go in {folder}", folder=own_folder()))
    return 2 if verb == "validate" and faults and not names else 0


def _as_json(name: str, procedure: "Procedure", path: Path) -> dict[str, object]:
    named = {"id": name, "title": say(procedure.title), "detectors": list(procedure.detectors)}
    return {**named, "file": str(path), "example": procedure.example}


def _warn_of_braces(procedure: "Procedure", path: Path) -> None:
    from procedures.steps.procedure_file.errors import placed
    from procedures.steps.procedure_file.placeholders import unfilled

    text = Msg("{name} is no figure among this step's settings, and stays as written")
    for number, step in enumerate(procedure.steps, 1):
        for key, name in unfilled(step):
            warn(placed(text(name=f"{{{name}}}"), f"steps.{number}.{key}", path.read_bytes()).inside(path))


def _describe(procedure: "Procedure") -> None:
    for name, detector in procedure.detectors.items():
        show(f"  {name:4}", detector.name)
        for key, limit in (procedure.limits | detector.limits).items():
            show(f"       {key} = {limit}")
    for number, step in enumerate(procedure.steps, 1):
        show(f"{number:3}.", step.title, Msg("(clause {clause})", clause=step.clause))
        for key, limit in step.own_limits.items():
            show(f"       {key} = {limit}")
