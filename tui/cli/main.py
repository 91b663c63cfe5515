"""The blocktel command. Each command imports what it needs, so that a post stays small."""

import os
import sys
from typing import Annotated

import typer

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

app = typer.Typer(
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


for name, command, example in (
    ("demo", demo.demo, "demo double-vibrated"),
    ("learn", learn.learn, "learn first-train --lang fr"),
    ("line", processes.line, "line double-coded --clock 10"),
    ("post", processes.post, "post Montataire"),
    ("panel", processes.panel, "panel Montataire"),
    ("watch", processes.watch, "watch"),
    ("serve", serve.serve, "serve --port 8000"),
    ("bridge", bridge.bridge, "bridge map.toml --init --for double-coded --post Creil"),
    ("do", drills.do, 'do "train 1223 from Creil" "Creil open 1"'),
    ("status", status.status, "status --json"),
    ("book", book.book, "book Montataire --csv"),
    ("run", drills.run, "run my.drill --live"),
    ("replay", recordings.replay, "replay today.rec"),
    ("report", recordings.report, "report today.rec --out today.html"),
    ("export", recordings.export, "export today.rec wire.wav --wire Creil/Montataire"),
    ("prove", prove.prove, "prove single-coded --without crossing-guard --out found"),
    ("locking", locking.locking, "locking junction --out junction.html"),
    ("platforms", platforms.platforms, 'platforms terminus-day --fit "from Ath at 08:20"'),
    ("check", check.check, "check my-line.toml"),
    ("init", files.init, "init my-line.toml"),
    ("import", importing.import_, "import feed.zip --route 723A --date 2023-07-04 --out my.toml"),
    ("compose", compose.compose, "compose my-line.toml --out containers"),
    ("list", files.list_bundled, "list"),
):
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
