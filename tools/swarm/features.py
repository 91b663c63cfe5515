"""Draws a case. Each feature is a function that adds to it: list a new one in FEATURES."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from random import Random

from line.plan.track import highest_clock, longest_road, longest_short_train, usual_length
from line.plan.trains import can_end_at
from post.apparatus.keys import spoken
from post.relay.circuit import Kind
from post.telephone.bell_codes import BELL_CODES
from post.telephone.codes import ANSWERS, CODES
from post.views import clock_text
from post.words import BadInput
from tools.swarm.case import JOIN_DIRECTLY, Case, Deed, Keys
from tools.swarm.lines import draw_line
from tools.swarm.timetables import sometimes_timed


class Draft:
    """A case being drawn."""

    def __init__(self, case: Case, random: Random) -> None:
        self.case, self.random, self.plan = case, random, case.plan()
        self.deeds: list[Deed] = []
        self.booked: list[Keys] = []
        spread = random.choice([0, 120, 600, 1500])
        self.span = spread + 900
        self.trains: list[Keys] = []
        for number in range(1, random.randint(3, 7)):
            d = random.choice([1, 1, 2])
            train: Keys = {"number": str(number), "from": self.plan.names[0 if d == 1 else -1]}
            train |= {"direction": d, "at": random.randint(0, spread)}
            self.trains.append(train | {"speed": random.choice([20, 40, 90, 90, 120, 160])})

    def moment(self) -> int:
        return self.random.randint(0, self.span)

    def some_trains(self, share: float) -> list[Keys]:
        return [train for train in self.trains if self.random.random() < share]

    def way_of(self, train: Keys) -> list[str]:
        """The posts after the one that it starts from."""
        names = self.plan.names[:: 1 if train["direction"] == 1 else -1]
        return names[names.index(train["from"]) + 1 :]

    def post_and_side(self) -> tuple[str, int]:
        place = self.random.randrange(len(self.plan.posts))
        return self.plan.names[place], self.random.choice(self.plan.specs[place].sides)

    def do(self, at: int, text: str) -> None:
        self.deeds.append(Deed(at, text))

    def carefully(self, at: int, post: str, action: str) -> None:
        self.do(at, f"try {post} carefully {action}")

    def fit(self, top: Keys, posts: tuple[Keys, ...]) -> None:
        """Change the line, if the line file's rules allow it."""
        changed = replace(self.case, top=top, posts=posts)
        try:
            self.plan, self.case = changed.plan(), changed
        except BadInput:
            return


def mid_line_starts(draft: Draft) -> None:
    for train in draft.some_trains(0.5):
        posts = (draft.plan.posts[draft.plan.index(name)] for name in draft.way_of(train)[:-1])
        if origins := [p.name for p in posts if not (draft.plan.single and p.kind == "plain")]:
            train["from"] = draft.random.choice(origins)


def sidings(draft: Draft) -> None:
    for train in draft.some_trains(0.5):
        way = draft.way_of(train)
        train["sidings"] = [p for p in way if draft.plan.specs[draft.plan.index(p)].has_siding]


def stops_and_lengths(draft: Draft) -> None:
    for train in draft.some_trains(0.6):
        train["stops"] = [name for name in draft.way_of(train) if draft.random.random() < 0.4]
        train["length"] = draft.random.choice([10, int(min(750, longest_short_train(draft.plan)))])
        train["goods"] = draft.random.random() < 0.4


def works_trains(draft: Draft) -> None:
    for train in draft.some_trains(0.3 * (draft.plan.system == "telephone")):
        train |= {"works": draft.random.choice([1, 5]), "stops": [], "sidings": []}


def rush(draft: Draft) -> None:
    """A queue at one end, which must not keep any other train waiting for all of it."""
    first = draft.trains[0]
    origin = draft.plan.names[0 if first["direction"] == 1 else -1]
    for number in range(21, 25):
        train = {"number": str(number), "from": origin, "direction": first["direction"]}
        draft.trains.append(train | {"at": draft.random.randint(0, 200), "speed": 90})


def timetable(draft: Draft) -> None:
    """Booked trains, one of them with a number that a drill has taken."""
    for train in draft.some_trains(0.6):
        keys = {key: value for key, value in train.items() if key != "at" and value}
        draft.booked.append(keys | {"departs": clock_text(8 * 3600 + train["at"] + 30)})
        if draft.random.random() < 0.8:
            draft.trains.remove(train)


def crocodiles(draft: Draft) -> None:
    kind = draft.random.choice(["mechanical", "panel", "panel-bal"])
    keys: Keys = {"crocodile": kind, "crocodile_distance": draft.random.choice([15, 15, 2])}
    if metres := draft.random.choice([0, 0, 1, 40]):
        keys["cancelling_treadle"] = metres
    draft.fit(draft.case.top | keys, draft.case.posts)


def fog(draft: Draft) -> None:
    draft.do(start := draft.random.choice([0, draft.moment()]), "fog on")
    draft.do(start + 2 * draft.moment(), "fog off")


def switching(draft: Draft) -> None:
    random = draft.random
    for post in (each.name for each in draft.plan.posts if each.temporary):
        for at in (random.choice([0, draft.moment()]), draft.moment()):
            if draft.plan.system == "telephone":
                draft.carefully(at, post, f"phone {random.choice('12')} HS")
            else:
                for d in random.choice(["1", "2", "12", "12"]):
                    draft.carefully(at, post, f"open {d}")
                    draft.carefully(at, post, f"switch-out {d}")
            draft.carefully(at + draft.moment(), post, "switch-in")


def closing_hours(draft: Draft) -> None:
    def hours() -> Keys:
        start = 8 * 3600 + draft.moment() // 60 * 60
        end = start + 60 + draft.moment() // 60 * 60
        return {"closed": f"{clock_text(start)[:5]}-{clock_text(end)[:5]}"}

    posts = (post | hours() if "temporary" in post else post for post in draft.case.posts)
    draft.fit(draft.case.top, tuple(posts))


def wrong_line(draft: Draft) -> None:
    for train in draft.some_trains(0.4):
        post = draft.random.choice([train["from"], train["from"], *draft.way_of(train)[:-1]])
        draft.carefully(train["at"], post, f"phone {train['direction']} CCV {train['number']}")


def shunts(draft: Draft) -> None:
    for _ in range(2):
        (post, side), at = draft.post_and_side(), draft.moment()
        train = draft.random.choice(["90", draft.random.choice(draft.trains or [{}]).get("number")])
        draft.carefully(at, post, f"phone {side} AM {train}")
        draft.carefully(at + draft.random.randint(5, 300), post, f"phone {side} DM {train}")


def crossings(draft: Draft) -> None:
    for train in draft.trains * 3 if draft.plan.single else ():
        post = draft.random.choice([train["from"], *draft.way_of(train)[:-1]])
        at, call = train["at"] + draft.random.randint(0, 400), f"phone {train['direction']}"
        draft.carefully(at, post, f"{call} KR {train['number']}")
        if draft.random.random() < 0.3:
            draft.carefully(at + draft.random.randint(2, 60), post, f"{call} E {train['number']}")


def bell_codes(draft: Draft) -> None:
    for _ in range(8 * draft.plan.apparatus(0).design.bell_codes):
        post, side = draft.post_and_side()
        draft.carefully(draft.moment(), post, f"ring {side} {draft.random.choice([*BELL_CODES])}")


def seals(draft: Draft) -> None:
    for place, post in enumerate(draft.plan.names):
        sealed = [c for c in draft.plan.apparatus(place).design.controls.values() if c.counted]
        for control in draft.random.choices(sealed, k=3) if sealed else ():
            draft.carefully(draft.moment(), post, spoken(control.key))


def faults(draft: Draft) -> None:
    """Each takes something away, and so cannot clear a section."""
    for _ in range(draft.random.choice([1, 1, 2])):
        kinds = [kind for kind in _safe_faults(draft) if kind]
        fault, at = draft.random.choice(draft.random.choice(kinds)), draft.moment()
        draft.do(at, f"try fault {fault}")
        draft.do(at + draft.random.randint(1, 1200), "repair all")


def _safe_faults(draft: Draft) -> Iterator[list[str]]:
    plan, random = draft.plan, draft.random
    place, gap = random.randrange(len(plan.posts)), random.randrange(len(plan.posts) - 1)
    design, post = plan.apparatus(place).design, plan.names[place]
    wire, relays = "/".join(plan.names[gap : gap + 2]), design.circuit.elements.values()
    buttons = [c for c in design.controls.values() if c.button is not None and c.direction]
    losses = ("cut", "cut a", "drop 1", "drop 4", "drop 30%") if design.conductors else ()
    yield [f"wire {wire} {how}" for how in losses]
    yield from [[f"telephone {wire} cut"] * bool(design.telephone)] * 2
    yield [f"train {train['number']} divides" for train in draft.trains if "works" not in train]
    yield [f"{post} power", f"{post} signal 1 dead", f"{post} signal 2 dead"]
    # Only a treadle closes a semaphore that the line wire holds, so there a dead one is dangerous.
    held = any(word.endswith("momentary") for _, word in plan.posts[place].options)
    yield [f"{post} treadle {name.replace('.', ' ')} dead" for name in design.treadles if not held]
    yield [f"{post} button {each.verb} {each.direction} dead" for each in buttons]
    yield [f"{post} relay {each.name} dead" for each in relays if each.kind is Kind.RELAY]
    yield [f"rail {wire} {d} broken" for d in design.batteries]
    yield [f"{post} battery {d} flat" for d in design.batteries]


def person(draft: Draft) -> None:
    """Takes a post, follows its hint, and between times tries anything, `carefully`."""
    random, place = draft.random, draft.random.randrange(len(draft.plan.posts))
    post, start = draft.plan.names[place], random.choice([0, draft.moment()])
    end = start + random.randint(60, 900)
    draft.do(start, f"manual {post}")
    for _ in range(random.choice([0, 10, 40])):
        draft.carefully(random.randint(start, end), post, _any_action(draft, place))
    draft.do(end, f"auto {post}")


def _any_action(draft: Draft, place: int) -> str:
    random, design = draft.random, draft.plan.apparatus(place).design
    side = random.choice(design.spec.sides)
    train = random.choice([each["number"] for each in (*draft.trains, *draft.booked)])
    code = random.choice([*CODES])
    control = spoken(random.choice([*design.controls]))
    others = (
        f"phone {side} {code} {train if CODES[code].needs_train else ''}".rstrip(),
        f"answer {random.choice(ANSWERS)}",
        f"{random.choice(['order', 'wrong-line', 'authorise', 'dispatch', 'hang-up'])} {side}",
    )
    return random.choice([control, control, control, *others, others[0]])


def fast_clock(draft: Draft) -> None:
    line = replace(draft.case, trains=tuple(_as_booked(each) for each in draft.trains)).plan()
    draft.case = replace(draft.case, clock=min(highest_clock(line), draft.random.choice([5, 30])))


def few_roads(draft: Draft) -> None:
    """Loops and sidings with as few roads as may be, of lengths of their own."""
    plan, random, posts = draft.plan, draft.random, list(draft.case.posts)
    for place in (n for n, post in enumerate(plan.posts) if post.kind == "station"):
        posts[place] = {**posts[place], "roads": plan.single + random.choice([1, 1, 2])}
        if random.random() < 0.5:
            posts[place]["road_length"] = random.choice([60, longest_road(plan, place)])
    draft.fit(draft.case.top, tuple(posts))


def long_trains(draft: Draft) -> None:
    for train in (*draft.trains, *draft.booked):
        if "works" not in train and draft.random.random() < 0.6:
            train["length"] = draft.random.choice([300, 750, 750])


def speed_limits(draft: Draft) -> None:
    random, ends = draft.random, (draft.plan.posts[0].km, draft.plan.posts[-1].km)
    for _ in range(2):
        start, end = (round(random.uniform(*ends), 3) for _ in range(2))
        way = random.choice(["", " direction 1", " direction 2"])
        draft.do(at := draft.moment(), f"limit {start} {end} {random.choice([20, 60])}{way}")
        draft.do(at + draft.moment(), "limit off")


def slow_links(draft: Draft) -> None:
    """For two minutes the real messages are used, over the worst link that must lose nothing."""
    if draft.case.clock > 5:
        return
    link, delay, stall = draft.random.choice([("local", 30, 400), ("internet", 150, 1000)])
    draft.fit({**draft.case.top, "link": link}, draft.case.posts)
    at = draft.random.choice([0, *(train["at"] for train in draft.trains)])
    for post in draft.plan.names if draft.plan.link == link else ():
        draft.do(at, f"fault {post} messages delayed {delay}ms")
        draft.do(at, f"fault {post} messages uneven {stall}ms")
    draft.do(at + round(120 * draft.case.clock), JOIN_DIRECTLY)


def shunting_trains(draft: Draft) -> None:
    """Shunts that are booked where a train starts or on its way, and others asked for at random."""
    plan, random = draft.plan, draft.random
    if plan.apparatus(0).design.telephone != "always":
        return

    def neighbour(post: str) -> str:
        return plan.names[random.choice([*plan.topology.neighbours(plan.index(post))])]

    for train in (*draft.trains, *draft.booked):
        length, way = train.get("length") or usual_length(plan), draft.way_of(train)[:-1]
        posts = [p for p in way if can_end_at(plan, plan.index(p), length) and "works" not in train]
        posts += [train["from"]] * (plan.posts[plan.index(train["from"])].kind != "plain")
        train["shunts"] = [
            {"at": post, "towards": neighbour(post), "minutes": random.choice([0, 1, 5])}
            for post in posts * 2
            if random.random() < 0.25
        ]
        for post in random.choices([train["from"], *way], k=2):
            shunt = f"train {train['number']} towards {neighbour(post)} for 1min"
            draft.do(random.choice([train.get("at", 0), draft.moment()]), f"try shunt-out {shunt}")


def obstacles(draft: Draft) -> None:
    """One that is protected before any train runs, and flags that are shown at any time."""
    random, posts = draft.random, draft.plan.posts
    km, other = (round(random.uniform(posts[0].km, posts[-1].km), 3) for _ in range(2))
    # A train that changes track close to it would have passed no flag in time.
    open_line = all(abs(post.km - km) > 0.8 for post in posts if post.kind != "plain")
    track = random.choice(["", " track 1", " track 2"]) * (open_line and not draft.plan.single)
    draft.do(-1, f"fault obstacle {km}{track}")
    draft.do(-1, f"protect {km} both-ways{random.choice(['', ' left'])}")
    draft.do(draft.moment(), f"repair obstacle {km}")
    at, way = draft.moment(), f"direction {random.choice('12')}"
    draft.do(at, f"flag {other} {random.choice([f'red {way} left', f'yellow {way}'])}")
    draft.do(at + draft.moment(), random.choice([f"flag off {other}", f"flag {other} green {way}"]))


def _as_booked(train: Keys) -> Keys:
    return {key: value for key, value in train.items() if key != "at"} | {"departs": "08:00"}


# In the order of drawing, each with the share of runs that have it.
FEATURES: dict[Callable[[Draft], None], float] = {
    crocodiles: 0.25,
    closing_hours: 0.15,
    mid_line_starts: 0.5,
    sidings: 0.4,
    stops_and_lengths: 0.4,
    works_trains: 0.4,
    rush: 0.1,
    fast_clock: 0.2,
    fog: 0.25,
    switching: 0.4,
    wrong_line: 0.25,
    shunts: 0.2,
    crossings: 0.4,
    bell_codes: 0.4,
    seals: 0.25,
    faults: 0.35,
    timetable: 0.25,
    person: 0.3,
}
# Each of these is chosen by a draw of its own, so adding one leaves the other runs as they were.
LATER_FEATURES: dict[Callable[[Draft], None], float] = {
    few_roads: 0.25,
    long_trains: 0.25,
    speed_limits: 0.15,
    slow_links: 0.02,
    shunting_trains: 0.3,
    obstacles: 0.1,
}
_TIMED = 0.25
"""The share of runs that have a timetable with times besides."""


def draw(seed: int) -> Case:
    random = Random(seed)
    chosen = [feature for feature, share in FEATURES.items() if random.random() < share]
    for feature, share in LATER_FEATURES.items():
        chosen += [feature] * (Random(f"{seed}/{feature.__name__}").random() < share)
    temporary = switching in chosen or closing_hours in chosen
    draft = Draft(Case(seed, *draw_line(random, temporary)), random)
    for feature in chosen:
        feature(draft)
    deeds = [*(Deed(train["at"], statement(train)) for train in draft.trains), *draft.deeds]
    case = replace(
        draft.case,
        trains=tuple(draft.booked),
        deeds=tuple(sorted(deeds, key=lambda deed: deed.at)),
        features=tuple(feature.__name__ for feature in chosen),
    )
    return sometimes_timed(case, _TIMED)


def statement(train: Keys) -> str:
    words = [f"try train {train['number']} from {train['from']}"]
    words += [f"{key} {train[key]}" for key in ("direction", "speed", "length") if key in train]
    words += [f"to {train['to']}"] if "to" in train else []
    words += [f"via {name}" for name in train.get("via", ())]
    words += [f"track {call['at']} {call['track']}" for call in train.get("calls", ())]
    words += [f"stops {name}" for name in train.get("stops", ())]
    words += [f"siding {name}" for name in train.get("sidings", ())]
    for shunt in train.get("shunts", ()):
        words.append(f"shunts {shunt['at']} towards {shunt['towards']} for {shunt['minutes']}min")
    words += ["goods"] * train.get("goods", False)
    return " ".join(words + [f"works {train.get('works')}min"] * ("works" in train))
