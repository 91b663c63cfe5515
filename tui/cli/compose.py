"""blocktel compose."""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Option

from line import bundled
from post.phrases import phrase
from post.words import BadInput
from tui.cli import options
from tui.cli.terminal import say

_USUAL_CLOCK = 20


def compose(
    line: options.Line,
    out: Annotated[
        str | None,
        Option(metavar="DIR", help="A new or empty folder. The default is NAME-compose."),
    ] = None,
    clock: options.Clock = None,
    drill: Annotated[
        str | None,
        Option(
            metavar="FILE",
            help="A drill, or a bundled drill's name, to run at the line's start.",
            autocompletion=options.offering(bundled.DRILLS),
        ),
    ] = None,
    traffic: Annotated[
        bool | None,
        Option("--traffic/--no-traffic", help="Keep sending trains. On, unless there is a drill."),
    ] = None,
    auto: Annotated[
        bool | None,
        Option("--auto/--no-auto", help="Robots work the posts. On, unless there is a drill."),
    ] = None,
    lang: options.Lang = None,
) -> None:
    """Write a folder from which Docker Compose runs the line, with a container for each post."""
    from line.drill.drill import load_drill
    from line.drill.needs import process_faults
    from line.plan.reader import load_plan
    from line.plan.track import check_clock, highest_clock
    from line.textfile import read_text
    from tui.compose.folder import image_files, line_text, write_folder
    from tui.compose.services import compose_file, label, service_names

    plan = load_plan(line)
    speed = check_clock(plan, min(_USUAL_CLOCK, highest_clock(plan)) if clock is None else clock)
    texts = {"docker/line.toml": line_text(bundled.LINES.find(line), plan)}
    arguments = ["/setup/line.toml", "--clock", f"{speed:g}"]
    # A drill expects a line at rest, with no robots.
    living = drill is None
    if living if traffic is None else traffic:
        arguments.append("--traffic")
    if drill is not None:
        for step in process_faults(load_drill(drill, plan)):
            raise BadInput(
                phrase(
                    "{place}: a drill cannot end a container's process. Remove this, and use "
                    "docker compose kill.",
                    place=step.place,
                )
            )
        texts["docker/drills/start.drill"] = read_text(bundled.DRILLS.find(drill))
        arguments += ["--drill", "/drills/start.drill"]
    texts["docker-compose.yml"] = compose_file(plan, arguments, living if auto is None else auto)

    folder = Path(out or f"{label(plan.name) or 'line'}-compose")
    write_folder(folder, image_files() | {name: text.encode() for name, text in texts.items()})
    name, service = list(service_names(plan).items())[1]
    panel = ["blocktel", "panel", *(["--"] if name.startswith("-") else []), name]
    say(phrase("Wrote {folder}. To run the line:", folder=str(folder)))
    say(f"\n  cd {shlex.quote(str(folder))}\n  docker compose up --build\n")
    say(phrase("Then, for a post's panel, in another terminal in that folder:"))
    say(f"\n  docker compose exec {service} {shlex.join(panel)}")
