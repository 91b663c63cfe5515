"""The bundled drills against the books printed in chapter II of the manual.

The tables are as our copy has them, misprints included, but for the works train's. A row is: line,
the call's number, call, train, answer, the answer's number, time. A dash is an empty cell.
"""

import pytest

from line.drill.drill import load_drill
from post.signaller.books import REGISTER, cells
from post.views import clock_text
from tests.line.helpers import Bench

# By drill, post and track: the whole book.
WHOLE = {
    "book-1223": {
        ("I", 1): "52 52 A 1223 B 2 8.25; 54 54 C 1223 CZ 4 8.29; 56 10 D 1223 DZ 56 8.42",
        ("II", 1): """2 52 A 1223 B 2 8.25; 4 54 C 1233 CZ 4 8.29; 6 6 A 1223 B 82 8.37;
            8 8 C 1223 CZ 84 8.41; 10 10 D 1223 DZ 56 8.42; 12 86 D 1223 DZ 12 8.50""",
        ("III", 1): "82 6 A 1223 B 82 8.37; 84 8 C 1223 CZ 84 8.41; 86 86 D 1223 DZ 12 8.50",
    },
    "book-wrong-line": {
        ("I", 2): """2 2 CCV 1124 CCVZ 48 8.08; 4 4 A 1124 B 50 8.08; 6 6 C 1124 CZ 52 8.09;
            8 60 D 1124 DZ 8 8.13; 10 68 A 157 B 10 8.31; 12 70 C 157 CZ 12 8.34;
            14 14 A 157 B 60 8.34; 16 16 C 157 CZ 62 8.36; 18 18 D 157 DZ 74 8.36;
            20 68 D 157 DZ 20 8.39; 22 22 CCV 1246 CCVZ 76 8.46; 24 24 A 1246 B 78 8.46;
            26 26 C 1246 CZ 80 8.48; 28 88 D 1246 DZ 28 8.52""",
        ("I", 1): """31 75 A 1124 B 31 8.05; 33 77 C 1124 CZ 33 8.07; 35 35 D 1124 DZ 81 8.10;
            37 87 A 1246 B 37 8.43; 39 89 C 1246 CZ 39 8.45; 41 41 D 1246 DZ 91 8.48""",
        ("II", 2): """48 2 CCV 1124 CCVZ 48 8.08; 50 4 A 1124 B 50 8.08; 52 6 C 1124 CZ 52 8.09;
            54 54 CCV 1124 CCVZ 34 8.10; 56 56 A 1124 B 36 8.10; 58 58 C 1124 CZ 38 8.13;
            60 60 D 1124 DZ 8 8.13; 62 40 D 1124 DZ 62 8.17; 64 46 A 157 B 64 8.29;
            66 48 C 157 CZ 66 8.31; 68 68 A 157 B 10 8.31; 70 70 C 157 CZ 12 8.34;
            72 72 D 157 DZ 52 8.34; 74 18 D 157 DZ 74 8.36; 76 22 CCV 1246 CCVZ 76 8.46;
            78 24 A 1246 B 78 8.46; 80 26 C 1246 CZ 80 8.48; 82 82 CCV 1246 CCVZ 54 8.49;
            84 84 A 1246 B 56 8.49; 86 86 C 1246 CZ 58 8.51; 88 88 D 1246 DZ 28 8.52;
            90 60 D 1246 DZ 90 8.55""",
        ("II", 1): "",
        ("III", 2): """34 54 CCV 1124 CCVZ 34 8.10; 36 56 A 1124 B 36 8.10;
            38 58 C 1124 CZ 38 8.13; 40 40 D 1124 DZ 62 8.17; 42 90 A 157 B 42 8.26;
            44 92 C 157 CZ 44 8.29; 46 46 A 157 B 64 8.29; 48 48 C 157 CZ 66 8.31;
            50 50 D 157 DZ 94 8.32; 52 72 D 157 DZ 52 8.35; 54 82 CCV 1246 CCVZ 54 8.49;
            56 84 A 1246 B 56 8.49; 58 86 C 1246 CZ 58 8.51; 60 60 D 1246 DZ 90 8.55""",
        ("III", 1): """15 15 A 1124 B 63 8.14; 17 17 C 1124 CZ 65 8.16; 19 71 D 1124 DZ 19 8.20;
            21 21 A 1246 F 23 8.52; 23 23 C 1246 CZ 25 8.55; 25 27 D 1246 DZ 25 8.58""",
    },
    # The manual has these numbers and times, but writes the calls out as "train de travaux" and
    # "train de travaux rentré". The letters TT and TTR, their answers and the number 900 are ours.
    "book-works-train": {
        ("I", 1): "14 14 TT 900 TTZ 48 11.15; 16 16 TTR 900 TTRZ 50 11.40",
        ("II", 1): "48 14 TT 900 TTZ 48 11.15; 50 16 TTR 900 TTRZ 50 11.40",
    },
    "book-crossing": {
        ("I", 0): """1 1 A 3444 B 12 6.40; 3 14 KR 3429 KRZ 3 -; 5 5 D 3429 DZ 16 6.57;
            13 13 A 3462 B 24 15.04; 15 26 D 3462 DZ 15 15.13;
            19 36 AM 1875 BM 19 18.45; 21 38 DM 1875 DMZ 21 18.50""",
        ("II", 0): """12 1 A 3444 B 12 6.40; 14 14 KR 3429 KRZ 3 -; 16 5 D 3429 DZ 16 6.57;
            24 13 A 3462 B 24 15.04; 26 26 D 3462 DZ 15 15.13;
            36 36 AM 1875 BM 19 18.45; 38 38 DM 1875 DMZ 21 18.50""",
    },
    "book-middle-post": {
        ("I", 0): "1 1 A 3446 B 51 6.22; 3 53 D 3446 DZ 3 6.29",
        ("II", 0): """51 1 A 3446 B 51 6.22; 52 52 A 3446 B 2 6.23; 53 53 D 3446 DZ 3 6.29;
            54 4 D 3446 DZ 54 6.34""",
        ("III", 0): "2 52 A 3446 B 2 6.23; 4 4 D 3446 DZ 54 6.34",
    },
    "book-middle-crossing": {
        ("I", 0): """1 1 A 3446 B 51 9.42; 3 54 D 3446 DZ 3 9.49; 5 55 A 3445 B 5 -;
            7 7 D 3445 DZ 57 10.21""",
        ("II", 0): """51 1 A 3446 B 51 9.42; 52 52 A 3446 B 2 9.43; 53 4 KR 5545 KRZ 63 -;
            54 54 D 3446 DZ 3 9.49; 55 55 A 5545 B 5 -; 56 56 D 5545 DZ 6 10.06;
            57 7 D 5545 DZ 57 10.21""",
        ("III", 0): "2 52 A 3445 B 2 9.43; 4 4 KR 3545 KRZ 53 9.43; 6 56 D 5545 DZ 6 10.06",
    },
}

# Here the manual prints only some rows, and the drill needs others round them.
EXTRACTS = {
    "book-refusal": {
        ("I", 1): "42 30 F 1646 FZ 42 8.35",
        ("II", 1): """30 30 F 1646 FZ 42 8.35; 24 24 A 645 X 96 II.45; 42 42 A 4556 B 8 14.05;
            44 44 E 4856 EZ 10 14.06""",
        ("III", 1): "96 24 A 645 X 96 II.45; 8 42 A 4556 B 8 14.05; 10 44 E 4856 EZ 10 14.06",
    },
    "book-crossings": {
        ("I", 0): "1 1 A 3444 B 12 6.40; 3 14 KR 3429 KRZ 3 -; 5 5 KR 3446 KRZ 16 6.52",
        ("II", 0): "12 1 A 3444 B 12 6.40; 14 14 KR 3429 KRZ 3 -; 16 5 KR 3446 KRZ 16 6.52",
    },
    "book-closing": {
        ("I", 2): "73 27 HS - HSZ 73 18.04; 23 37 RS - RSZ 23 7.07",
        ("II", 1): "32 32 HS - HSZ 44 18.04; 34 34 RS - RSZ 18 7.07",
        ("II", 2): "27 27 HS - HSZ 73 18.04; 37 37 RS - RSZ 23 7.07",
        ("III", 1): "44 32 HS - HSZ 44 18.04; 18 34 RS - RSZ 18 7.07",
    },
    "book-closing-behind": {
        ("I", 2): "73 27 HS 1875 HSZ 73 18.04",
        ("II", 1): "32 32 HS 1875 HSZ 44 18.04",
        ("II", 2): "27 27 HS 1875 HSZ 73 18.04",
        ("III", 1): "44 32 HS 1875 HSZ 44 18.04",
    },
    "book-closing-single": {
        ("I", 0): "13 41 HS - HSZ 13 18.04",
        ("II", 0): "41 41 HS - HSZ 13 18.04; 42 42 HS - HSZ 28 18.04",
        ("III", 0): "28 42 HS - HSZ 28 18.04",
    },
}

# Drill, post, as printed, as corrected.
MISPRINTS = [
    ("book-1223", "II", "C 1233", "C 1223"),  # Post I's book and the text have 1223.
    ("book-wrong-line", "III", "A 1246 F", "A 1246 B"),  # F answers nothing, and the train ran.
    # Post II has 8.34. The manual lets two clocks differ by a minute; our line has one clock.
    ("book-wrong-line", "III", "DZ 52 8.35", "DZ 52 8.34"),
    ("book-middle-crossing", "I", "A 3445", "A 5545"),  # As in post II's book and the text.
    ("book-middle-crossing", "I", "D 3445", "D 5545"),
    ("book-middle-crossing", "II", "KRZ 63", "KRZ 53"),  # It stands on line 53.
    ("book-middle-crossing", "III", "A 3445", "A 3446"),
    ("book-middle-crossing", "III", "KR 3545", "KR 5545"),
    *(("book-refusal", post, "A 4556", "A 4856") for post in ("II", "III")),  # As in the text.
    *(("book-refusal", post, "II.45", "11.45") for post in ("II", "III")),
]


def printed(drill, post, table):
    for name, where, wrong, right in MISPRINTS:
        if (name, where) == (drill, post):
            table = table.replace(wrong, right)
    return [tuple(row.split()) for row in table.split(";") if row]


def as_printed(entry, untimed):
    row = tuple(cell or "-" for cell in cells(entry))
    time = clock_text(entry.time)[:5].removeprefix("0").replace(":", ".")
    return (*row, "-" if row in untimed else time)


@pytest.mark.parametrize("name", [*WHOLE, *EXTRACTS])
async def test_the_drill_writes_the_printed_books_and_breaks_no_rule(name):
    drill = load_drill(name)
    bench = Bench(drill.plan)
    await bench.runner.run(drill.steps)
    for (post, track), table in (WHOLE | EXTRACTS)[name].items():
        wanted = printed(name, post, table)
        untimed = [row[:-1] for row in wanted if row[-1] == "-"]
        book = [as_printed(e, untimed) for e in await bench.sim.books(post) if e.book == track]
        assert [row for row in book if name in WHOLE or row in wanted] == wanted, (post, track)
    assert bench.told("breach") == []
    assert any(entry.book == REGISTER for entry in await bench.sim.books("I"))


@pytest.mark.parametrize(("drill", "post", "wrong", "right"), MISPRINTS)
def test_each_listed_misprint_stands_once_in_its_table(drill, post, wrong, right):
    tables = [table for (where, _), table in (WHOLE | EXTRACTS)[drill].items() if where == post]
    assert "".join(tables).count(wrong) == 1
