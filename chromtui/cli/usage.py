"""click's complaints about a command line, in both languages."""

import click

from chromtui.messages import Msg


def usage_error(error: click.ClickException) -> Msg:
    context = getattr(error, "ctx", None)
    return Msg(
        "{english} See `{command} --help`.",
        "{russian}. Справка: `{command} --help`.",
        english=error.format_message(),
        russian=_in_russian(error),
        command=context.command_path if context else "chromtui",
    )


def _in_russian(error: click.ClickException) -> str:
    if isinstance(error, click.NoSuchOption):
        return f"нет параметра {error.option_name}"
    if isinstance(error, click.BadParameter) and error.param and error.ctx:
        name = error.param.get_error_hint(error.ctx)
        if isinstance(error, click.MissingParameter):
            return f"не указано {name}"
        choices = getattr(error.param.type, "choices", None)
        return f"недопустимое значение {name}" + (f", возможны: {', '.join(choices)}" if choices else "")
    return f"команда записана неверно ({error.format_message()})"
