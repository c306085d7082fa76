"""A meter that answers with what its display holds, and renews that at a steady pace of its own."""

import math

# A value that has stood for this long is taken for a new reading of a steady signal.
HELD_S = 0.5


class Display:
    """Taken twice, or timed by the query that happened to see it, a reading would make a step in a peak's flank."""

    def __init__(self) -> None:
        self._shown, self._taken = "", -math.inf
        self._asked = self._time = self._period = 0.0

    def renewed(self, shown: str, at: float) -> float | None:
        """When this reading appeared, or None if it is the one before."""
        before, self._asked = self._asked, at
        if shown == self._shown and at - self._taken < HELD_S:
            return None
        if not self._shown:
            time = at
        elif not self._period:
            time, self._period = at, at - self._time
        else:
            # It came between the last two queries, and most likely one period after the one before.
            due = self._time + self._period
            likely = due + ((before + at) / 2 - due) / 8
            time = min(max(likely, before + 1e-4), at)
            self._period += (time - due) / (8 if time == likely else 3)
        self._shown, self._taken, self._time = shown, at, time
        return time
