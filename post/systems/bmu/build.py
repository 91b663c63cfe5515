"""Puts a BMU post together from its parts (the general arrangement: sheet 317 943-6)."""

from post.apparatus.design import Control, Design
from post.apparatus.roles import Fact
from post.phrases import phrase, term
from post.relay.expr import ALWAYS, NEVER, Expr, parallel
from post.spec import DIRECTIONS, Spec, opposite
from post.systems.bmu.arrival import announcement_bell, arrival
from post.systems.bmu.departure import departure, release_bell
from post.systems.bmu.direction import DirectionRelays, vibrated
from post.systems.bmu.head_on import head_on
from post.systems.bmu.temporary import passed_on, temporary
from post.systems.signals import frame
from post.systems.switching import switches
from post.telegraph.coded import CodedPort
from post.telegraph.port import Port
from post.telegraph.vibrated import VibratedPort


def design(spec: Spec) -> Design:
    post = Design(spec)
    out = switches(post)
    ports = {side: _port(post, side, ~(out[1] & out[2])) for side in spec.sides}
    hush = post.circuit.button("Bp.Sn", phrase("the hush button"))
    post.control(Control(term("hush"), 0, phrase("hushed the bell"), button=hush))
    tracks = {
        d: DirectionRelays(
            post,
            d,
            ports,
            frame(post, d, home=not spec.departs(d), rest_open=spec.rests_open),
            hush,
            out[d],
        )
        for d in DIRECTIONS
    }
    bells = [bell for d in DIRECTIONS for bell in _direction(tracks[d], tracks[opposite(d)])]
    post.indicate(
        term("bell"), 0, term("silent"), {term("ringing"): parallel(bells)}, Fact.BELL_RINGING
    )
    if spec.temporary:
        temporary(tracks)
    for port in ports.values():
        port.finish()
    return post


def _port(post: Design, side: int, in_service: Expr) -> Port:
    spec = post.spec
    if not vibrated(spec):
        return CodedPort(post, side, in_service)
    prefix = "Cp.C." if spec.formula == "pre-1959" else "Cp."
    return VibratedPort(post, side, timer_prefix=prefix, interlocked=spec.single)


def _direction(track: DirectionRelays, other: DirectionRelays) -> list[Expr]:
    """Wire one direction, and return the paths that ring its bells."""
    post, spec, d = track.design, track.spec, track.d
    announcement: Expr = NEVER
    release: Expr = NEVER
    bells = []
    if spec.arrives(d):
        announcement = track.behind.heard(
            track.code("announce"), f"An.{d}", term("an announcement")
        )
    if spec.departs(d):
        release = track.ahead.heard(track.code("release"), f"L.{d}", term("a release"))
        reply = head_on(track, other) if spec.single else ALWAYS
        departure(
            track, release, reply, passed_on(track, announcement, "An", phrase("an announcement"))
        )
        bells.append(release_bell(track))
        # What this signaller would tell a neighbour who asks whether a train is on its way.
        post.output("blocked", d, ~track.released)
    if spec.arrives(d):
        arrival(track, announcement, passed_on(track, release, "L", phrase("a release")))
        bells.append(announcement_bell(track, announcement))
    return bells
