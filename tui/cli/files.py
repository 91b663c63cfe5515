"""check, init and list."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from line import bundled
from line.wholefile import explained, write_new
from post.views import clock_text
from post.words import BadInput
from tui.cli.columns import padded, width_of
from tui.cli.options import Line
from tui.cli.terminal import say

_TEMPLATE = Path(__file__).with_name("template.toml")


def check(line: Line) -> None:
    """Validate a line file, and describe the line."""
    from line.plan.reader import load_plan
    from line.plan.track import highest_clock, length_of
    from post.systems import SYSTEMS

    plan = load_plan(line)
    formula = f", formula {plan.formula}" if plan.formula else ""
    say(f"{plan.name}: {plan.track} track, {SYSTEMS[plan.system].title}{formula}")
    width = max(map(width_of, plan.names))
    for post, spec in zip(plan.posts, plan.specs, strict=True):
        traits = {
            post.kind: True,
            f"blocked at the {post.blocking}": spec.has_siding,
            "mechanical signals": post.signals == "mechanical",
            "temporary": post.temporary,
            f"closed {'-'.join(clock_text(t)[:5] for t in post.closed or ())}": bool(post.closed),
            "short section": post.short_section,
            "preparation treadle": post.preparation_treadle,
        }
        has = ", ".join(trait for trait in traits if traits[trait])
        say(f"  km {post.km:7.1f}  {padded(post.name, width)}  {has}")
    say(
        f"The file is sound: {len(plan.posts)} posts over {length_of(plan) / 1000:g} km, "
        f"timetabled trains: {len(plan.trains)}, highest clock: {highest_clock(plan)}."
    )


def init(
    file: Annotated[str, Argument(help="The file to write. It must not exist yet.")] = "line.toml",
) -> None:
    """Write a commented line file to start from."""
    with explained(file):
        try:
            write_new(Path(file), _TEMPLATE.read_bytes())
        except FileExistsError:
            why = "exists already, and was left alone"
            raise BadInput(f"{file}: {why}. Name another file.") from None
    say(f"Wrote {file}. Edit it, then try: blocktel demo {file}")


def list_bundled() -> None:
    """List the bundled lines, lessons and drills."""
    for title, shelf in (
        ("Lines, for blocktel demo NAME or blocktel line NAME:", bundled.LINES),
        ("\nLessons, for blocktel learn NAME:", bundled.LESSONS),
        ("\nDrills, for blocktel run NAME:", bundled.DRILLS),
    ):
        say(title)
        width = max(map(len, shelf.paths()), default=0)
        for name in shelf.paths():
            say(f"  {name:{width}}  {shelf.summary(name)}")
