"""What a message says apart from its wording, so that two can be compared by meaning."""

from chromtui.messages import Msg, say
from procedures.definition.model import Text
from procedures.definition.result import Term


def figures_in(words: object) -> list[str]:
    """The figures, dates and users' own texts that a message holds, and none of the program's words."""
    if isinstance(words, Term):
        return [words.name]
    if isinstance(words, Msg):
        return [figure for value in words.values.values() for figure in figures_in(value)]
    # A procedure's texts are labels and reasons.
    return [] if isinstance(words, Text) else [say(words, "en")]
