"""The small lines on which the telephone is tried, and the usual moves."""

from post.signaller.books import REGISTER, cells
from tests.line.helpers import make_plan


def by_telephone(*posts, **top):
    return make_plan(*posts, system="telephone", **top)


def station(km):
    return {"km": km, "kind": "station"}


MIDDLE = (0, {"km": 3, "temporary": True}, 6)
DOUBLE = by_telephone(*MIDDLE)
SINGLE = by_telephone(*MIDDLE, track="single")
ONE_SECTION = by_telephone(0, 3, track="single")
TWO_MIDDLES = by_telephone(0, 3, 6, 9, track="single")
BMU = make_plan(*MIDDLE)
BMU_SINGLE = make_plan(0, 3, track="single")


def call(caller, called, message, answer):
    """Both ends do it carefully, so a test fails if the rules object."""
    return f"{caller} carefully phone {called} {message}; {called} carefully answer {answer}"


def past(post, direction, train):
    opening = f"{post} carefully open {direction}"
    return f"{opening}; wait until train {train} past {post}; {post} close {direction}"


async def play(bench, *scripts):
    """Statements may share a string, with semicolons between them."""
    await bench.do(*(text for script in scripts for text in script.split(";")))


async def rows(bench, post):
    entries = await bench.sim.books(post)
    return [" ".join(cell or "-" for cell in cells(e)) for e in entries if e.book != REGISTER]


async def calls(bench, post):
    return [" ".join(row.split()[2:5]) for row in await rows(bench, post)]


async def register(bench, post, what):
    entries = await bench.sim.books(post)
    return [f"{e.train} {e.text}".strip() for e in entries if (e.book, e.what) == (REGISTER, what)]


async def all_clear(bench):
    """No hazard has arisen, and no book still holds a section or a call."""
    await bench.do("wait 2min")
    assert not bench.hazards, bench.hazards
    busy = {
        (name, key): word
        for name in bench.plan.names
        for key, word in bench.sim.post(name).indications.items()
        if key.startswith(("ahead", "behind", "telephone"))
        and word not in ("clear", "normal", "quiet")
    }
    assert not busy, busy


def home(*trains):
    return ";".join(f"wait until train {train} arrived" for train in trains)


def switch_out(plan):
    """Takes post B out, by way of its robot if it has neighbours to tell. Robots work the line."""
    if plan.system == "telephone":
        return "auto all; B carefully phone A HS; wait until B service 1 out; wait 5s"
    opening = "" if plan.single else "try B open 1; try B open 2"
    return f"{opening}; B carefully switch-out; auto all"
