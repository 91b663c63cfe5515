"""What a cabin has in hand, in a few words each: for its panel, and for `status`."""

from collections.abc import Iterator

from post.cabin.desk import shown_on
from post.cabin.permits import described
from post.phrases import Phrase, phrase
from post.signaller.station_papers import DeskView, Permit
from post.station.station import Station
from tui.language import tr


def slot_of(station: Station, desk: DeskView, track: str) -> tuple[str, list[str]]:
    """free, asked or given, and for which trains."""
    trains = [c.train for c in desk.claims if station.routes[c.route].track.name == track]
    trains += [
        s.call.train for s in desk.ringing if s.track == track and s.call and s.call.code == "A"
    ]
    return shown_on(desk, station, "slot", track), list(dict.fromkeys(trains))


def permit_said(permit: Permit) -> str:
    work = described(permit)
    if not permit.number:
        return tr(phrase("{work}, with no permit", work=work))
    stage = Phrase(permit.stage)
    return tr(phrase("no. {number}, {work}: {stage}", number=permit.number, work=work, stage=stage))


def in_hand(station: Station, desk: DeskView | None) -> Iterator[tuple[Phrase, list[str]]]:
    """Under each heading that has any."""
    if desk is None:
        return
    cabins = station.plan.cabin_names
    slots = (
        phrase(
            "track {track} {state} for {trains}",
            track=name,
            state=Phrase(word),
            trains=" ".join(trains),
        )
        for name in (track.name for track in station.plan.tracks)
        for word, trains in [slot_of(station, desk, name)]
        if trains
    )
    calls = (
        f"{cabins[each.speaker]} → {cabins[each.listener]} {each.call.code} {each.call.train}"
        for each in (*desk.ringing, *desk.calling)
        if each.call
    )
    for label, items in (
        (phrase("slots"), [tr(each) for each in slots]),
        (phrase("calls"), list(calls)),
        (phrase("permits"), [permit_said(each) for each in desk.permits]),
        (phrase("marked levers"), [f"{name} {tr(mark)}" for name, mark in desk.marks.items()]),
        (phrase("flags"), [f"{name} {tr(flag)}" for name, flag in desk.flags.items()]),
    ):
        if items:
            yield label, items
