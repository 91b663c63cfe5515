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
from post.words import BadInput, listed
from tui.cli.terminal import log, warn
from tui.language import tr

_FOR_THE_OTHERS_S = 10.0
"""A post that the drill does not name may still be meant to hear its codes, and be starting."""


class _Begun(msgspec.Struct):
    """Kept beside the line's store."""

    world: int
    drills: dict[str, str] = {}
    """By the digest of its statements: how each ended, in words."""


def read_first_drill(name: str, plan: Plan) -> Drill:
    drill = load_drill(name, plan)
    for step in process_faults(drill):
        raise BadInput(
            f"{step.place}: blocktel line did not start the other processes, so it cannot end "
            "them. Remove this, or use blocktel run --live."
        )
    return drill


async def run_once(drill: Drill, access: Access, path: Path, world: int) -> None:
    """Unless `path` says that it has begun in this world before. The line goes on regardless."""
    begun = _load(path, world)
    words = [split(step.text) for step in drill.steps]
    digest = hashlib.sha256(repr(words).encode()).hexdigest()[:16]
    if ending := begun.drills.get(digest):
        log(
            f"The drill {drill.name} is not run again on this resumed line, where it {ending}. "
            "Use blocktel run --attach, or start from rest with --fresh."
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
            note("was cut short, and may have left faults")
            log(f"The drill {drill.name} begins.")
            failure = await _run(drill, live)
        note("failed" if failure else "passed")
    except (BadInput, NoAnswer) as error:
        warn(f"The drill {drill.name} has stopped: {error} The line goes on.")
        return
    if failure:
        warn(failure.report(tr))
    log(f"The drill {drill.name} {'FAILED' if failure else 'passed'}. The line goes on.")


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
        log(f"The drill {drill.name} waits for {listed(missing, 'and')}.")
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
