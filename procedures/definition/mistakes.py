"""What is wrong in a procedure file. All of it is gathered, so that one run of `validate` lists it."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from chromtui.messages import UserError, Wording


class Mistake(NamedTuple):
    # Dotted, with lists counted from 1: `steps.3.limits.error`.
    key: str
    words: Wording

    def under(self, place: str) -> "Mistake":
        return Mistake(".".join(filter(None, [place, self.key])), self.words)


def mistake_of(error: ValueError) -> Mistake:
    """Of the error that `refusal` or `checked` gives, or of one that only has a message."""
    said = error.args[0]
    return Mistake(str(said.where), said.message) if isinstance(said, UserError) else Mistake("", said)


def attempt(read: Callable[..., object], *arguments: object) -> Iterator[Mistake]:
    """The mistake that reading something meets, if it meets one."""
    try:
        read(*arguments)
    except ValueError as error:
        yield mistake_of(error)


def under(place: str, mistakes: Iterable[Mistake]) -> Iterator[Mistake]:
    """Each at its place in the file. Where one keeps the rest from being looked for, it is the last."""
    try:
        for each in mistakes:
            yield each.under(place)
    except ValueError as error:
        yield mistake_of(error).under(place)
