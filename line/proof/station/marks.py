"""What the proof knows beside the circuit's elements: where trains are, and what has failed."""

from line.proof.station.frames import Frames
from post.relay.expr import Contact, Expr
from post.station.contacts import arm
from post.station.locks import lever
from post.station.routes import Route

FAILED = Contact("?failed")


def failed_in(cabin: int) -> Contact:
    return Contact(f"?failed in {cabin}")


def on(route: str) -> Contact:
    """A train has passed the route's signal, and has not reached its treadle."""
    return Contact(f"?on {route}")


def used(signal: str) -> Contact:
    """A train has passed since its lever was last put back."""
    return Contact(f"?used {signal}")


def under(link: str, over: bool) -> Contact:
    """A train is on these points or this gate, which lay so when it came."""
    return Contact(f"?under {over} {link}")


def backing(signal: str) -> Contact:
    """A train has drawn ahead to be set back, and the station master has not said that it is in."""
    return Contact(f"?backing {signal}")


def opened(frames: Frames, route: Route) -> Expr:
    return frames.path(route.cabins[0], arm(route.signal) & lever(route.name))


def admits(frames: Frames, route: Route) -> Expr:
    return opened(frames, route) & ~used(route.signal)
