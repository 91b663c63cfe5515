"""A network's trains as watchers see them, and as a cabin's signaller does."""

from msgspec.structs import replace

from line.plan.model import Plan
from line.world.network.journey import Journey, Visit
from line.world.network.passing import points_under
from line.world.network.prospect import Prospect
from line.world.network.yard import Yard
from line.world.trains.train_views import train_view
from line.world.views import TrainView, Whereabouts
from post.station.names import named
from post.views import Movement


def journey_view(plan: Plan, journey: Journey, time: float) -> TrainView:
    booked, (head, speed) = journey.plan, journey.at(time)
    where = Whereabouts(booked.to, passed=tuple(journey.passed))
    if journey.portions:
        portion = journey.portions[-1]
        view = train_view(portion.traffic.plan, portion.train, time)
        where = replace(where, line=portion.traffic.plan.name)
    else:
        post = journey.visits[-1].yard.name if journey.visits else booked.origin
        stage, km = "running" if journey.visits else "yard", plan.posts[plan.index(post)].km
        view = TrainView(
            booked.number,
            booked.direction,
            stage,
            km,
            journey.length,
            round(speed * 3.6, 1),
            booked.origin,
            post,
        )
    for visit in journey.visits:
        spans = list(visit.spans(head))[::-1]
        own = tuple(
            (visit.yard.name, rail.number, round(near, 1), round(far, 1))
            for rail, far, near in spans
        )
        where = replace(where, spans=(*own, *where.spans))
        if spans and not visit.leaving:
            tracks = {rail.track.name if rail.track else "" for rail, _, _ in spans}
            inside = visit.rails[0][1] <= head - journey.length + 1e-6
            track = tracks.pop() if inside and len(tracks) == 1 else ""
            still = not (speed or journey.a > 0)
            where = replace(where, station=visit.yard.name, track=track)
            view = replace(
                view, at=visit.yard.name * still, at_sight=view.at_sight or journey.at_sight
            )
            view = replace(view, stage="dwelling") if time < visit.hold_until else view
    return replace(
        view,
        stage="wrecked" if journey.wrecked else view.stage,
        past=journey.passed[-1] if journey.passed else "",
        network=where,
    )


def movement(visit: Visit, ahead: Prospect, time: float) -> Movement:
    journey = visit.journey
    head, still = journey.at(time)[0], not journey.is_moving
    at_a_flag = (
        ahead.stops_for == "signal"
        and ahead.target <= head + 1 < ahead.signal_at
        and ahead.is_flagged
    )
    at_signal = still and (ahead.signal_at <= head + 1 or at_a_flag) and ahead.stops_for != "time"
    starts = not visit.stage or ahead.wrong
    return Movement(
        journey.number,
        journey.length,
        visit.bound,
        "timetable" if journey.timetabled else "telephone" if starts else "whistle",
        visit.calls,
        visit.track,
        ahead.signal,
        still,
        at_signal and not journey.wrecked,
        tuple(step.route.name for step in ahead.given if not journey.wrecked),
        () if still else tuple(ahead.relies_on),
        ahead.beyond if ahead.wants and not journey.wrecked else "",
        visit.barred,
        tuple(rail.number for rail, _, _ in visit.spans(head)),
        tuple(rail.number for rail in visit.onward),
        tuple(name for name, _ in visit.passing),
        tuple(name for name, _ in visit.on),
        journey.plan.goods,
        journey.plan.railcar,
        visit.way,
        visit.shunting,
        visit.errand,
    )


def felt_in(yard: Yard, time: float) -> frozenset[str]:
    """The locking bars and track circuits that a train is on."""
    felt, covered = set[str](yard.sensed()), 0
    for visit in yard.visits:
        head = visit.journey.at(time)[0]
        felt |= {named("on", link) for link in points_under(visit, head)}
        covered |= 0 if visit.journey.plan.railcar else visit.mask(head)
    routes = yard.station.routes.values() if yard.station.plan.track_circuits and covered else ()
    return frozenset(
        {
            *felt,
            *(named("occupied", r.name) for r in routes if yard.station.circuits[r.name] & covered),
        }
    )
