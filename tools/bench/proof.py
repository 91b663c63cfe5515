"""The prover's speed on one core.

python -m tools.bench.proof
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from line.bundled import LINES as BUNDLED
from line.plan.reader import load_plan, read_plan
from line.proof import possibilities
from line.proof.model import Bounds, Model
from line.proof.search import Finding, Search
from line.proof.stretch import stretches
from post.station.station import station_of
from tools.bench.large import large_station

LINES = {
    "double, plain post": ("double", "plain"),
    "double, station": ("double", "station"),
    "single, plain post": ("single", "plain"),
}


def search(track: str, kind: str) -> Finding:
    """From cold: working out each post's moves from its relays is part of the cost."""
    possibilities._sound.cache_clear()
    posts = (("A", 0, "terminal"), ("B", 4, kind), ("C", 8, "terminal"))
    text = f'track = "{track}"\nsystem = "bmu-coded"\n' + "".join(
        f'[[post]]\nname = "{name}"\nkm = {km}\nkind = "{what}"\n' for name, km, what in posts
    )
    return Search(Model(stretches(read_plan(text))[0], Bounds())).run()


def seconds_for(*words: str) -> float:
    """Of processor time, for the whole command, which must end with status 0."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, "-m", "tui", *words], check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def commands() -> None:
    print("Command | Seconds")
    with tempfile.TemporaryDirectory() as folder:
        file = large_station(Path(folder), loops=5)
        levers = len(station_of(load_plan(file).stations[0]).levers)
        for command in ("locking", "prove"):
            print(
                f"{command}, a station of {levers} levers | {seconds_for(command, str(file)):.1f}"
            )
        bundled = BUNDLED.find("large-station").read_text("utf-8")
        for frame in ("saxby", "siemens", "electric"):
            file = Path(folder, f"{frame}.toml")
            file.write_text(
                bundled.replace("[[station]]", f'[[station]]\nframe = "{frame}"'), "utf-8"
            )
            print(f"prove large-station, {frame} | {seconds_for('prove', str(file)):.1f}")
    print(f"locking large-station | {seconds_for('locking', 'large-station'):.1f}")
    print(f"prove wayside-station | {seconds_for('prove', 'wayside-station'):.1f}")
    print(f"prove single-coded | {seconds_for('prove', 'single-coded'):.1f}")


def main() -> None:
    print("Line | States covered | Nodes | Steps | Seconds | Nodes/s")
    for name, line in LINES.items():
        start = time.process_time()
        found = search(*line)
        seconds = time.process_time() - start
        print(
            f"{name} | {found.states:,} | {found.nodes:,} | {found.steps:,} | {seconds:.2f} | "
            f"{found.nodes / seconds:,.0f}"
        )
    commands()


if __name__ == "__main__":
    main()
