"""Arguments that several commands share."""

from collections.abc import Callable
from typing import Annotated

from typer import Argument, Option

from line import bundled
from post.phrases import term
from post.words import pick
from tui import language


def offering(shelf: bundled.Shelf) -> Callable[[str], list[str]]:
    """For the shell's completion. Where nothing fits, it goes on to files."""

    def complete(incomplete: str) -> list[str]:
        return [name for name in shelf.paths() if name.startswith(incomplete)]

    return complete


Line = Annotated[
    str,
    Argument(
        help="A line file, or the name of a bundled line.", autocompletion=offering(bundled.LINES)
    ),
]
PostName = Annotated[str, Argument(help="The post's name, in any letter case.")]
Broker = Annotated[
    str | None,
    Option(
        metavar="URL",
        help="mqtt://user:password@host:port or mqtts://...; also BLOCKTEL_BROKER. "
        "The default is the embedded broker on 127.0.0.1.",
    ),
]
Key = Annotated[
    str | None,
    Option(help="A secret that authenticates every message. Safer as BLOCKTEL_KEY."),
]
CaFile = Annotated[
    str | None,
    Option(metavar="FILE", help="The authority to trust for mqtts://; also BLOCKTEL_CA_FILE."),
]
RunningLine = Annotated[
    str | None,
    Option("--line", envvar="BLOCKTEL_LINE", help="Which line, if several share the broker."),
]
Clock = Annotated[
    float | None, Option(metavar="N", help="Trains and the timetable run N times as fast.")
]
Link = Annotated[
    str | None,
    Option(
        metavar="local|internet",
        help="How slow the network to the posts may be. The default is the line file's, or local.",
    ),
]
StateDir = Annotated[
    str | None,
    Option(
        metavar="DIR",
        envvar="BLOCKTEL_STATE_DIR",
        help="Where state is stored. The default is your data folder.",
    ),
]
Fresh = Annotated[bool, Option("--fresh", help="Put any stored state aside and start from rest.")]
Seed = Annotated[int, Option(min=0, max=2**53, help="Seeds the robots and the random faults.")]
Wait = Annotated[
    float | None,
    Option(min=0, metavar="SECONDS", help="How long to wait for the broker and the line at first."),
]
Mute = Annotated[bool, Option("--mute", help="Start with the bell's sound off.")]
Record = Annotated[
    str | None, Option(metavar="FILE", help="Record all that happens, for replay and report.")
]


def _speak(code: str | None) -> str | None:
    language.use(
        pick(code[:2], language.LANGUAGES, term("language")) if code else language.of_locale()
    )
    return code


Lang = Annotated[
    str | None,
    Option(
        metavar="|".join(language.LANGUAGES),
        envvar="BLOCKTEL_LANG",
        callback=_speak,
        is_eager=True,
        help="The language of all that is shown, but this help. The default is the locale's.",
    ),
]
