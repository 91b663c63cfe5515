"""Plain current: one impulse, which nothing codes. Each track has a line of its own.

`+` runs with the trains of that track, and `-` against them.
"""

from msgspec.structs import replace

from post.apparatus.design import Design, Emitter
from post.phrases import Phrase
from post.relay.expr import Contact, Expr
from post.spec import opposite
from post.telegraph.signals import PLAIN, Selector

IMPULSE_MS = PLAIN["+"].ms


def _track(heading: int, sign: str) -> int:
    return heading if sign == "+" else opposite(heading)


def arriving(design: Design, side: int, sign: str, meaning: str) -> Contact:
    selector = Selector("a", PLAIN[sign].a, _track(opposite(side), sign))
    current = design.receiver(side, selector, f"Ligne.{sign}/{side}", Phrase(meaning))
    design.decoders[side, meaning] = current
    return current


def emit(design: Design, side: int, sign: str, feed: Expr) -> None:
    design.emitters.append(Emitter(side, replace(PLAIN[sign], track=_track(side, sign)), feed))
