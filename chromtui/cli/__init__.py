"""The commands: the only place that wires the floors together."""

import atexit
import gc
import sys
from importlib import import_module

import click

from chromtui import __version__
from chromtui.cli.common import Command, ascii_option, start_language
from chromtui.messages import Msg, UserError, explain, say
from chromtui.store.sharing import share

# A command's module is imported only when it runs, so `analyze` never pays for Textual.
_MODULES = {
    "demo": "interactive",
    "resume": "interactive",
    "list": "sessions",
    "run": "sessions",
    "status": "unattended",
    "watch": "unattended",
    "keep": "unattended",
    "export": "export",
    "register": "register",
    "check": "check",
    "analyze": "analyze",
    "record": "record",
    "procedures": "library",
    "devices": "devices",
    "selftest": "selftest",
}
_BAD_INPUT, _INTERRUPTED, _OUR_FAULT = 2, 130, 70


class _Commands(Command, click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        command: click.Command = getattr(import_module(f"chromtui.cli.{_MODULES[cmd_name]}"), f"{cmd_name}_command")
        return command


def _root() -> click.Command:
    about = Msg("Verify a chromatograph. With no command, opens the list of sessions.")

    @click.group("chromtui", cls=_Commands, invoke_without_command=True, help=say(about))
    @click.version_option(__version__, message="chromtui %(version)s", help=say(Msg("Show the version.")))
    @ascii_option
    @click.pass_context
    def root(ctx: click.Context, ascii_only: bool) -> None:
        if ctx.invoked_subcommand is None:
            from chromtui.cli.interactive import open_screens

            open_screens(ascii_only)

    return root


def main() -> None:
    # Modules and widgets are many small objects that live long. Looking through them only delays start, keys and exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    start_language(sys.argv[1:])
    try:
        share()
        sys.exit(_root().main(prog_name="chromtui", standalone_mode=False))
    except click.ClickException as error:
        from chromtui.cli.usage import usage_error

        _fail(usage_error(error), _BAD_INPUT)
    except (click.Abort, KeyboardInterrupt):
        sys.exit(_INTERRUPTED)
    except UserError as error:
        _fail(error, _BAD_INPUT)
    except OSError as error:
        _fail(explain(error), _BAD_INPUT)
    except Exception as error:
        from chromtui.store.faults import log_fault

        # Python's own exit code, 1, would read as "unfit".
        _fail(log_fault(error), _OUR_FAULT)


def _fail(message: object, code: int) -> None:
    click.echo(f"chromtui: {say(message)}", err=True)
    sys.exit(code)
