"""blocktel serve."""

from contextlib import suppress
from importlib.util import find_spec
from typing import Annotated

from typer import Option

from post.phrases import phrase
from post.words import BadInput
from tui.cli import options
from tui.cli.terminal import say


def serve(
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Any but loopback needs the token that it then prints.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="With 0, any free port.")] = 8000,
    public_url: Annotated[
        str | None,
        Option(metavar="URL", help="The address of a proxy in front, such as https://example.org."),
    ] = None,
    lang: options.Lang = None,
    line: options.RunningLine = None,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Offer the running line's panels in a browser."""
    if not find_spec("textual_serve"):
        raise BadInput(phrase("serve needs an extra. Install it: pip install textual-serve"))
    from line.net.processes.running import run
    from line.net.transport.access import read_access
    from line.net.transport.discovery import ASKING_S, find_plan
    from tui.web.site import offer, read_origin

    access = read_access(broker, key, ca_file)
    public = read_origin(public_url) if public_url else ""

    async def main() -> None:
        plan = await find_plan(access, line, ASKING_S)

        def tell(url: str) -> None:
            say(phrase("{line} is at {url}", line=plan.name, url=url))
            say(phrase("Ctrl-C stops it."))

        await offer(plan, access, host, port, public, tell)

    with suppress(KeyboardInterrupt):
        run(main())
