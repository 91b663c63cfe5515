"""All that can happen on the line, outside its posts."""

from post.happenings import happening

READY = happening("train-ready", "train", "train {train} is ready at {post}")
LEFT = happening("train-left", "train", "train {train} has left {post}")
PASSED = happening("train-passed", "train", "train {train} has passed {post}")
STANDS = happening("train-stands", "train", "train {train} stands at the signal of {post}")
CALLS = happening("train-calls", "train", "train {train} calls at {post}")
IN_SIDING = happening("train-in-siding", "train", "train {train} is in the siding at {post}")
AT_WORK = happening("train-at-work", "train", "train {train} is at work in the section")
DRAWN_IN = happening(
    "train-drawn-in", "train", "train {train} is drawn off the wrong line at {post}"
)
ON_BOARD = happening(
    "train-on-board", "train", "train {train} passes {post} on its board: post closed"
)
WAITED = happening(
    "train-waited", "train", "train {train} has waited its time, and goes on at sight from {post}"
)
DIVIDED = happening(
    "train-divided", "train", "train {train} has divided: its last wagons stay in the section"
)
HELD_BACK = happening("train-held-back", "train", "train {train} must wait at {post}: {why}")
ARRIVED = happening("train-arrived", "arrival", "train {train} has arrived at {post}")
OVERRAN = happening(
    "train-overran", "overrun", "train {train} has passed the closed signal of {post}"
)
CAB_WARNING = happening("cab-warning", "cab", "train {train} has a cab warning at {where}")
CAB_CLEAR = happening("cab-clear", "cab", "train {train} is given clear at {where}")

HEAD_ON = happening(
    "head-on",
    "hazard",
    "trains {one} and {other} are running towards each other between {first} and {last}",
)
FOLLOWING = happening(
    "following",
    "hazard",
    "trains {one} and {other} are both in the section between {first} and {last}",
)
COLLISION = happening(
    "collision", "hazard", "trains {one} and {other} have collided short of {post}"
)

FAULT = happening("line-fault", "fault", "{statement}")
"""A fault statement has been carried out. Statements are the same in every language."""
REPAIR = happening("line-repair", "fault", "{statement}")
ACTION = happening("line-action", "action", "{statement}")

ON_THE_LINE = happening("post-heard", "health", "is on the line")
SILENT = happening("post-silent", "health", "has been silent for {seconds} s")
TOO_SLOW = happening("post-too-slow", "health", "is on too slow a link: {trip} ms there and back")
PAUSED = happening(
    "line-paused", "health", "the line was paused for {seconds} s: its clock stood still"
)
