"""A lesson's words, in the place of the panel's hint."""

from collections.abc import Mapping

from line.lesson.tutor import Tutor
from post.phrases import phrase
from tui.language import language, tr


def in_my_language(text: Mapping[str, str]) -> str:
    """A lesson file's own translation, or else the catalogue's, which has the bundled lessons."""
    return text.get(language()) or tr(text["en"])


def coaching(tutor: Tutor) -> tuple[str, str]:
    """A key to press, if one ends the step, and the words."""
    if tutor.state == "passed":
        return "Enter", tr(
            phrase("Well done: that is the whole lesson. Go on, or press q to leave.")
        )
    if tutor.state == "failed":
        again = phrase("That is not what the lesson asked for. Begin it again.")
        return "Enter", f"{tr(again)} {tr(tutor.why)}"
    return "" if tutor.step.until else "Enter", in_my_language(tutor.step.say)


def progress(tutor: Tutor) -> str:
    count = len(tutor.lesson.steps)
    return f"{min(count, tutor.number + 1)}/{count} {in_my_language(tutor.lesson.title)}"
