import pytest

from line.bundled import LINES
from line.plan.reader import load_plan, read_plan
from tests.tui.screens import seated, simulated, snapshot
from tui import language
from tui.cabin.model import model_for
from tui.canvas import Canvas
from tui.screens.panel import PanelScreen
from tui.widgets.cabinet import Cabinet

A_TRAIN_PAST_B = ("auto A", "auto C", "train 1223 from A", "wait until train 1223 past B")


async def test_a_train_is_passed_by_keys():
    async with seated("double-coded", "B") as seat:
        await seat.do(*A_TRAIN_PAST_B)
        assert seat.says("RINGING") and seat.says("a train")
        await seat.do("key h", "key s", "key a")
        assert seat.says("occupied") and seat.says("sent 3 1 4: announcement")
        await seat.do("key l", "expect A section 1 white", "wait until train 1223 arrived")
        await seat.do("wait 5s", "key s", "expect B signal 1 open")


async def test_a_train_is_passed_by_mouse():
    async with seated("double-coded", "B") as seat:
        await seat.do(*A_TRAIN_PAST_B)
        for key in "hsal":
            await seat.click(key)
        await seat.do("expect A section 1 white", "expect C announced 1 blue")
        await seat.do("expect B bell silent")


@pytest.mark.parametrize(
    ("line", "post"), [("double-vibrated", "C"), ("single-coded", "B"), ("single-vibrated", "A")]
)
async def test_the_key_that_the_hint_shows_brings_a_train_home(line, post):
    async with seated(line, post) as seat:
        await seat.do("auto all", f"manual {post}")
        for _ in range(30):
            if seat.line.world().arrived:
                break
            hint = next(row for row in seat.text.splitlines() if "»" in row)
            if hint[3] == " " and hint[4] != " ":
                await seat.do(f"key {hint.split()[1]}")
            else:
                view = seat.line.post
                await seat.line.until(lambda v=view: bool(v(post).hint.words), 900)
                await seat.do()
        await seat.do("expect train 101 arrived", "expect safe")


async def test_a_refusal_names_the_open_contact():
    async with seated("double-coded", "B") as seat:
        await seat.do("key L")
        assert seat.says("Release 2 did nothing: no train is announced from the post behind (An.2")
        await seat.do("key ?")
        assert seat.says("(K.Pg.2 is down)") and seat.says("Frees the section behind")


async def test_a_button_is_held_and_let_go():
    async with seated("double-coded", "B") as seat:
        await seat.do("key . l", "A announce 1", "expect B announced 1 striped")
        assert seat.says("HELD")
        await seat.do("key l", "A announce 1", "expect B announced 1 blue")
        await seat.click("L", button=3)
        assert "Bp.L.2" in seat.line.post("B").up


async def test_the_post_goes_to_its_robot_and_back():
    async with seated("double-coded", "B") as seat:
        await seat.do("key r")
        assert seat.line.post("B").robot and seat.says("ROBOT")
        await seat.click("r")
        assert not seat.line.post("B").robot


async def test_a_lost_post_is_marked_stale_until_it_is_back():
    async with seated("double-coded", "B") as seat:
        await seat.do("fault B process killed")
        assert seat.says("POST LOST") and seat.says("STALE") and seat.says("B (SILENT)")
        await seat.do("key s")
        assert seat.says("Nothing was done")
        await seat.do("repair B")
        assert not seat.says("STALE")


async def test_a_name_shows_as_typed_at_any_size():
    posts = "".join(
        f'[[post]]\nname = "{name}"\nkm = {km}\n'
        for km, name in enumerate(["東京", "[bold]<b>Évreux", "C" * 40])
    )
    plan = read_plan(f'track = "double"\nsystem = "bmu-coded"\n{posts}')
    async with seated(plan, "[bold]<b>Évreux") as seat:
        for size in ((200, 60), (81, 31), (3, 2), (60, 20), (80, 24)):
            await seat.pilot.resize_terminal(*size)
            await seat.do()
            assert seat.says("[bold]<b>Évreux") == (size[0] >= 80)
            assert seat.says("at least 80 by 24") == (size == (60, 20))


@pytest.mark.parametrize("code", language.LANGUAGES)
@pytest.mark.parametrize("line", LINES.paths())
def test_every_control_is_in_view_at_80_by_24_with_a_key_of_its_own(line, code):
    language.use(code)
    simulation = simulated(load_plan(line))
    taken = {key for binding in PanelScreen.BINDINGS for key in binding.key.split(",")} | {"q"}
    for name in (post.name for post in simulation.plan.posts if not post.in_cabin):
        model = model_for(simulation, name)
        assert len(model.knobs) == len(model.face.knobs_of(model.apparatus))
        assert taken.isdisjoint(model.knobs)
        for d in (1, 2):
            canvas = Canvas(40, 12)
            Cabinet(model, d).draw(canvas)
            assert set(canvas.targets) == {k for k, f in model.knobs.items() if f.direction == d}
            regions = list(canvas.targets.values())
            assert all(each.y > 0 and each.bottom < 12 and each.right <= 40 for each in regions)
            assert not any(a.overlaps(b) for a in regions for b in regions if a is not b)


def test_snapshot_of_an_announcement(snap_compare):
    assert snapshot(snap_compare, "double-coded", "B", *A_TRAIN_PAST_B, "key s", "key a", "ms 600")


def test_snapshot_of_a_station(snap_compare):
    assert snapshot(snap_compare, "announcement-station", "B", "A announce 1", "key g")


def test_snapshot_of_a_reply(snap_compare):
    steps = ("train 1 from Aumale direction 1", "key t", "ms 1200")
    assert snapshot(snap_compare, "=single-coded", "Aumale", *steps)


@pytest.mark.parametrize(
    ("line", "post", "moment"),
    [
        ("blu", "Barenton", "Barenton section 1 red"),
        ("blus", "Any", "Any release-crank 1 free"),
        ("belgian-interlocked", "Papignies", "Papignies axle 1 white"),
        ("mors", "Acon", "Acon distant 1 closed"),
    ],
)
def test_snapshot_of_each_other_system(snap_compare, line, post, moment):
    steps = ("auto all", "send train 1", "send train 2", "wait 10s", f"wait until {moment}")
    assert snapshot(snap_compare, f"={line}", post, *steps, "ms 100")
