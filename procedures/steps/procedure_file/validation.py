"""Everything that `chromtui procedures validate` has to say of a file."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from chromtui.messages import Msg
from procedures.definition.mistakes import Mistake, under
from procedures.definition.quantities import symbol
from procedures.steps.procedure_file.errors import FileFault, placed
from procedures.steps.procedure_file.loading import read_procedure
from procedures.steps.procedure_file.placeholders import unfilled
from procedures.steps.procedure_file.procedure import Procedure
from procedures.steps.procedure_file.trial import obstacles

# Nobody reads more, and each takes a moment to find in the file.
_MOST = 100


class Validation(NamedTuple):
    # None where it has faults.
    procedure: Procedure | None
    # In the order of the file's lines.
    faults: list[FileFault]
    # What may be meant so, but is worth a look.
    warnings: list[FileFault]


def validate(data: bytes) -> Validation:
    """Raises UserError where the file is no TOML."""
    procedure, mistakes = read_procedure(data)
    if procedure and not mistakes:
        mistakes = obstacles(procedure)
    if mistakes or not procedure:
        return Validation(None, _in_order(mistakes, data), [])
    return Validation(procedure, [], _in_order(_remarks(procedure), data))


def _in_order(mistakes: Iterable[Mistake], data: bytes) -> list[FileFault]:
    return sorted((placed(each, data) for each in islice(mistakes, _MOST)), key=lambda fault: fault.line or 0)


def _remarks(procedure: Procedure) -> Iterator[Mistake]:
    cited = {name.partition(".")[0] for step in procedure.steps for name in step.cites()}
    for number, step in enumerate(procedure.steps, 1):
        place = f"steps.{number}"
        for key, name in unfilled(step):
            text = Msg("{name} is no figure among this step's settings, and stays as written", name=f"{{{name}}}")
            yield Mistake(f"{place}.{key}", text)
        # A step whose figures a formula takes is judged there.
        for group in procedure.only_reported(step) if symbol(step.id) not in cited else ():
            names = " / ".join(f"`{name}`" for name in group)
            yield Mistake(place, Msg("the file has no limit {names}, so that is reported and not judged", names=names))
        yield from under(place, step.remarks())
