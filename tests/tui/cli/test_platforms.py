import json
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from rich.cells import cell_len

from tests.line.platforms.days import turning
from tests.line.yards import text_of

SHARING = turning("7", "2", "08:01", "08:20"), turning("8", "2", "08:10", "08:28")


@pytest.fixture
def run(blocktel):
    def with_trains(trains, *args):
        (blocktel.folder / "day.toml").write_text(
            text_of("terminus-day") + "".join(trains), "utf-8"
        )
        return blocktel.inline("platforms", "day.toml", "Port", *args)

    return with_trains


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_a_whole_day_keeps_within_80_columns_and_shows_each_kind_by_shape(blocktel, lang):
    done = blocktel.inline("platforms", "terminus-day", "--lang", lang)
    assert done.returncode == 0 and max(map(cell_len, done.stdout.splitlines())) <= 80
    graph = done.stdout.partition("06:00")[2]
    for shape in ("█501█", "▒102/103▒", "─▶main", "◀o", "═▶", "█521█"):
        assert shape in graph


def test_conflicts_are_marked_listed_and_give_status_1(run):
    done = run(SHARING)
    assert done.returncode == 1 and "7 and 8 both need track 2" in done.stdout
    assert re.search(r"conflict +!!!", done.stdout)
    data = json.loads(run(SHARING, "--json").stdout)
    assert (data["format"], "fits" in data) == (1, False)
    assert [(c["trains"], c["track"]) for c in data["conflicts"]] == [(["7", "8"], "2")]


@pytest.mark.parametrize(("time", "tracks", "status"), [("08:20", ["4"], 0), ("08:06", [], 1)])
def test_fit_names_the_tracks_and_fails_if_there_is_none(blocktel, time, tracks, status):
    done = blocktel.inline("platforms", "terminus-day", "--json", "--fit", f"from Ath at {time}")
    data = json.loads(done.stdout)
    assert (data["fits"], data["conflicts"], done.returncode) == (tracks, [], status)


def test_assign_moves_one_of_two_trains_that_share_a_track(run):
    done = run(SHARING, "--assign")
    assert done.returncode == 0 and done.stdout.count("in place of 2") == 1


def test_assign_names_trains_that_no_tracks_would_part(run):
    trains = turning("7", "", "08:01", "08:20"), turning("8", "", "08:02", "08:40")
    done = run(trains, "--assign", "--json")
    assert (done.returncode, json.loads(done.stdout)["cannot_fit"]) == (1, [["7", "8"]])


def test_the_page_has_the_manuals_colours_and_keeps_names_as_text(blocktel, run):
    trains = [turning("<b>&", "4", "08:00", "08:30", more=", run_round = true"), *SHARING]
    assert "Wrote day.html" in run(trains, "--out", "day.html").stdout
    page = (blocktel.folder / "day.html").read_text("utf-8")
    assert "&lt;b&gt;&amp;" in page and "<b>&" not in page
    (strip,) = map(ElementTree.fromstring, re.findall(r'<svg role="img".*?</svg>', page))
    engines = [each for each in strip.iter("g") if re.match(r"<b>&\+ \S+,", each[0].text)]
    assert len(engines) == 4 and all("#c4170c" in each[1].get("style") for each in engines)


def test_a_station_with_no_trains_has_an_empty_graph(run):
    done = run([], "--assign", "--out", "day.html")
    assert done.returncode == 0 and "0 trains" in done.stdout


@pytest.mark.parametrize(
    ("args", "said"),
    [
        (["double-coded"], "has no station"),
        (["terminus-day", "Prot"], "Port"),
        (["terminus-day", "--out", "day.txt"], "End it in .html"),
        (["terminus-day", "--fit", "soon"], "from S at 08:20"),
    ],
)
def test_bad_input_gets_one_message(blocktel, args, said):
    done = blocktel.inline("platforms", *args)
    assert (done.returncode, done.stdout) == (2, "") and said in done.stderr


def test_the_solver_is_loaded_only_to_assign():
    code = (
        "import sys, contextlib; from tui.cli.main import main\n"
        "sys.argv = ['blocktel', 'platforms', 'terminus-day', '--json']\n"
        "with contextlib.suppress(SystemExit): main()\n"
        "sys.exit('pysat' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0 and "conflicts" in done.stdout
