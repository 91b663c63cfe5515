"""One word for each thing that a cabin has in hand, for drills and for the panel."""

from post.phrases import term
from post.signaller.station_papers import DeskView
from post.station.station import Station

DESK_WORDS = {
    "slot": (term("free"), term("asked"), term("given")),
    "permit": (term("asked"), term("granted"), term("signed"), term("begun"), term("none")),
    "mark": (term("wedge"), term("plate"), term("none")),
    "flag": (term("red"), term("yellow"), term("none")),
}


def shown_on(desk: DeskView | None, station: Station, subject: str, name: str) -> str:
    """`name` is a track, a permit's number, a lever or a signal."""
    desk = desk or DeskView()
    if subject == "permit":
        return next((each.stage for each in desk.permits if str(each.number) == name), "none")
    if subject != "slot":
        return (desk.marks if subject == "mark" else desk.flags).get(name, "none")
    claims = [each for each in desk.claims if station.routes[each.route].track.name == name]
    if any(each.track == name and each.call and each.call.code == "A" for each in desk.ringing):
        return "asked"
    return (
        "asked"
        if any("asked" in (c.behind, c.ahead) for c in claims)
        else "given"
        if claims
        else "free"
    )
