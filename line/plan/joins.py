"""How a network's lines are joined: each post's place on its lines, each gap's, and the cabins."""

from typing import NamedTuple

from line.plan.model import Plan
from line.plan.topology import End, Topology
from post.cabin.spec import FIRST_SIDE, CabinSpec, Port
from post.spec import Spec
from post.station.wiring import CABIN


class Place(NamedTuple):
    line: int
    at: int
    """Of a post or a gap, counted along that line alone."""


class Joins:
    def __init__(self, plan: Plan) -> None:
        number = {name: index for index, name in enumerate(plan.names)}
        self.posts = [[number[name] for name in line.names] for line in plan.lines]
        """By line and place on it: the post's index in the network."""
        self.places: list[list[Place]] = [[] for _ in plan.posts]
        """By post. A cabin has one for each of its lines, in the order of its sides."""
        self.lines = {line.name: index for index, line in enumerate(plan.lines)}
        for line, posts in enumerate(self.posts):
            for index, post in enumerate(posts):
                self.places[post].append(Place(line, index))
        self.cabins = {
            number[name]: CabinSpec(station, self._ports(plan, number[name]), place)
            for station in plan.stations
            for place, name in enumerate(station.cabin_names)
        }
        self.stations = {each.name: [number[n] for n in each.cabin_names] for each in plan.stations}
        """By name: its cabins, from left to right."""
        self.gaps = [
            Place(line, gap) for line, each in enumerate(plan.lines) for gap in each.topology.gaps
        ]
        self.topology = Topology(
            [(self._end(line, gap, 1), self._end(line, gap + 1, 2)) for line, gap in self.gaps]
        )
        self.specs: list[Spec] = [
            CABIN if post in self.cabins else plan.lines[places[0].line].specs[places[0].at]
            for post, places in enumerate(self.places)
        ]

    def first_gap(self, line: int) -> int:
        return self.gaps.index(Place(line, 0))

    def _end(self, line: int, index: int, side: int) -> End:
        post = self.posts[line][index]
        if post in self.cabins:
            return End(post, FIRST_SIDE + self.places[post].index(Place(line, index)))
        return End(post, side)

    def _ports(self, plan: Plan, post: int) -> tuple[Port, ...]:
        ports = []
        for side, (number, index) in enumerate(self.places[post], FIRST_SIDE):
            line = plan.lines[number]
            spec = line.specs[index]
            beyond = [end.post for _, end in line.topology.onward(index, spec.sides[0])]
            closing = [line.posts[each].temporary for each in beyond].index(False)
            names = tuple(line.names[each] for each in beyond[: closing + 1])
            ports.append(Port(line.name, side, spec, names))
        return tuple(ports)
