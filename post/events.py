"""All that can happen at a post.

A note under a happening names the arguments that it has besides those in its template. Those are
plain data, for programs. A `direction`, `track` or `count` is 0 where there is none.
"""

from post.happenings import happening

# What the signaller does, apart from telephoning.
WORKED = happening("worked", "action", "{what}")
"""`verb` and `direction` name the control, and `count` is what its counter now reads."""
HOLDS = happening("holds", "action", "holds {control}")
LETS_GO = happening("lets-go", "action", "lets go of {control}")
"""Both have `verb` and `direction`."""
BY_ROBOT = happening("by-robot", "action", "is worked by a robot")
BY_HAND = happening("by-hand", "action", "is worked by hand")
RENUMBERED = happening("renumbered", "action", "turned the book to line {line}")
CALLED_OUT = happening("called-out", "action", "called train {train} out of the siding")
SENT_AT_SIGHT = happening(
    "sent-at-sight", "action", "sent train {train} past the signal, at sight, on a written order"
)
SENT_VERBALLY = happening(
    "sent-verbally", "action", "sent train {train} past the failed signal, on verbal authority"
)
SENT_WRONG_LINE = happening(
    "sent-wrong-line", "action", "sent train {train} along the wrong line, by hand signal"
)
"""The four orders to a driver have `direction`."""

SENT_PAST = happening(
    "sent-past", "action", "sent train {train} past signal {name}, at sight, on a written order"
)

# A cabin's frame.
ASPECT = happening("aspect", "indication", "signal {name} shows {shows}")
"""`word`, the aspect that `shows` translates."""
ROUTE_FREED = happening("route-freed", "indication", "route {route} is free")

# The instrument and its wires.
INDICATION = happening("indication", "indication", "{what} {shows}")
"""`indicator`, `direction` and `word`, such as "signal", 1 and "open"."""
SENT = happening("sent", "sent", "sent {signal} on side {side}")
FELT = happening("felt", "felt", "felt {signal} on side {side}")
"""Both have `ms`."""
DECODED = happening("decoded", "decoded", "{what}")
"""`side`, and `meaning`, the word that `what` translates."""

# The telephone. All have `side`. Those about a formal message have `track`, `code` and `train`.
CALLS = happening("calls", "telephone", "calls {call}: {meaning}")
IS_CALLED = happening("is-called", "telephone", "is called by {speaker}, {call}: {meaning}")
ANSWERS = happening("answers", "telephone", "answers {answer} to {call}")
HEARS_ANSWER = happening("hears-answer", "telephone", "hears {speaker} answer {answer} to {call}")
SAYS = happening("says", "telephone", "says: {talk}")
HEARS_TALK = happening("hears-talk", "telephone", "hears {speaker}: {talk}")
HANGS_UP = happening("hangs-up", "telephone", "hangs up")
FINDS_DEAD = happening("finds-dead", "telephone", "finds the telephone dead")
HEARS_UNSEALED = happening("hears-unsealed", "telephone", "hears that {speaker} has broken a seal")
HEARS_RESEALED = happening(
    "hears-resealed", "telephone", "hears that {speaker} has had its seals replaced"
)

# The bell codes. All have `side` and `track`. `code` and `answer` are the keys of BELL_CODES
# that `name` and `reply` translate.
RINGS = happening("rings", "telephone", "rings {name}: {meaning}")
HEARS_RING = happening("hears-ring", "telephone", "hears the bell ring {name}. {meaning}")
RINGS_ANSWER = happening("rings-answer", "telephone", "answers {name} on the bell with {reply}")
HEARS_RING_ANSWER = happening(
    "hears-ring-answer", "telephone", "hears the bell answer {name} with {reply}"
)
HEARS_NO_CODE = happening(
    "hears-no-code", "telephone", "hears {rolls} on the bell, which is no code"
)

# Between the cabins of a station. All have `cabin`, `code`, `train`, `onto` and `meaning`.
SLOT_CALLS = happening("slot-calls", "telephone", "calls {cabin}, {code} {train}: {meaning}")
SLOT_IS_CALLED = happening(
    "slot-is-called", "telephone", "is called by {cabin}, {code} {train}: {meaning}"
)
SLOT_ANSWERS = happening(
    "slot-answers", "telephone", "answers {answer} to {code} {train}, track {onto}"
)
SLOT_HEARS_ANSWER = happening(
    "slot-hears-answer",
    "telephone",
    "hears {cabin} answer {answer} to {code} {train}, track {onto}",
)
MASTER = happening("station-master", "action", "{what}")
PERMIT = happening("permit", "action", "{what}")
"""`stage`, and `number`, which is 0 for work with no permit."""
SHOWS = happening("frame-shows", "indication", "{what} {name} now shows {shows}")
"""A bell, a supply or the like, of a frame. `word` is what `shows` translates."""

# What goes wrong.
REFUSAL = happening("refusal", "refusal", "{why}")
"""`command`, the words that were refused, and `warning`, 1 if only `carefully` held them back."""
BREACH = happening("breach", "breach", "against the rules: {deed}, although {why}")
"""`command`, the words that were obeyed."""
ROBOT_CANNOT = happening("robot-cannot", "mistake", "the robot cannot {command}: {why}")
ROBOT_STOPPED = happening("robot-stopped", "mistake", "the robot cannot go on: {error}")
FAULT = happening("post-fault", "fault", "fault: {what}")
"""`part`, `which` and `how`, as in `post.views.Failure`."""
REPAIRED = happening("post-repaired", "fault", "repaired")
CAME_UP_BLOCKED = happening("came-up-blocked", "notice", "{why}")

HEARD_ON_THE_BELL = frozenset(each.id for each in (HEARS_RING, HEARS_RING_ANSWER, HEARS_NO_CODE))
HEARD = HEARD_ON_THE_BELL | {
    each.id for each in (IS_CALLED, HEARS_ANSWER, HEARS_TALK, HEARS_UNSEALED, HEARS_RESEALED)
}
"""The ids of all that a post hears from a neighbour, by telephone or by bell."""
