"""What a signaller knows of each section that ends at the post, from the book and the window."""

from collections.abc import Iterator
from typing import Literal

from msgspec import Struct

from post.phrases import term
from post.spec import DIRECTIONS, Spec, opposite
from post.telephone.bell_codes import BELL_CODES
from post.telephone.speech import Answer, Call, Held, Mark, Unsealed
from post.views import Sighting
from post.words import fold

ANY = ""
"""In place of a train that was seen: the section was then known to be empty."""


class Claim(Struct):
    """A movement that has been given the section, and has not been reported out of it."""

    train: str
    inbound: bool
    since: float
    stage: Literal["granted", "entered", "left"] = "granted"
    kind: str = "train"
    told: bool = False
    """The far end knows that it has entered."""
    excused: bool = False
    """A Kr stands for its D."""
    resumed: bool = False
    """It was given the section while this post was closed."""
    by_bell: bool = False
    """A bell has told of it, so its train may have another name."""
    unblocked: bool = False
    """The instrument has been worked for it."""
    withdrawn: bool = False
    """It was resumed, the post behind has since ended it, and the post ahead must be told."""
    used: bool = False
    """It is a shunt, and its train has been seen to go out."""
    after: "Claim | None" = None
    """The train that it crosses, once that is struck out. Cancelling this one brings it back."""

    def is_for(self, train: Sighting) -> bool:
        named = self.train in BELL_CODES or fold(self.train) == fold(train.train)
        # One that starts from here only shares its number with one that was under way.
        named &= not (self.resumed and train.place == "waiting")
        return named and train.works == (self.kind == "works")


class Rung(Struct):
    """A bell code that has not been answered."""

    code: str
    time: float
    tries: int = 0


class Asked(Struct):
    """How the last call from this end went."""

    code: str
    agreed: bool
    time: float
    turn: int


class End(Struct):
    """This post's end of one track of one section: who has it, and the calls about it."""

    side: int
    track: int
    by_telephone: bool
    claims: list[Claim] = []
    """In the order in which they have the section."""
    sent: Mark | None = None
    seen: list[Mark] = []
    obstructed: str = ""
    """A train that came out without its tail lamp."""
    wrong_line: list[str] = []
    calling: Call | None = None
    called_in_turn: int = 0
    ringing: Call | None = None
    rung_in_turn: int = 0
    answered: Answer | None = None
    asked: Asked | None = None
    doubts: int = 0
    """How often the far end has said that all is well while the instruments say otherwise."""
    moved: float = 0.0
    """When the instruments last changed, so that an answer from before then proves nothing."""
    proved: bool = False
    """A release has come since the section went on telephone block."""
    unblock: bool = False
    forgot: bool = False
    closing: bool = False
    closing_since: float = 0.0
    reopening: bool = False
    switched_out: bool = False
    """The circuit goes past this post."""
    gone_on: list[Mark] = []
    """The trains that had gone by into this section when the post closed."""
    bell_rung: Rung | None = None
    bell_asked: str = ""
    """The last code that asked for the line. Its answer counts, whatever was rung since."""
    bell_heard: Rung | None = None
    by_bell: bool = False
    """Both ends have agreed that the telephone is out of order."""
    refused_at: float | None = None
    given_up: Call | None = None
    """A call that was hung up, and may have been answered all the same."""
    untold: bool = False
    """The far end has not yet shown that it has heard this end's last change."""
    reported: tuple[Held, ...] | None = None
    """The answer to RS, until the other neighbour has given one too."""
    unsealed: tuple[Unsealed, ...] = ()
    unsealed_there: tuple[Unsealed, ...] = ()
    out_of_order: bool = False
    """This neighbour has been told that the telephone on the other side is dead."""

    def claim(self, train: str) -> Claim | None:
        return next((each for each in self.claims if each.train == train), None)

    def asked_again(self, train: str) -> Claim | None:
        """An unused permission whose B may have been lost, where bells hide the train's number."""
        unused = (
            c for c in self.claims if c.inbound and c.stage == "granted" and c.kind == "train"
        )
        return next((c for c in unused if c.by_bell or train in BELL_CODES), None)

    def has_seen(self, train: str, since: float) -> bool:
        return any(mark.train in (train, ANY) and mark.time >= since for mark in self.seen)

    @property
    def permission(self) -> Claim | None:
        """What lets the next train in from this end."""
        for claim in () if self.obstructed else self.claims:
            if not claim.inbound and claim.stage == "granted" and claim.kind != "shunt":
                return None if claim.withdrawn else claim
            # A post that has reopened may not have seen the train that was crossed.
            if not (claim.resumed and claim.excused):
                break
        return None

    @property
    def accepted(self) -> Claim | None:
        """The train that has been given B from this end, if nothing else has the section."""
        states = [(claim.inbound, claim.kind, claim.stage) for claim in self.claims]
        return self.claims[0] if states == [(True, "train", "granted")] else None

    def permits(self, train: Sighting) -> bool:
        return (claim := self.permission) is not None and claim.is_for(train)

    @property
    def wrong_way(self) -> bool:
        """Trains that leave by it run on the wrong line."""
        return self.track == opposite(self.side)

    @property
    def governed(self) -> bool:
        """It is on telephone block, or about to be."""
        if self.by_telephone:
            return True
        if self.calling is not None and self.calling.code == "TB":
            return True
        return self.ringing is not None and self.ringing.code == "TB"

    @property
    def state(self) -> str:
        if not self.by_telephone:
            return "normal"
        if self.obstructed or any(c.stage != "granted" or c.kind == "shunt" for c in self.claims):
            return "occupied"
        return "granted" if self.claims else "clear"


STATES = (term("normal"), term("clear"), term("granted"), term("occupied"))


class Ends:
    """Finds a post's ends by side and track, or by the direction of the trains that use them."""

    def __init__(self, spec: Spec, ends: list[End]) -> None:
        self._single, self._all = spec.single, tuple(ends)
        self._ends = {(end.side, end.track): end for end in ends}
        self._ahead = {d: self.get(d, d) for d in DIRECTIONS}
        self._behind = {d: self.get(opposite(d), d) for d in DIRECTIONS}

    def __iter__(self) -> Iterator[End]:
        return iter(self._all)

    def get(self, side: int, track: int) -> End | None:
        return self._ends.get((side, 0 if self._single else track))

    def ahead(self, direction: int, wrong_line: bool = False) -> End | None:
        return self._behind.get(opposite(direction)) if wrong_line else self._ahead.get(direction)

    def behind(self, direction: int, wrong_line: bool = False) -> End | None:
        return self._ahead.get(opposite(direction)) if wrong_line else self._behind.get(direction)

    def beyond(self, end: End) -> End | None:
        """The same track on the other side of the post."""
        return self.get(opposite(end.side), end.track)

    def on(self, side: int) -> list[End]:
        return [end for end in self if end.side == side]


def fresh_ends(spec: Spec, by_telephone: bool) -> list[End]:
    tracks = (0,) if spec.single else (1, 2)
    return [End(side, track, by_telephone) for side in spec.sides for track in tracks]
