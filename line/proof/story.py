"""From the search's path to a story in plain words, and to the statements that act it out."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from line.plan.model import Plan
from line.proof.model import Failure, Model, Move, Touch
from line.proof.possibilities import Happening
from line.proof.probe import Current, Expire, Hear, Onset, Work
from line.proof.track import Spot, TrainMove
from line.world import wire_words
from line.world.wires import WireFault
from post.apparatus.design import Design, key
from post.apparatus.keys import Key
from post.commands import Fail
from post.words import quoted


class Scene(NamedTuple):
    text: str
    statements: tuple[str, ...] = ()
    wires: tuple[str, ...] = ()
    """Statements that are needed only if the wires hold their codes."""


def fault_words(plan: Plan, failure: Failure) -> str:
    """As they stand after `fault`."""
    what = failure.what
    if isinstance(what, Fail):
        return f"{quoted(failure.post)} {what.name}"
    gap = plan.index(failure.post)
    if isinstance(what, WireFault):
        return wire_words.describe(plan, WireFault(gap, what.kind, what.conductors))
    return f"wire {quoted(wire_words.gap_name(plan, gap))} stray {what.label}"


class Teller:
    def __init__(self, model: Model, failure: Failure | None) -> None:
        self._model, self._failure = model, failure
        self._names, self._plan = model.stretch.names, model.stretch.plan
        self._trains: list[tuple[Spot | None, str]] = []

    def opening(self) -> Iterator[str]:
        """What puts the line as the search found it."""
        for name in self._model.stretch.switched_out:
            yield f"{quoted(name)} switch-out"
        for name, post in zip(self._names, self._model.posts, strict=True):
            part = post.probe.part
            closable = part.idle and key("close", part.idle) in part.apparatus.design.controls
            if closable and post.probe.start != part.apparatus.board.rest:
                yield f"{quoted(name)} close {part.idle}"

    def tell(self, path: tuple[Move, ...]) -> Iterator[Scene]:
        seen: defaultdict[int, list[Touch]] = defaultdict(list)
        for touch in (touch for move in path for touch in move.touches):
            seen[touch.post].append(touch)
        detail = {
            post: iter(self._model.posts[post].explain([touch[1:] for touch in touches]))
            for post, touches in seen.items()
        }
        for move in path:
            steps = [(touch.post, next(detail[touch.post])) for touch in move.touches]
            for post, (*hidden, _) in steps:
                for happening in hidden:
                    yield from self._happens(post, happening, move)
            if move.train:
                yield self._train(move.train)
            elif move.kind == "failure" and not move.burst:
                yield self._fault()
            for post, happenings in steps:
                yield from self._happens(post, happenings[-1], move)

    def _happens(self, post: int, happening: Happening, move: Move) -> Iterator[Scene]:
        name, scene = self._names[post], self._cause(post, happening, move)
        for burst in happening.sent:
            towards = self._plan.names[self._plan.index(name) + (1 if burst.side == 1 else -1)]
            text = f"{burst.label} left {name} for {towards}"
            wires: tuple[str, ...] = ()
            if burst not in happening.kept:
                text, wires = f"{text} and was lost", (f"lose {quoted(name)} {burst.side} last",)
            joined = f"{scene.text}; {text}" if scene.text else text
            scene = Scene(joined, scene.statements, (*scene.wires, *wires))
        if scene.text:
            yield scene._replace(text=f"{scene.text[0].upper()}{scene.text[1:]}.")

    def _cause(self, post: int, happening: Happening, move: Move) -> Scene:
        name, design = self._names[post], self._model.posts[post].probe.apparatus.design
        match happening.stimulus:
            case Work(control):
                done = design.controls[control]
                where = f" (direction {done.direction})" if done.direction else ""
                words = f"{quoted(name)} {control.replace('.', ' ')}"
                return Scene(f"{name} {done.done}{where}", (words,))
            case Expire(relay, _):
                timer = design.circuit.elements[relay]
                seconds = max(timer.pickup, timer.drop) // 1000 + 1
                return Scene(f"At {name}, the timer {relay} ran out", (f"wait {seconds}s",))
            case Current(condition, present):
                return Scene(f"At {name}, {self._worded(design, condition, present)}")
            case Onset():
                return self._fault("")
            case Hear() if move.burst:
                sender = self._names[move.sender]
                route, code = f"{quoted(sender)} {move.burst.side}", move.burst.label
                if move.kind == "failure":
                    fault = self._fault("")
                    text = f"{fault.text}, just as {code} from {sender} reached {name}"
                    return Scene(text, (), (f"{fault.statements[0]} & deliver {route}",))
                if happening.heard:
                    return Scene(f"{code} from {sender} reached {name}", (), (f"deliver {route}",))
                return Scene(f"{code} from {sender} was lost", (), (f"lose {route}",))
        return Scene("")

    @staticmethod
    def _worded(design: Design, condition: Key, present: bool) -> str:
        element = design.circuit.elements[design.conditions[condition]]
        return str(element.up if present else element.down)

    def _fault(self, stop: str = ".") -> Scene:
        assert self._failure is not None
        words = fault_words(self._plan, self._failure)
        return Scene(f"A fault came: {words}{stop}", (f"fault {words}",))

    def _train(self, move: TrainMove) -> Scene:
        start, end, hazard = move
        name, d, statements = self._names[start.post], start.direction, []
        if start.where == "yard":
            number = str(2 * sum(int(n) % 2 == d % 2 for _, n in self._trains) + d)
            self._trains.append((start, number))
            statements.append(f"train {number} from {quoted(name)} direction {d} by-hand")
        place = [spot for spot, _ in self._trains].index(start)
        number = self._trains[place][1]
        self._trains[place] = (end, number)
        loop = self._plan.specs[self._plan.index(name)].has_loop and start.where == "section"
        if loop or (end and end.where == "siding"):
            how, text = "into", f"went into the {'loop' if loop else 'siding'} at {name}"
        elif end and end.where == "over":
            how, text = "over", f"passed the treadle at {name}, and was still in the section"
        else:
            how, text = "past", f"passed the signal of {name}"
            if "drivers-obey" in self._model.bounds.without:
                statements.append(f"fault train {number} overruns")
        statements.append(f"move train {number} {how} {quoted(name)}")
        ending = {
            "following": ", into a section that held another train",
            "head-on": ", towards a train that was coming the other way",
        }
        return Scene(f"Train {number} {text}{ending.get(hazard, '')}.", tuple(statements))
