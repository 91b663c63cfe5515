"""Single track: the test and its reply, which keep opposing trains apart (sheets 317 954)."""

from post.apparatus.design import Control, Move, key
from post.apparatus.roles import Act, Fact
from post.phrases import phrase, term
from post.relay.expr import ALWAYS, NEVER, Contact, Expr
from post.spec import opposite
from post.systems.bmu.direction import DirectionRelays
from post.telegraph.port import Sending


def head_on(track: DirectionRelays, other: DirectionRelays) -> Expr:
    """Wire the side that `track` leaves by. Returns what its lever needs beside L.

    Tests for the `other` direction arrive on this side, and their replies leave by it.
    """
    design, d = track.design, track.d
    switch = design.circuit.lever(
        f"Bloc.{d}",
        phrase("the blocking switch is reversed"),
        phrase("the blocking switch is normal"),
    )
    design.control(
        Control(
            term("block"),
            d,
            phrase("reversed the blocking switch"),
            (Move(switch),),
            role=Act.BAR_REPLIES,
        )
    )
    design.control(
        Control(
            term("unblock"),
            d,
            phrase("unlocked the blocking switch"),
            (Move(~switch),),
            counted=True,
            role=Act.ALLOW_REPLIES,
        )
    )
    design.indicate(
        term("switch"), d, term("normal"), {term("reversed"): switch}, Fact.REPLIES_BARRED
    )
    nothing_sent = track.released & ~switch
    if track.spec.kind == "plain":
        _pass_on(track, other, nothing_sent)
        return ALWAYS
    return _station(track, nothing_sent)


def _pass_on(track: DirectionRelays, other: DirectionRelays, nothing_sent: Expr) -> None:
    d, back = track.d, other.d
    test = track.behind.heard(track.code("test"), f"T.{d}", term("a test"))
    track.ahead.send(Sending(f"C.T.{d}", phrase("a test"), track.code("test"), test))
    reply = other.ahead.heard(track.code("reply"), f"R.Rép.{back}", term("a reply"))
    track.ahead.send(
        Sending(f"C.Rép.{back}", phrase("a reply"), track.code("reply"), reply & nothing_sent)
    )


def _station(track: DirectionRelays, nothing_sent: Expr) -> Expr:
    design, d, spec, port, levers = track.design, track.d, track.spec, track.ahead, track.levers
    circuit, back = design.circuit, opposite(d)
    button = circuit.button(f"Bp.T.{d}", phrase("the test button"))
    testing = port.send(
        Sending(f"C.T.{d}", phrase("a test"), track.code("test"), button & ~track.out, button)
    )
    design.control(Control(term("test"), d, phrase("sent a test"), button=button, effect=testing))

    reply_heard = port.heard(track.code("reply"), f"R.Rép.{d}", term("a reply"))
    waiting = _waiting(track, testing, reply_heard) if spec.crossing_guard else NEVER
    replied = circuit.relay(
        f"Rép.{d}",
        phrase("a reply to this post's own test is held"),
        phrase("no reply to a test is held"),
        drop=spec.reply_seconds * 1000,
        slow=True,
    )
    circuit.wire(replied, reply_heard & (waiting if spec.crossing_guard else ALWAYS))
    design.guards.add(replied.name)
    design.indicate(term("reply"), d, term("striped"), {term("cross"): replied}, Fact.REPLY_HELD)
    design.countdowns[key("reply", d)] = replied.name
    design.output("engaged", d, waiting | replied | levers.lever)

    closed: Expr = ~levers.lever
    for letter, arm, up, down in (
        ("S", levers.arm, phrase("the signal is closed"), phrase("the signal is not closed")),
        ("A", levers.distant, phrase("the distant is closed"), phrase("the distant is not closed")),
    ):
        proof = circuit.relay(f"K.{letter}.{d}", up, down, rest=True)
        circuit.wire(proof, ~arm)
        closed &= proof
    test_heard = port.heard(track.code("test"), f"T.{back}", term("a test"))
    answer = test_heard & nothing_sent & ~replied & closed & ~waiting
    port.send(Sending(f"C.Rép.{back}", phrase("a reply"), track.code("reply"), answer))
    return replied


def _waiting(track: DirectionRelays, testing: Contact, reply_heard: Expr) -> Contact:
    """Our guard: by the albums alone, two tests that cross in transit are both answered."""
    circuit, d = track.design.circuit, track.d
    waiting = circuit.relay(
        f"Att.{d}",
        phrase("this post awaits the reply to its own test"),
        phrase("no reply is awaited"),
    )
    too_long = circuit.relay(
        f"T.Att.{d}",
        phrase("the reply is overdue"),
        phrase("the reply is not overdue"),
        pickup=track.spec.reply_wait_ms * track.spec.stretch[d - 1],
        slow=True,
    )
    track.design.guards.add(too_long.name)
    circuit.wire(waiting, testing | waiting & ~too_long & ~reply_heard)
    circuit.wire(too_long, waiting & ~testing)
    return waiting
