"""What every system declares, so that shared logic needs none of its words."""

import polib
import pytest

from line import bundled
from line.plan.reader import load_plan
from post.apparatus.design import Site
from post.apparatus.instrument import Instrument
from post.apparatus.keys import parts
from post.apparatus.roles import Act, Fact
from post.phrases import Phrase
from post.spec import Spec
from post.systems import SYSTEMS, apparatus_for
from tests.line.helpers import make_plan
from tui.language import LOCALES

STATION = {"km": 4, "kind": "station"}
PLANS = [
    *(line for plan in map(load_plan, bundled.LINES.paths()) for line in plan.lines or [plan]),
    make_plan(0, STATION, 8, flaps="both", garage="sealed"),
    make_plan(0, 4, 8, system="blus", reminder_peg=True),
]
DESIGNS = [apparatus_for(spec).design for spec in {spec for plan in PLANS for spec in plan.specs}]


def plain_post(system, **options):
    formula = SYSTEMS[system].formulas["double"][0]
    spec = Spec(system, "double", "plain", (1, 2), formula, options=tuple(options.items()))
    return Instrument(apparatus_for(spec))


def says(post, fact):
    return post.apparatus.design.says(fact, 1, post.reading.indications)


@pytest.mark.parametrize("system", ["bmu-coded", "bmu-vibrated", "blu", "blus"])
def test_announcing_blocks_the_section_ahead_whichever_way_its_window_is_wired(system):
    post = plain_post(system)
    controls = [each for each in post.apparatus.design.controls.values() if each.direction == 1]
    assert (says(post, Fact.SIGNAL_OPEN), says(post, Fact.AHEAD_BLOCKED)) == (True, False)
    for act in (Act.CLOSE, Act.ANNOUNCE):
        assert post.work(next(each for each in controls if each.role is act), 0).status == "done"
    assert (says(post, Fact.SIGNAL_OPEN), says(post, Fact.AHEAD_BLOCKED)) == (False, True)


def test_a_post_with_no_indicator_for_a_fact_says_neither_yes_nor_no():
    post = plain_post("belgian-interlocked")
    assert says(post, Fact.AHEAD_BLOCKED) is None
    assert says(post, Fact.UNBLOCKED) is False


def test_a_section_that_rests_closed_is_not_taken_for_occupied():
    post = plain_post("mors", arrangement_1="closed-steady")
    assert post.reading.indications["window.1"] == "red"
    assert says(post, Fact.AHEAD_OCCUPIED) is False


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ("bmu-coded", ["signal", "section", "announced"]),
        ("belgian-interlocked", ["signal", "receiver", "transmitter", "field"]),
        ("mors", ["signal", "battery", "weight"]),
    ],
)
def test_a_summary_follows_from_the_roles(system, words):
    assert plain_post(system).apparatus.design.summary(2) == [f"{word}.2" for word in words]


def test_treadles_and_indicators_carry_the_direction_of_their_keys():
    for design in DESIGNS:
        for name, each in (*design.treadles.items(), *design.indicators.items()):
            assert parts(name) == (each.word, each.direction)


def test_every_standing_current_has_an_output_that_feeds_it():
    plan = load_plan("mors")
    for place in range(len(plan.specs)):
        design = plan.apparatus(place).design
        assert design.has_track_circuits
        assert {*design.currents, *design.guard_at_box.values()} == set(design.conditions)
        for current in design.currents.values():
            onward = (current.section == "ahead") == (current.direction == 1)
            source = place if current.own else place + (1 if onward else -1)
            if current.path == "rails" or current.section == "ahead":
                assert current.source in plan.apparatus(source).design.outputs
        sites = {each.direction for each in design.treadles.values() if each.site is Site.DISC}
        assert set(design.outer_signals) == sites


def test_the_reason_for_a_refusal_is_given_by_itself():
    post = plain_post("bmu-coded")
    controls = post.apparatus.design.controls
    why = post.obstacle(controls["announce.1"], 0)
    assert str(why) == "the signal lever has not been put back (L.S.1 is reversed)"
    assert post.would(controls["announce.1"], 0).text == f"Announce 1 did nothing: {why}."
    assert not post.obstacle(controls["close.1"], 0)
    assert says(post, Fact.SIGNAL_OPEN)


def templates(said):
    yield said.template
    for each in said.args.values():
        yield from templates(each) if isinstance(each, Phrase) else ()


def test_all_that_a_design_can_say_is_in_the_french_catalogue():
    said, words = [system.title for system in SYSTEMS.values()], set()
    for design in DESIGNS:
        for each in design.circuit.elements.values():
            said += [each.up, each.down]
            words |= {each.position(True), each.position(False)}
        for control in design.controls.values():
            said += [control.done, control.name]
            words |= set(filter(None, control.booked or ()))
        words |= {word for each in design.indicators.values() for word in (each.word, *each.words)}
        words |= {meaning for _, meaning in design.decoders}
    known = {entry.msgid for entry in polib.pofile(str(LOCALES / "fr.po")).translated_entries()}
    assert words.union(*map(templates, said)) - known == set()
