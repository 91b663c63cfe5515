"""Between a network's running trains and their stored records."""

from itertools import repeat

from line.plan.itinerary import Stage
from line.world.kept import JourneyRecord, KeptWorld, VisitRecord
from line.world.network.journey import Journey, Portion, Visit
from line.world.network.prospect import prospect
from line.world.network.traffic import NetworkTraffic
from line.world.trains.records import record_of, train_of
from post.views import NO_ERRAND
from post.words import fold

_OF_A_JOURNEY = [
    name
    for name in JourneyRecord.__struct_fields__
    if name not in ("itinerary", "errands", "portions", "visits")
]
_OF_A_VISIT = [name for name in VisitRecord.__struct_fields__ if name not in ("rails", "route")]


def keep(traffic: NetworkTraffic, kept: KeptWorld) -> None:
    kept.lines = [
        KeptWorld(kept.id, kept.time, each.lineside.posts, [*map(record_of, each.trains.values())])
        for each in traffic.traffics.values()
    ]
    kept.journeys = [_record(journey) for journey in traffic.journeys.values()]
    yards = traffic.yards.values()
    kept.spent = [(yard.post, *each) for yard in yards for each in yard.spent.items()]


def _record(journey: Journey) -> JourneyRecord:
    return JourneyRecord(
        **{name: getattr(journey, name) for name in _OF_A_JOURNEY},
        itinerary=[(stage.on, stage.direction) for stage in journey.itinerary],
        errands=[
            each.errand
            for each in journey.itinerary
            if any(s.errand != NO_ERRAND for s in journey.itinerary)
        ],
        portions=[(each.stage, each.offset) for each in journey.portions],
        visits=[
            VisitRecord(
                **{name: getattr(visit, name) for name in _OF_A_VISIT},
                rails=[(rail.number, begin) for rail, begin in visit.rails],
                route=visit.route.name if visit.route else "",
            )
            for visit in journey.visits
        ],
    )


def restore(traffic: NetworkTraffic, kept: KeptWorld) -> None:
    traffic.set_time(kept.time)
    trains = {
        name: {fold(each.plan.number): train_of(each, own.graph) for each in line.trains}
        for (name, own), line in zip(traffic.traffics.items(), kept.lines, strict=False)
    }
    for post, signal, usable in kept.spent:
        traffic.yard_of[post].spent[signal] = usable
    for record in kept.journeys:
        stages = zip(record.itinerary, record.errands or repeat(NO_ERRAND), strict=False)
        way = tuple(Stage(*stage, errand) for stage, errand in stages)
        number = fold(record.plan.number)
        journey = traffic.journeys[number] = Journey(
            **{name: getattr(record, name) for name in _OF_A_JOURNEY}, itinerary=way
        )
        for stage, offset in record.portions:
            line = way[stage].on
            journey.portions.append(
                Portion(stage, traffic.traffics[line], trains[line][number], offset)
            )
        for each in record.visits:
            yard = traffic.yards[way[each.stage].on]
            visit = Visit(
                **{name: getattr(each, name) for name in _OF_A_VISIT},
                journey=journey,
                yard=yard,
                rails=[(yard.station.layout.rails[rail], begin) for rail, begin in each.rails],
                route=yard.station.routes.get(each.route),
            )
            journey.visits.append(visit)
            yard.visits.append(visit)
            for name, _ in visit.pressed:
                yard.tread(name, True)
        traffic.whole.couple(journey)
    for visit in (each for yard in traffic.yards.values() for each in yard.visits):
        traffic.whole.seen[visit] = prospect(visit, kept.time, traffic.fog)
    for name, own in trains.items():
        traffic.traffics[name].place(list(own.values()), kept.time)
    for line_traffic in traffic.traffics.values():
        line_traffic.resume()
    for journey in list(traffic.journeys.values()):
        traffic.whole.replan(journey)
