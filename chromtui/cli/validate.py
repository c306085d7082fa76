"""`chromtui procedures validate`: every fault of each file, in one run."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from chromtui.cli.common import warn
from chromtui.formats.small_files import read_small
from chromtui.messages import Counted, UserError, inside

if TYPE_CHECKING:
    from procedures.steps.procedure_file.procedure import Procedure


def validated(paths: Sequence[Path]) -> dict[Path, "Procedure"]:
    """Those that are valid. The faults of the others, and all warnings, go to standard error."""
    from procedures.steps.procedure_file.validation import validate

    valid = {}
    for path in paths:
        try:
            data = read_small(path)
            with inside(path):
                procedure, faults, warnings = validate(data)
        except UserError as error:
            warn(error)
            continue
        warn(*(each.inside(path) for each in (*faults, *warnings)))
        if procedure:
            valid[path] = procedure
        else:
            warn(Counted("{file} has {n} fault.", "{file} has {n} faults.", file=path.name, n=len(faults)))
    return valid
