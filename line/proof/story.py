"""From the search's path to a story in plain words, and to the statements that act it out."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from line.plan.model import Plan
from line.proof.model import Failure, Model, Move, Touch
from line.proof.possibilities import Happening
from line.proof.probe import CurrentChange, Expire, Hear, Onset, Work
from line.proof.railway import Spot, TrainMove
from line.world import wire_words
from line.world.wires import WireFault
from post.apparatus.design import Design, key
from post.apparatus.keys import Key
from post.commands import Fail
from post.phrases import NOTHING, Phrase, phrase
from post.words import quoted


class Episode(NamedTuple):
    """One sentence of a story, and the statements that make it happen."""

    text: Phrase
    statements: tuple[str, ...] = ()
    wires: tuple[str, ...] = ()
    """Statements that are needed only if the wires hold their codes."""
    about: Literal["post", "delivery", "train", "fault"] = "post"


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
    """Turns one path of moves into episodes, numbering the trains as they appear."""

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

    def tell(self, path: tuple[Move, ...]) -> Iterator[Episode]:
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
                yield _as_sentence(self._fault())
            for post, happenings in steps:
                yield from self._happens(post, happenings[-1], move)

    def _happens(self, post: int, happening: Happening, move: Move) -> Iterator[Episode]:
        name, episode = self._names[post], self._cause(post, happening, move)
        for burst in happening.sent:
            towards = self._plan.names[self._plan.index(name) + (1 if burst.side == 1 else -1)]
            code, wires = burst.label, episode.wires
            text = phrase("{code} left {post} for {towards}", code=code, post=name, towards=towards)
            if burst not in happening.kept:
                text = phrase(
                    "{code} left {post} for {towards} and was lost",
                    code=code,
                    post=name,
                    towards=towards,
                )
                wires += (f"lose {quoted(name)} {burst.side} last",)
            if episode.text:
                text = phrase("{one}; {other}", one=episode.text, other=text)
            episode = episode._replace(text=text, wires=wires)
        if episode.text:
            yield _as_sentence(episode)

    def _cause(self, post: int, happening: Happening, move: Move) -> Episode:
        name, design = self._names[post], self._model.posts[post].probe.apparatus.design
        match happening.stimulus:
            case Work(control):
                done = design.controls[control]
                text = phrase("{post} {did}", post=name, did=done.done)
                if done.direction:
                    text = phrase(
                        "{what} (direction {direction})", what=text, direction=done.direction
                    )
                words = f"{quoted(name)} {control.replace('.', ' ')}"
                return Episode(text, (words,))
            case Expire(relay, _):
                timer = design.circuit.elements[relay]
                seconds = max(timer.pickup, timer.drop) // 1000 + 1
                return Episode(
                    phrase("At {post}, the timer {relay} ran out", post=name, relay=relay),
                    (f"wait {seconds}s",),
                )
            case CurrentChange(condition, present):
                return Episode(
                    phrase(
                        "At {post}, {what}",
                        post=name,
                        what=self._worded(design, condition, present),
                    )
                )
            case Onset():
                return self._fault()
            case Hear() if move.burst:
                sender = self._names[move.sender]
                route, code = f"{quoted(sender)} {move.burst.side}", move.burst.label
                if move.kind == "failure":
                    fault = self._fault()
                    text = phrase(
                        "{fault}, just as {code} from {sender} reached {post}",
                        fault=fault.text,
                        code=code,
                        sender=sender,
                        post=name,
                    )
                    return Episode(text, (), (f"{fault.statements[0]} & deliver {route}",), "fault")
                if happening.heard:
                    return Episode(
                        phrase(
                            "{code} from {sender} reached {post}",
                            code=code,
                            sender=sender,
                            post=name,
                        ),
                        (),
                        (f"deliver {route}",),
                        "delivery",
                    )
                return Episode(
                    phrase("{code} from {sender} was lost", code=code, sender=sender),
                    (),
                    (f"lose {route}",),
                )
        return Episode(NOTHING)

    @staticmethod
    def _worded(design: Design, condition: Key, present: bool) -> Phrase:
        element = design.circuit.elements[design.conditions[condition]]
        return element.up if present else element.down

    def _fault(self) -> Episode:
        assert self._failure is not None
        words = fault_words(self._plan, self._failure)
        return Episode(
            phrase("A fault came: {fault}", fault=words), (f"fault {words}",), about="fault"
        )

    def _train(self, move: TrainMove) -> Episode:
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
        if loop:
            how, text = (
                "into",
                phrase("Train {train} went into the loop at {post}", train=number, post=name),
            )
        elif end and end.where == "siding":
            how, text = (
                "into",
                phrase("Train {train} went into the siding at {post}", train=number, post=name),
            )
        elif end and end.where == "over":
            how = "over"
            text = phrase(
                "Train {train} passed the treadle at {post}, and was still in the section",
                train=number,
                post=name,
            )
        else:
            how, text = (
                "past",
                phrase("Train {train} passed the signal of {post}", train=number, post=name),
            )
            if "drivers-obey" in self._model.bounds.without:
                statements.append(f"fault train {number} overruns")
        statements.append(f"move train {number} {how} {quoted(name)}")
        if hazard == "following":
            text = phrase("{what}, into a section that held another train", what=text)
        elif hazard == "head-on":
            text = phrase("{what}, towards a train that was coming the other way", what=text)
        return _as_sentence(Episode(text, tuple(statements), about="train"))


def _as_sentence(episode: Episode) -> Episode:
    return episode._replace(text=phrase("{Sentence}.", sentence=episode.text))
