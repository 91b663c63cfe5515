"""Towards the post ahead: the semaphore's lock, the announcement, and the release received.

Vibrated, on double track: sheets 317 943-8 and -10 to 12.
"""

from post.apparatus.design import Control, Site
from post.apparatus.roles import Act, Fact
from post.phrases import phrase, term
from post.relay.expr import ALWAYS, NEVER, Contact, Expr
from post.systems.bmu.direction import DirectionRelays, vibrated
from post.systems.covers import flap
from post.systems.signals import arm_hold, work
from post.telegraph.port import Sending

_BRIEF_BELL_MS = {"bmu-coded": 2000, "bmu-vibrated": 5000}


def departure(track: DirectionRelays, release_heard: Expr, reply: Expr, passed_on: Expr) -> None:
    """`reply` is what the lever needs beside L; `passed_on` sends an announcement unasked."""
    design, d, lever = track.design, track.d, track.levers.lever
    circuit = design.circuit
    released = circuit.relay(
        track.released.name,
        phrase("the post is not blocked"),
        phrase("the post is blocked until the post ahead releases the section"),
        rest=True,
        kept=True,
    )
    white = circuit.relay(
        track.white.name,
        phrase("the train has not been announced to the post ahead"),
        phrase("the section ahead is occupied"),
        rest=True,
        kept=True,
    )
    button = circuit.button(f"Bp.An.{d}", phrase("the announce button"))
    asked = (
        button & flap(design, d, "announce", button) & ~track.out & ~lever & ~track.opposing_train
    )
    announcing = track.ahead.send(
        Sending(
            f"C.An.{d}",
            phrase("an announcement"),
            track.code("announce"),
            asked | passed_on,
            button,
        )
    )
    design.control(
        Control(
            term("announce"),
            d,
            phrase("announced a train"),
            button=button,
            effect=announcing,
            role=Act.ANNOUNCE,
        )
    )

    blocking: Expr = NEVER
    if track.spec.blocked_by_treadle:
        blocking = design.treadle("blocking", d, Site.BEYOND_SIGNAL, f"Pb.{d}") & lever
    # A switched-out track is fed directly: it is only put back once agreed to be clear.
    circuit.wire(released, (release_heard | released & white) & ~announcing & ~blocking | track.out)
    circuit.wire(white, (released | white) & ~announcing | track.out)
    design.indicate(
        term("section"), d, term("red"), {term("white"): white}, Fact.AHEAD_BLOCKED, when="red"
    )

    # Vibrated, the reed's relay must have fallen again: a steady tone frees nothing.
    lock = released & reply & (~release_heard if vibrated(track.spec) else ALWAYS)
    work(design, track.levers, lock, arm_hold(design, track.levers, released, track.out))


def release_bell(track: DirectionRelays) -> Expr:
    circuit, d, spec = track.design.circuit, track.d, track.spec
    armed = circuit.relay(
        f"Sn.L.{d}",
        phrase("the release bell is ready to ring"),
        phrase("the release bell is off"),
        kept=True,
    )
    ringing = armed & track.released
    timed_out: Expr = NEVER
    if spec.single:
        timer: Contact = circuit.relay(
            f"T.Sn.{d}",
            phrase("the release bell has rung long enough"),
            phrase("the release bell may ring"),
            pickup=_BRIEF_BELL_MS[spec.system],
            slow=True,
        )
        circuit.wire(timer, ringing)
        timed_out = timer
    circuit.wire(armed, ~track.released | armed & ~track.hush & ~timed_out)
    return ringing
