"""replay, report and export."""

from functools import partial
from io import TextIOWrapper
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

from typer import Argument, Option

from line.wholefile import Content, explained, write_whole
from post.phrases import phrase
from post.words import BadInput, Cursor
from tui.cli import options
from tui.cli.terminal import need_terminal, say, show_panel, warn

if TYPE_CHECKING:
    from line.record.recording import Recording

File = Annotated[str, Argument(help="A file that --record wrote.")]


def replay(
    file: File,
    post: Annotated[str | None, Option(help="Open on this post's panel.")] = None,
    at: Annotated[
        str | None, Option(metavar="TIME", help="Open paused at this time, such as 08:20:30.")
    ] = None,
    mute: options.Mute = False,
    lang: options.Lang = None,
) -> None:
    """Play a recording back, with pause, step and speed."""
    from line.net.processes.running import run
    from line.record.replay import Replay, moment_of

    recording = _load(file)
    name = recording.plan.names[recording.plan.index(post)] if post else ""
    opens_at = None if at is None else moment_of(recording, at)
    need_terminal(phrase("Run it in one, or use blocktel report."))
    run(show_panel(Replay(recording, opens_at), name, mute))


def report(
    file: File,
    out: Annotated[
        str | None,
        Option("--out", "-o", metavar="FILE", help="The default is beside it, as .html."),
    ] = None,
    lang: options.Lang = None,
) -> None:
    """Write a recording as one HTML page: the train graph, exchanges, faults and hazards."""
    from tui.report.page import page

    text = page(_load(file), file)
    _write(Path(out) if out else Path(file).with_suffix(".html"), file, text.encode())


def export(
    file: File,
    out: Annotated[str, Argument(help="NAME.vcd for wires and relays, or NAME.wav for one wire.")],
    wire: Annotated[
        str | None, Option(metavar="A/B", help="The wire for a WAV. The default is the first.")
    ] = None,
    lang: options.Lang = None,
) -> None:
    """Export a recording for a waveform viewer (VCD), or one of its wires as sound (WAV)."""
    from line.record.sound import signals_on, write_wav
    from line.record.waveforms import write_vcd
    from line.world.wire_words import gap_name, gap_named

    kind = Path(out).suffix.lower()
    if kind not in (".vcd", ".wav"):
        raise BadInput(
            phrase("{file}: its ending chooses the format. End it in .vcd or .wav.", file=out)
        )
    if wire and kind == ".vcd":
        raise BadInput(phrase("a VCD holds every wire. Drop --wire."))
    recording = _load(file)
    gap = gap_named(recording.plan, Cursor([wire])) if wire else 0
    signals = signals_on(recording, gap)
    if kind == ".wav" and not signals:
        raise BadInput(
            phrase(
                "nothing came over {wire}. Choose another --wire.",
                wire=gap_name(recording.plan, gap),
            )
        )

    def waveforms(output: BinaryIO) -> None:
        text = TextIOWrapper(output, "ascii")
        write_vcd(recording, text)
        text.detach()

    _write(Path(out), file, waveforms if kind == ".vcd" else partial(write_wav, signals))


def _load(file: str) -> "Recording":
    from line.record.recording import load_recording

    recording = load_recording(Path(file))
    if recording.cut_short:
        warn(phrase("{file}: its last line is cut short, and is left out.", file=file))
    return recording


def _write(path: Path, source: str, content: Content) -> None:
    with explained(path):
        if path.exists() and path.samefile(source):
            raise BadInput(
                phrase(
                    "{file}: is the recording itself. Name another file to write.", file=str(path)
                )
            )
        write_whole(path, content)
    say(phrase("Wrote {file}.", file=str(path)))
