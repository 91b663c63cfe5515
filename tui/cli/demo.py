"""blocktel demo."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from line.bundled import DEFAULT_LINE, FRAMES, LINES
from post.phrases import both, phrase
from post.words import BadInput
from tui.cli import options
from tui.cli.terminal import need_terminal, print_event, recorder, say, show_panel
from tui.language import alarm, tr

if TYPE_CHECKING:
    from line.net.live import LiveLine
    from line.plan.model import Plan

_USUAL_CLOCK = 15
_HEADWAY_S = 150.0
_HEADWAY_FOR_A_PERSON_S = 600.0


def _bundled(incomplete: str) -> list[str]:
    return [name for shelf in (LINES, FRAMES) for name in options.offering(shelf)(incomplete)]


def demo(
    line: Annotated[
        str,
        Argument(
            help="A line file or a .locking file, or the name of a bundled one.",
            autocompletion=_bundled,
        ),
    ] = DEFAULT_LINE,
    post: Annotated[
        str | None,
        Option(help="The post that you work. The default is the first cabin, or the second post."),
    ] = None,
    headless: Annotated[
        bool, Option("--headless", help="Print the traffic; robots work every post.")
    ] = False,
    trains: Annotated[
        int | None, Option(min=1, metavar="N", help="Run N trains. Headless, end when they are in.")
    ] = None,
    tmux: Annotated[bool, Option("--tmux", help="Lay out one tmux pane for each post.")] = False,
    clock: options.Clock = None,
    link: options.Link = None,
    record: options.Record = None,
    mute: options.Mute = False,
    lang: options.Lang = None,
    seed: options.Seed = 0,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Start a whole line, with trains and robot signallers, and work one post of it.

    A .locking file opens as a lever frame with no tracks.
    """
    from line.net.processes.launch import launch_line
    from line.net.processes.running import run
    from line.net.transport.access import names_a_broker, read_access
    from line.plan.locking_table import find_frame
    from line.plan.reader import load_plan, with_link
    from line.plan.track import check_clock, highest_clock
    from line.world.timetable import Service
    from tui.cli.tmux import need_tmux, show_panes

    if frame := find_frame(line):
        for_a_line = {
            "--post": post,
            "--headless": headless or None,
            "--trains": trains,
            "--tmux": tmux or None,
            "--clock": clock,
            "--link": link,
            "--record": record,
            "--seed": seed or None,
            "--broker": broker,
            "--key": key,
            "--ca-file": ca_file,
        }
        _try_frame(frame, [name for name, given in for_a_line.items() if given is not None])
        return
    plan = with_link(load_plan(line), link)
    yours = plan.names[plan.index(post)] if post is not None else _usual_post(plan)
    speed = check_clock(plan, min(_USUAL_CLOCK, highest_clock(plan)) if clock is None else clock)
    access = read_access(broker, key, ca_file)
    if tmux and headless:
        raise BadInput(phrase("--tmux shows panels and --headless shows none. Choose one."))
    if tmux:
        need_tmux()
    if not headless:
        need_terminal(phrase("Run it in one, or add --headless."))

    async def main() -> bool:
        async with launch_line(
            plan,
            access,
            embedded=not names_a_broker(broker),
            clock=speed,
            seed=seed,
            service=Service(_HEADWAY_S if headless else _HEADWAY_FOR_A_PERSON_S, trains),
            robots=[name for name in plan.names if headless or name != yours],
            meanwhile=lambda: headless or tmux or import_module("tui.app"),
        ) as live:
            with recorded(live):
                if headless:
                    await _print_traffic(live, trains)
                elif tmux:
                    await show_panes(plan, live.access, yours, mute)
                else:
                    await show_panel(live, yours, mute)
            return bool(live.hazard_count())

    with recorder(record) as recorded:
        if run(main()) and headless:
            raise Exit(1)


def _try_frame(path: Path, unwanted: list[str]) -> None:
    from line.net.processes.running import run
    from line.plan.locking_table import load_frame
    from tui.cli.window import show
    from tui.frame.app import FrameApp
    from tui.frame.model import BareFrame

    if unwanted:
        said = phrase(
            "a .locking file is a frame with no line, posts or trains. Leave out {options}.",
            options=both(unwanted),
        )
        raise BadInput(said)
    frame = BareFrame(path.stem, load_frame(path))
    need_terminal(phrase("Run it in one, or print the table with blocktel locking."))
    run(show(FrameApp(frame)))


def _usual_post(plan: "Plan") -> str:
    return plan.stations[0].cabin_names[0] if plan.stations else plan.names[1]


async def _print_traffic(live: "LiveLine", trains: int | None) -> None:
    say(
        phrase(
            "{line} runs on {broker}, with the clock at {clock}.",
            line=live.plan.name,
            broker=str(live.access),
            clock=f"{live.world().clock:g}",
        )
    )
    live.listeners.append(print_event)

    def over() -> bool:
        assert live.supervisor is not None
        live.supervisor.check()
        world = live.world()
        return bool(world.hazard_count) or (trains is not None and world.arrived >= trains)

    await live.linked.until(over, None)
    world = live.world()
    verdict = alarm(tr(world.hazards[0])) if world.hazard_count else phrase("No hazard")
    say(phrase("Trains arrived: {count}. {verdict}.", count=world.arrived, verdict=verdict))
