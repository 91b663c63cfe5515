"""What a signaller tells a driver: to pass a signal, take the wrong line, shunt, or go on."""

from collections.abc import Sequence

from post import events
from post.happenings import Tell, happening
from post.phrases import phrase, term
from post.signaller.books import Books
from post.signaller.notebook import Notebook
from post.spec import Spec
from post.telephone.commands import GiveOrder
from post.views import Order, Outcome, Sighting
from post.words import fold

SENT_SHUNTING = happening(
    "sent-shunting", "action", "sent train {train} to shunt in the section, on a written order"
)
"""Its `direction` is the side of the post."""
# By kind of order: its event, and its entry in the register.
_TOLD = {
    "dispatch": (events.CALLED_OUT, phrase("called out of the siding")),
    "at-sight": (
        events.SENT_AT_SIGHT,
        phrase("sent past the signal, at sight, on a written order"),
    ),
    "verbal": (events.SENT_VERBALLY, phrase("sent past the failed signal, on verbal authority")),
    "wrong-line": (events.SENT_WRONG_LINE, phrase("sent along the wrong line, by hand signal")),
    "shunt": (SENT_SHUNTING, phrase("sent to shunt in the section, on a written order")),
}


def in_siding(sightings: Sequence[Sighting], direction: int) -> list[str]:
    return [s.train for s in sightings if s.place == "siding" and s.direction == direction]


def addressee(order: GiveOrder, sightings: Sequence[Sighting]) -> Sighting | None:
    if order.kind == "shunt":
        there = (each for each in sightings if each.shunt_side == order.direction)
        return next((each for each in there if fold(order.train) in ("", fold(each.train))), None)
    # A paper is handed to a driver who has stopped; a flag can be seen from afar.
    places = ("standing", "waiting", *(("near", "approaching") if order.wrong_line else ()))
    trains = [
        each
        for each in sightings
        if each.direction == order.direction
        and each.place in places
        and each.shunt != "out"
        and fold(order.train) in ("", fold(each.train))
    ]
    return min(trains, key=lambda each: places.index(each.place), default=None)


class DriverOrders:
    """Gives orders to trains in sight. Each goes in the register, and in the notebook, from which
    the post's report takes it to the driver.
    """

    def __init__(self, spec: Spec, notebook: Notebook, books: Books, tell: Tell) -> None:
        self._spec, self._notebook, self._books, self._tell = spec, notebook, books, tell

    def dispatch(self, d: int, sightings: Sequence[Sighting], time: float) -> Outcome:
        for train in in_siding(sightings, d):
            if Order("dispatch", train) not in self._notebook.orders:
                return self._hand(Order("dispatch", train), d, time)
        why = phrase("Dispatch {direction} did nothing: no train is in the siding.", direction=d)
        return Outcome.of("refused", why)

    def give(self, command: GiveOrder, sightings: Sequence[Sighting], time: float) -> Outcome:
        train, d = addressee(command, sightings), command.direction
        if train is None and command.kind == "shunt":
            why = phrase("No order was given: no such train waits to shunt on that side.")
            return Outcome.of("refused", why)
        if train is None:
            why = phrase("No order was given: no train stands at signal {direction}.", direction=d)
            if command.train:
                why = phrase(
                    "No order was given: train {train} does not stand at signal {direction}.",
                    train=command.train,
                    direction=d,
                )
            return Outcome.of("refused", why)
        order = Order(command.kind, train.train)
        if order in self._notebook.orders:
            return Outcome.of("already", phrase("Train {train} has its order.", train=train.train))
        if command.wrong_line and self._spec.kind == "plain" and not train.wrong_line:
            why = phrase("No order was given: only a station has a crossover.")
            return Outcome.of("refused", why)
        return self._hand(order, d, time)

    def _hand(self, order: Order, d: int, time: float) -> Outcome:
        event, entry = _TOLD[order.kind]
        self._notebook.orders.append(order)
        self._books.register(time, term("order"), order.train, entry)
        return self._tell(event, train=order.train, direction=d)
