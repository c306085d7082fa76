"""`selftest`: qualify this installation."""

from pathlib import Path

from chromtui.cli.common import command, json_option, option, reader_may_leave, show, show_json
from chromtui.messages import Msg

_ABOUT = Msg(
    "Try the formulas, the integrator and every procedure on known answers, and print a report to sign. "
    "Exits with 0 if all are met, else 1."
)


@command("selftest", _ABOUT)
@option("--out", metavar="FILE", about=Msg("Also save the report, as Markdown."))
@json_option
def selftest_command(out: str | None, as_json: bool) -> int:
    from procedures.paperwork.exports import save
    from procedures.selftest import report
    from procedures.selftest.running import selftest

    test = selftest()
    text = report.as_text(test)
    with reader_may_leave():
        show_json(report.as_json(test)) if as_json else show(text.rstrip())
    if out:
        save(Path(out), text.encode())
    return 0 if test.passed else 1
