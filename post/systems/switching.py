"""Circuit parts for a post that can be switched out of the block."""

from collections.abc import Mapping

from post.apparatus.design import Control, Design, Move, key
from post.apparatus.roles import Act, Fact
from post.phrases import phrase, term
from post.relay.expr import ALWAYS, NEVER, Contact, Expr, series
from post.spec import DIRECTIONS

_RELEASE_COMES_MS = 30_000


def switched_out(design: Design, d: int) -> Expr:
    """The path that is closed while this direction is switched out."""
    return design.outputs.get(key("out", d), NEVER)


def switches(design: Design, *, whole_post: bool = False) -> dict[int, Expr]:
    """Fit a temporary post's switches, before any part that they lock."""
    spec, lever = design.spec, design.circuit.lever
    if not spec.temporary:
        return dict.fromkeys(DIRECTIONS, NEVER)
    out: dict[int, Expr]
    if spec.single or whole_post:
        switch = lever("H.S", phrase("the post is switched out"), phrase("the post is in service"))
        out = dict.fromkeys(DIRECTIONS, switch)
    else:
        words = (phrase("the track is switched out"), phrase("the track is in service"))
        out = {d: lever(f"H.S.{d}", *words) for d in DIRECTIONS}
    for d in DIRECTIONS:
        design.indicate(term("service"), d, term("in"), {term("out"): out[d]}, Fact.SWITCHED_OUT)
        design.output("out", d, out[d])
    return out


def _agreement(design: Design, d: int) -> Contact:
    """Both sections must be really clear (sheet 317 943-13), which the relays cannot know."""
    return design.condition(
        "agreed",
        d,
        f"Accord.{d}",
        phrase("the neighbours agree"),
        phrase("the neighbours say that a train is under way or expected"),
    )


def _given_up(design: Design, d: int) -> Expr:
    """A section that is red with no release to come must not keep the post closed (ours)."""
    if design.telephone != "fallback":
        return NEVER
    empty = design.condition(
        "empty",
        d,
        f"Vide.{d}",
        phrase("the neighbours know of no train"),
        phrase("the neighbours say that a train is under way or expected"),
    )
    long_empty = design.circuit.relay(
        f"T.Vide.{d}",
        phrase("no release is on its way"),
        phrase("a release may be on its way"),
        pickup=_RELEASE_COMES_MS,
        slow=True,
    )
    design.circuit.wire(long_empty, empty)
    return long_empty


def left_empty(design: Design, d: int) -> Expr:
    """Nobody is left to work the points, or to start a train, once the post is out (ours)."""
    stabled = design.condition(
        "stabled",
        d,
        f"Garé.{d}",
        phrase("a train waits in the siding, loop or yard"),
        phrase("no train waits in the siding, loop or yard"),
    )
    return ~stabled & (~Contact(f"Aig.{d}") if design.spec.has_siding else ALWAYS)


def switch_controls(design: Design, out: Mapping[int, Expr], idle: Mapping[int, Expr]) -> None:
    """`idle` is what each direction's own instrument must show before it is switched out."""
    agreed = {d: _agreement(design, d) for d in DIRECTIONS}
    resume = {d: agreed[d] | _given_up(design, d) for d in DIRECTIONS}
    leave = {d: idle[d] & agreed[d] & left_empty(design, d) for d in DIRECTIONS}
    for verb, role, done, needs in (
        (term("switch-out"), Act.SWITCH_OUT, phrase("switched out"), leave),
        (term("switch-in"), Act.SWITCH_IN, phrase("switched in"), resume),
    ):
        moves = {}
        for d, switch in out.items():
            assert isinstance(switch, Contact)
            lock = series(needs.values()) if design.spec.single else needs[d]
            moves[d] = Move(switch if needs is leave else ~switch, lock)
            design.control(Control(verb, d, done, (moves[d],), role=role))
        design.control(Control(verb, 0, done, tuple(moves.values()), role=role))
