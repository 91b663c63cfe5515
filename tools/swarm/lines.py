"""Draws a line: its system, its track, and each post's kind and fittings."""

from random import Random

from post.systems import SYSTEMS
from tools.swarm.case import Keys

_SECTIONS_KM = ((0.3, 0.4, 0.7), (0.3, 1, 2.5, 6), (1, 1.5, 2), (3, 4, 9))
_KINDS = [(name, track) for name, system in SYSTEMS.items() for track in system.formulas]
# Telephone block has no locks, and so the most rules to keep.
_KINDS += [("telephone", "double"), ("telephone", "single"), ("belgian-interlocked", "double")]


def draw_line(random: Random, temporary: bool) -> tuple[Keys, tuple[Keys, ...]]:
    name, track = random.choice(_KINDS)
    system = SYSTEMS[name]
    top: Keys = {"track": track, "system": name, "start": "08:00"}
    if formula := random.choice(system.formulas[track]):
        top["formula"] = formula
    if track == "single" and name.startswith("bmu"):
        top["reply_seconds"] = random.choice([30, 60, 90])
    top |= {key: random.choice(values) for key, values in system.options.items()}
    count, sign = random.choice([2, 3, 3, 3, 4, 4, 4, 5]), random.choice([1, 1, -1])
    sections, km, posts = random.choice(_SECTIONS_KM), 0.0, []
    for place in range(count):
        post = _post(random, top, place in (0, count - 1), temporary)
        posts.append({"name": "ABCDE"[place], "km": round(km, 1), **post})
        km += sign * random.choice(sections)
    return top, tuple(posts)


def _post(random: Random, top: Keys, at_end: bool, temporary: bool) -> Keys:
    post: Keys = {}
    station = not at_end and random.random() < 0.5
    wishes = {
        "signals": random.random() < 0.4 and "mechanical",
        "short_section": random.random() < 0.2,
        "preparation_treadle": random.random() < 0.2,
        "temporary": not at_end and temporary and random.random() < 0.7,
        "blocking": station and top["track"] == "double" and random.random() < 0.5 and "treadle",
    }
    if station:
        post["kind"] = "station"
    post |= {key: v for key, v in wishes.items() if v and key in SYSTEMS[top["system"]].fittings}
    coded = (top["system"], top["track"]) == ("bmu-coded", "double")
    if coded and "temporary" in post and random.random() < 0.5:
        post["formula"] = "b"
    return post
