"""An entry about one reading of the logged thermohygrometer."""

from procedures.definition.entries.base import Entry


class LoneReading(Entry):
    """Out of range between readings that were in it, and therefore kept apart from the log's extremes."""

    kind = "lone-reading"
    condition: str
    value: float
    at: str
