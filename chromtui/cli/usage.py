"""click's complaints about a command line, in both languages."""

import click

from chromtui.messages import ByLanguage, Msg, say


def usage_error(error: click.ClickException) -> Msg:
    context = getattr(error, "ctx", None)
    # click's own English says more than ours.
    complaint = ByLanguage(lambda lang: error.format_message() if lang == "en" else say(_complaint(error), lang))
    text = Msg("{complaint} See `{command} --help`.")
    return text(complaint=complaint, command=context.command_path if context else "chromtui")


def _complaint(error: click.ClickException) -> Msg:
    if isinstance(error, click.NoSuchOption):
        return Msg("there is no option {name}", name=error.option_name)
    if not (isinstance(error, click.BadParameter) and error.param and error.ctx):
        return Msg("the command is written wrongly ({why})", why=error.format_message())
    name = error.param.get_error_hint(error.ctx)
    if isinstance(error, click.MissingParameter):
        return Msg("{name} is missing", name=name)
    if choices := getattr(error.param.type, "choices", None):
        text = Msg("{name} must be one of: {known}")
        return text(name=name, known=", ".join(choices))
    return Msg("the value of {name} is not valid", name=name)
