import pytest

from line.plan.reader import load_plan
from tests.line.importing.samples import feed_files, zipped

GRID = "Gare;PK;1\nAy;0;8h00\nBee;8,5;8h10\n"


def test_the_file_loads_and_holds_what_the_command_says(blocktel, tmp_path):
    (tmp_path / "t.csv").write_text(GRID)
    done = blocktel.inline("import", "t.csv", "--out", "t.toml", "--track", "single")
    plan = load_plan(tmp_path / "t.toml")
    assert (done.returncode, plan.track, plan.system) == (0, "single", "bmu-coded")
    assert "t: 8.5 km, with 2 posts, 0 halts and 1 train." in done.stdout
    for text in (done.stdout, (tmp_path / "t.toml").read_text("utf-8")):
        assert "The stations run down" in text and "Robots worked the day" in text


def test_it_never_overwrites(blocktel, tmp_path):
    (tmp_path / "t.csv").write_text(GRID)
    done = blocktel.inline("import", "t.csv", "--out", "t.csv")
    assert (done.returncode, "exists already" in done.stderr) == (2, True)
    assert (tmp_path / "t.csv").read_text() == GRID


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("none.csv", "none.csv: cannot be read"),
        ("t.csv --track single --system mors", "never used on single track"),
        ("t.csv --system bmu-codd", 'Did you mean "bmu-coded"'),
        ("t.csv --date 2024-01-02", "are for a feed"),
        ("t.csv --out none/t.toml", "cannot be written"),
        ("f.zip --system mors", "which these do not: 2. Choose another --system."),
        ("f.zip --sheet 1", "has no sheets"),
        ("f.zip --date 02/01/2024", "is not a date"),
        ("f.zip --route Hills", "--route:\n  R1  Valley"),
    ],
)
def test_bad_input_gets_status_2_and_writes_nothing(blocktel, tmp_path, arguments, message):
    (tmp_path / "t.csv").write_text(GRID)
    zipped(tmp_path / "f.zip", feed_files({"1": "A 08:00, C 08:20", "2": "A 09:00, B 09:10"}))
    before = {*tmp_path.iterdir()}
    done = blocktel.inline("import", *arguments.split())
    assert (done.returncode, message in done.stderr, {*tmp_path.iterdir()}) == (2, True, before)
