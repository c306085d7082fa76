"""The log of our own faults."""

import traceback

from chromtui import __version__
from chromtui.messages import Msg
from chromtui.store.clock import Stamp
from chromtui.store.files import home


def log_fault(error: BaseException) -> Msg:
    """Write the traceback to a file, and return the one sentence that the user sees."""
    path = home() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(f"{Stamp.now().at} chromtui {__version__}\n{''.join(traceback.format_exception(error))}\n")
    except OSError:
        return Msg("The program met a fault of its own: {error}", error=repr(error))
    return Msg(
        "The program met a fault of its own; what you confirmed is safe, and the details are in {path}", path=path
    )
