"""The steps and their state: as a list, and folded into one line."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.text import Text

from chromtui.messages import Msg
from chromtui.store.clock import Stamp
from procedures.session.session import Session
from procedures.steps.base import Step
from procedures.verdict.outcome import Outcome
from screens.shell.keys import bind
from screens.shell.selection import Options
from screens.text import BAD, CAUTION, FAINT, GOOD, ascii_only, fit, line, plain

CONCLUSION = Msg("Conclusion")
LEGEND = Msg("Steps: {passed} done, {failed} failed, {problem} needs mending, {begun} under way, {live} recording.")
_GLYPHS = {
    "passed": ("✓", "+", GOOD),
    "failed": ("✗", "X", BAD),
    "problem": ("!", "!", BAD),
    "begun": ("▶", ">", CAUTION),
    "live": ("●", "*", BAD),
    "todo": ("·", ".", FAINT),
}


def glyph(state: str, current: bool = False) -> Text:
    fine, simple, style = _GLYPHS[state]
    return Text(simple if ascii_only() else fine, style + " reverse" * current, end="")


def legend() -> Msg:
    return LEGEND(**{state: glyph(state).plain for state in _GLYPHS})


class Stage(NamedTuple):
    step: Step | None
    state: str
    # A count or a time.
    detail: str = ""

    @property
    def title(self) -> object:
        return self.step.title if self.step else CONCLUSION

    def prompt(self, width: int) -> Text:
        detail = f" {self.detail}" if self.detail else ""
        title = plain(self.title, FAINT if self.state == "todo" else "")
        return line(glyph(self.state), " ", fit(title, width - 2 - len(detail)), detail)


def _stage(session: Session, outcome: Outcome) -> Stage:
    step, facts, detail = outcome.step, outcome.facts, ""
    failed = any(each.status == "failed" for each in session.assessment.with_derived(step.id))
    state: str = "failed" if failed else outcome.status
    if step.as_series and facts.begun and not facts.closing:
        state, detail = "begun", f"{outcome.retained}/{step.as_series.least}"
    elif step.as_timed and state != "passed" and (left := step.as_timed.left(session.context, facts, Stamp.now())):
        state, detail = "begun", "{}:{:02}".format(*divmod(int(left + 59) // 60, 60))
    elif state == "todo" and (facts.begun or outcome is session.assessment.current):
        state = "begun"
    return Stage(step, "live" if facts.recording and not step.as_timed else state, detail)


def stages(session: Session) -> list[Stage]:
    ended = {"fit": "passed", "unfit": "failed"}.get(session.verdict) if session.facts.finish else None
    last = Stage(None, ended or ("todo" if session.assessment.current else "begun"))
    return [*(_stage(session, outcome) for outcome in session.assessment.walk), last]


def strip(all_stages: list[Stage], shown: Step | None) -> Text:
    return line(*(glyph(stage.state, stage.step == shown) for stage in all_stages))


class StepList(Options):
    BINDINGS = [bind("escape", "screen.back", Msg("sessions")), bind("right", "screen.move(1)")]

    _shown: Sequence[Text] = ()
    _stages: Sequence[Stage] = ()

    def on_resize(self) -> None:
        self.show(self._stages)

    def show(self, all_stages: Sequence[Stage]) -> None:
        self._stages = all_stages
        prompts = [stage.prompt(self.scrollable_content_region.width or 26) for stage in all_stages]
        if len(prompts) != len(self._shown):
            self.set_options(prompts)
        else:
            for n, (old, new) in enumerate(zip(self._shown, prompts, strict=True)):
                if old != new:
                    self.replace_option_prompt_at_index(n, new)
        self._shown = prompts
