"""The Block Lartigue Uniformisé Simplifié (sheets 317 942-10 to 16)."""

from post.apparatus.design import Control, Design, Site
from post.apparatus.roles import Act, Fact
from post.phrases import phrase, term
from post.relay.expr import ALWAYS, NEVER, Contact, Expr
from post.spec import Spec, opposite
from post.systems.lartigue import mast
from post.systems.lartigue.mast import ANNOUNCE, RELEASE, MastSide
from post.systems.signals import arm_hold, aubine, work
from post.telegraph.plain import IMPULSE_MS, emit

_BETWEEN_CONTACTS_MS = 100


def design(spec: Spec) -> Design:
    return mast.assemble(Design(spec, conductors="ab", earth="b"), _direction)


def _direction(track: MastSide) -> None:
    post, d, levers = track.design, track.d, track.levers
    # The terminus's sheet has no text. Here its home lever stands in for the rocker (ours).
    rocker: Expr = ~levers.lever
    if post.spec.departs(d):
        lock = mast.key(track)
        crank, passing = mast.blocking_crank(track, lock)
        _second_announcement(track, passing)
        if post.spec.rests_open:
            mast.auxiliary_lever(track, crank, lock)
        else:
            _lever_frame(track, crank, lock)
        if post.spec.kind == "plain":
            _distant_treadle(track)
        if post.spec.arrives(d):
            rocker = tipped = post.circuit.relay(
                f"d.{d}",
                phrase("the rocker contact is made"),
                phrase("the blocking crank is not being turned"),
            )
            post.circuit.wire(tipped, passing)
    if post.spec.arrives(d):
        _release_crank(track, rocker)
    if not post.spec.departs(d):
        work(post, levers, ALWAYS, aubine(post, levers, "passage"))


def _second_announcement(track: MastSide, first: Contact) -> None:
    """The crank passes two contacts, b and c, so that one lost impulse loses nothing."""
    circuit, d = track.design.circuit, track.d
    travel = circuit.relay(
        f"Course.{d}",
        phrase("the crank is on its way"),
        phrase("the crank is still"),
        drop=_BETWEEN_CONTACTS_MS,
    )
    pending = circuit.relay(
        f"Came.{d}", phrase("contact c is still to come"), phrase("contact c is past")
    )
    second = circuit.relay(
        f"c.{d}",
        phrase("the crank's second contact is made"),
        phrase("the crank is still"),
        drop=IMPULSE_MS,
    )
    circuit.wire(travel, first)
    circuit.wire(pending, travel | pending & ~second)
    circuit.wire(second, pending & ~travel)
    emit(track.design, d, ANNOUNCE, second)


def _distant_treadle(track: MastSide) -> None:
    """A train unhooks the distant from its lever, which then only confirms it (sheet -12)."""
    post, d, levers, circuit = track.design, track.d, track.levers, track.design.circuit
    pedal = post.treadle(
        "distant", d, Site.DISTANT, f"Péd.Aub.Av.{d}", phrase("the distant's treadle")
    )
    tripped = circuit.mechanism(
        f"Aub.Av.{d}",
        phrase("a train has closed the distant, so its lever must first be put back"),
        phrase("the distant follows its lever"),
    )
    circuit.wire(tripped, (pedal | tripped) & levers.distant_lever & ~track.out)
    # In place of the plain wire that the auxiliary lever gave it.
    circuit.wire(levers.distant, levers.arm & levers.distant_lever & ~tripped)


def _lever_frame(track: MastSide, crank: Contact, lock: Contact) -> None:
    """Blocking at the treadle (sheets -14 and -16): one key frees the crank or the lever."""
    post, circuit = track.design, track.design.circuit
    free = circuit.relay(
        f"BC.{track.d}",
        phrase("the lever's lock is fed"),
        phrase("a train has left, and the blocking crank has not been turned behind it"),
        rest=True,
        kept=True,
    )
    circuit.wire(free, crank | free & mast.blocking_treadle(track, "R.Pd") | track.out)
    hold = arm_hold(post, track.levers, free, track.out)
    work(post, track.levers, free, hold, key=lock, key_first=~crank)
    track.busy.append(~free)


def _release_crank(track: MastSide, rocker: Expr) -> None:
    """Box 2 (sheet -12). An announcement lets its crank fall, and that shows the small arm."""
    post, d, circuit = track.design, track.d, track.design.circuit
    magnet = circuit.relay(
        f"P2.{d}",
        phrase("announcing current cancels the magnet"),
        phrase("the release crank's magnet holds"),
    )
    arm = circuit.mechanism(
        f"Aileron.{d}",
        phrase("the small arm shows a train"),
        phrase("no train is announced from the post behind"),
    )
    passed = mast.passage(track, arm)
    uncoupler = circuit.relay(
        f"D.{d}", phrase("the uncoupling magnet is fed"), phrase("the uncoupling magnet is not fed")
    )
    freed = circuit.mechanism(
        f"Lib.{d}",
        phrase("the release crank is free"),
        phrase("the release crank is held until the train has passed and is covered"),
    )
    hand = circuit.button(f"Man.R.{d}", phrase("the release crank"))
    sending = circuit.relay(
        f"g.{d}", phrase("a release is being sent"), phrase("nothing is released"), drop=IMPULSE_MS
    )
    canceller: Expr = NEVER
    if post.spec.departs(d):
        canceller = button = circuit.button(f"Annul.{d}", phrase("the continuity canceller"))
        done, sealed = phrase("used the continuity canceller"), not post.spec.has_siding
        post.control(
            Control(
                term("cancel"),
                d,
                done,
                (),
                button,
                uncoupler,
                True,
                sealed=sealed,
                role=Act.CANCEL_CONTINUITY,
            )
        )
    # Contact B of the canceller cuts the line, so that one which sticks is found out.
    circuit.wire(magnet, track.announcement & ~arm & ~canceller & ~hand)
    circuit.wire(arm, (magnet | arm) & ~sending)
    circuit.wire(uncoupler, passed & (rocker | canceller))
    circuit.wire(freed, (uncoupler | freed) & arm)
    circuit.wire(sending, hand & arm & freed)
    emit(post, opposite(d), RELEASE, sending & ~canceller)
    done = phrase("turned the release crank, which released the section")
    post.control(Control(term("release"), d, done, button=hand, effect=sending, role=Act.RELEASE))
    post.indicate(
        term("release-crank"),
        d,
        term("rest"),
        {term("free"): freed, term("held"): arm},
        Fact.RELEASE_UNLOCKED,
    )
