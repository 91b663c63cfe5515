"""What a cabin shows to a panel: its frame, each instrument, and the one step that is hinted."""

from msgspec.structs import replace

from post.cabin.advice import Signaller
from post.cabin.commands import for_line
from post.cabin.handler import CabinHandler
from post.cabin.permits import WORK
from post.cabin.situation import CabinSituation
from post.cabin.slots import ringing
from post.cabin.terminal import Terminal
from post.happenings import on_line
from post.phrases import NOTHING, phrase
from post.signaller.station_papers import DeskView
from post.views import Advice, Failure, PostView
from post.words import quoted
from post.working import wording
from post.working.parts import PostParts
from post.working.view import view_of


def cabin_view(parts: PostParts, at: CabinSituation, handler: CabinHandler) -> PostView:
    views = {each: replace(each.view(at.now), name=line) for line, each in at.terminals.items()}
    faults = {
        each.name: wording.frame_failure(each)
        for each in parts.instrument.faults.values()
        if each.name != WORK
    }
    for terminal, view in views.items():
        for name, failure in zip(view.faults, view.failures, strict=True):
            if failure.part != "power":
                words = for_line(terminal.port, ("fault", *name.split()))[1:]
                faults[" ".join(map(quoted, words))] = _on_line(failure, view.name)
    return replace(
        view_of(parts, _hint(at, handler, views), at.now),
        quiet=parts.quiet and all(view.quiet for view in views.values()),
        timing_ms=max((view.timing_ms for view in views.values()), default=0),
        faults=tuple(faults),
        failures=tuple(faults.values()),
        trains=tuple(each.train for each in at.movements),
        lines=tuple(replace(view, entries=(), sent=()) for view in views.values()),
        movements=at.movements,
        desk=desk if (desk := _desk(at)) != DeskView() else None,
    )


def _desk(at: CabinSituation) -> DeskView:
    papers = at.papers
    return DeskView(
        tuple(papers.claims),
        tuple(each for each in papers.said if each.call),
        tuple(ringing(papers, at.heard)),
        tuple(papers.permits),
        dict(papers.marks),
        tuple(papers.verified),
        at.flags,
    )


def _on_line(failure: Failure, line: str) -> Failure:
    element = f"{line}/{failure.element}"
    return replace(failure, element=element, phrase=on_line(failure.phrase, line))


def _hint(at: CabinSituation, handler: CabinHandler, views: dict[Terminal, PostView]) -> Advice:
    """The first step that would work; failing that, what holds up the first, or any remark."""
    signaller = Signaller(at)
    own = [step for step in signaller.advise() if step.words]
    if step := next((each for each in own if handler.is_allowed(at, each.words)), None):
        return step
    theirs = [
        Advice(
            phrase("Line {line}: {what}", line=view.name, what=view.hint.phrase),
            for_line(terminal.port, view.hint.words) if view.hint.words else (),
            view.hint.again_ms,
        )
        for terminal, view in views.items()
        if view.hint.phrase
    ]
    held_up = (Advice(why) for each in own if (why := handler.obstacle(at, each.words)))
    in_order = (*(each for each in theirs if each.words), *held_up, *signaller.remarks(), *theirs)
    return next(iter(in_order), Advice(NOTHING))
