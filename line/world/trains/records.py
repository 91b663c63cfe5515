"""Between a running train and its stored record."""

from line.track.graph import Graph, drawn_back
from line.world.kept import RunningState, TrainRecord
from line.world.trains.path import Path, Step
from line.world.trains.train import Train

_ALIKE = (
    *RunningState.__struct_fields__,
    *("next_post", "passing", "past", "seen_from", "served", "room_at", "lead", "heeds", "shunted"),
    *("ready_at", "sensed", "halted", "held", "waits_for", "paced"),
)


def record_of(train: Train) -> TrainRecord:
    return TrainRecord(
        **{name: getattr(train, name) for name in _ALIKE},
        rails=[(leg.rail.name, road) for leg, road in train.path.steps],
        sections=list(train.sections.items()),
        trip=record_of(train.trip) if train.trip else None,
    )


def train_of(record: TrainRecord, graph: Graph, is_trip: bool = False) -> Train:
    """What it has yet to meet follows from where it is, so a new kind of fixture shifts nothing."""
    steps = [Step(graph.legs[name, record.plan.direction], road) for name, road in record.rails]
    if record.lead and steps[0].leg in graph.yards.values():
        steps[0] = Step(drawn_back(steps[0].leg, record.lead))
    return Train(
        **{name: getattr(record, name) for name in _ALIKE},
        path=Path(steps, record.length, record.s),
        sections=dict(record.sections),
        trip=train_of(record.trip, graph, is_trip=True) if record.trip else None,
        is_trip=is_trip,
    )
