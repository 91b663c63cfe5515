"""What a cabin can now say on the slot telephone, with the key for each."""

from collections.abc import Iterator
from typing import NamedTuple

from post.cabin.slot_rules import is_still_there
from post.cabin.slot_words import ANSWERS, slotted
from post.phrases import Phrase, phrase, term
from post.signaller.station_papers import SlotCall, SlotClaim
from post.station.names import named
from post.station.routes import Route
from post.views import Movement
from tui.cabin.choices import Menu, Option
from tui.cabin.model import CabinModel
from tui.language import tr

KEYS = "ABCDERZ"
"""Each is the letter that is said. Z is any acknowledgement. R says X, which an instrument has."""
_DEEDS = {
    "A": term("Ask"),
    "B": term("Give"),
    "C": term("Entered"),
    "D": term("Track left"),
    "E": term("Cancel"),
    "R": term("Refuse (X)"),
    "Z": term("Acknowledge"),
}


class Saying(NamedTuple):
    key: str
    deed: Phrase
    route: Route
    train: str
    words: tuple[str, ...]

    @property
    def option(self) -> Option:
        said = phrase(
            "{key} {deed}: train {train}, track {track}",
            key=self.key,
            deed=self.deed,
            train=self.train,
            track=self.route.track.name,
        )
        label = tr(said) + f" ({tr(phrase('occupied'))})" * (self.words[4:] == ("occupied",))
        return Option(label, self.words, self.route.name, self.route)


def _say(word: str, route: Route, train: str, *more: str) -> Saying:
    key = "R" if word == "X" else word[-1].upper()
    return Saying(key, Phrase(_DEEDS[key]), route, train, ("slot", route.name, word, train, *more))


def _giving(model: CabinModel, route: Route, train: str) -> Saying:
    """Its slot lever comes first, so that no slot is promised which the wire does not give."""
    lever = model.station.levers.get(route.name)
    if lever and not model.is_reversed(route.name, model.shown):
        deed = phrase("Pull slot lever {number}", number=lever.number)
        return Saying("B", deed, route, train, ("set", route.name))
    return _say("B", route, train)


def answers(model: CabinModel, call: SlotCall) -> list[Saying]:
    """The usual one comes first."""
    route = model.station.routes[call.route]
    if call.code != "A":
        return [_say(ANSWERS[call.code][0], route, call.train)]
    at_once = route.cabins[-1] == model.station.cabin and not call.occupied
    usual = _giving(model, route, call.train) if at_once else _say("Az", route, call.train)
    return [usual, _say("X", route, call.train)]


def next_calls(model: CabinModel, claim: SlotClaim) -> list[Saying]:
    """The likeliest comes first. There is none while a call for that slot is unanswered."""
    route, train, desk = model.station.routes[claim.route], claim.train, model.desk
    if any(s.call and s.call.route == claim.route for s in (*desk.calling, *desk.ringing)):
        return []
    if claim.ending or claim.behind == "over":
        return [_say(claim.ending or "E", route, train)]
    if claim.behind == "asked":
        if claim.ahead in ("", "given"):
            return [_giving(model, route, train), _say("X", route, train)]
        words = ["A"] * (claim.ahead == "unasked") + ["X"]
    elif claim.used:
        entering = route.track.kind == "main" and claim.ahead == "given" and not claim.entered
        seen = (m for m in (model.view.movements if model.view else ()) if m.train == train)
        words = ["C"] * entering + ["D"] * (not is_still_there(next(seen, None), route))
    else:
        words = ["E"] * (not claim.behind and not model.is_reversed(route.name, model.shown))
    return [_say(word, route, train) for word in words]


def asking(model: CabinModel, route: Route) -> Saying | None:
    """For the train that comes to its signal, if it needs a slot that has not been asked for."""
    movements = model.view.movements if model.view else ()
    train = next((m for m in movements if route.signal in (m.wants, m.signal)), None)
    needed = len(route.cabins) > 1 and model.station.is_own(route)
    if not (train and needed) or any(
        (each.route, each.train) == (route.name, train.train) for each in model.desk.claims
    ):
        return None
    occupied = any(_is_on(each, route) for each in movements if each is not train)
    return _say("A", route, train.train, *["occupied"] * occupied)


def _is_on(train: Movement, route: Route) -> bool:
    return any(r.number in train.rails for r in route.rails if r.track is route.track)


def in_hand(model: CabinModel) -> Iterator[Saying]:
    for call in (each.call for each in model.desk.ringing if each.call):
        yield from answers(model, call)
    for claim in model.desk.claims:
        yield from next_calls(model, claim)


def sayings(model: CabinModel) -> list[Saying]:
    asks = (asking(model, route) for route in slotted(model.station))
    return [*in_hand(model), *filter(None, asks)]


def is_hinted(model: CabinModel, saying: Saying) -> bool:
    return model.view is not None and model.view.hint.words == saying.words


def is_to_be_answered(model: CabinModel, call: SlotCall) -> bool:
    return any(is_hinted(model, each) for each in answers(model, call))


def by_key(model: CabinModel, key: str) -> Menu:
    """With one option, where the key can mean only one thing or the hint says which."""
    own = [each for each in in_hand(model) if each.key == key]
    own = own or [each for each in sayings(model) if each.key == key]
    own = [each for each in own if is_hinted(model, each)] or own
    nothing = phrase("No slot is waiting for {key}.", key=key)
    return Menu(phrase("About which slot?"), [each.option for each in own], nothing)


def telephone(model: CabinModel, track: str = "") -> Menu:
    """All that can be said, or all about one track."""
    own = [each for each in sayings(model) if track in ("", each.route.track.name)]
    options = [each.option for each in own]
    for route, train in dict.fromkeys((each.route, each.train) for each in own if each.key == "B"):
        name = route.track.name
        said = phrase("Station master: train {train}, track {track}", train=train, track=name)
        options.append(Option(tr(said), ("master", name, train), route.name, route))
    nothing = phrase("No call rings, and no train in sight needs a slot from here.")
    menu = Menu(phrase("Say what on the slot telephone?"), options, nothing)
    menu.place = next((at for at, each in enumerate(own) if is_hinted(model, each)), 0)
    return menu


def is_ready(model: CabinModel, claim: SlotClaim) -> bool:
    """This cabin has been given the slot, and has yet to set its route."""
    given = not (claim.behind or claim.used or claim.ending) and claim.ahead == "given"
    return given and model.shown.get(named("lever", claim.route)) == "normal"
