import pytest

from line.plan.table import read_time
from line.platforms.fit import answers_for, read_wish
from post.station.plan import RIGHT
from post.words import BadInput
from tests.line.platforms.days import day_of, forming, graph, turning

TWO = turning("7", "2", "08:01", "08:20"), turning("9", "3", "08:06", "08:35", to="Dunes")


def fits(wish, *trains):
    day = day_of(*trains)
    return [a.track for a in answers_for(day, day.as_booked(), read_wish(day, wish)) if a.fits]


def test_tracks_that_share_their_way_out_share_a_lane():
    lanes = [each.tracks for each in graph(*TWO).lanes if each.side == RIGHT]
    assert lanes == [("1", "2"), ("3", "4")]


def test_a_train_stands_from_its_arrival_to_its_departure_between_two_movements():
    found = graph(TWO[0])
    (stay,), (coming, going) = found.stays, found.moves
    assert (stay.track, stay.start, stay.end) == ("2", read_time("08:01"), read_time("08:20"))
    assert [(m.route, m.line, m.inward) for m in found.moves] == [
        ("H-2", "main", True),
        ("P2-main", "main", False),
    ]
    assert coming.start < stay.start - 120 and going.start < stay.end < going.end - 60


def test_incompatible_routes_at_one_time_conflict():
    (conflict,) = graph(TWO[0], turning("8", "1", "08:21", "08:40")).conflicts
    assert dict(zip(conflict.trains, conflict.routes, strict=True)) == {"7": "P2-main", "8": "H-1"}


def test_compatible_routes_at_one_time_do_not():
    assert not graph(TWO[0], turning("8", "3", "08:21", "08:40")).conflicts


def test_two_trains_on_one_track_conflict():
    (conflict,) = graph(TWO[0], turning("8", "2", "08:10", "08:14")).conflicts
    assert (conflict.kind, conflict.trains, conflict.track) == ("track", ("7", "8"), "2")


def test_trains_conflict_across_midnight():
    late = turning("7", "2", "23:50", "24:20"), turning("8", "2", "24:10", "24:40")
    assert "track" in {each.kind for each in graph(*late).conflicts}


def test_a_train_with_no_booked_track_takes_a_free_one():
    found = graph(*TWO, turning("8", "", "08:12", "08:28"))
    assert not found.conflicts
    assert [(s.train, s.track in "14") for s in found.stays if s.chosen] == [("8", True)]


def test_a_rake_that_forms_a_train_keeps_its_platform():
    found = graph(forming("2", ""), turning("8", "2", "08:20", "08:30"))
    rake = found.stays[0]
    assert (rake.kind, rake.forms, rake.track, rake.end) == ("rake", "2", "2", read_time("09:00"))
    assert [each.kind for each in found.conflicts] == ["track"]


def test_a_rake_is_shunted_to_the_platform_of_the_train_that_it_forms():
    found = graph(forming("4", "3"))
    assert [each.track for each in found.stays] == ["4", "3"]
    assert [(m.train, m.kind, m.route) for m in found.moves] == [
        ("1", "train", "H-E"),
        ("1", "rake", "P4m-L"),
        ("1", "rake", "D3-3"),
        ("2", "train", "P3-main"),
    ]


def test_a_rake_that_no_route_can_move_still_holds_both_tracks():
    (working,) = day_of(forming("1", "2")).as_booked()
    assert working.no_way and working.tracks == ("1", "2")


def test_an_engine_that_runs_round_is_in_the_way_of_other_trains():
    hauled = turning("7", "4", "08:00", "08:30", more=", run_round = true")
    other = turning("8", "3", "08:06", "08:20")
    assert {each.trains for each in graph(hauled, other).conflicts} == {("7+", "8")}
    assert not graph(turning("7", "4", "08:00", "08:30"), other).conflicts


@pytest.mark.parametrize(
    ("wish", "tracks"),
    [
        ("from Ath at 08:20", ["4"]),
        ("FROM main at 8h20", ["4"]),
        ("from Ath at 08:28", ["1", "2", "4"]),
        ("from Ath at 08:06", []),
        ("to Ath at 09:00", ["1", "2", "3", "4"]),
        ("from Ath at 08:20 to Dunes at 08:35", []),
        ("from Ath at 08:20, to Dunes at 08:45, 200 m", ["4"]),
        ("from Ath to Ath at 09:00", ["1", "2", "3", "4"]),
        ("from Ath at 07:45 for 30 min", ["1", "4"]),
        ("from Ath at 09:00 length 270", []),
        ("from Ath at 09:00 length 270 goods", ["1", "2", "3", "4"]),
    ],
)
def test_one_more_train_fits_where_its_track_and_its_routes_are_free(wish, tracks):
    assert fits(wish, *TWO) == tracks


@pytest.mark.parametrize(
    ("wish", "said"),
    [
        ("", "does not say when"),
        ("from Ath", "does not say when"),
        ("from Ath at 08:61", "not a time of day"),
        ("from Atth at 08:20", "Ath"),
        ("from Port at 08:20", "the station itself"),
        ("from Ath at 08:20 length 9000", "10 to 750"),
        ("from Ath at 08:20 to Ath at 08:10", "before it arrives"),
        ("from Ath at 08:20 to Ath at 08:30 for 5min", "Remove"),
    ],
)
def test_a_wish_that_cannot_be_read_is_refused(wish, said):
    with pytest.raises(BadInput, match=said):
        fits(wish, *TWO)
