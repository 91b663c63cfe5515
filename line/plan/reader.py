"""From a line file to a plan."""

import math
from collections.abc import Mapping
from pathlib import Path

from msgspec.structs import replace

from line import bundled
from line.plan import crocodiles, stretches
from line.plan.booked import check_times, with_formations
from line.plan.links import LINKS
from line.plan.model import DEFAULT_SPEED_KMH, Call, Plan, PostPlan, ShuntPlan, TrainPlan
from line.plan.table import Table, read_toml, stated_format
from line.plan.track import SHORTEST_SECTION_KM
from line.plan.trains import LENGTHS_M, SPEEDS_KMH, check_train
from line.textfile import read_text
from post.phrases import Phrase, either, phrase, term, verbatim
from post.systems import SYSTEMS
from post.systems.system import FITTINGS
from post.views import clock_text
from post.words import BadInput, fold, pick

FORMAT = 1
NETWORK_FORMAT = 2
MOST_POSTS = 500
MOST_TRAINS = 10_000
TRACKS = (term("double"), term("single"))
_DAY_S = 86_400

_LINE_KEYS = (
    "format name track system formula reply_seconds crossing_guard switching_guard link start "
    "post train limit halt"
)
_POST_KEYS = (
    "name km kind blocking signals temporary formula short_section preparation_treadle "
    "numbering first_number closed"
)
_OPTIONS = list(dict.fromkeys(name for system in SYSTEMS.values() for name in system.options))
_FOR_LINE_OR_POST = [*_OPTIONS, *crocodiles.KEYS]
LINE_KEYS = [*_LINE_KEYS.split(), *_FOR_LINE_OR_POST]
_TRAIN_KEYS = (
    "number from direction departs speed length stops sidings goods works to via calls railcar"
    " shunts forms"
)
_CALL_KEYS = ("at", "track", "arrives", "departs", "run_round")


def load_plan(line: str | Path, beside: Path | None = None) -> Plan:
    """`line` is a line file, relative to `beside` if that is given, or a bundled line's name."""
    path = bundled.LINES.find(str(line), beside)
    text = read_text(path)
    if path.suffix == bundled.FRAMES.suffix:
        said = phrase("is a frame with no tracks. Try `blocktel locking` or `blocktel demo` on it.")
        raise BadInput(said).at(str(path))
    try:
        return read_plan(text, path.stem)
    except BadInput as error:
        raise error.at(str(path)) from None


def read_plan(text: str, default_name: str = "line") -> Plan:
    if not text.strip():
        raise BadInput(phrase("is empty. `blocktel init` writes a line file to start from."))
    values = read_toml(text)
    stated = stated_format(values, phrase("file"), NETWORK_FORMAT)
    joined = any(fold(key).strip() in ("line", "station") for key in values)
    if joined and stated != FORMAT:
        from line.plan.network import read_network

        return read_network(values, default_name)
    if joined:
        raise BadInput(phrase("format: lines and stations belong to format 2. Write format = 2."))
    if stated != FORMAT and any(fold(key).strip() == "format" for key in values):
        said = phrase(
            "format: format 2 is a network, made of [[line]] tables. For one line, write "
            "format = 1."
        )
        raise BadInput(said)
    top = Table(values, "", LINE_KEYS)
    plan = with_link(read_line(top, default_name), top.choice("link", LINKS, "local"))
    return with_trains(plan, top, top.tables("train", MOST_TRAINS))


def read_line(top: Table, default_name: str | None) -> Plan:
    """The railway alone, without its link and its timetable."""
    track = top.choice("track", TRACKS)
    system = top.choice("system", SYSTEMS)
    formulas = SYSTEMS[system].formulas.get(track)
    if formulas is None:
        top.refuse(
            phrase(
                "{system} was never used on {track} track. Change one or the other.",
                system=system,
                track=Phrase(track),
            )
        )
    if "formula" in top and fold(top.text("formula")) not in formulas:
        had = (
            phrase("Use {choices}.", choices=either(formulas))
            if formulas[0]
            else phrase("Remove it.")
        )
        top.refuse(
            phrase(
                '{track}-track {system} never had "{formula}". {mend}',
                track=Phrase(track),
                system=system,
                formula=top.text("formula"),
                mend=had,
            ),
            "formula",
        )
    for name in ("reply_seconds", "crossing_guard"):
        if name in top and not (track == "single" and system.startswith("bmu")):
            who = system if track == "single" else phrase("double track")
            untimed = phrase("{who} has no test, and so no reply to time. Remove it.", who=who)
            unguarded = phrase("{who} has no test, and so no reply to guard. Remove it.", who=who)
            top.refuse(untimed if name == "reply_seconds" else unguarded, name)
    reply_seconds = top.number("reply_seconds", -1e9, 1e9, 60)
    if not 30 <= reply_seconds <= 90:
        top.refuse(
            phrase("the reply timer was set between 30 and 90 seconds. Use that."), "reply_seconds"
        )
    plan = Plan(
        top.name("name", default_name),
        track,
        system,
        top.choice("formula", formulas, formulas[0]),
        _posts(top, track, system),
        reply_seconds=round(reply_seconds),
        crossing_guard="crossing_guard" not in top or top.flag("crossing_guard"),
        switching_guard="switching_guard" not in top or top.flag("switching_guard"),
    )
    try:
        stretches.check_roads(plan)
        crocodiles.check_spacing(plan)
    except BadInput as error:
        top.refuse(error.phrase)
    return replace(plan, limits=stretches.limits(top, plan), halts=stretches.halts(top, plan))


def with_trains(plan: Plan, top: Table, tables: list[Mapping[str, object]]) -> Plan:
    trains = _trains(tables, plan)
    plan = replace(plan, trains=trains, start=_start(top, trains, plan.start))
    return replace(plan, trains=with_formations(plan))


def with_link(plan: Plan, link: str | None) -> Plan:
    """The same line on another kind of network. With None, on the one that its file names."""
    if link is None:
        return plan
    plan = replace(plan, link=pick(link, LINKS, phrase("link")))
    plan = replace(plan, lines=tuple(with_link(line, link) for line in plan.lines))
    if plan.link != "local" and plan.single and plan.system.startswith("bmu"):
        # The proof takes it that a reply is still held when a code sent meanwhile arrives.
        sections = max(max(spec.stretch) for spec in plan.specs)
        least = math.ceil(sections * plan.timing.reply_ms / 2000)
        if plan.reply_seconds < least:
            raise BadInput(
                phrase(
                    "on the link {link}, a code may take {least} s to cross {sections} sections, "
                    "which is longer than a reply lasts. Raise reply_seconds, or add a station.",
                    link=plan.link,
                    least=least,
                    sections=sections,
                )
            )
    return plan


def _start(top: Table, trains: tuple[TrainPlan, ...], usual: float) -> float:
    first = min((train.departs for train in trains), default=usual)
    start = top.time("start") if "start" in top else first
    for number, train in enumerate(trains, 1):
        # The timetable goes round the clock once, and would run this train a day early.
        if train.departs - start >= _DAY_S:
            top.refuse(
                phrase(
                    "is a day or more after the line starts, at {time}. Give a later start, or "
                    "write every time after midnight in the same way.",
                    time=clock_text(start)[:5],
                ),
                f"train {number} ({train.number}): departs",
            )
    return start


def titled(place: Phrase, name: object) -> Phrase:
    """A table's place in the file, with its name if it has one."""
    named = isinstance(name, str | int)
    return phrase("{place} ({name})", place=place, name=str(name)) if named else place


def _posts(top: Table, track: str, system: str) -> tuple[PostPlan, ...]:
    tables = top.tables("post", MOST_POSTS)
    if len(tables) < 2:
        top.refuse(phrase("a line needs at least two posts. Add [[post]] with a name and a km."))
    posts: list[PostPlan] = []
    for number, values in enumerate(tables, 1):
        table = top.within(
            values,
            titled(phrase("post {number}", number=number), values.get("name")),
            [*_POST_KEYS.split(), *stretches.ROAD_KEYS, *_FOR_LINE_OR_POST],
        )
        post = _post(table, track, system, at_end=number in (1, len(tables)))
        post = replace(post, options=_options(system, top, table))
        post = stretches.with_roads(crocodiles.fitted(post, top, table), table, track == "single")
        if any(fold(other.name) == fold(post.name) for other in posts):
            table.refuse(phrase("another post has this name. Give each its own."))
        if posts:
            step = post.km - posts[-1].km
            if len(posts) > 1 and step * (posts[1].km - posts[0].km) < 0:
                table.refuse(
                    phrase("the kilometres turn back here. List the posts in their order."), "km"
                )
            if abs(step) < SHORTEST_SECTION_KM - 1e-9:
                table.refuse(
                    phrase(
                        "too near {post}. Leave at least {least} km.",
                        post=posts[-1].name,
                        least=f"{SHORTEST_SECTION_KM:g}",
                    ),
                    "km",
                )
        posts.append(post)
    return tuple(posts)


def _post(table: Table, track: str, system: str, at_end: bool) -> PostPlan:
    kind = table.choice("kind", ("plain", "station", "terminal"), "terminal" if at_end else "plain")
    if at_end and kind == "plain":
        table.refuse(
            phrase("a plain post cannot end a line: it needs a post on each side. Remove the kind.")
        )
    if not at_end and kind == "terminal":
        table.refuse(
            phrase('only the first and the last post are terminals. Use "station".'), "kind"
        )
    if at_end and table.flag("temporary"):
        table.refuse(
            phrase("a terminal cannot be switched out: nothing lies beyond. Remove temporary.")
        )
    for fitting in sorted({*FITTINGS} - {*SYSTEMS[system].fittings}):
        if fitting in table:
            table.refuse(
                phrase("a {system} post never had this. Remove it.", system=system), fitting
            )
    blocking = table.choice("blocking", ("announcement", "treadle"), "announcement")
    chooses = kind == "station" and track == "double" and not at_end
    if "blocking" in table and not chooses:
        fixed = "announcement" if kind == "plain" else "treadle"
        if blocking != fixed:
            by = phrase("the announcement") if kind == "plain" else phrase("the treadle")
            table.refuse(
                phrase(
                    "only a double-track station has a choice; this post is always blocked by "
                    "{by}. Remove it.",
                    by=by,
                ),
                "blocking",
            )
    formula = table.choice("formula", ("a", "b"), "a")
    if "formula" in table and not table.flag("temporary"):
        table.refuse(phrase("says how a post is switched out. Add temporary = true."), "formula")
    if "formula" in table and track == "double" and system != "bmu-coded":
        table.refuse(
            phrase("formulas a and b belong to the coded telegraph. Remove it."), "formula"
        )
    if formula == "b" and track == "single":
        table.refuse(phrase("a single-track post never repeated pulses. Remove it."), "formula")
    if "closed" in table and not table.flag("temporary"):
        table.refuse(phrase("says when a post is switched out. Add temporary = true."), "closed")
    return PostPlan(
        table.name("name"),
        table.km("km"),
        "terminal" if at_end else kind,
        blocking if chooses else "announcement",
        table.choice("signals", ("electric", "mechanical"), "electric"),
        table.flag("temporary"),
        formula,
        table.flag("short_section"),
        table.flag("preparation_treadle"),
        _books(table, 1 if track == "single" else 2),
        closed=table.hours("closed") if "closed" in table else (),
    )


def _options(system: str, *tables: Table) -> tuple[tuple[str, str], ...]:
    """A post's own value stands over the line's."""
    offered, chosen = SYSTEMS[system].options, {}
    for table in tables:
        for name in (each for each in _OPTIONS if each in table):
            if name not in offered:
                table.refuse(phrase("{system} never had this. Remove it.", system=system), name)
            if set(offered[name]) == {"false", "true"}:
                chosen[name] = str(table.flag(name)).lower()
            else:
                chosen[name] = table.choice(name, offered[name])
    return tuple(sorted(item for item in chosen.items() if item[1] != offered[item[0]][0]))


def _books(table: Table, count: int) -> tuple[tuple[int, int], ...]:
    if "numbering" not in table and "first_number" not in table:
        return ()
    texts = table.texts("first_number")
    if len(texts) > count or not all(t.isascii() and t.isdigit() and len(t) < 4 for t in texts):
        table.refuse(
            phrase("needs a whole number for each book, and there are {count}.", count=count),
            "first_number",
        )
    firsts = [int(text) for text in texts]
    usual = "even" if firsts and firsts[0] % 2 == 0 else "odd"
    numbering = table.choice("numbering", ("odd", "even", "continuous"), usual)
    if numbering == "continuous":
        books = [(1, 1)] * count
    else:
        # Of two books, one is odd and the other even.
        books = [(1, 2), (2, 2)][:: 1 if numbering == "odd" else -1][:count]
    for place, first in enumerate(firsts):
        start, step = books[place]
        if not 1 <= first <= 100 or (first - start) % step:
            every_other = "1, 3 ... 99" if start == 1 else "2, 4 ... 100"
            has = phrase("1 to 100") if step == 1 else every_other
            table.refuse(
                phrase("that book has the lines {lines}. Use one of them.", lines=has),
                "first_number",
            )
        books[place] = (first, step)
    return tuple(books)


def _trains(tables: list[Mapping[str, object]], plan: Plan) -> tuple[TrainPlan, ...]:
    trains: dict[str, TrainPlan] = {}
    for number, values in enumerate(tables, 1):
        place = titled(phrase("train {number}", number=number), values.get("number"))
        table = Table(values, place, _TRAIN_KEYS.split())
        train = TrainPlan(
            table.name("number"),
            plan.places[table.choice("from", plan.places)],
            int(table.choice("direction", ("1", "2"))) if "direction" in table else 0,
            table.time("departs"),
            table.number("speed", *SPEEDS_KMH, DEFAULT_SPEED_KMH),
            table.number("length", *LENGTHS_M) if "length" in table else 0.0,
            goods=table.flag("goods"),
            railcar=table.flag("railcar"),
            forms=table.name("forms") if "forms" in table else "",
            works=60 * table.number("works", 1, 1440) if "works" in table else 0.0,
            to=plan.places[table.choice("to", plan.places)] if "to" in table else "",
            calls=tuple(
                _call(each, table, plan)
                for each in table.tables("calls", 4 * MOST_POSTS, inline=True)
            ),
            shunts=tuple(
                _shunt(each, table, plan)
                for each in table.tables("shunts", MOST_POSTS, inline=True)
            ),
        )
        if fold(train.number) in trains:
            table.refuse(phrase("another train has this number. Give each its own."))
        stops, sidings, via = map(table.texts, ("stops", "sidings", "via"))
        try:
            train = replace(
                train,
                via=tuple(map(plan.place, via)),
                stops=tuple(map(plan.calling_place, stops)),
                sidings=tuple(map(plan.place, sidings)),
            )
            trains[fold(train.number)] = check_train(plan, train)
            check_times(train)
        except BadInput as error:
            table.refuse(error.phrase)
    return tuple(trains.values())


def _shunt(values: Mapping[str, object], train: Table, plan: Plan) -> ShuntPlan:
    table = train.within(values, verbatim("shunts"), ("at", "towards", "minutes"))
    at, towards = table.choice("at", plan.names), table.choice("towards", [*plan.places])
    if towards not in plan.names:
        # A station with several cabins stands for the one that faces this post.
        beside = (plan.names[each] for each in plan.topology.neighbours(plan.index(at)))
        facing = (name for name in beside if plan.places[name] == towards)
        towards = next(facing, plan.names[plan.index(towards)])
    return ShuntPlan(at, towards, 60 * table.number("minutes", 0, 1440))


def _call(values: Mapping[str, object], train: Table, plan: Plan) -> Call:
    table = train.within(values, verbatim("calls"), _CALL_KEYS)
    arrives, departs = (table.time(key) if key in table else None for key in _CALL_KEYS[2:4])
    at = plan.calling_place(table.choice("at", [*plan.places, *plan.halt_names]))
    if table.flag("run_round") and all(each.name != at for each in plan.stations):
        table.refuse(
            phrase("only a station with a cabin has the tracks for that. Remove it."), "run_round"
        )
    return Call(at, table.text("track", ""), arrives, departs, table.flag("run_round"))
