"""A cabin's panel, and the other screens in a network, by keys and clicks."""

import pytest
from textual.events import Key

from line.bundled import LINES
from line.plan.reader import load_plan
from line.record.recording import load_recording
from line.record.replay import Replay
from post.systems import SYSTEMS
from tests.processes import DATA
from tests.tui.screens import Seat, seated, snapshot
from tools.bench.large import large_station
from tui import language
from tui.app import PanelApp
from tui.cabin.slot_calls import KEYS
from tui.station.drawing import as_text

COMING = ("auto all", "manual Mouy", "train 1 from Creil to Beauvais", "wait 100s")


def shown(seat, key):
    return seat.line.post(seat.app.session.model.name).indications[key]


def junction(tmp_path, *changes):
    text = LINES.find("junction").read_text()
    for old, new in changes:
        text = text.replace(old, new)
    (path := tmp_path / "changed.toml").write_text(text)
    return load_plan(path)


async def test_a_lever_is_worked_by_its_number_by_space_or_by_a_click():
    async with seated("=junction", "Mouy") as seat:
        await seat.do("key 5")
        assert shown(seat, "lever 6") == "reversed" and shown(seat, "points 6") != "normal"
        await seat.do("key right space", "key 5")
        assert shown(seat, "lever 6-bolt") == "reversed" and seat.says("6 is held by lever 6-bolt")
        await seat.click("lever 6-bolt")
        assert shown(seat, "lever 6-bolt") == "normal"
        await seat.click("lever 5", button=3)
        assert shown(seat, "lever 5") == "normal" and seat.says("Pull 7 · points 5")


async def test_a_number_that_may_go_on_waits_for_its_next_digit():
    async with seated("=junction", "Mouy") as seat:
        await seat.do("key 1")
        assert seat.says("Type the next digit")
        await seat.do("key 2")
        assert seat.says("N needs N-creil reversed first. By number, work 11 first.")
        await seat.do("key 1 9")
        assert seat.says("There is no lever 19")


async def test_a_signal_and_a_destination_set_a_route_and_the_seal_frees_it():
    async with seated("=junction", "Mouy") as seat:
        await seat.do("key u")
        assert seat.says("No route is set")
        await seat.do("key s 1 right escape")
        assert shown(seat, "route H-clermont") == "free"
        await seat.click("signal H")
        assert "═══" in seat.text.split("From signal H")[0]
        await seat.click("to beauvais")
        await seat.do("wait 5s")
        assert shown(seat, "signal H") == "open" and "━━━" in seat.text
        await seat.do("key 1 space 2 space", "key z enter", "key u enter")
        assert shown(seat, "lever H-beauvais") == shown(seat, "lever 6-bolt") == "normal"
        await seat.do("key b")
        assert seat.says("broke the seal")


async def test_keys_that_come_in_a_burst_keep_their_order():
    async with seated("=junction", "Mouy") as seat:
        for key, character in (("s", "s"), ("2", "2"), ("enter", "\r"), ("down", None), ("l", "l")):
            seat.app.post_message(Key(key, character))
        await seat.do()
        assert shown(seat, "route M-creil") == "locked" and seat.says("Line beauvais")


async def test_failed_points_are_cranked_and_the_train_is_given_an_order():
    async with seated("=junction", "Mouy") as seat:
        await seat.do(*COMING, "fault Mouy points 6 stuck", "Mouy pull 6", "wait 5s")
        assert "?" in seat.text.split("═")[0]
        await seat.do("Mouy restore 6", "key s 1 1", "wait until train 1 at Mouy", "key k 1")
        assert shown(seat, "crank 6") == "in" and "⚒" in seat.text
        await seat.do("wait 5s", "key i enter", "wait until train 1 past Mouy")


@pytest.mark.parametrize(
    ("line", "post"), [("junction", "Mouy"), ("crossing-station", "Rochefort")]
)
async def test_enter_alone_passes_a_train_each_way(line, post):
    async with seated(f"={line}", post) as seat:
        await seat.do("auto all", f"manual {post}", "key n", "key N")

        def arrived():
            return seat.line.world().arrived == 2

        for _ in range(80):
            await seat.line.until(lambda: arrived() or seat.line.post(post).hint.words, 900)
            if arrived():
                break
            await seat.do("key enter")
        assert arrived() and not seat.line.hazard_count()


async def test_the_rack_telephone_and_books_serve_each_line():
    async with seated("=junction", "Mouy") as seat:
        await seat.do("auto all", "manual Mouy", "key down l", "key c")
        assert seat.says("relay rack · line beauvais")
        await seat.do("key tab", "key tab")
        assert seat.says("lever frame") and seat.says("L.H")
        await seat.do("key escape", "train 2 from Clermont to Creil", "wait 30s", "key f")
        assert seat.says("speaking to Clermont")
        await seat.do("key enter", "wait 5s", "key escape b")
        assert seat.says("clermont, track 2") and seat.says("A 2 B")
        await seat.do("key escape question_mark")
        assert seat.says("Sets a whole route")


@pytest.mark.parametrize("size", [(80, 24), (160, 50)])
async def test_every_post_of_a_network_has_its_panel_and_its_wires(size):
    async with seated("=junction", "Creil", size) as seat:
        await seat.do(*COMING)
        for name in [*seat.line.plan.names[1:], "Creil"]:
            await seat.do("key right_square_bracket")
            assert seat.text.startswith(f" {name} ")
        assert seat.says("to Mouy") and seat.says("1 ▶")
        await seat.do("key w", "key down", "key tab")
        assert all(map(seat.says, ("creil", "beauvais", "clermont", "cabin: no route")))
        for _ in range(3):
            if not seat.says("Wire Creil/Mouy"):
                await seat.do("key tab")
        assert seat.says("✓ an announcement")
        await seat.do("auto all", "wait until train 1 past Mouy", "wait 30s")
        await seat.do("key x", "key enter enter")
        assert seat.line.post("Mouy").faults


@pytest.mark.parametrize("system", SYSTEMS)
async def test_each_system_has_its_instrument_and_leaves_the_frame_its_keys(system, tmp_path):
    async with seated(junction(tmp_path, ("bmu-coded", system)), "Mouy") as seat:
        assert set(seat.app.session.model.instrument.knobs).isdisjoint("suzkihfbcwnrvjpo" + KEYS)
        await seat.do("key c tab", "key escape b", "key escape w tab", "key enter")
        await seat.pilot.resize_terminal(160, 50)
        await seat.do()
        assert seat.says("creil · to Creil")


async def test_a_large_frame_and_its_diagram_scroll_to_the_chosen_lever(tmp_path):
    async with seated(load_plan(large_station(tmp_path)), "Centre") as seat:
        last = seat.app.session.model.levers[-1]
        assert last.number >= 150 and seat.says("H1╔")
        await seat.do("key " + " ".join(str(last.number)))
        assert seat.says(f"{last.number}/{last.number}") and seat.says("╝M2")
        await seat.do("key pageup")
        assert seat.app.session.model.lever.number < last.number - 2


@pytest.mark.parametrize("size", [(80, 24), (160, 50)])
async def test_names_stay_text_however_long_or_wide(size, tmp_path):
    names = [
        ("clermont", "東京駅から大阪駅までの本線"),
        ('"H"', '"[b]H"'),
        ("Mouy", "[red]Mouy" * 4),
    ]
    async with seated(junction(tmp_path, *names), "[red]Mouy" * 4, size) as seat:
        assert seat.says("[b]H╓") and seat.says("東京")
        for keys in ("s 1", "escape f", "escape b", "escape c", "escape question_mark", "escape w"):
            await seat.do(f"key {keys}")


@pytest.fixture
def replay(blocktel, tmp_path):
    blocktel.inline("run", "junction-by-hand", "--record", path := tmp_path / "junction.rec")
    return Replay(load_recording(path))


async def test_a_recording_of_a_cabin_is_looked_at_and_not_worked(replay):
    async with PanelApp(replay, "Mouy").run_test(size=(80, 24)) as pilot:
        await pilot.press("5", "s", "space")
        pilot.app.redraw()
        await pilot.pause()
        seat = Seat(pilot, replay)
        assert seat.says("PAUSED") and seat.says("5 · points 6") and not seat.says("which signal")


async def test_a_train_that_is_leaving_a_station_has_passed_no_post_of_its_new_line():
    async with seated("=junction", "Hermes") as seat:
        await seat.do("auto all", "train 77 from Creil to Beauvais", "wait 100s")
        await seat.line.until(lambda: seat.line.train("77").network.line == "beauvais", 600)
        await seat.do()
        assert seat.line.train("77").past == "Creil" and seat.says("77")


def test_every_signal_and_set_of_points_is_in_the_plain_drawing(tmp_path):
    files = ["crossing-station", "through-station", large_station(tmp_path)]
    for plan in map(load_plan, [*files, *(DATA / "networks").glob("*.toml")]):
        for cabin in plan.joins.cabins.values():
            text = "\n".join(as_text(cabin.station, 78))
            points = [each.name for each in cabin.station.levers.values() if each.job == "points"]
            assert [name for name in (*cabin.station.masts, *points) if name not in text] == []


def test_check_draws_each_station_and_warns_of_a_signal_too_near(blocktel, tmp_path):
    junction(tmp_path, ("at = 100", "at = 160"))
    result = blocktel.inline("check", tmp_path / "changed.toml")
    assert result.returncode == 0 and "H╓●●" in result.stdout
    assert "Warning: signal H stands 20 m" in result.stdout


@pytest.mark.parametrize(("size", "code"), [((80, 24), "en"), ((160, 50), "fr")])
def test_the_cabin_looks_as_it_did(snap_compare, size, code):
    language.use(code)
    steps = (*COMING, "key s 1 1", "wait 110s")
    assert snapshot(snap_compare, "=junction", "Mouy", *steps, size=size)
