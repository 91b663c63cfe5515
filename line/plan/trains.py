"""Whether a train can run on a line. The line file and the drill language both ask."""

from msgspec.structs import replace

from line.plan.model import Plan, TrainPlan
from line.plan.track import route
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
    if plan.lines:
        from line.plan.itinerary import with_way

        return with_way(plan, train)
    if train.to or train.via or train.calls:
        said = phrase(
            "to, via and calls are for a network, which has [[line]] tables. Remove them."
        )
        raise BadInput(said)
    origin = plan.index(train.origin)
    train = replace(train, direction=direction_from(plan, origin, train.direction))
    if why := _against(plan, train):
        raise BadInput(why)
    return train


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
    for name in (each for each in (*train.stops, *train.sidings) if each not in ahead):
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
