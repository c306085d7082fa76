"""Whether a solution may still be used."""

from chromtui.figures import span
from chromtui.messages import Msg
from chromtui.store.clock import Stamp
from procedures.definition.context import Context
from procedures.definition.findings import Mixture


def stale(context: Context, mixture: Mixture | None, used: Stamp) -> list[Msg]:
    """The complaint, if the solution is past its shelf life when it is used."""
    # A demonstration's clock runs fast only in its waits, so its solutions have no age.
    if not (mixture and mixture.made and mixture.keeps) or context.demo:
        return []
    text = Msg("The solution is more than {age} old. Prepare a fresh one.")
    return [text(age=span(mixture.keeps))] if used.since(mixture.made) > mixture.keeps else []
