"""All that can happen on the line, outside its posts."""

from post.happenings import happening

READY = happening("train-ready", "train", "train {train} is ready at {post}")
LEFT = happening("train-left", "train", "train {train} has left {post}")
PASSED = happening("train-passed", "train", "train {train} has passed {post}")
STANDS = happening("train-stands", "train", "train {train} stands at the signal of {post}")
CALLS = happening("train-calls", "train", "train {train} calls at {post}")
IN_SIDING = happening("train-in-siding", "train", "train {train} is in the siding at {post}")
AT_WORK = happening("train-at-work", "train", "train {train} is at work in the section")
SHUNTS_OUT = happening(
    "train-shunts-out", "train", "train {train} shunts from {post} into the section to {towards}"
)
SHUNTED_BACK = happening("train-shunted-back", "train", "train {train} has shunted back to {post}")
SEES_FLAG = happening("train-sees-flag", "train", "train {train} brakes for a red flag at km {km}")
SEES_OBSTACLE = happening(
    "train-sees-obstacle", "train", "train {train} brakes for an obstacle at km {km}"
)
DETONATOR = happening("train-detonator", "train", "train {train} explodes a detonator at km {km}")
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
GIVES_WAY = happening("train-gives-way", "train", "train {train} waits at {post} for train {other}")
COMES_BY = happening("train-comes-by", "timing", "train {train} is at {post} {how}")
LEAVES_BY = happening("train-leaves-by", "timing", "train {train} leaves {post} {how}")
"""Both have `booked`, a line time, and `late`, in seconds. `post` may be a halt."""
WHISTLES = happening("train-whistles", "train", "train {train} whistles at {post} for {way}")
STANDS_AT = happening("train-stands-at", "train", "train {train} stands at signal {name} of {post}")
WRONG_ROUTE = happening(
    "train-wrong-route",
    "train",
    "the driver of train {train} telephones from signal {name} of {post}: route {route} is not the "
    "way to {to}",
)
NO_ROOM = happening(
    "train-too-long",
    "train",
    "the driver of train {train} telephones from signal {name} of {post}: the train is too long "
    "for route {route}",
)
ASTRAY = happening(
    "train-astray", "train", "train {train} has taken the wrong way at {post}, and makes for {to}"
)
STRANDED = happening("train-stranded", "train", "train {train} has no way on from {post}")
TURNED = happening("train-turned", "train", "train {train} turns round at {post}")
REVERSES = happening("train-reverses", "train", "train {train} stops at {post}, to shunt back")
SHUNTED = happening("train-shunted", "train", "train {train} is on track {track} of {post}")
UNCOUPLED = happening(
    "train-uncoupled", "train", "the engine of train {train} is uncoupled at {post}"
)
COUPLED = happening("train-coupled", "train", "the engine of train {train} has run round at {post}")
NO_WAY_ROUND = happening(
    "train-no-way-round", "train", "the engine of train {train} cannot run round at {post}"
)
END_ARM = happening(
    "train-end-arm",
    "train",
    "train {train} has stopped at {post} for the end-of-route arm, and goes on at sight",
)
THREW = happening("train-trailed", "train", "train {train} has trailed points {link} of {post}")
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
STRUCK = happening("obstacle", "hazard", "train {one} has struck the obstacle at km {km}")

COLLISION_AT = happening(
    "collision-in-station", "hazard", "trains {one} and {other} have collided at {post}"
)
MOVED_UNDER = happening(
    "points-moved", "hazard", "points {link} of {post} have moved under train {one}"
)
TRAILED = happening(
    "points-trailed", "hazard", "train {one} has run through points {link} of {post}"
)
BARRIER_OPEN = happening(
    "level-crossing-open",
    "hazard",
    "train {one} is on level crossing {link} of {post}, which is open to the road",
)
BRIDGE_OPEN = happening(
    "bridge-open", "hazard", "train {one} is on swing bridge {link} of {post}, which is not closed"
)
THROWN = happening(
    "points-thrown", "hazard", "points {link} of {post} have moved while they were locked"
)
NOBODY = happening(
    "sensor-unexpected", "notice", "a sensor of {post} has felt a train where none was known"
)
TOO_FAST = happening(
    "link-too-fast",
    "hazard",
    "train {one} has taken link {link} of {post} at {speed} km/h, where {limit} is allowed",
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
