import pytest

from post.words import BadInput
from tests.line.importing.samples import from_grid

GRID = """Station,km,101,102
Ay,0,08:00,09:30
Bee arr,8.5,08:08,09:21
Bee dep,8.5,08:09,09:20
Cee,14.25,08:15,|
Dee,20,08:25,09:05
"""
KMS = {"Ay": 0, "Bee": 8.5, "Cee": 14.25, "Dee": 20}
TRAINS = {
    "101": "Ay 08:00, Bee 08:08 08:09, Cee 08:15, Dee 08:25",
    "102": "Dee 09:05, Bee 09:20 09:21, Ay 09:30",
}


def turned(text):
    rows = [line.split(",") for line in text.splitlines()]
    return "\n".join(",".join(column) for column in zip(*rows, strict=True))


def french(text):
    return text.replace(",", ";").replace(".", ",").replace(":", "h").replace("km", "PK")


FORMS = {
    "plain": GRID,
    "across": turned(GRID),
    "titles": "Summer 2024, from 8:00\n\n" + GRID.replace("\nCee", "\n,,,\nCee") + "\nNo Sundays\n",
    "titles across": "Summer 2024\n\n" + turned(GRID),
    "remarks across": turned(GRID + "Remarks,checked,daily,daily"),
    "french": french(GRID),
    "french across": french(turned(GRID)),
    "dots": GRID.replace(":", ".").replace(",0", ",").replace("Ay,,", "Ay,0,"),
    "tabs": GRID.replace(",", "\t"),
    "fractions of a day": GRID.replace("08:00", "0.333333").replace("09:30", "0.395833"),
    "am": GRID.replace(":00", ":00:00 AM"),
    "more headings": GRID.replace(
        "Station,km,101,102", "Gares,PK,Horaire\nTrain,,101,102\nJours,,1-5,7"
    ),
    "merged cell": GRID.replace("Bee arr", "Bee").replace("Bee dep", ""),
    "kilometres with no heading": GRID.replace("Station,km", ","),
    "one cell for both": GRID.replace(" arr,8.5,08:08,09:21\nBee dep,8.5,", ",8.5,08:08/").replace(
        "09:20", "09:20/09:21"
    ),
    "column of marks": "km,Gare,,101,102\n0,Ay,d,8:00,9:30\n8.5,Bee,a,8:08,9:20\n,,d,8:09,9:21\n"
    "14.25,Cee,d,8:15,-\n20,Dee,a,8:25,9:05",
    "two columns a train": "Station,km,101,,102,\n,,arr,dep,arr,dep\nAy,0,,8:00,9:30,\n"
    "Bee,8.5,8:08,8:09,9:20,9:21\nCee,14.25,8:15,8:15,,\nDee,20,8:25,,,9:05",
    "two tables": "Station,km,101\nAy,0,8:00\nBee (A),8.5,8:08\nBee (D),8.5,8:09\nCee,14.25,8:15\n"
    "Dee,20,8:25\n\nStation,km,102\nDee,0,9:05\nBee (A),11.5,9:20\nBee (D),11.5,9:21\nAy,20,9:30",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_grid_reads_the_same_however_it_is_saved(tmp_path, form):
    made = from_grid(tmp_path, FORMS[form])
    assert (made.kms, made.trains) == (KMS, TRAINS)


@pytest.mark.parametrize("turn", [str, turned])
def test_with_no_kilometres_they_come_from_the_times(tmp_path, turn):
    made = from_grid(
        tmp_path, turn("Train,1,3\nGare A,8:00,9:00\nGare B,8:10,9:12\nGare D,8:15,9:20")
    )
    assert made.kms == {"Gare A": 0, "Gare B": 10, "Gare D": 15}
    assert "running times" in made.guessed


@pytest.mark.parametrize("turn", [str, turned])
def test_coordinates_give_kilometres(tmp_path, turn):
    made = from_grid(tmp_path, turn("Stop,lat,lon,1\nAy,45.1,3.0,8:00\nBee,45.2,3.0,8:10"))
    assert made.kms == {"Ay": 0, "Bee": 11.119}


def test_an_unknown_kilometre_is_reckoned_or_else_its_place_is_left_out(tmp_path):
    made = from_grid(tmp_path, "Gare,PK,1\nAy,30,8:00\nBee,?,8:05\nCee,10,8:20\nDee,?,")
    assert (made.kms, "Dee" in made.left_out) == ({"Ay": 30, "Bee": 25, "Cee": 10}, True)


def test_times_go_on_past_midnight(tmp_path):
    made = from_grid(tmp_path, "Gare,km,1,3,5\nAy,0,23:55,0:20,24:50\nBee,9,0:05,0:30,25:05")
    assert [train.departs for train in made.plan.trains] == [86_100, 87_600, 89_400]
    assert [*made.trains.values()][::2] == ["Ay 23:55, Bee 00:05", "Ay 00:50, Bee 01:05"]


def test_a_working_timetables_time_is_one_of_passing_if_there_is_no_time_to_stop(tmp_path):
    grid = "Gare,km,1\nAy,0,8:00\nBox,10,8:05:30\nJunction,12,8:06:30\nDee,20,8:11"
    made = from_grid(tmp_path, grid)
    assert made.trains == {"1": "Ay 08:00, Dee 08:11"}
    assert "# passes Box at 08:05:30" in made.text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("08:15", "8.3", 'cell C5: "8.3" could be 8:30 or 8:18'),
        ("08:15", "8:75", 'cell C5: "8:75" is not a time'),
        ("08:15", "815", 'cell C5: "815" is not a time'),
        ("08:15", "?", "cell C5"),
        ("08:15", "08:05", "cell C5: .* before the train's time in cell C4"),
        ("14.25", "4", "cell B5: the kilometres turn back"),
        ("14.25", "12+4", "cell B5: .* could be"),
        ("dep,8.5", "dep,9", "cell B4: Bee has two kilometres"),
        ("Dee", "Ay", "cell A6: Ay is listed already"),
        ("Ay,", ",", "cell A2: these times have no station"),
    ],
)
def test_what_is_ambiguous_gets_a_message_with_its_cell(tmp_path, old, new, message):
    with pytest.raises(BadInput, match=f"grid.csv: {message}"):
        from_grid(tmp_path, GRID.replace(old, new))


def test_a_cell_keeps_its_own_address_where_the_stations_are_across(tmp_path):
    with pytest.raises(BadInput, match="cell E5"):
        from_grid(tmp_path, "Title\n\n" + turned(GRID.replace("08:15", "8:75")))


@pytest.mark.parametrize(
    "text", ["", "\n,,\n", "a,b\nc,d", "8:00,8:10\n8:20,8:30", '"8:00', "km,1\n0,8:00\n9,8:10"]
)
def test_a_file_with_no_timetable_says_so(tmp_path, text):
    with pytest.raises(BadInput, match="has no timetable"):
        from_grid(tmp_path, text)
