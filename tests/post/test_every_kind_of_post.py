"""Seeded properties of every kind of post, whatever is done to it."""

import re
from random import Random

import pytest

from post.apparatus.instrument import Instrument
from post.commands import Fail
from post.systems import apparatus_for
from tests.post.kinds import KINDS, meddle

every_kind = pytest.mark.parametrize("kind", KINDS)
_REASON = r"[a-z][a-z ,'12]+ \((\S+) is ([a-z ]+)\)"
_REFUSAL = re.compile(rf"[A-Z][a-z-]+( [12])? did nothing: ({_REASON}(, | and |\.$))+")


def state(instrument):
    rack = instrument.rack
    return rack.bits, rack.inputs, dict(rack.timers), list(instrument.emitted), instrument.deadline


@every_kind
def test_a_post_left_alone_is_at_rest(kind):
    post = Instrument(apparatus_for(KINDS[kind]))
    assert (post.rack.bits, post.rack.timers) == (post.board.rest, {})
    assert post.reading.indications["bell"] == "silent"
    assert not post.reading.emitting


@every_kind
def test_a_refusal_is_a_plain_sentence_that_names_its_causes_and_changes_nothing(kind):
    post, random = Instrument(apparatus_for(KINDS[kind])), Random(kind)
    controls, refusals = list(post.apparatus.design.controls.values()), 0
    for now in meddle(post, random, 100):
        control, before = random.choice(controls), state(post)
        outcome = post.work(control, now)
        if outcome.status != "done":
            assert state(post) == before
        if outcome.status == "refused":
            refusals += 1
            assert _REFUSAL.fullmatch(outcome.text), outcome.text
            assert "is not being sent" not in outcome.text
            for name, position in re.findall(_REASON, outcome.text):
                assert position in map(post.board.elements[name].position, (True, False))
    assert refusals


@every_kind
def test_with_any_one_element_dead_or_stuck_a_post_takes_any_input_and_rests_once_repaired(kind):
    apparatus, random = apparatus_for(KINDS[kind]), Random(kind)
    board = apparatus.board
    faults = [Fail(name, name, stuck) for name in board.elements for stuck in (False, True)]
    post, now = Instrument(apparatus), 0
    for fault in random.sample([*faults, Fail("power")], len(faults) + 1):
        post.fail({fault.element: fault}, now)
        *_, now = meddle(post, random, 3, now)
        if fault.element:
            assert post.rack.up(fault.element) is fault.stuck
    post.fail({}, now)
    post.set(~board.driven & ~board.kept, False, now)
    post.advance(now + 120_000)
    assert post.quiet
    assert not post.rack.timers
