"""The Block Lartigue Uniformisé (sheets 317 942-1 to 5)."""

from functools import partial

from post.apparatus.design import Control, Design
from post.apparatus.roles import Act, Fact
from post.phrases import phrase, term
from post.relay.expr import ALWAYS, NEVER, Contact, Expr
from post.spec import Spec, opposite
from post.systems.covers import garage_release
from post.systems.lartigue import mast
from post.systems.lartigue.mast import ANNOUNCE, RELEASE, MastSide
from post.systems.signals import arm_hold, aubine, work
from post.telegraph.plain import IMPULSE_MS, emit


def design(spec: Spec) -> Design:
    post = Design(spec, conductors="ab")
    hush = post.circuit.button("Bp.Sn", phrase("the hush button"))
    post.control(Control(term("hush"), 0, phrase("hushed the bell"), button=hush))
    return mast.assemble(post, partial(_direction, hush=hush))


def _direction(track: MastSide, hush: Contact) -> None:
    post, levers = track.design, track.levers
    continuity: Expr
    if post.spec.rests_open:
        lock = mast.key(track)
        continuity, _ = mast.blocking_crank(track, lock)
        mast.auxiliary_lever(track, continuity, lock)
    elif post.spec.departs(track.d):
        continuity = _box_u2(track, hush)
    else:
        continuity = ~levers.lever
    if post.spec.arrives(track.d):
        _box_2(track, continuity, hush)
    if not post.spec.departs(track.d):
        work(post, levers, ALWAYS, aubine(post, levers, "passage"))


def _box_u2(track: MastSide, hush: Contact) -> Expr:
    """Blocking at the treadle (sheets -2 and -4). Returns what a release needs of it."""
    post, d, lever, circuit = track.design, track.d, track.levers.lever, track.design.circuit
    heard = circuit.relay(
        f"L.{d}", phrase("a release is being received"), phrase("no release is heard")
    )
    free = circuit.relay(
        f"En.L.{d}",
        phrase("the post is not blocked"),
        phrase("the post is blocked until the post ahead releases the section"),
        rest=True,
        kept=True,
    )
    white = circuit.relay(
        f"R.L.{d}",
        phrase("the train has not been announced to the post ahead"),
        phrase("the section ahead is occupied"),
        rest=True,
        kept=True,
    )
    button = circuit.button(f"Bp.An.{d}", phrase("the announce button"))
    sending = circuit.relay(
        f"C.An.{d}",
        phrase("an announcement is being sent"),
        phrase("nothing is announced"),
        drop=IMPULSE_MS,
    )
    bell = circuit.relay(
        f"Sn.L.{d}",
        phrase("the release bell is ready to ring"),
        phrase("the release bell is off"),
        kept=True,
    )
    undisturbed = mast.blocking_treadle(track, "R.Pb" if post.spec.has_siding else "K.Pd")
    circuit.wire(sending, button & ~lever & ~track.out | sending & white)
    circuit.wire(heard, (track.release | heard & ~white) & ~sending)
    circuit.wire(free, (heard | free & white) & undisturbed & ~sending | track.out)
    circuit.wire(white, (free | white) & ~sending | track.out)
    circuit.wire(bell, ~white | bell & ~hush)
    emit(post, d, ANNOUNCE, sending)
    post.control(
        Control(
            term("announce"),
            d,
            phrase("announced a train"),
            button=button,
            effect=sending,
            role=Act.ANNOUNCE,
        )
    )
    post.indicate(
        term("section"), d, term("red"), {term("white"): white}, Fact.AHEAD_BLOCKED, when="red"
    )
    post.output("blocked", d, ~free)
    work(post, track.levers, free, arm_hold(post, track.levers, free, track.out))
    track.bells.append(bell & white)
    track.busy.append(~free | ~white)
    return ~lever & ~white & ~free


def _box_2(track: MastSide, continuity: Expr, hush: Contact) -> None:
    """The announcement received, the passage and the release (sheets -3 to -5)."""
    post, d, circuit = track.design, track.d, track.design.circuit
    announced = circuit.relay(
        f"An.{d}",
        phrase("a train is announced in direction {direction}", direction=d),
        phrase("no train is announced from the post behind"),
        kept=True,
    )
    passed = mast.passage(track, announced, drop=IMPULSE_MS)
    button = circuit.button(f"Bp.L.{d}", phrase("the release button"))
    sending = circuit.relay(
        f"C.L.{d}", phrase("a release is being sent"), phrase("nothing is released")
    )
    post.control(
        Control(
            term("release"),
            d,
            phrase("released the section"),
            button=button,
            effect=sending,
            role=Act.RELEASE,
        )
    )
    garage: Expr = NEVER
    unsealed: Expr = ALWAYS
    if post.spec.has_siding:
        garage, unsealed = garage_release(post, d, sending)
    hushed = circuit.relay(
        f"Sn.An.{d}",
        phrase("the bell has been hushed"),
        phrase("the bell is not hushed"),
        kept=True,
    )
    # As on the BMU, a button left in must not release the next train by itself.
    accepted = track.announcement & ~button & ~garage
    circuit.wire(announced, (accepted | announced) & ~sending)
    by_hand = button & continuity | garage & unsealed
    circuit.wire(sending, (announced & by_hand | sending) & passed)
    circuit.wire(hushed, (hush | hushed) & announced)
    emit(post, opposite(d), RELEASE, sending)
    track.bells.append(announced & ~hushed)
