"""A plain keyboard finds any name, and a name's identity does not depend on that."""

from contextlib import AsyncExitStack

import pytest

from line.drill.completion import completions
from line.drill.runner import Failed
from line.driver import NoAnswer
from line.net.processes.line_process import line_process
from line.net.storage.store import Store, store_path, stored_books
from line.net.transport.access import read_access
from line.net.transport.discovery import find_plan
from line.plan.model import slug
from post.signaller.books import Entry
from post.words import BadInput
from tests.line.helpers import Bench, make_plan


def plan_of(*names, **top):
    return make_plan(*({"name": name, "km": 4 * n} for n, name in enumerate(names)), **top)


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("Crèvecœur", "Crevecoeur"),
        ("Łódź", "LODZ"),
        ("Tønsberg", "tonsberg"),
        ("Næstved", "Naestved"),
        ("Đakovo", "Dakovo"),
        ("Gießen", "Giessen"),
        ("Aydın", "Aydin"),
        ("Þórshöfn", "Thorshofn"),
        ("Lille–Sud", "Lille-Sud"),
    ],
)
async def test_plain_letters_find_a_post_everywhere(name, typed):
    train = {"number": "1", "from": typed, "departs": "08:00"}
    bench = Bench(plan_of(name, "B", trains=[train]))
    assert bench.plan.trains[0].origin == name
    await bench.do(f"fault wire B/{typed} cut", f"{typed} open 1", f"expect {typed} signal 1 open")
    assert bench.sim.world().faults == (f"wire {name}/B cut",)
    assert completions(bench.plan, f"auto {typed[:-1]}")[1] == [name]


def test_topics_stores_and_fingerprints_are_those_of_the_first_release():
    assert [slug(name) for name in ("Łódź", "Lodz", "Crèvecœur")] == [
        "odz_8cadd5",
        "lodz",
        "crevec-ur_c61d52",
    ]
    assert plan_of("Łodz", "Lodz", name="Œuf").fingerprint == "68715e628fdc83cc"


async def test_an_exact_name_wins_and_a_doubtful_one_is_refused():
    bench = Bench(plan_of("Łodz", "Œuf", "Lodz", "Łøk", "Løk"))
    assert [bench.plan.index(name) for name in ("łódź", "lódź", "løk")] == [0, 2, 4]
    await bench.do("fault wire Lodz/Oeuf cut", "fault wire Oeuf/Łodz short")
    assert bench.sim.world().faults == ("wire Œuf/Lodz cut", "wire Łodz/Œuf short")
    for statement in ("Lok hush", "auto Lok", "expect Lok bell silent"):
        with pytest.raises(BadInput, match='"Lok" could be "Łøk" or "Løk"'):
            await bench.do(statement)


async def test_plain_letters_find_a_train_unless_another_has_that_number():
    bench = Bench(make_plan())
    await bench.do("train œ1 from A", "expect train oe1 at A", "fault train OE1 overruns")
    assert bench.sim.world().faults == ("train œ1 overruns",)
    await bench.do("train oe1 from C", "expect train oe1 at C", "repair train oe1")
    assert bench.sim.world().faults == ("train œ1 overruns",)
    await bench.do("train łø from A", "train lø from A")
    with pytest.raises(Failed, match='could be "łø" or "lø"'):
        await bench.do("expect train lo at A")
    with pytest.raises(BadInput, match='could be "łø" or "lø"'):
        await bench.do("fault train lo divides")


async def test_plain_letters_find_a_running_line(mosquitto, tmp_path):
    access = read_access(mosquitto.url)
    async with AsyncExitStack() as stack:
        for name in ("Łodz", "Lodz", "Œuf", "Łøk", "Løk"):
            await stack.enter_async_context(line_process(make_plan(name=name), access, tmp_path))
            assert (await find_plan(access, name, 20)).name == name
        assert (await find_plan(access, "oeuf", 20)).name == "Œuf"
        with pytest.raises(BadInput, match='"lok" could be "Løk" or "Łøk"'):
            await find_plan(access, "lok", 20)
        with pytest.raises(NoAnswer, match='no line called "other"'):
            await find_plan(access, "other", 2)


def test_plain_letters_find_stored_books(tmp_path):
    plan = plan_of("Łodz", "Lodz", "Białołęka", name="Crèvecœur")
    for name in plan.names:
        store = Store(store_path(tmp_path, plan, name), plan, int, name)
        store.save(0, [Entry(1, 0, 0, text=name)])
        store.close()
    for typed, name in (("lodz", "Lodz"), ("łodz", "Łodz"), ("Bialoleka", "Białołęka")):
        assert [entry.text for entry in stored_books(tmp_path, "Crevecoeur", typed)] == [name]
    assert stored_books(tmp_path, "other", "Lodz") is None
