"""`export`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from chromtui.cli.common import command, option, pairs, show, warn
from chromtui.messages import Msg, UserError, join, language, marked

if TYPE_CHECKING:
    from procedures.paperwork.exports import Format, Paper
    from procedures.session.session import Session

_ONE_AT_A_TIME = Msg("set it for one session at a time")


@command(
    "export",
    Msg("Print or save protocols, certificates, or the upload file for FGIS Arshin."),
)
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@option(
    "--format",
    "form",
    type=click.Choice(["md", "json", "pdf", "arshin"]),
    default="md",
    about=Msg("Markdown by default."),
)
@option(
    "--document",
    type=click.Choice(["protocol", "summary", "certificate"]),
    default="protocol",
    about=Msg("The whole protocol (default); its signed part; the certificate, or the notice where unfit."),
)
@option(
    "--out",
    metavar="FILE",
    about=Msg("Where to save it. Without this a PDF goes to the current folder, and the rest to standard output."),
)
@option("--force", is_flag=True, about=Msg("Replace the file if it exists."))
@option(
    "--set",
    "settings",
    metavar="KEY=VALUE",
    multiple=True,
    about=Msg("Supply a field for FGIS Arshin or the certificate; the session keeps it."),
)
def export_command(
    ids: tuple[str, ...], form: "Format", document: "Paper", out: str | None, force: bool, settings: tuple[str, ...]
) -> None:
    from procedures.paperwork.exports import Exists, export, save
    from procedures.session.catalog import find_folder
    from procedures.session.session import Session

    sessions = [Session(folder) for folder in dict.fromkeys(map(find_folder, ids))]
    if settings and form == "arshin":
        _supply(sessions, pairs(settings))
    elif settings and document == "certificate":
        _issue(sessions, pairs(settings))
    elif settings:
        text = Msg("it goes only with --format arshin or --document certificate")
        raise UserError(text, "--set")
    data, name, warnings, _ = export(sessions, form, language(), document)
    if out is None and form != "pdf":
        sys.stdout.buffer.write(data)
        sys.stdout.flush()
    else:
        path = Path(out or name).expanduser().absolute()
        path = path / name if path.is_dir() else path
        try:
            save(path, data, force)
        except Exists as error:
            advice = Msg("choose another with --out, or add --force")
            raise UserError(join("; ", [error.message, advice]), path) from None
        show(path)
    warn(*marked(warnings))


def _issue(sessions: list["Session"], values: dict[str, str]) -> None:
    from procedures.paperwork.certificate import certificate, issuing

    if sessions[1:]:
        raise UserError(_ONE_AT_A_TIME, "--set")
    issuing.record_issue(certificate.whole(sessions[0]).sessions[-1], values)
    sessions[0].refresh()


def _supply(sessions: list["Session"], values: dict[str, str]) -> None:
    from procedures.paperwork.arshin import arshin_fields
    from procedures.paperwork.instrument import instruments

    several = len({instruments.identity_of(session) for session in sessions}) > 1
    for key in values:
        # One instrument's sticker, or one session's first standard, is not another's.
        shared = key.startswith("arshin.") and key not in ("arshin.sticker", "arshin.valid_until")
        if sessions[1:] and (key.startswith("standards.") or (several and not shared)):
            raise UserError(_ONE_AT_A_TIME, key)
    # Nothing is stored unless all of it can be.
    for session in sessions:
        arshin_fields.checked(session, values)
    for session in sessions:
        arshin_fields.supply(session, values)
