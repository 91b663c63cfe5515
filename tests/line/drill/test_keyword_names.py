"""A post may be named like any word of the language."""

import pytest

from line.drill import menu, routes, statements
from line.drill.completion import completions
from line.drill.drill import load_drill
from line.drill.statements import parse_statement
from post import commands as post_commands
from post.words import BadInput
from tests.line.helpers import Bench, make_plan

ORDINARY = "Quimper"


def plan_with(name, last="C"):
    middle = {"name": name, "km": 4, "kind": "station"}
    return make_plan(
        {"name": "Z", "km": 0}, middle, {"name": last, "km": 8}, crocodile="mechanical"
    )


WORDS = {
    *statements.KEYWORDS,
    *routes.following("fault"),
    *routes.following("fault", "POST"),
    "off",
    *post_commands.verbs(plan_with(ORDINARY).apparatus(1)),
    *("all", "broker", "crocodile", "messages", "process", "post", "safe", "hazard", "until"),
    *(
        "format",
        "from",
        "at",
        "past",
        "stops",
        "hold",
        "carefully",
        "track",
        "last",
        "on",
        "1",
        "2",
    ),
}
NAMES = sorted({spelling for word in WORDS for spelling in (word, word.title())})
STATEMENTS = """
    @ open 1 | @ hush | @ hold release 1 | @ carefully close 1 | @ treadle passage 1 | @ auto
    try @ test 1 | refused @ release 1 | @ hush & @ close 1 | try Z hush & @ hush
    auto @ | manual @ | repair @ | auto all | manual all | repair all
    fault @ power | fault @ signal 1 dead | fault @ messages lost | fault @ process killed
    fault @ crocodile 1 dead | fault wire Z/@ cut | repair wire @/Z | fault telephone @/C cut
    fault line restarted | fault broker restarted | fault train 7 divides | repair train 7
    train 7 from @ direction 1 | train 7 from Z stops @ siding @ | send train 1 | fog on | clock 2
    move train 7 past @ | deliver @ 1 | lose @ 1 last | Z phone @ A 7 | Z answer @ B | @ say Z hello
    expect @ signal 1 open | expect @ bell silent | expect train 7 at @ | expect safe
    expect hazard | wait until @ bell silent | wait until train 7 past @ | wait 5s | wait until 8:25
    limit 1 2 40 | limit 3 1 40 direction 2 | limit off | limit off 1
"""


def meaning(name, text):
    spelt = '"all"' if name == "all" else name
    return repr(parse_statement(plan_with(name), text.replace("@", spelt)))


@pytest.mark.parametrize("name", NAMES)
def test_every_statement_means_what_it_does_with_an_ordinary_name(name):
    for text in STATEMENTS.strip().replace("\n", "|").split("|"):
        assert meaning(name, text) == meaning(ORDINARY, text).replace(ORDINARY, name), text


@pytest.mark.parametrize("name", NAMES)
def test_completion_offers_what_follows_the_post(name):
    plan, spelt = plan_with(name), '"all"' if name == "all" else name
    for text, offered in (
        ("@ ann", "announce"),
        ("try @ ann", "announce"),
        ("fault @ pow", "power"),
        ("expect @ sig", "signal"),
        ("train 7 from @ dir", "direction"),
        ("fault wire Z", f"Z/{name}"),
        ("fault train ", "7"),
        ("wait unt", "until"),
        ("", name),
        ("repair ", spelt),
    ):
        assert offered in completions(plan, text.replace("@", spelt), ["7"])[1], text
    assert completions(plan, f"auto {spelt} ", ["7"])[1].count("7") == 0


@pytest.mark.parametrize(
    "name", ["wire", "Wire", "train", "Train", "all", "All", "Line", "Repair", "Telephone", "1"]
)
async def test_the_fault_desk_repairs_only_what_is_chosen(name):
    bench, ordinary = Bench(plan_with(name, "Hush")), plan_with(ORDINARY, "Hush")
    await bench.do('train "RE 7" from Z')
    faults = []
    for kind, place, part in menu.targets(bench.sim):
        offered = menu.faults_of(bench.plan, kind, place, part)
        assert len(offered) == len(menu.faults_of(ordinary, kind, place, part))
        faults += offered[1:2] if kind == "train" else offered[:1]
    await bench.do(*faults)
    active = menu.repairs(bench.sim)
    assert len(active) == len(faults) == 7
    for fault, repair in list(active.items()):
        await bench.do(repair)
        del active[fault]
        assert menu.repairs(bench.sim) == active, repair


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("Wire", "fault Wire powr", 'Did you mean "power"'),
        ("Wire", "fault wire Z/Wyre cut", 'Did you mean "Z/Wire"'),
        ("Wire", "fault wire Z/Wire snap", "unknown wire fault"),
        ("Train", "Train opn 1", 'Did you mean "open"'),
        ("Train", "train 7 from Q", 'unknown post "Q"'),
        ("Safe", "expect Safe signal 1 ajar", "Use open or closed|Use closed or open"),
    ],
)
def test_a_slip_is_told_of_the_reading_that_was_meant(name, text, message):
    with pytest.raises(BadInput, match=message):
        parse_statement(plan_with(name), text)


def test_a_drill_may_open_with_a_post_named_line(tmp_path):
    path = tmp_path / "my.drill"
    path.write_text("Line hush\nLine open 1\n")
    steps = load_drill(path, plan_with("Line")).steps
    assert [step.statement.actions[0].requests[0].target for step in steps] == ["Line", "Line"]
