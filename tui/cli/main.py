"""The blocktel command. Each command imports what it needs, so that a post stays small."""

import os
import sys
from collections.abc import Callable
from itertools import chain
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from line.driver import NoAnswer
from post.words import BadInput
from tui.cli import (
    book,
    bridge,
    check,
    compose,
    demo,
    drills,
    files,
    importing,
    learn,
    locking,
    platforms,
    processes,
    prove,
    recordings,
    serve,
    status,
)
from tui.cli.terminal import say, warn
from tui.language import tr

BAD_INPUT, NO_ANSWER, INTERRUPTED = 2, 3, 130

_GROUPS: dict[str, tuple[tuple[str, Callable[..., None], str], ...]] = {
    "To work a post": (
        ("demo", demo.demo, "demo double-vibrated"),
        ("learn", learn.learn, "learn first-train --lang fr"),
        ("line", processes.line, "line double-coded --clock 10"),
        ("post", processes.post, "post Montataire"),
        ("panel", processes.panel, "panel Montataire"),
        ("watch", processes.watch, "watch"),
        ("serve", serve.serve, "serve --port 8000"),
        ("status", status.status, "status --json"),
        ("book", book.book, "book Montataire --csv"),
    ),
    "To build a line or a station": (
        ("list", files.list_bundled, "list"),
        ("init", files.init, "init my-line.toml"),
        (
            "import",
            importing.import_,
            "import feed.zip --route 723A --date 2023-07-04 --out my.toml",
        ),
        ("check", check.check, "check my-line.toml"),
        ("locking", locking.locking, "locking junction --out junction.html"),
        ("platforms", platforms.platforms, 'platforms terminus-day --fit "from Ath at 08:20"'),
    ),
    "To break it and prove it": (
        ("run", drills.run, "run my.drill --live"),
        ("do", drills.do, 'do "train 1223 from Creil" "Creil open 1"'),
        ("prove", prove.prove, "prove single-coded --without crossing-guard --out found"),
        ("replay", recordings.replay, "replay today.rec"),
        ("report", recordings.report, "report today.rec --out today.html"),
        ("export", recordings.export, "export today.rec wire.wav --wire Creil/Montataire"),
    ),
    "To wire it up": (
        ("bridge", bridge.bridge, "bridge map.toml --init --for double-coded --post Creil"),
        ("compose", compose.compose, "compose my-line.toml --out containers"),
    ),
}
"""Each command, with an example, under its heading in the help."""


class _Grouped(TyperGroup):
    """Typer groups commands only with Rich, and otherwise cuts their summaries short."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for title, group in _GROUPS.items():
            with formatter.section(title):
                formatter.write_dl(
                    [
                        (name.ljust(width), self.commands[name].get_short_help_str(sys.maxsize))
                        for name, *_ in group
                    ]
                )


app = typer.Typer(
    cls=_Grouped,
    help="A railway block telegraph simulator. Never for real trains.",
    epilog="Begin with: blocktel demo",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"blocktel {version('block-telegraph')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Holds the options that come before any command."""


for name, command, example in chain(*_GROUPS.values()):
    app.command(name, epilog=f"Example: blocktel {example}")(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    try:
        app(prog_name="blocktel")
    except (BadInput, NoAnswer) as error:
        warn(f"blocktel: {tr(error.phrase)}")
        sys.exit(BAD_INPUT if isinstance(error, BadInput) else NO_ANSWER)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
