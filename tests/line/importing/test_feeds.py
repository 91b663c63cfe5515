import tracemalloc

import pytest

from line.importing.feed import tables
from post.words import BadInput
from tests.line.importing.samples import WEEK, Result, feed_files, from_feed, zipped

UP = "A 08:00, B 08:10 08:11, C 08:21"
ONE = {"1": UP}
TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"
ROUTES = "route_id,route_short_name,route_long_name,route_type\n"


def test_kilometres_come_from_the_coordinates_and_that_is_said(tmp_path):
    made = from_feed(tmp_path, ONE)
    assert (made.kms, made.trains) == ({"A": 0, "B": 11.119, "C": 22.239}, ONE)
    assert "straight lines" in made.guessed


def test_a_feed_is_read_from_a_folder_or_a_folder_in_a_zip_with_a_mark_and_crlf(tmp_path):
    files = {name: "\ufeff" + t.replace("\n", "\r\n") for name, t in feed_files(ONE).items()}
    for name, text in files.items():
        (tmp_path / name).write_bytes(text.encode())
    assert Result(tmp_path).trains == Result(zipped(tmp_path / "f.zip", files, "in/")).trains == ONE


@pytest.mark.parametrize("unit", [1, 1000, 1 / 1.609344, 3280.84])
def test_stated_distances_are_taken_in_whatever_unit_and_order_they_come(tmp_path, unit):
    rows = f"1,8:21:00,,C,30,{25 * unit}\n1,,8:00:00,A,1,0\n1,8:10:00,8:11:00,B,4,{12 * unit}"
    made = from_feed(tmp_path, ONE, {"stop_times": f"{TIMES},shape_dist_traveled\n{rows}"})
    assert (made.kms, made.trains) == ({"A": 0, "B": 12, "C": 25}, ONE)


def test_exceptions_add_to_the_weekly_calendar_and_take_from_it(tmp_path):
    files = {
        "trips": "route_id,service_id,trip_id\nr,s,1\nr,extra,2",
        "calendar_dates": "service_id,date,exception_type\ns,20240102,2\nextra,20240102,1",
    }
    trips = {"1": UP, "2": "C 09:00, A 09:20"}
    assert [*from_feed(tmp_path, trips, files, date="2024-01-02").trains] == ["2"]
    assert [*from_feed(tmp_path, trips, files, date="20240103").trains] == ["1"]
    with pytest.raises(BadInput, match=r"(?s)--date.*2024-01-01 – 2024-01-05  1\n  2024-01-08"):
        from_feed(tmp_path, trips, files)
    with pytest.raises(BadInput, match="no trip on 2024-01-06"):
        from_feed(tmp_path, trips, files, date="2024-01-06")


def test_only_rail_routes_are_offered(tmp_path):
    files = {"routes": ROUTES + "r,R1,Vallée,106\nq,R2,Hills,2\nb,B,Town,3\nc,R1,Vallée,714"}
    with pytest.raises(BadInput, match=r"--route:\n  R1  Vallée\n  R2  Hills$"):
        from_feed(tmp_path, ONE, files)
    with pytest.raises(BadInput, match="buses are left out"):
        from_feed(tmp_path, ONE, files, routes=["town"])
    for word in ("r", "r1", "vallee", "R1 Vallée", "vall"):
        assert from_feed(tmp_path, ONE, files, routes=[word]).plan.name == "Vallée"


def test_buses_within_a_rail_route_are_left_out(tmp_path):
    trips = {"1": UP, "2": UP, "3": "StopPoint:OCECar-1 09:00, StopPoint:OCECar-2 09:30"}
    rows = "r,s,1,Bus Station\nr,s,2,Rail replacement bus\nr,s,3,"
    made = from_feed(
        tmp_path, trips, {"trips": f"route_id,service_id,trip_id,trip_headsign\n{rows}"}
    )
    assert ([*made.trains], made.left_out) == (["1"], "Buses: 2 and 3.")


def test_a_number_is_the_short_name_or_a_numeric_headsign_and_is_made_unique(tmp_path):
    trips = {t: f"A 0{n}:00, C 0{n}:20" for n, t in enumerate("abcd", 1)}
    rows = "r,s,a,77,C\nr,s,b,,77\nr,s,c,,Terminal 2\nr,s,d,77-2,"
    files = {"trips": f"route_id,service_id,trip_id,trip_short_name,trip_headsign\n{rows}"}
    assert [*from_feed(tmp_path, trips, files).trains] == ["77", "77-3", "c", "77-2"]


def test_platforms_are_one_station_and_its_name_is_made_fit(tmp_path):
    stops = (
        "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
        f'A,Track 1,45,3,P\nD,Track 2,45,3,P\nP,"The ""Old""\nQuay",45,3,\nC,{"c" * 70},45.2,3,'
    )
    made = from_feed(tmp_path, {"1": "A 08:00, C 08:20", "2": "C 09:00, D 09:20"}, {"stops": stops})
    assert [*made.kms] == ["The 'Old' Quay", "c" * 60]


def test_stations_are_ordered_from_trains_that_each_call_at_some(tmp_path):
    trips = {"1": "A 08:00, C 08:20, D 08:30", "2": "E 09:00, D 09:10", "3": "D 10:00, B 10:20"}
    made = from_feed(tmp_path, trips)
    assert ([*made.kms], made.trains) == ([*"ABCDE"], trips)


def test_another_days_train_joins_short_workings(tmp_path):
    trips = {"1": "A 08:00, B 08:10", "2": "E 09:00, D 09:10", "3": f"{UP}, D 08:30, E 08:40"}
    files = {"trips": "route_id,service_id,trip_id\nr,s,1\nr,s,2\nr,summer,3"}
    made = from_feed(tmp_path, trips, files, date="2024-01-02")
    assert ([*made.kms], [*made.trains]) == ([*"ABCDE"], ["1", "2"])


def test_a_branch_and_another_way_round_are_left_out_and_named(tmp_path):
    trips = {
        "1": f"{UP}, D 08:31, E 08:41",
        "2": "A 09:00, B 09:10, X 09:30, Y 09:40",
        "3": "A 10:00, X 10:20, D 10:50",
        "4": "X 11:00, Y 11:10",
    }
    made = from_feed(tmp_path, trips)
    assert [*made.kms] == [*"ABCDE"]
    assert [*made.trains.values()][1:] == ["A 09:00, B 09:10", "A 10:00, D 10:50"]
    assert all(each in made.left_out for each in ("X and Y.", "line: 4.", "trains: 2 and 3."))


def test_a_ring_is_cut_and_a_train_that_comes_back_turns_round(tmp_path):
    back = "A 10:00, B 10:10, C 10:20 10:25, B 10:35"
    made = from_feed(tmp_path, {"1": f"{UP}, D 08:31, A 09:00", "2": back})
    assert made.trains == {"1": f"{UP}, D 08:31", "2": back}


def test_frequencies_make_a_train_for_each_interval(tmp_path):
    files = {"frequencies": "trip_id,start_time,end_time,headway_secs\n1,6:00:00,7:00:00,1800"}
    assert from_feed(tmp_path, ONE, files).trains == {
        "1-0600": "A 06:00, B 06:10 06:11, C 06:21",
        "1-0630": "A 06:30, B 06:40 06:41, C 06:51",
    }


def test_a_call_with_no_time_stays_a_call(tmp_path):
    trips = {"1": "A 08:00, B, C 08:21"}
    assert from_feed(tmp_path, trips).trains == trips


def test_a_block_forms_the_next_train_if_that_starts_where_it_ends(tmp_path):
    trips = {"1": UP, "2": "C 08:30, A 08:50", "3": "A 08:51, B 09:00", "4": "C 10:00, A 10:20"}
    files = {
        "trips": "route_id,service_id,trip_id,block_id\n" + "".join(f"r,s,{t},x\n" for t in trips)
    }
    made = from_feed(tmp_path, trips, files)
    assert [train.forms for train in made.plan.trains] == ["2", "", "", ""]
    assert "2 → 3" in made.left_out


def test_trains_run_on_past_midnight_and_for_over_a_day(tmp_path):
    trips = {"1": "A 22:00, B 30:00, C 40:00, D 49:00", "2": "A 25:30, B 25:40", "3": UP}
    made = from_feed(tmp_path, trips, trial=True)
    assert made.trains["1"] == "A 22:00, B 06:00, C 16:00, D 01:00"
    assert ([*made.trains], made.plan.start) == (["3", "1", "2"], 8 * 3600)
    assert "Still not in" not in made.timing


def test_a_train_whose_times_go_back_is_left_out(tmp_path):
    made = from_feed(tmp_path, {"1": UP, "2": "A 09:00, B 08:50"})
    assert ([*made.trains], "go back, or leap over 12 hours: 2." in made.left_out) == (["1"], True)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"stops": None}, "lacks stops.txt"),
        ({"stop_times": f"{TIMES}\n1,8:61:00,,A,1"}, 'stop_times.txt:2: "8:61:00" is not a time'),
        ({"stop_times": "trip_id,stop_id\n1,A"}, "lacks the column stop_sequence"),
        ({"stop_times": f"{TIMES}\n" + "x" * 30_000}, "over 20000 characters"),
        ({"stops": "stop_id,stop_name\nA,A"}, '"B", which stops.txt lacks'),
        ({"routes": ROUTES + "r,,,3"}, "no route on rails"),
        ({"calendar": f"service_id,{WEEK},start_date,end_date\ns,1,1,1,1,1,1,1,1/2/24,"}, "txt:2"),
        ({"frequencies": "trip_id,start_time,end_time,headway_secs\n1,0:00,99:00,1"}, "more than"),
        ({"stop_times": "\n" * 11_000_000}, "zip bomb"),
    ],
    ids=range(9),
)
def test_a_faulty_feed_gets_a_message(tmp_path, files, message):
    with pytest.raises(BadInput, match=message):
        from_feed(tmp_path, ONE, files)


def test_a_feed_over_the_limit_or_cut_short_is_refused(tmp_path, monkeypatch):
    whole = zipped(tmp_path / "whole.zip", feed_files(ONE))
    (tmp_path / "cut.zip").write_bytes(whole.read_bytes()[:-40])
    with pytest.raises(BadInput, match="cut short"):
        Result(tmp_path / "cut.zip")
    monkeypatch.setattr(tables, "MOST_BYTES", 100)
    with pytest.raises(BadInput, match="which is the limit"):
        Result(whole)


def test_the_stop_times_of_other_routes_are_not_kept(tmp_path):
    files = feed_files(ONE)
    files["stop_times.txt"] += "".join(f"o{n},08:00:00,08:00:00,A,1\n" for n in range(60_000))
    path = zipped(tmp_path / "large.zip", files)
    from_feed(tmp_path, ONE)  # loads the block system first
    tracemalloc.start()
    try:
        assert Result(path).trains == ONE
        assert tracemalloc.get_traced_memory()[1] < len(files["stop_times.txt"]) / 2
    finally:
        tracemalloc.stop()
