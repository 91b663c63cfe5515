"""line, post and panel: one terminal each."""

import shlex
from contextlib import AsyncExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from line.bundled import DEFAULT_LINE, DRILLS
from post.phrases import Phrase, phrase
from post.words import BadInput, pick
from tui.cli import options
from tui.cli.terminal import log, need_terminal, print_event, recorder, show_panel, warn
from tui.language import notice_of

if TYPE_CHECKING:
    from line.net.transport.access import Access
    from line.net.transport.link import Linked
    from line.plan.model import Plan

_WAIT_S = 20.0
_HEADWAY_S = 420.0


def line(
    line: options.Line = DEFAULT_LINE,
    clock: options.Clock = None,
    link: options.Link = None,
    traffic: Annotated[
        bool, Option("--traffic", help="Keep sending trains once the timetable is done.")
    ] = False,
    trains: Annotated[
        str,
        Option(
            metavar="simulated|real",
            help="With real, no train is simulated: a model railway's sensors move them.",
        ),
    ] = "simulated",
    drill: Annotated[
        str | None,
        Option(
            metavar="FILE",
            help="A drill file or bundled drill to run once, when its posts are on the line.",
            autocompletion=options.offering(DRILLS),
        ),
    ] = None,
    port: Annotated[
        int | None, Option(min=1, max=65535, help="The embedded broker's port, if not 1883.")
    ] = None,
    listen: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Open the embedded broker to other machines, by password."),
    ] = None,
    state_dir: options.StateDir = None,
    fresh: options.Fresh = False,
    seed: options.Seed = 0,
    record: options.Record = None,
    lang: options.Lang = None,
    wait: options.Wait = _WAIT_S,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Run the wires and the trains, and a broker unless one is given."""
    from line.net.live import watch_line
    from line.net.processes.broker import EmbeddedBroker
    from line.net.processes.line_process import line_process
    from line.net.processes.revival import keep_alive
    from line.net.processes.running import alongside, run
    from line.net.storage import scratch
    from line.net.storage.store import store_path
    from line.net.transport.access import listening, names_a_broker, read_access
    from line.net.transport.claim import sole_line
    from line.net.transport.link import first_of
    from line.plan.reader import load_plan, with_link
    from line.plan.track import check_clock
    from line.world.timetable import Service
    from tui.cli.first_drill import read_first_drill, run_once

    plan = with_link(load_plan(line), link)
    speed = check_clock(plan, 1 if clock is None else clock)
    real = pick(trains, ("simulated", "real"), phrase("kind of trains")) == "real"
    if real and traffic:
        raise BadInput(
            phrase("--traffic makes up trains that no layout has. Drop it, or --trains.")
        )
    service = Service(0, 0, real=True) if real else Service(_HEADWAY_S) if traffic else None
    first_drill = None if drill is None else read_first_drill(drill, plan)
    folder = Path(state_dir) if state_dir else None
    access, outside = read_access(broker, key, ca_file), names_a_broker(broker)
    if outside and (listen or port):
        raise BadInput(
            phrase("--listen and --port set the embedded broker. Drop them, or --broker.")
        )
    access = replace(access, port=port or access.port)
    if listen:
        access = listening(listen, access, store_path(folder, plan, None).with_name("password"))

    async def follow(here: "Access", world: int) -> None:
        async with watch_line(plan, here, posts=None if record else []) as live:
            with recorded(live):
                _print_joining(plan, access, outside)
                live.listeners.append(print_event)
                if first_drill:
                    begun = store_path(folder, plan, None).with_name("drills.json")
                    await run_once(first_drill, here, begun, world)
                await live.linked.wait()

    async def main() -> None:
        here = access.seen_locally()
        if scratch.sweep():
            warn(
                phrase(
                    "A line that was killed had left a broker or a post running, "
                    "which is now ended."
                )
            )
        async with AsyncExitStack() as stack:
            enter = stack.enter_async_context
            if not outside:
                await enter(alongside(keep_alive(stack.enter_context(EmbeddedBroker(access)), log)))
            await enter(sole_line(plan, here, embedded=not outside, seconds=wait or 1.0))
            async with line_process(
                plan, here, folder, clock=speed, seed=seed, service=service, fresh=fresh, tell=warn
            ) as (node, link):
                await first_of(_tell_outages(link), follow(here, node.world.id))

    with suppress(KeyboardInterrupt), recorder(record) as recorded:
        run(main())


async def _tell_outages(running: "Linked") -> None:
    """Until the link fails for good."""
    link = running.link
    await running.until(lambda: link.connected, None)
    while True:
        await running.until(lambda: not link.connected, None)
        if running.task.done():
            running.task.result()
        log(phrase("The broker at {broker} is lost. Trying again ...", broker=str(link.access)))
        await running.until(lambda: link.connected, None)
        log(phrase("The broker is back."))


def _print_joining(plan: "Plan", access: "Access", outside: bool) -> None:
    from line.net.transport.access import Access

    start, flags = "  ", []
    # A password of the user's own stays unprinted; one made here has to be told.
    url = access.seen_remotely().url(secret=not outside)
    if access.user:
        # Not as an argument, which every user of the machine can read with ps.
        url = url.replace("://", "://USER:PASSWORD@") if outside else url
        start += f"BLOCKTEL_BROKER={shlex.quote(url)} "
    elif str(access) != str(Access()):
        flags += ["--broker", url]
    if outside:
        flags += ["--line", plan.name]
    if access.tls and access.ca_file:
        flags += ["--ca-file", access.ca_file]
    log(
        phrase(
            "{line} is running on {broker}. In a terminal for each post, type:",
            line=plan.name,
            broker=str(access),
        )
    )
    log()
    for name in plan.names:
        log(f"{start}{shlex.join(['blocktel', 'post', name, *flags])}")
    log()
    log(phrase("Add --auto for a robot signaller. Send a train from any panel, or with:"))
    log(f"\n{start}{shlex.join(['blocktel', 'do', 'send train 1', *flags])}\n")
    if access.key:
        log(phrase("Each needs the same BLOCKTEL_KEY as this one."))
    log(phrase("Ctrl-C stops the line."))


def post(
    name: options.PostName,
    headless: Annotated[
        bool, Option("--headless", help="Print what happens, in place of the panel.")
    ] = False,
    auto: Annotated[bool, Option("--auto", help="A robot works the post.")] = False,
    state_dir: options.StateDir = None,
    fresh: options.Fresh = False,
    line: options.RunningLine = None,
    mute: options.Mute = False,
    lang: options.Lang = None,
    wait: options.Wait = None,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Run one post and its panel. It learns the plan from the running line.

    It waits for the line to start: with a panel until Ctrl-C, headless for 20 seconds.
    """
    from line.net.processes.post_process import post_process
    from line.net.processes.running import ignores_hangups, run
    from line.net.transport.access import read_access
    from line.net.transport.discovery import find_plan
    from line.net.transport.link import first_of
    from tui.cli.window import is_gone

    access = read_access(broker, key, ca_file)
    if not headless:
        need_terminal(phrase("Run it in one, or add --headless."))

    async def main() -> None:
        seconds = _WAIT_S if wait is None and headless else wait
        plan = await find_plan(access, line, seconds, log)
        known = plan.names[plan.index(name)]
        folder = Path(state_dir) if state_dir else None
        async with post_process(
            plan, known, access, folder, robot=auto, fresh=fresh, tell=warn
        ) as (node, link):
            await link.until(lambda: node.admitted, None)
            if not headless:
                outlive = ignores_hangups()
                await first_of(link.wait(), _panel(plan, access, known, mute, outlive=outlive))
                if not (outlive and is_gone()):
                    return
            log(_in_service(known, plan.name, auto))
            if node.box.notice:
                log(notice_of(node.box.view(0), plan.names))
            node.listener = print_event
            await _tell_outages(link)

    with suppress(KeyboardInterrupt):
        run(main())


def _in_service(post: str, line: str, robot: bool) -> Phrase:
    if robot:
        return phrase("{post} is in service on {line}, worked by a robot.", post=post, line=line)
    return phrase("{post} is in service on {line}, worked by hand.", post=post, line=line)


def panel(
    name: options.PostName,
    mute: options.Mute = False,
    lang: options.Lang = None,
    line: options.RunningLine = None,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Open the panel of a post that runs elsewhere."""
    _look_in(name, mute, line, broker, key, ca_file)


def watch(
    mute: options.Mute = False,
    lang: options.Lang = None,
    line: options.RunningLine = None,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Show the whole running line, with its wires and a fault desk."""
    _look_in(None, mute, line, broker, key, ca_file)


def _look_in(name: str | None, mute: bool, line: str | None, *to_reach: str | None) -> None:
    from line.net.processes.running import run
    from line.net.transport.access import read_access
    from line.net.transport.discovery import ASKING_S, find_plan

    access = read_access(*to_reach)
    need_terminal(phrase("Run it in one, or use blocktel status."))

    async def main() -> None:
        plan = await find_plan(access, line, ASKING_S)
        known = "" if name is None else plan.names[plan.index(name)]
        await _panel(plan, access, known, mute, must_answer=bool(known))

    with suppress(KeyboardInterrupt):
        run(main())


async def _panel(
    plan: "Plan",
    access: "Access",
    name: str,
    mute: bool,
    must_answer: bool = False,
    outlive: bool = False,
) -> None:
    from line.net.live import watch_line

    async with watch_line(plan, access, [name] if name else None) as live:
        if must_answer and live.trouble(name):
            raise live.no_answer(name)
        await show_panel(live, name, mute, outlive=outlive)
