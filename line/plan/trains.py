"""Whether a train can run on a line. The line file and the drill language both ask."""

from msgspec.structs import replace

from line.plan.model import Plan, TrainPlan
from line.plan.shunts import against_shunting
from line.plan.track import room_in, route, usual_length
from post.phrases import Phrase, phrase
from post.words import BadInput

SPEEDS_KMH = (10, 160)
LENGTHS_M = (10, 750)
_CLEAR_OF_SIGNALS_M = 60


def direction_from(plan: Plan, origin: int, direction: int) -> int:
    """The direction of a train from this post: `direction`, or with 0 the only one possible."""
    name, sides = plan.names[origin], plan.specs[origin].sides
    if not direction and len(sides) > 1:
        raise BadInput(
            phrase(
                "a train from {post} could go either way. Give its direction, 1 or 2.", post=name
            )
        )
    if direction and direction not in sides:
        raise BadInput(
            phrase(
                "the line ends at {post} in direction {direction}. Use {other}.",
                post=name,
                direction=direction,
                other=sides[0],
            )
        )
    return direction or sides[0]


def check_train(plan: Plan, train: TrainPlan) -> TrainPlan:
    """Returns it with its direction, and in a network with its destination."""
    if train.shunts:
        train = _with_shunts(plan, train)
    if plan.lines:
        from line.plan.itinerary import with_way

        return with_way(plan, train)
    origin = plan.index(train.origin)
    if train.to or train.via or train.calls:
        train = _with_places(plan, train)
    train = replace(train, direction=direction_from(plan, origin, train.direction))
    if why := _against(plan, train):
        raise BadInput(why)
    return train


def can_end_at(line: Plan, index: int, length: float) -> bool:
    """It has a loop or siding that holds the train, and always somebody to put it there."""
    post, manned = line.posts[index], bool(line.apparatus(index).design.telephone)
    return (
        post.kind == "station" and manned and not post.temporary and length <= room_in(line, index)
    )


def cannot_end(train: TrainPlan) -> Phrase:
    return phrase(
        "train {train} could not always leave the line at {post}. End it at a terminal, a "
        "cabin, or a station that is always manned and has room for it.",
        post=train.to,
        train=train.number,
    )


def as_stops(line: Plan, train: TrainPlan) -> TrainPlan:
    """On one line, a call is a stop, and a train ends by stopping in a loop or turning aside."""
    ends = (train.to,) * (train.to in line.names[1:-1])
    calls = (call.at for call in train.calls if call.at != train.origin)
    stops = dict.fromkeys((*train.stops, *calls, *ends * line.single))
    return replace(train, stops=tuple(stops), sidings=(*train.sidings, *ends * (not line.single)))


def _with_shunts(plan: Plan, train: TrainPlan) -> TrainPlan:
    """To shunt on its way it must leave the running line: for a loop, or else for a siding."""
    stops, sidings = list(train.stops), list(train.sidings)
    for shunt in train.shunts:
        why = against_shunting(plan, shunt)
        if not why and train.by_hand:
            why = phrase("it is moved by hand")
        if not why and shunt.at != train.origin:
            line = plan.line_of(plan.index(shunt.at))
            fits = can_end_at(line, line.index(shunt.at), train.length or usual_length(plan))
            if train.works or shunt.at == train.to or not fits:
                why = phrase(
                    "on its way it needs a station that is always manned and has room for it"
                )
            (stops if line.single else sidings).append(shunt.at)
        if why:
            raise BadInput(
                phrase(
                    "train {train} cannot shunt at {post}: {why}. Change or remove the shunt.",
                    train=train.number,
                    post=shunt.at,
                    why=why,
                )
            )
    return replace(train, stops=tuple(dict.fromkeys(stops)), sidings=tuple(dict.fromkeys(sidings)))


def _with_places(plan: Plan, train: TrainPlan) -> TrainPlan:
    if train.works:
        raise BadInput(phrase("a works train comes back to its post. Remove to, via and calls."))
    for call in (each for each in train.calls if each.track):
        said = phrase(
            "{post} has no cabin, and so no track to book. Remove the track.", post=call.at
        )
        raise BadInput(said)
    if train.to in plan.names[1:-1] and not can_end_at(
        plan, plan.index(train.to), train.length or usual_length(plan)
    ):
        raise BadInput(cannot_end(train))
    origin = plan.index(train.origin)
    towards = [plan.index(p) for p in (train.to, *train.via, *(c.at for c in train.calls)) if p]
    first = next((each for each in towards if each != origin), origin)
    return as_stops(
        plan, replace(train, direction=train.direction or (first > origin) + 2 * (first < origin))
    )


def _against(plan: Plan, train: TrainPlan) -> Phrase | None:
    origin, number = plan.index(train.origin), train.number
    if plan.single and plan.posts[origin].kind == "plain":
        return phrase(
            "{post} is a plain post and cannot test the line, so nothing would protect "
            "train {train} from an opposing one. Start it at a station.",
            post=train.origin,
            train=number,
        )
    ahead = [plan.names[end.post] for _, end in plan.topology.onward(origin, train.direction)]
    ahead = ahead[: ahead.index(train.to) + 1] if train.to in ahead else ahead
    named = (*filter(None, [train.to]), *train.via, *train.stops, *train.sidings)
    for name in (each for each in named if each not in ahead):
        return phrase(
            "train {train} never comes to {post}. Name a post on its way.", train=number, post=name
        )
    for name in (each for each in train.sidings if not plan.specs[plan.index(each)].has_siding):
        return phrase("{post} has no siding. Only a double-track station has one.", post=name)
    if not train.works:
        return None
    if plan.system != "telephone":
        return phrase("a works train comes back, and only telephone block allows that. Remove it.")
    stands = {plan.names[stand.post]: stand for stand in route(plan, train.direction)}
    most = int(stands[ahead[0]].entry - stands[train.origin].signal - _CLEAR_OF_SIGNALS_M)
    if train.length > most:
        return phrase(
            "works train {train} is too long for its section. Give {metres} m at most.",
            train=number,
            metres=most,
        )
    return None
