"""Draws a network of large stations: their equipment, and what is done with it."""

from collections.abc import Callable

from post.cabin.permit_words import WORKED_ON, workable
from post.cabin.slot_words import WORDS
from tools.swarm.case import Case, Keys
from tools.swarm.equipment import equipped
from tools.swarm.networks import NetworkDraft, draw_network
from tools.swarm.timetables import sometimes_timed


def moves_between_tracks(draft: NetworkDraft) -> None:
    """By the timetable's calls, which may need a train to be set back."""

    def calls() -> Keys:
        station = draft.random.choice(draft.plan.stations)
        tracks = draft.random.sample(
            station.tracks, min(len(station.tracks), draft.random.choice([1, 2, 2]))
        )
        return {
            "calls": [{"at": station.name, "track": each.name} for each in tracks],
            "length": 100,
        }

    for train in draft.trains:
        draft.route(train, calls)


def shunting_orders(draft: NetworkDraft) -> None:
    """Most come when the train is elsewhere, and are refused."""
    random, tracks = draft.random, [t.name for s in draft.plan.stations for t in s.tracks]
    for train in draft.trains:
        for _ in range(6):
            at, number = train["at"] + random.randint(0, 900), train["number"]
            order = (
                f"shunt train {number} to {random.choice(tracks)} for {random.choice([1, 5])}min"
            )
            draft.do(at, f"try {random.choice([order, f'run-round train {number}'])}")


def railcars(draft: NetworkDraft) -> None:
    for train in (each for each in draft.trains if draft.random.random() < 0.5):
        train["railcar"] = True


def permits(draft: NetworkDraft) -> None:
    random = draft.random
    for _ in range(3):
        cabin, part = random.choice(draft.cabins), random.choice(WORKED_ON)
        if names := workable(cabin.station, part):
            how = random.choice(["remove", "disconnect"]) * (part == "signal")
            job = f"{part} {random.choice(names)} {how} {random.choice([2, 10, 30])}min"
            draft.do(draft.moment() // 3, f"try {cabin.name} permit ask {job}")


def station_faults(draft: NetworkDraft) -> None:
    random, cabin = draft.random, draft.random.choice(draft.cabins)
    supply, links = (
        random.choice(["120", "30", "lighting"]),
        [k.name for k in cabin.plan.links] or ["0"],
    )
    pair = "/".join(cabin.plan.cabin_names[:2])
    kinds = (
        [f"{cabin.name} supply {supply} dead"],
        [f"{cabin.name} supply {supply} dead", f"{cabin.name} supply {supply}-reserve dead"],
        [f"{cabin.name} fuse {random.choice(links)} dead"],
        [f"{cabin.name} snow {random.choice(links)} stuck"],
        [f"{cabin.name} gate PN dead"],
        [f"wire {pair} cut"],
        [f"telephone {pair} cut"],
    )
    for faults in random.sample(kinds, 3):
        at = draft.moment() // 2
        for fault in faults:
            draft.do(at, f"try fault {fault}")
        draft.do(at + random.randint(60, 2000), "repair all")


def person_at_the_desk(draft: NetworkDraft) -> None:
    """Takes a cabin, follows its hint, and tries any call about a slot or any key, `carefully`."""
    random, cabin = draft.random, draft.random.choice(draft.cabins)
    start = random.choice([0, draft.moment()])
    end, trains = (
        start + random.randint(60, 900),
        [each["number"] for each in draft.trains] or ["9"],
    )
    keys = [k for k in cabin.frame.design.controls if k.split()[0] in ("master-key", "changeover")]
    draft.do(start, f"manual {cabin.name}")
    for _ in range(40):
        track, train = random.choice(cabin.plan.tracks).name, random.choice(trains)
        slot = f"slot {track} {random.choice(WORDS)}"
        deed = random.choice(
            [slot, slot, f"slot {track} A {train}", *random.choices(keys or [slot])]
        )
        draft.do(random.randint(start, end), f"try {cabin.name} carefully {deed}")
    draft.do(end, f"auto {cabin.name}")


LARGE_FEATURES: dict[Callable[[NetworkDraft], None], float] = {
    moves_between_tracks: 0.4,
    shunting_orders: 0.3,
    railcars: 0.2,
    permits: 0.3,
    station_faults: 0.3,
    person_at_the_desk: 0.15,
}


def draw_large(seed: int) -> Case:
    return sometimes_timed(draw_network(seed, equipped, LARGE_FEATURES), 0.3)
