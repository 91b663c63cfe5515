"""What both Lartigue blocks share: the blocking crank, the key, the treadle and the line."""

from collections.abc import Callable
from dataclasses import dataclass

from post.apparatus.design import Control, Design, Move, Site
from post.apparatus.roles import Act, Fact
from post.phrases import phrase, term
from post.relay.expr import NEVER, Contact, Expr, parallel
from post.spec import DIRECTIONS, opposite
from post.systems.covers import peg
from post.systems.preparation import preparation
from post.systems.signals import Frame, frame, siding, work
from post.systems.switching import switch_controls, switches
from post.telegraph.plain import IMPULSE_MS, arriving, emit

# Both go by their own track's line, from opposite ends. The polarities are ours.
ANNOUNCE, RELEASE = "+", "-"
_GONG_MS = 2000


@dataclass(frozen=True)
class MastSide:
    """The half of a mast that serves one direction, while its parts are being wired."""

    design: Design
    d: int
    levers: Frame
    out: Expr
    announcement: Expr
    release: Expr
    """The currents that arrive from the post behind, and from the post ahead."""
    bells: list[Expr]
    busy: list[Expr]
    """Whatever shows a train announced or the section ahead blocked."""


def assemble(post: Design, wire: Callable[[MastSide], None]) -> Design:
    spec, out, tracks = post.spec, switches(post), {}
    bells: list[Expr] = []
    for d in DIRECTIONS:
        heard: list[Expr] = [NEVER, NEVER]
        if spec.arrives(d):
            heard[0] = arriving(post, opposite(d), ANNOUNCE, term("announcing current"))
        if spec.departs(d):
            heard[1] = arriving(post, d, RELEASE, term("releasing current"))
        levers = frame(post, d, home=not spec.departs(d), rest_open=spec.rests_open)
        tracks[d] = MastSide(post, d, levers, out[d], heard[0] & ~out[d], heard[1], bells, [])
        wire(tracks[d])
        if spec.has_siding:
            siding(post, d)
        if spec.temporary:
            emit(post, d, ANNOUNCE, heard[0] & out[d])
            emit(post, opposite(d), RELEASE, heard[1] & out[d])
    post.indicate(
        term("bell"), 0, term("silent"), {term("ringing"): parallel(bells)}, Fact.BELL_RINGING
    )
    if spec.temporary:
        leave = {d: ~parallel(each.busy) & each.levers.arm for d, each in tracks.items()}
        switch_controls(post, out, leave)
        post.output("joined", 0, out[1] & out[2])
    return post


def key(track: MastSide) -> Contact:
    """While the key is out of its lock, the crank cannot be turned."""
    design, d = track.design, track.d
    name = "Bouré" if design.spec.system == "blu" else "Serr.S"
    lock = design.circuit.lever(
        f"{name}.{d}",
        phrase("the key has not been returned to its lock"),
        phrase("the key is still in its lock"),
        rest=design.spec.rests_open,
    )
    design.indicate(term("key"), d, term("in"), {term("out"): lock})
    return lock


def blocking_crank(track: MastSide, lock: Contact) -> tuple[Contact, Contact]:
    """Box 1. Returns the crank, up when it is over, and the contact that it makes on the way."""
    design, d, circuit = track.design, track.d, track.design.circuit
    hand = circuit.button(f"Man.B.{d}", phrase("the blocking crank"))
    crank = circuit.mechanism(
        f"M.{d}",
        phrase("the crank is over, held by its magnet until the post ahead releases the section"),
        phrase("the crank has not been turned"),
    )
    magnet = circuit.relay(
        f"P.{d}" if design.spec.system == "blu" else f"P1.{d}",
        phrase("releasing current cancels the Hughes magnet"),
        phrase("the Hughes magnet holds"),
    )
    passing = circuit.relay(
        f"b.{d}",
        phrase("the crank's passing contact is made"),
        phrase("the crank is still"),
        drop=IMPULSE_MS,
    )
    again = circuit.button(f"Bp.Rép.{d}", phrase("the repeat key"))
    repeating = circuit.relay(
        f"C.Rép.{d}",
        phrase("the announcement is being repeated"),
        phrase("nothing is repeated"),
        drop=IMPULSE_MS,
    )
    gong = circuit.relay(
        f"Timbre.{d}",
        phrase("the gong sounds"),
        phrase("the gong is still"),
        drop=_GONG_MS,
        slow=True,
    )
    turning = hand & ~lock & ~track.out
    circuit.wire(crank, (turning | crank) & ~magnet)
    circuit.wire(magnet, track.release & (crank | magnet))
    circuit.wire(passing, turning & ~crank & ~magnet)
    circuit.wire(repeating, again & crank)
    circuit.wire(gong, magnet)
    emit(design, d, ANNOUNCE, passing | repeating)
    # The crank drags the auxiliary lever down with the arm.
    moves = (Move(~track.levers.lever),) if design.spec.rests_open else ()
    done = phrase("turned the blocking crank, which announced a train")
    design.control(Control(term("announce"), d, done, moves, hand, crank, role=Act.ANNOUNCE))
    design.control(
        Control(
            term("repeat"),
            d,
            phrase("repeated the announcement"),
            (),
            again,
            repeating,
            True,
            role=Act.ANNOUNCE,
        )
    )
    design.indicate(term("section"), d, term("white"), {term("red"): crank}, Fact.AHEAD_BLOCKED)
    design.output("blocked", d, crank)
    design.blocked.append(crank.name)
    track.bells.append(gong)
    track.busy.append(crank)
    return crank, passing


def auxiliary_lever(track: MastSide, crank: Contact, lock: Contact) -> None:
    """The crank closes the semaphore. Only this lever opens it, once the crank has come back."""
    circuit, levers = track.design.circuit, track.levers
    notch = circuit.mechanism(
        f"Cran.{track.d}",
        phrase("the auxiliary lever must first be lowered"),
        phrase("the lever is not caught"),
    )
    circuit.wire(notch, (crank | notch) & levers.lever)
    free = ~crank & peg(track.design, track.d, levers.lever)
    work(track.design, levers, free, ~crank & ~notch, key=lock)


def passage(track: MastSide, announced: Contact, drop: int = 0) -> Contact:
    """K.Pg rises on a capacitor's discharge, so a treadle that is stuck down raises it no more."""
    design, d, spec, circuit = track.design, track.d, track.design.spec, track.design.circuit
    site = Site.BEFORE_POINTS if spec.kind == "station" else Site.BEYOND_SIGNAL
    treadle = design.treadle("passage", d, site, f"Pg.{d}")
    spent = circuit.relay(
        f"C.{d}", phrase("the capacitor is discharged"), phrase("the capacitor is charged")
    )
    passed = circuit.relay(
        f"K.Pg.{d}",
        phrase("the train has passed the treadle"),
        phrase("the train has not passed the treadle"),
        drop=drop,
        kept=True,
    )
    kick = treadle & ~spent
    if spec.preparation_treadle:
        kick &= preparation(design, d, announced)
    circuit.wire(spent, treadle)
    circuit.wire(passed, (kick | passed) & announced)
    design.indicate(
        term("announced"), d, term("striped"), {term("blue"): announced}, Fact.ANNOUNCED
    )
    design.output("announced", d, announced)
    track.busy.append(announced)
    return passed


def blocking_treadle(track: MastSide, name: str) -> Expr:
    """Returns the path that a train opens as it leaves, if the lever is reversed."""
    circuit = track.design.circuit
    treadle = track.design.treadle("blocking", track.d, Site.BEYOND_SIGNAL, f"Pb.{track.d}")
    free = circuit.relay(
        f"{name}.{track.d}",
        phrase("the blocking treadle is free"),
        phrase("a train is on the blocking treadle"),
        rest=True,
    )
    circuit.wire(free, ~treadle)
    return free | ~track.levers.lever
