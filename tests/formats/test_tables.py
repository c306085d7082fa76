import os

import pytest

from chromtui.formats import read
from chromtui.formats.injection_table import looks_like_injections, read_injections
from chromtui.formats.watch import SETTLE, Watcher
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
        ("Time (min),Area\n1.0,5\n2.0,6\n3.0,7\n", "injections"),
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


CLARITY = (
    "\tSignal Name\tReten. Time [min]\tArea [mV.s]\tArea [%]\tCompound\n"
    "1\tUV\t1.410\t50.5\t49.0\t\n2\tUV\t1.412\t52.5\t51.0\t\n\tAll Signals Tot\t\t103.0\t100.0\n"
)


@pytest.mark.parametrize(
    "text", [CLARITY, CLARITY.strip(), "№;Время, min;Площадь, mV.s\n1;1,410;50,5\n2;1,412;52,5\nИтого;;103\n"]
)
def test_injection_tables(text):
    assert looks_like_injections(text) and not looks_like_injections(CLEAN)
    assert read_injections(text) == [
        {"retention": "1.410 min", "area": "50.5 mV.s"},
        {"retention": "1.412 min", "area": "52.5 mV.s"},
    ]


@pytest.mark.parametrize("text", ["1;2\n", "Time,Area\n1,41,50,5\n", "Time\tArea\n1.41\t1,234\n", "Area;Area\n1;2\n"])
def test_doubtful_injection_tables_are_refused(text):
    with pytest.raises(UserError):
        read_injections(text)


def test_files_are_taken_in_order_once_written(tmp_path):
    (tmp_path / "run.D").mkdir()
    files = [tmp_path / name for name in ("b.cdf", "run.D/FID1A.ch", "a.cdf", ".hidden", "c.tmp")]
    for age, file in enumerate(files):
        file.write_text("simulated")
        os.utime(file, (age, age))
    now = [files[0].stat().st_ctime]
    watcher = Watcher(tmp_path, lambda: now[0])
    assert watcher.ready() == []
    files[1].write_text("simulated, and growing")
    os.utime(files[1], (1, 1))
    now[0] += SETTLE + 1
    assert watcher.ready() == files[:1]
    now[0] += SETTLE + 1
    assert watcher.ready() == files[:3]
    assert Watcher(tmp_path, lambda: now[0] + 3600).ready() == files[:3]
