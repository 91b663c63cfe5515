"""From a plan back to a line file or a network file, without its timetable."""

import json
from collections.abc import Iterable, Mapping

from line.plan.locking_table import rows_of
from line.plan.model import Plan, PostPlan, SpeedLimit
from line.plan.reader import FORMAT, NETWORK_FORMAT
from post.station.plan import RIGHT, Join, LinkPlan, SignalPlan, StationPlan, TrackPlan, Work
from post.views import clock_text

_TRUTH = {"true": True, "false": False}


def line_file(plan: Plan) -> str:
    link = {} if plan.link == "local" else {"link": plan.link}
    if plan.lines:
        rows = _keys({"format": NETWORK_FORMAT, "name": plan.name, **link})
        for line in plan.lines:
            rows += ["", "[[line]]", *_keys(_line(line)), *_along(line, "line.")]
        for station in plan.stations:
            rows += ["", "[[station]]", *_station(station)]
    else:
        rows = [*_keys({"format": FORMAT, **_line(plan), **link}), *_along(plan, "")]
    return "\n".join([*rows, ""])


def _line(plan: Plan) -> dict[str, object]:
    top: dict[str, object] = {"name": plan.name, "track": plan.track, "system": plan.system}
    if plan.formula:
        top["formula"] = plan.formula
    if plan.reply_seconds != 60:
        top["reply_seconds"] = plan.reply_seconds
    if not plan.crossing_guard:
        top["crossing_guard"] = False
    if not plan.switching_guard:
        top["switching_guard"] = False
    return top


def _along(plan: Plan, within: str) -> list[str]:
    rows = []
    for post in plan.posts:
        rows += ["", f"[[{within}post]]", *_keys(_post(post))]
    for halt in plan.halts:
        rows += ["", f"[[{within}halt]]", *_keys({"name": halt.name, "km": halt.km})]
    for limit in plan.limits:
        rows += ["", f"[[{within}limit]]", *_keys(_limit(limit))]
    return rows


def _post(post: PostPlan) -> dict[str, object]:
    values = post.stated()
    values.pop("home", None)  # it follows from the station's signals
    values |= {k: _TRUTH.get(v, v) for k, v in values.pop("options", ())}
    if books := values.pop("books", None):
        values["first_number"] = [first for first, _ in books]
        if books[0][1] == 1:
            values["numbering"] = "continuous"
    if post.closed:
        values["closed"] = "-".join(map(clock_text, post.closed))
    return values


def _limit(limit: SpeedLimit) -> dict[str, object]:
    more = _given(goods_speed=limit.goods_kmh, direction=limit.direction, temporary=limit.temporary)
    return {"from": limit.start_km, "to": limit.end_km, "speed": limit.kmh, **more}


def _station(station: StationPlan) -> list[str]:
    """Signals are always written, so that a later release's placing rules cannot move them."""
    top = {"name": station.name, "frame": station.frame, "signalling": station.signalling}
    rows = _keys({**top, "speed": station.kmh, **_given(track_circuits=station.track_circuits)})
    for key, parts in (
        ("tracks", map(_track, station.tracks)),
        ("links", map(_link, station.links)),
        ("signals", map(_signal, station.signals)),
    ):
        rows += _listed(key, parts)
    if station.slots != "wired":
        rows += _keys({"slots": station.slots})
    gates = [(each.kind, {"name": each.name, "at": each.at}) for each in station.gates]
    for key, listed in (
        (
            "cabins",
            [{"name": c.name, **({} if c.end is None else {"to": c.end})} for c in station.cabins],
        ),
        ("level_crossings", [keys for kind, keys in gates if kind == "barrier"]),
        ("swing_bridges", [keys for kind, keys in gates if kind == "bridge"]),
        ("works", list(map(_work, station.works))),
    ):
        rows += _listed(key, listed) if listed else []
    if station.locking is not None:
        locks = (f"  {json.dumps(row, ensure_ascii=False)}," for row in rows_of(station.locking))
        rows += ["locking = [", *locks, "]"]
    return rows


def _listed(key: str, parts: Iterable[Mapping[str, object]]) -> list[str]:
    return [f"{key} = [", *(f"  {{ {', '.join(_keys(part))} }}," for part in parts), "]"]


def _work(work: Work) -> dict[str, object]:
    at = f"{int(work.due // 3600):02}{clock_text(work.due)[2:]}"
    return {
        work.part: work.name,
        "at": at,
        "minutes": work.seconds / 60,
        **_given(remove=work.removes),
    }


def _track(track: TrackPlan) -> dict[str, object]:
    more = _given(left=_join(track.left), right=_join(track.right), platform=track.platform)
    return {"name": track.name, "from": track.start, "to": track.end, "kind": track.kind, **more}


def _join(join: Join | None) -> str:
    if join is None:
        return ""
    if join.inward and join.outward:
        return join.line
    return f"from {join.line}" if join.inward else f"to {join.line}"


def _link(link: LinkPlan) -> dict[str, object]:
    ends = {"from": [link.left_track, link.start], "to": [link.right_track, link.end]}
    normal = _given(normal="link" * link.taken_when_normal)
    return {"name": link.name, **ends, "speed": link.kmh, **normal}


def _signal(signal: SignalPlan) -> dict[str, object]:
    place = {"track": signal.track, "at": signal.at}
    faces = "right" if signal.way == RIGHT else "left"
    more = _given(numbered=signal.numbered, kind=signal.kind * (signal.kind != "stop"))
    return {"name": signal.name, **place, "faces": faces, **more}


def _given(**values: object) -> dict[str, object]:
    return {name: value for name, value in values.items() if value}


def _keys(values: Mapping[str, object]) -> list[str]:
    # TOML spells strings, numbers, truth values and lists as JSON does.
    return [f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in values.items()]
