import pytest
from hypothesis import given
from hypothesis import strategies as st

from chromtui.figures import Figure, exact, level_powers, span
from chromtui.messages import UserError
from chromtui.units import Unit, parse_duration, parse_quantity, signal_unit


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("0,03 пА", "A", 3e-14),
        ("0.03pА", "A", 3e-14),  # a Cyrillic А after a Latin p
        ("1 234,5 мкВ·с", "V·s", 1.2345e-3),
        ("2 mV.s", "V·s", 2e-3),
        ("2 uV*min", "V·s", 1.2e-4),
        ("−5,5 пА/ч", "A/h", -5.5e-12),
        ("1 pA/min", "A/h", 6e-11),
        ("5·10⁻⁵ Б", "AU", 5e-5),
        ("5*10^-5 AU", "AU", 5e-5),
        ("10,1 мг/дм³", "g/cm3", 1.01e-5),
        ("6 ml/min", "cm3/s", 0.1),
        ("21,4 °С", "°C", 21.4),
        ("750 мм рт. ст.", "kPa", 99.99179),
        ("1e8 мВ·с/г", "mV·s/g", 1e8),
        ("5*10-8 г/с", "g/s", 5e-8),
        ("3 кгс/см2", "MPa", 0.2941995),
        ("1 мкл", "cm3", 1e-3),
    ],
)
def test_quantities_as_people_type_them(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("0.03 Pa", "wrong kind"),
        ("0.03 PA", "unknown unit"),
        ("0.03 pA·s", "wrong kind"),
        ("0.03", "unit is missing"),
        ("nan pA", "not a number"),
        ("inf pA", "not a number"),
        ("1e999 pA", "real range"),
        ("1,234.5 pA", "not a number"),
        ("1 23 pA", "not a number"),
        ("", "not a number"),
    ],
)
def test_bad_quantities_name_their_fault(text, complaint):
    with pytest.raises(UserError, match=complaint):
        parse_quantity(text, "A")


def test_a_displayed_unit_can_stand_for_another():
    assert parse_quantity("4 mV·s", "RIU·s", {"V": Unit("RIU", 1e-3)}) == pytest.approx(4e-6)


def test_signal_units_of_files():
    assert signal_unit("25 µV") == ("V", pytest.approx(25e-6))
    assert signal_unit("MicroVolts") == signal_unit("uVolts") == ("V", 1e-6)
    assert signal_unit("A.U.") == ("AU", 1)
    assert signal_unit(" nC ") == ("nC", 1)


def test_durations():
    assert [parse_duration(text) for text in ("90s", "1h30min", "1,5 мин", "1e2 s")] == [90, 5400, 90, 100]
    assert span(8 * 3600 - 1).text("ru") == "7 ч 59 мин"


def test_figures_round_half_up():
    assert Figure(2.675, "%").text("en") == "2.68 %"
    assert Figure(0.125, "%", 2).text("ru") == "0,13 %"
    assert Figure(6.035e-13, "g/s").text("ru") == "6,04·10⁻¹³ г/с"
    assert exact(3e-14, "A").scaled().text("en") == "0.03 pA"
    assert level_powers(exact(1e8).text("en")) == "1e8"


@given(st.floats(1e-20, 1e20), st.sampled_from(["ru", "en"]), st.sampled_from(["g/cm3", "RIU/h", "AU·s", "mmHg"]))
def test_what_is_shown_can_be_typed_back(value, lang, unit):
    assert parse_quantity(Figure(value, unit, 6).text(lang), unit) == pytest.approx(value, rel=1e-5, abs=0)
