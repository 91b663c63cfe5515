"""bridge: real buttons, lamps and model railways."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from line import bundled
from post.phrases import phrase
from post.views import Event
from post.words import BadInput
from tui.cli import options
from tui.cli.terminal import log, print_event, say

if TYPE_CHECKING:
    from line.bridge.mapfile import MapFile
    from line.net.transport.access import Access
    from line.plan.model import Plan

_WAIT_S = 20.0


def bridge(
    file: Annotated[str, Argument(help="The map, a TOML file.")] = "map.toml",
    init: Annotated[
        bool, Option("--init", help="Write a map to start from. It must not exist yet.")
    ] = False,
    post: Annotated[
        str | None, Option(metavar="NAME", help="With --init: for this post, not the whole line.")
    ] = None,
    check: Annotated[bool, Option("--check", help="Only check the map.")] = False,
    plan_file: Annotated[
        str | None,
        Option(
            "--for",
            metavar="LINE",
            help="With --init or --check: a line file or bundled line, not the running one.",
            autocompletion=options.offering(bundled.LINES),
        ),
    ] = None,
    hardware: Annotated[
        str | None,
        Option(
            metavar="URL",
            envvar="BLOCKTEL_HARDWARE",
            help="The hardware's broker. The default is the map's, or else the line's.",
        ),
    ] = None,
    wait: options.Wait = None,
    lang: options.Lang = None,
    line: options.RunningLine = None,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Join the running line to buttons, lamps or a model railway. Never for real trains."""
    from line.bridge.mapfile import at, bind, load_map
    from line.bridge.mqtt import hardware_access
    from line.net.processes.running import run
    from line.net.transport.access import read_access
    from line.net.transport.discovery import ASKING_S, find_plan
    from line.plan.reader import load_plan

    if (post and not init) or (plan_file and not (init or check)) or (init and check):
        raise BadInput(
            phrase("--post goes with --init, and --for with either --init or --check. Remove one.")
        )
    access = read_access(broker, key, ca_file)

    def planned() -> "Plan":
        seconds = ASKING_S if wait is None else wait
        return load_plan(plan_file) if plan_file else run(find_plan(access, line, seconds))

    if init:
        _write(file, planned(), post)
        return
    found = load_map(Path(file))
    with at("--hardware" if hardware else f"{file}: [mqtt]"):
        theirs = hardware_access(hardware or found.broker, found.ca_file, access)
    if check:
        wiring = bind(found, planned())
        inputs, outputs = len(wiring.inputs), len(wiring.outputs)
        say(phrase("The map is sound: {inputs} in, {outputs} out.", inputs=inputs, outputs=outputs))
        return
    try:
        run(_serve(found, access, theirs, line, _WAIT_S if wait is None else wait))
    except KeyboardInterrupt:
        log(phrase("The bridge has stopped."))


def _write(file: str, plan: "Plan", post: str | None) -> None:
    from line.bridge.template import map_for
    from line.wholefile import explained, write_new

    text = map_for(plan, post)
    with explained(file):
        try:
            write_new(Path(file), text.encode())
        except FileExistsError:
            raise BadInput(
                phrase("{file}: exists already, and was left alone. Name another file.", file=file)
            ) from None
    say(phrase("Wrote {file}. Edit it, then try: blocktel bridge {file}", file=file))


async def _serve(
    file: "MapFile", access: "Access", theirs: "Access", line: str | None, seconds: float
) -> None:
    from line.bridge.mapfile import bind
    from line.bridge.pins import load_gpiozero
    from line.bridge.running import RunningBridge
    from line.net.live import watch_line
    from line.net.processes.running import alongside
    from line.net.transport.discovery import find_plan

    if file.has_pins:
        load_gpiozero()
    plan = await find_plan(access, line, seconds, log)
    wiring = bind(file, plan)
    async with watch_line(plan, access) as live, alongside(live.linked.wait()):
        live.listeners.append(_print_hazard)
        await RunningBridge(wiring, live, theirs, log).run()


def _print_hazard(event: Event) -> None:
    if event.kind == "hazard":
        print_event(event)
