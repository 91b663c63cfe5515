"""init and list."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from line import bundled
from line.wholefile import explained, write_new
from post.phrases import phrase
from post.words import BadInput
from tui.cli.options import Lang
from tui.cli.terminal import say
from tui.language import tr

_TEMPLATE = Path(__file__).with_name("template.toml")


def init(
    file: Annotated[str, Argument(help="The file to write. It must not exist yet.")] = "line.toml",
    network: Annotated[
        bool, Option("--network", help="Write a network: lines that meet at a station.")
    ] = False,
    lang: Lang = None,
) -> None:
    """Write a commented line file to start from."""
    template = _TEMPLATE.with_stem("network_template") if network else _TEMPLATE
    with explained(file):
        try:
            write_new(Path(file), template.read_bytes())
        except FileExistsError:
            raise BadInput(
                phrase("{file}: exists already, and was left alone. Name another file.", file=file)
            ) from None
    say(phrase("Wrote {file}. Edit it, then try: blocktel demo {file}", file=file))


def list_bundled(lang: Lang = None) -> None:
    """List the bundled lines, lessons, drills and lever frames."""
    for title, shelf in (
        (phrase("Lines, for blocktel demo NAME or blocktel line NAME:"), bundled.LINES),
        (phrase("Lessons, for blocktel learn NAME:"), bundled.LESSONS),
        (phrase("Drills, for blocktel run NAME:"), bundled.DRILLS),
        (phrase("Lever frames, for blocktel locking NAME or blocktel demo NAME:"), bundled.FRAMES),
    ):
        say("\n" * (shelf is not bundled.LINES) + tr(title))
        width = max(map(len, shelf.paths()), default=0)
        for name in shelf.paths():
            say(f"  {name:{width}}  {tr(shelf.summary(name))}")
