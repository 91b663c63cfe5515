"""blocktel status."""

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

from typer import Option

from post.apparatus import keys
from post.apparatus.roles import Fact
from post.phrases import Phrase, phrase, plural, term
from post.views import clock_text
from tui.cli import options
from tui.cli.columns import padded, width_of
from tui.cli.terminal import say
from tui.language import notice_of, tr

if TYPE_CHECKING:
    from line.plan.model import Plan
    from line.state import LineState, PostState
    from line.world.views import TrainView
    from post.apparatus.design import Design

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

    async def main() -> tuple["LineState", "Plan", dict[str, str]]:
        async with watch_line(await find_plan(access, line, ASKING_S), access) as live:
            views = filter(None, map(live.post, live.plan.names))
            notices = {view.name: notice_of(view, live.plan.names) for view in views}
            return state_of(live), live.plan, notices

    state, plan, notices = run(main())
    if as_json:
        say(json.dumps({"format": FORMAT, **msgspec.to_builtins(state)}, indent=2))
    else:
        _print(state, plan, notices)


def _print(state: "LineState", plan: "Plan", notices: dict[str, str]) -> None:
    time, clock = clock_text(state.time), f"{state.clock:g}"
    say(phrase("{line}: {time}, clock at {clock}", line=state.name, time=time, clock=clock))
    say()
    width = max(map(width_of, state.posts))
    for name, post in state.posts.items():
        rows = _rows(post, plan.apparatus(plan.index(name)).design, notices.get(name, ""))
        for row, text in enumerate(rows):
            say(f"{padded('' if row else name, width)}  {text}")
    running = [train for train in state.trains if train.stage not in ("arrived", "booked")]
    arrived = plural("{count} arrived", "{count} arrived", state.arrived)
    say()
    say(phrase("Trains: {running} on the line, {arrived}", running=len(running), arrived=arrived))
    for train in running:
        say(f"  {tr(_train(train))}")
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
    stage = _STAGES.get(train.stage)
    doing = Phrase(stage, {"place": place}) if stage else f"{train.stage} {tr(place)}"
    return phrase(
        "{train}, direction {direction}: {what}",
        train=train.number,
        direction=train.direction,
        what=doing,
    )


def _labelled(label: str, items: Iterable[str]) -> str:
    return tr(phrase("{where}: {what}", where=label, what=", ".join(items)))


def _rows(post: "PostState", design: "Design", notice: str) -> list[str]:
    if not post.running:
        return [tr(phrase("NOT RUNNING"))]
    shown = post.indications
    notes = [phrase("robot") if post.robot else phrase("by hand")]
    if not post.heard:
        notes.append(phrase("NOT HEARD BY THE LINE"))
    if design.says(Fact.BELL_RINGING, 0, shown):
        notes.append(phrase("bell ringing"))
    for name, count in post.counters.items():
        verb, direction = keys.parts(name)
        control = f"{tr(verb)} {direction}" if direction else tr(verb)
        notes.append(
            plural("{control} used {count}", "{control} used {count}", count, control=control)
        )
    rows = [", ".join(map(tr, notes))]
    for d in (1, 2):
        names = (*design.summary(d), *(keys.key(word, d) for word in _BOOKED))
        words = ((keys.parts(name).word, shown.get(name, "normal")) for name in names)
        rows.append(
            _labelled(str(d), (f"{tr(a)} {tr(b)}" for a, b in words if b not in _UNREMARKABLE))
        )
    if link := post.link:
        said = phrase(
            "link: delay {delay} ms, at worst {worst} ms, {dropped}",
            delay=link.delay_ms,
            worst=link.worst_ms,
            dropped=plural("{count} dropped", "{count} dropped", link.dropped),
        )
        rows.append(tr(said))
    return [*rows, *filter(None, [notice])]
