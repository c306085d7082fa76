"""The order of a protocol's parts, in our own form and in those that the documents prescribe."""

from typing import NamedTuple

from chromtui.messages import Msg, join
from procedures.paperwork import annexes, conclusion, particulars, results, series
from procedures.paperwork.model import BLANK, Block, fields, lines
from procedures.session.session import Session
from procedures.verdict.outcome import Outcome


class Section(NamedTuple):
    title: Msg
    kinds: tuple[str, ...]


class Form(NamedTuple):
    subject: Msg
    # Keys of `particulars.details`. Those in `blanks` are printed even when empty, to be filled in by pen.
    blanks: tuple[str, ...]
    sections: tuple[Section, ...]
    # The headings over the allowed and the measured value.
    columns: tuple[Msg, Msg]
    # Each section ends with a verdict of its own.
    verdicts: bool


_DETECTION = Msg("Detection limit", "Определение предела детектирования")
_ACCURACY = Section(Msg("Error of measurement", "Определение погрешности результатов измерений"), ("accuracy",))
FORMS = {
    "mi-2402": Form(
        Msg("verification of a chromatograph belonging to", "поверки хроматографа, принадлежащего"),
        ("model", "detector", "manufacturer", "year", "serial", "units"),
        (
            Section(
                Msg("Drift and noise of the zero signal", "Определение дрейфа и уровня флуктуационных шумов"),
                ("baseline",),
            ),
            Section(_DETECTION, ("detection",)),
            Section(
                Msg("Standard deviation of the output signal", "Определение СКО выходного сигнала"), ("injections",)
            ),
            Section(
                Msg(
                    "Change of the output signals over 48 h of running",
                    "Определение изменения выходных сигналов за 48 ч непрерывной работы",
                ),
                ("stability",),
            ),
            Section(
                Msg(
                    "Error of the attenuation factor", "Определение погрешности коэффициента деления выходного сигнала"
                ),
                ("attenuator",),
            ),
            _ACCURACY,
        ),
        (Msg("By passport", "По паспорту"), Msg("Actual", "Действит.")),
        verdicts=False,
    ),
    "stb-1287": Form(
        Msg(
            "verification of a chromatographic system belonging to",
            "поверки хроматографического комплекса, принадлежащего",
        ),
        ("lab", "period", "model", "serial", "detector", "units"),
        (
            Section(_DETECTION, ("baseline", "detection")),
            Section(Msg("RSD of the output signal", "Определение ОСКОСЗ выходного сигнала"), ("injections",)),
            Section(
                Msg(
                    "Change of the output signal over 48 h of running",
                    "Определение изменения значения выходного сигнала за 48 ч работы",
                ),
                ("stability",),
            ),
            _ACCURACY,
        ),
        (Msg("Allowed", "Допустимое"), Msg("Measured", "Измеренное")),
        verdicts=True,
    ),
}


def compose(session: Session, draft: bool) -> list[Block]:
    form = FORMS.get(session.procedure.form)
    kinds = {kind for section in form.sections for kind in section.kinds} if form else set()
    body = _prescribed(session, form, kinds, draft) if form else _free(session, draft)
    return [*body, *conclusion.signature(session, draft), *annexes.compose(session, tabled=kinds)]


def _free(session: Session, draft: bool) -> list[Block]:
    details = particulars.details(session)
    return [
        *particulars.banners(session, draft),
        *lines("letterhead", particulars.lab(session)),
        Block("title", Msg("Verification protocol No. {n}", "Протокол поверки № {n}", n=particulars.number(session))),
        *particulars.revision(session),
        *fields(pair for key, pair in details.items() if key != "lab"),
        *conclusion.in_full(session, draft),
        Block("heading", Msg("Results", "Результаты поверки")),
        *results.table(session.assessment.outcomes),
        *results.operations(session),
        *particulars.conditions(session),
        *particulars.standards(session),
    ]


def _prescribed(session: Session, form: Form, kinds: set[str], draft: bool) -> list[Block]:
    details, outcomes = particulars.details(session), session.assessment.outcomes
    lab_is_a_field = "lab" in form.blanks
    blocks = [
        *particulars.banners(session, draft),
        *lines("letterhead", [] if lab_is_a_field else particulars.lab(session)),
        Block("title", Msg("Protocol No. {n}", "Протокол № {n}", n=particulars.number(session))),
        *lines("letterhead", [form.subject, details["owner"][1] or BLANK]),
        *particulars.revision(session),
        Block("strong", conclusion.in_short(session, draft)),
        *fields(
            [
                *((details[key][0], details[key][1] or BLANK) for key in form.blanks),
                *(pair for key, pair in details.items() if key not in (*form.blanks, "owner", "lab")),
            ]
        ),
        *particulars.standards(session),
        *particulars.conditions(session),
    ]
    for number, section in enumerate(form.sections, 1):
        blocks.append(Block("heading", join(". ", [number, section.title])))
        blocks += _section(session, form, [outcome for outcome in outcomes if outcome.step.kind in section.kinds])
    return [
        *blocks,
        Block("heading", Msg("Operations", "Операции поверки")),
        *results.operations(session),
        # A lab's own procedure may judge more than the form has room for.
        *results.table([outcome for outcome in outcomes if outcome.step.kind not in kinds], form.columns),
        *conclusion.in_full(session, draft),
    ]


def _section(session: Session, form: Form, outcomes: list[Outcome]) -> list[Block]:
    if not outcomes:
        return [Block("text", Msg("Not required at this verification.", "При данной поверке не проводится."))]
    blocks: list[Block] = []
    for outcome in outcomes:
        blocks += series.table(session.context, outcome)
        blocks += [
            Block("table", rows=[table.heading, *table.rows])
            for table in outcome.tables
            if outcome.step.kind != "baseline"
        ]
        blocks += fields(results.form_inputs(session.context, outcome))
    blocks += results.table(outcomes, form.columns)
    if form.verdicts or not all(outcome.results for outcome in outcomes):
        blocks.append(Block("text", results.section_verdict(outcomes)))
    return blocks
