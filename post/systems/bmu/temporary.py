"""Posts that can be switched out of the block.

Sheets 317 943-13; 317 944-11, -13, -21; 317 954-7, -16.
"""

from post.phrases import Phrase, phrase
from post.relay.expr import NEVER, Contact, Expr
from post.spec import opposite
from post.systems.bmu.direction import DirectionRelays, vibrated
from post.systems.switching import switch_controls
from post.telegraph.coded import CodedPort


def passed_on(track: DirectionRelays, heard: Expr, name: str, what: Phrase) -> Expr:
    """Hold a signal heard on a switched-out track until the sender beyond is free (ours)."""
    if not track.spec.temporary or track.spec.single:
        return NEVER
    circuit = track.design.circuit
    held = circuit.relay(
        f"M.{name}.{track.d}",
        phrase("{what} waits to be passed on", what=what),
        phrase("{what} is not being passed on", what=what),
    )
    circuit.wire(held, (heard | held) & track.out & ~Contact(f"C.{name}.{track.d}"))
    return held & ~heard


def temporary(tracks: dict[int, DirectionRelays]) -> None:
    design = tracks[1].design
    spec = design.spec
    leave = {}
    for d, track in tracks.items():
        idle = ~track.announced & track.released & track.white
        # Joining the wires would carry replies past a reversed blocking switch.
        leave[d] = idle & (~Contact(f"Bloc.{d}") if spec.single else track.levers.arm)
    switch_controls(design, {d: track.out for d, track in tracks.items()}, leave)

    both = tracks[1].out & tracks[2].out
    if spec.single or (not vibrated(spec) and spec.bypass == "a"):
        design.output("joined", 0, both)
    elif not vibrated(spec):
        for side, port in tracks[1].ports.items():
            other = tracks[1].ports[opposite(side)]
            assert isinstance(port, CodedPort) and isinstance(other, CodedPort)
            port.repeat(other, both)
