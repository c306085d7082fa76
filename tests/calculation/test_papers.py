"""A calculation on paper and in the register, and the words of a qualification."""

import re
from pathlib import Path

import pytest

from chromtui.locale import reworded
from procedures.intake.record import import_record
from procedures.paperwork.protocol.closing import finish
from procedures.paperwork.protocol.documents import markdown
from procedures.paperwork.register.rows import load_register
from procedures.paperwork.register.trends import trends
from procedures.selftest.records import SHIPPED
from procedures.session import demo
from tests.calculation.making import judged, step
from tests.calculation.test_outside_rules import LEAK, OVEN, readings
from tests.qualify.demos import demonstrate
from tests.support import chromtui, chromtui_here
from tools import catalogue

LEGAL = re.compile(r"verif|fit for use|повер(?!х|н)|пригод", re.IGNORECASE)
QUALIFICATION = 'purpose = "qualification"\ninterval_months = 12'


def protocol(said):
    return " ".join(Path(said["protocol"]).read_text().split())


def leak(after):
    return f'leak = {{ before = "25.1 psi", after = "{after} psi" }}\n'


def test_the_protocol_sets_each_formula_with_its_figures():
    text = protocol(judged(LEAK + OVEN, leak(24.2) + readings(101.5, 231)))
    assert "`leak = after − before`" in text and "24.2 psi − 25.1 psi = −0.900 psi" in text
    assert "`error = (mean(reading) − set)/set`" in text
    assert "(mean(374.55 K; 374.65 K; 374.75 K) − 373.15 K) / 373.15 K = 0.402 %" in text
    assert "(mean(504.05 K; 504.15 K; 504.25 K) − 503.15 K) / 503.15 K = 0.199 %" in text


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("a - (b - a)", "a − (b − a)"),
        ("a / (b * a) * b", "a/(b·a)·b"),
        ("(-a)**2 - -b**2", "(−a)^2 − (−b^2)"),
        ("(a**2)**3", "(a^2)^3"),
        ("a × b ^ 2", "a·b^2"),
    ],
)
def test_the_printed_formula_keeps_the_brackets_that_matter(formula, printed):
    body = f'inputs = {{ a.label = "a", b.label = "b" }}\nresults.r = {{ formula = "{formula}", at_most = 1000 }}'
    assert f"`r = {printed}`" in protocol(judged(step("test", body), "test = { a = 2, b = 3 }"))


def test_a_writers_words_stay_text_in_the_pdf(tmp_path):
    nasty = "#panic() $x$ *a* <b> [c](d)"
    body = f"""
rows = [{{ name = "{nasty}" }}]
inputs.frac_ = {{ label = "{nasty}", unit = "u" }}
results.panic = {{ title = "{nasty}", formula = "sqrt(frac_ * abs(-frac_))", unit = "u", at_most = "9 u" }}
"""
    said = judged(step("test", body), 'test.frac_ = ["2 u"]')
    assert nasty in protocol(said).replace("\\", "").replace("&lt;", "<").replace("&gt;", ">")
    assert "[c](d)" not in protocol(said)
    assert chromtui_here("export", said["session"], "--format", "pdf", "--out", tmp_path / "a.pdf").returncode == 0
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_the_register_follows_a_result_from_one_verification_to_the_next():
    for after in (24.6, 25.5):
        judged(LEAK, leak(after))
    (trend,) = trends(load_register()[0])
    assert sorted((point.result.value, point.result.bounds) for point in trend.points) == [
        (-0.5, (-2, 0.5)),
        (0.4, (-2, 0.5)),
    ]


@pytest.mark.parametrize(("after", "words"), [(24.2, "conforms to the"), (26.6, "does not conform to the")])
def test_a_qualification_is_never_called_a_verification(after, words):
    said = judged(LEAK, leak(after), more=QUALIFICATION)
    assert words in protocol(said)
    for lang in ("en", "ru"):
        text = chromtui_here("export", said["session"], "--lang", lang).stdout.replace("Verifier 1", "")
        assert "Valid until" not in text.partition("## Conclusion")[2] and not LEGAL.findall(text)
    (row,), _ = load_register()
    assert (row.valid_until, row.state) == ("", "exempt")


@pytest.mark.parametrize("options", [["--format", "arshin"], ["--document", "certificate"]])
def test_no_legal_paper_follows_from_a_qualification(options):
    done = chromtui("export", judged(LEAK, leak(24.2), more=QUALIFICATION)["session"], *options)
    assert done.returncode == 2 and "a qualification" in done.stderr


def test_the_example_and_its_demonstration_speak_of_a_qualification(monkeypatch):
    monkeypatch.setattr(demo, "_RECORDINGS_S", 0.1)
    for session in (import_record(SHIPPED / "example-gc-ms.toml")[0], demonstrate("example-gc-ms")):
        assert (session.verdict, session.assessment.doubts) == ("fit", [])
        finish(session, "en")
        assert not LEGAL.findall(markdown(session, "en") + markdown(session, "ru"))


def test_the_fault_of_a_demonstration_fails_a_calculation(monkeypatch):
    monkeypatch.setattr(demo, "_RECORDINGS_S", 0.1)
    found = demonstrate("example-gc-ms", fault="calculation").assessment
    assert (found.verdict, found.results["leak"].passed, found.doubts) == ("unfit", False, [])


def test_whatever_a_protocol_may_say_has_words_for_a_qualification():
    folders = tuple(f"procedures/{each}" for each in ("paperwork/protocol", "steps", "definition", "doubts"))
    # These follow only from a legal verification.
    never = {"Valid until {day}.", "Certificate of verification", "Notice of unfitness"}
    russian = catalogue.read()
    for message, files in catalogue.extract()[0].items():
        if any(name.startswith(folders) for name in files) and message.english not in never and not message.plural:
            for lang, usual in (("en", message.english), ("ru", russian[message][0])):
                assert not LEGAL.search(reworded("qualification", lang, message.english, message.context) or usual)


def test_the_decision_rule_names_a_rounded_result_though_another_step_has_one_of_its_name():
    body = 'inputs.x.label = "x"\nresults.r = {{ title = "{0}", formula = "x", at_most = "2", rounded = {1} }}'
    steps = step("first", body.format("Rounded one", "true")) + step("second", body.format("Other", "false"))
    text = protocol(judged(steps, "first.x = 1.2\nsecond.x = 1.9"))
    assert "first rounded to the limit's last digit: Rounded one." in text
