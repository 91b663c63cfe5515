"""Whether a train can run on a line. The line file and the drill language both ask."""

from contextlib import nullcontext, suppress
from itertools import pairwise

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
    first, *onward = _parts(plan, train)
    return replace(train, direction=first.direction) if onward else first


def parts_of(plan: Plan, train: TrainPlan) -> list[TrainPlan]:
    """One train for each stretch between the posts at which a checked one turns round."""
    from_a_cabin = plan.cabin(plan.index(train.origin))
    return _parts(plan, replace(train, direction=0) if from_a_cabin else train)


def _parts(plan: Plan, train: TrainPlan) -> list[TrainPlan]:
    try:
        return [_checked(plan, train)]
    except BadInput:
        for place in _turns(plan, train):
            with suppress(BadInput) if plan.lines else nullcontext():
                head, tail = _cut(train, place)
                return [_checked(plan, head), *_parts(plan, tail)]
        raise


def _turns(plan: Plan, train: TrainPlan) -> list[int]:
    """The calls at which it might. A cabin turns trains by itself, so these are never at one."""
    calls = [(n, call.at) for n, call in enumerate(train.calls) if n or call.at != train.origin]
    ends = {post.name for post in plan.posts if post.kind in ("terminal", "station")}
    if plan.lines:
        return [
            n
            for n, at in calls
            if at in ends and (n + 1 < len(train.calls) or train.to not in ("", at))
        ]
    kms = _kms(plan)
    way = [
        kms[name] for name in (train.origin, *(at for _, at in calls), *filter(None, [train.to]))
    ]
    for (n, at), before, here, after in zip(calls, way, way[1:], way[2:], strict=False):
        if (here - before) * (after - here) < 0:
            if at not in ends:
                said = phrase(
                    "train {train} would turn round at {post}, which has no points. Put its calls "
                    "in order, or turn it at a station.",
                    train=train.number,
                    post=at,
                )
                raise BadInput(said) from None
            return [n]
    return []


def _kms(plan: Plan) -> dict[str, float]:
    return {each.name: each.km for each in plan.posts} | {each.name: each.km for each in plan.halts}


def _cut(train: TrainPlan, place: int) -> tuple[TrainPlan, TrainPlan]:
    """Up to that call, and from it."""
    turn = train.calls[place]
    arrival, departure = replace(turn, departs=None), replace(turn, arrives=None)
    bare = replace(train, via=(), stops=(), sidings=(), shunts=())
    head = replace(bare, to=turn.at, calls=(*train.calls[:place], arrival), forms="")
    tail = replace(bare, origin=turn.at, direction=0, calls=(departure, *train.calls[place + 1 :]))
    if train.via or train.stops or train.sidings or train.shunts:
        said = phrase(
            "train {train} turns round at {post}, so give its way by calls alone.",
            train=train.number,
            post=turn.at,
        )
        raise BadInput(said) from None
    return head, tail


def _checked(plan: Plan, train: TrainPlan) -> TrainPlan:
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
    calls = (call.at for call in train.calls if call.at not in (train.origin, train.to))
    stops = dict.fromkeys((*train.stops, *calls, *ends * line.single))
    sidings = dict.fromkeys((*train.sidings, *ends * (not line.single)))
    return replace(train, stops=tuple(stops), sidings=tuple(sidings))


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
    kms = _kms(plan)
    named = (*train.via, *(call.at for call in train.calls), train.to)
    first = next((kms[each] for each in named if each not in ("", train.origin)), None)
    if first is not None and not train.direction:
        rising = plan.posts[0].km < plan.posts[-1].km
        train = replace(train, direction=1 if (first > plan.posts[origin].km) == rising else 2)
    return as_stops(plan, train)


def _against(plan: Plan, train: TrainPlan) -> Phrase | None:
    origin, number = plan.index(train.origin), train.number
    if plan.single and plan.posts[origin].kind == "plain":
        return phrase(
            "{post} is a plain post and cannot test the line, so nothing would protect "
            "train {train} from an opposing one. Start it at a station.",
            post=train.origin,
            train=number,
        )
    ahead = [each.name for each in plan.along(origin, train.direction)]
    ahead = ahead[: ahead.index(train.to) + 1] if train.to in ahead else ahead
    named = (*filter(None, [train.to]), *train.via, *train.stops, *train.sidings)
    for name in (each for each in named if each not in ahead):
        return phrase(
            "train {train} never comes to {post}. Name a post on its way.", train=number, post=name
        )
    calls = [call.at for n, call in enumerate(train.calls) if n or call.at != train.origin]
    for one, other in pairwise([train.origin, *calls]):
        if other not in ahead[ahead.index(one) + 1 if one in ahead else 0 :]:
            return phrase(
                "train {train} does not come to {post} after {other}. Put its calls in order.",
                train=number,
                post=other,
                other=one,
            )
    for name in (each for each in train.sidings if not plan.specs[plan.index(each)].has_siding):
        return phrase("{post} has no siding. Only a double-track station has one.", post=name)
    if not train.works:
        return None
    if plan.system != "telephone":
        return phrase("a works train comes back, and only telephone block allows that. Remove it.")
    stands = {plan.names[stand.post]: stand for stand in route(plan, train.direction)}
    most = int(
        stands[next(each for each in ahead if each in stands)].entry
        - stands[train.origin].signal
        - _CLEAR_OF_SIGNALS_M
    )
    if train.length > most:
        return phrase(
            "works train {train} is too long for its section. Give {metres} m at most.",
            train=number,
            metres=most,
        )
    return None
