"""What is said on a telephone circuit."""

from typing import Annotated

from msgspec import Meta, Struct

LONGEST_TALK = 200
Short = Annotated[str, Meta(max_length=80)]
Number = Annotated[int, Meta(ge=1, le=100)]


class Mark(Struct, frozen=True):
    """A train and when it went by, so that a number used again misleads nobody."""

    train: Short
    time: float
    goods: bool = False


class Call(Struct, frozen=True):
    id: Short
    code: Short
    train: Short
    number: Number
    """The line of the caller's book."""
    time: float
    sent: Mark | None = None
    """The train that the caller has sent into the section."""
    received: Mark | None = None
    """The last that it has seen come out."""


class Held(Struct, frozen=True):
    """A line of the speaker's book that is still open, as told to a post that reopens."""

    track: int
    train: Short
    coming: bool
    """Towards the listener."""
    since: float
    kind: Short = "train"
    excused: bool = False
    wrong_line: bool = False


class Unsealed(Struct, frozen=True):
    field: Short
    reason: Short
    time: float


class Answer(Struct, frozen=True):
    call: Short
    word: Short
    number: Number
    time: float
    sent: Mark | None = None
    after: Mark | None = None
    """To RS: the opposing train that `sent` waits for, under a Kr."""
    held: tuple[Held, ...] | None = None
    """To RS: all that has the line, in order. If it is there, it stands for `sent` and `after`."""


class Speech(Struct, frozen=True, tag="speech"):
    """Each holds the speaker's open call and last answer, so that losing one loses nothing."""

    speaker: Short
    track: Annotated[int, Meta(ge=0, le=2)]
    """Each track of a double line has its circuit. 0 is for single track, and for free talk."""
    call: Call | None = None
    answer: Answer | None = None
    rings: bool = False
    """The far instrument is to show that it has heard."""
    talk: Annotated[str, Meta(max_length=LONGEST_TALK)] = ""
    waiting: float | None = None
    """On single track: since when a train has waited to come the listener's way."""
    unsealed: tuple[Unsealed, ...] = ()
    """The seals that are broken on the speaker's instrument for this section."""
