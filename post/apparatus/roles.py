"""What indicators tell and what controls do, in terms that hold for every block system.

A system gives each of its own a role. Shared logic asks by role, and knows no system's colours.
"""

from enum import StrEnum, auto


class Fact(StrEnum):
    """An indicator's role: what is so while it shows one of its words, and not so otherwise."""

    SWITCHED_OUT = auto()
    SIGNAL_OPEN = auto()
    LEVER_PULLED = auto()
    OUTER_SIGNAL_OPEN = auto()  # the one before the distant
    BOARD_UP = auto()  # which says that the post is closed
    SET_FOR_SIDING = auto()
    BELL_RINGING = auto()

    # Where a train is announced to the post ahead, which releases the section behind it.
    AHEAD_BLOCKED = auto()
    ANNOUNCED = auto()
    RELEASE_UNLOCKED = auto()  # only where covering the train is what unlocks the release
    REPLY_HELD = auto()  # single track: the far end has answered this post's test
    REPLIES_BARRED = auto()  # single track: this post answers no test

    # Where the post ahead unblocks this one for each train.
    UNBLOCKED = auto()
    UNBLOCKING_USED = auto()
    UNBLOCKING_GIVEN = auto()  # to the post behind, which has not blocked itself again
    TRAIN_AWAITED = auto()  # none has passed since the last unblocking was given

    # Where the trains work the block themselves.
    AHEAD_OCCUPIED = auto()
    TRACK_FED = auto()


LOGGED = frozenset(
    {
        Fact.SIGNAL_OPEN,
        Fact.OUTER_SIGNAL_OPEN,
        Fact.BELL_RINGING,
        Fact.AHEAD_BLOCKED,
        Fact.ANNOUNCED,
        Fact.REPLY_HELD,
        Fact.UNBLOCKED,
        Fact.UNBLOCKING_GIVEN,
        Fact.TRAIN_AWAITED,
        Fact.TRACK_FED,
    }
)
"""A change in one of these is an event."""

SUMMARY = (
    Fact.SWITCHED_OUT,
    Fact.SIGNAL_OPEN,
    Fact.AHEAD_BLOCKED,
    Fact.ANNOUNCED,
    Fact.REPLY_HELD,
    Fact.UNBLOCKED,
    Fact.UNBLOCKING_GIVEN,
    Fact.TRAIN_AWAITED,
    Fact.TRACK_FED,
)
"""What sums up one direction at a post, in order."""


class Act(StrEnum):
    """A control's role. One that no shared rule concerns has none."""

    OPEN = auto()  # the signal, with or without its distant
    CLOSE = auto()
    SWITCH_OUT = auto()
    SWITCH_IN = auto()
    SET_FOR_SIDING = auto()

    ANNOUNCE = auto()  # for the first time, or again
    RELEASE = auto()  # or unblock the post behind
    RELEASE_ASIDE = auto()  # behind a train that is in the siding
    CANCEL_CONTINUITY = auto()  # unlock the release, though no train has been covered
    BAR_REPLIES = auto()
    ALLOW_REPLIES = auto()
    REBLOCK = auto()

    # Under a seal: do by hand what a current or a train should have done.
    FORCE_UNBLOCKED = auto()
    FORCE_BLOCKED = auto()
    FORCE_GIVEN = auto()
    FORCE_NOT_GIVEN = auto()
    FORCE_TRAIN_PASSED = auto()

    CALL_FOR_CURRENT = auto()
    WIND = auto()
