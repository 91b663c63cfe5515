"""From a plan back to a line file, without its timetable."""

import json

from line.plan.model import Plan
from line.plan.reader import FORMAT
from post.views import clock_text

_TRUTH = {"true": True, "false": False}


def line_file(plan: Plan) -> str:
    top = {"format": FORMAT, "name": plan.name, "track": plan.track, "system": plan.system}
    if plan.formula:
        top["formula"] = plan.formula
    if plan.reply_seconds != 60:
        top["reply_seconds"] = plan.reply_seconds
    if not plan.crossing_guard:
        top["crossing_guard"] = False
    if not plan.switching_guard:
        top["switching_guard"] = False
    if plan.link != "local":
        top["link"] = plan.link
    rows = _keys(top)
    for post in plan.posts:
        values = post.stated()
        values |= {k: _TRUTH.get(v, v) for k, v in values.pop("options", ())}
        if books := values.pop("books", None):
            values["first_number"] = [first for first, _ in books]
            if books[0][1] == 1:
                values["numbering"] = "continuous"
        if post.closed:
            values["closed"] = "-".join(map(clock_text, post.closed))
        rows += ["", "[[post]]", *_keys(values)]
    for limit in plan.limits:
        values = {"from": limit.start_km, "to": limit.end_km, "speed": limit.kmh}
        more = {"goods_speed": limit.goods_kmh, "direction": limit.direction}
        values |= {k: v for k, v in {**more, "temporary": limit.temporary}.items() if v}
        rows += ["", "[[limit]]", *_keys(values)]
    return "\n".join([*rows, ""])


def _keys(values: dict[str, object]) -> list[str]:
    # TOML spells strings, numbers, truth values and lists as JSON does.
    return [f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in values.items()]
