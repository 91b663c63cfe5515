"""A network file's [[station]] table: its tracks, links and signals."""

import re
from collections.abc import Iterator, Mapping
from itertools import combinations

from msgspec.structs import replace

from line.plan.locking_table import read_locks
from line.plan.model import Plan
from line.plan.reader import titled
from line.plan.table import Table
from line.plan.trains import SPEEDS_KMH
from post.cabin.permit_words import WORKED_ON, workable
from post.phrases import Phrase, phrase
from post.station.placing import placed_signals
from post.station.plan import (
    LEFT,
    LINE_KMH,
    LINK_KMH,
    RIGHT,
    CabinPlan,
    GatePlan,
    Join,
    LinkPlan,
    SignalPlan,
    StationPlan,
    TrackPlan,
    Work,
)
from post.station.station import Station, station_of
from post.words import LONGEST_NAME, BadInput, fold, matching, pick, read_number

STATION_KEYS = (
    *("name", "tracks", "links", "signals", "frame", "signalling", "track_circuits", "speed"),
    *("locking", "cabins", "slots", "level_crossings", "swing_bridges", "works"),
)
FRAMES = ("saxby", "siemens", "electric")
SIGNALLING = ("three-position", "two-position", "german")
_GATES = {"level_crossings": "barrier", "swing_bridges": "bridge"}
_MOST_PARTS, _FURTHEST_M, _SHORTEST_M, _FURTHEST_HOME_M = 200, 20_000, 10, 1500
_KEYS = {
    "tracks": ("name", "from", "to", "left", "right", "platform", "kind"),
    "links": ("name", "from", "to", "speed", "normal"),
    "signals": ("name", "track", "at", "faces", "kind", "numbered"),
    "cabins": ("name", "to"),
    **dict.fromkeys(_GATES, ("name", "at")),
}


def read_station(table: Table, own: list[Plan], lines: list[Plan]) -> StationPlan:
    """`own` are the lines that end at it."""
    tracks: dict[str, TrackPlan] = {}
    for part in _parts(table, "tracks", phrase("track {number}")):
        tracks[part.name("name")] = _track(part, own, lines)
    if not tracks:
        table.refuse(phrase('a station needs a track. Add tracks = [{ name = "1", ... }].'))
    _check_joins(table, list(tracks.values()), own)
    plan = StationPlan(
        table.name("name"),
        tuple(tracks.values()),
        tuple(_link(part, tracks) for part in _parts(table, "links", phrase("link {number}"))),
        tuple(
            _signal(part, tracks) for part in _parts(table, "signals", phrase("signal {number}"))
        ),
        table.choice("frame", FRAMES, FRAMES[0]),
        table.choice("signalling", SIGNALLING, SIGNALLING[0]),
        table.flag("track_circuits"),
        table.number("speed", *SPEEDS_KMH, LINE_KMH),
        slots=table.choice("slots", ("wired", "telephone"), "wired"),
        gates=tuple(
            GatePlan(part.name("name"), _place(part, "at", part.text("at")), kind)
            for key, kind in _GATES.items()
            for part in _parts(table, key, phrase("gate {number}"))
        ),
    )
    _check_gates(table, plan)
    cabins = _cabins(table, plan)
    try:
        plan = replace(plan if "signals" in table else _placed(plan), cabins=cabins)
        stations = [station_of(plan, place) for place, _ in enumerate(plan.cabin_names)]
        station = stations[0]
    except BadInput as error:
        table.refuse(error.phrase)
    for home in (each for each in station.homes.values() if each.from_the_edge > _FURTHEST_HOME_M):
        said = phrase(
            "home signal {signal} is over {most} m from its line. Shorten its track.",
            signal=home.name,
            most=_FURTHEST_HOME_M,
        )
        table.refuse(said)
    _check_arms(table, stations)
    for idle in (each for each in stations if not each.levers):
        said = phrase(
            "cabin {cabin} has nothing to work. Move its end, or remove it.", cabin=idle.cabin_name
        )
        table.refuse(said, "cabins")
    works = enumerate(table.tables("works", _MOST_PARTS, inline=True), 1)
    plan = replace(plan, works=tuple(_work(table, *each, stations) for each in works))
    if "locking" not in table:
        return plan
    if len(cabins) > 1:
        table.refuse(
            phrase("serves only a station with one cabin. Remove it, or the cabins."), "locking"
        )
    text = table.rows("locking")
    try:
        return replace(plan, locking=read_locks(text, station.levers))
    except BadInput as error:
        table.refuse(error.phrase, "locking")


def _check_gates(table: Table, plan: StationPlan) -> None:
    """A gate's name is its own in the whole station, whichever cabin works it."""
    names = [fold(each.name) for each in plan.links]
    for gate in plan.gates:
        if fold(gate.name) in names:
            table.refuse(phrase("two levers would be called {lever}. Rename one.", lever=gate.name))
        names.append(fold(gate.name))
    for one, other in (each for each in combinations(plan.gates, 2) if each[0].at == each[1].at):
        said = phrase(
            "{one} and {other} lie on one spot. Move or remove one.", one=one.name, other=other.name
        )
        table.refuse(said)


def _check_arms(table: Table, cabins: list[Station]) -> None:
    """A shunting arm's name stands for its mast's lever, and its aspect goes by it."""
    for cabin in cabins:
        masts = cabin.own_masts.values()
        taken = {*map(fold, cabin.levers), *(fold(mast.distant) for mast in masts)}
        for arm in (mast.small_arm for mast in masts if mast.small_arm and not mast.is_disc):
            if fold(arm) in taken:
                table.refuse(phrase("two levers would be called {lever}. Rename one.", lever=arm))


def cabin_names(table: Table) -> list[str]:
    return [part.name("name") for part in _parts(table, "cabins", phrase("cabin {number}"))]


def _cabins(table: Table, plan: StationPlan) -> tuple[CabinPlan, ...]:
    parts, cabins = list(_parts(table, "cabins", phrase("cabin {number}"))), list[CabinPlan]()
    first, last = min(t.start for t in plan.tracks), max(t.end for t in plan.tracks)
    for part in parts:
        end = _place(part, "to", part.text("to")) if part is not parts[-1] or "to" in part else None
        if fold(part.name("name")) == fold(plan.name) and len(parts) > 1:
            part.refuse(phrase("has the name of its station. Give it its own."))
        if part is parts[-1]:
            if end is not None and end < last:
                part.refuse(phrase("the last cabin works all the rest. Remove this."), "to")
            end = None
        elif end is not None and not first < end < last:
            said = phrase(
                "must lie between {first} and {last} m.", first=f"{first:g}", last=f"{last:g}"
            )
            part.refuse(said, "to")
        first = first if end is None else end
        cabins.append(CabinPlan(part.name("name"), end))
    return () if [each.name for each in cabins] == [plan.name] else tuple(cabins)


def _work(station: Table, number: int, values: Mapping[str, object], cabins: list[Station]) -> Work:
    table = station.within(
        values, phrase("work {number}", number=number), (*WORKED_ON, "remove", "at", "minutes")
    )
    parts = [part for part in WORKED_ON if part in table]
    if len(parts) != 1 or (table.flag("remove") and parts != ["signal"]):
        table.refuse(phrase("name one signal, points or lock. Only a signal can be removed."))
    name = table.choice(parts[0], (name for each in cabins for name in workable(each, parts[0])))
    seconds = float(round(60 * table.number("minutes", 1, 1440)))
    return Work(parts[0], name, table.flag("remove"), seconds, table.time("at"))


def _parts(station: Table, key: str, title: Phrase) -> Iterator[Table]:
    names: set[str] = set()
    for number, values in enumerate(station.tables(key, _MOST_PARTS, inline=True), 1):
        place = titled(Phrase(title.template, {"number": number}), values.get("name"))
        table = station.within(values, place, _KEYS[key])
        if fold(table.name("name")) in names:
            table.refuse(phrase("another has this name. Give each its own."))
        names.add(fold(table.name("name")))
        yield table


def _placed(plan: StationPlan) -> StationPlan:
    """Its signals take their track's name, and must still read back from a recording."""
    signals = placed_signals(plan)
    for signal in (each for each in signals if len(each.name) > LONGEST_NAME):
        said = phrase(
            "track {track} has too long a name to give to its signals. Shorten it.",
            track=signal.track,
        )
        raise BadInput(said)
    return replace(plan, signals=signals)


def _place(table: Table, key: str, text: str) -> float:
    try:
        at = read_number(
            text.replace("−", "-"), phrase("a number here"), -_FURTHEST_M, _FURTHEST_M, "m"
        )
    except BadInput as error:
        table.refuse(error.phrase, key)
    return round(at, 1)


def _metres(table: Table, key: str, text: str, track: TrackPlan) -> float:
    at = _place(table, key, text)
    if not track.start <= at <= track.end:
        said = phrase(
            "track {track} does not reach {metres} m. Give {first} to {last}.",
            track=track.name,
            metres=f"{at:g}",
            first=f"{track.start:g}",
            last=f"{track.end:g}",
        )
        table.refuse(said, key)
    return at


def _track(table: Table, own: list[Plan], lines: list[Plan]) -> TrackPlan:
    start, end = (_place(table, key, table.text(key)) for key in ("from", "to"))
    if end < start + _SHORTEST_M:
        table.refuse(
            phrase('must lie {least} m or more to the right of "from".', least=_SHORTEST_M), "to"
        )
    left, right = (_join(table, key, own, lines) for key in ("left", "right"))
    kind = table.choice("kind", ("main", "local", "siding"), "main" if left or right else "local")
    track = TrackPlan(table.name("name"), start, end, kind, left, right)
    if "platform" not in table:
        return track
    ends = table.pair("platform", phrase("its two ends, such as [20, 320]"))
    first, last = sorted(_metres(table, "platform", end, track) for end in ends)
    if last < first + _SHORTEST_M:
        table.refuse(phrase("ends where it begins. Give it some length."), "platform")
    return replace(track, platform=(first, last))


def _join(table: Table, key: str, own: list[Plan], lines: list[Plan]) -> Join | None:
    if key not in table:
        return None
    text, way, names = " ".join(table.text(key).split()), "", [line.name for line in own]
    found = re.fullmatch(r"(from|to) (.+)", text, re.IGNORECASE)
    if found and not matching(text, names):
        way, text = found[1].lower(), found[2]
    if not matching(text, names) and matching(text, (line.name for line in lines)):
        said = phrase(
            "line {line} does not end here. Give the station's name to its first or last post.",
            line=text,
        )
        table.refuse(said, key)
    try:
        line = own[names.index(pick(text, names, phrase("line")))]
    except BadInput as error:
        table.refuse(error.phrase, key)
    if line.single and way:
        table.refuse(phrase('line {line} is single. Write "{line}" alone.', line=line.name), key)
    if not (line.single or way):
        said = phrase('line {line} is double. Write "from {line}" or "to {line}".', line=line.name)
        table.refuse(said, key)
    return Join(line.name, way != "to", way != "from")


def _check_joins(table: Table, tracks: list[TrackPlan], own: list[Plan]) -> None:
    joins = [join for track in tracks for join in (track.left, track.right) if join]
    for line in own:
        ends = {line.name: Join(line.name, True, True)}
        if not line.single:
            ends = {
                f"from {line.name}": Join(line.name, True, False),
                f"to {line.name}": Join(line.name, False, True),
            }
        for words, join in ends.items():
            if join not in joins:
                said = phrase(
                    'no track joins "{end}". Give that as a track\'s left or right.', end=words
                )
                table.refuse(said, "tracks")
            if joins.count(join) > 1:
                said = phrase(
                    'two tracks join "{end}". Keep one, and link the other to it.', end=words
                )
                table.refuse(said, "tracks")


def _named(table: Table, key: str, word: str, tracks: dict[str, TrackPlan]) -> TrackPlan:
    try:
        return tracks[pick(word, tracks, phrase("track"))]
    except BadInput as error:
        table.refuse(error.phrase, key)


def _link(table: Table, tracks: dict[str, TrackPlan]) -> LinkPlan:
    ends = []
    for key in ("from", "to"):
        name, metres = table.pair(key, phrase('a track and a place on it, such as ["1", 150]'))
        track = _named(table, key, name, tracks)
        ends.append((_metres(table, key, metres, track), track.name))
    (start, left), (end, right) = sorted(ends)
    if left == right:
        table.refuse(phrase("has both ends on track {track}. Join two tracks.", track=left))
    if end < start + _SHORTEST_M:
        table.refuse(
            phrase("is too steep. Set its ends {least} m or more apart.", least=_SHORTEST_M)
        )
    speed = table.number("speed", *SPEEDS_KMH, LINK_KMH)
    taken = table.choice("normal", ("track", "link"), "track") == "link"
    return LinkPlan(table.name("name"), left, start, right, end, speed, taken)


def _signal(table: Table, tracks: dict[str, TrackPlan]) -> SignalPlan:
    track = _named(table, "track", table.text("track"), tracks)
    kind = table.choice("kind", ("stop", "shunt", "limit", "hand"), "stop")
    way = RIGHT if table.choice("faces", ("right", "left")) == "right" else LEFT
    at = _metres(table, "at", table.text("at"), track)
    return SignalPlan(table.name("name"), track.name, at, way, table.flag("numbered"), kind)
