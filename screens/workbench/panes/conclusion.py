"""The verdict, the protocol, and what follows: the PDF, the next detector, an amendment."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import VerticalScroll

from chromtui.figures import moment
from chromtui.messages import Msg, join, language, marked, say
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Values
from procedures.intake import upkeep
from procedures.paperwork import exports
from procedures.paperwork.instrument.scope import overall
from procedures.paperwork.protocol import signing
from procedures.paperwork.protocol.closing import write_protocol
from procedures.session.summary import VERDICTS
from procedures.verdict.usual_causes import usual_causes
from screens.dialogs.form import fill, with_reason
from screens.office.exports import open_exports
from screens.office.saving import WRITTEN, write
from screens.shell.app import Action
from screens.shell.readout import Readout
from screens.text import BAD, CAUTION, FAINT, GOOD, Lines, line, paragraphs, plain
from screens.widgets.answers import Answers
from screens.workbench import results
from screens.workbench.doubts import confirm_in_journal, settle, until_none_is_open
from screens.workbench.header import correct_header, start_next_detector
from screens.workbench.panes.base import Pane
from screens.workbench.records import Protocol
from screens.workbench.steps import CONCLUSION

_STYLES = {"fit": f"bold {GOOD}", "unfit": BAD, "incomplete": CAUTION}
_CAUSES = Msg("The usual causes, for the screen only:")
_HELP = Msg(
    "Only the instrument's own failure makes it unfit. A hot room, a wrong solution, an expired standard or a short "
    "wait leave the verification incomplete. Until the session is closed, any step can be corrected. After that, a "
    "change is a new, numbered revision of the protocol."
)


def _spaced(blocks: Sequence[Lines]) -> Lines:
    """The blocks that have anything in them, with an empty line between one and the next."""
    lines: Lines = []
    for block in blocks:
        if lines and block:
            lines.append(plain(""))
        lines += block
    return lines


class ConclusionPane(Pane[None]):
    _written: Path | None = None
    _overall: object = None
    _omissions: Sequence[object] = ()

    @property
    def heading(self) -> object:
        return CONCLUSION

    def shape(self) -> object:
        return bool(self.session.facts.finish), self.session.facts.is_open

    def intro(self, width: int) -> Lines:
        verdict = self.session.verdict
        state = Msg("closed") if self.session.facts.finish else Msg("not closed yet")
        if abandoned := self.session.facts.abandoned:
            state = Msg("abandoned: {why}", why=abandoned.reason)
        words = say(self.session.procedure.worded(VERDICTS[verdict])).upper()
        return [line(plain(f" {words} ", f"{_STYLES[verdict]} reverse"), "  ", plain(state, FAINT))]

    def content(self) -> ComposeResult:
        yield VerticalScroll(Readout(self._lines, id="findings"), classes="stop fill")

    def _lines(self, width: int) -> Lines:
        assessment = self.session.assessment
        problems = assessment.problems if self.session.verdict == "incomplete" else []
        blocks = [
            results.flagged(assessment.reasons, width),
            results.flagged(problems, width, CAUTION),
            results.tabulated(self._result_rows(), width),
            results.flagged(map(assessment.worded, assessment.open_doubts), width, CAUTION, "?"),
            paragraphs(self._confirmed_doubts(), width),
            results.flagged(assessment.warnings, width, CAUTION),
            paragraphs(self._what_follows(), width),
            paragraphs(self._usual_causes(), width),
            paragraphs(self._omissions, width, FAINT),
        ]
        return _spaced(blocks)

    def _result_rows(self) -> list[results.Cells]:
        last = self.desk.last
        rows = [
            results.result_row(result, name, last)
            for name, result in self.session.assessment.results.items()
            if result.of.of_instrument and (result.limit is not None or result.of.steady)
        ]
        if last and rows:
            # The last column holds the previous verification's figures, so its day stands above them.
            rows.insert(0, ["", "", "", "", "", plain(moment(last.day), FAINT)])
        return rows

    def _confirmed_doubts(self) -> list[Msg]:
        assessment = self.session.assessment
        return [join(" — ", [assessment.worded(one), one.confirmed]) for one in assessment.doubts if one.confirmed]

    def _what_follows(self) -> list[object]:
        session, notes = self.session, list[object]()
        if due := session.summary().due:
            notes.append(Msg("The next verification is due by {day}.", day=moment(due)))
        installed = session.context.header.get("instrument.detectors", [])
        if left := [session.procedure.detectors[name].short for name in installed if name not in self.desk.verified]:
            notes.append(Msg("Still to verify: {names}.", names=join(", ", left)))
        elif self._overall:
            notes.append(self._overall)
        if self._written:
            notes.append(Msg("Protocol: {path}", path=self._written))
        return notes

    def _usual_causes(self) -> list[Msg]:
        causes = usual_causes(self.session.assessment)
        return [_CAUSES, *marked(causes, "•")] if causes else []

    def help(self) -> list[object]:
        return [_HELP]

    async def opened(self) -> None:
        if self.session.facts.finish:
            await self.app.guarded(self._write)
        elif self.session.verdict != "incomplete":
            found = await self.app.work(signing.omissions, self.session, with_keys=False)
            where = Msg("To add them: F2, “Instrument and standards”.")
            self._omissions = [*found, where] if found else []
        if self.session.verdict != "incomplete":
            self._overall = await self.app.work(overall, self.session)
        await super().opened()

    async def _write(self) -> None:
        self._written = await self.app.work(write_protocol, self.session, language())

    def actions(self) -> Sequence[Action]:
        session, desk = self.session, self.desk

        def read(label: Msg) -> Action:
            return Action(label, lambda: self.app.ask(Protocol(session)))

        export = Action(Msg("Other papers…"), lambda: open_exports(self.app, session))
        if session.facts.finish:
            papers = [Action(Msg("Save the PDF"), self._save_pdf), read(Msg("Read"))]
            other = Action(Msg("Next detector"), lambda: start_next_detector(desk))
            return [
                *(papers[::-1] if session.demo else papers),
                export,
                *[other] * (len(session.procedure.detectors) > 1),
            ]
        draft = read(Msg("Read the draft"))
        if session.facts.abandoned:
            return [draft, Action(Msg("Take it up again"), self._take_up)]
        if session.verdict != "incomplete" and (doubts := len(session.assessment.open_doubts)):
            return [Action(Msg("Settle the doubts: {n}", n=doubts), self._settle), draft]
        if session.verdict != "incomplete":
            return [Action(Msg("Close and write the protocol"), self._finish), draft]
        if session.assessment.header_problems:
            return [
                Action(Msg("Correct the standards"), lambda: correct_header(desk)),
                draft,
            ]
        return [Action(Msg("Go on"), desk.advance), draft]

    def more(self) -> Sequence[Action]:
        if self.session.facts.finish:
            return [Action(Msg("Amend: open a new revision"), self._amend)]
        return [Action(Msg("Export the draft"), lambda: open_exports(self.app, self.session))]

    async def _settle(self) -> None:
        await settle(
            self.desk,
            until_none_is_open(lambda: self.session.assessment.open_doubts),
            keep_reason=partial(confirm_in_journal, self.desk),
            look_at=self._look_at,
        )

    async def _look_at(self, doubt: Doubt) -> None:
        """A doubt with no step is about the header. A computed step is shown with the step that it follows."""
        if not doubt.step:
            await correct_header(self.desk)
            return
        assessment = self.session.assessment
        doubted = assessment.get(doubt.step)
        hosts = (each.step for each in assessment.walk if doubted in assessment.with_derived(each.step.id))
        await self.desk.show(next(hosts))

    async def _finish(self) -> None:
        session, shown = self.session, self.session.verdict

        def work(values: Values) -> None:
            upkeep.wind_up(session, shown)
            signing.sign(session, language(), values)

        text = Msg(
            "The verdict is: {verdict}. After closing, any change is a new revision of the protocol, with a reason."
        )(verdict=session.procedure.worded(VERDICTS[shown]))
        answers = Answers(await self.app.work(signing.signing_fields, session))
        question, yes = Msg("Close the session?"), Msg("Yes, close it", "conclusion")
        await fill(self.app, question, answers, work, [text], yes)

    async def _save_pdf(self) -> None:
        made = await self.app.work(exports.export, [self.session], "pdf", language())
        path = Path.cwd() / made.title
        with suppress(exports.Exists):  # the operator keeps the other file
            await write(self.app, self.heading, path, made.data)
            self.app.tell(join(" ", [WRITTEN(path=path), *made.warnings]), bad=bool(made.warnings))

    async def _take_up(self) -> None:
        if await with_reason(self.app, Msg("Take it up again"), [], self.session.take_up):
            await self.desk.advance()

    async def _amend(self) -> None:
        text = Msg("The session reopens as a new revision. The signed one stays on file.")
        await with_reason(self.app, Msg("Amendment"), [text], self.session.amend)
