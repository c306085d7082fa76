"""What every command shares: the language, `--json`, `--ascii` and help in both languages."""

import json
import os
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import click

from chromtui.messages import LANGUAGES, Msg, UserError, join, locale_language, say, set_language
from chromtui.store.settings import saved_language

_HEADINGS = {"Options": Msg("Options"), "Commands": Msg("Commands")}


def start_language(arguments: list[str]) -> None:
    """Choose the language before click parses anything, since help texts are worded at import."""
    words = [part for argument in arguments for part in argument.split("=", 1)]
    asked = words[words.index("--lang") + 1 :][:1] if "--lang" in words else []
    chosen = [lang for lang in LANGUAGES if lang in asked]
    set_language(chosen[0] if chosen else saved_language() or locale_language())


class _Formatter(click.HelpFormatter):
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, args, say(Msg("Usage: ")))

    def write_heading(self, heading: str) -> None:
        super().write_heading(say(_HEADINGS.get(heading, heading)))


class _Context(click.Context):
    formatter_class = _Formatter


class Command(click.Command):
    context_class = _Context

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        about = say(Msg("Language of the output."))
        self.params.append(click.Option(["--lang"], type=click.Choice(LANGUAGES), expose_value=False, help=about))

    def get_help_option(self, ctx: click.Context) -> click.Option | None:
        option = super().get_help_option(ctx)
        if option:
            option.help = say(Msg("Show this help."))
        return option


def command(name: str, about: Msg) -> Callable[[Callable[..., Any]], click.Command]:
    """Declare a command. Its function returns the exit code, or None for 0."""
    return click.command(name, cls=Command, help=say(about))


def option(*names: str, about: Msg, **settings: Any) -> Callable[[Any], Any]:
    return click.option(*names, help=say(about), **settings)


def json_option(function: Any) -> Any:
    return option("--json", "as_json", is_flag=True, about=Msg("Answer in JSON."))(function)


def ascii_option(function: Any) -> Any:
    about = Msg("Draw with 7-bit characters only.")
    return option("--ascii", "ascii_only", is_flag=True, about=about)(function)


def pairs(settings: Iterable[str], keys: Collection[str] = ()) -> dict[str, str]:
    """What was given to `--set`, under any key unless `keys` are named."""
    values = {}
    for setting in settings:
        key, equals, value = (part.strip() for part in say(setting).partition("="))
        if not equals or key not in (keys or [key]):
            known = [Msg("the keys are {keys}", keys=", ".join(keys))] if keys else []
            raise UserError(join("; ", [Msg("expected KEY=VALUE"), *known]), f"--set {setting}")
        values[key] = value
    return values


def needs_ascii() -> bool:
    """Whether the terminal cannot be trusted with box drawing and Braille."""
    # Python turns the C locale into UTF-8 behind our back, so the encoding alone does not tell.
    coerced = bool(sys.flags.utf8_mode) and "PYTHONUTF8" not in os.environ
    return coerced or "utf" not in (sys.stdout.encoding or "").lower() or os.environ.get("TERM") in ("linux", "vt100")


@contextmanager
def reader_may_leave() -> Iterator[None]:
    """Where the exit code is the answer, `| head` must not turn it into click's 1."""
    try:
        yield
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def show(*parts: object) -> None:
    click.echo(" ".join(say(part) for part in parts))


def show_lines(*lines: object, err: bool = False) -> None:
    for each in lines:
        click.echo(say(each), err=err)


warn = partial(show_lines, err=True)


def show_json(value: object) -> None:
    click.echo(json.dumps(value, allow_nan=False, ensure_ascii="utf" not in (sys.stdout.encoding or "").lower()))
