"""blocktel learn."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from line.bundled import LESSONS
from post.phrases import phrase
from tui.cli import options
from tui.cli.terminal import need_terminal, say, verdict
from tui.language import tr

if TYPE_CHECKING:
    from line.lesson.lesson import Lesson


def learn(
    lesson: Annotated[
        str | None,
        Argument(
            help="A lesson file or a bundled lesson. With none, choose from a list.",
            autocompletion=options.offering(LESSONS),
        ),
    ] = None,
    check: Annotated[
        bool, Option("--check", help="Play it by its own solutions, in virtual time, and say so.")
    ] = False,
    mute: options.Mute = False,
    lang: options.Lang = None,
) -> None:
    """Take short guided lessons on the real panel."""
    from line.lesson.lesson import load_lesson
    from line.net.processes.running import run

    lessons = [load_lesson(each) for each in ([lesson] if lesson else LESSONS.paths().values())]
    if check:
        run(_check(lessons))
    else:
        need_terminal(phrase("Run it in one, or add --check."))
        run(_teach(lessons, mute))


async def _teach(lessons: list["Lesson"], mute: bool) -> None:
    from line.lesson.tutor import Tutor
    from line.sim.paced import Paced
    from tui.app import PanelApp
    from tui.cli.window import show
    from tui.screens.lessons import LessonsApp

    place = await show(LessonsApp(lessons)) if len(lessons) > 1 else 0
    while place is not None and place < len(lessons):
        lesson = lessons[place]
        tutor = Tutor(lesson, line := Paced(lesson.plan, clock=lesson.clock))
        await tutor.set_the_scene()
        async with line.keep_time():
            asked = await show(PanelApp(line, lesson.post, tutor=tutor, muted=mute))
        place = {"again": place, "next": place + 1}.get(asked or "")


async def _check(lessons: list["Lesson"]) -> None:
    from typer import Exit

    from line.lesson.tutor import Tutor
    from line.sim.simulation import Simulation
    from tui.widgets.coach import in_my_language

    failed = False
    for lesson in lessons:
        tutor = Tutor(lesson, Simulation(lesson.plan, clock=lesson.clock))
        await tutor.set_the_scene()
        passed = await tutor.rehearse()
        title = in_my_language(lesson.title)
        stuck = phrase(
            "{lesson}, at step {step}. {why}", lesson=title, step=tutor.number + 1, why=tutor.why
        )
        say(f"{verdict(passed)}  {title if passed else tr(stuck)}".rstrip())
        failed |= not passed
    raise Exit(failed)
