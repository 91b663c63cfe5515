"""Draws a station's track plan for the lines that end at it. It may be one that cannot be built."""

from random import Random

from tools.swarm.case import Keys

_THROAT_M = (320, 620)
"""How far from each end of the station its links lie."""


def draw_station(random: Random, name: str, left: list[Keys], right: list[Keys]) -> Keys:
    """`left` and `right` are the tables of the lines on each side."""
    length = random.choice([1300, 1700, 2100, 2600])
    tracks = _main_tracks(random, length, _ends(left, "from", "to"), _ends(right, "to", "from"))
    for _ in range(random.choice([0, 1, 1, 2, 3])):
        local = {"from": _THROAT_M[1], "to": length - _THROAT_M[1]}
        kind = {"kind": "siding"} if random.random() < 0.2 else {}
        tracks.insert(random.randint(0, len(tracks)), local | kind)
    for number, track in enumerate(tracks, 1):
        track["name"] = str(number)
        inner = track["from"] <= _THROAT_M[1] and track["to"] >= length - _THROAT_M[1]
        if inner and length > 1400 and random.random() < 0.5:
            track["platform"] = [_THROAT_M[1] + 90, length - _THROAT_M[1] - 90]
    links = [*_feeders(random, length, tracks), *_crossovers(random, length, tracks)]
    station: Keys = {"name": name, "tracks": tracks}
    station["links"] = [link | {"name": str(number)} for number, link in enumerate(links, 11)]
    wishes = {
        "frame": random.random() < 0.2 and "electric",
        "signalling": random.random() < 0.3 and "two-position",
        "track_circuits": random.random() < 0.3,
    }
    return station | {key: value for key, value in wishes.items() if value}


def _ends(lines: list[Keys], upper: str, lower: str) -> list[str]:
    return [
        end
        for line in lines
        for end in ([""] if line["track"] == "single" else [f"{upper} ", f"{lower} "])
        for end in [end + line["name"]]
    ]


def _main_tracks(random: Random, length: int, left: list[str], right: list[str]) -> list[Keys]:
    tracks: list[Keys] = []
    while left or right:
        sides = {"left": left, "right": right}
        ends = {side: names.pop(0) for side, names in sides.items() if names}
        if len(ends) == 2 and ends["left"].split()[0] == ends["right"].split()[0]:
            right.insert(0, ends.pop("right"))
        reach = random.choice([_THROAT_M[0], length - _THROAT_M[1]])
        if "left" not in ends:
            tracks.append({"from": length - reach, "to": length, **ends})
        else:
            tracks.append({"from": 0, "to": length if "right" in ends else reach, **ends})
    if all(track["to"] - track["from"] <= _THROAT_M[0] for track in tracks):
        tracks[0] |= {"from": 0, "to": length}
    return tracks


def _feeders(random: Random, length: int, tracks: list[Keys]) -> list[Keys]:
    """A link from most of the free ends to another track."""
    links = []
    for track in tracks:
        for key, side, way in (("from", "left", -1), ("to", "right", 1)):
            short = track["to"] - track["from"] <= _THROAT_M[0]
            there = track[key] + way * random.choice([60, 100, 150, 200])
            others = [t for t in tracks if t is not track and t["from"] < there < t["to"]]
            if side not in track and others and (short or random.random() < 0.8):
                stub = 0 if short or random.random() < 0.7 else 25
                ends = (
                    [track["name"], track[key] - way * stub],
                    [random.choice(others)["name"], there],
                )
                links.append(_link(random, *ends))
    return links


def _crossovers(random: Random, length: int, tracks: list[Keys]) -> list[Keys]:
    links = []
    for _ in range(random.choice([0, 2, 4, 6])):
        near = random.randrange(_THROAT_M[0] + 10, _THROAT_M[1] - 60, 40)
        start = random.choice([near, length - near - 60])
        there = [t for t in tracks if t["from"] < start and start + 60 < t["to"]]
        if len(there) > 1:
            one, other = random.sample(there, 2)
            links.append(_link(random, [one["name"], start], [other["name"], start + 60]))
    return links


def _link(random: Random, one: list[object], other: list[object]) -> Keys:
    link: Keys = {"from": one, "to": other}
    if random.random() < 0.3:
        link["speed"] = random.choice([20, 60, 90])
    return link | ({"normal": "link"} if random.random() < 0.1 else {})
