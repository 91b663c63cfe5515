"""The panel and the other screens at a station with several cabins, or with special fittings."""

import json
from collections import Counter

import pytest

from line.bundled import DRILLS, LINES
from line.net.nodes.terminals import Terminals
from line.plan.reader import load_plan
from line.posts import make_post
from line.record.recording import load_recording
from line.record.replay import Replay
from post.phrases import phrase
from post.relay.rack import NEVER_DUE
from post.signaller.books import PERMITS, SHEETS, Entry
from post.words import BadInput
from tests.tui.screens import Seat, seated
from tui.app import PanelApp
from tui.book_tables import tables_of
from tui.cabin.diagram import StationDiagram
from tui.cabin.electric import windows_of
from tui.cli.demo import _usual_post
from tui.cli.status import _cabin_rows
from tui.report.facts import gather

LARGE, WAYSIDE = "=large-station", "=wayside-station"
CABINS = ("G1", "G2", "G3")


def variant(tmp_path, keys, name="large-station"):
    text = LINES.find(name).read_text().replace('frame = "siemens"\n', "")
    (path := tmp_path / "variant.toml").write_text(
        text.replace("[[station]]\n", f"[[station]]\n{keys}\n")
    )
    return load_plan(path)


def shown(seat, key, post=""):
    return seat.line.post(post or seat.app.session.model.name).indications[key]


def asked_of(cabin):
    return "auto all", f"manual {cabin}", f"wait until {cabin} slot 3 asked"


async def rings(seat):
    assert await seat.line.until(lambda: seat.app.session.model.desk.ringing, 900)
    await seat.do()


async def test_a_middle_cabin_passes_a_slot_on_by_one_key_a_call():
    async with seated(LARGE, "G2") as seat:
        await seat.do(*asked_of("G2"))
        assert seat.says("((☎)) G1 A 635, track 3") and seat.says("3◧ asked 635")
        await seat.do("manual G3", "key Z", "key A", "G3 slot 3 Az")
        assert seat.says("635, track 3: waiting for B")
        await seat.do("auto G3")
        await rings(seat)
        await seat.do("key Z")
        assert seat.says("B Pull slot lever 2")
        await seat.do("key B")
        assert shown(seat, "lever H-P3") == "reversed" and shown(seat, "signal H", "G1") == "closed"
        await seat.do("key B", "wait until G1 signal H open")
        assert seat.says("3■ given 635")
        await seat.do("key D")
        assert seat.says("No slot is waiting for D")


async def test_a_click_refuses_a_slot_and_the_sheet_has_it():
    async with seated(LARGE, "G3") as seat:
        await seat.do(*asked_of("G3"))
        await seat.click("say 1")
        await seat.do("key b")
        assert seat.says("Slots 3") and seat.says("A 635 X 1")
        assert shown(seat, "lever H-P3") == "normal"


async def test_a_route_that_lacks_its_slot_is_asked_for_and_then_set():
    async with seated(LARGE, "G1") as seat:
        await seat.do("auto all", "wait until train 635 past B", "manual G2", "manual G1")
        await seat.line.until(lambda: seat.line.post("G1").hint.words[:1] == ("slot",), 900)
        await seat.do("key s enter")
        assert seat.says("H-P3 · track 3 · ☎ ask")
        await seat.do("key enter")
        assert seat.says("no answer yet") and shown(seat, "lever H-P3") == "normal"
        await seat.do("auto G2")
        await rings(seat)
        await seat.do("key Z")
        assert seat.says("The slot is given. Set route H-P3.")
        await seat.do("key s enter enter", "wait until G1 signal H open")
        assert seat.says("H╔◆3")


async def test_another_cabins_stretch_is_dimmed_and_its_levers_are_not_worked():
    async with seated(LARGE, "G2", (160, 50)) as seat:
        canvas = seat.app.screen.query_one(StationDiagram).canvas
        styles = {s.text.strip(): s.style for y in range(canvas.height) for s in canvas.segments(y)}
        assert styles["DE"].dim and not styles["D7"].dim and seat.says("» G2")
        await seat.click("lever 13")
        assert seat.says("Cabin G1 works 13") and shown(seat, "lever 13", "G1") == "normal"
        await seat.do("G1 pull 13", "G1 pull PN", "wait 10s")
        assert seat.says("PN closed")


@pytest.mark.parametrize("frame", ["saxby", "electric"])
async def test_every_screen_and_list_opens_at_every_cabin(tmp_path, frame):
    async with seated(variant(tmp_path, f'frame = "{frame}"'), "G1") as seat:
        await seat.do("auto all", "wait until G1 signal H open")
        for name in CABINS:
            assert seat.says(f"{name} ROBOT · cabin of G")
            await seat.do("key v escape p escape j escape o escape s escape down pagedown")
            for key, words in (("c", "relay rack"), ("b", "A 635"), ("?", "The slot telephone")):
                await seat.do(f"key {key}")
                assert seat.says(words) or key == "?"
                await seat.do("key escape")
            await seat.do("key w tab")
            assert seat.says("Wire ") and seat.says("cabin: ━H-P3")
            await seat.do("key x")
            assert seat.says("power")
            await seat.do("key escape", "key down enter")


async def test_an_electric_handle_goes_left_or_right_and_its_windows_follow(tmp_path):
    async with seated(variant(tmp_path, 'frame = "electric"', "wayside-station"), "J") as seat:
        model = seat.app.session.model

        def windows(lever):
            return windows_of(model.handles[model.station.levers[lever].number - 1], model.shown)

        left, right = next(handle for handle in model.handles if len(handle) > 1)
        assert (left.name, right.name) == ("P-east", "Pm-L") and windows("P") == ("red", "white")
        await seat.do(f"key {right.number}")
        assert seat.says("← or → throws the handle") and shown(seat, "lever P-east") == "normal"
        await seat.do("key right")
        assert shown(seat, "lever Pm-L") == "reversed" and seat.says(f"{right.number} ╱")
        await seat.do(f"key {right.number}")
        assert shown(seat, "lever Pm-L") == "normal"
        await seat.do("J pull H-P")
        assert windows("H-P") == ("green", "") and windows("H")[0] == "barred"
        assert seat.says("(━━━)")
        await seat.do("J pull 5", "ms 500")
        assert windows("5") == ("white", "black") and seat.says("((♪)) Points")


async def test_a_lost_supply_rings_and_its_sealed_switch_restores_it(tmp_path):
    async with seated(variant(tmp_path, 'frame = "electric"', "wayside-station"), "J") as seat:
        await seat.do("fault J supply 120 dead")
        assert seat.says("● 120 V OFF") and seat.says("((♪)) Alarm")
        await seat.do("key j enter")
        assert seat.says("○ 120 V ⇄ reserve") and not seat.says("((♪))")


async def test_the_garage_bell_rings_until_the_station_masters_key():
    async with seated(WAYSIDE, "J") as seat:
        await seat.do("J set Pm-garage", "wait 5s")
        assert seat.says("((♪)) Garage P") and seat.says("P┌●▮")
        await seat.do("J unset Pm-garage", "key j enter")
        assert shown(seat, "garage P") == "silent" and seat.says("P┌●▬")


async def test_trailed_points_ring_a_siemens_frames_bell_until_the_trailing_key():
    async with seated(load_plan(DRILLS.folder / "lines" / "siemens-loop.toml"), "J") as seat:
        await seat.do("auto A", "auto C", "J set H-P3", "train 101 from A to C track J 3")
        await seat.do("wait until train 101 on J 3", "wait 2min", "J unset H-P3", "J order P3")
        await seat.do("wait until J trailed 6 yes", "wait 2min")
        assert seat.says("((♪)) Trailing") and seat.says("6 trailed")
        await seat.do("key j enter")
        assert shown(seat, "bell frame") == "silent" and not seat.says("((♪)) Trailing")


async def test_a_permit_goes_its_way_by_the_list_and_a_flag_stands_for_the_signal():
    async with seated(WAYSIDE, "J") as seat:
        await seat.do("key right", "key p enter right enter")
        assert seat.says("no. 1, taking down signal H: asked")
        await seat.do("key p 1", "key p 1", "key p 1")
        assert seat.says("H┌⚑") and seat.says("█▼")
        rows = list(_cabin_rows(seat.app.session.model.spec, seat.line.post("J")))
        assert "marked levers: H-distant wedge" in rows and "flags: H red" in rows
        await seat.do("key b")
        assert seat.says("countersigns for taking down signal H")
        await seat.do("key escape", "key p 1")
        assert seat.says("H┌●") and not seat.says("▼") and not seat.says("⚒")


async def test_a_train_is_shunted_from_the_list():
    async with seated(WAYSIDE, "J") as seat:
        await seat.do("auto all", "wait until train 4501 past J", "train 9 from A to C track J 1")
        await seat.do("wait until train 9 at J")
        place = [each.train for each in seat.line.post("J").movements].index("9")
        await seat.do(f"key o {place + 1}")
        assert seat.says("Run round") and seat.says("Depart")
        await seat.do("key 1", "wait until train 9 on J G")


async def test_a_german_signal_shows_a_light_for_each_arm(tmp_path):
    async with seated(variant(tmp_path, 'signalling = "german"'), "G1") as seat:
        await seat.do("auto all", "wait until G1 signal H open")
        lights = {"double-green": 2, "triple-green": 3}[shown(seat, "aspect H")]
        assert seat.says(f"H╒{'○' * lights} ")


def test_each_track_has_its_own_slot_sheet_and_permits_their_own_book():
    occupied, asked = phrase("track occupied"), phrase("the fitter begins {work}", work="it")
    entries = [
        Entry(1, 60, PERMITS, 1, what="begun", text=str(asked), phrase=asked),
        Entry(2, 60, SHEETS, 14, 14, "A", "1243", "AZ", 37, on="5"),
        Entry(3, 60, SHEETS, 16, text=str(occupied), phrase=occupied, on="5"),
        Entry(4, 90, SHEETS, 2, 2, "A", "635", "B", 19, on="3"),
    ]
    assert {title: rows for title, _, rows in tables_of(entries)} == {
        "Slot sheet, track 3": [("2", "2", "A", "635", "B", "19", "00:01:30")],
        "Slot sheet, track 5": [
            ("14", "14", "A", "1243", "AZ", "37", "00:01:00"),
            ("16", "", "track occupied", "", "", "", ""),
        ],
        "Work book V.T. 427": [("1", "00:01:00", "begun", "the fitter begins it")],
    }


def test_a_cabin_with_no_line_has_no_current_to_wait_for():
    middle = make_post(load_plan("large-station"), "G2")
    assert Terminals(middle, 1000, Counter()).deadline == NEVER_DUE


def test_check_draws_a_station_once_and_lists_each_cabins_levers(blocktel):
    text = blocktel.inline("check", "large-station").stdout
    assert text.count("PN open") == 1 and "G: 3 cabins" in text
    assert all(f"levers of {name}:" in text for name in CABINS)


def test_the_demo_seats_you_at_the_first_cabin():
    assert _usual_post(load_plan("large-station")) == "G1"


@pytest.fixture
def recorded(blocktel, tmp_path):
    (drill := tmp_path / "day.drill").write_text(
        "line large-station\nauto all\nG2 wedge 21\nwait until train 635 arrived\n"
    )
    blocktel.inline("run", drill, "--record", path := tmp_path / "day.rec")
    return path


async def test_a_recording_is_replayed_with_its_slots_and_reported_with_its_sheets(recorded):
    recording = load_recording(recorded)
    replay = Replay(recording)
    async with PanelApp(replay, "G2").run_test(size=(80, 24)) as pilot:
        model = pilot.app.session.model
        pilot.app.session.player.toggle()
        assert await replay.until(lambda: model.desk.ringing, 3600)
        await pilot.press("Z")
        pilot.app.redraw()
        await pilot.pause()
        seat = Seat(pilot, replay)
        assert seat.says("((☎)) G1 A 635") and seat.says("wedged")
    facts = gather(recording)
    assert {*facts.books} == {*CABINS}
    assert [run.line for run in facts.runs if run.number == "635"] == ["west", "east"]


def test_a_recording_whose_slot_names_no_route_is_refused(recorded):
    lines = [json.loads(line) for line in recorded.read_text().splitlines()]
    desks = (line.get("changed", {}).get("desk") or {} for line in lines)
    next(desk for desk in desks if desk.get("claims"))["claims"][0]["route"] = "nowhere"
    recorded.write_text("".join(f"{json.dumps(line)}\n" for line in lines))
    with pytest.raises(BadInput, match="garbled"):
        load_recording(recorded)
