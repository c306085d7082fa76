"""Tables of injections, all simulated: no row is gained or lost in silence."""

import random
from statistics import fmean, stdev

import pytest

from chromtui.formats import read, read_all
from chromtui.formats.grid import split_pasted
from chromtui.formats.injection_table import table_in_text
from chromtui.formats.tables import table_in_file
from chromtui.messages import UserError
from tests.formats import workbooks
from tests.support import SHARED, needs_shared

TIMES = [4.271, 4.272, 4.274, 4.269, 4.273]
AREAS = [1276.5, 1280.7, 1296.7, 1260.9, 1284.9]
HEAD = "№;Время, мин;Площадь, mAU·s\n"
BODY = "".join(f"{n};{t};{a}\n" for n, (t, a) in enumerate(zip(TIMES, AREAS, strict=True), 1))
BARE = "tR (min);S (mAU*s)\n" + "".join(line[2:] for line in BODY.splitlines(True))
CELLS = [
    ["№", "tR, мин", "S, mAU·с"],
    *map(list, zip(range(1, 6), TIMES, AREAS, strict=True)),
    ["Ср.", 4.2718, 1279.94],
]
FIGURES = [(f"{t}", f"{a}") for t, a in zip(TIMES, AREAS, strict=True)]


def fates(text):
    """A letter a row: taken, left out, unclear."""
    return "".join(row.fate[0] for row in table_in_text(text).rows)


def figures(table):
    return [tuple(row.figures[key].split()[0] for key in ("retention", "area")) for row in table.injections()]


@pytest.mark.parametrize(
    ("tail", "expected"),
    [
        ("Ср. знач.;4.272;1279.9", "l"),
        ("Mittelwert;4.272;1279.9", "l"),
        (";4.272;1279.9\n;0.002;13.0\n;0.05;1.02", "lll"),
        ("x̄;4.27;1280\nСКО, %;0.05%;1.02%\nНорма;≤ 1;≤ 2\nn;5;5", "llll"),
        ("Min;4.269;1260.9\nMax;4.274;1296.7", "ll"),
        (";;6399.7", "l"),
        ("Среднее;4.272;1271.0", "l"),
        ("Mean (n=5);4.272;1271.0", "l"),
        ("Среднее из 5 вводов;4.272;1271.0", "l"),
        ("Std;0.002;13.0", "l"),
        ("Поверитель: Иванов, 12.03.2026\n6\n7", "lll"),
        ("Std 11;4.270;1500.0", "t"),
        ("Summer 6;4.270;1290.0", "t"),
        ("повтор;4.270;1290.0", "t"),
        ("6;4.270;12.9", "t"),
        ("6;4.272;1279.9", "u"),
        ("Std;4.270;1290.0", "u"),
        (";4.270;1290.0", "u"),
        ("6 (брак);4.270;1290.0", "u"),
        ("# 6;4.270;1290.0", "u"),
        ("6;n.a.;n.a.", "u"),
        ("6\t4.270\t1290.0", "u"),
        ("6;;\n7;4.270;1290.0", "ut"),
        ("Ср.;4.272;1279.9\n1;4.270;1290.0\n2;4.270;1291.0", "luu"),
        (HEAD + "1;4.270;1290.0", "lu"),
        (HEAD + "6;4.270;1290.0", "lt"),
    ],
)
def test_the_fate_of_a_row_beneath_five_injections(tail, expected):
    assert fates(HEAD + BODY + tail) == "ttttt" + expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BARE + "4.272;1279.9", "tttttu"),
        (BARE + "4.2718;1279.94", "tttttl"),
        (BARE + "4.272;1279.9\n0.002;13.0", "tttttll"),
        (BARE + "Среднее;1279.9", "tttttl"),
        (HEAD + "Ср.;4.272;1279.9\n" + BODY, "lttttt"),
        (HEAD + "".join(f"Total {line}" for line in BODY.splitlines(True)), "ttttt"),
        (HEAD + "".join(f"Std{line[1:]}" for line in BODY.splitlines(True)), "ttttt"),
        (HEAD + "".join(f"#{line}" for line in BODY.splitlines(True)), "ttttt"),
        (HEAD + "1;4.27;1280.5\nMean;4.27;1280.5\nMax;4.27;1280.5", "tlu"),
    ],
)
def test_tables_with_other_labels_or_none(text, expected):
    assert fates(text) == expected


def test_sound_rows_are_seldom_questioned_and_a_mean_never_passes():
    chance, questioned = random.Random(1), 0
    for _ in range(200):
        count, digits, scatter = chance.randint(5, 10), chance.randint(0, 3), chance.uniform(3, 30)
        rows = [(round(chance.gauss(4.27, 0.004), 3), round(chance.gauss(1280, scatter), digits)) for _ in range(count)]
        text = HEAD + "".join(f"{n};{t:.3f};{a:.{digits}f}\n" for n, (t, a) in enumerate(rows, 1))
        assert "l" not in fates(text)
        questioned += "u" in fates(text)
        for statistic in (fmean, stdev, sum):
            time, area = map(statistic, zip(*rows, strict=True))
            assert fates(f"{text}{chance.choice(['', 'X', 'M'])};{time:.3f};{area:.{digits}f}")[-1] != "t"
    assert questioned <= 1


def test_an_unclear_row_waits_for_the_verifiers_answer():
    table = table_in_text(HEAD + BODY + "6;4.272;1279.9")
    with pytest.raises(UserError, match=r"line 7: .*mean"):
        table.injections()
    assert figures(table.answered({7: False})) == FIGURES
    assert figures(table.answered({7: True, 2: False})) == [*FIGURES[1:], ("4.272", "1279.9")]
    with pytest.raises(UserError, match="line 9"):
        table.answered({9: True})


@pytest.mark.parametrize(
    "text",
    [
        BARE,
        "Протокол 12\n\n" + (HEAD + BODY).replace(".", ",").replace(";12", ";1\u00a02"),
        "No;Time;Ret. time;Area\n;;min;mV.s\n" + BODY.replace(";4", ";10:15;4"),
        '№;"Время\nудерживания, мин";"Площадь пика S,\nмВ·с"\n' + BODY.replace("2;", '"second\nline 2";', 1),
        "Sample,RT,Area\n" + "".join(f'",{t},{a}\n' for t, a in FIGURES),
        "\n".join("\t".join(map(str, column)) for column in zip(*CELLS, strict=True)),
        "| RT | Area |\n|---|---|\n" + "".join(f"| {t} | {a} |\n" for t, a in FIGURES),
        "RT (min) Area (mV*s)\n" + "".join(f"{t} {a}\n" for t, a in FIGURES),
        "\tSignal Name\tReten. Time [min]\tArea [mV.s]\tArea [%]\n".strip()
        + "\n"
        + BODY.replace(";4", ";UV;4").replace(";", "\t"),
    ],
    ids=range(9),
)
def test_a_table_reads_the_same_however_it_was_laid_out(text):
    assert figures(table_in_text(text)) == FIGURES


@pytest.mark.parametrize(
    "text",
    [
        "1;2\n",
        "Time,Area\n1,41,50,5\n",
        "Time\tArea\n1.41\t1,234\n",
        "Area;Area\n1;2\n",
        HEAD + BODY.replace("1296.7", "12 96.7"),
        HEAD + BODY + HEAD.replace("mAU", "AU") + "6;4.27;1.28\n",
        HEAD + BODY * 500,
    ],
    ids=range(7),
)
def test_doubtful_tables_are_refused(text):
    with pytest.raises(UserError):
        table_in_text(text).injections()


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("4,271\n4,272\n", [["4,271"], ["4,272"]]),
        ("1 276,5 мВ\r\n\r\n1 280,7 мВ", [["1 276,5 мВ"], ["1 280,7 мВ"]]),
        ("4,271\t1276,5", [["4,271", "1276,5"]]),
        ("4,271 1276,5", [["4,271", "1276,5"]]),
        ("4.271,1276.5", [["4.271", "1276.5"]]),
    ],
)
def test_a_paste_with_no_headings(text, rows):
    grid = split_pasted(text)
    assert (grid.columns, list(grid.rows.values())) == ([], rows)


def test_a_paste_with_headings():
    grid = split_pasted("Площадь, мВ·с\n1276,5\n")
    assert ([(each.figure, each.unit) for each in grid.columns], grid.rows) == ([("area", "мВ·с")], {2: ["1276,5"]})


@pytest.fixture
def saved(tmp_path):
    def saved(data):
        (tmp_path / "table").write_bytes(data if isinstance(data, bytes) else data.encode())
        return tmp_path / "table"

    return saved


@pytest.mark.parametrize("make", [workbooks.xlsx, workbooks.xls, workbooks.ods])
def test_workbooks(saved, make):
    table = table_in_file(saved(make([["Протокол"], *CELLS])))
    assert (figures(table), [row.line for row in table.left_out]) == (FIGURES, [8])


def test_of_two_sheets_with_tables_one_must_be_named(saved):
    path = saved(workbooks.xlsx(CELLS, [["notes"]], CELLS[:3]))
    with pytest.raises(UserError, match="Лист1, Лист3"):
        table_in_file(path)
    assert figures(table_in_file(path, "лист3")) == FIGURES[:2]


def test_a_signal_in_a_workbook(saved):
    path = saved(workbooks.xlsx([["t, s", "S, mV"], *([n, n * n] for n in range(9))]))
    assert table_in_file(path) is None
    assert read(path).channel().trace.signal[-1] == pytest.approx(0.064)


PEAKS = "FID\t1\t0.800\t900.5\t300\nFID\t2\t1.450\t100.1\t33\nFID\t\tTotal\t1000.6\t333\n"


@pytest.mark.parametrize("count", [1, 3])
def test_a_table_of_different_peaks_is_a_report_of_each_injection(saved, count):
    path = saved("Signal Name\tPeak No.\tReten. time [min]\tArea [mV.s]\tHeight [mV]\n" + PEAKS * count)
    assert table_in_file(path) is None
    channels = [run.channel("fid") for run in read_all(path)]
    assert [(each.unit, each.detector) for each in channels] == [("V", "fid")] * count
    got = [(peak.retention, peak.area, peak.height) for peak in channels[-1].peaks]
    assert got == [pytest.approx((48, 0.9005, 0.3)), pytest.approx((87, 0.1001, 0.033))]


def test_two_signals_are_not_one_series(saved):
    rows = "".join(f"254 nm;{t};{a}\n280 nm;{t};{a / 2}\n" for t, a in zip(TIMES, AREAS, strict=True))
    runs = read_all(saved("Channel;RT (min);Area (AU*s)\n" + rows))
    assert [run.channel("254nm").peaks[0].area for run in runs] == AREAS


def test_one_mistyped_time_does_not_turn_replicates_into_peaks(saved):
    rows = "1;4.271;1276\n2;4.272;1280\n3;4.273;1296\n4;42.74;1260\n"
    assert len(table_in_file(saved(HEAD + rows)).taken) == 4


@needs_shared
def test_the_tables_of_honest_slips():
    counts = {"mean-row": 10, "nine-and-mean": 9, "std-dropped": 11, "all-std": 10, "tR-S": 10, "cell-newline": 10}
    assert {name: len(table_in_file(SHARED / f"slips/data/table-{name}.csv").injections()) for name in counts} == counts
