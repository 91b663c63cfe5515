"""blocktel status."""

import json
from typing import TYPE_CHECKING, Annotated

from typer import Option

from post.views import clock_text
from tui.cli import options
from tui.cli.columns import padded, width_of
from tui.cli.terminal import say

if TYPE_CHECKING:
    from line.state import LineState, PostState

FORMAT = 1
_SHOWN: tuple[str, ...] = (
    "service",
    "signal",
    "section",
    "announced",
    "reply",
    "receiver",
    "transmitter",
)
_SHOWN += ("field", "battery", "weight", "behind", "ahead", "telephone")
_UNREMARKABLE = (None, "normal", "quiet")


def status(
    as_json: Annotated[bool, Option("--json", help="Print everything, for a program.")] = False,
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

    async def main() -> "LineState":
        async with watch_line(await find_plan(access, line, ASKING_S), access) as live:
            return state_of(live)

    state = run(main())
    if as_json:
        say(json.dumps({"format": FORMAT, **msgspec.to_builtins(state)}, indent=2))
    else:
        _print(state)


def _print(state: "LineState") -> None:
    say(f"{state.name}: {clock_text(state.time)}, clock at {state.clock:g}\n")
    width = max(map(width_of, state.posts))
    for name, post in state.posts.items():
        for row, text in enumerate(_rows(post)):
            say(f"{padded('' if row else name, width)}  {text}")
    running = [train for train in state.trains if train.stage not in ("arrived", "booked")]
    say(f"\nTrains: {len(running)} on the line, {state.arrived} arrived")
    for train in running:
        where = f"at {train.at}" if train.at else f"at km {train.km:.1f}, {train.kmh:.0f} km/h"
        say(f"  {train.number}, direction {train.direction}: {train.stage} {where}")
    hazards = [f"{clock_text(hazard.time)} {hazard.text}" for hazard in state.hazards]
    dropped = [
        f"{name}: {', '.join(f'{count} {why}' for why, count in sorted(counts.items()))}"
        for name, counts in (
            ("line", state.dropped),
            *((n, p.dropped) for n, p in state.posts.items()),
        )
        if counts
    ]
    for title, items in (
        ("Faults", state.faults),
        ("Hazards", hazards),
        ("Messages dropped", dropped),
    ):
        say(f"{title}:{'' if items else ' none'}")
        for item in items:
            say(f"  {item}")


def _rows(post: "PostState") -> list[str]:
    if not post.running:
        return ["NOT RUNNING"]
    shown = post.indications
    notes = [
        "robot" if post.robot else "by hand",
        *([] if post.heard else ["NOT HEARD BY THE LINE"]),
        *(["bell ringing"] if shown.get("bell") == "ringing" else []),
        *(f"{name.replace('.', ' ')} used {count}" for name, count in post.counters.items()),
    ]
    rows = [
        f"{d}: " + ", ".join(f"{w} {word}" for w, word in words if word not in _UNREMARKABLE)
        for d in (1, 2)
        for words in [((w, shown.get(f"{w}.{d}")) for w in _SHOWN)]
    ]
    if link := post.link:
        delay = f"delay {link.delay_ms} ms, at worst {link.worst_ms} ms"
        rows.append(f"link: {delay}, {link.dropped} dropped")
    return [", ".join(notes), *rows, *filter(None, [post.notice])]
