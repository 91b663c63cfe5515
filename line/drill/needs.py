"""What a drill needs of the line that it runs on."""

from collections.abc import Iterator

from line.drill.conditions import TrainIs
from line.drill.drill import Drill, Step
from line.drill.statements import Act, Expect, WaitUntil
from line.driver import SUPERVISOR, Request


def posts_needed(drill: Drill) -> list[str]:
    """Those that it works or looks at, in order; all of them if a train is to arrive."""
    named: set[str] = set()
    for step in drill.steps:
        named.update(request.target for request in _requests(step))
        if isinstance(step.statement, Expect | WaitUntil):
            condition = step.statement.condition
            if isinstance(condition, TrainIs) and condition.how == "arrived":
                return list(drill.plan.names)
            named.add(getattr(condition, "post", ""))
    return [name for name in drill.plan.names if name in named]


def process_faults(drill: Drill) -> Iterator[Step]:
    """The steps that must work, and can only where one program started every process."""
    for step in drill.steps:
        requests = _requests(step, "do")
        if any(each.target == SUPERVISOR and each.words[0] == "fault" for each in requests):
            yield step


def _requests(step: Step, mode: str = "") -> list[Request]:
    actions = step.statement.actions if isinstance(step.statement, Act) else ()
    return [each for action in actions if mode in ("", action.mode) for each in action.requests]
