"""check, init and list."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from line import bundled
from line.wholefile import explained, write_new
from post.phrases import phrase, plural
from post.views import clock_text
from post.words import BadInput
from tui.cli.columns import padded, width_of
from tui.cli.options import Lang, Line
from tui.cli.terminal import say
from tui.language import tr

_TEMPLATE = Path(__file__).with_name("template.toml")
_KINDS = {"plain": phrase("plain"), "station": phrase("station"), "terminal": phrase("terminal")}
_BLOCKING = {
    "announcement": phrase("blocked at the announcement"),
    "treadle": phrase("blocked at the treadle"),
}


def check(line: Line, lang: Lang = None) -> None:
    """Validate a line file, and describe the line."""
    from line.plan.reader import load_plan
    from line.plan.track import highest_clock, length_of
    from post.systems import SYSTEMS

    plan = load_plan(line)
    track = phrase("single track") if plan.track == "single" else phrase("double track")
    about = [tr(track), tr(SYSTEMS[plan.system].title)]
    if plan.formula:
        about.append(tr(phrase("formula {formula}", formula=plan.formula)))
    say(phrase("{where}: {what}", where=plan.name, what=", ".join(about)))
    width = max(map(width_of, plan.names))
    for post, spec in zip(plan.posts, plan.specs, strict=True):
        hours = "-".join(clock_text(time)[:5] for time in post.closed or ())
        traits = (
            (_KINDS[post.kind], True),
            (_BLOCKING[post.blocking], spec.has_siding),
            (phrase("mechanical signals"), post.signals == "mechanical"),
            (phrase("temporary"), post.temporary),
            (phrase("closed {hours}", hours=hours), bool(post.closed)),
            (plural("{count} road", "{count} roads", post.roads), bool(post.roads)),
            (phrase("roads of {metres} m", metres=f"{post.road_length:g}"), bool(post.road_length)),
            (phrase("short section"), post.short_section),
            (phrase("preparation treadle"), post.preparation_treadle),
        )
        has = ", ".join(tr(trait) for trait, fitted in traits if fitted)
        say(f"  km {post.km:7.1f}  {padded(post.name, width)}  {has}")
    for limit in plan.limits:
        speed = "/".join(f"{kmh:g}" for kmh in (limit.goods_kmh, limit.kmh) if kmh)
        ends = {"start": f"{limit.start_km:g}", "end": f"{limit.end_km:g}"}
        said = phrase("limit of {speed} km/h from km {start} to km {end}", speed=speed, **ends)
        if limit.direction:
            said = phrase("{deed} in direction {direction}", deed=said, direction=limit.direction)
        say(f"  {tr(said)}")
    say(
        phrase(
            "The file is sound: {posts} posts over {km} km, timetabled trains: {trains}, "
            "highest clock: {clock}.",
            posts=len(plan.posts),
            km=f"{length_of(plan) / 1000:g}",
            trains=len(plan.trains),
            clock=str(highest_clock(plan)),
        )
    )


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
    """List the bundled lines, lessons and drills."""
    for title, shelf in (
        (phrase("Lines, for blocktel demo NAME or blocktel line NAME:"), bundled.LINES),
        (phrase("Lessons, for blocktel learn NAME:"), bundled.LESSONS),
        (phrase("Drills, for blocktel run NAME:"), bundled.DRILLS),
    ):
        say("\n" * (shelf is not bundled.LINES) + tr(title))
        width = max(map(len, shelf.paths()), default=0)
        for name in shelf.paths():
            say(f"  {name:{width}}  {tr(shelf.summary(name))}")
