"""blocktel status."""

import json
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated

from typer import Option

from post.apparatus import keys
from post.apparatus.roles import Fact
from post.happenings import on_line
from post.phrases import Phrase, phrase, plural, term
from post.spec import DIRECTIONS
from post.station.names import apart
from post.views import PostView, clock_text
from tui import desk_words
from tui.cli import options
from tui.cli.columns import padded, width_of
from tui.cli.terminal import say
from tui.language import lateness, notice_of, tr

if TYPE_CHECKING:
    from line.plan.model import Plan
    from line.state import LineState, PostState
    from line.world.views import TrainView
    from post.apparatus.design import Design
    from post.cabin.spec import CabinSpec

FORMAT = 1
_BOOKED = (term("behind"), term("ahead"), term("telephone"))
"""What the signaller knows, beside what the apparatus shows."""
_STAGES = {
    "yard": term("yard {place}"),
    "siding": term("siding {place}"),
    "dwelling": term("dwelling {place}"),
    "running": term("running {place}"),
    "wrecked": term("wrecked {place}"),
    "wagons": term("wagons {place}"),
}
DROPPED_FOR = (
    term("oversized"),
    term("malformed"),
    term("unknown-version"),
    term("unauthentic"),
    term("corrupt"),
    term("misaddressed"),
    term("repeated"),
    term("stale"),
    term("missing"),
    term("late"),
    term("unexpected"),
    term("retained"),
)
"""The protocol's reasons for dropping a message, marked for the catalogue."""
_UNREMARKABLE = ("normal", "quiet")
_OUT_OF_REST = {
    "route": ("locked",),
    "points": ("reversed", "moving"),
    "crank": ("in",),
    "barrier": ("closed", "moving"),
    "bridge": ("closed", "moving"),
    "garage": ("ringing",),
    "bell": ("ringing",),
    "trailed": ("yes",),
    "fuse": ("blown",),
    "mains": ("off",),
    "changeover": ("reserve", "middle"),
    "key": ("in",),
}


def status(
    as_json: Annotated[bool, Option("--json", help="Print everything, for a program.")] = False,
    lang: options.Lang = None,
    line: options.RunningLine = None,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Print the running line's state."""
    import msgspec

    from line.net.live import watch_line
    from line.net.processes.running import run
    from line.net.transport.access import read_access
    from line.net.transport.discovery import ASKING_S, find_plan
    from line.state import state_of

    access = read_access(broker, key, ca_file)

    async def main() -> tuple["LineState", "Plan", dict[str, PostView]]:
        async with watch_line(await find_plan(access, line, ASKING_S), access) as live:
            views = filter(None, map(live.post, live.plan.names))
            return state_of(live), live.plan, {view.name: view for view in views}

    state, plan, views = run(main())
    if as_json:
        say(json.dumps({"format": FORMAT, **msgspec.to_builtins(state)}, indent=2))
    else:
        _print(state, plan, views)


def _print(state: "LineState", plan: "Plan", views: dict[str, PostView]) -> None:
    time, clock = clock_text(state.time), f"{state.clock:g}"
    say(phrase("{line}: {time}, clock at {clock}", line=state.name, time=time, clock=clock))
    say()
    width = max(map(width_of, state.posts))
    for name, post in state.posts.items():
        for row, text in enumerate(_rows(plan, post, views.get(name))):
            say(f"{padded('' if row else name, width)}  {text}")
    running = [train for train in state.trains if train.stage not in ("arrived", "booked")]
    arrived = plural("{count} arrived", "{count} arrived", state.arrived)
    say()
    say(phrase("Trains: {running} on the line, {arrived}", running=len(running), arrived=arrived))
    for train in running:
        say(f"  {tr(_train(train))}" + f", {lateness(train.late)}" * bool(train.due))
    for train in (each for each in state.trains if each.stage == "booked" and each.late):
        where = phrase("not yet started from {post}", post=train.origin)
        say(f"  {_labelled(train.number, (tr(where), lateness(train.late)))}")
    hazards = [f"{clock_text(each.time)} {tr(each, plan.names)}" for each in state.hazards]
    dropped = [
        _labelled(
            name,
            (
                tr(phrase("{number} {why}", number=count, why=Phrase(why)))
                for why, count in sorted(counts.items())
            ),
        )
        for name, counts in (
            (tr(phrase("line")), state.dropped),
            *((n, p.dropped) for n, p in state.posts.items()),
        )
        if counts
    ]
    for title, items in (
        (phrase("Faults"), state.faults),
        (phrase("Hazards"), hazards),
        (phrase("Messages dropped"), dropped),
    ):
        say(phrase("{title}:", title=title) if items else phrase("{title}: none", title=title))
        for item in items:
            say(f"  {item}")


def _train(train: "TrainView") -> Phrase:
    moving = phrase("at km {km}, {speed} km/h", km=f"{train.km:.1f}", speed=f"{train.kmh:.0f}")
    place = phrase("at {post}", post=train.at) if train.at else moving
    where = train.network
    if where and where.track:
        place = phrase("on track {track} of {post}", track=where.track, post=where.station)
    elif where and where.line and not train.at:
        place = on_line(place, where.line)
    stage = _STAGES.get(train.stage)
    doing = Phrase(stage, {"place": place}) if stage else f"{train.stage} {tr(place)}"
    if where and where.to:
        return phrase("{train}, for {post}: {what}", train=train.number, post=where.to, what=doing)
    if not train.direction:
        return phrase("{where}: {what}", where=train.number, what=doing)
    return phrase(
        "{train}, direction {direction}: {what}",
        train=train.number,
        direction=train.direction,
        what=doing,
    )


def _labelled(label: str, items: Iterable[str]) -> str:
    return tr(phrase("{where}: {what}", where=label, what=", ".join(items)))


def _rows(plan: "Plan", post: "PostState", view: PostView | None) -> list[str]:
    if view is None or not post.running:
        return [tr(phrase("NOT RUNNING"))]
    index = plan.index(view.name)
    notes = [phrase("robot") if post.robot else phrase("by hand")]
    if not post.heard:
        notes.append(phrase("NOT HEARD BY THE LINE"))
    if cabin := plan.cabin(index):
        rows = [", ".join(map(tr, (*notes, *_uses(view)))), *_cabin_rows(cabin, view)]
    else:
        design = plan.apparatus(index).design
        rows = [", ".join(map(tr, (*notes, *_remarks(design, view))))]
        rows += [_labelled(str(d), _summary(design, view, d)) for d in DIRECTIONS]
    if link := post.link:
        said = phrase(
            "link: delay {delay} ms, at worst {worst} ms, {dropped}",
            delay=link.delay_ms,
            worst=link.worst_ms,
            dropped=plural("{count} dropped", "{count} dropped", link.dropped),
        )
        rows.append(tr(said))
    return [*rows, *filter(None, [notice_of(view, plan.names)])]


def _remarks(design: "Design", view: PostView) -> Iterator[Phrase]:
    if design.says(Fact.BELL_RINGING, 0, view.indications):
        yield phrase("bell ringing")
    for name, count in view.counters.items():
        verb, direction = keys.parts(name)
        yield _used(f"{tr(verb)} {direction}" if direction else tr(verb), count)


def _uses(frame: PostView) -> Iterator[Phrase]:
    for name, count in frame.counters.items():
        verb, route = apart(name)
        yield _used(f"{tr(verb)} {route}", count)


def _used(control: str, count: int) -> Phrase:
    return plural("{control} used {count}", "{control} used {count}", count, control=control)


def _summary(design: "Design", view: PostView, direction: int) -> Iterator[str]:
    for name in (*design.summary(direction), *(keys.key(word, direction) for word in _BOOKED)):
        if (word := view.indications.get(name, "normal")) not in _UNREMARKABLE:
            yield f"{tr(keys.parts(name).word)} {tr(word)}"


def _cabin_rows(cabin: "CabinSpec", view: PostView) -> Iterator[str]:
    shown = [(*apart(key), word) for key, word in view.indications.items()]
    opened = {name for what, name, word in shown if (what, word) == ("signal", "open")}
    frame = [
        f"{tr(what)} {name} {tr(word)}"
        for what, name, word in shown
        if word in _OUT_OF_REST.get(what, ()) or (what == "aspect" and name in opened)
    ]
    yield _labelled(tr(phrase("frame")), frame or [tr(phrase("no route is set"))])
    for label, items in desk_words.in_hand(cabin.station, view.desk):
        yield _labelled(tr(label), items)
    for port, instrument in zip(cabin.ports, view.lines, strict=True):
        design = port.apparatus.design
        for way, direction in (
            (phrase("from line {line}", line=port.line), port.inward),
            (phrase("to line {line}", line=port.line), port.outward),
        ):
            remarks = _remarks(design, instrument) if direction == port.outward else ()
            yield _labelled(tr(way), (*_summary(design, instrument, direction), *map(tr, remarks)))
