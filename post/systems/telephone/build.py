"""Its posts have no instrument: nothing locks the signals, and no treadle closes them."""

from post.apparatus.design import Control, Design, Move
from post.apparatus.roles import Act, Fact
from post.phrases import phrase, term
from post.relay.expr import ALWAYS, Contact, series
from post.spec import DIRECTIONS, Spec
from post.systems.signals import Frame, frame, siding, work
from post.systems.switching import left_empty, switches


def design(spec: Spec) -> Design:
    post = Design(spec, conductors="", telephone="always")
    out = switches(post, whole_post=True)[1]
    frames = [frame(post, d, home=not spec.departs(d)) for d in DIRECTIONS]
    for levers in frames:
        work(post, levers, ALWAYS, ALWAYS)
        if spec.has_siding:
            siding(post, levers.direction)
    if isinstance(out, Contact):
        _switch(post, out, frames)
    return post


def _switch(post: Design, out: Contact, frames: list[Frame]) -> None:
    """A post that closes leaves its signals open, and finds them so when it reopens."""
    pulls = [Move(lever) for each in frames for lever in (each.lever, each.distant_lever)]
    leave = Move(out, series(left_empty(post, d) for d in DIRECTIONS))
    for d in (0, *DIRECTIONS):
        post.control(
            Control(
                term("switch-out"), d, phrase("switched out"), (*pulls, leave), role=Act.SWITCH_OUT
            )
        )
        post.control(
            Control(term("switch-in"), d, phrase("switched in"), (Move(~out),), role=Act.SWITCH_IN)
        )
    for levers in frames:
        # It stays up until the signal is put back: an arm left open says nothing of the section.
        board = post.circuit.mechanism(
            f"Écriteau.{levers.direction}",
            phrase("the board says: post closed"),
            phrase("the board is down"),
        )
        post.circuit.wire(board, out | board & levers.lever)
        post.indicate(
            term("board"), levers.direction, term("down"), {term("up"): board}, Fact.BOARD_UP
        )
        post.output("board", levers.direction, board)
