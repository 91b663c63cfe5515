"""The timetable on the screens and in `status`."""

from msgspec.structs import replace

from line.plan.reader import read_plan
from line.state import state_of
from tests.line.helpers import Bench
from tests.tui.screens import seated
from tests.tui.timetabled import LINE
from tui.cli import status


async def test_the_smallest_panel_lists_the_next_trains_though_its_plan_has_no_timetable():
    async with seated(read_plan(LINE), "B") as seat:
        await seat.do("auto all", "fault train 1 late 7min")
        seat.line.plan = replace(seat.line.plan, trains=())
        await seat.do()
        assert seat.says("◷ 08:11 1 → D 7 min late │ 08:27 2 → A on time")


async def test_a_train_leaves_the_list_when_it_has_gone_and_one_that_ends_here_says_so():
    async with seated(read_plan(LINE), "A", (160, 50)) as seat:
        assert seat.says("08:00 1 → D on time") and seat.says("08:35 2 ends here on time")
        await seat.do("auto all", "wait 2min")
        assert not seat.says("1 → D") and seat.says("2 ends here")


async def test_a_cabin_lists_its_stations_trains_with_their_tracks():
    async with seated("=large-station", "G2") as seat:
        await seat.do("auto all", "fault train 673 late 2min", "wait 5min")
        assert seat.says("08:10 635 → D track 3 on time")
        await seat.pilot.resize_terminal(160, 50)
        await seat.do()
        assert seat.says("673 → E track 5 2 min late")


async def test_the_overview_has_halts_and_the_latest_train_first():
    async with seated(read_plan(LINE), "", (120, 30)) as seat:
        assert seat.text.count("▬") == 2 and seat.says("Ings")
        await seat.do("auto all", "fault train 2 late 9min", "wait 1min")
        assert seat.says("◷ 2: 9 min late 1: on time")


async def test_status_gives_the_lateness_of_running_trains_and_of_those_to_come(capsys):
    bench = Bench(read_plan(LINE))
    await bench.do("auto all", "fault train 2 late 9min", "wait 1min")
    status._print(state_of(bench.sim), bench.sim.plan, {})
    said = capsys.readouterr().out
    assert "km/h, on time" in said and "2: not yet started from D, 9 min late" in said
