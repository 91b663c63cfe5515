import pytest

from post.words import BadInput
from tests.line.importing.samples import Result, addressed, xlsx, zipped


def sheet(first, second):
    return addressed(("Gare", "km", 101), ("Ay", 0, first), ("Bee", 8.3, second))


@pytest.mark.parametrize(
    ("first", "second", "read"),
    [
        ((485 / 1440,), (500 / 1440,), "Ay 08:05, Bee 08:20"),
        (485 / 1440, 500 / 1440, "Ay 08:05, Bee 08:20"),
        (8.05, 8.2, "Ay 08:05, Bee 08:20"),
        ((1430 / 1440,), (1445 / 1440,), "Ay 23:50, Bee 00:05"),
        ((1430 / 1440,), (1,), "Ay 23:50, Bee 00:00"),
    ],
)
def test_spreadsheet_times_are_read(tmp_path, first, second, read):
    made = Result(xlsx(tmp_path / "t.xlsx", Up=sheet(first, second)))
    assert (made.kms, made.trains) == ({"Ay": 0, "Bee": 8.3}, {"101": read})


def test_numbers_that_may_be_decimal_hours_are_not_guessed_at(tmp_path):
    with pytest.raises(BadInput, match=r'Up: cell C3: "8.5" could be 8:50 or 8:30'):
        Result(xlsx(tmp_path / "t.xlsx", Up=sheet(8.25, 8.5)))


def test_the_first_sheet_with_times_is_taken_unless_another_is_named(tmp_path):
    sheets = {"Cover": {"A1": "Summer"}, "Up": sheet("8:00", "8:10"), "Down": sheet("9:10", "9:00")}
    path = xlsx(tmp_path / "t.xlsx", **sheets)
    first = Result(path)
    assert (first.trains["101"], "Cover and Down" in first.left_out) == (
        "Ay 08:00, Bee 08:10",
        True,
    )
    for name in ("down", "3"):
        assert Result(path, sheet=name).trains == {"101": "Bee 09:00, Ay 09:10"}
    with pytest.raises(BadInput, match="Use Cover, Up or Down"):
        Result(path, sheet="Winter")


def test_an_opendocument_sheet_is_read(tmp_path):
    def cell(text):
        if text.startswith("PT"):
            return f'<table:table-cell office:value-type="time" office:time-value="{text}"/>'
        words = f"<text:p>{text}</text:p>"
        return f'<table:table-cell office:value-type="string">{words}</table:table-cell>'

    rows = ("Gare km 7", "Ay 0 PT23H50M00S", "Bee 9 PT24H05M00S")
    table = "".join(
        f"<table:table-row>{''.join(map(cell, r.split()))}</table:table-row>" for r in rows
    )
    files = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:spreadsheet><table:table table:name="Up">{table}</table:table>'
        "</office:spreadsheet>",
    }
    assert Result(zipped(tmp_path / "t.ods", files)).trains == {"7": "Ay 23:50, Bee 00:05"}


def test_a_sheet_that_would_fill_the_memory_is_refused(tmp_path):
    with pytest.raises(BadInput, match=r"far outside|over 250000 cells"):
        Result(xlsx(tmp_path / "t.xlsx", Up=sheet("8:00", "8:10") | {"XFD1048576": 1}))
    with pytest.raises(BadInput, match="zip bomb"):
        Result(xlsx(tmp_path / "t.xlsx", Up={"A1": " " * 11_000_000}))


def test_a_damaged_workbook_gets_a_message(tmp_path):
    (tmp_path / "t.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    with pytest.raises(BadInput, match="cannot be read as a workbook"):
        Result(tmp_path / "t.xls")
