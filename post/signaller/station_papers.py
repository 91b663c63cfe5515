"""What a cabin has in hand beside its levers: slots, the station master's leave, and permits."""

from typing import Annotated

from msgspec import Meta, Struct

Name = Annotated[str, Meta(max_length=200)]
Line = Annotated[int, Meta(ge=0, le=100)]
"""Of a slot sheet. 0 where the exchange is not written down."""


class SlotCall(Struct, frozen=True):
    id: Name
    code: Name
    route: Name
    train: Name
    number: Line
    occupied: bool = False


class SlotAnswer(Struct, frozen=True):
    call: Name
    word: Name
    number: Line
    time: float


class SlotSpeech(Struct, frozen=True):
    """One cabin's open call and last answer about one track. It stands until it is changed."""

    speaker: int
    listener: int
    """Cabins, by their place from the left."""
    track: Name
    call: SlotCall | None = None
    answer: SlotAnswer | None = None


class SlotClaim(Struct, frozen=True):
    """One train's slot, from its A until its D or E, as one cabin has it."""

    route: str
    train: str
    occupied: bool = False
    behind: str = ""
    """With the cabin that asks this one: asked, given or over. Empty at the signal's cabin."""
    ahead: str = ""
    """With the one that this asks: unasked, asked, given, refused, ending or over. Or empty."""
    used: bool = False
    """The train has been seen on the route."""
    told: bool = False
    entered: bool = False
    """That has been heard from behind, and has been said onwards, by C."""
    ending: str = ""
    """D or E, once either has been said on one side."""
    written: bool = True


class Permit(Struct, frozen=True):
    """A leaf of the V.T. 427 book, or with no number, work that was begun without one."""

    number: int
    part: str
    name: str
    removes: bool = False
    seconds: float = 0.0
    stage: str = "asked"
    """asked, granted, signed or begun."""
    since: float = 0.0


class StationPapers(Struct, omit_defaults=True):
    """Stored with the cabin."""

    claims: list[SlotClaim] = []
    said: list[SlotSpeech] = []
    next_line: dict[str, int] = {}
    """By track: where its slot sheet has got to."""
    refused: dict[str, float] = {}
    """By route: when its slot was last refused."""
    leaves: list[tuple[str, str]] = []
    """Each a track and a train, for which the station master has given his word."""
    permits: list[Permit] = []
    permits_asked: int = 0
    booked_works: list[int] = []
    """Those of the plan's that have been asked for."""
    marks: dict[str, str] = {}
    """By lever: its wedge or its plate."""
    verified: list[str] = []
    """The routes that the station master has been over, for one train."""
    seals_broken: int = 0


class DeskView(Struct, frozen=True, omit_defaults=True):
    claims: tuple[SlotClaim, ...] = ()
    calling: tuple[SlotSpeech, ...] = ()
    ringing: tuple[SlotSpeech, ...] = ()
    permits: tuple[Permit, ...] = ()
    marks: dict[str, str] = {}
    verified: tuple[str, ...] = ()
    flags: dict[str, str] = {}
    """By signal that has been taken down: red or yellow."""
