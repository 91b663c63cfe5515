"""Flaps, the peg and the seal on the smallest panel."""

from tests.line.helpers import make_plan
from tests.tui.screens import seated


async def test_the_fullest_cabinet_shows_and_works_its_flaps_and_its_seal():
    station = {"km": 4, "kind": "station", "temporary": True}
    async with seated(make_plan(0, station, 8, flaps="both", garage="sealed"), "B") as seat:
        await seat.do("key m", "key J", "key u")
        assert seat.says("Flap An DOWN") and seat.says("Flap L DOWN") and seat.says("BROKEN")
        assert seat.says("Signal pulled") and seat.says("Distant pulled") and seat.says("Release")
        await seat.do("key s", "key a")
        assert seat.says("the announce button's flap is lowered")


async def test_the_peg_shows_and_holds_the_auxiliary_lever():
    async with seated(make_plan(0, 4, 8, system="blus", reminder_peg=True), "B") as seat:
        await seat.do("B close 1", "key m", "key s")
        assert seat.says("Peg in") and seat.says("the reminder peg holds the lever down")
