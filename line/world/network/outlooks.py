"""What each post of a network sees and feels. A cabin has each line's outlook within its own."""

from line.world.commands import Tread
from line.world.kept import Conditions
from line.world.lineside import Lineside
from line.world.network.between import FromTheOthers
from line.world.network.field import NetworkTrains
from line.world.outlooks import Outlooks
from line.world.rails import Rails
from line.world.wires import Wires
from post.views import Outlook


class NetworkOutlooks:
    """To the world this is what `Outlooks` is for one line."""

    def __init__(
        self, lineside: Lineside, trains: NetworkTrains, wires: Wires, conditions: Conditions
    ) -> None:
        self._lineside, self._trains, self._joins = lineside, trains, lineside.plan.joins
        self._lines = []
        for number, line in enumerate(trains.traffic.lines):
            own, first = line.traffic.lineside, self._joins.first_gap(number)
            self._lines.append(Outlooks(own, line, Rails(own, line, wires, conditions, first)))

    @property
    def has_news(self) -> bool:
        return bool(self._lineside.changed) or any(line.has_news for line in self._lines)

    def stir(self, post: int | None = None) -> None:
        if post is None:
            self._trains.conditions_changed()
            for line in self._lines:
                line.stir()
        for number, index in self._joins.places[post] if post is not None else ():
            self._lines[number].stir(index)

    def changed_posts(self) -> set[int]:
        changed, self._lineside.changed = self._lineside.changed, set()
        for posts, line in zip(self._joins.posts, self._lines, strict=True):
            changed.update(posts[index] for index in line.changed_posts())
        return changed

    def tread(self, command: Tread, moves: tuple[bool, ...] = (True, False)) -> None:
        places, cabin = self._joins.places[command.post], self._joins.cabins.get(command.post)
        if cabin and not command.line:
            for pressed in moves:
                self._lineside.tread(command.post, command.treadle, pressed)
        else:
            line, index = places[cabin.places[command.line] if cabin else 0]
            self._lines[line].tread(Tread(index, command.treadle), moves)

    def of(self, post: int, world: int, time: float, clock: float) -> Outlook:
        places = self._joins.places[post]
        lines = tuple(self._lines[line].of(index, world, time, clock) for line, index in places)
        if post not in self._joins.cabins:
            return lines[0]
        movements, felt = self._trains.seen[post]
        treadles = dict(self._lineside.posts[post].treadles)
        currents, heard = self._trains.between.get(post, FromTheOthers())
        return Outlook(
            world, time, clock, treadles, felt | currents, (), (), lines, movements, heard
        )
