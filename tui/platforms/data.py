"""What `blocktel platforms --json` prints."""

from line.platforms.graph import Conflict, Move, Stay
from post.views import clock_text
from tui.platforms.rows import conflict_words
from tui.platforms.study import Study

FORMAT = 1


def as_data(study: Study) -> dict[str, object]:
    """Its stays and moves are the timetable's alone, with no new train."""
    stays = sorted((s for each in study.workings for s in each.stays), key=lambda s: s.start)
    moves = sorted((m for each in study.workings for m in each.moves), key=lambda m: m.start)
    data: dict[str, object] = {
        "format": FORMAT,
        "station": study.graph.station,
        "tracks": study.graph.tracks,
        "occupations": [*map(_stay, stays)],
        "movements": [*map(_move, moves)],
        "conflicts": [*map(_conflict, study.graph.conflicts)],
    }
    if study.answers is not None:
        data["fits"] = study.fits
    if (found := study.assignment) is not None:
        data["assigned"] = [
            {
                "trains": each.need.trains,
                "time": clock_text(round(each.need.time)),
                "tracks": each.tracks,
                "booked": [*filter(None, each.need.booked)],
            }
            for each in found.workings
        ]
        data["cannot_fit"] = [[t for need in own for t in need.trains] for own in found.clashes]
        data["complete"] = found.complete
    return data


def _times(item: Stay | Move | Conflict) -> dict[str, object]:
    return {"from": clock_text(round(item.start)), "until": clock_text(round(item.end))}


def _stay(stay: Stay) -> dict[str, object]:
    named = ("train", "kind", "track", "forms", "stops")
    return {key: getattr(stay, key) for key in named} | _times(stay)


def _move(move: Move) -> dict[str, object]:
    named = ("train", "kind", "route", "track", "line", "inward")
    return {key: getattr(move, key) for key in named} | _times(move)


def _conflict(conflict: Conflict) -> dict[str, object]:
    named = {key: getattr(conflict, key) for key in ("kind", "trains", "routes", "track")}
    return named | _times(conflict) | {"text": str(conflict_words(conflict))}
