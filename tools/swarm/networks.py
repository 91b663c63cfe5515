"""Draws a network: its stations, its lines with the features of any line, and trains across it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from random import Random
from types import MappingProxyType

from line.drill.statements import is_sound
from line.plan.locking_table import rows_of
from line.plan.model import Plan
from line.plan.track import highest_clock
from post.cabin.commands import fault_menu, for_line
from post.cabin.spec import CabinSpec
from post.station.station import station_of
from post.views import clock_text
from post.words import BadInput
from tools.swarm import features
from tools.swarm.case import JOIN_DIRECTLY, Case, Deed, Keys
from tools.swarm.features import Draft, statement
from tools.swarm.lines import draw_line
from tools.swarm.stations import draw_station

_OF_A_LINE = (
    *(features.crocodiles, features.closing_hours, features.few_roads, features.mid_line_starts),
    *(features.sidings, features.stops_and_lengths, features.works_trains, features.long_trains),
    *(features.fog, features.switching, features.wrong_line, features.shunts, features.crossings),
    *(features.bell_codes, features.seals, features.faults, features.person),
    features.speed_limits,
)
_WITH_MORE = (features.shunting_trains, features.obstacles)
_SAFE_FAULTS = {
    "points": ("dead", "stuck"),
    "bolt": ("dead",),
    "bar": ("stuck",),
    "lock": ("stuck",),
    "track-circuit": ("stuck",),
    "signal": ("dead",),
    "treadle": ("dead",),
    "relay": ("dead",),
}


class NetworkDraft:
    """A network being drawn, once its lines and stations stand."""

    def __init__(self, case: Case, random: Random, lines: list[Draft]) -> None:
        self.case, self.random, self.plan = case, random, case.plan()
        self.span = max(line.span for line in lines)
        self.cabins = list(self.plan.joins.cabins.values())
        self.trains = [train for line in lines for train in line.trains]
        self.booked: list[Keys] = []
        self.deeds = [
            Deed(at, self._at_a_cabin(name, text))
            for line, name in zip(lines, (each.name for each in self.plan.lines), strict=True)
            for at, text in line.deeds
        ]
        for train in self.trains:
            self.route(train)

    def moment(self) -> int:
        return self.random.randint(0, self.span)

    def do(self, at: int, text: str) -> None:
        self.deeds.append(Deed(at, text))

    def route(self, train: Keys, more: Callable[[], Keys] = dict) -> None:
        """Give it a destination, and whatever `more` draws, if there is a way for that."""
        ends = [post.name for post in self.plan.posts if post.kind != "plain"]
        for _ in range(8) if "works" not in train else ():
            wish = train | {"to": self.random.choice(ends)} | more()
            if self.plan.cabin(self.plan.index(wish["from"])):
                wish.pop("direction", None)
                if self.random.random() < 0.6:
                    wish |= {"from": self.random.choice(ends), "stops": [], "sidings": []}
            if self.random.random() < 0.1:
                del wish["to"]
            if is_sound(self.plan, _statement(wish)):
                train.clear()
                train |= wish
                return

    def _at_a_cabin(self, line: str, text: str) -> str:
        """A statement for one line by itself, as the network takes it."""
        own = [each for each in self.cabins if line in each.places]
        for cabin in own:
            text = re.sub(rf"\b{cabin.plan.name}\b", cabin.name, text)
        words = text.split()
        if words[0] in ("protect", "flag") or words[1:2] == ["obstacle"]:
            place = 1 + (words[1] in ("obstacle", "off"))
            return " ".join((*words[:place], line, *words[place:]))
        if words[0] == "limit" and words[1] != "off":
            return " ".join(("limit", line, *words[1:]))
        for cabin in own:
            port, name = cabin.ports[cabin.places[line]], cabin.name
            if words[:2] == ["try", name]:
                return " ".join(("try", name, *for_line(port, words[2:])))
            if words[:3] == ["try", "fault", name] and words[3] != "power":
                return " ".join((*words[:3], *for_line(port, ["fault", *words[3:]])[1:]))
        return text


def _statement(train: Keys) -> str:
    keys = {key: value for key, value in train.items() if key != "railcar"}
    return statement(keys) + " railcar" * ("railcar" in train)


def crowd(draft: NetworkDraft) -> None:
    """More trains than the stations have tracks for."""
    ends = [post.name for post in draft.plan.posts if post.kind == "terminal"] or draft.plan.names
    for number in range(61, 61 + draft.random.choice([3, 3, 8])):
        train: Keys = {"number": str(number), "from": draft.random.choice(ends)}
        draft.route(train := train | {"at": draft.random.randint(0, 300)})
        draft.trains.append(train)


def booked_tracks(draft: NetworkDraft) -> None:
    def call() -> Keys:
        cabin = draft.random.choice(draft.cabins).plan
        return {"calls": [{"at": cabin.name, "track": draft.random.choice(cabin.tracks).name}]}

    for train in draft.trains:
        draft.route(train, call)


def ways_round(draft: NetworkDraft) -> None:
    """Which makes many turn round."""
    for train in draft.trains:
        draft.route(train, lambda: {"via": [draft.random.choice(draft.plan.names)]})


def cabin_timetable(draft: NetworkDraft) -> None:
    for train in [each for each in draft.trains if is_sound(draft.plan, _statement(each))][::2]:
        keys = {key: value for key, value in train.items() if key != "at" and value}
        leaves = {"departs": clock_text(8 * 3600 + train["at"] + draft.moment())}
        keys |= {"calls": [call | leaves for call in train.get("calls", ())]}
        draft.booked.append(keys | {"departs": clock_text(8 * 3600 + train["at"] + 30)})
        draft.trains.remove(train)


def frame_faults(draft: NetworkDraft) -> None:
    for _ in range(draft.random.choice([1, 2, 4])):
        cabin, part = draft.random.choice(draft.cabins), draft.random.choice([*_SAFE_FAULTS])
        own = [each for each in fault_menu(cabin) if len(each) == 3 and each[1] not in cabin.places]
        if faults := [f for f in own if f[0] == part and f[2] in _SAFE_FAULTS[part]]:
            fault, at = " ".join(draft.random.choice(faults)), draft.moment() // 2
            draft.do(at, f"try fault {cabin.name} {fault}")
            draft.do(at + draft.random.randint(60, 3000), "repair all")


def person_at_the_frame(draft: NetworkDraft) -> None:
    """Takes a cabin, follows its hint, and between times tries any lever, `carefully`."""
    random, cabin = draft.random, draft.random.choice(draft.cabins)
    start = random.choice([0, draft.moment()])
    end, name = start + random.randint(60, 900), cabin.name
    draft.do(start, f"manual {name}")
    for _ in range(random.choice([0, 10, 40])):
        draft.do(random.randint(start, end), f"try {name} carefully {_any_action(random, cabin)}")
    draft.do(end, f"auto {name}")


def _any_action(random: Random, cabin: CabinSpec) -> str:
    station = cabin.station
    lever, route = (
        random.choice([*station.levers]),
        random.choice([*station.worked] or [*station.routes]),
    )
    verbs = {
        lever: ("pull", "restore", "crank", "uncrank"),
        route: ("set", "unset", "unseal"),
        station.routes[route].signal: ("restore", "order"),
    }
    name = random.choice([*verbs])
    return f"{random.choice(verbs[name])} {name}"


def restarts(draft: NetworkDraft) -> None:
    """The line's process or a cabin's is started again from what it has stored."""
    for _ in range(3):
        post = draft.random.choice(draft.cabins).name
        draft.do(
            at := draft.moment(),
            f"fault {draft.random.choice(['line', f'{post} process'])} restarted",
        )
        draft.do(at + 10, JOIN_DIRECTLY)


def fast_clock(draft: NetworkDraft) -> None:
    fastest = ({"number": "0", "from": draft.plan.names[0], "speed": 160, "length": 750},)
    with suppress(BadInput):
        trains = tuple(each | {"departs": "08:00"} for each in fastest)
        highest = highest_clock(replace(draft.case, trains=trains).plan())
        draft.case = replace(draft.case, clock=min(highest, draft.random.choice([5, 15])))


# In the order of drawing, each with the share of runs that have it.
NETWORK_FEATURES: dict[Callable[[NetworkDraft], None], float] = {
    crowd: 0.3,
    booked_tracks: 0.3,
    ways_round: 0.3,
    cabin_timetable: 0.2,
    frame_faults: 0.3,
    person_at_the_frame: 0.2,
    restarts: 0.05,
    fast_clock: 0.15,
}


_BY_HAND = 0.15
"""The share of runs whose locking is written out. It is drawn apart, and changes no other draw."""


def _with_written_tables(random: Random, case: Case) -> Case:
    """Each station's derived locks, in any order."""
    stations = []
    for keys, plan in zip(case.stations, case.plan().stations, strict=True):
        locks = station_of(plan).locks
        stations.append(keys | {"locking": rows_of(random.sample(locks, len(locks)))})
    return replace(case, stations=tuple(stations))


def draw_network(
    seed: int,
    equip: Callable[[Random, Case], Case] = lambda _, case: case,
    more: Mapping[Callable[[NetworkDraft], None], float] = MappingProxyType({}),
) -> Case:
    """`equip` may add to its stations, and `more` has further features."""
    random = Random(f"network/{seed}")
    shares = features.FEATURES | features.LATER_FEATURES
    of_lines = [each for each in _OF_A_LINE if random.random() < shares[each] / 2]
    apart = Random(f"more/{seed}")
    of_lines += [each for each in _WITH_MORE if more and apart.random() < shares[each] / 2]
    chosen = [
        each for each, share in {**more, **NETWORK_FEATURES}.items() if random.random() < share
    ]
    draft = next(_drafts(seed, random, of_lines, equip))
    for feature in chosen:
        feature(draft)
    if (own := Random(f"tables/{seed}")).random() < _BY_HAND and not more:
        draft.case = _with_written_tables(own, draft.case)
    trains = (Deed(train["at"], _statement(train)) for train in draft.trains)
    return replace(
        draft.case,
        trains=tuple(draft.booked),
        deeds=tuple(sorted([*trains, *draft.deeds], key=lambda deed: deed.at)),
        features=(*draft.case.features, *(each.__name__ for each in (*of_lines, *chosen))),
    )


def _drafts(
    seed: int,
    random: Random,
    chosen: Sequence[Callable[[Draft], None]],
    equip: Callable[[Random, Case], Case],
) -> Iterator[NetworkDraft]:
    """Each is a network that can be built."""
    while True:
        names, sides = (
            "JKL"[: random.choice([1, 1, 1, 1, 2, 2, 2, 3])],
            dict[tuple[str, int], list[Keys]](),
        )
        ends = list(pairwise(names))
        ends += ends[: random.random() < 0.2]
        for name in names:
            least = 0 if len(names) > 1 else 1
            ends += random.choices([("", name), (name, "")], k=random.choice([least, 1, 2, 2, 3]))
        drafts = [_line(seed, random, n, pair, chosen) for n, pair in enumerate(ends)]
        lines = []
        for number, (draft, pair) in enumerate(zip(drafts, ends, strict=True)):
            top = {key: value for key, value in draft.case.top.items() if key != "start"}
            lines.append(line := top | {"name": f"line{number}", "post": list(draft.case.posts)})
            for side, name in enumerate(pair):
                sides.setdefault((name, side), []).append(line)
        for _ in range(10):
            stations = (
                draw_station(random, name, sides.get((name, 1), []), sides.get((name, 0), []))
                for name in names
            )
            case = Case(seed, {"start": "08:00"}, (), lines=tuple(lines), stations=tuple(stations))
            with suppress(BadInput):
                yield NetworkDraft(
                    equip(random, _with_own_signals(random, case, case.plan())), random, drafts
                )


def _line(
    seed: int,
    random: Random,
    number: int,
    ends: tuple[str, str],
    chosen: Sequence[Callable[[Draft], None]],
) -> Draft:
    top, posts = draw_line(random, features.switching in chosen or features.closing_hours in chosen)
    names = [f"{post['name']}{number}" for post in posts]
    # A line may be listed from either end, so that its direction 1 runs either way.
    for place, name in zip((0, -1), random.sample(ends, 2), strict=True):
        names[place] = name or names[place]
    named = tuple(post | {"name": name} for post, name in zip(posts, names, strict=True))
    draft = Draft(Case(seed, top, named), random)
    del draft.trains[random.choice([1, 2]) :]
    for train in draft.trains:
        train["number"] = f"{number + 1}0{train['number']}"
    for feature in (each for each in chosen if random.random() < 0.6):
        feature(draft)
    return draft


def _with_own_signals(random: Random, case: Case, plan: Plan) -> Case:
    """Some stations keep the signals that the rules place. Others lose one, or gain a few."""
    stations = []
    for keys, station in zip(case.stations, plan.stations, strict=True):
        places = [(s.track, s.at, s.way) for s in station.signals if random.random() < 0.95]
        for track in random.choices(station.tracks, k=random.choice([0, 1, 3])):
            places.append(
                (track.name, round(random.uniform(track.start, track.end)), random.choice([1, -1]))
            )
        signals = [
            {
                "name": f"S{number}",
                "track": track,
                "at": at,
                "faces": "right" if way > 0 else "left",
            }
            for number, (track, at, way) in enumerate(places, 1)
        ]
        stations.append(keys | {"signals": signals} if random.random() < 0.4 else keys)
    return replace(case, stations=tuple(stations))
