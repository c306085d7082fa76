import pytest

from chromtui.formats import read, read_all
from chromtui.messages import UserError

ROWS = "".join(f"{n / 2:.1f},{1000 + n % 7 * 1.25:.2f}\n" for n in range(40))
CLEAN = "time (s),signal (mV)\n" + ROWS
RUSSIAN = "Время, с;Сигнал, мВ\n" + ROWS.replace(",", ";").replace(".", ",")


def channel(tmp_path, data, **options):
    (tmp_path / "table").write_bytes(data if isinstance(data, bytes) else data.encode())
    return read(tmp_path / "table", **options).channel()


@pytest.mark.parametrize(
    "saved",
    [
        *(RUSSIAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251")),
        "Проба 12\n\n" + RUSSIAN.replace("\n", "\r\n\r\n") + "EOT",
        RUSSIAN.replace(";100", ";1\u00a000"),
        CLEAN.replace(",", "\t").replace("\n", "\r"),
        CLEAN.replace(",", " "),
        CLEAN.replace(",", ", "),
        "time,signal\ns,mV\n" + ROWS,
        "time_s,signal_mV\n" + ROWS,
        "".join(f"{n - 1 if n else ''},{line}\n" for n, line in enumerate(CLEAN.splitlines())),
        "".join(",".join(line.split(",")[::-1]) + "\n" for line in CLEAN.splitlines()),
    ],
    ids=range(14),
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, saved):
    got, clean = channel(tmp_path, saved), channel(tmp_path, CLEAN)
    assert (got.unit, got.trace.time.tolist(), got.fingerprint()) == (
        "V",
        clean.trace.time.tolist(),
        clean.fingerprint(),
    )


@pytest.mark.parametrize(
    ("saved", "word"),
    [
        (ROWS, "seconds or minutes"),
        (CLEAN.replace("\n5.0,", "\n3.0,"), "line 12: time"),
        (CLEAN.replace("\n5.0,", "\n4.5,"), "line 12: time"),
        (CLEAN.replace("\n0.0,", "\nNaN,"), "line 2"),
        (CLEAN.replace("\n5.0,", "\nlost\n5.0,"), "line 12"),
        (CLEAN[:-3], "cut short"),
        (CLEAN.replace(".", ","), "decimal mark"),
        ("t (s)\ty\n1\t1,234\n2\t1,250\n3\t1,300\n", "thousands"),
        ("Time (min),Area\n1.0,5\n1.0,6\n1.1,7\n", "injections"),
        (bytes(range(256)), "unknown"),
    ],
    ids=range(10),
)
def test_a_doubtful_table_is_refused_with_the_cause(tmp_path, saved, word):
    with pytest.raises(UserError, match=word):
        channel(tmp_path, saved)


def test_a_given_unit_fills_a_blank_but_overrules_nothing(tmp_path):
    assert channel(tmp_path, ROWS, unit="25 µV", time_unit="min").trace.signal[0] == pytest.approx(0.025)
    for options in ({"unit": "V"}, {"time_unit": "min"}):
        with pytest.raises(UserError, match="states the unit"):
            channel(tmp_path, CLEAN, **options)


@pytest.mark.parametrize(
    ("title", "unit", "first"),
    [
        ("Signal (10^-3 V)", "V", 1),
        ("Сигнал, ×10⁻⁶ В", "V", 1e-3),
        ("I [1e-12 A]", "A", 1e-9),
        ("U (10^(-3) V)", "V", 1),
        ("Сигнал В", "V", 1000),
        ("Канал 1, В", "V", 1000),
        *((title, None, 1000) for title in ("Канал В", "Канал (А)", "Channel B", "FID 2 B", "U×10³, В", "U x1000 (V)")),
        ("U (mV)\ns;V", None, 1000),
        ("U (V x 1000)", None, 1000),
    ],
)
def test_a_heading_gives_its_unit_only_where_it_is_plain(tmp_path, title, unit, first):
    got = channel(tmp_path, f"time (s);{title}\n" + ROWS.replace(",", ";"))
    assert (got.unit, got.trace.signal[0]) == (unit, pytest.approx(first))


def test_a_row_that_names_no_signal_is_of_the_one_above_it(tmp_path):
    blocks = [("FID", 100, 200), ("TCD", 10, 20), ("FID", 101, 201), ("TCD", 11, 21)]
    rows = "".join(f"{name};1.5;{first}\n;3.5;{second}\n" for name, first, second in blocks)
    (path := tmp_path / "peaks.csv").write_text(f"Signal;Retention time, min;Area, V·s\n{rows}")
    found = [[[peak.area for peak in channel.peaks] for channel in run.channels] for run in read_all(path)]
    assert found == [[[100, 200], [10, 20]], [[101, 201], [11, 21]]]
