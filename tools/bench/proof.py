"""The prover's speed on one core.

python -m tools.bench.proof
"""

import time

from line.plan.reader import read_plan
from line.proof import possibilities
from line.proof.model import Bounds, Model
from line.proof.search import Finding, Search
from line.proof.stretch import stretches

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


if __name__ == "__main__":
    main()
