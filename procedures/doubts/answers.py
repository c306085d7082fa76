"""Answers in words that look like slips, and operations that an answer drops."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from chromtui.letters import IN_A_MODEL, bare
from chromtui.messages import Msg, Wording, join
from procedures.definition.doubt import Doubt
from procedures.definition.model import Document
from procedures.doubts.code import Code

_ADVERSE = re.compile(
    r"(?i)\b(не ?(соответств|работ|выход|исправ|год|пригод|включ)|does not|doesn't|fail(s|ed)\b|broken|faulty|unfit)"
)
# No program is this many releases past the least version that a document names.
_RELEASES_AHEAD = 20

OTHER_MODEL = Code("other-model", "The instrument's model is not the one that the document is for.")
METHOD = Code("method", "A certified method has no number, or is the verification's own document.")
REMARK = Code("remark", "Every answer of a checklist is “yes”, but its remark reports a fault.")
SPELLING = Code("spelling", "The software's name or version is spelt a little otherwise than required.")
SKIPPED = Code("skipped", "The attenuator was not tested.")
DROPPED_FAILURE = Code("dropped-failure", "A correction of the details drops an operation that had failed.")


def method_without_number(method: str) -> Doubt:
    """A method drops the tests of scatter and change, and every real one has a number."""
    text = Msg("“{x}” has no number. Is it a certified method? That decides which operations apply.", x=method)
    return METHOD.doubt(text, "measurement_method", case="no-number")


def method_is_the_procedure(method: str, procedure: Document) -> Iterator[Doubt]:
    if bare(procedure.designation.ru, IN_A_MODEL) in bare(method, IN_A_MODEL):
        text = Msg("“{x}” is the verification's own procedure, and no certified method.", x=method)
        yield METHOD.doubt(text, "measurement_method", case="own-procedure")


def other_model(typed: str, model: str) -> Iterator[Doubt]:
    ours, theirs = bare(typed, IN_A_MODEL), bare(model, IN_A_MODEL)
    if SequenceMatcher(None, ours, theirs).find_longest_match().size < min(len(theirs), 3):
        text = Msg("The instrument is “{x}”, and the document is for the {model}.", x=typed, model=model)
        yield OTHER_MODEL.doubt(text, "instrument.model")


def adverse_remark(key: str, remark: str) -> Iterator[Doubt]:
    """Of a checklist that is passed."""
    if _ADVERSE.search(remark):
        yield REMARK.doubt(Msg("Every answer is “yes”, but the remark says: {x}", x=remark), key)


def misspelt(key: str, found: str, required: str) -> Doubt:
    text = Msg("“{found}” is not spelt as “{required}”. Is it the same?", found=found, required=required)
    return SPELLING.doubt(text, key)


def miscopied_checksum(key: str, found: str, required: str) -> Doubt:
    text = Msg("“{found}” differs from “{required}” in only a few characters. Were both copied rightly?")
    return SPELLING.doubt(text(found=found, required=required), key)


def lost_dot(key: str, version: str, release: int, least_release: int) -> Iterator[Doubt]:
    """A lost dot makes 81.0.70 of 8.1.0.70."""
    if release > least_release + _RELEASES_AHEAD:
        yield SPELLING.doubt(Msg("Is a dot missing in the version {x}?", x=version), key)


def skipped_test(key: str, why: Wording, has_limit: bool) -> Doubt:
    if has_limit:
        return SKIPPED.doubt(join(" — ", [why, Msg("the papers give a limit for it")]), key, case="has-limit")
    return SKIPPED.doubt(why, key)


def dropped_failure(failures: Sequence[Wording]) -> Doubt:
    text = Msg("A correction of the details drops an operation that had failed: {failures}.")
    return DROPPED_FAILURE.doubt(text(failures=join("; ", failures)))
