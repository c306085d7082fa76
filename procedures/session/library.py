"""The procedures on offer: those that ship, and the laboratory's own."""

from pathlib import Path

from chromtui.formats.small_files import read_small
from chromtui.messages import Msg, UserError, inside, join
from chromtui.store.files import home
from procedures.steps.procedure_file.loading import parse_procedure
from procedures.steps.procedure_file.procedure import Procedure

_BUILT_IN = Path(__file__).parent.with_name("library")


def load_procedure(path: Path) -> Procedure:
    data = read_small(path)
    with inside(path):
        return parse_procedure(data)


OWN = Msg("the laboratory's own file")
EXAMPLE = Msg("an example, no basis for a legal verification")


def is_own(path: Path) -> bool:
    return path.parent != _BUILT_IN


def own_folder() -> Path:
    return home() / "procedures"


def own_files() -> list[Path]:
    return sorted(own_folder().glob("*.[tT][oO][mM][lL]"))


def library() -> tuple[dict[str, Path], list[UserError]]:
    """The files of the procedures on offer, by id, and the faults of the lab's own that are not."""
    files = {path.stem: path for path in sorted(_BUILT_IN.glob("*.toml"))}
    faults = []
    for path in own_files():
        try:
            found = load_procedure(path).id
            # A changed copy is offered beside the document, and never in its place.
            found = f"own-{found}" if (_BUILT_IN / f"{found}.toml").exists() else found
            if found in files:
                text = Msg("“{name}” is taken; give this procedure its own")
                raise UserError(text(name=found), "id", code="id-taken").inside(path)
            files[found] = path
        except UserError as error:
            faults.append(error)
    return files, faults


def find_procedure(procedure_id: str) -> Path:
    files, faults = library()
    if procedure_id not in files:
        text = Msg("no procedure “{name}”; known: {known}")
        raise UserError(join("; ", [text(name=procedure_id[:60], known=", ".join(files)), *faults]), "procedure")
    return files[procedure_id]
