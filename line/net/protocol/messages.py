"""Every message on the broker. docs/protocol.md describes them for other languages."""

from typing import Annotated

from msgspec import Meta, Struct

from line.plan.model import Plan
from line.world.views import LinkView, WorldView
from post.signaller.books import Entry
from post.telegraph.signals import Signal
from post.telephone.speech import Speech
from post.views import Event, Outcome, Outlook, PostView, Report

Side = Annotated[int, Meta(ge=1, le=500)]
"""1 or 2 at a post, and from 3 up at a cabin."""
Count = Annotated[int, Meta(ge=0, le=2**53)]


class Memory(Struct, frozen=True):
    """The id of a post's store and its count of saves, by which a lost state is noticed."""

    store: str
    revision: Count


class Beat(Struct, tag="beat"):
    """From a post to the line, every heartbeat and whenever the report changes."""

    report: Report
    memory: Memory


class Offer(Struct, tag="offer"):
    """The line's answer to a beat that it cannot trust yet: it gives the post a stamp to echo."""

    plan: str
    memory: Memory | None = None


class Refusal(Struct, tag="refusal"):
    """Another process is already this post."""


class Claim(Struct, tag="claim"):
    """Between lines of one name. The lowest `since`, and then the lowest epoch, goes on."""

    since: Count


class Scene(Struct, tag="scene"):
    """From the line to a post, every heartbeat and whenever the outlook changes."""

    outlook: Outlook


class Current(Struct, tag="current", omit_defaults=True):
    """A pulse, tone or speech. To a post it has the outlook, so earlier treadles are felt first."""

    side: Side
    signal: Signal | Speech
    at: Count
    """When it began, on the sender's clock."""
    outlook: Outlook | None = None
    last: bool = False
    """It ends a bell code, so the receiver need not wait for a roll that may be late."""


class Hello(Struct, tag="hello"):
    wants_plan: bool = False
    entries_after: Count | None = None
    """Asks a post for the next page of its books."""


class Update(Struct, tag="update"):
    """To all watchers. With no view, the last one still holds."""

    post: PostView | None = None
    world: WorldView | None = None
    events: list[Event] = []
    dropped: dict[str, int] | None = None
    links: dict[str, LinkView] | None = None
    """From the line, by post: those that have changed."""


class Welcome(Struct, tag="welcome"):
    update: Update
    after: Count
    """The sequence number of the last update published."""
    plan: Plan | None = None
    entries: list[Entry] | None = None


class Command(Struct, tag="command", omit_defaults=True):
    words: Annotated[tuple[str, ...], Meta(min_length=1, max_length=200)]
    together: bool = False
    """It is one of several that are meant to happen at one instant."""


class Result(Struct, tag="result"):
    command: Count
    """The command's sequence number."""
    outcome: Outcome


Body = (
    Beat | Offer | Refusal | Scene | Current | Hello | Update | Welcome | Command | Result | Claim
)


class Message(Struct, omit_defaults=True):
    sender: Annotated[str, Meta(pattern=r"^(line|keeper|(post|client)/[a-z0-9_-]{1,48})\Z")]
    epoch: Count
    """Drawn at random each time a process starts."""
    seq: Count
    """Counts this sender's messages on this topic."""
    stamp: Count
    """The sender's clock, in milliseconds."""
    to: Count
    """The epoch of the receiver, or 0."""
    echo: Count
    """The latest stamp that the sender has had from the receiver."""
    body: Body
    held: Count = 0
    """How long the sender has had that stamp."""
