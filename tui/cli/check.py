"""blocktel check."""

from typing import TYPE_CHECKING

from post.phrases import phrase, plural
from post.views import clock_text
from tui.cli.columns import padded, width_of
from tui.cli.options import Lang, Line
from tui.cli.terminal import say
from tui.language import tr

if TYPE_CHECKING:
    from line.plan.model import Plan

_KINDS = {"plain": phrase("plain"), "station": phrase("station"), "terminal": phrase("terminal")}
_BLOCKING = {
    "announcement": phrase("blocked at the announcement"),
    "treadle": phrase("blocked at the treadle"),
}


def _describe_line(plan: "Plan") -> None:
    from post.systems import SYSTEMS

    track = phrase("single track") if plan.track == "single" else phrase("double track")
    about = [tr(track), tr(SYSTEMS[plan.system].title)]
    if plan.formula:
        about.append(tr(phrase("formula {formula}", formula=plan.formula)))
    say(phrase("{where}: {what}", where=plan.name, what=", ".join(about)))
    width = max(map(width_of, plan.names))
    for post, spec in zip(plan.posts, plan.specs, strict=True):
        hours = "-".join(clock_text(time)[:5] for time in post.closed or ())
        traits = (
            (phrase("cabin") if post.in_cabin else _KINDS[post.kind], True),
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


def check(line: Line, lang: Lang = None) -> None:
    """Validate a line file, and describe its lines and stations."""
    from line.plan.reader import load_plan
    from line.plan.track import highest_clock, length_of

    plan = load_plan(line)
    for each in plan.lines or (plan,):
        _describe_line(each)
    for station in plan.stations:
        from post.station.station import station_of
        from tui.station.description import described

        say("")
        for row in described(station_of(station)):
            say(row)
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
