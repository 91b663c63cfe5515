"""One tmux pane for each post of a running line, on a tmux server of its own."""

import asyncio
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence

from line.net.storage import scratch
from line.net.transport.access import Access
from line.plan.model import Plan
from post.phrases import phrase
from post.words import BadInput
from tui.cli.terminal import joining
from tui.language import tr

_PANE = (81, 25)
_OF_THIS_TERMINAL = ("TMUX", "COLUMNS", "LINES")


def need_tmux() -> None:
    if not shutil.which("tmux"):
        raise BadInput(phrase("tmux is not installed. Install it, or drop --tmux."))


def layout(commands: Sequence[Sequence[str]], width: int, height: int) -> list[list[str]]:
    """tmux commands. What does not fit at 80 by 24 goes in further windows."""
    across, down = max(1, (width + 1) // _PANE[0]), max(1, height // _PANE[1])
    steps = [["new-session", "-d", "-x", str(width), "-y", str(height)]]
    for first in range(0, len(commands), across * down):
        panes = commands[first : first + across * down]
        rows = [panes[start : start + across] for start in range(0, len(panes), across)]
        if first:
            steps.append(["new-window"])
        steps[-1] += ["-n", f"{first + 1}-{first + len(panes)}", *rows[0][0]]
        for done, row in enumerate(rows[1:], 1):
            steps.append(["split-window", "-v", "-l", _rest(height - 1, len(rows), done), *row[0]])
        for place, row in reversed(list(enumerate(rows))):
            for done, command in enumerate(row[1:], 1):
                target = ["-t", f".{place + done - 1}", "-l", _rest(width, len(row), done)]
                steps.append(["split-window", "-h", *target, *command])
    return steps


def _rest(whole: int, parts: int, done: int) -> str:
    """The size of what is left to divide, with a row or column for each border."""
    return str((whole + 1) * (parts - done) // parts - 1)


async def show_panes(plan: Plan, access: Access, first: str, mute: bool) -> None:
    """Until the last pane is closed, or tmux is left."""
    start = [sys.executable, "-P", "-m", "tui", "panel", *(["--mute"] * mute), "--"]
    # tmux takes an argument that ends in a semicolon for the end of a command.
    commands = [[*start, name[:-1] + name[-1].replace(";", "\\;")] for name in plan.names]
    width, height = os.get_terminal_size()
    each = max(1, (width + 1) // _PANE[0]) * max(1, height // _PANE[1])
    window, pane = divmod(plan.index(first), each)
    hint = tr(phrase("Click a pane · Ctrl-b n: more posts · Ctrl-b d: end"))
    steps = [
        *layout(commands, width, height),
        *(["set", "-g", *option] for option in (("mouse", "on"), ("status-right", hint))),
        ["set", "-g", "status-right-length", "70"],
        ["set", "-s", "escape-time", "20"],
        ["select-window", "-t", f":{window}"],
        ["select-pane", "-t", f".{pane}"],
    ]
    environment = {k: v for k, v in joining(plan, access).items() if k not in _OF_THIS_TERMINAL}
    with scratch.folder("tmux") as folder:
        tmux = ["tmux", "-u", "-f", os.devnull, "-S", str(folder / "tmux")]

        def call(*words: str, quiet: bool = True) -> subprocess.CompletedProcess[bytes]:
            return subprocess.run([*tmux, *words], env=environment, capture_output=quiet)

        try:
            for step in steps:
                if (done := await asyncio.to_thread(call, *step)).returncode:
                    cause = done.stderr.decode(errors="replace").strip()
                    raise BadInput(
                        phrase("tmux cannot lay out the panes: {cause}. Drop --tmux.", cause=cause)
                    )
            # If this process is killed, the server and its panels still end with the terminal.
            attach = ("attach", ";", "set", "-s", "exit-unattached", "on")
            await asyncio.to_thread(call, *attach, quiet=False)
        finally:
            call("kill-server")
