"""Text in both languages, and the error that carries it to the user."""

import errno
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Literal, Protocol

Lang = Literal["en", "ru"]
LANGUAGES: tuple[Lang, ...] = ("ru", "en")

_current: Lang = "en"
# Control codes, direction overrides and the stand-ins for undecodable bytes.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Wording(Protocol):
    """Anything that reads differently in the two languages."""

    def text(self, lang: Lang) -> str: ...


class Msg:
    """One message in English and Russian. Its `{placeholders}` are filled when it is shown."""

    def __init__(self, en: str, ru: str, /, **values: object) -> None:
        self.en, self.ru, self.values = en, ru, values

    def __call__(self, **values: object) -> "Msg":
        return Msg(self.en, self.ru, **self.values, **values)

    def text(self, lang: Lang) -> str:
        template = self.ru if lang == "ru" else self.en
        if not self.values:
            return template
        return template.format_map({name: say(value, lang) for name, value in self.values.items()})

    def __str__(self) -> str:
        return self.text(_current)

    def __repr__(self) -> str:
        return f"Msg({self.text('en')!r})"


def say(what: object, lang: Lang | None = None) -> str:
    """A message, a figure or a user's own text, safe to put on a terminal."""
    return _UNSAFE.sub("", text(lang or _current) if callable(text := getattr(what, "text", None)) else str(what))


def join(separator: str, parts: Iterable[object]) -> Msg:
    values = {f"p{index}": part for index, part in enumerate(parts)}
    template = separator.join(f"{{{name}}}" for name in values)
    return Msg(template, template, **values)


def marked(messages: Iterable[object], mark: str = "!") -> list[Msg]:
    return [join(" ", [mark, each]) for each in messages]


Frozen = Mapping[str, str]


def freeze(message: Wording) -> dict[str, str]:
    """A message as a file keeps it."""
    return {lang: say(message, lang) for lang in LANGUAGES}


def thaw(frozen: Frozen) -> Msg:
    return Msg(frozen["en"], frozen["ru"])


def language() -> Lang:
    return _current


def set_language(lang: Lang) -> None:
    global _current
    _current = lang


def locale_language() -> Lang:
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    return "ru" if name.lower().startswith(("ru", "be")) else "en"


class UserError(Exception):
    """A fault that the user can mend. `where` names the file, the field or the line."""

    def __init__(self, message: Wording, where: object = "") -> None:
        super().__init__(message)
        self.message, self.where = message, where

    def inside(self, where: object) -> "UserError":
        """The same error, placed in a wider context such as a file."""
        self.where = join(": ", [where, self.where]) if self.where else where
        return self

    def text(self, lang: Lang) -> str:
        return say(join(": ", [self.where, self.message]) if self.where else self.message, lang)

    def __str__(self) -> str:
        return self.text(_current)


_DISK_FULL = Msg(
    "the disk is full; nothing is damaged: free some room and try again",
    "на диске нет места; данные не повреждены: освободите место и повторите",
)
_OS_ERRORS = {
    errno.ENOSPC: _DISK_FULL,
    errno.EDQUOT: _DISK_FULL,
    errno.ENOENT: Msg("no such file or folder", "нет такого файла или папки"),
    errno.ENOTDIR: Msg("a part of the path is not a folder", "часть пути не является папкой"),
    errno.EISDIR: Msg("this is a folder, not a file", "это папка, а не файл"),
    errno.EACCES: Msg("permission denied", "нет прав доступа"),
    errno.EROFS: Msg("the disk is read-only", "диск доступен только для чтения"),
}


def explain(error: OSError, where: object = "") -> UserError:
    other = Msg("system error: {text}", "системная ошибка: {text}", text=error.strerror or error)
    return UserError(_OS_ERRORS.get(error.errno or 0, other), where or error.filename or "")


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
