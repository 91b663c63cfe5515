"""How a lever frame is worked: the next steps, most pressing first, for the hint and the robot."""

from collections.abc import Iterable, Iterator

from post.cabin import frame_advice, permit_advice, slot_advice
from post.cabin.commands import CLOSING, OPENING
from post.cabin.permits import unverified
from post.cabin.situation import CabinSituation
from post.cabin.slot_rules import against_claiming
from post.cabin.terminal import Terminal
from post.phrases import NOTHING, Phrase, phrase
from post.signaller.station_papers import SlotClaim
from post.station import contacts
from post.station.locking import IN_THE_TRACK
from post.station.routes import Route, are_incompatible
from post.systems.routine import then
from post.views import Advice, Movement, Order

# Each wait must outlast both the trains, on line time, and the apparatus, on real time.
_FAILED_S, _FAILED_REAL_S = 60, 10
_IDLE_S, _IDLE_REAL_S = 120, 20


class Signaller:
    def __init__(self, at: CabinSituation) -> None:
        self.at = at
        self._asked: dict[Terminal, list[Advice]] = {}

    def advise(self) -> Iterator[Advice]:
        at = self.at
        yield from frame_advice.advise(at)
        yield from permit_advice.advise(at)
        if at.station.plan.cabins:
            yield from slot_advice.advise(at)
        for route in filter(at.station.is_own, at.set_routes):
            yield from self._behind(route) if not at.awaits(route) else self._keep(route)
        # A train that lacks only its levers goes before any that came later.
        ready: list[Route] = []
        for train, route in at.wishes:
            if self._has_block(train, route):
                first = not any(are_incompatible(route, earlier) for earlier in ready)
                # One that has its slot holds the others up until it has used it.
                if first or at.slot_for(route):
                    yield from self._give(train, route)
                ready.append(route)
        if not at.wishes:
            yield from self._tidy()
        yield from frame_advice.tidy(at)
        for steps in self._asked.values():
            yield from (Advice(NOTHING, again_ms=step.again_ms) for step in steps if not step.words)

    def remarks(self) -> Iterator[Advice]:
        """For a person: why there is nothing to do."""
        at, wished = self.at, {train.train: route for train, route in self.at.wishes}
        for each in at.movements:
            route, number = wished.get(each.train), each.train
            if route and (others := at.in_the_way(route)):
                yield Advice(
                    phrase(
                        "Train {train} must wait for route {route}.",
                        train=number,
                        route=others[0].name,
                    )
                )
            elif route and len(route.cabins) > 1 and not at.slot_for(route):
                yield Advice(
                    phrase(
                        "Train {train} must wait for the slot for track {track}.",
                        train=number,
                        track=route.track.name,
                    )
                )
            elif route and route.line:
                yield Advice(
                    phrase(
                        "Train {train} must wait for the block of line {line}.",
                        train=number,
                        line=route.line,
                    )
                )
            elif each.wants in at.station.own_masts and not route:
                yield Advice(
                    phrase("Train {train} must wait until there is room for it.", train=number)
                )
            elif name := next((n for n in (*each.on, *each.given) if n in at.station.worked), ""):
                yield Advice(
                    phrase(
                        "Train {train} has route {route}. Wait until it has cleared it.",
                        train=number,
                        route=name,
                    )
                )

    def _verbs(self, line: str, inward: bool) -> set[str]:
        """What that line's own signaller would do with its signal."""
        if not line:
            return set()
        terminal = self.at.terminals[line]
        if terminal not in self._asked:
            self._asked[terminal] = terminal.signal_steps(self.at.now)
        d = str(terminal.port.inward if inward else terminal.port.outward)
        return {step.words[0] for step in self._asked[terminal] if step.words[1:2] == (d,)}

    def _ends(self, route: Route) -> list[tuple[str, bool]]:
        ends = ((self.at.station.masts[route.signal].line, True), (route.line, False))
        return [each for each in ends if each[0]]

    def _has_block(self, train: Movement, route: Route) -> bool:
        for line, inward in self._ends(route):
            terminal = self.at.terminals[line]
            if not (inward or (terminal.offered and terminal.offered.train == train.train)):
                return False
            if not terminal.is_automatic:
                if self._verbs(line, inward).isdisjoint((*OPENING, "order")):
                    return False
            elif not (inward or terminal.lets_by(terminal.port.outward)):
                wait = terminal.apparatus.design.permissive_s - self.at.waited("train", train.train)
                if wait > 0:
                    self._asked[terminal] = [
                        Advice(NOTHING, again_ms=self.at.ms(wait))
                    ] * train.standing
                    return False
        return True

    def _give(self, train: Movement, route: Route) -> Iterator[Advice]:
        at, bound = self.at, _bound(train)
        for other in at.in_the_way(route):
            if at.station.is_own(other) and at.awaits(other) and at.holder(other) is None:
                why = phrase(
                    "Route {route} is in the way of train {train}.",
                    route=other.name,
                    train=train.train,
                )
                yield from self._take_back(other, why)
        if at.in_the_way(route) or at.obstruction_for(train, route):
            return
        if len(route.cabins) > 1 and not at.slot_for(route):
            yield from slot_advice.for_a_train(at, train, route)
            return
        if against_claiming(
            at, route, SlotClaim(route.name, train.train, at.is_admitted(train, route))
        ):
            return
        yield from frame_advice.unjam(at, route)
        if unverified(at, route) or at.station.awaits_the_block_signal(route):
            why = then(
                bound, phrase("Lock route {route}, and leave its signal closed.", route=route.name)
            )
            yield from self._up_to_the_signal(route, why)
            yield from permit_advice.verifying(at, route)
        if at.awaits(route) or route not in at.set_routes:
            yield Advice(
                then(bound, phrase("Set route {route}.", route=route.name)), ("set", route.name)
            )
        if train.standing and train.signal == route.signal:
            steps = self._without_the_signal(train, route)
            told = "order" in self._verbs(route.line, False)
            yield from steps if told else self._once_failed(train, steps)

    def _without_the_signal(self, train: Movement, route: Route) -> Iterator[Advice]:
        """Its lever will not come, so the route is locked lever by lever, for a written order."""
        why = phrase("Signal {signal} will not open. Lock its route by hand.", signal=route.signal)
        yield from list(self._up_to_the_signal(route, why)) or self._on_an_order(train, route)

    def _up_to_the_signal(self, route: Route, why: Phrase) -> Iterator[Advice]:
        for name, reverse in self.at.frame.to_set(route)[:1]:
            if name != route.signal:
                yield Advice(why, ("pull" if reverse else "restore", name))

    def _on_an_order(self, train: Movement, route: Route) -> Iterator[Advice]:
        yield from frame_advice.by_hand(self.at, route)
        yield from permit_advice.verifying(self.at, route)
        text = phrase(
            "Signal {signal} stays closed. Give train {train} a written order to pass it.",
            signal=route.signal,
            train=train.train,
        )
        yield Advice(text, ("order", route.signal, train.train))

    def _keep(self, route: Route) -> Iterator[Advice]:
        """For a route that is locked, and that no train has entered."""
        at, train = self.at, self.at.holder(route)
        if train is None:
            yield from self._unwanted(route)
        elif any(order == Order("at-sight", train.train, route.signal) for order in at.orders):
            return
        elif at.is_held(train, route):
            why = phrase("The control office holds train {train}.", train=train.train)
            yield from self._take_back(route, why)
        elif self._is_withdrawn(route):
            why = phrase("The block no longer lets signal {signal} stay open.", signal=route.signal)
            yield from self._close(route, why)
        elif at.station.awaits_the_block_signal(route) and not at.frame.is_reversed(route.signal):
            yield from permit_advice.verifying(at, route)
            why = phrase(
                "Have the flag {signal} taken away, and show train {train} the green one.",
                signal=route.signal,
                train=train.train,
            )
            yield Advice(why, ("pull", route.signal))
            if train.standing:
                yield from self._once_failed(train, self._on_an_order(train, route))
        elif at.is_open(route.signal):
            for name, _ in at.frame.to_set(route):
                yield Advice(phrase("Open the distant as well."), ("pull", name))
        elif train.standing and train.signal == route.signal:
            yield from self._once_failed(train, self._on_an_order(train, route))

    def _is_withdrawn(self, route: Route) -> bool:
        for line, inward in self._ends(route):
            terminal, verbs = self.at.terminals[line], self._verbs(line, inward)
            closed = not terminal.lets_by(terminal.port.inward if inward else terminal.port.outward)
            if "close" in verbs or (closed and not verbs.isdisjoint(CLOSING)):
                return True
        return False

    def _unwanted(self, route: Route) -> Iterator[Advice]:
        at = self.at
        train = next((each for each in at.movements if each.wants == route.signal), None)
        if train and at.ways_of(train).step_by(route) is None:
            why = phrase(
                "Route {route} is not the way of train {train}.",
                route=route.name,
                train=train.train,
            )
            yield from self._take_back(route, why)
        elif at.waited("used", route.name) > 0:
            why = phrase(
                "The train has cleared route {route}, but its treadle has not freed it.",
                route=route.name,
            )
            yield from self._take_back(route, why)
        elif all(route is not wished for _, wished in at.wishes):
            left = self.at.patience(_IDLE_S, _IDLE_REAL_S) - at.waited("idle", route.name)
            why = phrase("No train needs route {route}.", route=route.name)
            yield from self.at.after(left, self._take_back(route, why))

    def _behind(self, route: Route) -> Iterator[Advice]:
        """For a route that a train has entered, or that is free."""
        at, train = self.at, self.at.holder(route)
        passing = any(route.signal in each.passing for each in at.movements)
        asked = any(self._verbs(*end) & {"close", "close-signal"} for end in self._ends(route))
        # A Lartigue post begins to cover a long train with its distant.
        long = "close-distant" in self._verbs(route.line, False) and any(
            each.long for each in at.terminals[route.line].office.outlook.sightings
        )
        if not at.is_locked(route) and not passing:
            text = phrase("Route {route} is free. Put its levers back.", route=route.name)
            yield Advice(text, ("unset", route.name))
        elif not passing or ((asked or long) and not self._awaits_treadle(route)):
            yield from self._close(
                route, phrase("The train has passed signal {signal}.", signal=route.signal)
            )
        if at.is_locked(route) and (train is None or route.name not in train.on):
            why = phrase(
                "The train has cleared route {route}, but its treadle has not freed it.",
                route=route.name,
            )
            yield from self._take_back(route, why)

    def _awaits_treadle(self, route: Route) -> bool:
        """A single line's treadle blocks its instrument only while the lever is still over."""
        terminal = self.at.terminals.get(route.line)
        if terminal is None or not terminal.port.spec.single:
            return False
        return terminal.apparatus.design.telephone == "fallback" and terminal.lets_by(
            terminal.port.outward
        )

    def _close(self, route: Route, why: Phrase) -> Iterator[Advice]:
        levers = (self.at.station.masts[route.signal].distant, route.signal)
        pulled = (n for n in levers if n in self.at.station.levers and self.at.frame.is_reversed(n))
        for name in list(pulled)[:1]:
            yield Advice(
                then(why, phrase("Put lever {lever} back.", lever=name)), ("restore", name)
            )

    def _take_back(self, route: Route, why: Phrase) -> Iterator[Advice]:
        if self.at.frame.is_reversed(route.signal):
            yield from self._close(route, why)
        elif route.shunt:
            yield Advice(then(why, phrase("Put its levers back.")), ("unset", route.name))
        else:
            yield Advice(then(why, phrase("Break the seal to free it.")), ("unseal", route.name))

    def _tidy(self) -> Iterator[Advice]:
        at, frame = self.at, self.at.frame
        held = {link for route in at.set_routes for link in route.holds}
        for lever in reversed(at.station.levers.values()):
            if lever.job not in IN_THE_TRACK or lever.works in held:
                continue
            if frame.is_reversed(lever.name):
                text = phrase("No route needs lever {lever}. Put it back.", lever=lever.name)
                yield Advice(text, ("restore", lever.name))
            elif lever.job != "bolt" and self._is_cranked_home(lever.name):
                text = phrase("Give points {link} back to the frame.", link=lever.name)
                yield Advice(text, ("uncrank", lever.name))

    def _is_cranked_home(self, link: str) -> bool:
        return self.at.shows("crank", link) == "in" and self.at.frame.is_up(
            contacts.blades(link, False)
        )

    def _once_failed(self, train: Movement, steps: Iterable[Advice]) -> Iterator[Advice]:
        waited = min(self.at.waited("train", train.train), self.at.waited("frame", train.signal))
        return self.at.after(self.at.patience(_FAILED_S, _FAILED_REAL_S) - waited, steps)


def _bound(train: Movement) -> Phrase:
    if train.errand.path:
        return phrase("Engine {train} is running round.", train=train.train)
    if train.errand.tracks:
        return phrase(
            "Train {train} is to go to track {track}.",
            train=train.train,
            track=train.errand.tracks[0],
        )
    if train.track:
        return phrase(
            "Train {train} is booked for track {track}.", train=train.train, track=train.track
        )
    if train.bound:
        return phrase("Train {train} is for line {line}.", train=train.train, line=train.bound)
    return phrase("Train {train} ends here.", train=train.train)
