"""What a supervisor's children run. Secrets come on standard input, not as arguments."""

import os
import sys
import threading
from pathlib import Path

import msgspec

from line.driver import NoAnswer
from line.net.processes.running import run
from line.net.transport.access import Access
from line.plan.model import Plan
from line.world.timetable import Service
from post.phrases import Phrase, phrase, verbatim
from post.words import BadInput


class Orders(msgspec.Struct):
    """All that a child needs to run one post, or with no `post` the line."""

    plan: Plan
    access: Access
    state_dir: str
    clock: float = 1.0
    seed: int = 0
    service: Service | None = None
    post: str = ""
    robot: bool | None = None


def last_words(output: str) -> Phrase:
    """Why a child has ended, from its log. It writes its error as a phrase, in JSON."""
    last = output.strip().rpartition("\n")[2]
    try:
        return msgspec.json.decode(last, type=Phrase)
    except msgspec.DecodeError:
        return verbatim(last) if last else phrase("it was ended from outside")


async def _serve(orders: Orders) -> None:
    plan, access, folder, seed = orders.plan, orders.access, Path(orders.state_dir), orders.seed
    # Each loads only its own half.
    if orders.post:
        from line.net.processes.post_process import post_process

        post = post_process(plan, orders.post, access, folder, robot=orders.robot, seed=seed)
        async with post as (_, link):
            await link.task
    else:
        from line.net.processes.line_process import line_process

        line = line_process(
            plan, access, folder, clock=orders.clock, seed=seed, service=orders.service
        )
        async with line as (_, link):
            await link.task


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    given = msgspec.json.decode(sys.stdin.buffer.readline(), type=Orders)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        run(_serve(given))
    except (BadInput, NoAnswer) as error:
        sys.exit(msgspec.json.encode(error.phrase).decode())
    except KeyboardInterrupt:
        pass
