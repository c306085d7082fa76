"""Text in both languages, and the error that carries it to the user.

The English stands where it is used, and the Russian in `locale/ru.po`. No logic may read either: what a message means
is said by a code beside it, or by its values.
"""

import copy
import errno
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, Protocol, Self

from chromtui.locale import reworded, russian

Lang = Literal["en", "ru"]
LANGUAGES: tuple[Lang, ...] = ("ru", "en")

_current: Lang = "en"
_variant: ContextVar[str] = ContextVar("variant", default="")
# Control codes, direction overrides and the stand-ins for undecodable bytes.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Wording(Protocol):
    """Anything that reads differently in the two languages."""

    def text(self, lang: Lang) -> str: ...


class Msg:
    """A message in English, whose `{placeholders}` are filled when it is shown.

    A `context` tells apart two messages that are the same in English and differ in Russian.
    """

    def __init__(self, english: str, context: str = "", /, **values: object) -> None:
        self._english, self._context, self.values = english, context, values

    def __call__(self, **values: object) -> Self:
        """The same message with these values put in."""
        filled = copy.copy(self)
        filled.values = self.values | values
        return filled

    def _template(self, lang: Lang) -> str:
        if (variant := _variant.get()) and (template := reworded(variant, lang, self._english, self._context)):
            return template
        return (lang == "ru" and russian(self._english, self._context)) or self._english

    def text(self, lang: Lang) -> str:
        if not self.values:
            return self._template(lang)
        return self._template(lang).format_map({name: say(value, lang) for name, value in self.values.items()})

    def __str__(self) -> str:
        return self.text(_current)

    def __repr__(self) -> str:
        return f"Msg({self.text('en')!r})"


class Counted(Msg):
    """A message whose words agree with the whole number `n` among its values."""

    def __init__(self, one: str, several: str, /, **values: object) -> None:
        super().__init__(one, **values)
        self._several = several

    def _template(self, lang: Lang) -> str:
        count = self.values["n"]
        assert isinstance(count, int)
        english = self._english if count == 1 else self._several
        return (lang == "ru" and russian(self._english, count=count)) or english


class Pattern(Msg):
    """Placeholders and signs with no words, which need no translation."""

    def _template(self, lang: Lang) -> str:
        return self._english


class ByLanguage(Msg):
    """Text that is worked out for each language, or was stored in each."""

    def __init__(self, spell: Callable[[Lang], str]) -> None:
        super().__init__("")
        self._spell = spell

    def _template(self, lang: Lang) -> str:
        return self._spell(lang)


def say(what: object, lang: Lang | None = None) -> str:
    """A message, a figure or a user's own text, safe to put on a terminal."""
    return _UNSAFE.sub("", text(lang or _current) if callable(text := getattr(what, "text", None)) else str(what))


def join(separator: str, parts: Iterable[object]) -> Msg:
    values = {f"p{index}": part for index, part in enumerate(parts)}
    template = separator.join(f"{{{name}}}" for name in values)
    return Pattern(template, **values)


def in_variant(variant: str, words: object) -> Msg:
    """The words, and every message within them, as the catalogues of this variant have them."""

    def spell(lang: Lang) -> str:
        token = _variant.set(variant)
        try:
            return say(words, lang)
        finally:
            _variant.reset(token)

    return ByLanguage(spell)


def capitalised(words: object) -> Msg:
    """For the start of a sentence."""

    def spell(lang: Lang) -> str:
        text = say(words, lang)
        return text[:1].upper() + text[1:]

    return ByLanguage(spell)


def lowered(words: object) -> Msg:
    """For the middle of a sentence. An abbreviation keeps its capitals."""

    def spell(lang: Lang) -> str:
        text = say(words, lang)
        return text[0].lower() + text[1:] if text[1:2].islower() else text

    return ByLanguage(spell)


def sentences(parts: Sequence[object]) -> Msg:
    """Each but the last ends with a full stop, whether or not it had one."""

    def stop(part: object) -> Wording:
        return ByLanguage(lambda lang: " " if say(part, lang).rstrip().endswith((".", "?", "!")) else ". ")

    return join("", [*(piece for part in parts[:-1] for piece in (part, stop(part))), parts[-1]])


def marked(messages: Iterable[object], mark: str = "!") -> list[Msg]:
    return [join(" ", [mark, each]) for each in messages]


Frozen = Mapping[str, str]


def freeze(message: Wording) -> dict[str, str]:
    """A message as a file keeps it."""
    return {lang: say(message, lang) for lang in LANGUAGES}


def thaw(frozen: Frozen) -> Msg:
    return ByLanguage(frozen.__getitem__)


def language() -> Lang:
    return _current


def set_language(lang: Lang) -> None:
    global _current
    _current = lang


def locale_language() -> Lang:
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    return "ru" if name.lower().startswith(("ru", "be")) else "en"


class UserError(Exception):
    """A fault that the user can mend. `where` names the file, the field or the line.

    `code` says which fault it is, where the program has to tell it from others.
    """

    def __init__(self, message: Wording, where: object = "", *, code: str = "") -> None:
        super().__init__(message)
        self.message, self.where, self.code = message, where, code

    def inside(self, where: object) -> "UserError":
        """The same error, placed in a wider context such as a file."""
        self.where = join(": ", [where, self.where]) if self.where else where
        return self

    def text(self, lang: Lang) -> str:
        return say(join(": ", [self.where, self.message]) if self.where else self.message, lang)

    def __str__(self) -> str:
        return self.text(_current)


_DISK_FULL = Msg("the disk is full; nothing is damaged: free some room and try again")
_OS_ERRORS = {
    errno.ENOSPC: _DISK_FULL,
    errno.EDQUOT: _DISK_FULL,
    errno.ENOENT: Msg("no such file or folder"),
    errno.ENOTDIR: Msg("a part of the path is not a folder"),
    errno.EISDIR: Msg("this is a folder, not a file"),
    errno.EACCES: Msg("permission denied"),
    errno.EROFS: Msg("the disk is read-only"),
}


def explain(error: OSError, where: object = "") -> UserError:
    other = Msg("system error: {text}", text=error.strerror or error)
    code = errno.errorcode.get(error.errno or 0, "system").lower()
    return UserError(_OS_ERRORS.get(error.errno or 0, other), where or error.filename or "", code=code)


@contextmanager
def explained(where: object = "") -> Iterator[None]:
    """The system's errors become the user's."""
    try:
        yield
    except OSError as error:
        raise explain(error, where) from None


@contextmanager
def inside(where: object) -> Iterator[None]:
    """Errors are placed in a wider context, such as a file."""
    try:
        yield
    except UserError as error:
        raise error.inside(where) from None
