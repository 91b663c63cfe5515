"""The prover takes a whole code as one event. These checks are what lets it."""

from itertools import compress, pairwise, product

import pytest

from post.apparatus.instrument import Instrument
from post.systems.bmu.direction import CODES
from post.telegraph.coded import CYCLE_MS, PULSE_MS
from post.telegraph.signals import PULSES
from tests.line.helpers import make_plan

SPELLINGS = {name: codes[0] for name, codes in CODES["single", "bmu-coded"].items()}
TERMINAL = make_plan(0, 4, track="single").apparatus(0)


def run(instrument, inputs, until):
    """Yields each moment at which anything moves. `inputs` are moments, each with a deed."""
    waiting = sorted(inputs, key=lambda each: each[0])
    while (now := min(instrument.deadline, waiting[0][0] if waiting else until)) < until:
        instrument.advance(now)
        yield now
        while waiting and waiting[0][0] == now:
            waiting.pop(0)[1](now)
            yield now


def pulses(instrument, code, start):
    return [
        (start + place * PULSE_MS, lambda now, p=pulse: instrument.feel(1, PULSES[p], now))
        for place, pulse in enumerate(code)
    ]


def recognised(codes, arriving, apart):
    instrument, heard = Instrument(TERMINAL), []
    # With the blocking switch reversed it does not reply, which would take it off the wire.
    instrument.work(TERMINAL.design.controls["block.1"], 0)
    sent = [p for place, code in enumerate(codes) for p in pulses(instrument, code, place * apart)]
    before = set()
    for _ in run(instrument, compress(sent, arriving), 3000):
        up = {pulse for pulse in PULSES if instrument.rack.up(f"En.{pulse}/1")}
        heard += [code for code in SPELLINGS.values() if up == set(code) != before]
        before = up
    return heard


def strange(apart):
    for codes in product(SPELLINGS.values(), repeat=2):
        for arriving in product((True, False), repeat=6):
            whole = list(compress(codes, (all(arriving[:3]), all(arriving[3:]))))
            if recognised(codes, arriving, apart) != whole:
                yield codes, arriving


def test_whatever_pulses_are_lost_a_receiver_hears_each_code_whole_or_not_at_all():
    assert list(strange(CYCLE_MS)) == []


def test_codes_sent_closer_than_the_sender_s_cycle_would_mix():
    assert next(strange(CYCLE_MS - 2 * PULSE_MS), None)


@pytest.mark.parametrize(("first", "second"), list(product(SPELLINGS, repeat=2)))
def test_whenever_two_commands_come_a_sender_sends_whole_codes_a_cycle_apart(first, second):
    controls, bit = TERMINAL.design.controls, TERMINAL.board.bit

    def ask(instrument, what, at):
        if what == "reply":
            return pulses(instrument, SPELLINGS["test"], at)
        control = controls["release.2" if what == "release" else f"{what}.1"]
        return [(at, lambda now: instrument.work(control, now))]

    for offset in range(0, 2 * CYCLE_MS, 25):
        ready = TERMINAL.board.rest | bit["An.2"] | bit["K.Pg.2"]
        instrument = Instrument(TERMINAL, 0, ready if "release" in (first, second) else None)
        inputs, sent = [*ask(instrument, first, 0), *ask(instrument, second, offset)], []
        for now in run(instrument, inputs, 4000):
            sent += [(now, signal.label) for _, signal, _ in instrument.emitted]
            instrument.emitted.clear()
        codes = [sent[place : place + 3] for place in range(0, len(sent), 3)]
        assert codes or first == second == "reply"
        for code in codes:
            assert "".join(label for _, label in code) in SPELLINGS.values()
            assert [at - code[0][0] for at, _ in code] == [0, PULSE_MS, 2 * PULSE_MS]
        assert all(b[0][0] - a[0][0] >= CYCLE_MS for a, b in pairwise(codes))
