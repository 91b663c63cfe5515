"""What must be true of every entry of the statement tables."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import get_args

import pytest
from msgspec.structs import replace

from line.bundled import LINES
from line.drill import menu
from line.drill.help import usage_of
from line.drill.statements import USAGES, is_sound, parse_statement
from line.driver import LINE, SUPERVISOR
from line.plan.reader import load_plan
from line.world import commands
from line.world.world import World
from post import control_words
from post.grammar import Form, Table
from post.phrases import phrase
from post.words import quoted
from tests.line.helpers import Bench, make_plan
from tests.line.networks import junction

DOCS = Path(__file__).parents[3] / "docs"
WHOLE = [usage for usage in USAGES if not usage.kinds and usage.opening != "line"]
"""Those that are a statement by themselves, anywhere in a drill."""
VALUES = {
    "ACTION": "A hush",
    "ANSWER": "B",
    "BUTTON": "release",
    "CODE": "entered",
    "CONDITION": "safe",
    "COUNT": "2",
    "FROM_KM": "1",
    "HEARD": "B",
    "KM": "1",
    "LEVER": "6",
    "LINE": "1",
    "POINTS": "6",
    "ROUTE": "H-east",
    "MESSAGE": "A",
    "NEIGHBOUR": "1",
    "NUMBER": "8",
    "OPTIONS": "direction 1",
    "PULSES": "2 4 1",
    "RELAY": "K.Pg.1",
    "SAID": "X",
    "SHARE%": "20%",
    "SPEED": "20",
    "TEXT": "hello",
    "TIME": "1s",
    "TONE": "50Hz",
    "TO_KM": "2",
    "TRAIN": "7",
    "TREADLE": "passage",
}


@cache
def plans():
    station = {"km": 4, "kind": "station", "garage": "sealed"}
    fitted = make_plan(0, station, 8, flaps="both", crocodile="mechanical")
    pegged = make_plan(system="blus", reminder_peg=True)
    junctions = junction(track_circuits=True), *(junction(frame=f) for f in ("electric", "siemens"))
    return [fitted, pegged, *map(load_plan, LINES.paths()), *junctions]


def names_at(plan, place):
    """What a cabin's statements may name: a lever, a track or a supply."""
    cabin = plan.cabin(place)
    return [*cabin.station.levers, *(t.name for t in cabin.plan.tracks), "120"] if cabin else ["6"]


def example(usage):
    """A line, and the usage written out in full for it, each time with its first alternative."""
    words = [word.strip("[]").split("|")[0] for word in usage.words]
    words = [*words[:-1], "stuck"] if usage.opens[-1] == "snow" else words  # it is never dead
    for plan, place in ((each, n) for each in plans() for n in range(len(each.posts))):
        here, there = plan.names[place], plan.names[abs(place - 1)]
        values = VALUES | {"POST": quoted(here), "A/B": quoted(f"{here}/{there}")}
        values |= {"ACTION": "hush"} if usage.opens[0] == "POST" else {}
        for name in names_at(plan, place):
            named = values | dict.fromkeys(("NAME", "SIGNAL", "TRACK"), name)
            text = " ".join(named.get(word, word) for word in words)
            if is_sound(plan, text):
                return plan, text
    raise AssertionError(f"no line accepts {usage}. Does VALUES lack one of its words?")


@pytest.mark.parametrize("usage", WHOLE, ids=lambda usage: usage.opening)
async def test_a_statement_written_as_its_help_says_is_carried_out(usage):
    plan, text = example(usage)
    if "ACTION" not in usage.arguments:
        assert usage_of(plan, text) is usage
    sim = Bench(plan).sim
    for action in getattr(parse_statement(plan, text), "actions", ()):
        assert action.requests
        # A receiver with no handler for it raises AssertionError.
        assert all(outcome.status != "invalid" for outcome in await sim.send(action.requests))


def test_each_command_of_the_world_has_an_entry():
    made = set()
    for form in commands.TABLE.forms:
        for usage in (u for u in WHOLE if u.opens[: len(form.opens)] == form.opens):
            plan, text = example(usage)
            for target, words in parse_statement(plan, text).actions[0].requests:
                if target == LINE and words[1] != "messages":
                    made.add(type(commands.parse(plan, words)))
    large = load_plan(LINES.paths()["large-station"])
    pair = next(iter(commands.cabin_pairs(large).values()))
    made.add(type(commands.parse(large, ("fault", "wire", pair, "cut"))))
    assert made == set(get_args(commands.Command))


def test_an_entry_with_no_handler_is_never_answered_done(monkeypatch):
    @dataclass
    class Snow:
        pass

    entry = Form("snow", "", phrase("word"), lambda *_: Snow())
    monkeypatch.setattr(commands, "TABLE", Table([phrase("statement")], entry))
    with pytest.raises(AssertionError):
        World(make_plan()).command(["snow"], 0)


def test_every_control_of_every_system_has_help():
    lines = [line for plan in plans() for line in plan.lines or [plan]]
    designs = [line.apparatus(post).design for line in lines for post in range(len(line.posts))]
    verbs = {control.verb for design in designs for control in design.controls.values()}
    assert verbs <= set(control_words.VERBS)


def test_the_manual_mentions_every_statement():
    """Its keywords must stand, as code, in one row of a table or one line of the text."""
    text = "".join(
        (DOCS / page).read_text("utf-8") for page in ("drills.md", "faults.md", "cabin.md")
    )
    rows = [set(" ".join(re.findall("`(.+?)`", row)).split()) for row in text.splitlines()]
    keywords = {usage.opening: {w for w in usage.opens if not w.isupper()} for usage in USAGES}
    assert [name for name, words in keywords.items() if not any(words <= r for r in rows)] == []


@pytest.mark.parametrize(
    ("text", "sent"),
    [
        ("B Open 1", [("B", "Open 1")]),
        ("B phone C A 7", [("B", "phone 1 A 7")]),
        ("B treadle passage 1", [(LINE, "treadle B passage 1")]),
        ("Send train 1", [(LINE, "Send train 1")]),
        ("auto all", [("A", "auto"), ("B", "auto"), ("C", "auto")]),
        ("Fault b Power", [("B", "fault power")]),
        ("fault B crocodile 1 dead", [(LINE, "fault crocodile B 1 dead")]),
        ("fault B messages lost 5%", [(LINE, "fault messages B lost 5%")]),
        ("fault B process killed", [(SUPERVISOR, "fault post B killed")]),
        ("fault broker restarted", [(SUPERVISOR, "fault broker restarted")]),
        (
            "repair B",
            [
                (SUPERVISOR, "repair post B"),
                (LINE, "repair messages B"),
                (LINE, "repair crocodile B"),
                ("B", "repair"),
            ],
        ),
        (
            "repair all",
            [
                (SUPERVISOR, "repair all"),
                (LINE, "repair messages"),
                (LINE, "repair all"),
                *((post, "repair") for post in "ABC"),
            ],
        ),
    ],
)
def test_the_words_sent_are_those_that_the_first_release_obeys(text, sent):
    (action,) = parse_statement(plans()[0], text).actions
    assert [(target, " ".join(words)) for target, words in action.requests] == sent


@pytest.mark.parametrize(
    ("text", "opening"),
    [
        ("", None),
        ("fault", None),
        ('fault "B', None),
        ("fault wire", "fault wire"),
        ("fault wire A/B hu", "fault wire"),
        ("fault wire A/B hum", "fault wire A/B hum"),
        ("try", "try"),
        ("try b Open", "POST open"),
        ("A hush & B carefully release", "POST release"),
        ("repair all", "repair all"),
        ("limit off", "limit off"),
    ],
)
def test_help_follows_a_statement_as_it_is_typed(text, opening):
    usage = usage_of(plans()[0], text)
    assert (usage and usage.opening) == opening


async def test_a_repair_is_the_one_that_the_line_sent_whatever_it_calls_the_fault(monkeypatch):
    sim = Bench(make_plan()).sim
    view = replace(sim.world(), faults=("snow at B",), mends=("limit off 4",))
    monkeypatch.setattr(sim, "world", lambda: view)
    assert menu.repairs(sim) == {"snow at B": "limit off 4"}


async def test_the_faults_of_a_released_line_are_repaired_one_by_one(monkeypatch):
    sim = Bench(make_plan(0, {"name": "Le Puy", "km": 4}, 8)).sim
    repairs = {
        'wire "A/Le Puy" cut': 'repair wire "A/Le Puy"',
        '"Le Puy" messages lost 30%': 'repair "Le Puy"',
        "train RE 7 left behind": 'repair train "RE 7"',
        "nonsense": "repair all",
    }
    view = replace(sim.world(), faults=tuple(repairs), mends=())
    monkeypatch.setattr(sim, "world", lambda: view)
    assert menu.repairs(sim) == repairs
