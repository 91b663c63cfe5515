"""line --drill: a drill that runs once, as the line starts."""

import hashlib
from contextlib import closing
from pathlib import Path

import msgspec

from line.drill.drill import Drill, load_drill
from line.drill.needs import posts_needed, process_faults
from line.drill.runner import Failed, Runner
from line.drill.words import split
from line.driver import NoAnswer
from line.net.live import LiveLine, watch_line
from line.net.transport.access import Access
from line.plan.model import Plan
from line.wholefile import explained, write_whole
from post.phrases import Phrase, both, phrase, term
from post.words import BadInput
from tui.cli.terminal import log, warn
from tui.language import tr

_FOR_THE_OTHERS_S = 10.0
"""A post that the drill does not name may still be meant to hear its codes, and be starting."""
_CUT_SHORT = term("was cut short, and may have left faults")


class _Begun(msgspec.Struct):
    """Kept beside the line's store."""

    world: int
    drills: dict[str, str] = {}
    """By the digest of its statements: how each ended, in words."""


def read_first_drill(name: str, plan: Plan) -> Drill:
    drill = load_drill(name, plan)
    for step in process_faults(drill):
        raise BadInput(
            phrase(
                "blocktel line did not start the other processes, so it cannot end "
                "them. Remove this, or use blocktel run --live."
            )
        ).at(step.place)
    return drill


async def run_once(drill: Drill, access: Access, path: Path, world: int) -> None:
    """Unless `path` says that it has begun in this world before. The line goes on regardless."""
    begun = _load(path, world)
    words = [split(step.text) for step in drill.steps]
    digest = hashlib.sha256(repr(words).encode()).hexdigest()[:16]
    if ending := begun.drills.get(digest):
        log(
            phrase(
                "The drill {drill} is not run again on this resumed line, where it {ending}. "
                "Use blocktel run --attach, or start from rest with --fresh.",
                drill=drill.name,
                ending=Phrase(ending),
            )
        )
        return

    def note(ending: str) -> None:
        begun.drills[digest] = ending
        with explained(path):
            write_whole(path, msgspec.json.encode(begun))

    try:
        async with watch_line(drill.plan, access) as live:
            await _wait_for_posts(drill, live)
            # Before its first statement, so that no crash can have it run twice.
            note(_CUT_SHORT)
            log(phrase("The drill {drill} begins.", drill=drill.name))
            failure = await _run(drill, live)
        note(term("failed") if failure else term("passed"))
    except (BadInput, NoAnswer) as error:
        warn(
            phrase(
                "The drill {drill} has stopped: {error} The line goes on.",
                drill=drill.name,
                error=error.phrase,
            )
        )
        return
    if failure:
        warn(failure.report(tr))
        log(phrase("The drill {drill} FAILED. The line goes on.", drill=drill.name))
    else:
        log(phrase("The drill {drill} passed. The line goes on.", drill=drill.name))


async def _run(drill: Drill, live: LiveLine) -> Failed | None:
    with closing(Runner(live)) as runner:
        try:
            await runner.run(drill.steps)
        except Failed as failure:
            return failure
    return None


async def _wait_for_posts(drill: Drill, live: LiveLine) -> None:
    def absent(names: list[str]) -> list[str]:
        heard = {post.name for post in live.world().posts if post.heard}
        return [name for name in names if name not in heard or live.trouble(name)]

    needed = posts_needed(drill)
    if missing := absent(needed):
        log(phrase("The drill {drill} waits for {posts}.", drill=drill.name, posts=both(missing)))
    await live.linked.until(lambda: not absent(needed), None)
    if needed:
        await live.linked.until(lambda: not absent(drill.plan.names), _FOR_THE_OTHERS_S)
        await live.linked.until(lambda: not absent(needed), None)


def _load(path: Path, world: int) -> _Begun:
    """A line that starts from rest is another world, in which nothing has begun."""
    try:
        begun = msgspec.json.decode(path.read_bytes(), type=_Begun)
    except (OSError, msgspec.DecodeError):
        return _Begun(world)
    return begun if begun.world == world else _Begun(world)
