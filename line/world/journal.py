"""What has happened on the line: the events not yet published, and the hazards so far."""

from line.world.views import Hazard
from post.happenings import Happening, phrase_of
from post.phrases import Argument
from post.views import Event

_HAZARDS_KEPT = 50


class Journal:
    def __init__(self, hazards: list[Hazard], hazard_count: int) -> None:
        self.events: list[Event] = []
        """The driver empties this."""
        self.hazards, self.hazard_count = hazards, hazard_count

    def tell(self, time: float, what: Happening, **args: Argument) -> None:
        self.events.append(what.at(time, **args))

    def alarm(
        self, time: float, what: Happening, one: str, other: str = "", **args: Argument
    ) -> None:
        """Some hazards concern one train only, or none."""
        trains = {name: number for name, number in (("one", one), ("other", other)) if number}
        self.events.append(event := what.at(time, **trains, **args))
        self.hazard_count += 1
        kind = what.id.removesuffix("-in-station")
        hazard = Hazard(time, kind, tuple(trains.values()), event.text, phrase_of(event))
        self.hazards = [*self.hazards[1 - _HAZARDS_KEPT :], hazard]
