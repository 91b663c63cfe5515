"""python -m tools.released [--stores] [--networks FOLDER] [SYSTEM...]

Today's code runs a line and its middle post, as processes. The release runs the two end posts, and
`blocktel do`, `book` and `status`, which must work a train each way. With --stores, the release
makes the stores of tests/data/formats/traffic-1 again instead. With --networks, today's code
writes stores and recordings of the bundled networks.
"""

import argparse
import io
import json
import os
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from line.net.processes.broker import free_port

RELEASE = "11877cf"
ROOT = Path(__file__).parent.parent.parent
_STARTING_S, _WORKING_S = 60, 240
_SYSTEMS = {
    **dict.fromkeys(("bmu-coded", "bmu-vibrated", "telephone"), ("double", "single")),
    **dict.fromkeys(("blu", "blus", "belgian-interlocked", "mors"), ("double",)),
}
_POSTS = {"A": 0, "B": 2, "C": 4}
_STATEMENTS = (
    "auto all",
    "train 1 from A",
    "wait until train 1 arrived",
    "train 2 from C",
    "wait until train 2 arrived",
    "fault B signal 1 dead",
    "repair all",
    "expect safe",
)


class Broken(Exception):
    """The two do not work together. It holds what they printed."""


def check_out(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"commit {RELEASE} is not in this clone's history. Try: git fetch --unshallow")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)


def _environment(code: Path) -> dict[str, str]:
    """Python takes its packages from `code`, whatever is installed."""
    own = {name: value for name, value in os.environ.items() if not name.startswith("BLOCKTEL_")}
    return own | {"PYTHONPATH": str(code), "BLOCKTEL_LANG": "en"}


@contextmanager
def _started(code: Path, log: Path, ready: str, *words: str) -> Iterator[None]:
    """Runs that code's blocktel while the block lasts, which begins once it has printed `ready`."""
    command, give_up = [sys.executable, "-m", "tui", *words], time.monotonic() + _STARTING_S
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, cwd=code, env=_environment(code), stdout=output, stderr=output
        )
    try:
        while ready not in log.read_text("utf-8", "replace"):
            if process.poll() is not None or time.monotonic() > give_up:
                raise Broken(f"{' '.join(words[:2])} did not start:\n{log.read_text('utf-8')}")
            time.sleep(0.05)
        yield
        if process.poll() is not None:
            raise Broken(f"{' '.join(words[:2])} has ended:\n{log.read_text('utf-8')}")
    finally:
        process.terminate()
        process.wait()


def _run(code: Path, *words: str) -> str:
    command = [sys.executable, "-m", "tui", *words]
    try:
        done = subprocess.run(
            command, cwd=code, env=_environment(code), capture_output=True, timeout=_WORKING_S
        )
    except subprocess.TimeoutExpired:
        raise Broken(f"{words[0]} took over {_WORKING_S} s") from None
    if done.returncode:
        raise Broken(f"{words[0]} failed:\n{(done.stdout + done.stderr).decode()}")
    return done.stdout.decode()


def work_together(released: Path, folder: Path, system: str, track: str) -> None:
    line, port = folder / "line.toml", free_port("127.0.0.1")
    posts = "".join(f'[[post]]\nname = "{name}"\nkm = {km}\n' for name, km in _POSTS.items())
    line.write_text(f'track = "{track}"\nsystem = "{system}"\n{posts}', "utf-8")
    state, broker = ("--state-dir", str(folder)), ("--broker", f"mqtt://127.0.0.1:{port}")
    with ExitStack() as stack:
        words = ("line", str(line), "--port", str(port), "--clock", "20", *state)
        stack.enter_context(_started(ROOT, folder / "line.log", "blocktel post", *words))
        for name in _POSTS:
            code, log = ROOT if name == "B" else released, folder / f"{name}.log"
            joining = ("post", name, "--headless", *state, *broker)
            stack.enter_context(_started(code, log, "is in service", *joining))
        _run(released, "do", *_STATEMENTS, *broker)
        _run(released, "book", "B", *broker)
        status = json.loads(_run(released, "status", "--json", *broker))
    undecoded = [each["dropped"].get("malformed") for each in (status, *status["posts"].values())]
    if status["arrived"] != 2 or any(undecoded):
        raise Broken(json.dumps(status, indent=2))


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("systems", nargs="*", metavar="SYSTEM")
    parser.add_argument("--stores", action="store_true")
    parser.add_argument("--networks", metavar="FOLDER", type=Path)
    # Taken as Ctrl-C, so that every process that was started is ended.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    given, failures = parser.parse_args(), 0
    if unknown := set(given.systems) - set(_SYSTEMS):
        parser.error(f"the release had no system {', '.join(sorted(unknown))}")
    if given.networks:
        from tools.released import networks

        networks.write(given.networks)
        return 0
    with tempfile.TemporaryDirectory() as temporary:
        check_out(released := Path(temporary, "released"))
        if given.stores:
            script = Path(__file__).with_name("stores.py")
            command = [sys.executable, str(script), str(ROOT / "tests/data/formats/traffic-1")]
            return subprocess.run(command, env=_environment(released)).returncode
        for system in given.systems or _SYSTEMS:
            for track in _SYSTEMS[system]:
                (folder := Path(temporary, f"{system}-{track}")).mkdir()
                try:
                    work_together(released, folder, system, track)
                except Broken as error:
                    failures += 1
                    print(f"FAILED  {system}, {track} track: {error}", flush=True)
                else:
                    print(f"passed  {system}, {track} track", flush=True)
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
